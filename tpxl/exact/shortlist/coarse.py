"""First prices for the rows of a large table, from a small one in which lines with similar costs are merged."""

import math

import numpy as np

from tpxl.exact.core import lemon
from tpxl.exact.shortlist.blurred import Singles, blurred_plan
from tpxl.exact.shortlist.sampling import jitter, sample, scattered
from tpxl.model.arrays import Floats, Indices, Integers, row_blocks

_LANDMARKS = 32
"""Lines are compared by their costs to this many lines of the other side."""
_LINES_PER_GROUP = 5
_FEWEST_GROUPS, _MOST_GROUPS = 60, 400
_ALIKE = 2.5
"""Rows are alike if their squared correlations are this many times those of random costs."""
_JUMP = 30
_FEW = 16
"""A jump among so few of the lowest costs is chance."""
_COARSE_UNITS = 10**7
_COOLING_STAGES = 5


def ordinary_span(costs: Integers) -> int:
    """Return about how far costs range above the lowest, up to the first great jump, such as that to a big M."""
    values = np.sort(sample(costs))
    values = values[values > values[0]] - values[0]
    jumps = np.flatnonzero(values[_FEW + 1 :] // _JUMP > values[_FEW:-1])
    return int(values[_FEW + jumps[0]] if jumps.size else values.max(initial=1))


def first_prices(costs: Integers, supply: Floats, demand: Floats, span: int, by_lemon: bool) -> Integers | None:
    """Return row prices, or None if no lines are alike. `supply` and `demand` are shares of 1."""
    m, n = costs.shape
    trial = costs[scattered(m, _LANDMARKS)[:, None], scattered(n, 4 * _LANDMARKS)]
    floor = int(trial.min())
    if not _are_alike(_profiles(trial, floor + span)):
        return None
    count = min(max(math.isqrt(costs.size) // _LINES_PER_GROUP, _FEWEST_GROUPS), _MOST_GROUPS)
    rows, row_shares = _groups(costs, supply, floor + span, count)
    columns, column_shares = _groups(costs.T, demand, floor + span, 2 * count if n > 4 * m else count)
    # A merged table may have to use a route to avoid, whose full cost would swamp the prices.
    listed = costs.take(columns, axis=1).astype(np.int64)
    np.minimum(listed, min(floor + 8 * span, int(listed.max())), out=listed)
    solve = _exact_prices if by_lemon else _cooled_prices
    listed -= solve(listed[rows], row_shares, column_shares)
    return np.asarray(listed.min(axis=1))


def _profiles(costs: Integers, ceiling: int) -> Singles:
    """Return the costs, cut off at `ceiling`, less their row and column means, and scaled to at most 1."""
    profiles = np.minimum(costs, ceiling).astype(np.float64)
    profiles -= profiles.mean(axis=0)
    profiles -= profiles.mean(axis=1)[:, None]
    return (profiles / (np.abs(profiles).max() or 1.0)).astype(np.float32)


def _are_alike(profiles: Singles) -> bool:
    """Whether rows resemble each other, as those of places near each other do. A few rows always count as alike."""
    m, n = profiles.shape
    products = profiles @ profiles.T
    lengths = np.sqrt(products.diagonal()) + 1e-9
    squares = float(((products / lengths / lengths[:, None]) ** 2).sum()) - m
    return bool(m < 4 or squares / (m * (m - 1)) > _ALIKE / n + 1 / (m - 1) ** 2)


def _groups(costs: Integers, shares: Floats, ceiling: int, count: int) -> tuple[Indices, Floats]:
    """Return about `count` rows, each with the total share of the rows that resemble it most."""
    m, n = costs.shape
    if 1.5 * count > m:
        return np.arange(m), shares
    # Large quantities are drawn first, and the last line may be the dummy, which is like no other.
    draws = np.searchsorted(shares.cumsum(), (np.arange(count) + jitter(count)) / count)
    leaders = np.flatnonzero(np.bincount(np.append(np.minimum(draws, m - 1), m - 1)))
    profiles = _profiles(costs[:, scattered(n, _LANDMARKS)], ceiling)
    directions = np.ascontiguousarray(profiles[leaders].T)
    offsets, nearest = (directions**2).sum(axis=0) / 2, np.empty(m, dtype=np.intp)
    for block in row_blocks((m, len(leaders))):
        closeness = profiles[block] @ directions
        closeness -= offsets
        nearest[block] = closeness.argmax(axis=1)
    totals = np.bincount(nearest, shares, len(leaders)).astype(np.float64)
    return leaders[totals > 0], totals[totals > 0]


def _exact_prices(costs: Integers, supply: Floats, demand: Floats) -> Integers:
    """Return the optimal column prices of a small table."""
    sent, received = (np.ceil(shares * _COARSE_UNITS).astype(np.int64) for shares in (supply, demand))
    excess = sent.sum() - received.sum()
    smaller = received if excess > 0 else sent
    smaller[smaller.argmax()] += abs(excess)
    return -lemon.solve_table(costs, sent, received)[1][len(costs) :]


def _cooled_prices(costs: Integers, supply: Floats, demand: Floats) -> Integers:
    """Return nearly optimal column prices of a small table, from blurred plans that grow ever sharper."""
    prices, share = costs.min(axis=1), 0.5
    for _ in range(_COOLING_STAGES):
        prices = blurred_plan(costs, supply, demand, prices, share, np.inf, 40).prices
        share /= 2
    return np.asarray((costs - prices[:, None]).min(axis=0))
