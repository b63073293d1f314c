"""The proven optimum of a problem."""

from collections import deque
from collections.abc import Iterable
from functools import partial

import numpy as np

from tpxl.exact.core import lemon
from tpxl.exact.core.costs import WholeCosts, costs_of
from tpxl.exact.core.simplex import reduced_costs
from tpxl.exact.shortlist.choice import needs_shortlist, promising_cells
from tpxl.exact.shortlist.proof import NO_CELLS, WholeTable
from tpxl.exact.shortlist.search import BasicPlan, large_optimum
from tpxl.exact.table.basis import TableTree
from tpxl.exact.table.limited import limited_optimum
from tpxl.exact.table.modi import finishing_pivots, listed_pivots
from tpxl.model.arrays import Indices, Integers, Route, routes_of
from tpxl.model.balance import Balance
from tpxl.model.basis import completed
from tpxl.model.problem import Problem
from tpxl.model.solution import OPTIMAL, Solution, plan_figures


def optimum(problem: Problem) -> Solution:
    """Return the best plan, proven by its duals. Raise InfeasibleError, with the bottleneck, if there is no plan."""
    if problem.has_route_limits:
        return limited_optimum(problem)
    balance, costs = problem.balance, costs_of(problem).quick
    total, start, cells = sum(balance.supply), None, NO_CELLS
    if not needs_shortlist(costs.values):
        start = _by_lemon(_whole_table(costs, balance)) if lemon.can_carry(total) else None
    elif total <= lemon.MAX_FLOW:
        plan, is_proven = _by_shortlist(problem)
        if plan and is_proven:
            return _solution(problem, plan)
        start = _flows(*plan, len(balance.demand)) if plan else None
    if start is None:
        cells = promising_cells(costs, balance)
        start = _greedy(costs, balance, cells)
    tree = TableTree(balance.shape, start)
    deque(listed_pivots(tree, costs, cells), maxlen=0)
    deque(finishing_pivots(problem, tree), maxlen=0)
    return Solution.from_flows(problem, OPTIMAL, tree.cells())


def _whole_table(costs: WholeCosts, balance: Balance) -> WholeTable:
    supply, demand = np.array(balance.supply, dtype=np.int64), np.array(balance.demand, dtype=np.int64)
    return WholeTable(costs.values, supply, demand)


def _by_shortlist(problem: Problem) -> tuple[BasicPlan | None, bool]:
    """Return a basis of a large table, if the search finds one, and whether it is proven on the real costs."""
    balance, costs = problem.balance, costs_of(problem).with_huge_closed()
    shipped = sum(balance.supply) - abs(balance.surplus)
    plan = large_optimum(_whole_table(costs.quick, balance), partial(costs.tolerance, shipped=shipped))
    return plan, plan is not None and costs.proves(plan.cells, plan.flows, shipped)


def _solution(problem: Problem, plan: BasicPlan) -> Solution:
    order, n = plan.cells.argsort(), len(problem.balance.demand)
    cells, counts = plan.cells[order], plan.flows[order]
    figures, flows = plan_figures(problem, problem.balance, cells // n, cells % n, counts), _flows(cells, counts, n)
    return Solution(problem, OPTIMAL, *figures, tuple(flows), flows=flows)


def _by_lemon(table: WholeTable) -> dict[Route, int]:
    """Return LEMON's plan for the whole table as a basis, completed with cells that have no reduced cost."""
    flows, potentials = lemon.solve_table(table.costs, table.supply, table.demand)
    used, n = np.flatnonzero(flows), len(table.demand)
    shipped = _flows(used, flows[used], n)
    if len(used) == len(potentials) - 1:
        return shipped
    tight = np.flatnonzero((reduced_costs(table.costs, potentials).ravel() == 0) & (flows == 0))
    return completed(shipped, table.costs, routes_of(tight, n))


def _flows(cells: Indices, flows: Integers, n: int) -> dict[Route, int]:
    return dict(zip(routes_of(cells, n), flows.tolist(), strict=True))


def _greedy(costs: WholeCosts, balance: Balance, cells: Indices) -> dict[Route, int]:
    """Fill the listed cells, cheapest first, and ship the rest anyhow."""
    supply, demand, flows = list(balance.supply), list(balance.demand), {}
    routes = list(routes_of(cells[np.argsort(costs.values.take(cells), kind="stable")], len(demand)))
    for row, column in routes:
        if count := min(supply[row], demand[column]):
            flows[row, column] = count
            supply[row] -= count
            demand[column] -= count
    return completed(flows | _north_west(supply, demand), costs.values, routes)


def _north_west(supply: Iterable[int], demand: Iterable[int]) -> dict[Route, int]:
    flows, columns, column, wanted = {}, enumerate(demand), 0, 0
    for row, left in enumerate(supply):
        while left:
            while not wanted:
                column, wanted = next(columns)
            flows[row, column] = count = min(left, wanted)
            left -= count
            wanted -= count
    return flows
