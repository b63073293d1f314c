"""Judge a plan that a user brings: what it violates, what it costs, and how far it is from the optimum."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np

from tpxl.analysis.explain.panels import Chapter
from tpxl.analysis.explain.tableaux import cost_noun, problem_panel, total_in_words
from tpxl.analysis.measures import difference, gap_pct
from tpxl.analysis.solve import OWN_PLAN, checked, solve
from tpxl.model.arrays import Floats, Mask
from tpxl.model.display import MOST_ROWS, Displayed, Summary
from tpxl.model.errors import InfeasibleError
from tpxl.model.plan_check import TOLERANCE, GivenPlan, given_plan, violations, with_dummy
from tpxl.model.problem import Problem
from tpxl.model.units import NOISE, count_quantities, exact_total
from tpxl.model.wording import number

MAX_VIOLATIONS = 1000


@dataclass(frozen=True, repr=False)
class PlanCheck(Displayed):
    """The verdict on a plan.

    Attributes
    ----------
    feasible, optimal : bool
        Whether the plan breaks no rule, and whether no plan is better.
    violations : tuple of str
        In words: the first 1,000, and then a line that says that there are more.
    total_cost : float or None
        None if the plan ships on a closed route.
    optimum : float or None
        None if the problem has no plan.
    gap, gap_pct : float or None
        How much worse than the optimum; None unless the plan is feasible.

    Examples
    --------
    >>> check_plan(Problem([[4, 6], [5, 3]], [30, 20], [25, 25]), [[20, 10], [5, 15]])
    Feasible
    Total  Optimum  Gap  Gap %
    210        190   20  10.53
    """

    feasible: bool
    optimal: bool
    violations: tuple[str, ...]
    total_cost: float | None
    optimum: float | None
    gap: float | None
    gap_pct: float | None

    @property
    def verdict(self) -> str:
        """One of "Optimal", "Feasible" and "Not feasible"."""
        return "Optimal" if self.optimal else "Feasible" if self.feasible else "Not feasible"

    def _summary(self) -> Summary:
        figures = [self.total_cost, self.optimum, self.gap, self.gap_pct and round(self.gap_pct, 2)]
        more = ["… and more: see violations."] if len(self.violations) > MOST_ROWS else []
        rows: list[Sequence[object]] = [["Total", "Optimum", "Gap", "Gap %"], figures]
        return Summary(self.verdict, rows, [*self.violations[:MOST_ROWS], *more])


def check_plan(problem: Problem, plan: Any) -> PlanCheck:
    """Check a plan of your own: the rules that it breaks, its total, and its gap to the optimum.

    Parameters
    ----------
    problem : Problem
        The problem that the plan is for.
    plan : Solution or table
        Shipments, with or without the dummy line. None, NaN and "ε" ship nothing.

    Returns
    -------
    PlanCheck
        A plan that breaks a rule is reported, not refused.

    Raises
    ------
    InputError
        If `plan` is not a table of finite numbers of the right size.

    Examples
    --------
    >>> check_plan(Problem([[4, 6], [5, 3]], [30, 20], [25, 25]), [[25, 5], [0, 15]]).violations
    ('S2 ships 15, which is 5 less than its supply of 20.', 'D2 receives 20, which is 5 less than its demand of 25.')
    """
    given = given_plan(checked(problem), plan)
    try:
        optimum = solve(problem).total_cost
    except InfeasibleError:
        optimum = None
    return judged(problem, given, optimum)


def plan_chapter(problem: Problem, plan: Any, check: PlanCheck, findings: Sequence[str]) -> Chapter:
    """A user's plan as a tableau, with the verdict `check` and any further `findings` as its caption."""
    given = given_plan(problem, plan)
    table = with_dummy(problem, given)
    cells = sorted([*np.argwhere(table).tolist(), *np.argwhere(given.zeros).tolist()])
    shipments = {(row, column): table.item(row, column) for row, column in cells}
    words = [*check.violations[:MOST_ROWS], *findings]
    if check.gap:
        words.insert(0, f"That is {number(check.gap)} from the optimum, {number(check.optimum or 0)}.")
    if check.total_cost is not None:
        words.insert(0, total_in_words(problem, shipments, check.total_cost))
    panel = replace(problem_panel(problem, check.verdict, " ".join(words)), circled=shipments)
    return Chapter(OWN_PLAN, "The plan as you gave it.", (), 0, panel, cost_name=f"unit {cost_noun(problem)}")


def judged(problem: Problem, plan: GivenPlan, optimum: float | None) -> PlanCheck:
    """`check_plan`, once the plan is read and the optimum is known."""
    broken = list(islice(violations(problem, plan), MAX_VIOLATIONS + 1))
    if len(broken) > MAX_VIOLATIONS:
        broken[-1] = f"There are more violations than these {MAX_VIOLATIONS:,}."
    shipped, used = plan.shipped, plan.shipped != 0
    total = None if problem.closed[used].any() else _total(problem.costs[used], shipped[used])
    if broken or total is None or optimum is None:
        return PlanCheck(not broken, False, tuple(broken), total, optimum, None, None)
    gap = difference(optimum, total) if problem.maximize else difference(total, optimum)
    if gap <= _rounding(problem, shipped, used):
        return PlanCheck(True, True, (), total, optimum, 0.0, 0.0)
    return PlanCheck(True, False, (), total, optimum, gap, gap_pct(problem, total, optimum))


def _total(costs: Floats, shipped: Floats) -> float:
    counts, unit, _ = count_quantities(np.abs(shipped))
    return exact_total(costs * np.sign(shipped), counts, unit)


def _rounding(problem: Problem, shipped: Floats, used: Mask) -> float:
    """How much of a gap the last digits of the shipments can explain."""
    misses = np.abs(np.concatenate([shipped.sum(axis=1) - problem.supply, shipped.sum(axis=0) - problem.demand]))
    slight = misses[misses <= TOLERANCE * np.concatenate([problem.supply, problem.demand])]
    costs = np.abs(problem.costs[used])
    return float(math.fsum(slight) * costs.max(initial=0) + NOISE / 10 * (costs @ shipped[used]))
