"""The network simplex: pivot until no arc has a negative reduced cost."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from tpxl.exact.core.tree import Entering, Pivot, Tree
from tpxl.model.arrays import Indices, Integers

_BLOCK = 30_000
_CANDIDATES = 256


class Pricing(Protocol):
    """Chooses entering arcs."""

    def improving(self, potentials: Integers) -> Iterator[Entering]:
        """Arcs worth entering, each chosen after the last pivot has changed `potentials` in place."""

    def lowest_improving(self, potentials: Integers) -> Entering | None:
        """The first arc worth entering, which is Bland's rule."""


def pivots(tree: Tree, pricing: Pricing) -> Iterator[Pivot]:
    """Improve `tree` in place, and yield each pivot once it is made.

    Only pivots that move nothing can lead back to an earlier basis. If they do, Bland's rule, which cannot cycle,
    chooses until something moves again.
    """
    improving = pricing.improving(tree.potentials)
    basis, seen, cycling = 0, {0}, False
    while entering := (pricing.lowest_improving(tree.potentials) if cycling else next(improving, None)):
        pivot = tree.pivot(entering)
        yield pivot._replace(against_cycling=True) if cycling else pivot
        if pivot.amount:
            basis, seen, cycling = 0, {0}, False
        else:
            basis ^= hash((pivot.entering,)) ^ hash((pivot.leaving,))
            cycling = cycling or basis in seen
            seen.add(basis)


@dataclass
class TablePricing:
    """The textbook rule: the most negative reduced cost of the whole table enters, the first of them on a tie."""

    costs: Integers
    noise: int
    unlimited: int

    def improving(self, potentials: Integers) -> Iterator[Entering]:
        while True:
            reduced = reduced_costs(self.costs, potentials)
            if not (entering := self._entering(reduced, int(reduced.argmin()))):
                return
            yield entering

    def lowest_improving(self, potentials: Integers) -> Entering | None:
        reduced = reduced_costs(self.costs, potentials)
        return self._entering(reduced, int((reduced < -self.noise).argmax()))

    def _entering(self, reduced: Integers, arc: int) -> Entering | None:
        if (cost := reduced.item(arc)) >= -self.noise:
            return None
        row, column = divmod(arc, reduced.shape[1])
        return Entering(arc, row, len(reduced) + column, cost, self.unlimited)


def reduced_costs(table: Integers, potentials: Integers) -> Integers:
    """cost − u − v for every cell of a table."""
    reduced = table + potentials[len(table) :]
    reduced -= potentials[: len(table), None]
    return reduced


@dataclass
class ListPricing:
    """Prices a list of arcs a block at a time, and then enters the best few of the block one by one."""

    arcs: Indices
    """Ascending."""
    tails: Indices
    heads: Indices
    costs: Integers
    capacities: Integers
    noise: int

    def improving(self, potentials: Integers) -> Iterator[Entering]:
        blocks = len(self.arcs) // _BLOCK + 1
        block = clean_blocks = 0
        while clean_blocks < blocks:
            reduced = self._reduced(slice(block, None, blocks), potentials)
            found = np.flatnonzero(reduced < -self.noise)
            clean_blocks = 0 if found.size else clean_blocks + 1
            if found.size > _CANDIDATES:
                values = reduced[found]
                found = found[values <= np.partition(values, _CANDIDATES)[_CANDIDATES]][: 2 * _CANDIDATES]
            if found.size:
                yield from self._best_of(found * blocks + block, potentials)
            block = (block + 1) % blocks

    def lowest_improving(self, potentials: Integers) -> Entering | None:
        found = np.flatnonzero(self._reduced(slice(None), potentials) < -self.noise)
        return self._entering(found.item(0), potentials) if found.size else None

    def turn(self, index: int) -> None:
        """Reverse an arc. One that is full is kept reversed, since its flow can only fall."""
        self.tails[index], self.heads[index] = self.heads[index], self.tails[index]
        self.costs[index] = -self.costs[index]

    def _reduced(self, part: slice, potentials: Integers) -> Integers:
        reduced: Integers = self.costs[part] - potentials.take(self.tails[part]) + potentials.take(self.heads[part])
        return reduced

    def _best_of(self, candidates: Indices, potentials: Integers) -> Iterator[Entering]:
        costs, tails, heads = self.costs[candidates], self.tails[candidates], self.heads[candidates]
        for _ in range(_CANDIDATES // 8):
            best = (costs - potentials[tails] + potentials[heads]).argmin()
            if not (entering := self._entering(candidates.item(best), potentials)):
                return
            yield entering

    def _entering(self, index: int, potentials: Integers) -> Entering | None:
        tail, head = self.tails.item(index), self.heads.item(index)
        reduced = self.costs.item(index) - potentials.item(tail) + potentials.item(head)
        if reduced >= -self.noise:
            return None
        return Entering(self.arcs.item(index), tail, head, reduced, self.capacities.item(index))
