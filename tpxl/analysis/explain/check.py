"""Judge a plan that a user brings: what it violates, what it costs, and how far it is from the optimum."""

import math
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np

from tpxl.analysis.measures import difference, gap_pct
from tpxl.analysis.solve import checked, solve
from tpxl.model.arrays import Floats, Mask
from tpxl.model.errors import InfeasibleError
from tpxl.model.plan_check import TOLERANCE, GivenPlan, given_plan, violations
from tpxl.model.problem import Problem
from tpxl.model.units import NOISE, count_quantities, exact_total

MAX_VIOLATIONS = 1000


@dataclass(frozen=True)
class PlanCheck:
    feasible: bool
    optimal: bool
    violations: tuple[str, ...]
    """In words: the first 1,000, and then a line that says that there are more."""
    total_cost: float | None
    """None if the plan ships on a closed route."""
    optimum: float | None
    """None if the problem has no plan."""
    gap: float | None
    """How much worse than the optimum; None unless the plan is feasible."""
    gap_pct: float | None


def check_plan(problem: Problem, plan: Any) -> PlanCheck:
    """Check an m × n table of shipments, or a Solution. None and NaN ship 0.

    >>> check_plan(Problem([[4, 6], [5, 3]], [30, 20], [25, 25]), [[25, 5], [0, 15]]).violations
    ('S2 ships 15, which is 5 less than its supply of 20.', 'D2 receives 20, which is 5 less than its demand of 25.')
    """
    given = given_plan(checked(problem), plan)
    try:
        optimum = solve(problem).total_cost
    except InfeasibleError:
        optimum = None
    return judged(problem, given, optimum)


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
