"""Rules that first meet each demand from its cheapest source, then move loads off the sources that are over."""

import copy
from abc import abstractmethod
from collections.abc import Hashable, Iterator
from typing import Self

import numpy as np

from tpxl.heuristics.engine.run import Choice, Reason, Run
from tpxl.heuristics.engine.table import BalancedTable
from tpxl.heuristics.engine.weights import plain_costs
from tpxl.model.arrays import Floats, Indices, Integers


class Moves(Run):
    def __init__(self, table: BalancedTable) -> None:
        super().__init__(table, plain_costs(table))
        self.by_column: Floats = np.ascontiguousarray(table.costs.T)
        self.room: Integers = np.array(table.supply, dtype=np.int64 if sum(table.supply) < 2**62 else object)
        """Each row's supply less its load: below 0 while the row is over."""
        self.loaded = 0
        """How many columns have had their demand placed."""

    @abstractmethod
    def moves(self) -> Iterator[Choice]: ...

    def choices(self) -> Iterator[Choice]:
        if (column := self.loaded) == self.n:
            return self.moves()
        row = self.lowest_of(self.cheapest_rows(self.by_column[column]), "the lowest row")
        return iter([Choice(row, column, self.table.demand[column], self.m + column)])

    def apply(self, choice: Choice) -> None:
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
        twin = copy.copy(self)
        twin.flows, twin.room, twin.deciders = self.flows.copy(), self.room.copy(), []
        return twin

    def cheapest_rows(self, costs: Floats) -> Indices:
        least = costs.item(costs.argmin())
        return (costs <= least + self.weights.scale.slack(least)).nonzero()[0]
