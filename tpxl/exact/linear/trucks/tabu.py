"""Tabu search for a plan with trip costs, by pivots of the network simplex.

A move pushes flow round the loop that a route forms with the basis, until some route empties or fills a truck.
"""

import numpy as np

from tpxl.exact.linear.effort import Budget, Incumbent
from tpxl.exact.linear.trucks.trips import Trips
from tpxl.model.arrays import Floats, Indices, Mask

_TENURE = 10
_PATIENCE = 200
_NOISE = 0.1
_KICKS = 6
_SWAPS = 1
_ACCEPT = 0.3


class TabuSearch:
    """A search from a plan, on the given routes and those that it uses. Routes are numbered, with the dummy's last."""

    def __init__(self, trips: Trips, flows: Floats, routes: Mask) -> None:
        problem, (m, n) = trips.problem, flows.shape
        self.trips, self.routes, self.size = trips, routes | (flows > 0), problem.size
        rows, columns = np.nonzero(self.routes)
        spare = problem.supply.sum() - problem.demand.sum()
        if problem.is_short:
            tails, heads, left = np.full(n, m + n), m + np.arange(n), problem.demand - flows.sum(axis=0)
        else:
            tails, heads, left = np.arange(m), np.full(m, m + n), problem.supply - flows.sum(axis=1)
        kept = len(left) if spare else 0

        def listed(table: Floats, dummy: Floats | float) -> Floats:
            """The last entry is an arc that can carry nothing, which stands in the basis where no route can."""
            return np.concatenate([table[self.routes], np.broadcast_to(dummy, len(left))[:kept], [0]])

        self.tails, self.heads = np.append(rows, tails[:kept]), np.append(m + columns, heads[:kept])
        self.flows, self.lower, self.upper = (
            listed(flows, left),
            listed(problem.lower, 0),
            listed(problem.upper, abs(spare)),
        )
        self.costs, self.charges = listed(problem.costs, 0), listed(trips.charges, 0)
        self.sizes = np.where(self.charges > 0, self.size, self.upper + 1)
        self.random = np.random.default_rng(0)
        self.basis = np.full(m + n + 1, len(self.tails))
        # paths[v, k] is 1 or -1 if basis arc k is on the way from the root to node v, along or against that way.
        self.paths = np.eye(m + n + 1, dtype=np.int8)
        inside = (self.flows > self.lower) & (self.flows < self.upper) & (self.flows % self.sizes > 0)
        for arc in np.lexsort((self.charges[:-1], self.flows[:-1] == 0, ~inside[:-1])).tolist():
            places = np.flatnonzero(self._loops(arc) * (self.basis == len(self.tails)))
            if len(places):
                self._pivot(arc, int(places[0]))

    def run(self, best: Incumbent, budget: Budget) -> None:
        """Search until the budget is spent, offering each improvement to `best`."""
        count, random = len(self.tails), self.random
        frozen_until = np.zeros(count + 1)
        total = self.trips.total(self._plan())
        saved = (self.flows.copy(), self.basis.copy(), self.paths.copy())
        round_best, round_total, stalled, step, kicks = saved, total, 0, 0, 0
        typical = float(self.charges[self.flows > 0].mean())
        while budget.left > 0:
            step += 1
            outside = np.ones(count + 1, dtype=bool)
            outside[self.basis] = outside[-1] = False
            rising, falling = (
                np.flatnonzero(outside & (self.flows < self.upper)),
                np.flatnonzero(outside & (self.flows > self.lower)),
            )
            arcs, signs = np.append(rising, falling), np.repeat(np.array([1, -1], np.int8), [len(rising), len(falling)])
            budget.spend(130 + 0.008 * len(arcs) * len(self.basis))
            if not len(arcs):
                return
            amounts, changes, blocking = self._moves(arcs, signs)
            allowed = (amounts > 0) & ((frozen_until[arcs] < step) | (total + changes < best.cutoff))
            scores = np.where(
                allowed,
                random.random(len(arcs)) if kicks else changes + _NOISE * typical * random.random(len(arcs)),
                np.inf,
            )
            kicks = max(kicks - 1, 0)
            pick = int(scores.argmin())
            if allowed[pick]:
                arc, amount = int(arcs[pick]), amounts[pick] * signs[pick]
                self.flows[self.basis] += amount * self._loops(arc)
                self.flows[arc] += amount
                total += changes[pick]
                leaving = arc if blocking[pick] < 0 else self._pivot(arc, int(blocking[pick]))
                frozen_until[leaving] = step + random.integers(_TENURE // 2, _TENURE + 1)
            # Another choice of empty basis routes opens other moves.
            for arc in arcs[amounts == 0][random.permutation(np.count_nonzero(amounts == 0))[:_SWAPS]].tolist():
                places = np.flatnonzero(self._loops(arc) * (self.flows[self.basis] % self.sizes[self.basis] == 0))
                if len(places):
                    self._pivot(arc, int(places[random.integers(len(places))]))
            stalled += 1
            if total < round_total - 1e-9 * abs(total):
                round_best, round_total, stalled = (self.flows.copy(), self.basis.copy(), self.paths.copy()), total, 0
                if total < best.cutoff:
                    plan = self._plan()
                    best.offer(total := self.trips.total(plan), plan)
                    if best.is_proved:
                        return
            if stalled > _PATIENCE:
                if round_total < best.total + _ACCEPT * typical:
                    saved = round_best
                self.flows, self.basis, self.paths = saved[0].copy(), saved[1].copy(), saved[2].copy()
                total, round_total, stalled, kicks = self.trips.total(self._plan()), np.inf, 0, _KICKS

    def _plan(self) -> Floats:
        plan = np.zeros(self.routes.shape)
        plan[self.routes] = self.flows[: np.count_nonzero(self.routes)]
        return plan

    def _loops(self, arcs: Indices | int) -> np.ndarray:
        """Return how each basis arc's flow changes for a unit more on each of `arcs`."""
        return np.asarray(self.paths[self.tails[arcs]] - self.paths[self.heads[arcs]])

    def _pivot(self, arc: int, place: int) -> int:
        """Put `arc` in the basis at `place`, and return the arc that leaves."""
        loop = self._loops(arc)
        sign = loop[place]
        loop[place] = sign + 1
        below = np.flatnonzero(self.paths[:, place])
        self.paths[below] -= np.outer(self.paths[below, place] * sign, loop)
        leaving, self.basis[place] = int(self.basis[place]), arc
        return leaving

    def _moves(self, arcs: Indices, signs: np.ndarray) -> tuple[Floats, Floats, Indices]:
        """Return each move's amount, its change in the total, and the basis place that stops it (-1 for none)."""
        flows, sizes, count = self.flows, self.sizes, len(self.flows)
        part = flows % sizes
        to_empty = np.where(part > 0, part, sizes)
        # Index a is arc a rising, and count + a is arc a falling.
        room = np.concatenate([np.minimum(sizes - part, self.upper - flows), np.minimum(to_empty, flows - self.lower)])
        slope = np.concatenate([self.costs, -self.costs])
        started = np.concatenate([np.where(part > 0, 0, self.charges), np.zeros(count)])
        saved = np.concatenate([np.zeros(count), np.where(to_empty == room[count:], self.charges, 0)])
        loops = self._loops(arcs) * signs[:, None]
        cells = np.flatnonzero(loops != 0)
        moves, places = np.divmod(cells, len(self.basis))
        members, own = self.basis[places] + count * (loops.take(cells) < 0), arcs + count * (signs < 0)
        rooms = room[members]
        amounts = np.minimum(room[own], np.minimum.reduceat(rooms, np.searchsorted(moves, np.arange(len(arcs)))))
        stops = rooms == amounts[moves]
        changes = np.bincount(moves, slope[members] * amounts[moves] + started[members] - saved[members] * stops)
        changes = changes + slope[own] * amounts + started[own] - saved[own] * (room[own] == amounts)
        blocking = np.full(len(arcs), -1)
        blocking[moves[stops]] = places[stops]
        return amounts, changes, blocking
