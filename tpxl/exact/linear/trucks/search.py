"""Search for a plan with trip costs: slope scaling, then tabu search, and HiGHS for the bound."""

import math

import numpy as np

from tpxl.exact.linear.effort import Budget, Incumbent
from tpxl.exact.linear.highs import improve
from tpxl.exact.linear.trucks.tabu import TabuSearch
from tpxl.exact.linear.trucks.trips import Trips
from tpxl.model.arrays import Floats, Mask

_ROUTES_A_LINE = 8


def search_trips(trips: Trips, budget: Budget) -> Incumbent:
    """Return the best plans found within the budget, and a bound. The bound is infinite if there is no plan."""
    problem, usable = trips.problem, trips.problem.upper > 0
    best = Incumbent.for_sums_of(problem.costs[usable], trips.charges[usable])
    # With full trucks a unit costs least, so these costs give a bound.
    slopes = problem.costs + trips.charges / np.minimum(problem.upper, problem.size).clip(1)
    start = problem.ship(slopes, problem.upper, budget)
    if start is None:
        best.raise_bound(math.inf)
        return best
    best.offer(trips.total(start.flows), start.flows)
    best.raise_bound(float((slopes * start.flows).sum()))
    if best.is_proved:
        return best
    _scale_slopes(trips, slopes, start.flows, best, budget.part(0.1))
    reduced = np.where(usable, slopes - start.prices, np.inf)
    lines = sum(usable.shape)
    tabu = TabuSearch(trips, best.plans[-1], _promising(reduced))
    tabu.run(best, budget.part(0.2, 20 * lines**3))
    values, bound = improve(trips.model(usable), best, budget.part(0.4))
    if values is not None:
        upper = np.zeros(usable.shape)
        upper[usable] = values[len(values) // 2 :] * problem.size
        if found := problem.ship(problem.costs, np.minimum(upper, problem.upper), budget):
            best.offer(trips.total(found.flows), found.flows)
    best.raise_bound(bound)
    if not best.is_proved:
        TabuSearch(trips, best.plans[-1], _promising(reduced)).run(best, budget)
    return best


def _scale_slopes(trips: Trips, slopes: Floats, flows: Floats, best: Incumbent, budget: Budget) -> None:
    """Spread each used route's trip costs over its flow and solve again, until the plan repeats."""
    problem, slopes, seen = trips.problem, slopes.copy(), set()
    while budget.left > 0 and (total := trips.total(flows)) not in seen:
        seen.add(total)
        used = flows > 0
        slopes[used] = problem.costs[used] + trips.charges[used] * trips.needed(flows[used]) / flows[used]
        shipment = problem.ship(slopes, problem.upper, budget)
        assert shipment is not None
        flows = shipment.flows
        best.offer(trips.total(flows), flows)


def _promising(reduced: Floats) -> Mask:
    """Return the routes that are among the cheapest of their row or their column."""
    reduced = reduced - np.nan_to_num(reduced.min(axis=1, keepdims=True), posinf=0)
    ranks = [reduced.argsort(axis, kind="stable").argsort(axis) for axis in (0, 1)]
    return np.asarray((np.minimum(*ranks) < _ROUTES_A_LINE) & np.isfinite(reduced))
