"""Choose the cells of a large table that an optimal plan is likely to use."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tpxl.exact.core.costs import WholeCosts
from tpxl.exact.shortlist.blurred import blurred_plan
from tpxl.exact.shortlist.coarse import first_prices, ordinary_span
from tpxl.exact.shortlist.proof import NO_CELLS
from tpxl.exact.shortlist.sampling import jitter, lowest, merged
from tpxl.model.arrays import Floats, Indices, Integers, row_blocks
from tpxl.model.balance import Balance

_SMALL_TABLE = 12_000
_CELLS_PER_ROW, _CELLS_PER_COLUMN, _CONTESTED = 18, 1.5, 7
_CELLS_PER_FULL_CELL = 4
_SWEEPS, _SWEEPS_IF_RANDOM = 15, 6
_SIZE_POWER = 0.3
"""With capacities a large line needs more cells than a small one, so its size is divided out only in part."""


class Shortlist(NamedTuple):
    cells: Indices
    """Ascending flat positions, with at least one in each line."""
    prices: Integers
    """An estimate of u. `saturated` adds one of v after it."""
    blur: float
    """About the largest reduced cost on the list."""
    full: Indices = NO_CELLS
    """Other cells, which are taken to ship their capacity."""


def needs_shortlist(costs: Floats | Integers) -> bool:
    """Whether a table is too large to be solved quickly with all its cells."""
    return costs.size > _SMALL_TABLE


def promising_cells(costs: WholeCosts, balance: Balance) -> Indices:
    """Return the ascending flat positions of a shortlist for the balanced table, found with numpy alone."""
    table, (m, n) = costs.values, balance.shape
    if not needs_shortlist(table):
        return np.arange(table.size)
    supply, demand = _shares(balance.supply), _shares(balance.demand)
    if m <= n:
        return shortlist(table, supply, demand, by_lemon=False).cells
    columns, rows = np.divmod(shortlist(table.T.copy(), demand, supply, by_lemon=False).cells, m)
    return np.sort(rows * n + columns)


def shortlist(
    costs: Integers,
    supply: Floats,
    demand: Floats,
    by_lemon: bool,
    full_cells: float = 0,
    prices: Integers | None = None,
) -> Shortlist:
    """Return a shortlist for a table with no more rows than columns.

    `supply` and `demand` are shares of 1. `full_cells` is how many cells the plan is expected to fill to capacity.
    `prices` are a first estimate of u, if there is one.
    """
    m, n = costs.shape
    span = ordinary_span(costs)
    prices = first_prices(costs, supply, demand, span, by_lemon) if prices is None else prices
    prices, sweeps = (costs.min(axis=1), _SWEEPS_IF_RANDOM) if prices is None else (prices, _SWEEPS)
    # The more columns a row serves, the smaller the share of them that another row competes for.
    count = _CELLS_PER_ROW * m + min(_CELLS_PER_COLUMN * n, _CONTESTED * (m * n) ** 0.5)
    count += _CELLS_PER_FULL_CELL * full_cells
    plan = blurred_plan(costs, supply, demand, prices, count / costs.size, span, sweeps)
    # A cell's chance grows with what the blurred plan ships on it. The lowest reduced costs alone would crowd into
    # a corner of any large group of tied cells, and could not carry the supply.
    luck = sliding_window_view((-1 / (jitter(m + n - 1) + 1e-3)).astype(np.float32), n)
    scores, power = plan.kernel, _SIZE_POWER if full_cells else 1
    with np.errstate(all="ignore"):
        rows = (plan.rows / supply**power).astype(np.float32)
        columns = (plan.columns / demand**power).astype(np.float32)
        for block in row_blocks(scores.shape):
            part = scores[block]
            part *= rows[block, None]
            part *= columns
            part *= luck[block]
    cells = lowest(scores, int(n + count))
    bare_rows = np.flatnonzero(np.bincount(cells // n, minlength=m) == 0)
    bare_columns = np.flatnonzero(np.bincount(cells % n, minlength=n) == 0)
    best = bare_rows * n + scores[bare_rows].argmin(axis=1), scores[:, bare_columns].argmin(axis=0) * n + bare_columns
    return Shortlist(merged(cells, np.concatenate(best)), plan.prices, plan.blur)


def _shares(counts: Sequence[int]) -> Floats:
    """Return quantities as shares of their total. None is 0, so that they can be divided by."""
    total = sum(counts) or 1
    shares = np.maximum([count / total for count in counts], 1e-3 / len(counts))
    return np.asarray(shares / shares.sum())
