"""The north-west corner plan, which is optimal if the lines can be sorted so that the costs have Monge's property.

That is so for places along a line, for products such as i × j, for equal costs and for any table of two rows. Where
it nearly holds, as for rounded distances along a line, the plan's prices are a good first estimate.
"""

import numpy as np

from tpxl.exact.shortlist.proof import PricedPlan, Tolerance, WholeTable, improving_cells
from tpxl.exact.shortlist.sampling import scattered
from tpxl.model.arrays import Indices, Integers

_TRIAL_LINES = 8
_NEARLY = 0.03
_MOST_PASSES = 30


def staircase(table: WholeTable) -> PricedPlan | None:
    """Return the north-west corner plan of the sorted table; None if a sample is far from Monge's property."""
    costs, (m, n) = table.costs, table.costs.shape
    trial = costs[scattered(m, _TRIAL_LINES)[:, None], scattered(n, _TRIAL_LINES)]
    rows, columns = _monge_order(trial)
    # With the property, no exchange between neighbouring rows and columns saves anything.
    savings = np.diff(np.diff(trial[rows][:, columns]), axis=0).astype(np.float64)
    if savings[savings > 0].sum() > -_NEARLY * savings.sum():
        return None
    return _north_west(table, *_monge_order(costs))


def proven(table: WholeTable, plan: PricedPlan, tolerance: Tolerance) -> PricedPlan | None:
    """Return `plan` if its own prices prove it optimal; else None."""
    costs, noise = table.costs, tolerance(table.costs.take(plan.cells), plan.flows)
    # If it is not, the first rows nearly always show that.
    top = costs[:_TRIAL_LINES]
    if improving_cells(top, np.append(plan.potentials[: len(top)], plan.potentials[len(costs) :]), noise).size:
        return None
    return None if improving_cells(costs, plan.potentials, noise).size else plan.narrowed(table)


def _monge_order(costs: Integers) -> tuple[Indices, Indices]:
    """Sort each side by the difference between the two end lines of the other, until those ends stay the same."""
    first_row, last_row, spread = 0, len(costs) - 1, -1
    for _ in range(_MOST_PASSES):
        column_keys = costs[first_row] - costs[last_row]
        first_column, last_column = _ends(column_keys, costs[first_row])
        row_keys = costs[:, first_column] - costs[:, last_column]
        first_row, last_row = _ends(row_keys, costs[:, first_column])
        previous, spread = spread, int(row_keys[last_row] - row_keys[first_row])
        if spread <= previous:
            break
    return np.argsort(row_keys, kind="stable"), np.argsort(costs[first_row] - costs[last_row], kind="stable")


def _ends(keys: Integers, distances: Integers) -> tuple[int, int]:
    """Return the lines with the least and the greatest key. Of those that tie, the farthest is taken."""
    rounding = int(np.abs(distances).max()) >> 44
    low, high = np.flatnonzero(keys <= keys.min() + rounding), np.flatnonzero(keys >= keys.max() - rounding)
    return low.item(distances[low].argmax()), high.item(distances[high].argmax())


def _north_west(table: WholeTable, row_order: Indices, column_order: Indices) -> PricedPlan:
    """Return the north-west corner basis of the table with its lines in that order."""
    m, n = table.costs.shape
    ends = np.concatenate([table.supply[row_order].cumsum()[:-1], table.demand[column_order].cumsum()[:-1]])
    steps = np.argsort(ends, kind="stable")
    is_down = steps < m - 1
    rows, columns = row_order[np.append(0, is_down.cumsum())], column_order[np.append(0, (~is_down).cumsum())]
    cells = rows * n + columns
    costs = table.costs.take(cells).astype(np.int64)
    u = np.append(0, np.where(is_down, np.diff(costs), 0).cumsum())
    potentials = np.empty(m + n, dtype=np.int64)
    potentials[rows], potentials[m + columns] = u, u - costs
    return PricedPlan(cells, np.diff(ends[steps], prepend=0, append=table.supply.sum()), potentials)
