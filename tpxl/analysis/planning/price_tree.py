"""The prices of an optimal basis, and how far each cost and quantity can move while they hold."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from tpxl.exact.core.tree import Tree
from tpxl.model.arrays import Indices, Integers, Mask, Route


class Room(NamedTuple):
    """How far the shipment on a basis cell can move."""

    fall: int
    rise: int | None
    """None if without limit."""


class Basis(NamedTuple):
    """An optimal basis of a table whose rows are upper limits, and whose last column takes what they keep."""

    cells: Mapping[Route, Room]
    """A spanning tree. A closed route in it only ties a line to the rest."""
    can_rise: Mask
    """The routes that some plan might ship more on."""
    can_fall: Mask
    """The routes outside the tree that are full, and might ship less."""


def line_nodes(shape: tuple[int, ...]) -> tuple[Indices, Indices]:
    """Return the nodes of the rows and of the columns. The last column is the root, node 0."""
    m, n = shape
    return 1 + np.arange(m), np.append(1 + m + np.arange(n - 1), 0)


def above_all(costs: Integers) -> float:
    """Return a number above every reduced cost."""
    return math.inf if costs.dtype == object else np.iinfo(np.int64).max


class PriceTree:
    """`costs` are whole numbers to minimise, with 0 on closed routes."""

    def __init__(self, costs: Integers, basis: Basis) -> None:
        self.shape, self.never, self._basis = costs.shape, above_all(costs), basis
        self.row_nodes, self.column_nodes = line_nodes(costs.shape)
        n, cells = costs.shape[1], basis.cells
        self._unlimited = 2 * sum(room.fall + (room.rise or 0) for room in cells.values()) + 1
        self._tree = tree = Tree(
            [row * n + column for row, column in cells],
            [self.row_nodes.item(row) for row, _ in cells],
            [self.column_nodes.item(column) for _, column in cells],
            [room.fall for room in cells.values()],
            [self._unlimited if room.rise is None else room.fall + room.rise for room in cells.values()],
        )
        arcs = np.array(tree.arc[1:], dtype=np.intp)
        tree.price(costs.take(arcs), 1 + arcs // n)
        self.row_prices, self.column_prices = tree.potentials[self.row_nodes], -tree.potentials[self.column_nodes]
        self.reduced = costs - self.row_prices[:, None] - self.column_prices

    def cost_ranges(self) -> tuple[Integers, Integers]:
        """Return how far each cost can rise and fall before another plan is better; `never` if without limit."""
        tree, basis, n = self._tree, self._basis, self.shape[1]
        # The wrong sign is only the last digits of unrounded costs.
        fall = np.where(basis.can_rise, np.maximum(self.reduced, 0), self.never)
        rise = np.where(basis.can_fall, np.maximum(-self.reduced, 0), self.never)
        fall.flat[tree.arc[1:]] = self.never
        sides = self.row_nodes, self.column_nodes
        leaving, entering = [self._least_across(fall, *sides)], [self._least_across(fall.T, *sides[::-1])]
        if basis.can_fall.any():
            leaving.append(self._least_across(rise.T, *sides[::-1]))
            entering.append(self._least_across(rise, *sides))
        for node, arc in enumerate(tree.arc[1:], 1):
            cell = divmod(arc, n)
            limits = [min(least.get(node, self.never) for least in way) for way in (leaving, entering)]
            dearer, cheaper = limits if node == 1 + cell[0] else limits[::-1]
            # A route that cannot ship less may cost any amount more, and one that cannot ship more, any amount less.
            if basis.can_rise[cell]:
                fall[cell] = cheaper
            if basis.cells[cell].fall:
                rise[cell] = dearer
        return rise, fall

    def quantity_ranges(self) -> tuple[list[int | None], list[int | None]]:
        """For each node, how much it can send to the root and take from it along the tree; None if without limit."""
        tree = self._tree
        send, take = [self._unlimited, *tree.rise[1:]], [self._unlimited, *tree.fall[1:]]
        for node in tree.order[1:].tolist():
            send[node], take[node] = (min(room[node], room[tree.parent[node]]) for room in (send, take))
        most = self._unlimited // 2
        return [None if room > most else room for room in send], [None if room > most else room for room in take]

    def _least_across(self, table: Integers, near: Integers, far: Integers) -> dict[int, int]:
        """For each subtree, the least entry of `table` whose `near` node is inside it and whose `far` node is not."""
        tree = self._tree
        far_positions = tree.position[far]
        below = dict(zip(near.tolist(), table, strict=True))
        least = {}
        for node in tree.order[:0:-1].tolist():
            if (line := below.pop(node, None)) is not None:
                first, parent = tree.position[node], tree.parent[node]
                outside = (far_positions < first) | (far_positions >= first + tree.size[node])
                least[node] = line[outside].min(initial=self.never)
                below[parent] = np.minimum(below[parent], line) if parent in below else line
        return least
