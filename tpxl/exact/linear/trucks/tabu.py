"""Tabu search for a plan with trip costs, by pivots of the network simplex.

A move pushes flow round the loop that a route forms with the basis, until some route on it loses a trip, fills a trip
or meets a limit.
"""

import copy
from typing import NamedTuple

import numpy as np

from tpxl.exact.linear.effort import Budget, Incumbent
from tpxl.exact.linear.trucks.trips import Trips
from tpxl.model.arrays import Floats, Indices, Integers, Mask

_TENURE = 5
_PATIENCE = 100
_KICKS = 6
_SWAPS = 3
_ROUNDS_BEFORE_RESTART = 6
_MOST_LOOP_CELLS = 200_000


class _Moves(NamedTuple):
    """Arcs outside the basis, each with the most that it can gain, or lose if negative, in one move."""

    arcs: Indices
    amounts: Floats
    changes: Floats
    leaving: Indices
    """The place in the basis of the arc that stops the move, or -1 if the entering arc does."""
    loop_arcs: int
    """The length of all their loops together."""


class _Basis:
    """A plan on the given routes, as flows on arcs and a spanning tree of them.

    The routes come first, and then the dummy's arcs. The last arc can carry nothing, and stands in the tree wherever
    no other joins its parts.
    """

    def __init__(self, trips: Trips, flows: Floats, routes: Mask) -> None:
        problem, (m, n), (rows, columns) = trips.problem, flows.shape, np.nonzero(routes)
        if problem.is_short:
            tails, heads, left = np.full(n, m + n), m + np.arange(n), problem.demand - flows.sum(axis=0)
        else:
            tails, heads, left = np.arange(m), np.full(m, m + n), problem.supply - flows.sum(axis=1)

        def listed(table: Floats, dummy: Floats | float) -> Floats:
            return np.concatenate([table[routes], np.broadcast_to(dummy, len(left)), [0]])

        self.routes, self.tails, self.heads = routes, np.append(rows, tails), np.append(m + columns, heads)
        self.flows, self.costs, self.charges = listed(flows, left), listed(problem.costs, 0), listed(trips.charges, 0)
        self.lower, self.upper = listed(problem.lower, 0), listed(problem.upper, left.sum())
        self.sizes = np.where(self.charges > 0, problem.size, self.upper + 1)
        self.tree = np.full(m + n + 1, len(self.tails))
        # paths[v, k] is 1 or -1 if the tree's kth arc is on the way from the root to node v, along or against it.
        self.paths = np.eye(m + n + 1, dtype=np.int8)
        order = np.lexsort((self.charges, self.flows == 0, self._at_a_stop(np.arange(len(self.flows)))))
        for arc in order[self.upper[order] > 0].tolist():
            places = np.flatnonzero(self._loops(arc) * (self.tree == len(self.tails)))
            if len(places):
                self._pivot(arc, int(places[0]))

    def copy(self) -> "_Basis":
        twin = copy.copy(self)
        twin.flows, twin.tree, twin.paths = self.flows.copy(), self.tree.copy(), self.paths.copy()
        return twin

    def plan(self) -> Floats:
        plan = np.zeros(self.routes.shape)
        plan[self.routes] = self.flows[: np.count_nonzero(self.routes)]
        return plan

    def moves(self, random: np.random.Generator) -> _Moves:
        """Return the moves from this basis, or a sample of them if they are many."""
        flows, count = self.flows, len(self.flows)
        part = flows % self.sizes
        last_load = np.where(part > 0, part, self.sizes)
        # In these arrays, entry a is for arc a rising, and entry count + a is for arc a falling.
        room = np.concatenate(
            [np.minimum(self.sizes - part, self.upper - flows), np.minimum(last_load, flows - self.lower)]
        )
        slope = np.concatenate([self.costs, -self.costs])
        paid = np.concatenate([self.charges * (part == 0), np.zeros(count)])
        saved = np.concatenate([np.zeros(count), self.charges * (last_load == room[count:])])
        movable = room > 0
        movable[self.tree] = movable[self.tree + count] = False
        entering, most = np.flatnonzero(movable), _MOST_LOOP_CELLS // len(self.tree)
        if len(entering) > most:
            entering = random.permutation(entering)[:most]
        arcs, signs = entering % count, np.where(entering < count, 1, -1).astype(np.int8)
        loops = self._loops(arcs) * signs[:, None]
        cells = np.flatnonzero(loops != 0)
        owners, places = np.divmod(cells, len(self.tree))
        members = self.tree[places] + count * (loops.take(cells) < 0)
        rooms, amounts = room[members], room[entering]
        np.minimum.at(amounts, owners, rooms)
        reach = amounts[owners]
        stops = rooms == reach
        changes = slope[entering] * amounts + paid[entering] - saved[entering] * (room[entering] == amounts)
        changes += np.bincount(owners, slope[members] * reach + paid[members] - saved[members] * stops, len(arcs))
        leaving = np.full(len(arcs), -1)
        leaving[owners[stops]] = places[stops]
        return _Moves(arcs, amounts * signs, changes, leaving, len(cells))

    def make(self, moves: _Moves, pick: int) -> int:
        """Make one of the moves, and return the arc that stopped it."""
        arc, amount, place = int(moves.arcs[pick]), moves.amounts[pick], int(moves.leaving[pick])
        self.flows[self.tree] += amount * self._loops(arc)
        self.flows[arc] += amount
        return arc if place < 0 else self._pivot(arc, place)

    def swap_in(self, arc: int, random: np.random.Generator) -> None:
        """Pivot `arc` into the tree without moving any flow, if that can be done. Another tree has other moves."""
        places = np.flatnonzero(self._loops(arc) * self._at_a_stop(self.tree))
        if len(places):
            self._pivot(arc, int(places[random.integers(len(places))]))

    def _at_a_stop(self, arcs: Indices) -> Mask:
        flows = self.flows[arcs]
        return np.asarray((flows % self.sizes[arcs] == 0) | (flows == self.lower[arcs]) | (flows == self.upper[arcs]))

    def _loops(self, arcs: Indices | int) -> Integers:
        """Return how the flow on each arc of the tree changes for a unit more on each of `arcs`."""
        return np.asarray(self.paths[self.tails[arcs]] - self.paths[self.heads[arcs]])

    def _pivot(self, arc: int, place: int) -> int:
        """Put `arc` in the tree at `place`, and return the arc that leaves."""
        loop = self._loops(arc)
        sign = loop[place]
        loop[place] = sign + 1
        below = np.flatnonzero(self.paths[:, place])
        self.paths[below] -= np.outer(self.paths[below, place] * sign, loop)
        leaving, self.tree[place] = int(self.tree[place]), arc
        return leaving


class TabuSearch:
    """A search that improves the best plan, in rounds that each start with a few random moves from a good plan."""

    def __init__(self, trips: Trips, best: Incumbent) -> None:
        self.trips, self.best, self.random = trips, best, np.random.default_rng(0)
        # Penalties and chance are measured against the cost of a typical trip.
        self.typical = float(trips.charges[best.plans[-1] > 0].mean()) or float(trips.charges.max()) or 1.0

    def run(self, routes: Mask, budget: Budget) -> None:
        """Search on the given routes and those of the best plan, until the budget is spent."""
        trips, best = self.trips, self.best
        routes, nodes = routes | (best.plans[-1] > 0), sum(routes.shape)
        setting_up = (int(routes.sum()) + 3 * nodes) * (10 + nodes / 50)
        if budget.left < 2 * setting_up:
            return
        budget.spend(setting_up)
        start, kicks = _Basis(trips, best.plans[-1], routes), 0
        record, failures = best.total, 0
        while budget.left > 0 and not best.is_proved:
            found = self._round(start.copy(), kicks, budget)
            plan, kicks = found.plan(), _KICKS
            best.offer(total := trips.total(plan), plan)
            if total <= record + 0.2 * self.typical:
                start = found
            record, failures = (total, 0) if total < record else (record, failures + 1)
            if failures == _ROUNDS_BEFORE_RESTART:
                record, kicks = np.inf, 30
            budget.spend(100 + 0.1 * plan.size)

    def _round(self, basis: _Basis, kicks: int, budget: Budget) -> _Basis:
        """Make `kicks` random moves, then the best that are not tabu until they stop helping. Return the best met."""
        random, total = self.random, self.trips.total(basis.plan())
        frozen_until, times_entered = np.zeros((2, len(basis.flows)))
        found, found_total, found_at, step = basis.copy(), np.inf if kicks else total, kicks, 0
        while budget.left > 0 and step < found_at + _PATIENCE:
            step += 1
            moves = basis.moves(random)
            budget.spend(270 + 0.05 * len(basis.flows) + len(moves.arcs) * (0.3 + 0.0024 * len(basis.tree)))
            budget.spend(0.06 * max(moves.loop_arcs - 4000, 0))  # Long loops no longer fit the processor's cache.
            chance, blocked = random.random(len(moves.arcs)), moves.amounts == 0
            allowed = ~blocked & ((frozen_until[moves.arcs] < step) | (total + moves.changes < self.best.cutoff))
            if allowed.any():
                penalties = self.typical * (0.03 * chance + 0.05 * times_entered[moves.arcs])
                pick = int(np.where(allowed, chance if step <= kicks else moves.changes + penalties, np.inf).argmin())
                frozen_until[basis.make(moves, pick)] = step + random.integers(_TENURE // 2, _TENURE + 1)
                times_entered[moves.arcs[pick]] += 1
                total += moves.changes[pick]
            # Good plans are degenerate, so it matters which empty routes are in the tree. Cheap ones are favoured.
            idle = moves.arcs[blocked]
            order = np.argsort(chance[blocked] + 0.5 * basis.charges[idle] / self.typical, kind="stable")
            for arc in idle[order[:_SWAPS]].tolist():
                basis.swap_in(arc, random)
            if step > kicks and total < found_total - 1e-12 * abs(total):
                found, found_total, found_at = basis.copy(), total, step
                budget.spend(10 + 0.0002 * basis.paths.size)
        return found
