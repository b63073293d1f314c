"""Of the lines that cross a line at its least weight, the one with the most left, or the least.

Where costs tie in masses, hundreds of lines need this at every step, so they are answered together and remembered.
"""

import copy
from functools import partial
from typing import Self

import numpy as np

from tpxl.heuristics.engine.loop import LiveTableau
from tpxl.heuristics.engine.trackers import Ends
from tpxl.model.arrays import Floats, Indices, Integers, row_blocks

_FEW_LINES = 8


class Partners:
    """Each line's partner: of the lines that cross it at its least weight, the one with the most or the least left."""

    def __init__(self, tableau: LiveTableau, most: bool) -> None:
        size, self._most = tableau.m + tableau.n, most
        self._partner = np.zeros(size, dtype=np.intp)
        self._left = np.zeros_like(tableau.left)
        """What the partner had left when it was found."""
        self._limit = np.full(size, np.nan)
        """The highest entry that counted as the line's least then; NaN if the partner must be looked for again."""

    def copy(self) -> Self:
        twin = copy.copy(self)
        twin._partner, twin._left, twin._limit = self._partner.copy(), self._left.copy(), self._limit.copy()
        return twin

    def drop(self, tableau: LiveTableau, line: int) -> None:
        """Nothing to do: a partner that has dropped out no longer has what it had."""

    def shrink(self, tableau: LiveTableau, line: int) -> None:
        """Take note that less is left of the live `line`. Only the partners with the least left need this."""
        crossing, left = tableau.crossing(line), tableau.left[line]
        tableau.meter.charge(5_000 + 3 * (crossing.stop - crossing.start))
        undercut = ((tableau.entries(line) <= self._limit[crossing]) & (self._left[crossing] > left)).nonzero()[0]
        self._partner[crossing][undercut], self._left[crossing][undercut] = line, left

    def shipments(self, tableau: LiveTableau, lines: Indices) -> Integers:
        """The largest, or the smallest, shipment that each of `lines` can make at its least weight."""
        if len(lines) <= _FEW_LINES:
            # Without masses of ties this is the usual case, and looking afresh is quicker than remembering.
            each = (tableau.shipments(line, tableau.cheapest(line)) for line in lines.tolist())
            return np.array([found.max() if self._most else found.min() for found in each], dtype=self._left.dtype)
        tableau.meter.charge(15_000 + 15 * len(lines))
        limits = least_limits(tableau, lines)
        stale = (self._limit.take(lines) != limits) | (
            tableau.left.take(self._partner.take(lines)) != self._left.take(lines)
        )
        if stale.any():
            unknown = lines.compress(stale)
            self._limit[unknown] = limits.compress(stale)
            for side in (unknown[unknown < tableau.m], unknown[unknown >= tableau.m]):
                if len(side):
                    crossing = tableau.crossing(side.item(0))
                    crosses = (tableau.barred[crossing] == 0).nonzero()[0] + crossing.start
                    keys = tableau.left[crosses]
                    self._partner[side] = first_cheapest(tableau, side, crosses, -keys if self._most else keys)
            self._left[unknown] = tableau.left[self._partner[unknown]]
        amounts: Integers = np.minimum(tableau.left.take(lines), self._left.take(lines))
        return amounts


most_left = partial(Partners, most=True)
least_left = partial(Partners, most=False)


def least_limits(tableau: LiveTableau, lines: Indices) -> Floats:
    """For each line, the highest entry that ties with its least."""
    least = tableau.tracker(Ends).outer[lines]
    limits: Floats = least + tableau.weights.scale.slack(least)
    return limits


def first_cheapest(tableau: LiveTableau, lines: Indices, crosses: Indices, keys: Integers) -> Indices:
    """For each of `lines`, all on one side, the one of `crosses` with the least key that meets it at its least weight.

    The crosses are tried in order for all lines at once, while that is less work than searching each line.
    """
    along, across = tableau.tracker(_Layouts).both_ways(tableau, lines.item(0))
    limits, found = least_limits(tableau, lines), np.empty_like(lines)
    offset = tableau.crossing(lines.item(0)).start
    lines, crosses = lines - (tableau.m - offset), crosses - offset
    waiting, block = np.arange(len(lines)), 2
    if len(lines) > _FEW_LINES:
        tableau.meter.charge(30 * len(crosses))
        order = keys.argsort()
        crosses, keys = crosses[order], keys[order]
    while len(waiting) > max(block, _FEW_LINES):
        tableau.meter.charge(15_000 + block * (across.shape[1] + 3 * len(waiting)))
        meets = across[crosses[:block]].take(lines[waiting], axis=1) <= limits[waiting]
        met = meets.any(axis=0)
        found[waiting[met]] = crosses[meets[:, met].argmax(axis=0)]
        waiting, crosses, keys, block = waiting[~met], crosses[block:], keys[block:], 2 * block
    tableau.meter.charge(25_000 + len(waiting) * (along.shape[1] + 4 * len(crosses)))
    for part in (waiting[rows] for rows in row_blocks((len(waiting), along.shape[1]))):
        meets = along[lines[part]].take(crosses, axis=1) <= limits[part, None]
        found[part] = crosses[np.where(meets, keys, keys.max() + 1).argmin(axis=1)]
    found += offset
    return found


class _Layouts:
    """The weights by row and by column, each contiguous."""

    def __init__(self, tableau: LiveTableau) -> None:
        self._by_column = np.ascontiguousarray(tableau.weights.values.T)

    def both_ways(self, tableau: LiveTableau, line: int) -> tuple[Floats, Floats]:
        """The layout in which `line` is a row, and the other."""
        by_row = tableau.weights.values
        return (by_row, self._by_column) if line < tableau.m else (self._by_column, by_row)

    def drop(self, tableau: LiveTableau, line: int) -> None:
        """Nothing to do: the weights stay as they are."""

    def copy(self) -> Self:
        return self
