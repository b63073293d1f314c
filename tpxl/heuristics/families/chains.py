"""Rules that stay in the line which the last fill left over."""

from collections.abc import Iterable

import numpy as np

from tpxl.heuristics.engine.loop import FillRule, LiveTableau
from tpxl.heuristics.engine.partners import first_cheapest
from tpxl.heuristics.engine.run import Reason
from tpxl.heuristics.engine.table import BalancedTable
from tpxl.heuristics.engine.weights import gap_between_minima
from tpxl.heuristics.families.scans import LeastWeight, rows_with_least_weight
from tpxl.heuristics.tie_rules import (
    LARGER_SHIPMENT,
    LESS_AT_START,
    LINE_WITH_LARGER_SHIPMENT,
    MORE_AT_START,
    MORE_REMAINING,
    best_cells,
    best_lines,
    cheapest_in_line,
)
from tpxl.model.arrays import Floats, Indices

_LEFT_OVER = Reason("{line} is left over from the last fill; its cheapest cell is {cell}")


class AveragePenalty(FillRule):
    """IAPC. The memory is the line to stay in, or the pair of lines that the last fill used up."""

    TIES = (LARGER_SHIPMENT, MORE_REMAINING)

    def lines(self, tableau: LiveTableau) -> Iterable[int]:
        if isinstance(tableau.memory, int):
            return [tableau.memory]
        if isinstance(tableau.memory, tuple):
            return _with_cheapest_cell(tableau, np.array(tableau.memory, dtype=np.intp))
        lines = _with_cheapest_cell(tableau, tableau.is_greatest(_mean_weights(tableau.table)).nonzero()[0])
        crosses = [tableau.cheapest(line) for line in lines.tolist()]
        owners = np.repeat(lines, list(map(len, crosses)))
        return np.unique(owners[best_cells(tableau, owners, np.concatenate(crosses), self.TIES)])

    def cells(self, tableau: LiveTableau, line: int) -> Indices:
        return cheapest_in_line(tableau, line, self.TIES if tableau.live[line] else ())

    def after_fill(self, tableau: LiveTableau, row_line: int, column_line: int) -> None:
        pair = (row_line, column_line)
        tableau.memory = next((line for line in pair if tableau.live[line]), pair)

    def reason(self, tableau: LiveTableau, line: int) -> Reason:
        if isinstance(tableau.memory, int):
            return _LEFT_OVER
        if tableau.memory:
            return Reason("The last fill used up both lines; a zero in {cell}, the cheapest link, carries on the chain")
        means = _mean_weights(tableau.table)
        text = "{line} has the top mean weight, {figure}; the cheapest cell of such lines is {cell}"
        return Reason(text, means[line], means, weights=gap_between_minima(tableau.table))


def _mean_weights(table: BalancedTable) -> Floats:
    weights = gap_between_minima(table).values
    return np.concatenate([weights.sum(axis=1) / weights.shape[1], weights.sum(axis=0) / weights.shape[0]])


def _with_cheapest_cell(tableau: LiveTableau, lines: Indices) -> Indices:
    return tableau.greatest_of(lines, -np.array([tableau.live_entries(line).min() for line in lines.tolist()]))


class CheapestThenFollow(LeastWeight):
    """iLCM. The memory is the line that is owed its one follow-up fill."""

    OPENING_TIES = (LARGER_SHIPMENT, MORE_AT_START)
    FOLLOW_UP_TIES = (LARGER_SHIPMENT, LESS_AT_START)

    def lines(self, tableau: LiveTableau) -> Iterable[int]:
        if isinstance(tableau.memory, int):
            return [tableau.memory]
        rows = best_lines(tableau, rows_with_least_weight(tableau), [LINE_WITH_LARGER_SHIPMENT])
        if len(rows) > 1:
            shipment = LINE_WITH_LARGER_SHIPMENT.key(tableau, rows[:1])
            columns = tableau.m + (tableau.left[tableau.columns] >= shipment).nonzero()[0]
            columns = first_cheapest(tableau, rows, columns, -tableau.starting[columns])
            rows = rows[best_cells(tableau, rows, columns, [MORE_AT_START])]
        return rows

    def cells(self, tableau: LiveTableau, line: int) -> Indices:
        return cheapest_in_line(tableau, line, self.OPENING_TIES if tableau.memory is None else self.FOLLOW_UP_TIES)

    def after_fill(self, tableau: LiveTableau, row_line: int, column_line: int) -> None:
        owed = (row_line, column_line) if tableau.memory is None else ()
        tableau.memory = next((line for line in owed if tableau.live[line]), None)

    def reason(self, tableau: LiveTableau, line: int) -> Reason:
        return super().reason(tableau, line) if tableau.memory is None else _LEFT_OVER
