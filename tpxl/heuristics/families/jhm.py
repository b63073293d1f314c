"""JHM: one over row at a time gives loads away until it is exact, and is then closed."""

from collections.abc import Hashable, Iterator
from typing import Self

import numpy as np

from tpxl.heuristics.engine.run import Choice
from tpxl.heuristics.engine.table import BalancedTable
from tpxl.heuristics.families.moves import Moves
from tpxl.model.arrays import Floats, Indices


class JumanHoque(Moves):
    """A load is split only as its donor closes, so each column has one loaded cell in the unclosed rows."""

    def __init__(self, table: BalancedTable) -> None:
        super().__init__(table)
        self.closed = np.zeros(self.m, dtype=np.float64)
        """Infinity for a closed row, to be added to costs."""
        self.donor: int | None = None
        self.holder = np.zeros(self.n, dtype=np.intp)
        self.receiver = np.full(self.n, -1, dtype=np.intp)
        """For each column, the cheapest other unclosed row; -1 until it is needed."""
        self.cost, self.gap = np.zeros((2, self.n), dtype=np.float64)

    @classmethod
    def start(cls, table: BalancedTable) -> Self:
        return cls(table.cut(table.shape[0], table.real[1]))

    def moves(self) -> Iterator[Choice]:
        for donor in self._donors() if self.donor is None else [self.donor]:
            column = self._best_column(donor)
            quantity = min(self.flows[donor, column], -self.room.item(donor))
            for receiver in self.cheapest_rows(self._other_rows(column)).tolist():
                yield Choice(receiver, column, quantity, donor, donor)

    def apply(self, choice: Choice) -> None:
        super().apply(choice)
        row, column, _, _, self.donor = choice
        self.holder[column], self.receiver[column], self.cost[column] = row, -1, self.by_column[column, row]
        if self.donor is not None and not self.room[self.donor]:
            self.closed[self.donor] = np.inf
            self.receiver[self.receiver == self.donor] = -1
            self.donor = None

    def state(self) -> Hashable:
        return super().state(), self.donor, self.closed.tobytes()

    def copy(self) -> Self:
        twin = super().copy()
        twin.closed, twin.holder, twin.receiver = self.closed.copy(), self.holder.copy(), self.receiver.copy()
        twin.cost, twin.gap = self.cost.copy(), self.gap.copy()
        return twin

    def _donors(self) -> list[int]:
        columns = (self.room < 0)[self.holder].nonzero()[0]
        if not len(columns):
            return []
        self._find_receivers(columns[self.receiver[columns] < 0])
        for keys in (self.gap, -self.cost, np.arange(self.n, dtype=np.float64)):
            columns = self._least_of_each_row(columns, keys[columns])
        columns = columns[self.holder[columns].argsort()]
        receives = np.zeros(self.m, dtype=np.bool_)
        receives[self.receiver[columns]] = True
        free = columns[~receives[self.holder[columns]]]
        if len(free):
            donors: list[int] = self.holder[self.greatest_of(free, -self.gap[free])].tolist()
            return donors
        first, second = (np.partition(self._other_rows(column), 1)[1] - self.cost[column] for column in columns[:2])
        self.deciders.append("the gaps to the second best receivers")
        return [self.holder.item(columns[0 if first > second + self.weights.scale.slack(second) else 1])]

    def _best_column(self, donor: int) -> int:
        columns = (self.holder == donor).nonzero()[0]
        if len(columns) > 1:
            columns = self.greatest_of(columns, -self.gap[columns])
        if len(columns) > 1:
            columns = self.greatest_of(columns, self.cost[columns], "the dearer cell")
        return self.lowest_of(columns, "the lowest column")

    def _least_of_each_row(self, columns: Indices, keys: Floats) -> Indices:
        rows, least = self.holder[columns], np.full(self.m, np.inf)
        np.minimum.at(least, rows, keys)
        return np.compress(keys <= least[rows] + self.weights.scale.slack(1.0), columns)

    def _find_receivers(self, columns: Indices) -> None:
        costs, at = self.by_column[columns] + self.closed, np.arange(len(columns))
        costs[at, self.holder[columns]] = np.inf
        least = costs[at, costs.argmin(axis=1)]
        self.receiver[columns] = (costs <= least[:, None] + self.weights.scale.slack(1.0)).argmax(axis=1)
        self.gap[columns] = least - self.cost[columns]

    def _other_rows(self, column: int) -> Floats:
        costs: Floats = self.by_column[column] + self.closed
        costs[self.holder[column]] = np.inf
        return costs
