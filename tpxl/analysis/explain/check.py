"""Judge a plan that a user brings: what it violates, what it costs, and how far it is from the optimum."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np

from tpxl.analysis.measures import difference, exact_sum, gap_pct
from tpxl.analysis.solve import checked, solve
from tpxl.model.arrays import Floats, Mask
from tpxl.model.errors import InfeasibleError, InputError
from tpxl.model.problem import Problem
from tpxl.model.solution import Solution
from tpxl.model.units import NOISE, count_quantities, exact_total
from tpxl.model.wording import number

TOLERANCE = 1e-8
"""How far a quantity may be from its limit, relative to it."""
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
    shipped = checked(problem).route_table(plan.allocation if isinstance(plan, Solution) else plan, "plan")
    for row, column in np.argwhere(np.isinf(shipped))[:1].tolist():
        raise InputError(f"plan: the shipment on {problem.route_name(row, column)} is not finite.")
    try:
        optimum = solve(problem).total_cost
    except InfeasibleError:
        optimum = None
    return judged(problem, np.nan_to_num(shipped), optimum)


def judged(problem: Problem, shipped: Floats, optimum: float | None) -> PlanCheck:
    """`check_plan` for finite shipments, once the optimum is known."""
    # Solver and other float code leave specks such as -1e-15 on unused routes.
    sizes = np.minimum.outer(*(np.where(each > 0, each, each.max()) for each in (problem.supply, problem.demand)))
    shipped = np.where(np.abs(shipped) <= 1e-12 * sizes, 0.0, shipped)
    violations = list(islice(_violations(problem, shipped), MAX_VIOLATIONS + 1))
    if len(violations) > MAX_VIOLATIONS:
        violations[-1] = f"There are more violations than these {MAX_VIOLATIONS:,}."
    used = shipped != 0
    total = None if problem.closed[used].any() else _total(problem.costs[used], shipped[used])
    if violations or total is None or optimum is None:
        return PlanCheck(not violations, False, tuple(violations), total, optimum, None, None)
    gap = difference(optimum, total) if problem.maximize else difference(total, optimum)
    if gap <= _rounding(problem, shipped, used):
        return PlanCheck(True, True, (), total, optimum, 0.0, 0.0)
    return PlanCheck(True, False, (), total, optimum, gap, gap_pct(problem, total, optimum))


def _violations(problem: Problem, shipped: Floats) -> Iterator[str]:
    surplus = problem.surplus
    yield from _of_lines(problem.sources, shipped, problem.supply, surplus > 0, "ships", "supply")
    yield from _of_lines(problem.destinations, shipped.T, problem.demand, surplus < 0, "receives", "demand")

    def of_routes(faulty: Mask, cause: str, limits: Floats | None = None) -> Iterator[str]:
        for row, column in np.argwhere(faulty)[: MAX_VIOLATIONS + 1].tolist():
            limit = "" if limits is None else f" of {number(limits[row, column])}"
            yield f"{problem.route_name(row, column)} ships {number(shipped[row, column])}, {cause}{limit}."

    yield from of_routes(shipped < 0, "which is negative")
    yield from of_routes(problem.closed & (shipped > 0), "but the route is closed")
    if (capacity := problem.capacity) is not None:
        yield from of_routes(shipped > capacity * (1 + TOLERANCE), "above its capacity", capacity)
    if (minimum := problem.minimum) is not None:
        yield from of_routes((shipped < minimum * (1 - TOLERANCE)) & (minimum > 0), "below its minimum", minimum)


def _of_lines(
    names: tuple[str, ...], lines: Floats, quantities: Floats, may_remain: bool, verb: str, noun: str
) -> Iterator[str]:
    for name, line, quantity in zip(names, lines, quantities.tolist(), strict=True):
        total = exact_sum(line[line != 0])
        excess = difference(total, quantity)
        if abs(excess) > TOLERANCE * quantity and (excess > 0 or not may_remain):
            how = f"{number(abs(excess))} {'more' if excess > 0 else 'less'}"
            yield f"{name} {verb} {number(total)}, which is {how} than its {noun} of {number(quantity)}."


def _total(costs: Floats, shipped: Floats) -> float:
    counts, unit, _ = count_quantities(np.abs(shipped))
    return exact_total(costs * np.sign(shipped), counts, unit)


def _rounding(problem: Problem, shipped: Floats, used: Mask) -> float:
    """How much of a gap the last digits of the shipments can explain."""
    misses = np.abs(np.concatenate([shipped.sum(axis=1) - problem.supply, shipped.sum(axis=0) - problem.demand]))
    slight = misses[misses <= TOLERANCE * np.concatenate([problem.supply, problem.demand])]
    costs = np.abs(problem.costs[used])
    return float(math.fsum(slight) * costs.max(initial=0) + NOISE / 10 * (costs @ shipped[used]))
