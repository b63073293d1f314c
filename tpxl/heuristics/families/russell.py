"""Russell's rule: the cell with the least cost − its row's greatest live cost − its column's greatest live cost."""

from collections.abc import Iterator

import numpy as np

from tpxl.heuristics.engine.loop import FillRule, LiveTableau
from tpxl.heuristics.engine.run import Reason
from tpxl.heuristics.penalties import greatest
from tpxl.model.arrays import Floats, Indices


class Russell(FillRule):
    def lines(self, tableau: LiveTableau) -> Iterator[int]:
        bounds = tableau.tracker(_Bounds).values
        offsets = (tableau.barred - greatest(tableau))[tableau.rows]
        while True:
            row = int((bounds + offsets).argmin())
            stale, bounds[row] = bounds[row], _less_column_maxima(tableau, row).min()
            if bounds[row] <= stale:
                break
        best = bounds[row] + offsets[row]
        best += tableau.weights.scale.slack(best)
        for row in (bounds + offsets <= best).nonzero()[0].tolist():
            bounds[row] = _less_column_maxima(tableau, row).min()
            if bounds[row] + offsets[row] <= best:
                yield row

    def cells(self, tableau: LiveTableau, line: int) -> Indices:
        return tableau.is_greatest(-_less_column_maxima(tableau, line)).nonzero()[0] + tableau.m

    def reason(self, tableau: LiveTableau, line: int) -> Reason:
        maxima = greatest(tableau) - tableau.barred
        text = "{cell} has the least cost − row maximum − column maximum, {figure}"
        return Reason(text, _less_column_maxima(tableau, line).min() - maxima[line], maxima, by_line=False)


def _less_column_maxima(tableau: LiveTableau, row: int) -> Floats:
    tableau.meter.charge(6_000 + 3 * tableau.n + tableau.m)
    return tableau.live_entries(row) - greatest(tableau)[tableau.columns]


class _Bounds:
    """For each row, at most its least cost − column maximum. Drops only raise that, so an old figure stays a bound."""

    def __init__(self, tableau: LiveTableau) -> None:
        tableau.meter.charge(3 * tableau.weights.values.size)
        self.values = np.min(tableau.weights.values + (tableau.barred - greatest(tableau))[tableau.columns], axis=1)

    def drop(self, tableau: LiveTableau, line: int) -> None:
        """Nothing to do: rows are brought up to date when they come to the top."""
