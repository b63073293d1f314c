"""The basis that a sensitivity report reads: one whose prices hold for "supply at most, demand met".

A shortage is turned on its side, so that the rows are always the upper limits and the last column takes what they keep.
"""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from math import lcm

import numpy as np

from tpxl.analysis.planning.price_tree import Basis, PriceTree, Room, above_all, line_nodes
from tpxl.exact.core.costs import costs_of
from tpxl.exact.table.duals import Duals
from tpxl.model.arrays import Floats, Indices, Integers, Mask, Route
from tpxl.model.forest import Forest
from tpxl.model.problem import Problem
from tpxl.model.solution import Solution
from tpxl.model.units import on_paper


def pricing_basis(plan: Solution) -> tuple[Integers, Basis, Fraction]:
    """Return the whole-number costs of the turned table, an optimal basis of it, and the unit of its quantities."""
    problem, (m, n) = plan.problem, plan.problem.shape
    values = costs_of(problem).exact.values[:m, :n]
    costs = _turned(
        problem, np.where(problem.closed, 0, values if values.dtype == object else values.astype(np.int64)), 0
    )
    if problem.has_route_limits:
        return costs, *_limited_basis(plan, costs)
    return costs, _plain_basis(plan, costs), problem.balance.unit


def _turned(problem: Problem, table: Integers, last: object) -> Integers:
    table = table.T if problem.surplus < 0 else table
    return np.column_stack([table, np.full(len(table), last, dtype=table.dtype)])


def _turned_cell(problem: Problem, cell: Route) -> Route:
    return (cell[1], cell[0]) if problem.surplus < 0 else cell


def _plain_basis(plan: Solution, costs: Integers) -> Basis:
    """Where the plan is degenerate, the solver's own basis may hold closed routes, or prices that no change can
    realise. So the routes in use are joined afresh, by shortest paths from the spare supply.
    """
    problem, balance, duals = plan.problem, plan.problem.balance, Duals(plan.problem, plan.flows)
    used = {cell: count for cell, count in plan.flows.items() if not balance.is_dust(count, *cell)}
    flows = {_turned_cell(problem, cell): count for cell, count in used.items()}
    reduced = (duals.reduced.T if balance.surplus < 0 else duals.reduced).astype(costs.dtype)
    if not balance.surplus:
        reduced = np.column_stack([reduced, duals.u.max() - duals.u])
    is_open, (row_nodes, column_nodes) = _turned(problem, ~problem.closed, True), line_nodes(costs.shape)
    balanced = all(column < costs.shape[1] - 1 for _, column in flows)
    busy = np.zeros(sum(costs.shape), dtype=np.bool_)
    busy[[0, *(node for row, column in flows for node in (row_nodes[row], column_nodes[column]))]] = True
    can_ship = is_open & np.outer(busy[row_nodes], busy[column_nodes])
    can_ship[:, -1] &= not balanced
    cells = [*flows, *_links(is_open, reduced, flows, busy, balanced)]
    rooms = {cell: Room(flows.get(cell, 0), None if is_open[cell] else 0) for cell in cells}
    return Basis(rooms, can_ship, np.zeros_like(can_ship))


def _limited_basis(plan: Solution, costs: Integers) -> tuple[Basis, Fraction]:
    """The solver's basis, without the routes whose shipment is fixed, and with each loose part tied to the root."""
    problem, shape = plan.problem, plan.problem.shape
    capacity = np.where(problem.closed, 0.0, np.inf if problem.capacity is None else problem.capacity)
    capacity = _turned(problem, capacity, np.inf)
    minimum = _turned(problem, np.zeros(shape) if problem.minimum is None else problem.minimum, 0.0)
    shipped = _turned(problem, plan.allocation, 0.0)
    shipped[:, -1] = plan.unmet_demand if problem.surplus < 0 else plan.unused_supply
    can_rise, can_fall = _is_below(shipped, capacity), _is_below(minimum, shipped)
    turned = [_turned_cell(problem, cell) for cell in plan.basis]
    cells = [cell for cell in turned if can_rise[cell] or can_fall[cell]]
    cells += _ties(costs, cells)
    gaps = [_gap(minimum.item(cell), shipped.item(cell)) if can_fall[cell] else Fraction(0) for cell in cells]
    rises = [_gap(shipped.item(cell), capacity.item(cell)) if can_rise[cell] else Fraction(0) for cell in cells]
    scale = lcm(*(amount.denominator for amount in gaps + rises if amount))
    rooms = {
        cell: Room(int((fall or 0) * scale), None if rise is None else int(rise * scale))
        for cell, fall, rise in zip(cells, gaps, rises, strict=True)
    }
    can_fall[tuple(np.array(cells, dtype=np.intp).T)] = False
    can_rise[:, -1] &= bool(problem.surplus)
    return Basis(rooms, can_rise, can_fall), Fraction(1, scale)


def _gap(amount: float, larger: float) -> Fraction | None:
    return None if larger == np.inf else on_paper(larger) - on_paper(amount)


def _is_below(amounts: Floats, others: Floats) -> Mask:
    """Whether each amount is less than the other by more than rounding."""
    return amounts < others * (1 - 1e-12)


def _ties(costs: Integers, cells: list[Route]) -> list[Route]:
    """Tie each part of `cells` that lacks the root to it, by the row with the highest price, which is then 0."""
    (m, n), (row_nodes, column_nodes) = costs.shape, line_nodes(costs.shape)
    parts = _parts(costs.shape, cells)
    loose = [np.flatnonzero(parts[row_nodes] == part) for part in np.unique(parts[row_nodes]) if part != parts[0]]
    # A column on its own has only routes whose shipment is fixed. Any of them will do.
    alone = [(0, column) for column in np.flatnonzero(~np.isin(parts[column_nodes], parts[: m + 1])).tolist()]
    trial = dict.fromkeys([*cells, *alone, *((rows.item(0), n - 1) for rows in loose)], Room(0, 0))
    nowhere = np.zeros(costs.shape, dtype=np.bool_)
    prices = PriceTree(costs, Basis(trial, nowhere, nowhere)).row_prices
    return [*alone, *((rows.item(prices[rows].argmax()), n - 1) for rows in loose)]


def _parts(shape: tuple[int, ...], cells: Iterable[Route]) -> Indices:
    """A label for each node, the same for all that `cells` connect."""
    forest, (row_nodes, column_nodes) = Forest(sum(shape)), line_nodes(shape)
    for row, column in cells:
        forest.join(row_nodes.item(row), column_nodes.item(column))
    return forest.labels()


def _links(is_open: Mask, reduced: Integers, flows: Mapping[Route, int], busy: Mask, balanced: bool) -> list[Route]:
    """Empty cells that make `flows` a spanning tree and keep it optimal: Dijkstra's method on the parts of `flows`.

    With supply to spare, links lead away from the root, so that prices hold for more demand. Without, only more
    supply or less demand is possible, so they lead towards it. Lines of 0 come last, so as to limit no others.
    """
    (m, n), never = reduced.shape, above_all(reduced)
    row_nodes, column_nodes = line_nodes(reduced.shape)
    parts = _parts(reduced.shape, flows)
    is_row = np.zeros(len(busy), dtype=np.bool_)
    is_row[row_nodes] = True
    line_of = np.concatenate([[n - 1], np.arange(m), np.arange(n - 1)])
    joined, nearest = np.zeros(len(busy), dtype=np.bool_), np.zeros(len(busy), dtype=np.intp)
    distance = np.full(len(busy), never, dtype=reduced.dtype)
    sides = (is_row, ~is_row) if balanced else (~is_row, is_row)
    turns = [sides[0] & busy, sides[1] & busy, sides[0], sides[1]]
    links: list[Route] = []
    node, shift = 0, 0
    while True:
        members = np.flatnonzero(parts == parts[node])
        joined[members] = True
        for member in members.tolist():
            line = line_of[member]
            if is_row[member]:
                others, usable, through = column_nodes, is_open[line], reduced[line] - shift
            else:
                others, usable, through = row_nodes, is_open[:, line], reduced[:, line] + shift
            nearer = usable & (through < distance[others])
            distance[others[nearer]], nearest[others[nearer]] = through[nearer], line
        reached = ~joined & (distance < never)
        if not reached.any():
            # What is left are columns of 0 whose routes are all closed. One of those ties each to the tree.
            return links + [(0, column) for column in line_of[~joined].tolist()]
        waiting = next(np.flatnonzero(reached & turn) for turn in turns if (reached & turn).any())
        node = waiting.item(distance[waiting].argmin())
        line, other = line_of.item(node), nearest.item(node)
        links.append((line, other) if is_row[node] else (other, line))
        shift = distance.item(node) if is_row[node] else -distance.item(node)
