"""Turn a run's shipments into a spanning tree of the balanced table."""

from collections import defaultdict

import numpy as np

from tpxl.heuristics.engine.table import BalancedTable, padded
from tpxl.model.arrays import Floats, Route
from tpxl.model.basis import completed
from tpxl.model.forest import Forest
from tpxl.model.problem import Problem


def basis_of(problem: Problem, table: BalancedTable, shipped: dict[Route, int]) -> dict[Route, int]:
    """`shipped`, which is in `table`'s numbering, as a basis of the problem's balanced table."""
    flows = without_cycles(table, shipped)
    if table.shape != problem.balance.shape:
        flows = {(table.rows[row], table.columns[column]): count for (row, column), count in flows.items()}
    if len(flows) == sum(problem.balance.shape) - 1:
        return flows
    costs = -problem.costs if problem.maximize else problem.costs
    if problem.closed.any():
        costs = np.where(problem.closed, np.finfo(np.float64).max, costs)
    return completed(flows, padded(costs, *problem.balance.shape) if problem.balance.surplus else costs)


def without_cycles(table: BalancedTable, shipped: dict[Route, int]) -> dict[Route, int]:
    """The whole plan as a forest. Only rules that move loads can leave a cycle."""
    flows = _with_dummy(table, shipped)
    while cycle := _find_cycle(flows, sum(table.shape), table.shape[0]):
        _cancel(cycle, flows, table.costs)
    return flows


def has_cycle(table: BalancedTable, shipped: dict[Route, int]) -> bool:
    return bool(_find_cycle(shipped, sum(table.shape), table.shape[0]))


def _with_dummy(table: BalancedTable, shipped: dict[Route, int]) -> dict[Route, int]:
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
