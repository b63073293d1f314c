"""The starting heuristics beside the proven optimum."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np

from tpxl.analysis.bounded import metered_solution, pivot_work
from tpxl.analysis.explain.ties import distinct_plans
from tpxl.analysis.measures import gap_pct, same_total, vs_vam_pct
from tpxl.analysis.progress import Progress
from tpxl.analysis.solve import checked, solve
from tpxl.exact.core.costs import costs_of
from tpxl.exact.table.basis import TableTree
from tpxl.exact.table.modi import modi_pivots
from tpxl.heuristics import catalogue
from tpxl.heuristics.engine.scale import rescale
from tpxl.heuristics.engine.ties import TieSearch
from tpxl.heuristics.engine.work import OutOfWorkError, WorkMeter
from tpxl.heuristics.method import Algorithm, Method
from tpxl.heuristics.start import Finished, starting_flows, table_for, tie_order
from tpxl.model.arrays import Route
from tpxl.model.errors import InputError
from tpxl.model.problem import Problem
from tpxl.model.solution import OPTIMAL, Solution
from tpxl.model.wording import number

if TYPE_CHECKING:
    import pandas as pd

MAX_PIVOT_ROUTES = 10_000
MAX_TIE_ROUTES = 100
TIE_WORK = 1200
"""Divided by the number of lines, this bounds the states of each method's tie search."""

NOT_RUN = "not run: too much work for a formula; use python -m tpxl compare"
NOT_COUNTED = "pivots not counted: too much work for a formula; use python -m tpxl compare"

Methods: TypeAlias = str | Method | Iterable[str | Method] | None


class Row(NamedTuple):
    method: str
    total_cost: float | None
    gap_pct: float | None
    poc_pct: float | None
    vs_vam_pct: float | None
    rank: int | None
    pivots: int | None
    note: str | None


@dataclass
class _Result:
    """What is kept of a method's run. The plan is let go, so that a large comparison holds one at a time."""

    total: float | None
    notes: list[str]
    basis: dict[Route, int] = field(default_factory=dict)
    pivots: int | None = None


def compare(
    problem: Problem, methods: Methods = None, ties: str = "first", *, progress: Progress | None = None
) -> "pd.DataFrame":
    """Set the starting heuristics beside the proven optimum.

    Parameters
    ----------
    problem : Problem
        Without route limits.
    methods : str, list of str or Method, or None
        Names, or "all". None means the textbook methods, those of the five papers, DVAM and any that were registered.
    ties : {"first", "largest"}
        As in `solve`.
    progress : callable, optional
        Called as ``progress(done, total, activity)`` before each piece of the work.

    Returns
    -------
    pandas.DataFrame
        A row for each method, in catalogue order, and the optimum last. The columns are `total_cost`; `gap_pct`, the
        percentage above the optimum; `poc_pct`, which is 100 less that; `vs_vam_pct`, the percentage saved over VAM;
        `rank`; `pivots`, the MODI pivots left to do, up to 10,000 routes; and `note`, on a tie, a repair or a caveat.

    Raises
    ------
    InputError
        If a method is unknown, or routes have a capacity or a minimum.
    InfeasibleError
        If closed routes leave no plan.

    Examples
    --------
    >>> problem = Problem([[19, 30, 50, 10], [70, 30, 40, 60], [40, 8, 70, 20]], [7, 9, 18], [5, 8, 7, 14])
    >>> compare(problem, ["VAM", "TOCM-MT"]).total_cost.to_dict()
    {'VAM': 779.0, 'TOCM-MT': 743.0, 'Optimal': 743.0}
    """
    import pandas as pd

    frame = pd.DataFrame(comparison(problem, methods, ties, progress)).set_index("method").fillna({"note": ""})
    percentages = dict.fromkeys(("gap_pct", "poc_pct", "vs_vam_pct"), "float64")
    return frame.astype({**percentages, "rank": "Int64", "pivots": "Int64", "note": "str"})


def comparison(
    problem: Problem,
    methods: Methods = None,
    ties: str = "first",
    progress: Progress | None = None,
    max_work: float = math.inf,
) -> list[Row]:
    """The rows of `compare`, with None for a blank. What `max_work` does not reach is blank, with a note."""
    chosen, ties, meter = chosen_methods(methods), tie_order(ties), WorkMeter(max_work)
    counted = chosen if checked(problem).costs.size <= MAX_PIVOT_ROUTES else []
    runs = {method.name: method for method in (*chosen, catalogue.find_method("VAM"))}.values()
    pieces, report = 1 + len(runs) + len(counted), progress or (lambda *_: None)
    report(0, pieces, "the optimum")
    best, results = solve(problem).total_cost, {}
    finished: Finished = {}
    for done, method in enumerate(runs, 1):
        report(done, pieces, method.name)
        results[method.name] = _result(problem, method, ties, meter, finished)
    pivoting = _with_machine_costs(problem) if counted else problem
    for done, method in enumerate(counted, 1 + len(runs)):
        report(done, pieces, f"pivots from {method.name}")
        _count_pivots(pivoting, results[method.name], meter)
    named = [(method.name, results[method.name]) for method in chosen]
    return _rows(problem, named, best, results["VAM"].total)


def _rows(problem: Problem, results: list[tuple[str, _Result]], best: float, vam: float | None) -> list[Row]:
    totals = [result.total for _, result in results if result.total is not None]

    def row(name: str, result: _Result) -> Row:
        total, note = result.total, "; ".join(result.notes) or None
        if total is None:
            return Row(name, None, None, None, None, None, None, note)
        gap = gap_pct(problem, total, best)
        better = sum((other > total) == problem.maximize and not same_total(other, total) for other in totals)
        saving = None if vam is None else vs_vam_pct(problem, total, vam)
        return Row(name, total, gap, None if gap is None else 100 - gap, saving, 1 + better, result.pivots, note)

    return [*(row(*each) for each in results), row(OPTIMAL, _Result(best, []))._replace(rank=None)]


def chosen_methods(methods: Methods) -> list[Method]:
    """The methods that a request names, once each and in catalogue order."""
    known = catalogue.methods()
    if methods is None:
        return [method for method in known if method.default]
    if not isinstance(methods, str | Method | Iterable):
        raise InputError(f'methods must be a list of names or "all", not {methods!r}.')
    chosen: dict[str, Method] = {}
    for item in [methods] if isinstance(methods, str | Method) else methods:
        names = filter(str.strip, item.replace(";", ",").split(",")) if isinstance(item, str) else [item]
        for name in names:
            if isinstance(name, str) and name.strip().lower() == "all":
                chosen |= {method.name: method for method in known}
            elif not catalogue.is_optimal_name(name):
                method = catalogue.find_method(name)
                chosen[method.name] = method
    places = {method.name: place for place, method in enumerate(known)}
    return sorted(chosen.values(), key=lambda method: places.get(method.name, len(places)))


def _result(problem: Problem, method: Method, ties: str, meter: WorkMeter, finished: Finished) -> _Result:
    try:
        plan, *rivals = _plans(problem, method, ties, meter, finished)
    except OutOfWorkError:
        return _Result(None, [NOT_RUN])
    others = [other.total_cost for other in rivals if not same_total(other.total_cost, plan.total_cost)]
    notes = [f"depends on a tie (also {number(total)})" for total in others[:1]]
    notes += filter(None, ["repaired" if plan.repaired else "", method.caveat])
    return _Result(plan.total_cost, notes, dict(plan.flows))


def _plans(problem: Problem, method: Method, ties: str, meter: WorkMeter, finished: Finished) -> list[Solution]:
    """The method's plan, then those with other totals that a short search of its ties finds."""
    if isinstance(method.procedure, Algorithm):
        return [solve(problem, method)]
    outcomes = []
    if problem.costs.size <= MAX_TIE_ROUTES:
        search = TieSearch(table_for(problem, method), TIE_WORK // sum(problem.shape))
        outcomes = list(islice(distinct_plans(problem, method, search), 2))
        if ties == "first":
            return outcomes
    flows = starting_flows(problem, method, ties, meter, finished)
    return [metered_solution(problem, method, flows, meter), *outcomes]


def _with_machine_costs(problem: Problem) -> Problem:
    """A problem with the same pivots, in which costs such as 1e32 are only as large as they need be to dominate."""
    costs, scale = rescale(np.where(problem.closed, 0.0, problem.costs))
    return problem.replace(costs=np.where(problem.closed, np.inf, costs)) if scale.whole and scale.tier[1] else problem


def _count_pivots(problem: Problem, result: _Result, meter: WorkMeter) -> None:
    if result.total is None:
        return
    # Costs too far apart for machine integers are priced as Python integers.
    each = pivot_work(problem) + (0 if costs_of(problem).faithful else 150 * problem.costs.size)
    count = 0
    try:
        meter.charge(each + 2_000 * len(result.basis))
        for _ in modi_pivots(problem, TableTree(problem.balance.shape, result.basis)):
            meter.charge(each)
            count += 1
        result.pivots = count
    except OutOfWorkError:
        result.notes.append(NOT_COUNTED)
