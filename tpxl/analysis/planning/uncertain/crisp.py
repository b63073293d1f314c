"""Turn intervals and fuzzy numbers into plain numbers."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from tpxl.cells.estimates import Corners, estimate_in
from tpxl.cells.values import CellFault
from tpxl.model.errors import InputError
from tpxl.model.units import on_paper


def _centroid(a: Fraction, b: Fraction, c: Fraction, d: Fraction) -> Fraction:
    return a if a == d else (c * c + c * d + d * d - a * a - a * b - b * b) / (3 * (c + d - a - b))


RANKINGS: dict[str, Callable[[Fraction, Fraction, Fraction, Fraction], Fraction]] = {
    "yager": lambda a, b, c, d: (a + b + c + d) / 4,
    "centroid": _centroid,
    "graded": lambda a, b, c, d: (a + 2 * b + 2 * c + d) / 6,
    "low": lambda a, b, c, d: a,
    "high": lambda a, b, c, d: d,
}


def crisp(values: Any, ranking: str = "yager") -> Any:
    """Replace each estimate by one number, so that every method can work on it.

    Parameters
    ----------
    values : estimate, list, dict, array, Series or DataFrame
        An estimate is text such as "8..12" or "8..10..15", or a tuple of 2 (an interval), 3 (triangular) or 4
        (trapezoidal) numbers. All else, such as labels, plain numbers and None, passes through.
    ranking : {"yager", "centroid", "graded", "low", "high"}
        For the triangle (a, b, c): (a + 2b + c) ÷ 4, (a + b + c) ÷ 3, (a + 4b + c) ÷ 6, a, or c.

    Returns
    -------
    object
        A copy of `values` of the same kind and shape.

    Raises
    ------
    InputError
        If an estimate's numbers are out of order, or it could be a negative number in brackets.

    Examples
    --------
    >>> crisp([["8..12", (8, 10, 15)], [7, None]])
    [[10.0, 10.75], [7, None]]
    """
    name = ranking.strip().casefold() if isinstance(ranking, str) else ranking
    if not isinstance(name, str) or name not in RANKINGS:
        raise InputError(f"ranking must be one of {', '.join(RANKINGS)}, not {ranking!r:.40}.")
    return with_estimates_as(values, lambda corners: ranked(corners, name), "values")


def ranked(corners: Corners, ranking: str) -> float:
    """Return the one number that `ranking` gives an estimate, worked out as on paper."""
    return float(RANKINGS[ranking](*map(on_paper, corners)))


def with_estimates_as(values: Any, chosen: Callable[[Corners], float], place: str, depth: int = 0) -> Any:
    """Return a copy of `values` with `chosen(corners)` for each estimate.

    In the outer `depth` levels, a tuple is a list and not an estimate. `place` starts the message of a fault.
    """

    def inside(value: Any, where: str) -> Any:
        return with_estimates_as(value, chosen, f"{place}, {where}", depth - 1)

    if hasattr(values, "iloc") or isinstance(values, np.ndarray):
        cells = np.array(values, dtype=object)
        for index in np.ndindex(cells.shape):
            where = ", ".join(f"{axis} {at + 1}" for axis, at in zip(("row", "column"), index, strict=False))
            cells[index] = with_estimates_as(cells[index], chosen, f"{place}, {where}")
        return _like(values, cells)
    if isinstance(values, Mapping):
        return {key: inside(value, repr(key)) for key, value in values.items()}
    is_nested = isinstance(values, tuple) and any(isinstance(value, list | tuple) for value in values)
    if isinstance(values, list) or is_nested or (isinstance(values, tuple) and depth > 0):
        axis = "column" if ", row " in place else "row"
        return [inside(value, f"{axis} {index}") for index, value in enumerate(values, 1)]
    try:
        corners = estimate_in(values)
    except CellFault as fault:
        raise InputError(f"{place}: {fault}") from None
    return values if corners is None else chosen(corners)


def _like(values: Any, cells: Any) -> Any:
    """`cells` in the container of `values`, as floats where they are all numbers."""
    if isinstance(values, np.ndarray):
        return np.array(cells.tolist()) if {type(cell) for cell in cells.flat} <= {int, float} else cells
    labels = {"columns": values.columns} if cells.ndim == 2 else {"name": values.name}
    return type(values)(cells, index=values.index, **labels).infer_objects()
