"""JHM: one over row at a time gives loads away until it is exact, and is then closed."""

from collections.abc import Hashable, Iterator
from typing import NamedTuple, Self

import numpy as np

from tpxl.heuristics.engine.run import Choice
from tpxl.heuristics.engine.table import BalancedTable
from tpxl.heuristics.families.moves import Moves
from tpxl.model.arrays import Floats, Indices, Route


class _Turn(NamedTuple):
    """A donor's loads, best move first. Their order holds until it is closed, because their receivers do."""

    donor: int
    columns: Indices
    gap_ranks: Indices
    cost_ranks: Indices

    def after(self, moves: int) -> "_Turn":
        return _Turn(self.donor, self.columns[moves:], self.gap_ranks[moves:], self.cost_ranks[moves:])


class JumanHoque(Moves):
    """A load is split only as its donor closes, so each column has one loaded cell in the unclosed rows."""

    def __init__(self, table: BalancedTable) -> None:
        super().__init__(table)
        self.closed = np.zeros(self.m, dtype=np.float64)
        """Infinity for a closed row, to be added to costs."""
        self.turn: _Turn | None = None
        self._expected: _Turn | None = None
        """The turn that was last looked at, until the next move."""
        self.holder = np.zeros(self.n, dtype=np.intp)
        self.receiver = np.full(self.n, -1, dtype=np.intp)
        """For each column, the cheapest other unclosed row; -1 until it is needed."""
        self.cost, self.gap = np.zeros((2, self.n), dtype=np.float64)

    @classmethod
    def start(cls, table: BalancedTable) -> Self:
        return cls(table.cut(table.shape[0], table.real[1]))

    def moves(self) -> Iterator[Choice]:
        for column in self._next_columns().tolist():
            move = self._move(column)
            for receiver in self.cheapest_rows(self._other_rows(column)).tolist():
                yield move._replace(row=receiver)

    def pick(self, ties: str) -> Choice | None:
        if ties == "first" or self.loaded < self.n:
            return super().pick("first")
        # A move is as large to one receiver as to another, so only the first need be tried.
        return max(map(self._move, self._next_columns().tolist()), key=lambda move: move.quantity, default=None)

    def apply(self, choice: Choice) -> None:
        row, column, _, _, donor = choice
        turn, self._expected = self._expected, None
        if donor is not None and (turn is None or turn.donor != donor):
            turn = self.turn or self._turn_of(donor)
        super().apply(choice)
        self._hand_over(column, row)
        if turn and self.room[donor]:
            self.turn = turn.after(1)
        elif turn:
            self.closed[donor], self.turn = np.inf, None
            self.receiver[self.receiver == donor] = -1

    def finish(self, ties: str) -> dict[Route, int]:
        while choice := self.pick(ties):
            self.apply(choice)
            if self.turn:
                self._move_whole_loads(self.turn)
        return self.flows

    def state(self) -> Hashable:
        return super().state(), self.turn and self.turn.donor, self.closed.tobytes()

    def copy(self) -> Self:
        twin = super().copy()
        twin.closed, twin.holder, twin.receiver = self.closed.copy(), self.holder.copy(), self.receiver.copy()
        twin.cost, twin.gap = self.cost.copy(), self.gap.copy()
        return twin

    def _move(self, column: int) -> Choice:
        donor = self.holder.item(column)
        quantity = min(self.flows[donor, column], -self.room.item(donor))
        return Choice(self.receiver.item(column), column, quantity, donor, donor)

    def _move_whole_loads(self, turn: _Turn) -> None:
        """Make all of a turn's moves but the last at once. With tied costs, a turn may pass on every column."""
        donor, flows, excess, loads = turn.donor, self.flows, -self.room.item(turn.donor), []
        for column, receiver in zip(turn.columns.tolist(), self.receiver[turn.columns].tolist(), strict=True):
            if (load := flows[donor, column]) >= excess:
                break
            flows[receiver, column] = flows.pop((donor, column))
            excess -= load
            loads.append(load)
        self.meter.charge(10_000 + 500 * len(loads))
        columns, self.turn = turn.columns[: len(loads)], turn.after(len(loads))
        self.room[donor] = -excess
        np.subtract.at(self.room, self.receiver[columns], np.array(loads, dtype=self.room.dtype))
        self._hand_over(columns, self.receiver[columns])

    def _hand_over(self, columns: int | Indices, rows: int | Indices) -> None:
        self.holder[columns], self.receiver[columns], self.cost[columns] = rows, -1, self.by_column[columns, rows]

    def _next_columns(self) -> Indices:
        """The column of the best move of each row that may donate now."""
        if self.turn is None and not len(columns := self._donors_columns()):
            return columns
        self._expected = turn = self.turn or self._turn_of(self.holder.item(columns[0]))
        rivals = turn.cost_ranks[turn.gap_ranks == turn.gap_ranks[0]]
        if rivals[-1] != rivals[0]:
            self.deciders.append("the dearer cell")
        if len(rivals) > 1 and rivals[1] == rivals[0]:
            self.deciders.append("the lowest column")
        return turn.columns[:1] if self.turn else columns

    def _turn_of(self, donor: int) -> _Turn:
        columns = (self.holder == donor).nonzero()[0]
        self.meter.charge(25_000 + self.n + 150 * len(columns))
        gaps, costs = self.ranks(self.gap[columns]), self.ranks(-self.cost[columns])
        order = np.lexsort((costs, gaps))
        return _Turn(donor, columns[order], gaps[order], costs[order])

    def _donors_columns(self) -> Indices:
        columns = (self.room < 0)[self.holder].nonzero()[0]
        if not len(columns):
            return columns
        self.meter.charge(50_000 + 5 * (self.m + self.n) + 60 * len(columns))
        self._find_receivers(columns[self.receiver[columns] < 0])
        for keys in (self.gap, -self.cost, np.arange(self.n, dtype=np.float64)):
            columns = self._least_of_each_row(columns, keys[columns])
        columns = columns[self.holder[columns].argsort()]
        receives = np.zeros(self.m, dtype=np.bool_)
        receives[self.receiver[columns]] = True
        free = columns[~receives[self.holder[columns]]]
        if len(free):
            return self.greatest_of(free, -self.gap[free])
        first, second = (np.partition(self._other_rows(column), 1)[1] - self.cost[column] for column in columns[:2])
        self.deciders.append("the gaps to the second best receivers")
        return columns[:1] if first > second + self.weights.scale.slack(second) else columns[1:2]

    def _least_of_each_row(self, columns: Indices, keys: Floats) -> Indices:
        rows, least = self.holder[columns], np.full(self.m, np.inf)
        np.minimum.at(least, rows, keys)
        return np.compress(keys <= least[rows] + self.weights.scale.slack(1.0), columns)

    def _find_receivers(self, columns: Indices) -> None:
        if len(columns):
            self.receiver[columns] = rows = self.receivers(
                columns, (self.closed == 0).nonzero()[0], self.holder[columns]
            )
            self.gap[columns] = self.by_column[columns, rows] - self.cost[columns]

    def _other_rows(self, column: int) -> Floats:
        costs: Floats = self.by_column[column] + self.closed
        costs[self.holder[column]] = np.inf
        return costs
