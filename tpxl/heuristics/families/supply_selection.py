"""SSM and its two heirs, CSM and RBSM: move the load with the least cost gap from an over row to a row with room."""

from abc import abstractmethod
from collections.abc import Iterator
from typing import Self

import numpy as np

from tpxl.heuristics.engine.run import Choice
from tpxl.heuristics.engine.table import BalancedTable
from tpxl.heuristics.families.moves import Moves
from tpxl.model.arrays import Floats, Indices, Integers, Mask, Route


class LeastGap(Moves):
    """Finds the loads with the least gap to their *receiver*, the cheapest row with room in their column."""

    def __init__(self, table: BalancedTable) -> None:
        super().__init__(table)
        self.supply: Integers = self.room.copy()
        self.preference = self.preferred_rows()
        self._slots: dict[Route, int] = {}
        """Where each loaded cell stands in `rows`, `columns` and `loads`. An emptied slot is used again."""
        self._free: list[int] = []
        self.rows, self.columns = np.zeros((2, self.n), dtype=np.intp)
        self.loads: Integers = np.zeros(self.n, dtype=self.room.dtype)
        self.receiver = np.full(self.n, -1, dtype=np.intp)
        """-1 until it is needed."""

    @classmethod
    def start(cls, table: BalancedTable) -> Self:
        return cls(table)

    def preferred_rows(self) -> Indices:
        """The rows, in the order in which equally cheap ones are taken."""
        return np.arange(self.m)

    @abstractmethod
    def best_moves(self, slots: Indices) -> Iterator[Choice]:
        """The moves that the rule allows, given the loads that tie for the least gap."""

    def moves(self) -> Iterator[Choice]:
        self.meter.charge(60_000 + 5 * len(self.loads) + 3 * self.m)
        slots = ((self.room < 0)[self.rows] & (self.loads > 0)).nonzero()[0]
        if not len(slots):
            return iter(())
        columns = self.columns[slots]
        self._find_receivers(columns[self.receiver[columns] < 0])
        gaps = self.by_column[columns, self.receiver[columns]] - self.by_column[columns, self.rows[slots]]
        return self.best_moves(self.greatest_of(slots, -np.abs(gaps)))

    def apply(self, choice: Choice) -> None:
        super().apply(choice)
        row, column, _, _, donor = choice
        self._note_load(row, column)
        if donor is None:
            return
        self._note_load(donor, column)
        if self.room[row] <= 0:
            self.receiver[self.receiver == row] = -1
        if self.room[donor] > 0:
            offers = self.by_column[np.arange(self.n), self.receiver]
            self.receiver[self.by_column[:, donor] <= offers + self.weights.scale.slack(offers)] = -1

    def copy(self) -> Self:
        twin = super().copy()
        twin._slots, twin._free, twin.receiver = self._slots.copy(), self._free.copy(), self.receiver.copy()
        twin.rows, twin.columns, twin.loads = self.rows.copy(), self.columns.copy(), self.loads.copy()
        return twin

    def ends(self, slots: Indices) -> tuple[Indices, Indices]:
        """The donor and the receiver of each load."""
        return self.rows[slots], self.receiver[self.columns[slots]]

    def quantities(self, slots: Indices, exact_donor: Mask) -> Integers:
        """How much of each load moves to make its donor exact, or else its receiver."""
        donors, receivers = self.ends(slots)
        amounts: Integers = np.minimum(
            self.loads[slots], np.where(exact_donor, -self.room[donors], self.room[receivers])
        )
        return amounts

    def in_order(self, slots: Indices, exact_donor: Mask) -> Iterator[Choice]:
        """The moves of these loads, row by row."""
        (donors, receivers), columns = self.ends(slots), self.columns[slots]
        quantities = self.quantities(slots, exact_donor)
        for at in np.lexsort((columns, donors)):
            yield Choice(receivers.item(at), columns.item(at), quantities.item(at), donors.item(at), donors.item(at))

    def _note_load(self, row: int, column: int) -> None:
        if (row, column) not in self._slots:
            self._slots[row, column] = self._free.pop() if self._free else len(self._slots)
        if (slot := self._slots[row, column]) == len(self.loads):
            self.rows, self.columns, self.loads = (
                np.concatenate([part, np.zeros_like(part)]) for part in (self.rows, self.columns, self.loads)
            )
        self.rows[slot], self.columns[slot], self.loads[slot] = row, column, self.flows.get((row, column), 0)
        if (row, column) not in self.flows:
            self._free.append(self._slots.pop((row, column)))

    def _find_receivers(self, columns: Indices) -> None:
        if len(columns):
            self.receiver[columns] = self.receivers(columns, self.preference[self.room[self.preference] > 0])


class SupplySelection(LeastGap):
    """SSM: the starting supplies decide which row a move makes exact."""

    def best_moves(self, slots: Indices) -> Iterator[Choice]:
        slots = self.greatest_of(slots, self.loads[slots], "the larger load")
        slots = self.greatest_of(
            slots, -(self.rows[slots] * np.int64(self.n) + self.columns[slots]), "the lowest index"
        )
        donor = self.rows.item(slots[0])
        costs = np.where(self.room > 0, self.by_column[self.columns.item(slots[0])], np.inf)
        receiver = self.lowest_of(self.cheapest_rows(costs))
        if self.supply[donor] == self.supply[receiver]:
            return self.in_order(slots, self.loads[slots] >= -self.room[donor])
        several_over = np.count_nonzero(self.room < 0) > 1
        return self.in_order(slots, np.array([(self.supply[donor] > self.supply[receiver]) == several_over]))


class CostTimesSupply(LeastGap):
    """What CSM and RBSM share: a cost × supply decides which row a move makes exact."""

    def __init__(self, table: BalancedTable) -> None:
        self.total_costs: Floats = table.costs.sum(axis=1)
        self._divisor = 1 << max(0, max(table.supply + table.demand).bit_length() - 53)
        super().__init__(table)

    def preferred_rows(self) -> Indices:
        return self.ranks(-self.total_costs).argsort(kind="stable")

    def first_holder(self, cheapest: Indices) -> int:
        return self.lowest_of(self.greatest_of(cheapest, self.total_costs[cheapest], "the greater row total"))

    @abstractmethod
    def priced_at(self, rows: Indices, columns: Indices) -> Floats:
        """The cost by which each row's supply is multiplied."""

    def best_moves(self, slots: Indices) -> Iterator[Choice]:
        if len(slots) > 1:
            self.meter.charge(50_000 + 40 * len(slots))
            added = self._as_floats(self.trial_quantities(slots)) * self._new_costs(slots)
            slots = self.greatest_of(slots, -added, "the smaller cost × quantity")
            slots = self.greatest_of(slots, -self._new_costs(slots), "the lower cost")
        return self.in_order(slots, self.makes_donor_exact(slots))

    def trial_quantities(self, slots: Indices) -> Integers:
        """The quantities by which loads with equal gaps are compared."""
        return self.quantities(slots, self.makes_donor_exact(slots))

    def makes_donor_exact(self, slots: Indices) -> Mask:
        donors, receivers = self.ends(slots)
        exact: Mask = (self.supply[donors] == self.supply[receivers]) | self.outweighs(slots, donors, receivers)
        return exact

    def outweighs(self, slots: Indices, rows: Indices, others: Indices) -> Mask:
        """Whether each of `rows` has a greater cost × supply than its counterpart in `others`."""
        own, other = (
            self.priced_at(each, self.columns[slots]) * self._as_floats(self.supply[each]) for each in (rows, others)
        )
        greater: Mask = own > other + self.weights.scale.slack(other)
        return greater

    def _new_costs(self, slots: Indices) -> Floats:
        columns = self.columns[slots]
        return self.by_column[columns, self.receiver[columns]]

    def _as_floats(self, quantities: Integers) -> Floats:
        return (quantities / self._divisor).astype(np.float64)


class CostSupply(CostTimesSupply):
    """CSM: a row's supply counts at the sum of its costs."""

    def priced_at(self, rows: Indices, columns: Indices) -> Floats:
        return self.total_costs[rows]


class RihanBilqisSaikhu(CostTimesSupply):
    """RBSM: a row's supply counts at its cost in the load's column."""

    def priced_at(self, rows: Indices, columns: Indices) -> Floats:
        return self.by_column[columns, rows]

    def trial_quantities(self, slots: Indices) -> Integers:
        # The paper's step 6 differs from its step 8: it ignores equal supplies, and equal products favour the donor.
        donors, receivers = self.ends(slots)
        return self.quantities(slots, ~self.outweighs(slots, receivers, donors))
