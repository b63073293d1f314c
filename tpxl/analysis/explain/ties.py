"""Every total that a method's open ties allow."""

from bisect import bisect
from collections.abc import Iterator
from dataclasses import dataclass

from tpxl.analysis.bounded import metered_solution
from tpxl.analysis.measures import same_total
from tpxl.analysis.solve import checked
from tpxl.heuristics.catalogue import find_method
from tpxl.heuristics.engine.basis import basis_of, without_cycles
from tpxl.heuristics.engine.ties import TieSearch
from tpxl.heuristics.engine.work import SECOND, WorkMeter
from tpxl.heuristics.method import Method
from tpxl.heuristics.start import table_cost, table_for
from tpxl.model.display import Displayed, Summary
from tpxl.model.problem import Problem
from tpxl.model.solution import Solution
from tpxl.model.wording import counted

MAX_STATES = 30_000
"""The search bound for a small problem. A state of a larger one takes longer, so see `state_limit`."""
MAX_WORK = 3 * SECOND


@dataclass(frozen=True, repr=False)
class TieOutcomes(Displayed):
    """The totals that a method reaches when its open ties are settled in every way.

    Attributes
    ----------
    method : str
        The method's name in the catalogue.
    totals : tuple of float
        Ascending.
    plans : tuple of Solution
        One for each total.
    complete : bool
        False if the search reached its bound, so that there may be more totals.
    states : int
        How many part-made plans the search looked at.
    default_total : float
        The total under ``ties="first"``.

    Examples
    --------
    >>> tie_outcomes(Problem([[1, 1], [2, 9]], [5, 5], [5, 5]), "LCM")
    LCM: 2 totals
    Outcome  Total               Note
    1           15
    2           50  default tie order
    """

    method: str
    totals: tuple[float, ...]
    plans: tuple[Solution, ...]
    complete: bool
    states: int
    default_total: float

    def _summary(self) -> Summary:
        title = f"{self.method}: {counted(len(self.totals), 'total')}"
        rows = [["Outcome", "Total", "Note"], *outcome_rows(self)]
        return Summary(title, rows, [] if self.complete else [stopped_note(self)])


def outcome_rows(outcomes: TieOutcomes) -> Iterator[tuple[int, float, str]]:
    """Each outcome's number, total and note."""
    for number, (total, plan) in enumerate(zip(outcomes.totals, outcomes.plans, strict=True), 1):
        notes = {"default tie order": total == outcomes.default_total, "repaired": plan.repaired}
        yield number, total, "; ".join(note for note, applies in notes.items() if applies)


def stopped_note(outcomes: TieOutcomes) -> str:
    return f"The search stopped after {counted(outcomes.states, 'state')}; there may be other totals."


def tie_outcomes(problem: Problem, method: str | Method = "VAM", *, max_states: int | None = None) -> TieOutcomes:
    """Find every total that a method reaches under some choice among the ties that its own rules leave open.

    Parameters
    ----------
    problem : Problem
        Without route limits.
    method : str or Method
        One of `methods()`.
    max_states : int, optional
        Stop after this many states, however long they take. By default the search stops after a few seconds'
        worth of counted work, so its result is the same on every machine.

    Returns
    -------
    TieOutcomes
        Check `complete` before taking the totals for all that there are.

    Raises
    ------
    InputError
        If the method is unknown, or routes have a capacity or a minimum.
    InfeasibleError
        If closed routes leave no plan.

    Examples
    --------
    >>> tie_outcomes(Problem([[1, 1], [2, 9]], [5, 5], [5, 5]), "LCM").totals
    (15.0, 50.0)
    """
    return search_ties(checked(problem), find_method(method), max_states)


def search_ties(
    problem: Problem, method: Method, max_states: int | None = None, meter: WorkMeter | None = None
) -> TieOutcomes:
    """`tie_outcomes`. A run that has begun is finished past the search's bound, unless `meter` stops it."""
    table = table_for(problem, method, meter)
    search = TieSearch(table, state_limit(problem), MAX_WORK) if max_states is None else TieSearch(table, max_states)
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
        search.table.meter.charge(2_000 * len(shipped))
        flows = without_cycles(search.table, shipped)
        closed_flow, _ = cost = table_cost(search.table, flows)
        # What a repair makes of a plan depends on more than its cost.
        if closed_flow or cost not in costs:
            costs.add(cost)
            # Each plan that is kept holds a whole table, so its charge bounds the memory too.
            search.table.meter.charge(100_000 + 100 * problem.costs.size + 5_000 * len(flows))
            plan = metered_solution(problem, method, basis_of(problem, search.table, flows), search.table.meter)
            at = bisect(totals, plan.total_cost)
            if not any(same_total(plan.total_cost, total) for total in totals[max(at - 1, 0) : at + 1]):
                totals.insert(at, plan.total_cost)
                yield plan
