"""THP: among the lines with the two highest penalties, the cheapest cell with the least cost × shipment."""

import copy
from collections.abc import Iterable

import numpy as np

from tpxl.heuristics.engine.loop import FillRule, LiveTableau
from tpxl.heuristics.engine.run import Reason
from tpxl.heuristics.penalties import SPREAD, least
from tpxl.model.arrays import Floats, Indices, Integers


class TwoHighest(FillRule):
    def lines(self, tableau: LiveTableau) -> Iterable[int]:
        ranking = _ranking(tableau)
        lines = SPREAD.top_lines(tableau, ranking)
        if min(tableau.live_counts) > 1 and len(lines) < sum(tableau.live_counts):
            ranking[lines] = -np.inf
            lines = np.sort(np.concatenate([lines, SPREAD.top_lines(tableau, ranking)]))
        lines = tableau.greatest_of(lines, -tableau.tracker(_Products).of(tableau, lines))
        return map(int, tableau.greatest_of(lines, -least(tableau)[lines], "the lower cost"))

    def cells(self, tableau: LiveTableau, line: int) -> Indices:
        crosses = tableau.cheapest(line)
        return tableau.greatest_of(crosses, -_products(tableau, line, crosses)) if len(crosses) > 1 else crosses

    def after_fill(self, tableau: LiveTableau, row_line: int, column_line: int) -> None:
        products = tableau.tracker(_Products)
        for line in (row_line, column_line):
            if tableau.live[line]:
                products.shrink(tableau, line)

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


def _products(tableau: LiveTableau, line: int, crosses: Indices) -> Floats:
    products: Floats = _as_floats(tableau, tableau.shipments(line, crosses)) * least(tableau)[line]
    return products


def _as_floats(tableau: LiveTableau, quantities: Integers) -> Floats:
    """Quantities too long for 64 bits may be too large for a float, so those are taken as shares."""
    return (quantities / tableau.starting.max() if quantities.dtype == object else quantities).astype(np.float64)


class _Products:
    """Each line's least cost × shipment, worked out again only after a fill has touched one of its cheapest cells."""

    def __init__(self, tableau: LiveTableau) -> None:
        self._known = np.full(tableau.m + tableau.n, np.nan)
        self._least = np.zeros(tableau.m + tableau.n, dtype=np.float64)
        """The highest entry that counted as the line's cheapest when its product was worked out."""

    def copy(self) -> "_Products":
        twin = copy.copy(self)
        twin._known, twin._least = self._known.copy(), self._least.copy()
        return twin

    def of(self, tableau: LiveTableau, lines: Indices) -> Floats:
        for line in lines[np.isnan(self._known[lines])].tolist():
            products, cost = _products(tableau, line, tableau.cheapest(line)), least(tableau).item(line)
            self._known[line] = products[products.argmin()]
            self._least[line] = cost + tableau.weights.scale.slack(cost)
        return self._known[lines]

    def drop(self, tableau: LiveTableau, line: int) -> None:
        crossing = tableau.crossing(line)
        self._known[crossing][tableau.entries(line) <= self._least[crossing]] = np.nan

    def shrink(self, tableau: LiveTableau, line: int) -> None:
        """Take note that less is left of `line`: that caps the products of its cells, or raises them below cost 0."""
        crossing = tableau.crossing(line)
        known, costs = self._known[crossing], least(tableau)[crossing]
        caps = np.where(costs < 0, np.nan, costs * _as_floats(tableau, tableau.left[[line]]))
        np.minimum(known, caps, out=known, where=tableau.entries(line) <= self._least[crossing])
        self._known[line] = np.nan
