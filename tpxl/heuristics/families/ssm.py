"""SSM: move the load with the least cost gap from a row that is over to a row with room."""

from collections.abc import Iterator
from itertools import chain
from typing import Self

import numpy as np

from tpxl.heuristics.engine.run import Choice
from tpxl.heuristics.engine.table import BalancedTable
from tpxl.heuristics.families.moves import Moves


class SupplySelection(Moves):
    def __init__(self, table: BalancedTable) -> None:
        super().__init__(table)
        self.had_room = np.zeros(self.m, dtype=np.bool_)
        self.offers = np.full(self.n, np.inf)
        """For each column, its least cost in the rows of `had_room`."""

    @classmethod
    def start(cls, table: BalancedTable) -> Self:
        return cls(table)

    def moves(self) -> Iterator[Choice]:
        over = self.room < 0
        if not over.any():
            return
        self._update_offers()
        rows, columns = np.fromiter(chain.from_iterable(self.flows), dtype=np.intp).reshape(-1, 2).T
        rows, columns = rows[over[rows]], columns[over[rows]]
        gaps = np.abs(self.offers[columns] - self.by_column[columns, rows])
        cells = np.sort(self.greatest_of(rows * self.n + columns, -gaps))
        loads = np.array([self.flows[divmod(cell, self.n)] for cell in cells.tolist()], dtype=self.room.dtype)
        cells = self.greatest_of(cells, loads, "the larger load")
        donor, column = divmod(self.lowest_of(cells), self.n)
        receiver = self.lowest_of(self.cheapest_rows(np.where(self.had_room, self.by_column[column], np.inf)))
        quantity = self._quantity(donor, receiver, self.flows[donor, column], int(np.count_nonzero(over)) > 1)
        yield Choice(receiver, column, quantity, donor, donor)

    def copy(self) -> Self:
        twin = super().copy()
        twin.offers = self.offers.copy()
        return twin

    def _quantity(self, donor: int, receiver: int, load: int, several_over: bool) -> int:
        excess, room, supply = -int(self.room[donor]), int(self.room[receiver]), self.table.supply
        if supply[donor] == supply[receiver]:
            return excess if load >= excess else min(room, load)
        return min(load, excess if (supply[donor] > supply[receiver]) == several_over else room)

    def _update_offers(self) -> None:
        has_room = self.room > 0
        changed = self.table.costs[has_room != self.had_room]
        stale = (changed <= self.offers).any(axis=0)
        self.offers[stale] = self.by_column[stale][:, has_room].min(axis=1)
        self.had_room = has_room
