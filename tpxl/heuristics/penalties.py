"""Line penalties. Each is a figure for every line at once; only those of live, ranked lines mean anything."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from tpxl.heuristics.engine.loop import LiveTableau
from tpxl.heuristics.engine.trackers import Ends, Sums, two_least
from tpxl.model.arrays import Floats, Indices

_TWO_LEAST_DISTINCT = partial(Ends, pair=True, distinct=True)
_GREATEST = partial(Ends, greatest=True)
_TWO_GREATEST = partial(Ends, greatest=True, pair=True)
_SQUARES = partial(Sums, squared=True)


@dataclass(frozen=True)
class Penalty:
    name: str
    of: Callable[[LiveTableau], Floats]
    degree: int = 1
    summed: bool = False
    """Whether it adds up a whole line, and so gathers that line's rounding errors."""

    def ranking(self, tableau: LiveTableau) -> Floats:
        """The penalties, with minus infinity for every line that does not compete."""
        tableau.meter.charge(8_000 + len(tableau.live))
        figures, ranked = self.of(tableau) - tableau.barred, tableau.ranked
        if len(ranked) < len(figures):
            figures[: ranked.start] = figures[ranked.stop :] = -np.inf
        return figures

    def top_lines(self, tableau: LiveTableau, ranking: Floats) -> Indices:
        line = int(ranking.argmax())
        top, scale = ranking.item(line), tableau.weights.scale
        slack = scale.slack(top)
        if self.summed and not scale.whole:
            entries = tableau.live_entries(line)
            size = abs(entries.item(entries.argmin()))
            slack += 4 * tableau.live_counts[line < tableau.m] * scale.slack(size) * max(size, 1.0) ** (self.degree - 1)
        return (ranking >= top - slack).nonzero()[0]


def least(tableau: LiveTableau) -> Floats:
    return tableau.tracker(Ends).outer


def greatest(tableau: LiveTableau) -> Floats:
    return tableau.tracker(_GREATEST).outer


def line_sums(tableau: LiveTableau) -> Floats:
    return tableau.tracker(Sums).values


def _times_length(tableau: LiveTableau, figures: Floats) -> Floats:
    products = figures * tableau.live_counts[0]
    np.multiply(figures[tableau.rows], tableau.live_counts[1], out=products[tableau.rows])
    return products


def _gap(ends: Callable[[LiveTableau], Ends], tableau: LiveTableau) -> Floats:
    pair = tableau.tracker(ends)
    return pair.outer - pair.inner if ends is _TWO_GREATEST else pair.inner - pair.outer


def _second_least(tableau: LiveTableau) -> Floats:
    return tableau.tracker(two_least).inner


def _second_least_gap(tableau: LiveTableau) -> Floats:
    return _gap(two_least, tableau)


def _distinct_gap(tableau: LiveTableau) -> Floats:
    return _gap(_TWO_LEAST_DISTINCT, tableau)


def _second_greatest_gap(tableau: LiveTableau) -> Floats:
    return _gap(_TWO_GREATEST, tableau)


def _spread(tableau: LiveTableau) -> Floats:
    return greatest(tableau) - least(tableau)


def _total_difference(tableau: LiveTableau) -> Floats:
    return line_sums(tableau) - _times_length(tableau, least(tableau))


def _squared_difference(tableau: LiveTableau) -> Floats:
    low = least(tableau)
    return tableau.tracker(_SQUARES).values - low * (2 * line_sums(tableau) - _times_length(tableau, low))


VOGEL = Penalty("penalty", _second_least_gap)
SECOND_LEAST = Penalty("penalty", _second_least)
DISTINCT_GAP = Penalty("penalty", _distinct_gap)
DEAREST_GAP = Penalty("penalty", _second_greatest_gap)
SPREAD = Penalty("penalty", _spread)
LINE_SUM = Penalty("sum", line_sums, summed=True)
TOTAL_DIFFERENCE = Penalty("total difference", _total_difference, summed=True)
SQUARED_DIFFERENCE = Penalty("total squared difference", _squared_difference, degree=2, summed=True)
