"""The few cells of a large table that are worth pivoting on. A poor choice costs time, never correctness."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from tpxl.exact.core.costs import WholeCosts
from tpxl.heuristics.sinkhorn import scalings
from tpxl.model.arrays import Indices, Integers, row_blocks
from tpxl.model.balance import Balance

Singles: TypeAlias = NDArray[np.float32]

_CELLS_PER_LINE = 10
_PRICED_CELLS_PER_LINE = 15
_SMALL_TABLE = 12_000
_SAMPLE = 10_000
_SWEEPS = (11, 17, 17, 17, 17, 17)
"""Sinkhorn sweeps at each temperature."""
_OVERSHOOT = 0.75
_SHARP = 2.5
"""Cooling stops once the listed reduced costs span this many temperatures."""


def promising_cells(costs: WholeCosts, balance: Balance) -> Indices:
    """Ascending flat positions of the cells that an optimal plan is likely to use."""
    table = costs.values
    count = _CELLS_PER_LINE * sum(table.shape)
    if table.size <= max(count, _SMALL_TABLE):
        return np.arange(table.size)
    reduced = np.empty(table.shape, dtype=np.float32)
    np.subtract(table, table.min(axis=1)[:, None], out=reduced, casting="unsafe")
    reduced -= reduced.min(axis=0)
    supply, demand = _shares(balance.supply), _shares(balance.demand)
    cells = _lowest(reduced, count)
    if _can_carry(cells, supply, demand):
        return cells
    # The cheapest cells do not link supply to demand, as when costs are distances and goods must cross the map.
    sample = _sample(reduced)[_sample(table) != costs.closed_cost]
    if not (sample := sample[sample > 0]).size:
        return cells
    temperature = float(np.quantile(sample, 0.15)) / 8
    count = _PRICED_CELLS_PER_LINE * sum(table.shape)
    for sweeps in _SWEEPS:
        _subtract_prices(reduced, supply, demand, temperature, sweeps)
        if _threshold(reduced, count) > _SHARP * temperature:
            break
        temperature /= 3
    return _lowest(reduced, count)


def improving_cells(costs: Integers, potentials: Integers, noise: int) -> Indices:
    """Ascending positions of the most negative reduced costs. If there is none, the potentials are optimal."""
    m, n = costs.shape
    found = [np.zeros(0, dtype=np.intp)]
    for block in row_blocks(costs.shape):
        reduced = costs[block] + potentials[m:]
        if (reduced.min(axis=1) - potentials[block] < -noise).any():
            reduced -= potentials[block, None]
            cells = np.flatnonzero(reduced < -noise)
            share = 4 * (m + n) * len(reduced) // m
            if len(cells) > share:
                row_best = np.arange(len(reduced)) * n + reduced.argmin(axis=1)
                best = merged(row_best, cells[_lowest(reduced.take(cells), share)])
                cells = best[reduced.take(best) < -noise]
            found.append(block.start * n + cells)
    return np.concatenate(found)


def merged(cells: Indices, more: Indices) -> Indices:
    """The union of two ascending lists, for much less than `np.union1d` takes."""
    both = np.sort(np.concatenate([cells, more]), kind="stable")
    return both[np.diff(both, prepend=-1) > 0]


def _shares(counts: Sequence[int]) -> Singles:
    """Quantities as shares of their total. None is 0, so that they can be divided by."""
    total = sum(counts) or 1
    shares = np.maximum(np.array([count / total for count in counts], dtype=np.float32), 1e-3 / len(counts))
    return shares / shares.sum()  # type: ignore[no-any-return]


def _sample(values: NDArray[Any]) -> NDArray[Any]:
    return values.take(_scattered(values.size, _SAMPLE))


def _scattered(size: int, count: int) -> Indices:
    """About `count` ascending positions below `size`, in no step with the rows of a table."""
    step = max(size // count, 1)
    places = np.arange(size // step, dtype=np.int64)
    return (places * step + (places * places * 40503 >> 7) % step).astype(np.intp)


def _threshold(values: NDArray[Any], count: int) -> Any:
    sample = _sample(values)
    rank = min(count * len(sample) // values.size, len(sample) - 1)
    return np.partition(sample, rank)[rank]


def _lowest(values: NDArray[Any], count: int) -> Indices:
    """Ascending positions of about `count` of the lowest values."""
    threshold = _threshold(values, count)
    cells = np.flatnonzero(values <= threshold)
    if len(cells) < 2 * count:
        return cells
    return merged(cells[values.take(cells) < threshold], cells[_scattered(len(cells), count)])


def _can_carry(cells: Indices, supply: Singles, demand: Singles) -> bool:
    """Whether a few rounds of scaling rows and columns spread nearly all of the supply over `cells`."""
    rows, columns = np.divmod(cells, len(demand))
    flows = np.ones(len(cells))
    for _ in range(5):
        flows *= (demand / np.maximum(np.bincount(columns, flows, len(demand)), 1e-300))[columns]
        shipped = np.bincount(rows, flows, len(supply))
        flows *= (supply / np.maximum(shipped, 1e-300))[rows]
    return bool(np.abs(shipped - supply).sum() < 0.01)


def _subtract_prices(reduced: Singles, supply: Singles, demand: Singles, temperature: float, sweeps: int) -> None:
    """Take off the dual prices of the problem blurred by `temperature`, found by over-relaxed Sinkhorn scaling."""
    blocks, kernel = row_blocks(reduced.shape, 1 << 18), np.empty_like(reduced)
    for block in blocks:
        part = np.multiply(reduced[block], np.float32(-1 / temperature), out=kernel[block])
        np.exp(np.maximum(part, -40, out=part), out=part)
    with np.errstate(all="ignore"):
        v = temperature * np.log(scalings(kernel, supply, demand, sweeps, _OVERSHOOT)[1])
    if np.isfinite(v).all():
        # Reducing the rows and columns again leaves each line a 0, and so a place on the list.
        for block in blocks:
            part = reduced[block]
            part -= v
            part -= part.min(axis=1)[:, None]
        reduced -= reduced.min(axis=0)
