"""Seeded problems.

Workbooks store only the seed, so these recipes must never change. They use nothing but PCG64's raw stream, which numpy
guarantees (its distributions it does not), whole-number arithmetic and a correctly rounded square root.
"""

from numbers import Real
from typing import cast

import numpy as np
from numpy.typing import NDArray

from tpxl.model.errors import InputError
from tpxl.model.inputs import check_size
from tpxl.model.problem import Problem

KINDS = ("uniform", "distance", "degenerate", "unbalanced")

_TOP_COST = 1000
_MEAN_QUANTITY = 100
_LOT = 50

Whole = NDArray[np.int64]


def random_problem(rows: int, columns: int, seed: int = 0, kind: str = "uniform") -> Problem:
    """Make a problem with whole costs and uneven whole quantities. The same arguments always give the same one.

    Parameters
    ----------
    rows, columns : int
        How many sources and destinations.
    seed : int
    kind : {"uniform", "distance", "degenerate", "unbalanced"}
        "uniform" has costs from 1 to 1000, and is balanced. "distance" has the rounded distances, at least 1, between
        points in a square of side 1000. "degenerate" has so few lots of 50 that every basic plan is degenerate, from
        2 × 2 up. In "unbalanced", the seed decides whether supply or demand is larger, by 10% to 50%.

    Returns
    -------
    Problem

    Raises
    ------
    InputError
        If a size or the seed is not a whole number in range, or the kind is unknown.

    Examples
    --------
    >>> random_problem(2, 3, seed=1).shape
    (2, 3)
    """
    m, n = whole_number(rows, "rows", 1), whole_number(columns, "columns", 1)
    stream, kind = np.random.PCG64(whole_number(seed, "seed", 0)), known_kind(kind)
    check_size(m, n)
    costs = _distances(stream, m, n) if kind == "distance" else _draw(stream, m * n, _TOP_COST).reshape(m, n) + 1
    if kind == "degenerate":
        # A plan has at most one route in use for each lot, and a basis has m + n − 1 cells.
        lots = max(m + n - 2, m, n)
        return Problem(costs, _LOT * _deal(stream, lots, m), _LOT * _deal(stream, lots, n))
    totals = [_MEAN_QUANTITY * max(m, n)] * 2
    if kind == "unbalanced":
        side, percent = _draw(stream, 1, 2).item(), 110 + _draw(stream, 1, 41).item()
        totals[side] = totals[side] * percent // 100
    return Problem(costs, _split(stream, totals[0], m), _split(stream, totals[1], n))


def whole_number(value: object, name: str, least: int) -> int:
    if isinstance(value, Real) and not isinstance(value, bool) and not value < least and value % 1 == 0:
        return int(cast(float, value))
    shown = f"{value:g}" if isinstance(value, float) else repr(value)
    raise InputError(f"{name} must be a whole number of at least {least}, not {shown:.40}.")


def known_kind(kind: object) -> str:
    if isinstance(kind, str) and (name := kind.strip().lower()) in KINDS:
        return name
    raise InputError(f"kind must be {', '.join(KINDS[:-1])} or {KINDS[-1]}, not {kind!r:.40}.")


def _draw(stream: "np.random.PCG64", count: int, below: int) -> Whole:
    return (stream.random_raw(count) % np.uint64(below)).astype(np.int64)


def _distances(stream: "np.random.PCG64", m: int, n: int) -> Whole:
    x, y = _draw(stream, 2 * (m + n), _TOP_COST + 1).reshape(2, m + n)
    squares = (x[:m, None] - x[m:]) ** 2 + (y[:m, None] - y[m:]) ** 2
    distances: Whole = np.rint(np.sqrt(np.maximum(squares, 1))).astype(np.int64)
    return distances


def _split(stream: "np.random.PCG64", total: int, parts: int) -> Whole:
    """Parts of at least 1, in proportion to weights from 1 to 100."""
    running = np.cumsum(_draw(stream, parts, 100) + 1, dtype=np.int64)
    shares: Whole = np.diff(running * (total - parts) // running[-1], prepend=0)
    return shares + 1


def _deal(stream: "np.random.PCG64", lots: int, parts: int) -> Whole:
    """A lot for each part, and the rest to parts drawn at random."""
    dealt = np.ones(parts, dtype=np.int64)
    np.add.at(dealt, _draw(stream, lots - parts, parts).astype(np.intp), 1)
    return dealt
