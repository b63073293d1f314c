"""Figures of each line's live entries, kept up to date as lines drop out, without rescanning the table."""

import math
from typing import Self

import numpy as np

from tpxl.heuristics.engine.loop import LiveTableau
from tpxl.heuristics.engine.scale import Scale
from tpxl.model.arrays import Floats, Indices, largest_size, row_blocks


class SortedLines:
    """For each live, ranked line, the lines that cross it, by rising weight."""

    def __init__(self, tableau: LiveTableau) -> None:
        values, (rows, columns), m = tableau.live_part(tableau.weights.values), tableau.live_indices(), tableau.m
        tableau.meter.charge(12 * values.size * len(tableau.ranked_sides()))
        self.orders = [memoryview(b"")] * (m + tableau.n)
        for lines, entries, crosses in ((rows, values, m + columns), (m + columns, values.T, rows)):
            if lines.item(0) in tableau.ranked:
                for line, order in zip(lines.tolist(), sorted_crossings(entries, crosses), strict=True):
                    self.orders[line] = order

    def drop(self, tableau: LiveTableau, line: int) -> None:
        """Nothing to do: readers skip the lines that have dropped out."""

    def copy(self) -> Self:
        return self


def sorted_crossings(values: Floats, crosses: Indices) -> list[memoryview]:
    """For each row of `values`, the `crosses` from its least entry to its greatest.

    Equal entries come in a scrambled order. Methods use up tied lines by rising index, and in that order every line
    would have to move its pointer at every step.
    """
    count, length = values.shape
    scrambled = (np.arange(length) * 0.6180339887 % 1).argsort()
    names = crosses[scrambled].astype(np.uint16 if crosses[-1] < 1 << 16 else np.int32)
    order = np.empty(values.shape, dtype=names.dtype)
    for block in row_blocks(values.shape):
        names.take(_argsort(values[block].take(scrambled, axis=1)), out=order[block], mode="clip")
    flat = order.ravel().data
    return [flat[start : start + length] for start in range(0, count * length, length)]


def _argsort(values: Floats) -> Indices:
    """Sorting takes under half the time of `argsort`, so each value carries its position in its last bits."""
    position_bits = (1 << values.shape[1].bit_length()) - 1
    keys = np.array(values, order="C").view(np.int64)
    if keys.min() < 0:
        # The bits of a negative float fall as it rises.
        np.subtract(np.iinfo(np.int64).min, keys, out=keys, where=keys < 0)
    rounded = (keys & position_bits).any()
    keys &= ~position_bits
    keys |= np.arange(values.shape[1], dtype=np.int64)
    keys.sort(axis=1)
    if rounded and ((keys[:, 1:] ^ keys[:, :-1]).view(np.uint64) <= position_bits).any():
        # Two values differ at most in the bits that were given up.
        return np.ascontiguousarray(values).argsort(axis=1)
    keys &= position_bits
    return keys.astype(np.intp, copy=False)  # `take` refuses int64 where indices have 32 bits, as in Pyodide.


class Ends:
    """The outermost live entry of each ranked line, and if asked the one next to it.

    Each line points into its sorted entries, and moves on only when a line that it points at drops out.
    """

    def __init__(
        self, tableau: LiveTableau, greatest: bool = False, pair: bool = False, distinct: bool = False
    ) -> None:
        size = tableau.m + tableau.n
        self.outer = np.zeros(size, dtype=np.float64)
        self.inner = np.zeros(size, dtype=np.float64)
        """Equal to `outer` where the line has no further entry."""
        self._pair, self._distinct = pair, distinct
        orders = tableau.tracker(SortedLines).orders
        self._orders = [order[::-1] for order in orders] if greatest else orders
        self._outer_at, self._inner_at = [-1] * size, [-1] * size
        self._watchers: list[list[int]] = [[] for _ in range(size)]
        self._advance(tableau, tableau.ranked)

    def drop(self, tableau: LiveTableau, line: int) -> None:
        if watchers := self._watchers[line]:
            self._advance(tableau, watchers)

    def only_outer(self, line: int, scale: Scale) -> int | None:
        """The line that crosses `line` at its outermost entry, if the next entry shows that none ties with it."""
        outer = self.outer.item(line)
        if abs(self.inner.item(line) - outer) > scale.slack(outer):
            return self._orders[line][self._outer_at[line]]
        return None

    def _advance(self, tableau: LiveTableau, lines: list[int] | range) -> None:
        live, m, entry = tableau.live, tableau.m, tableau.weights.values.data
        orders, watchers, outer_at, inner_at = self._orders, self._watchers, self._outer_at, self._inner_at
        outer, inner, pair = self.outer.data, self.inner.data, self._pair
        passed = 0
        for line in lines:
            if not live[line]:
                continue
            order, at = orders[line], outer_at[line]
            if at < 0 or not live[order[at]]:
                at = at + 1 if self._distinct else max(at + 1, inner_at[line])
                while not live[cross := order[at]]:
                    at += 1
                outer_at[line] = at
                outer[line] = entry[line, cross - m] if line < m else entry[cross, line - m]
                if at != inner_at[line]:
                    watchers[cross].append(line)
            if not pair:
                continue
            value = first = outer[line]
            at, end = max(at + 1, inner_at[line]), len(order)
            if self._distinct and first == (entry[line, order[-1] - m] if line < m else entry[order[-1], line - m]):
                at = end
            while at < end:
                if live[cross := order[at]]:
                    value = entry[line, cross - m] if line < m else entry[cross, line - m]
                    if not self._distinct or abs(value - first) > tableau.weights.scale.slack(first):
                        if at != inner_at[line]:
                            watchers[cross].append(line)
                        break
                    value, passed = first, passed + 1
                at += 1
            inner_at[line], inner[line] = at, value
        tableau.meter.charge((800 if pair else 500) * len(lines) + 400 * passed)


def two_least(tableau: LiveTableau) -> Ends:
    return Ends(tableau, pair=True)


class Sums:
    """The sum of each ranked line's live entries, or of their squares.

    Unless the entries are small whole numbers, each is split into a coarse part, whose sums are exact, and a tiny
    rest. A huge entry then leaves no rounding error behind when it drops out.
    """

    def __init__(self, tableau: LiveTableau, squared: bool = False) -> None:
        values, self._squared = tableau.weights.values, squared
        tableau.meter.charge(20_000 + 4 * values.size)
        bound = largest_size(values) ** (1 + squared) * max(values.shape)
        self._grid = 0.0 if tableau.weights.scale.whole and bound < 2**53 else math.ldexp(3.0, math.frexp(bound)[1])
        self._coarse, self._rest = np.zeros((2, tableau.m + tableau.n), dtype=np.float64)
        for side, crossing in tableau.ranked_sides():
            matrix = values.T if side.start else values
            live = (tableau.barred[crossing] == 0).astype(np.float64)
            for block in row_blocks(matrix.shape):
                coarse, rest = self._parts(matrix[block])
                self._coarse[side][block] = coarse @ live
                if rest is not None:
                    self._rest[side][block] = rest @ live

    @property
    def values(self) -> Floats:
        return self._coarse + self._rest if self._grid else self._coarse

    def drop(self, tableau: LiveTableau, line: int) -> None:
        crossing = tableau.crossing(line)
        if crossing.start in tableau.ranked:
            coarse, rest = self._parts(tableau.entries(line))
            self._coarse[crossing] -= coarse
            if rest is not None:
                self._rest[crossing] -= rest

    def _parts(self, entries: Floats) -> tuple[Floats, Floats | None]:
        if self._squared:
            entries = entries * entries
        if not self._grid:
            return entries, None
        coarse = (entries + self._grid) - self._grid
        return coarse, entries - coarse
