"""A table in whole numbers, a plan with prices, and the checks that prove the plan optimal."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from tpxl.exact.shortlist.sampling import lowest, merged
from tpxl.model.arrays import Indices, Integers, Mask, row_blocks

_ADDED_PER_LINE = 4
NO_CELLS: Indices = np.zeros(0, dtype=np.intp)

Tolerance: TypeAlias = Callable[[Integers, Integers], int]
"""Takes the costs and flows of a plan's cells, and returns how far below 0 a reduced cost may be."""


class WholeTable(NamedTuple):
    """A balanced table to minimise. The quantities are int64."""

    costs: Integers
    supply: Integers
    demand: Integers
    capacity: Integers | None = None
    """Above 0, and at most 1 more than either line of the cell ships."""


class PricedPlan(NamedTuple):
    """Flows on some cells of a table, and potentials: u for the rows, and then −v for the columns."""

    cells: Indices
    """Flat positions. All other cells ship nothing."""
    flows: Integers
    potentials: Integers

    def reduced_costs(self, costs: Integers) -> Integers:
        """Return cost − u − v for each of `cells`."""
        rows, columns = np.divmod(self.cells, costs.shape[1])
        reduced: Integers = costs.take(self.cells) - self.potentials[rows] + self.potentials[len(costs) + columns]
        return reduced

    def is_full(self, table: WholeTable) -> Mask:
        """Return whether each of `cells` ships its capacity."""
        if table.capacity is None:
            return np.zeros(len(self.cells), dtype=np.bool_)
        return np.asarray(self.flows == table.capacity.take(self.cells))

    def narrowed(self, table: WholeTable) -> "PricedPlan | None":
        """Return the plan on just the cells that ship or have no reduced cost; None if it breaks a rule.

        Each line must ship its quantity, and a cell may ship only if its reduced cost is 0 or, if it is full, below 0.
        A plan that passes, and has no `improving_cells`, is optimal.
        """
        reduced, used = self.reduced_costs(table.costs), np.flatnonzero(self.flows)
        cells, flows, gains = self.cells[used], self.flows[used], -reduced[used]
        rooms = 1 if table.capacity is None else table.capacity.take(cells) - flows
        supply, demand = table.supply.copy(), table.demand.copy()
        np.subtract.at(supply, cells // len(demand), flows)
        np.subtract.at(demand, cells % len(demand), flows)
        if supply.any() or demand.any() or ((flows < 0) | (rooms < 0) | (gains < 0) | (gains > 0) & (rooms > 0)).any():
            return None
        kept = (reduced == 0) | (self.flows > 0)
        return PricedPlan(self.cells[kept], self.flows[kept], self.potentials)


def improving_cells(costs: Integers, potentials: Integers, noise: int, full: Indices = NO_CELLS) -> Indices:
    """Return the ascending positions of the most negative reduced costs; none if the potentials are optimal.

    `full` are the ascending positions of the cells that can ship no more.
    """
    m, n = costs.shape
    if costs.dtype == np.int32 and int(np.abs(potentials).max()) < 2**29:
        potentials = potentials.astype(np.int32)
    found = [NO_CELLS]
    for block in row_blocks(costs.shape):
        reduced = costs[block] + potentials[m:]
        if full.size:
            inside = full[slice(*np.searchsorted(full, [block.start * n, block.stop * n]))]
            reduced.put(inside - block.start * n, potentials[inside // n])
        rows = np.flatnonzero(reduced.min(axis=1) - potentials[block] < -noise)
        if rows.size:
            share = (_ADDED_PER_LINE * (m + n) + len(full)) * len(reduced) // m
            reduced = reduced[rows]
            reduced -= potentials[block][rows, None]
            cells = np.flatnonzero(reduced < -noise)
            if len(cells) > share:
                row_best = np.arange(len(rows)) * n + reduced.argmin(axis=1)
                cells = merged(row_best, cells[lowest(reduced.take(cells), share)])
            found.append((block.start + rows[cells // n]) * n + cells % n)
    return np.concatenate(found)
