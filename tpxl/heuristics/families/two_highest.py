"""THP: among the lines with the two highest penalties, the cheapest cell with the least cost × shipment."""

from collections.abc import Iterable

import numpy as np

from tpxl.heuristics.engine.loop import FillRule, LiveTableau
from tpxl.heuristics.engine.partners import least_left, most_left
from tpxl.heuristics.engine.run import Reason
from tpxl.heuristics.penalties import SPREAD, least
from tpxl.model.arrays import Floats, Indices, Integers


class TwoHighest(FillRule):
    def lines(self, tableau: LiveTableau) -> Iterable[int]:
        ranking = _ranking(tableau)
        lines = SPREAD.top_lines(tableau, ranking)
        if min(tableau.live_counts) > 1 and len(lines) < sum(tableau.live_counts):
            ranking[lines] = -np.inf
            chosen = np.zeros(len(ranking), dtype=np.bool_)
            chosen[lines] = chosen[SPREAD.top_lines(tableau, ranking)] = True
            lines = chosen.nonzero()[0]
        lines = tableau.greatest_of(lines, -_least_products(tableau, lines))
        return tableau.greatest_of(lines, -least(tableau)[lines], "the lower cost")

    def cells(self, tableau: LiveTableau, line: int) -> Indices:
        crosses = tableau.cheapest(line)
        if len(crosses) == 1:
            return crosses
        return tableau.greatest_of(
            crosses, -_as_floats(tableau, tableau.shipments(line, crosses)) * least(tableau)[line]
        )

    def shipment_bounds(self, tableau: LiveTableau, lines: Indices) -> Integers:
        """The allowed lines share one cost. Above 0, it allows only a line's smallest shipment."""
        return tableau.tracker(least_left if least(tableau)[lines[0]] > 0 else most_left).shipments(tableau, lines)

    def after_fill(self, tableau: LiveTableau, row_line: int, column_line: int) -> None:
        for line in (row_line, column_line):
            if tableau.live[line]:
                tableau.tracker(least_left).shrink(tableau, line)

    def reason(self, tableau: LiveTableau, line: int) -> Reason:
        ranking = _ranking(tableau)
        text = (
            "{line} has one of the two highest penalties, {figure}; of those lines' cheapest cells, {cell} has "
            "the least cost × shipment"
        )
        return Reason(text, ranking[line], ranking)


def _ranking(tableau: LiveTableau) -> Floats:
    """As in the paper, a line with one cell has no penalty. By then the plan is settled, so only the order changes."""
    ranking, (rows, columns) = SPREAD.ranking(tableau), tableau.live_counts
    if min(rows, columns) == 1 < max(rows, columns):
        ranking[tableau.rows if columns == 1 else tableau.columns] = -np.inf
    return ranking


def _least_products(tableau: LiveTableau, lines: Indices) -> Floats:
    """Each line's least cost × shipment: that of its smallest shipment, or of its largest if the cost is below 0."""
    products = least(tableau)[lines]
    tableau.meter.charge(10_000 + 8 * len(lines))
    for partners, chosen in ((least_left, products > 0), (most_left, products < 0)):
        if chosen.any():
            at = slice(None) if chosen.all() else chosen.nonzero()[0]
            products[at] *= _as_floats(tableau, tableau.tracker(partners).shipments(tableau, lines[at]))
    return products


def _as_floats(tableau: LiveTableau, quantities: Integers) -> Floats:
    """Quantities too long for 64 bits may be too large for a float, so those are taken as shares."""
    return (quantities / tableau.starting.max() if quantities.dtype == object else quantities).astype(np.float64)
