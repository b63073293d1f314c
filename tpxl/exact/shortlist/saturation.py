"""With capacities, tell the listed cells that will be full or empty from those that LEMON has to decide."""

import numpy as np

from tpxl.exact.shortlist.choice import Shortlist
from tpxl.exact.shortlist.proof import WholeTable
from tpxl.exact.shortlist.sampling import jitter, quantile
from tpxl.model.arrays import Indices, Integers

_SWEEPS = 10
_SHARPNESS, _COOLING = 10.0, 1.1
_LONGEST_STEP = 1.5
_UNDECIDED_PER_LINE = 8
_LUCK = 0.5
"""How far chance moves a cell in the order, so that a large group of tied cells is not all decided one way."""


def saturated(table: WholeTable, capacity: Integers, listed: Shortlist) -> Shortlist:
    """Return `listed` with prices that allow for the capacities, and with fewer cells left to decide.

    In the blurred plan behind these prices, a cell fills along a logistic curve as its reduced cost falls below 0.
    Newton steps on the row prices and the column prices in turn make the lines ship their quantities.
    """
    (m, n), cells = table.costs.shape, listed.cells
    rows, columns = np.divmod(cells, n)
    rooms = np.minimum(capacity.take(cells), np.minimum(table.supply[rows], table.demand[columns])).astype(np.float32)
    reduced, cheapest = column_reduced(table.costs.take(cells) - listed.prices[rows], columns, n)
    temperature, changes = listed.blur / _SHARPNESS, np.zeros(m + n)
    logits = (reduced / temperature).astype(np.float32)
    for _ in range(_SWEEPS):
        logits *= _COOLING
        temperature /= _COOLING
        for lines, quantities, side in ((columns, table.demand, slice(m, None)), (rows, table.supply, slice(m))):
            fills = 1 / (1 + np.exp(np.clip(logits, -30, 30)))
            flows = rooms * fills
            slopes = np.bincount(lines, flows - flows * fills, len(quantities)) + 1e-9
            lacking = quantities - np.bincount(lines, flows, len(quantities))
            steps = np.clip(lacking / slopes, -_LONGEST_STEP, _LONGEST_STEP)
            logits -= steps.astype(np.float32).take(lines)
            changes[side] += temperature * steps
    luck = np.clip(jitter(len(cells)), 1e-3, 1 - 1e-3)
    free, full = undecided(cells, logits + _LUCK * np.log(luck / (1 - luck)), n, _UNDECIDED_PER_LINE * (m + n))
    return Shortlist(free, np.append(listed.prices, cheapest) + np.rint(changes).astype(np.int64), listed.blur, full)


def undecided(cells: Indices, reduced: Integers, n: int, count: int) -> tuple[Indices, Indices]:
    """Return about `count` cells with reduced costs nearest to 0, some in each column; and the cells below those."""
    sizes = np.abs(reduced)
    is_near = (sizes <= quantile(sizes, count / len(cells))) | (column_reduced(sizes, cells % n, n)[0] == 0)
    return cells[is_near], cells[~is_near & (reduced < 0)]


def column_reduced(costs: Integers, columns: Indices, n: int) -> tuple[Integers, Integers]:
    """Return the costs of some cells less the lowest of them in each column, and those lowest."""
    cheapest = np.full(n, costs.max())
    np.minimum.at(cheapest, columns, costs)
    return costs - cheapest[columns], cheapest
