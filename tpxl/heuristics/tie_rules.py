"""The tie rules that methods state for themselves. The greater key wins."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from tpxl.heuristics.engine.loop import FillRule, LiveTableau
from tpxl.heuristics.engine.partners import most_left
from tpxl.heuristics.engine.trackers import two_least
from tpxl.heuristics.penalties import least, line_sums
from tpxl.model.arrays import Floats, Indices, Integers


@dataclass(frozen=True)
class LineTie:
    name: str
    key: Callable[[LiveTableau, Indices], Floats | Integers]


@dataclass(frozen=True)
class CellTie:
    name: str
    key: Callable[[LiveTableau, Indices, Indices], Integers]


class CheapestCellRule(FillRule):
    """A rule that fills only cells which are the cheapest of their line."""

    def shipment_bounds(self, tableau: LiveTableau, lines: Indices) -> Integers:
        return _shipment_at_least_entry(tableau, lines)


def best_lines(tableau: LiveTableau, lines: Indices, ties: Iterable[LineTie]) -> Indices:
    for tie in ties:
        if len(lines) > 1:
            lines = tableau.greatest_of(lines, tie.key(tableau, lines), tie.name)
    return lines


def best_cells(tableau: LiveTableau, lines: Indices, crosses: Indices, ties: Iterable[CellTie]) -> Indices:
    """The positions of the winners among the cells where `lines` meet `crosses`, pair by pair."""
    kept = np.arange(len(crosses))
    for tie in ties:
        if len(kept) > 1:
            kept = tableau.greatest_of(kept, tie.key(tableau, lines[kept], crosses[kept]), tie.name)
    return kept


def cheapest_in_line(tableau: LiveTableau, line: int, ties: tuple[CellTie, ...]) -> Indices:
    """The lines that cross `line` at its least weight and win the `ties`."""
    pair = tableau.tracker_in_use(two_least)
    if pair and (cross := pair.only_outer(line, tableau.weights.scale)) is not None:
        return np.array([cross], dtype=np.intp)
    crosses = tableau.cheapest(line)
    if ties and len(crosses) > 1:
        return crosses[best_cells(tableau, np.full_like(crosses, line), crosses, ties)]
    return crosses


def _lower_least(tableau: LiveTableau, lines: Indices) -> Floats:
    return -least(tableau)[lines]


def _line_sum(tableau: LiveTableau, lines: Indices) -> Floats:
    return line_sums(tableau)[lines]


def _shipment_at_least_entry(tableau: LiveTableau, lines: Indices) -> Integers:
    return tableau.tracker(most_left).shipments(tableau, lines)


def _remaining(tableau: LiveTableau, lines: Indices, crosses: Indices) -> Integers:
    total: Integers = tableau.left[lines] + tableau.left[crosses]
    return total


def _starting(tableau: LiveTableau, lines: Indices, crosses: Indices) -> Integers:
    total: Integers = tableau.starting[lines] + tableau.starting[crosses]
    return total


def _less_starting(tableau: LiveTableau, lines: Indices, crosses: Indices) -> Integers:
    return -_starting(tableau, lines, crosses)


CHEAPER_LINE = LineTie("the smaller least entry", _lower_least)
LINE_WITH_LARGER_SHIPMENT = LineTie("the larger shipment", _shipment_at_least_entry)
MINIMAL_TOTAL_ORDER = (CHEAPER_LINE, LineTie("the larger sum of entries", _line_sum), LINE_WITH_LARGER_SHIPMENT)
LARGER_SHIPMENT = CellTie("the larger shipment", LiveTableau.shipments)
MORE_REMAINING = CellTie("the larger remaining supply + demand", _remaining)
MORE_AT_START = CellTie("the larger starting supply + demand", _starting)
LESS_AT_START = CellTie("the smaller starting supply + demand", _less_starting)
