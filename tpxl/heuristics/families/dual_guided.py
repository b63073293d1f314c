"""DVAM: VAM on cost − u − v, where u and v estimate the optimal dual prices."""

from typing import NamedTuple, cast

import numpy as np

from tpxl.heuristics.engine.loop import LiveTableau
from tpxl.heuristics.engine.table import BalancedTable, as_floats
from tpxl.heuristics.engine.weights import Weights
from tpxl.heuristics.families.top_penalty import TopPenalty
from tpxl.heuristics.method import Method
from tpxl.heuristics.penalties import VOGEL
from tpxl.heuristics.sinkhorn import estimate_prices

_FEWEST_LINES = 13
"""With fewer lines left than this, estimating again gains nothing."""


class _Estimate(NamedTuple):
    lines: int
    left: tuple[int, ...]
    """What was left to ship, which determines the prices."""


class DualGuided(TopPenalty):
    """Each imperfect fill changes the true prices, so they are estimated again whenever half the lines have gone."""

    def start(self, table: BalancedTable) -> LiveTableau:
        tableau = super().start(table)
        _estimate(tableau)
        return tableau

    def after_fill(self, tableau: LiveTableau, row_line: int, column_line: int) -> None:
        if _FEWEST_LINES <= sum(tableau.live_counts) <= cast(_Estimate, tableau.memory).lines // 2:
            _estimate(tableau)


def _estimate(tableau: LiveTableau) -> None:
    table, left = tableau.table, tableau.left.tolist()
    costs, rows = tableau.live_part(table.costs), tableau.live_counts[0]
    quantities, _ = as_floats([count for count in left if count])
    u, v = estimate_prices(costs, quantities[:rows], quantities[rows:], table.scale.big)
    values = costs - u[:, None]
    values -= v
    if costs.shape != table.shape:
        live, values = values, np.zeros(table.shape, dtype=np.float64)
        values[np.ix_(*tableau.live_indices())] = live
    tableau.reweigh(Weights(values, table.scale, "cost − u − v, with the estimated dual prices u and v"))
    tableau.memory = _Estimate(sum(tableau.live_counts), tuple(left))


DVAM = Method(
    "DVAM",
    "Dual-guided VAM",
    "VAM on cost − u − v, where Sinkhorn scaling estimates the dual prices u and v. Not a pencil-and-paper method.",
    DualGuided(VOGEL),
    "tpxl",
    "our own",
    default=True,
)
