"""Every total that a method's open ties allow."""

from bisect import bisect
from collections.abc import Iterator
from dataclasses import dataclass, field

from tpxl.analysis.measures import same_total
from tpxl.analysis.solve import checked, solution_of
from tpxl.heuristics.catalogue import find_method
from tpxl.heuristics.engine.basis import basis_of, without_cycles
from tpxl.heuristics.engine.ties import TieSearch
from tpxl.heuristics.method import Method
from tpxl.heuristics.start import table_cost, table_for
from tpxl.model.problem import Problem
from tpxl.model.solution import Solution

MAX_STATES = 30_000
"""The search bound for a small problem. A state of a larger one takes longer, so see `state_limit`."""


@dataclass(frozen=True)
class TieOutcomes:
    method: str
    totals: tuple[float, ...]
    """Ascending."""
    plans: tuple[Solution, ...] = field(repr=False)
    """One for each total."""
    complete: bool
    """False if the search reached its bound, so that there may be more totals."""
    states: int
    default_total: float
    """The total under `ties="first"`."""


def tie_outcomes(problem: Problem, method: str | Method = "VAM", *, max_states: int | None = None) -> TieOutcomes:
    """Every total that `method` reaches under some choice among the ties that its own rules leave open.

    The search stops after `max_states` states; by default `state_limit(problem)`, which is about two seconds of work.

    >>> tie_outcomes(Problem([[1, 1], [2, 9]], [5, 5], [5, 5]), "LCM").totals
    (15.0, 50.0)
    """
    method = find_method(method)
    search = TieSearch(table_for(checked(problem), method), state_limit(problem) if max_states is None else max_states)
    found = list(distinct_plans(problem, method, search))
    plans = tuple(sorted(found, key=lambda plan: plan.total_cost))
    totals = tuple(plan.total_cost for plan in plans)
    return TieOutcomes(method.name, totals, plans, search.complete, search.states, found[0].total_cost)


def state_limit(problem: Problem) -> int:
    return MAX_STATES * 60 // (60 + max(0, sum(problem.shape) - 20))


def distinct_plans(problem: Problem, method: Method, search: TieSearch) -> Iterator[Solution]:
    """A plan for each total as the search finds it, starting with that of `ties="first"`."""
    costs, totals = set(), list[float]()
    for shipped in search.plans(method):
        flows = without_cycles(search.table, shipped)
        closed_flow, _ = cost = table_cost(search.table, flows)
        # What a repair makes of a plan depends on more than its cost.
        if closed_flow or cost not in costs:
            costs.add(cost)
            plan = solution_of(problem, method, basis_of(problem, search.table, flows))
            at = bisect(totals, plan.total_cost)
            if not any(same_total(plan.total_cost, total) for total in totals[max(at - 1, 0) : at + 1]):
                totals.insert(at, plan.total_cost)
                yield plan
