"""Turn a run's shipments into a spanning tree of the balanced table."""

from collections import defaultdict

import numpy as np

from tpxl.heuristics.engine.table import Table, padded
from tpxl.model.arrays import Floats, Route
from tpxl.model.forest import Forest
from tpxl.model.problem import Problem


def basis_of(problem: Problem, table: Table, shipped: dict[Route, int]) -> dict[Route, int]:
    """`shipped`, which is in `table`'s numbering, as a basis of the problem's balanced table."""
    flows = without_cycles(table, shipped)
    if table.shape != problem.balance.shape:
        flows = {(table.rows[row], table.columns[column]): count for (row, column), count in flows.items()}
    if len(flows) < sum(problem.balance.shape) - 1:
        _join_with_zeros(problem, flows)
    return flows


def without_cycles(table: Table, shipped: dict[Route, int]) -> dict[Route, int]:
    """The whole plan as a forest. Only rules that move loads can leave a cycle."""
    flows = _with_dummy(table, shipped)
    while cycle := _find_cycle(flows, sum(table.shape), table.shape[0]):
        _cancel(cycle, flows, table.costs)
    return flows


def has_cycle(table: Table, shipped: dict[Route, int]) -> bool:
    return bool(_find_cycle(shipped, sum(table.shape), table.shape[0]))


def _with_dummy(table: Table, shipped: dict[Route, int]) -> dict[Route, int]:
    """Give the dummy what a method that works without one has left over."""
    flows, (m, n) = dict(shipped), table.real
    if table.real != table.shape:
        side = int(m < table.shape[0])
        left = list(table.demand if side else table.supply)
        for cell, count in flows.items():
            left[cell[side]] -= count
        flows |= {(m, line) if side else (line, n): count for line, count in enumerate(left) if count}
    return flows


def _find_cycle(flows: dict[Route, int], lines: int, m: int) -> list[Route]:
    """The cells of one cycle, in order round it; empty if there is none."""
    forest = Forest(lines)
    for row, column in flows:
        if not forest.join(row, m + column):
            return _cycle_through((row, column), flows, m)
    return []


def _cycle_through(closing: Route, flows: dict[Route, int], m: int) -> list[Route]:
    neighbours = defaultdict(list)
    for row, column in flows.keys() - {closing}:
        neighbours[row].append(m + column)
        neighbours[m + column].append(row)
    came_from, queue = {closing[0]: closing[0]}, [closing[0]]
    for line in queue:
        reached = sorted(cross for cross in neighbours[line] if cross not in came_from)
        came_from.update(dict.fromkeys(reached, line))
        queue += reached
    cycle, line = [closing], m + closing[1]
    while (before := came_from[line]) != line:
        cycle.append((min(line, before), max(line, before) - m))
        line = before
    return cycle


def _cancel(cycle: list[Route], flows: dict[Route, int], costs: Floats) -> None:
    """Shift load round the cycle, in the direction that costs no more, until a cell is empty."""
    gaining, losing = sorted((cycle[::2], cycle[1::2]), key=lambda cells: sum(costs[cell] for cell in cells))
    leaving = min(losing, key=flows.__getitem__)
    moved = flows[leaving]
    for gainer, loser in zip(gaining, losing, strict=True):
        flows[gainer] += moved
        flows[loser] -= moved
    del flows[leaving]


def _join_with_zeros(problem: Problem, flows: dict[Route, int]) -> None:
    """Join the separate trees through their cheapest cells, as one places epsilons by hand."""
    m, n = problem.balance.shape
    costs = np.where(problem.closed, np.inf, -problem.costs) if problem.maximize else problem.costs
    if problem.balance.surplus:
        costs = padded(costs, m, n)
    forest = Forest(m + n)
    for row, column in flows:
        forest.join(row, m + column)
    # A tree goes by its lowest line, so that the result does not depend on the order of the shipments.
    names: dict[int, int] = {}
    trees = np.array([names.setdefault(forest.part_of(line), line) for line in range(m + n)], dtype=np.intp)
    while len(flows) < m + n - 1:
        sizes = np.bincount(trees)
        inside = trees == np.where(sizes, sizes, m + n).argmin()
        links = []
        for ends in (inside, ~inside):
            rows, columns = ends[:m].nonzero()[0], (~ends[m:]).nonzero()[0]
            if len(rows) and len(columns):
                # Taking the short side first copies less.
                block = costs[rows].take(columns, 1) if ends is inside else costs.take(columns, 1)[rows]
                down, across = divmod(int(block.argmin()), len(columns))
                links.append((block.item(down, across), rows.item(down), columns.item(across)))
        _, row, column = min(links)
        flows[row, column] = 0
        trees[inside] = trees[m + column if inside[row] else row]
