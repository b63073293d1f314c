"""The basis that a sensitivity report reads: one whose prices hold for "supply at most, demand met".

Where the plan is degenerate, the solver's own basis may hold closed routes, or prices that no change can realise.
So the routes in use are joined afresh, by shortest paths from the spare supply.
"""

import math
from collections.abc import Mapping

import numpy as np

from tpxl.exact.core.tree import Tree
from tpxl.model.arrays import Integers, Mask, Route
from tpxl.model.forest import Forest


class PriceTree:
    """An optimal basis of a table whose rows are upper limits, and whose last column takes what they keep.

    `costs` are whole numbers to minimise, `reduced` are reduced costs that prove `flows` optimal, and `flows` are
    above 0. The last column is the root, node 0; row i is node 1 + i, and column j is node 1 + m + j.
    """

    def __init__(self, costs: Integers, is_open: Mask, reduced: Integers, flows: Mapping[Route, int]) -> None:
        self.shape = m, n = costs.shape
        self.never = math.inf if costs.dtype == object else np.iinfo(np.int64).max
        """Above every reduced cost."""
        self.row_nodes, self.column_nodes = 1 + np.arange(m), np.append(1 + m + np.arange(n - 1), 0)
        self.balanced = all(column < n - 1 for _, column in flows)
        busy = np.zeros(m + n, dtype=np.bool_)
        busy[[0, *(node for cell in flows for node in self._ends(cell))]] = True
        self.can_ship = is_open & np.outer(busy[self.row_nodes], busy[self.column_nodes])
        """The cells that some feasible plan might use."""
        cells = [*flows, *self._links(is_open, reduced, flows, busy)]
        self._unlimited = 2 * sum(flows.values()) + 1
        self._tree = tree = Tree(
            [row * n + column for row, column in cells],
            [self._ends(cell)[0] for cell in cells],
            [self._ends(cell)[1] for cell in cells],
            [flows.get(cell, 0) for cell in cells],
            [self._unlimited if is_open[cell] else 0 for cell in cells],
        )
        arcs = np.array(tree.arc[1:], dtype=np.intp)
        tree.price(np.where(is_open.take(arcs), costs.take(arcs), 0), 1 + arcs // n)
        self.row_prices, self.column_prices = tree.potentials[self.row_nodes], -tree.potentials[self.column_nodes]
        # Below 0 is only the last digits of unrounded costs, or a closed route.
        self.reduced = np.maximum(costs - self.row_prices[:, None] - self.column_prices, 0)
        self.can_ship[:, -1] &= not self.balanced

    def cost_ranges(self) -> tuple[Integers, Integers]:
        """How far each cost can rise and fall before another plan is better; `never` if without limit."""
        tree, n = self._tree, self.shape[1]
        fall = np.where(self.can_ship, self.reduced, self.never)
        fall.flat[tree.arc[1:]] = self.never
        rise = np.full_like(fall, self.never)
        leaving = self._least_across(fall, self.row_nodes, self.column_nodes)
        entering = self._least_across(fall.T, self.column_nodes, self.row_nodes)
        for node, arc in enumerate(tree.arc[1:], 1):
            cell = divmod(arc, n)
            limits = leaving.get(node, self.never), entering.get(node, self.never)
            dearer, cheaper = limits if node == 1 + cell[0] else limits[::-1]
            if self.can_ship[cell]:
                fall[cell] = cheaper
                # A route that ships nothing may cost any amount more.
                if (tree.fall if node == 1 + cell[0] else tree.rise)[node]:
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

    def _ends(self, cell: Route) -> tuple[int, int]:
        return self.row_nodes.item(cell[0]), self.column_nodes.item(cell[1])

    def _links(self, is_open: Mask, reduced: Integers, flows: Mapping[Route, int], busy: Mask) -> list[Route]:
        """Empty cells that make `flows` a spanning tree and keep it optimal: Dijkstra's method on the parts of `flows`.

        With supply to spare, links lead away from the root, so that prices hold for more demand. Without, only more
        supply or less demand is possible, so they lead towards it. Lines of 0 come last, so as to limit no others.
        """
        forest = Forest(len(busy))
        for cell in flows:
            forest.join(*self._ends(cell))
        parts, (m, n) = forest.labels(), self.shape
        is_row = np.zeros(len(busy), dtype=np.bool_)
        is_row[self.row_nodes] = True
        line_of = np.concatenate([[n - 1], np.arange(m), np.arange(n - 1)])
        joined, nearest = np.zeros(len(busy), dtype=np.bool_), np.zeros(len(busy), dtype=np.intp)
        distance = np.full(len(busy), self.never, dtype=reduced.dtype)
        sides = (is_row, ~is_row) if self.balanced else (~is_row, is_row)
        turns = [sides[0] & busy, sides[1] & busy, sides[0], sides[1]]
        links: list[Route] = []
        node, shift = 0, 0
        while True:
            members = np.flatnonzero(parts == parts[node])
            joined[members] = True
            for member in members.tolist():
                line = line_of[member]
                if is_row[member]:
                    others, usable, through = self.column_nodes, is_open[line], reduced[line] - shift
                else:
                    others, usable, through = self.row_nodes, is_open[:, line], reduced[:, line] + shift
                nearer = usable & (through < distance[others])
                distance[others[nearer]], nearest[others[nearer]] = through[nearer], line
            reached = ~joined & (distance < self.never)
            if not reached.any():
                # What is left are columns of 0 whose routes are all closed. One of those ties each to the tree.
                return links + [(0, column) for column in line_of[~joined].tolist()]
            waiting = next(np.flatnonzero(reached & turn) for turn in turns if (reached & turn).any())
            node = waiting.item(distance[waiting].argmin())
            line, other = line_of.item(node), nearest.item(node)
            links.append((line, other) if is_row[node] else (other, line))
            shift = distance.item(node) if is_row[node] else -distance.item(node)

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
