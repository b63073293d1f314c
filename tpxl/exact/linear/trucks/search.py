"""Search for a plan with trip costs: slope scaling, then tabu search, and HiGHS for the bound."""

import math

import numpy as np

from tpxl.exact.linear.effort import Budget, Incumbent
from tpxl.exact.linear.highs import can_afford, improve
from tpxl.exact.linear.trucks.tabu import TabuSearch
from tpxl.exact.linear.trucks.trips import Trips
from tpxl.model.arrays import Floats


def search_trips(trips: Trips, budget: Budget) -> Incumbent:
    """Return the best plans found within the budget, and a bound. The bound is infinite if there is no plan."""
    problem, usable = trips.problem, trips.problem.upper > 0
    best = Incumbent.for_sums_of(problem.costs[usable], trips.charges[usable])
    slopes = trips.slopes(trips.charges)
    start = problem.ship(slopes, problem.upper, budget)
    if start is None:
        best.raise_bound(math.inf)
        return best
    best.offer(trips.total(start.flows), start.flows)
    best.raise_bound(float((slopes * start.flows).sum()) - start.error)
    _bound_by_fewest_trips(trips, best, budget)
    _scale_slopes(trips, slopes, start.flows, best, budget.part(0.15))
    if best.is_proved:
        return best
    reduced = np.where(usable, slopes - start.prices, np.inf)
    reduced -= np.nan_to_num(reduced.min(axis=1, keepdims=True), posinf=0)
    # Each route's place among the cheapest of its row or of its column.
    ranks = np.where(
        usable, np.minimum(*(reduced.argsort(axis, kind="stable").argsort(axis) for axis in (0, 1))), np.inf
    )
    tabu = TabuSearch(trips, best)
    # HiGHS soon proves a small problem, so the search before it is short.
    first = budget.part(0.75, 120 * sum(usable.shape) ** 3)
    tabu.run(ranks < 5, first.part(0.4))
    tabu.run(ranks < 7, first)
    if not best.is_proved and can_afford(3 * int(usable.sum()), budget):
        _run_highs(trips, best, budget)
    tabu.run(ranks < 6, budget)
    return best


def _bound_by_fewest_trips(trips: Trips, best: Incumbent, budget: Budget) -> None:
    """Raise the bound by charging each destination, or each source, its fewest trips at its lowest trip cost."""
    problem = trips.problem
    for axis, least in enumerate(reversed(problem.least_shipped)):
        lowest = np.nan_to_num(np.where(problem.upper > 0, trips.charges, np.inf).min(axis), posinf=0)
        slopes = trips.slopes(trips.charges - np.expand_dims(lowest, axis))
        if least.any() and not best.is_proved and (found := problem.ship(slopes, problem.upper, budget)):
            best.offer(trips.total(found.flows), found.flows)
            best.raise_bound(float((slopes * found.flows).sum() + lowest @ trips.needed(least)) - found.error)


def _scale_slopes(trips: Trips, slopes: Floats, flows: Floats, best: Incumbent, budget: Budget) -> None:
    """Spread each used route's trip costs over its flow and solve again, until the plan repeats."""
    problem, slopes, seen = trips.problem, slopes.copy(), set()
    while budget.left > 0 and not best.is_proved and (total := trips.total(flows)) not in seen:
        seen.add(total)
        used = flows > 0
        slopes[used] = problem.costs[used] + trips.charges[used] * trips.needed(flows[used]) / flows[used]
        shipment = problem.ship(slopes, problem.upper, budget)
        assert shipment is not None
        flows = shipment.flows
        best.offer(trips.total(flows), flows)


def _run_highs(trips: Trips, best: Incumbent, budget: Budget) -> None:
    problem, usable = trips.problem, trips.problem.upper > 0
    values, bound = improve(trips.model(usable), best, budget)
    if values is not None:
        upper = np.zeros(usable.shape)
        upper[usable] = values[len(values) // 2 :] * problem.size
        if found := problem.ship(problem.costs, np.minimum(upper, problem.upper), budget):
            best.offer(trips.total(found.flows), found.flows)
    best.raise_bound(bound)
