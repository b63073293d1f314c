"""DVAM: VAM on cost − u − v, where u and v estimate the optimal dual prices."""

from typing import NamedTuple, cast

import numpy as np

from tpxl.heuristics.engine.loop import LiveTableau
from tpxl.heuristics.engine.table import BalancedTable, as_floats
from tpxl.heuristics.engine.weights import Weights
from tpxl.heuristics.families.top_penalty import TopPenalty
from tpxl.heuristics.method import Method
from tpxl.heuristics.penalties import SECOND_LEAST
from tpxl.heuristics.prices import CostLevels, cost_levels, reduced_costs

_FEWEST_LINES = 13
"""With fewer lines left than this, estimating again gains nothing."""


class _Estimate(NamedTuple):
    lines: int
    left: tuple[int, ...]
    """What was left to ship, which determines the prices."""
    levels: CostLevels


class DualGuided(TopPenalty):
    """The line with the highest second least entry has the least to ship anywhere but in its cheapest cell.

    Each imperfect fill changes the true prices, so they are estimated again whenever half the lines have gone.
    """

    def start(self, table: BalancedTable) -> LiveTableau:
        tableau = super().start(table)
        _estimate(tableau, cost_levels(table.costs, table.scale.big))
        return tableau

    def after_fill(self, tableau: LiveTableau, row_line: int, column_line: int) -> None:
        last = cast(_Estimate, tableau.memory)
        if _FEWEST_LINES <= sum(tableau.live_counts) <= last.lines // 2:
            _estimate(tableau, last.levels)


def _estimate(tableau: LiveTableau, levels: CostLevels) -> None:
    table, left = tableau.table, tableau.left.tolist()
    costs, rows = tableau.live_part(table.costs), tableau.live_counts[0]
    quantities, _ = as_floats([count for count in left if count])
    values = reduced_costs(costs, quantities[:rows], quantities[rows:], levels, tableau.meter)
    if costs.shape != table.shape:
        live, values = values, np.zeros(table.shape, dtype=np.float64)
        values[np.ix_(*tableau.live_indices())] = live
    tableau.reweigh(Weights(values, table.scale, "cost − u − v with estimated dual prices, and a trace of noise"))
    tableau.memory = _Estimate(sum(tableau.live_counts), tuple(left), levels)


DVAM = Method(
    "DVAM",
    "Dual-guided VAM",
    "On cost − u − v, where Sinkhorn scaling estimates the dual prices u and v, fill the least entry of the line with "
    "the highest second least entry. Not a pencil-and-paper method.",
    DualGuided(SECOND_LEAST),
    "tpxl",
    "our own",
    default=True,
)
