"""One problem under every method: the unit of work that an executor gets."""

import os
import pickle
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple, cast

import cloudpickle

from tpxl.analysis.measures import gap_pct, same_total, vs_vam_pct
from tpxl.analysis.solve import solve
from tpxl.exact.table.modi import improve
from tpxl.heuristics.catalogue import BUILT_IN, find_method
from tpxl.heuristics.method import Method
from tpxl.model.errors import InputError, TpxlError
from tpxl.model.problem import Problem

# A user's method that calls sys.exit has failed; it has not asked for the study to end.
FAULTS = (Exception, SystemExit)

# A thread's own time does not grow when other work shares the core. Windows counts it only in steps of 16 ms.
_clock = time.perf_counter if os.name == "nt" else time.thread_time


class Result(NamedTuple):
    """One method on one problem. None is a blank."""

    problem: str
    method: str
    rows: int | None = None
    columns: int | None = None
    total_cost: float | None = None
    optimum: float | None = None
    optimal: bool | None = None
    gap_pct: float | None = None
    vs_vam: str | None = None
    vs_vam_pct: float | None = None
    pivots: int | None = None
    seconds: float | None = None
    error: str | None = None
    warning: str | None = None
    """What the reader of the problem's file had to say."""


@dataclass(frozen=True)
class Case:
    name: str
    make: Callable[[], tuple[Problem, str | None]]
    """Gives the problem when its turn comes, and any warning about it."""
    on_disk: bool = False

    @classmethod
    def of(cls, name: str, problem: Problem, warning: str | None = None) -> "Case":
        return cls(name, partial(_ready, problem, warning))


def _ready(problem: Problem, warning: str | None) -> tuple[Problem, str | None]:
    return problem, warning


class Entrant:
    """A method that reaches another process under any executor, even if it is a lambda or lives in `__main__`.

    It is unpacked only when it is used, so one that cannot make the journey fails alone.
    """

    def __init__(self, name: str, content: Method | bytes | InputError) -> None:
        self.name = name
        self._content = content

    def method(self) -> Method:
        if isinstance(self._content, InputError):
            raise self._content
        return cast(Method, pickle.loads(self._content)) if isinstance(self._content, bytes) else self._content

    def __reduce__(self) -> tuple[Any, ...]:
        if any(self._content is method for method in BUILT_IN):
            return _built_in, (self.name,)
        try:
            content = cloudpickle.dumps(self._content) if isinstance(self._content, Method) else self._content
        except Exception as error:
            content = InputError(f"The method cannot be sent to another process ({error}). Use workers=1.")
        return Entrant, (self.name, content)


def _built_in(name: str) -> Entrant:
    return Entrant(name, find_method(name))


@dataclass(frozen=True)
class Trial:
    case: Case
    entrants: tuple[Entrant, ...]
    count_pivots: bool

    def __call__(self) -> list[Result]:
        try:
            problem, warning = self.case.make()
            if problem.has_route_limits:
                return self.failed("No starting heuristic can respect a route capacity or minimum.")
            optimum, vam = solve(problem).total_cost, solve(problem, "VAM").total_cost
        except FAULTS as error:
            return self.failed(explained(error))
        return [self._result(problem, entrant, optimum, vam)._replace(warning=warning) for entrant in self.entrants]

    def loaded(self) -> "Trial":
        """The same trial for a machine that may not see this one's files."""
        return replace(self, case=Case.of(self.case.name, *self.case.make())) if self.case.on_disk else self

    def failed(self, cause: str) -> list[Result]:
        return [Result(self.case.name, entrant.name, error=cause) for entrant in self.entrants]

    def _result(self, problem: Problem, entrant: Entrant, optimum: float, vam: float) -> Result:
        result = Result(self.case.name, entrant.name, *problem.shape, optimum=optimum)
        try:
            method, started = entrant.method(), _clock()
            plan = solve(problem, method)
            seconds = _clock() - started
            pivots = improve(problem, dict(plan.flows)).pivots if self.count_pivots else None
        except FAULTS as error:
            return result._replace(error=explained(error))
        total = plan.total_cost
        return result._replace(
            total_cost=total,
            optimal=same_total(total, optimum),
            gap_pct=gap_pct(problem, total, optimum),
            vs_vam="draw" if same_total(total, vam) else "win" if (total > vam) == problem.maximize else "loss",
            vs_vam_pct=vs_vam_pct(problem, total, vam),
            pivots=pivots,
            seconds=seconds,
        )


def explained(error: BaseException) -> str:
    """Never empty, since an empty error means success."""
    if isinstance(error, TpxlError) and str(error):
        return str(error)
    return f"{type(error).__name__}: {error}".removesuffix(": ")
