"""One problem under every method: the unit of work that an executor gets."""

import os
import pickle
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, cast

import cloudpickle

from tpxl.analysis.measures import gap_pct, same_total, vs_vam_pct
from tpxl.analysis.method_file import FAULTS, error_text, file_of, method_in
from tpxl.analysis.solve import solve
from tpxl.exact.table.modi import improve
from tpxl.heuristics.catalogue import BUILT_IN, find_method
from tpxl.heuristics.method import Method
from tpxl.model.errors import InputError
from tpxl.model.problem import Problem

# A thread's own time does not grow when other work shares the core. Windows counts it only in steps of 16 ms.
_clock = time.perf_counter if os.name == "nt" else time.thread_time


class MethodResult(NamedTuple):
    """One method on one problem. None is a blank."""

    problem: str
    method: str
    rows: int | None = None
    columns: int | None = None
    total_cost: float | None = None
    optimum: float | None = None
    optimal: bool | None = None
    gap_pct: float | None = None
    vs_baseline: str | None = None
    vs_baseline_pct: float | None = None
    pivots: int | None = None
    seconds: float | None = None
    error: str | None = None
    warning: str | None = None
    """What the reader of the problem's file had to say."""
    baseline_total: float | None = None
    maximize: bool = False


@dataclass(frozen=True)
class Case:
    """A named problem of a study."""

    name: str
    make: Callable[[], tuple[Problem, str | None]]
    """Gives the problem when its turn comes, and any warning about it."""
    on_disk: bool = False

    @classmethod
    def of(cls, name: str, problem: Problem, warning: str | None = None) -> "Case":
        return cls(name, partial(_ready, problem, warning))


def _ready(problem: Problem, warning: str | None) -> tuple[Problem, str | None]:
    return problem, warning


class PortableMethod:
    """A method that can be sent to another process under any executor, even if it is a lambda or lives in `__main__`.

    It is unpacked only when it is used, so one that cannot be sent fails alone. A method from a file is sent as the
    file's path, so the file may hold things that cannot be pickled.
    """

    def __init__(self, name: str, content: Method | bytes | InputError | None, file: Path | None = None) -> None:
        self.name = name
        self.file = file
        self._content = content

    @classmethod
    def of(cls, method: Method) -> "PortableMethod":
        return cls(method.name, method, file_of(method))

    def unpack(self) -> Method:
        if self._content is None:
            return method_in(self.file, self.name) if self.file else find_method(self.name)
        if isinstance(self._content, InputError):
            raise self._content
        return cast(Method, pickle.loads(self._content)) if isinstance(self._content, bytes) else self._content

    def __reduce__(self) -> tuple[Any, ...]:
        if self.file or any(self._content is method for method in BUILT_IN):
            return PortableMethod, (self.name, None, self.file)
        try:
            content = cloudpickle.dumps(self._content) if isinstance(self._content, Method) else self._content
        except Exception as error:
            content = InputError(f"The method cannot be sent to another process ({error}). Use workers=1.")
        return PortableMethod, (self.name, content)


@dataclass(frozen=True)
class Trial:
    """Calling it gives a `MethodResult` for each of `methods`. The baseline need not be one of them."""

    case: Case
    methods: tuple[PortableMethod, ...]
    baseline: str
    count_pivots: bool

    def __call__(self) -> list[MethodResult]:
        try:
            problem, warning = self.case.make()
            if problem.has_route_limits:
                return self.failed("No starting heuristic can respect a route capacity or minimum.")
            optimum = solve(problem).total_cost
            runs = {method.name: self._run(problem, method, optimum) for method in self.methods}
            baseline = runs[self.baseline] if self.baseline in runs else solve(problem, self.baseline)
        except FAULTS as error:
            return self.failed(error_text(error))
        return [_against(problem, run, baseline.total_cost)._replace(warning=warning) for run in runs.values()]

    def loaded(self) -> "Trial":
        """The same trial for a machine that may not see this one's files."""
        return replace(self, case=Case.of(self.case.name, *self.case.make())) if self.case.on_disk else self

    def failed(self, cause: str) -> list[MethodResult]:
        return [MethodResult(self.case.name, method.name, error=cause) for method in self.methods]

    def _run(self, problem: Problem, portable: PortableMethod, optimum: float) -> MethodResult:
        run = MethodResult(self.case.name, portable.name, *problem.shape, optimum=optimum, maximize=problem.maximize)
        try:
            method, started = portable.unpack(), _clock()
            plan = solve(problem, method)
            seconds = _clock() - started
            pivots = improve(problem, dict(plan.flows)).pivots if self.count_pivots else None
        except FAULTS as error:
            return run._replace(error=error_text(error, portable.file))
        total = plan.total_cost
        return run._replace(
            total_cost=total,
            optimal=same_total(total, optimum),
            gap_pct=gap_pct(problem, total, optimum),
            pivots=pivots,
            seconds=seconds,
        )


def _against(problem: Problem, run: MethodResult, baseline: float | None) -> MethodResult:
    total = run.total_cost
    if total is None or baseline is None:
        return run._replace(baseline_total=baseline)
    verdict = "draw" if same_total(total, baseline) else "win" if (total > baseline) == problem.maximize else "loss"
    saving = vs_vam_pct(problem, total, baseline)
    return run._replace(vs_baseline=verdict, vs_baseline_pct=saving, baseline_total=baseline)
