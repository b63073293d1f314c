"""The optimum of a table whose routes have a capacity or a minimum."""

from functools import partial
from typing import NamedTuple

import numpy as np

from tpxl.exact.core import lemon
from tpxl.exact.core.costs import Costs
from tpxl.exact.network.cheapest_flow import cheapest_flow
from tpxl.exact.shortlist.choice import needs_shortlist
from tpxl.exact.shortlist.proof import NO_CELLS, WholeTable
from tpxl.exact.shortlist.search import BasicPlan, large_optimum
from tpxl.model.arrays import Indices, Integers, plain_sum, routes_of
from tpxl.model.balance import Balance
from tpxl.model.basis import completed
from tpxl.model.problem import Problem
from tpxl.model.solution import OPTIMAL, Solution, plan_figures
from tpxl.model.units import count_with_bounds


def limited_optimum(problem: Problem) -> Solution:
    """Return the optimum. Routes outside its basis ship their minimum or their capacity."""
    if needs_shortlist(problem.costs) and lemon.can_carry(1) and (plan := _by_shortlist(problem)):
        return _solution(problem, *plan)
    return _as_lanes(problem)


def _as_lanes(problem: Problem) -> Solution:
    """Solve with a lane for every route. This takes any numbers, and names the bottleneck if there is no plan."""
    (m, n), (rows, columns) = problem.shape, problem.balance.shape
    flow = cheapest_flow(
        problem.sources + problem.destinations,
        np.concatenate([problem.supply, np.zeros(n)]),
        np.concatenate([np.zeros(m), problem.demand]),
        np.repeat(np.arange(m), n),
        np.tile(m + np.arange(n), m),
        problem.costs.ravel(),
        capacity=None if problem.capacity is None else problem.capacity.ravel(),
        minimum=None if problem.minimum is None else problem.minimum.ravel(),
        maximize=problem.maximize,
    )
    cells = [divmod(lane, n) for lane in np.flatnonzero(flow.basic).tolist()]
    cells += [(place, n) if place < m else (m, place - m) for place in np.flatnonzero(flow.basic_slack).tolist()]
    inside = [(row, column) for row, column in cells if row < rows and column < columns]
    basis = completed({}, np.zeros((rows, columns), dtype=np.int8), inside)
    allocation, unused, unmet = flow.shipped.reshape(m, n), flow.unused_supply[:m], flow.unmet_demand[m:]
    return Solution(problem, OPTIMAL, flow.total_cost, allocation, unused, unmet, tuple(sorted(basis)))


class _Minimums(NamedTuple):
    """The cells of the balanced table that have a minimum, as flat positions, and those minimums in whole units."""

    cells: Indices
    counts: Integers


def _by_shortlist(problem: Problem) -> tuple[Balance, _Minimums, BasicPlan] | None:
    """Return the plan for what is left once the minimums have been shipped; None if a shortlist cannot prove one."""
    if not (counted := _counted(problem)):
        return None
    balance, minimums, capacity = counted
    (m, n), (rows, columns) = problem.shape, balance.shape
    supply, demand = np.array(balance.supply, dtype=np.int64), np.array(balance.demand, dtype=np.int64)
    np.subtract.at(supply, minimums.cells // columns, minimums.counts)
    np.subtract.at(demand, minimums.cells % columns, minimums.counts)
    if min(supply.min(), demand.min()) < 0:
        return None
    closed = problem.closed
    if capacity is not None:
        capacity.reshape(-1)[minimums.cells] -= minimums.counts
        # A route with no room left counts as closed, and so stays out of the basis.
        closed = closed | (capacity[:m, :n] == 0)
        capacity[capacity == 0] = lemon.MAX_FLOW
        np.minimum(capacity, supply[:, None] + 1, out=capacity)
        np.minimum(capacity, demand + 1, out=capacity)
    costs = Costs(problem.costs, closed, problem.maximize, 2 * min(rows, columns) + 1, balance.shape).with_huge_closed()
    shipped = int(supply.sum()) - abs(balance.surplus)
    if shipped < 0 or not costs.faithful:
        return None
    table = WholeTable(costs.quick.values, supply, demand, capacity)
    plan = large_optimum(table, partial(costs.tolerance, shipped=shipped))
    return (balance, minimums, plan) if plan and costs.proves(plan.cells, plan.flows, shipped) else None


def _counted(problem: Problem) -> tuple[Balance, _Minimums, Integers | None] | None:
    """Return the quantities, minimums and capacities of the balanced table in one unit; None if 64 bits are too few."""
    (m, n), forced, minimums = problem.shape, NO_CELLS, np.zeros(0)
    if problem.minimum is not None:
        forced = np.flatnonzero(problem.minimum)
        minimums = problem.minimum.take(forced)
    values = np.concatenate([problem.supply, problem.demand, minimums])
    first_capacity, total = len(values), plain_sum(values)
    if problem.capacity is not None:
        # A capacity well above the supply of its row cannot bind, and one such as 1e30 would make the counts long.
        binds = problem.capacity / 2 <= problem.supply[:, None]
        values = np.concatenate([values, problem.capacity.ravel()])
        np.copyto(values[first_capacity:].reshape(m, n), 0.0, where=~binds)
    counts, unit, dust = count_with_bounds(values, m + n, total)
    del values
    balance = Balance.of_counts(m, counts[: m + n].tolist(), unit, dust)
    most = sum(balance.supply) + sum(counts[m + n : first_capacity].tolist())
    if balance.shape != problem.balance.shape or most >= lemon.MAX_FLOW // 2:
        return None
    capacity = None
    if problem.capacity is not None:
        capacity = np.full(balance.shape, lemon.MAX_FLOW)
        np.copyto(capacity[:m, :n], counts[first_capacity:].reshape(m, n), casting="unsafe", where=binds)
    cells = forced // n * balance.shape[1] + forced % n
    return balance, _Minimums(cells, counts[m + n : first_capacity].astype(np.int64)), capacity


def _solution(problem: Problem, balance: Balance, minimums: _Minimums, plan: BasicPlan) -> Solution:
    width = balance.shape[1]
    cells, places = np.unique(np.append(plan.cells, minimums.cells), return_inverse=True)
    counts = np.zeros(len(cells), dtype=np.int64)
    np.add.at(counts, places, np.append(plan.flows, minimums.counts))
    basis = tuple(routes_of(np.sort(plan.cells[: sum(balance.shape) - 1]), width))
    return Solution(problem, OPTIMAL, *plan_figures(problem, balance, *np.divmod(cells, width), counts), basis)
