"""The basis of the network simplex: a spanning tree with its flows and potentials."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tpxl.model.arrays import Integers


class Entering(NamedTuple):
    """An arc outside the tree, turned the way in which its flow can change."""

    arc: int
    tail: int
    head: int
    reduced_cost: int
    capacity: int


class Pivot(NamedTuple):
    entering: int
    leaving: int
    """The entering arc itself, if its own capacity stops the move."""
    amount: int
    blocked_head: int
    """The end of the leaving arc towards which it can carry no more."""
    against_cycling: bool = False
    """Whether Bland's rule chose the entering arc."""


class Tree:
    """A spanning tree rooted at node 0. Every other node holds the arc to its parent.

    An arc's reduced cost is `cost - potentials[tail] + potentials[head]`, which is 0 on the tree. In a table, the rows
    are the first nodes, with u as their potentials, and the columns follow with −v.

    The subtree of a node is `order[position[node]:][:size[node]]`, so a pivot moves it with a few slices.
    """

    def __init__(
        self,
        arcs: Sequence[int],
        tails: Sequence[int],
        heads: Sequence[int],
        flows: Sequence[int],
        capacities: Sequence[int],
    ) -> None:
        nodes = len(arcs) + 1
        self.parent = parent = [-1] * nodes
        self.arc = [-1] * nodes
        self.rise = [0] * nodes
        """How much more each node can send to its parent."""
        self.fall = [0] * nodes
        """How much more each node can receive from its parent."""
        touching: list[list[int]] = [[] for _ in range(nodes)]
        for index, (tail, head) in enumerate(zip(tails, heads, strict=True)):
            touching[tail].append(index)
            touching[head].append(index)
        order, waiting = [], [0]
        while waiting:
            order.append(node := waiting.pop())
            for index in touching[node]:
                child = tails[index] + heads[index] - node
                if child and parent[child] < 0:
                    parent[child], self.arc[child] = node, arcs[index]
                    flow, room = flows[index], capacities[index] - flows[index]
                    self.rise[child], self.fall[child] = (room, flow) if child == tails[index] else (flow, room)
                    waiting.append(child)
        if len(order) != nodes:
            raise RuntimeError("The basis is not a spanning tree.")
        self.size = size = [1] * nodes
        for node in order[:0:-1]:
            size[parent[node]] += size[node]
        self._places = np.arange(nodes)
        self.order = np.array(order, dtype=np.intp)
        self.position = np.empty_like(self.order)
        self.position[self.order] = self._places
        self.potentials: Integers = np.zeros(nodes, dtype=np.int64)

    def price(self, costs: Integers, tails: Integers) -> None:
        """Set the potentials from the costs and tails of `arc[1:]`."""
        steps = [0, *np.where(tails == self._places[1:], costs, -costs).tolist()]
        parent = self.parent
        for node in self.order[1:].tolist():
            steps[node] += steps[parent[node]]
        self.potentials = np.array(steps, dtype=costs.dtype)

    def flows(self, tails: Sequence[int]) -> list[int]:
        """The flow on each of `arc[1:]`, whose tails are given."""
        return [self.fall[node] if node == tail else self.rise[node] for node, tail in enumerate(tails, 1)]

    def loop(self, tail: int, head: int) -> tuple[list[int], list[int]]:
        """The nodes from `tail` and from `head` up to where their paths meet, that node left out."""
        parent, size = self.parent, self.size
        from_tail, from_head = [], []
        while tail != head:
            if size[tail] < size[head]:
                from_tail.append(tail)
                tail = parent[tail]
            else:
                from_head.append(head)
                head = parent[head]
        return from_tail, from_head

    def pivot(self, entering: Entering, backward: int = 0) -> Pivot:
        """Send as much as fits around the loop that `entering` closes. Of the arcs that block, the lowest leaves.

        `backward` is how far the entering arc's flow could go the other way, if it does not start at a bound.
        """
        arc, tail, head, reduced_cost, capacity = entering
        rise, fall = self.rise, self.fall
        down, up = self.loop(tail, head)
        rooms = [fall[node] for node in down] + [rise[node] for node in up]
        room = min(rooms, default=capacity)
        amount = min(room, capacity)
        if amount:
            for node in down:
                fall[node] -= amount
                rise[node] += amount
            for node in up:
                rise[node] -= amount
                fall[node] += amount
        if capacity <= room:
            return Pivot(arc, arc, amount, head)
        place = rooms.index(room)
        if rooms.count(room) > 1:
            nodes = down + up
            place = min((self.arc[nodes[index]], index) for index, left in enumerate(rooms) if left == room)[1]
        if place < len(down):
            result = Pivot(arc, self.arc[down[place]], amount, down[place])
            self._move(down, place, head, up, (arc, capacity - amount, backward + amount), reduced_cost)
        else:
            place -= len(down)
            result = Pivot(arc, self.arc[up[place]], amount, self.parent[up[place]])
            self._move(up, place, tail, down, (arc, backward + amount, capacity - amount), -reduced_cost)
        return result

    def _move(
        self, path: list[int], cut: int, anchor: int, anchor_path: list[int], link: tuple[int, int, int], shift: int
    ) -> None:
        """Cut off the subtree of `path[cut]`, and hang it by `path[0]` from `anchor`. `link` is (arc, rise, fall)."""
        parent, size, order = self.parent, self.size, self.order
        arcs, rise, fall = self.arc, self.rise, self.fall
        stem = path[: cut + 1]
        moved = size[stem[-1]]
        for node in path[cut + 1 :]:
            size[node] -= moved
        for node in anchor_path:
            size[node] += moved

        # The stem turns upside down. Each of its nodes brings its old subtree, less the part already taken.
        pieces = []
        above, start, end = anchor, 0, 0
        for node, first in zip(stem, self.position[stem].tolist(), strict=True):
            last = first + size[node]
            pieces.append(order[first : start or last])
            if 0 < end < last:
                pieces.append(order[end:last])
            size[node], parent[node] = moved - (end - start), above
            (arcs[node], rise[node], fall[node]), link = link, (arcs[node], fall[node], rise[node])
            above, start, end = node, first, last

        self.potentials[order[start:end]] += shift
        after_anchor = self.position.item(anchor) + 1
        if after_anchor <= start:
            changed, pieces = slice(after_anchor, end), [*pieces, order[after_anchor:start]]
        else:
            changed, pieces = slice(start, after_anchor), [order[end:after_anchor], *pieces]
        order[changed] = nodes = np.concatenate(pieces)
        self.position[nodes] = self._places[changed]
