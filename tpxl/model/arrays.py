"""Array type aliases, cache-sized row slices and small array helpers."""

import math
from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]
Integers: TypeAlias = NDArray[Any]
"""Whole numbers: int64, or Python ints in an object array where 64 bits are too few."""
Route: TypeAlias = tuple[int, int]
"""A cell of the table: (row, column), from 0."""


def row_blocks(shape: tuple[int, ...], cells: int = 1 << 16) -> list[slice]:
    """The rows of a table in runs of about so many cells, so that work on one stays in the processor's cache."""
    step = cells // max(math.prod(shape[1:]), 1) + 1
    return [slice(top, min(top + step, shape[0])) for top in range(0, shape[0], step)]


def largest_size(values: Floats) -> float:
    """Return the largest absolute value, or 0 if there is none."""
    return max(float(values.max()), -float(values.min())) if values.size else 0.0


def plain_sum(values: Floats) -> float:
    """Return the sum, which is infinity, with no warning, if it is too large."""
    with np.errstate(over="ignore"):
        return float(values.sum())


def routes_of(cells: Indices, n: int) -> Iterator[Route]:
    """Return the (row, column) of flat positions in a table of `n` columns."""
    return zip((cells // n).tolist(), (cells % n).tolist(), strict=True)
