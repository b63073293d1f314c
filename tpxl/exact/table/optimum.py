"""The proven optimum of a problem."""

from collections import deque
from collections.abc import Iterable

import numpy as np

from tpxl.exact.core import lemon
from tpxl.exact.core.costs import WholeCosts, costs_of
from tpxl.exact.table.basis import TableTree
from tpxl.exact.table.limited import limited_optimum
from tpxl.exact.table.modi import finishing_pivots, listed_pivots
from tpxl.exact.table.shortlist import improving_cells, merged, promising_cells
from tpxl.model.arrays import Indices, Route
from tpxl.model.balance import Balance
from tpxl.model.basis import completed
from tpxl.model.problem import Problem
from tpxl.model.solution import OPTIMAL, Solution

_FEW = 20
"""With one missing cell to this many lines, pivoting them in is quicker than LEMON starting afresh."""


def optimum(problem: Problem) -> Solution:
    """The best plan, proven by its duals. Raises InfeasibleError, with the bottleneck, if there is no plan."""
    if problem.has_route_limits:
        return limited_optimum(problem)
    balance, costs = problem.balance, costs_of(problem).quick
    cells = promising_cells(costs, balance)
    if lemon.can_carry(sum(balance.supply)):
        start, cells = _by_lemon(costs, balance, cells)
    else:
        start = _greedy(costs, balance, cells)
    tree = TableTree(balance.shape, start)
    deque(listed_pivots(tree, costs, cells), maxlen=0)
    deque(finishing_pivots(problem, tree), maxlen=0)
    return Solution.from_flows(problem, OPTIMAL, tree.cells())


def _by_lemon(costs: WholeCosts, balance: Balance, cells: Indices) -> tuple[dict[Route, int], Indices]:
    """Solve on the listed cells, and again with those that the duals show to be missing, until few are.

    Returns a basis, and the cells to go on with.
    """
    table, (m, n) = costs.values, balance.shape
    supply, demand = np.array(balance.supply, dtype=np.int64), np.array(balance.demand, dtype=np.int64)
    net_supply = np.concatenate([supply, -demand])
    missing = np.array([row * n + column for row, column in _north_west(balance.supply, balance.demand)], dtype=np.intp)
    while True:
        cells = merged(cells, missing)
        rows, columns = np.divmod(cells, n)
        listed = table.take(cells).astype(np.int64)
        lowest = listed.min()
        flows, potentials = lemon.solve(rows, m + columns, listed - lowest, net_supply)
        potentials[m:] -= lowest
        narrow = int(np.abs(potentials).max()) < 2**29
        missing = improving_cells(table, potentials.astype(table.dtype) if narrow else potentials, costs.noise)
        if len(missing) * _FEW <= m + n:
            break
    used = np.flatnonzero(flows)
    tight = np.flatnonzero((listed == potentials[rows] - potentials[m + columns]) & (flows == 0))
    shipped = dict(zip(_routes(cells[used], n), flows[used].tolist(), strict=True))
    return completed(shipped, table, _routes(cells[tight], n)), merged(cells, missing) if missing.size else missing


def _greedy(costs: WholeCosts, balance: Balance, cells: Indices) -> dict[Route, int]:
    """Fill the listed cells, cheapest first, and ship the rest anyhow."""
    supply, demand, flows = list(balance.supply), list(balance.demand), {}
    routes = list(_routes(cells[np.argsort(costs.values.take(cells), kind="stable")], len(demand)))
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


def _routes(cells: Indices, n: int) -> Iterable[Route]:
    return zip((cells // n).tolist(), (cells % n).tolist(), strict=True)
