"""The u and v of a basis, its reduced costs and its loops, in exact arithmetic."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from tpxl.exact.core.costs import costs_of
from tpxl.exact.core.simplex import TablePricing, pivots, reduced_costs
from tpxl.exact.table.basis import TableTree
from tpxl.model.arrays import Integers, Route
from tpxl.model.problem import Problem
from tpxl.model.units import to_float


def loop_of(tree: TableTree, row: int, column: int) -> list[Route]:
    """The stepping stones of a cell outside the basis: the cell, then along its row and round."""
    m, n = tree.shape
    from_row, from_column = tree.loop(row, m + column)
    return [(row, column), *(divmod(tree.arc[node], n) for node in from_row + from_column[::-1])]


class Duals:
    """The prices of the basis `flows` of the balanced table, with u = 0 on the first row.

    Figures are whole numbers on the costs as minimised, in which a closed route has a cost M. `figure` reads them.
    """

    def __init__(self, problem: Problem, flows: Mapping[Route, int]) -> None:
        self.problem, self.flows = problem, flows
        prepared = costs_of(problem)
        self.costs = prepared.exact
        self._noise = int(prepared.quick.noise * prepared.quick.unit / self.costs.unit) if prepared.faithful else 0
        self.tree = TableTree(problem.balance.shape, flows)
        self.tree.price_table(self.costs.values)
        m = self.tree.shape[0]
        self.u: Integers = self.tree.potentials[:m]
        self.v: Integers = -self.tree.potentials[m:]

    @cached_property
    def reduced(self) -> Integers:
        """cost − u − v for every cell; 0 where that is only the last digits of unrounded costs."""
        reduced = reduced_costs(self.costs.values, self.tree.potentials)
        if self._noise:
            reduced[np.abs(reduced) <= self._noise] = 0
        return reduced

    def figure(self, count: int) -> tuple[int, float]:
        """A whole-number figure as a multiple of M and the rest, in the user's costs or profits."""
        big = self.costs.closed_cost
        count = -count if self.problem.maximize else count
        times = (2 * count + big) // (2 * big) if self._has_closed else 0
        return times, to_float(count - times * big, self.costs.unit)

    def other_optimum(self) -> dict[Route, int] | None:
        """For an optimal basis, another plan with the same total, or None if there is none.

        A reduced cost of 0 does not settle it: in a degenerate plan, that cell's loop may have nothing to move. So
        this pivots towards shipping anything at all on the empty cells whose reduced cost is 0.
        """
        balance, (m, n) = self.problem.balance, self.problem.shape
        wishes = np.where(self.reduced == 0, -1, sum(balance.shape)).astype(np.int64)
        wishes[:m, :n][self.problem.closed] = sum(balance.shape)
        for cell, count in self.flows.items():
            if not balance.is_dust(count, *cell):
                wishes[cell] = 0
        tree = TableTree(balance.shape, self.flows)
        tree.price_table(wishes)
        for pivot in pivots(tree, TablePricing(wishes, 0, tree.unlimited)):
            if not balance.is_dust(pivot.amount, *divmod(pivot.entering, balance.shape[1])):
                return tree.cells()
        return None

    @cached_property
    def _has_closed(self) -> bool:
        return bool(self.problem.closed.any())
