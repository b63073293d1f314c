"""The loop that most methods share: choose a line, choose a cell in it, fill the cell."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Any, Literal, Protocol, Self, TypeAlias, TypeVar

import numpy as np

from tpxl.heuristics.engine.run import Choice, Reason, Run
from tpxl.heuristics.engine.table import BalancedTable
from tpxl.heuristics.engine.weights import Weights, plain_costs
from tpxl.model.arrays import Floats, Indices, Integers

Axis: TypeAlias = Literal["rows", "columns", "both"]


class Tracker(Protocol):
    def drop(self, tableau: "LiveTableau", line: int) -> None:
        """Take note that `line` is no longer live."""


SomeTracker = TypeVar("SomeTracker", bound=Tracker)


class FillRule(ABC):
    """Says which cells may be filled next. It keeps no state; what it must remember goes in `LiveTableau.memory`."""

    def start(self, table: BalancedTable) -> "LiveTableau":
        return LiveTableau(self, table, plain_costs(table))

    @abstractmethod
    def lines(self, tableau: "LiveTableau") -> Iterable[int]:
        """The lines that hold an allowed cell."""

    def cells(self, tableau: "LiveTableau", line: int) -> Indices:
        """The lines that cross `line` at an allowed cell."""
        return tableau.cheapest(line)

    def shipment_bounds(self, tableau: "LiveTableau", lines: Indices) -> Integers:
        """For each line, at least the largest shipment on its allowed cells. A close bound saves time."""
        return tableau.left[lines]

    @abstractmethod
    def reason(self, tableau: "LiveTableau", line: int) -> Reason: ...

    def after_fill(self, tableau: "LiveTableau", row_line: int, column_line: int) -> None:  # noqa: B027
        """A hook for rules that look back."""


class LiveTableau(Run):
    """What is left to ship. Lines are numbered rows first: column j is line m + j."""

    def __init__(self, rule: FillRule, table: BalancedTable, weights: Weights, axis: Axis = "both") -> None:
        super().__init__(table, weights)
        self.meter.charge(10 * weights.values.size)
        self.rule = rule
        counts, size = table.supply + table.demand, self.m + self.n
        self.rows, self.columns = slice(0, self.m), slice(self.m, size)
        self.ranked = range(self.m if axis == "columns" else 0, self.m if axis == "rows" else size)
        """The lines that compete for the next fill."""
        self.starting: Integers = np.array(counts, dtype=np.int64 if max(counts) < 2**62 else object)
        self.left = self.starting.copy()
        self.live = [True] * size
        self.barred = np.zeros(size, dtype=np.float64)
        """0 for a live line and infinity for a dropped one: added to figures, it hides the dropped lines."""
        self.live_counts = [self.m, self.n]
        self.memory: Hashable = None
        self._trackers: dict[Hashable, Any] = {}

    def choices(self) -> Iterator[Choice]:
        if all(self.live_counts):
            for line in map(int, self.rule.lines(self)):
                for cross in self.rule.cells(self, line).tolist():
                    yield self._choice(line, cross)

    def pick(self, ties: str) -> Choice | None:
        if not all(self.live_counts):
            return None
        lines = self.rule.lines(self)
        if ties == "first":
            line = int(next(iter(lines)))
            return self._choice(line, self.rule.cells(self, line).item(0))
        return self._largest(lines if isinstance(lines, np.ndarray) else np.fromiter(lines, dtype=np.intp))

    def _largest(self, lines: Indices) -> Choice:
        """The first allowed choice with the largest shipment. Lines are tried until their bounds cannot beat it."""
        bounds = self.rule.shipment_bounds(self, lines) if len(lines) > 2 else self.left[lines]
        best, bounds = (-1, 0, Choice(0, 0, 0, 0)), bounds.copy()
        while (bounds.item(at := int(bounds.argmax())), -at) > best[:2]:
            line, bounds[at] = lines.item(at), -2
            crosses = self.rule.cells(self, line)
            choice = self._choice(line, crosses.item(self.shipments(line, crosses).argmax()))
            best = max(best, (choice.quantity, -at, choice))
        return best[2]

    def apply(self, choice: Choice) -> None:
        row, column, quantity = choice[:3]
        self.meter.charge(10_000 + (self.m + self.n) // 4 + 3_000 * len(self._trackers))
        self.flows[row, column] = quantity
        dropped = []
        for side, line in enumerate((row, self.m + column) if quantity else ()):
            self.left[line] = left = self.left.item(line) - quantity
            if not left:
                self.live[line], self.barred[line] = False, np.inf
                self.live_counts[side] -= 1
                dropped.append(line)
        if all(self.live_counts):
            for tracker in self._trackers.values():
                for line in dropped:
                    tracker.drop(self, line)
            self.rule.after_fill(self, row, self.m + column)

    def reason(self, choice: Choice) -> Reason:
        return self.rule.reason(self, choice.line)

    def state(self) -> Hashable:
        return tuple(self.left.tolist()), self.memory

    def copy(self) -> Self:
        self.meter.charge(10_000 + 30 * len(self.live))
        twin = copy.copy(self)
        twin.left, twin.live, twin.barred = self.left.copy(), self.live.copy(), self.barred.copy()
        twin.flows, twin.live_counts = self.flows.copy(), self.live_counts.copy()
        twin.deciders = []
        # A tracker without a `copy` is quick to build again.
        twin._trackers = {build: kept.copy() for build, kept in self._trackers.items() if hasattr(kept, "copy")}
        return twin

    @property
    def is_forced(self) -> bool:
        return min(self.live_counts) <= 1 and self.left[self.rows].sum() == self.left[self.columns].sum()

    def reweigh(self, weights: Weights) -> None:
        """Go on with other weights, which need be right only in the live cells."""
        self.weights, self._trackers = weights, {}

    def live_indices(self) -> tuple[Indices, Indices]:
        """The live rows, and the live columns counted from 0."""
        return (self.barred[self.rows] == 0).nonzero()[0], (self.barred[self.columns] == 0).nonzero()[0]

    def live_part(self, values: Floats) -> Floats:
        return values if all(self.live) else values[np.ix_(*self.live_indices())]

    def tracker(self, build: Callable[["LiveTableau"], SomeTracker]) -> SomeTracker:
        """The tracker that `build` makes: built on first use, and told of every drop from then on."""
        if build not in self._trackers:
            self._trackers[build] = build(self)
        found: SomeTracker = self._trackers[build]
        return found

    def tracker_in_use(self, build: Callable[["LiveTableau"], SomeTracker]) -> SomeTracker | None:
        """The tracker that `build` makes, only if it has been built already."""
        return self._trackers.get(build)

    def ranked_sides(self) -> list[tuple[slice, slice]]:
        """Each side whose lines are ranked, with the side that crosses it."""
        return [(side, self.crossing(side.start)) for side in (self.rows, self.columns) if side.start in self.ranked]

    def crossing(self, line: int) -> slice:
        return self.columns if line < self.m else self.rows

    def entries(self, line: int) -> Floats:
        """The weights along a line, live or not."""
        entries: Floats = self.weights.values[line] if line < self.m else self.weights.values[:, line - self.m]
        return entries

    def live_entries(self, line: int) -> Floats:
        """The weights along a line, with infinity where the crossing line has dropped out."""
        return self.entries(line) + self.barred[self.crossing(line)]

    def cheapest(self, line: int) -> Indices:
        """The live lines that cross `line` at its least weight."""
        entries = self.live_entries(line)
        self.meter.charge(5_000 + 4 * len(entries))
        least = entries.item(entries.argmin())
        found = (entries <= least + self.weights.scale.slack(least)).nonzero()[0]
        return found + self.m if line < self.m else found

    def shipments(self, lines: int | Indices, crosses: Indices) -> Integers:
        amounts: Integers = np.minimum(self.left[crosses], self.left[[lines] if isinstance(lines, int) else lines])
        return amounts

    def _choice(self, line: int, cross: int) -> Choice:
        quantity = min(self.left.item(line), self.left.item(cross))
        if line < cross:
            return Choice(line, cross - self.m, quantity, line)
        return Choice(cross, line - self.m, quantity, line)
