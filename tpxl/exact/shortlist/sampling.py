"""Repeatable samples of a large array, and the lowest values that they point to."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tpxl.model.arrays import Floats, Indices

_SAMPLE = 6000
_GOLDEN_RATIO = (1 + 5**0.5) / 2


def jitter(count: int) -> Floats:
    """Return numbers from 0 to 1 that look random, and are the same each time."""
    values: Floats = (np.arange(1, count + 1) & 0xFFFF).astype(np.float64) ** 2 * _GOLDEN_RATIO
    values -= np.floor(values)
    return values


@lru_cache(maxsize=32)
def scattered(size: int, count: int) -> Indices:
    """Return `count` ascending positions below `size`, or all of them, in no step with the rows of a table.

    The array is shared between calls.
    """
    if count >= size:
        return np.arange(size)
    starts = np.arange(count + 1, dtype=np.int64) * size // count
    return (starts[:-1] + jitter(count) * (starts[1:] - starts[:-1])).astype(np.intp)


def sample(values: NDArray[Any]) -> NDArray[Any]:
    """Return a few thousand of the values."""
    return values.take(scattered(values.size, min(_SAMPLE, max(values.size // 16, 1000))))


def quantile(values: NDArray[Any], share: float) -> Any:
    """Return the value that has `share` of a flat array below it."""
    rank = min(int(share * len(values)), len(values) - 1)
    return np.partition(values, rank)[rank]


def lowest(values: NDArray[Any], count: int) -> Indices:
    """Return the ascending flat positions of about `count` of the lowest values, spread over those that tie."""
    threshold = quantile(sample(values), count / values.size)
    cells = np.flatnonzero(values <= threshold)
    if len(cells) < 2 * count:
        return cells
    return merged(cells[values.take(cells) < threshold], cells[scattered(len(cells), count)])


def merged(cells: Indices, more: Indices) -> Indices:
    """Return the ascending union of two lists, for much less than `np.union1d` takes."""
    both = np.sort(np.concatenate([cells, more]), kind="stable")
    is_first = np.ones(len(both), dtype=np.bool_)
    is_first[1:] = both[1:] != both[:-1]
    return both[is_first]
