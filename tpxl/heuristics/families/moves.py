"""Rules that first meet each demand from its cheapest source, then move loads off the sources that are over."""

import copy
from abc import abstractmethod
from collections.abc import Hashable, Iterator
from typing import Self

import numpy as np

from tpxl.heuristics.engine.run import Choice, Reason, Run
from tpxl.heuristics.engine.table import BalancedTable
from tpxl.heuristics.engine.weights import plain_costs
from tpxl.model.arrays import Floats, Indices, Integers, row_blocks


class Moves(Run):
    def __init__(self, table: BalancedTable) -> None:
        super().__init__(table, plain_costs(table))
        self.meter.charge(5 * table.costs.size)
        self.by_column: Floats = np.ascontiguousarray(table.costs.T)
        self._column_minima = table.costs.min(axis=0)
        self.room: Integers = np.array(table.supply, dtype=np.int64 if sum(table.supply) < 2**62 else object)
        """Each row's supply less its load: below 0 while the row is over."""
        self.loaded = 0
        """How many columns have had their demand placed."""

    @abstractmethod
    def moves(self) -> Iterator[Choice]: ...

    def choices(self) -> Iterator[Choice]:
        if (column := self.loaded) == self.n:
            return self.moves()
        row = self.first_holder(self.cheapest_rows(self.by_column[column]))
        return iter([Choice(row, column, self.table.demand[column], self.m + column)])

    def first_holder(self, cheapest: Indices) -> int:
        """Which of a column's cheapest rows takes its whole demand at the start."""
        return self.lowest_of(cheapest, "the lowest row")

    def apply(self, choice: Choice) -> None:
        self.meter.charge(10_000)
        row, column, quantity, _, donor = choice
        self.flows[row, column] = self.flows.get((row, column), 0) + quantity
        self.room[row] -= quantity
        if donor is None:
            self.loaded += 1
            return
        self.room[donor] += quantity
        self.flows[donor, column] -= quantity
        if not self.flows[donor, column]:
            del self.flows[donor, column]

    def reason(self, choice: Choice) -> Reason:
        if choice.donor is None:
            return Reason("The whole demand of {line} goes to its cheapest cell, {cell}, whatever the supply")
        gap = self.by_column[choice.column, choice.row] - self.by_column[choice.column, choice.donor]
        return Reason("{donor} is over its supply; its best move is to {cell}, at a cost gap of {figure}", gap)

    def state(self) -> Hashable:
        return frozenset(self.flows.items())

    def copy(self) -> Self:
        self.meter.charge(10_000 + 30 * (self.m + self.n))
        twin = copy.copy(self)
        twin.flows, twin.room, twin.deciders = self.flows.copy(), self.room.copy(), []
        return twin

    def cheapest_rows(self, costs: Floats) -> Indices:
        self.meter.charge(5_000 + 3 * len(costs))
        least = costs.item(costs.argmin())
        return (costs <= least + self.weights.scale.slack(least)).nonzero()[0]

    def receivers(self, columns: Indices, rows: Indices, holders: Indices | None = None) -> Indices:
        """For each column, the first of `rows` at their least cost in it, leaving out the column's holder."""
        self.meter.charge(20_000 + 20 * len(columns))
        found = np.full_like(columns, rows[0])
        if holders is not None:
            found[holders == rows[0]] = rows[1]
        # Where costs tie in masses, the first row is often as cheap as any, which saves searching the column.
        unknown = (self.by_column[columns, found] > self._column_minima[columns]).nonzero()[0]
        self.meter.charge(len(unknown) * (self.m // 2 + len(rows)))
        for part in (unknown[block] for block in row_blocks((len(unknown), self.m))):
            costs, at = self.by_column[columns[part]], np.arange(len(part))
            if holders is not None:
                costs[at, holders[part]] = np.inf
            costs = costs.take(rows, axis=1)
            first = costs.argmin(axis=1)
            if not self.weights.scale.whole:
                least = costs[at, first, None]
                first = (costs <= least + self.weights.scale.slack(least)).argmax(axis=1)
            found[part] = rows[first]
        return found

    def ranks(self, figures: Floats) -> Indices:
        """Rising numbers for rising figures, and equal ones for figures that tie."""
        order, ranks = figures.argsort(), np.zeros(len(figures), dtype=np.intp)
        rising = figures[order]
        ranks[order[1:]] = (rising[1:] > rising[:-1] + self.weights.scale.slack(rising[:-1])).cumsum()
        return ranks
