"""A plan that pays for each trip, or for using a route at all."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from tpxl.analysis.planning.charged_plan import ChargedPlan, budget_for, checked_plan, positive_number, result_fields
from tpxl.analysis.solve import checked
from tpxl.exact.linear.scaled import ScaledProblem
from tpxl.exact.linear.trucks.search import search_trips
from tpxl.exact.linear.trucks.trips import Trips
from tpxl.exact.table.optimum import optimum
from tpxl.model.arrays import Floats, Integers
from tpxl.model.display import Summary
from tpxl.model.errors import InputError, LimitError
from tpxl.model.inputs import read_vector
from tpxl.model.problem import Problem
from tpxl.model.units import NOISE, exact_total
from tpxl.model.wording import number

_MOST_TRIPS = 10**9


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class TruckPlan(ChargedPlan):
    """A plan and the trips that carry it. It is also a `Solution`, without a basis.

    Attributes
    ----------
    trips : numpy.ndarray
        The m × n numbers of trips. Without a size, 1 on each route in use.
    allocation : numpy.ndarray
        The m × n quantities shipped.
    total_cost : float
        `shipping_cost + fixed_cost`. When the problem maximises, the profit: `shipping_cost - fixed_cost`.
    shipping_cost, fixed_cost : float
        What the units cost, and what the trips cost.
    trip_costs : numpy.ndarray
        The m × n costs of one trip; 0 on closed routes.
    proved : bool
        Whether no plan is better, to one part in a billion.
    bound : float
        No plan's total is better than this.
    gap_pct : float
        How far `bound` is from `total_cost`, in percent of the total; 0 when proved.
    status : str
        "Proved optimal", or the gap in words.

    Examples
    --------
    >>> plan = trucks(Problem([[4, 6], [5, 3]], [30, 20], [25, 25]), 50, size=10)
    >>> plan.trips.tolist(), plan.total_cost, plan.proved
    ([[3, 1], [0, 2]], 490.0, True)
    """

    trips: Integers
    trip_costs: Floats

    def _summary(self) -> Summary:
        title, rows, notes = super()._summary()
        return Summary(title, rows, [f"Trips: {self.trips.sum():,}", *notes])


def trucks(problem: Problem, trip_costs: Any, size: float | None = None, *, effort: float = 1) -> TruckPlan:
    """Find the plan with the least total of shipping and trip costs.

    Parameters
    ----------
    problem : Problem
        Its costs are paid for each unit, on top of the trips; they may be 0. Route limits hold.
    trip_costs : number or m × n table
        What one trip costs, on every route or on each. A labelled table is matched by name.
    size : float, optional
        What one trip carries. A route pays its trip cost for each `size` units or part; with no size, once.
    effort : float
        How much work the search may do; 1 is up to about 5 seconds. Work is counted, so a result repeats exactly.

    Returns
    -------
    TruckPlan
        The best plan found, and whether it is proved optimal or else its gap.

    Raises
    ------
    InputError
        If an argument is unusable.
    InfeasibleError
        If closed routes or route limits leave no plan. The message names the bottleneck.
    LimitError
        If the problem is too large for this effort.
    TpxlError
        If highspy is not installed.

    Examples
    --------
    >>> trucks(Problem([[4, 6], [5, 3]], [30, 20], [25, 25]), [[40, 200], [10, 40]], size=25)
    Optimal: total cost 470
        D1  D2
    S1  25   5
    S2   0  20
    Trips: 3
    Shipping cost 190, fixed cost 280
    Proved optimal
    """
    charges = _trip_costs(checked(problem), trip_costs)
    load = math.inf if size is None else positive_number(size, "size")
    total = min(problem.supply.sum(), problem.demand.sum())
    if total > load * _MOST_TRIPS:
        raise LimitError(f"size is {number(load)}, so the plan would take more than {_MOST_TRIPS:,} trips.")
    budget = budget_for(problem, charges, effort)
    plan, bound = None, math.inf
    if total:
        model = Trips(ScaledProblem.of(problem, load), charges)
        best = search_trips(model, budget)
        plan, bound = (
            checked_plan(problem, best, lambda flows: _decided(problem, model.needed(flows), load)),
            best.bound,
        )
    if plan is None:
        plan = optimum(problem)  # Raises with the bottleneck.
        bound = -plan.total_cost if problem.maximize else plan.total_cost
    used = plan.allocation > 0
    trips = np.maximum(np.ceil(plan.allocation / load * (1 - 10 * NOISE)), used).astype(np.int64)
    fixed_cost = exact_total(charges[used], trips[used].tolist(), Fraction(1))
    return TruckPlan(**result_fields(problem, plan, fixed_cost, bound), trips=trips, trip_costs=charges)


def _trip_costs(problem: Problem, given: Any) -> Floats:
    if np.isscalar(given) or not hasattr(given, "__len__") or getattr(given, "ndim", 1) == 0:
        given = np.full(problem.shape, read_vector(given, "trip_costs")[0][0])
    charges = np.where(problem.closed, 0.0, problem.route_table(given, "trip_costs"))
    for row, column in np.argwhere(~np.isfinite(charges) | (charges < 0))[:1].tolist():
        cause = (
            "is missing (a blank is not read as 0)"
            if np.isnan(charges[row, column])
            else "must be 0 or more, and finite"
        )
        raise InputError(f"trip_costs: the cost of {problem.route_name(row, column)} {cause}.")
    return charges


def _decided(problem: Problem, trips: Floats, load: float) -> Problem:
    """Return the problem that is left when each route has the given number of trips."""
    costs = np.where(trips > 0, problem.costs, np.inf)
    if load == math.inf:
        return problem.replace(costs=costs)
    capacity = np.minimum(trips * load, np.inf if problem.capacity is None else problem.capacity)
    # 3 × 0.7 is just under 2.1 in floats, which may be the route's minimum.
    return problem.replace(
        costs=costs, capacity=np.maximum(capacity, 0 if problem.minimum is None else problem.minimum)
    )
