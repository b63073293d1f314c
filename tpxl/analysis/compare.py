"""The starting heuristics beside the proven optimum."""

from collections.abc import Iterable
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from tpxl.analysis.explain.ties import distinct_plans
from tpxl.analysis.measures import gap_pct, same_total, vs_vam_pct
from tpxl.analysis.solve import checked, solve
from tpxl.exact.table.modi import improve
from tpxl.heuristics import catalogue
from tpxl.heuristics.engine.ties import TieSearch
from tpxl.heuristics.method import Method
from tpxl.heuristics.start import table_for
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

Methods: TypeAlias = str | Method | Iterable[str | Method] | None


class Row(NamedTuple):
    method: str
    total_cost: float
    gap_pct: float | None
    poc_pct: float | None
    vs_vam_pct: float | None
    rank: int | None
    pivots: int | None
    note: str | None


def compare(problem: Problem, methods: Methods = None, ties: str = "first") -> "pd.DataFrame":
    """A row for each method, and the optimum last: total_cost, gap_pct, poc_pct, vs_vam_pct, rank, pivots, note.

    `methods` is a list of names, "all", or None for the methods of the five papers, DVAM and any that were registered.

    >>> problem = Problem([[19, 30, 50, 10], [70, 30, 40, 60], [40, 8, 70, 20]], [7, 9, 18], [5, 8, 7, 14])
    >>> compare(problem, ["VAM", "TOCM-MT"]).total_cost.to_dict()
    {'VAM': 779.0, 'TOCM-MT': 743.0, 'Optimal': 743.0}
    """
    import pandas as pd

    frame = pd.DataFrame(comparison(problem, methods, ties)).set_index("method").fillna({"note": ""})
    percentages = dict.fromkeys(("gap_pct", "poc_pct", "vs_vam_pct"), "float64")
    return frame.astype({**percentages, "rank": "Int64", "pivots": "Int64", "note": "str"})


def comparison(problem: Problem, methods: Methods = None, ties: str = "first") -> list[Row]:
    """The rows of `compare`, with None for a blank."""
    chosen, routes = chosen_methods(methods), checked(problem).costs.size
    best = solve(problem, "optimal", ties).total_cost
    results = [_result(problem, method, ties, routes) for method in chosen]
    totals = {method.name: total for method, (total, _, _) in zip(chosen, results, strict=True)}
    vam = totals["VAM"] if "VAM" in totals else solve(problem, "VAM", ties).total_cost

    def row(name: str, total: float, pivots: int | None, note: str | None) -> Row:
        gap = gap_pct(problem, total, best)
        better = sum((other > total) == problem.maximize and not same_total(other, total) for other in totals.values())
        poc = None if gap is None else 100 - gap
        return Row(name, total, gap, poc, vs_vam_pct(problem, total, vam), 1 + better, pivots, note)

    rows = [row(method.name, *result) for method, result in zip(chosen, results, strict=True)]
    return [*rows, row(OPTIMAL, best, None, None)._replace(rank=None)]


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


def _result(problem: Problem, method: Method, ties: str, routes: int) -> tuple[float, int | None, str | None]:
    """A method's total, pivots and note. The plan is let go, so that a large comparison holds one at a time."""
    outcomes = _two_outcomes(problem, method) if routes <= MAX_TIE_ROUTES else []
    plan = outcomes[0] if outcomes and ties == "first" else solve(problem, method, ties)
    others = [other.total_cost for other in outcomes if not same_total(other.total_cost, plan.total_cost)]
    notes = [f"depends on a tie (also {number(total)})" for total in others[:1]]
    notes += ["repaired"] * plan.repaired + [method.caveat] * bool(method.caveat)
    pivots = improve(problem, dict(plan.flows)).pivots if routes <= MAX_PIVOT_ROUTES else None
    return plan.total_cost, pivots, "; ".join(notes) or None


def _two_outcomes(problem: Problem, method: Method) -> list[Solution]:
    """The plan of `ties="first"`, and one with another total if a short search finds it."""
    search = TieSearch(table_for(problem, method), TIE_WORK // sum(problem.shape))
    return list(islice(distinct_plans(problem, method, search), 2))
