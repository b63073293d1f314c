"""Rules that take cells by position, by weight or by quantity, with no line penalty."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from tpxl.heuristics.engine.loop import Axis, FillRule, LiveTableau
from tpxl.heuristics.engine.run import Reason
from tpxl.heuristics.engine.table import BalancedTable
from tpxl.heuristics.engine.weights import Weigher, plain_costs
from tpxl.heuristics.penalties import least
from tpxl.heuristics.tie_rules import CHEAPER_LINE, CheapestCellRule, best_lines
from tpxl.model.arrays import Indices


def _first_live(tableau: LiveTableau, side: slice) -> int:
    return int(side.start + tableau.barred[side].argmin())


@dataclass(frozen=True)
class FirstLine(FillRule):
    """The cheapest cell of the first live row or column."""

    axis: Axis = "rows"

    def lines(self, tableau: LiveTableau) -> Iterable[int]:
        return [_first_live(tableau, tableau.columns if self.axis == "columns" else tableau.rows)]

    def reason(self, tableau: LiveTableau, line: int) -> Reason:
        return Reason(f"{{line}} is the first {self.axis[:-1]} left; its cheapest cell is {{cell}}")


class TopLeft(FirstLine):
    def cells(self, tableau: LiveTableau, line: int) -> Indices:
        return np.array([_first_live(tableau, tableau.columns)], dtype=np.intp)

    def reason(self, tableau: LiveTableau, line: int) -> Reason:
        return Reason("{cell} is the top-left cell of what is left", by_line=False)


@dataclass(frozen=True)
class LeastWeight(CheapestCellRule):
    """The cell of least weight in the whole table."""

    weights: Weigher = plain_costs

    def start(self, table: BalancedTable) -> LiveTableau:
        return LiveTableau(self, table, self.weights(table), "rows")

    def lines(self, tableau: LiveTableau) -> Iterable[int]:
        return rows_with_least_weight(tableau)

    def reason(self, tableau: LiveTableau, line: int) -> Reason:
        noun = "weight" if tableau.weights.name else "cost"
        return Reason(f"{{cell}} has the least {noun} left, {{figure}}", least(tableau)[line], by_line=False)


def rows_with_least_weight(tableau: LiveTableau) -> Indices:
    return tableau.is_greatest(-(least(tableau) + tableau.barred)[tableau.rows]).nonzero()[0]


class SmallestQuantity(FillRule):
    """The smallest supply or demand left, through its line's cheapest cell. There is no dummy."""

    def start(self, table: BalancedTable) -> LiveTableau:
        return super().start(table.cut(*table.real))

    def lines(self, tableau: LiveTableau) -> Iterable[int]:
        lines = tableau.left.nonzero()[0]
        lines = tableau.greatest_of(lines, -tableau.left[lines])
        lines = tableau.greatest_of(lines, lines < tableau.m, "supply before demand")
        return [tableau.lowest_of(best_lines(tableau, lines, [CHEAPER_LINE]))]

    def cells(self, tableau: LiveTableau, line: int) -> Indices:
        return np.array([tableau.lowest_of(tableau.cheapest(line))], dtype=np.intp)

    def reason(self, tableau: LiveTableau, line: int) -> Reason:
        return Reason("{line} has the smallest quantity left; its cheapest cell is {cell}")
