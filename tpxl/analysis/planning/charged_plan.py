"""What `locate` and `trucks` share: the result with its fixed charges, the limit on work, and the final check."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from tpxl.analysis.measures import difference
from tpxl.exact.core import lemon
from tpxl.exact.linear.effort import TOLERANCE, Budget, Incumbent
from tpxl.exact.linear.highs import require_highs
from tpxl.exact.table.optimum import optimum
from tpxl.model.arrays import Floats
from tpxl.model.display import Summary
from tpxl.model.errors import InfeasibleError, InputError, LimitError, TpxlError
from tpxl.model.plan_check import given_plan, violations
from tpxl.model.problem import Problem
from tpxl.model.solution import OPTIMAL, Solution
from tpxl.model.wording import number

BEST_FOUND = "Best found"
MAX_ROUTES = 250_000
MAX_PLACES = 5_000
"""The most routes, and the most sources and destinations together, for each unit of effort."""
_TICKS = 4.4e6
_LARGEST = 1e100


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ChargedPlan(Solution):
    """A plan whose total includes fixed charges, and how far from the best it can be. It has no basis.

    Attributes
    ----------
    total_cost : float
        `shipping_cost + fixed_cost`. When the problem maximises, the profit: `shipping_cost - fixed_cost`.
    shipping_cost, fixed_cost : float
    proved : bool
        Whether no plan is better, to one part in a billion.
    bound : float
        No plan's total is better than this.
    """

    shipping_cost: float
    fixed_cost: float
    proved: bool
    bound: float

    @property
    def gap_pct(self) -> float:
        """How far `bound` is from `total_cost`, in percent of the total, or of the bound if the total is 0."""
        return 0.0 if self.proved else 100 * abs(self.total_cost - self.bound) / abs(self.total_cost or self.bound)

    @property
    def status(self) -> str:
        """The words "Proved optimal", or the gap, rounded up to two digits."""
        if self.proved:
            return "Proved optimal"
        digits = 1 - math.floor(math.log10(self.gap_pct))
        return f"Not proved: gap {number(math.ceil(self.gap_pct * 10**digits) / 10**digits)}%"

    def _summary(self) -> Summary:
        title, rows, notes = super()._summary()
        shipping = f"Shipping {'profit' if self.problem.maximize else 'cost'} {number(self.shipping_cost)}"
        return Summary(title, rows, [f"{shipping}, fixed cost {number(self.fixed_cost)}", *notes, self.status])


def positive_number(value: object, name: str) -> float:
    """Return the argument as a float. Raise InputError unless it is a finite number above 0."""
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < math.inf:
        shown = number(float(value)) if isinstance(value, float) and math.isfinite(value) else f"{value!r:.40}"
        raise InputError(f"{name} must be a number above 0, not {shown}.")
    return float(value)


def budget_for(problem: Problem, charges: Floats, effort: object) -> Budget:
    """Return the work allowed at this effort. Raise if a solver is missing, or the problem is too large for it."""
    scale, (m, n) = positive_number(effort, "effort"), problem.shape
    require_highs()
    if not lemon.can_carry(1):
        raise TpxlError("This needs the pylmcf package, which is not installed here. Run: pip install pylmcf")
    needed = math.ceil(max(m * n / MAX_ROUTES, (m + n) / MAX_PLACES))
    if needed > max(scale, 1):
        raise LimitError(
            f"{m:,} × {n:,} is too large for effort {number(scale)}. Set effort to {needed} or more; "
            "each unit of effort takes up to about 5 seconds."
        )
    for values in (problem.costs[~problem.closed], problem.supply, problem.demand, charges):
        sizes = np.abs(values[values != 0])
        if ((sizes > _LARGEST) | (sizes < 1 / _LARGEST)).any():
            raise LimitError("Costs and quantities must be 0, or between 1e-100 and 1e100 in size.")
    # Reading the problem and checking the answer take their share.
    return Budget(_TICKS * scale - min(3 * m * n + 100 * (m + n), _TICKS * scale / 2))


def checked_plan(problem: Problem, best: Incumbent, restrict: Callable[[Floats], Problem]) -> Solution | None:
    """Return the exact plan for the search's best decisions that pass the check, or None if none do.

    `restrict` turns the search's flows into the problem that is left once their yes-or-no decisions are made.
    """
    for flows in reversed(best.plans):
        try:
            plan = optimum(restrict(flows))
        except InfeasibleError:
            continue
        if not any(violations(problem, given_plan(problem, plan))):
            return plan
    return None


def result_fields(problem: Problem, plan: Solution, fixed_cost: float, bound: float) -> dict[str, Any]:
    """Return the fields of a ChargedPlan. `bound` is the search's, which minimises."""
    sign = -1 if problem.maximize else 1
    total = difference(plan.total_cost, -sign * fixed_cost)
    proved = sign * total - bound <= TOLERANCE * max(abs(plan.total_cost), fixed_cost)
    notes = ("Demand exceeds supply, so all the supply is shipped, and unmet demand costs nothing.",)
    return {
        "problem": problem,
        "method": OPTIMAL if proved else BEST_FOUND,
        "total_cost": total,
        "allocation": plan.allocation,
        "unused_supply": np.where(plan.allocation.any(axis=1), plan.unused_supply, problem.supply),
        "unmet_demand": plan.unmet_demand,
        "basis": (),
        "notes": notes if problem.surplus < 0 else (),
        "shipping_cost": plan.total_cost,
        "fixed_cost": fixed_cost,
        "proved": bool(proved),
        "bound": total if proved else sign * bound,
    }
