"""Estimates: an interval `8..12`, a triangular number `8..10..15` or `(8, 10, 15)`, or a trapezoidal one."""

import re
from typing import TypeAlias

from tpxl.cells.number_text import estimate_parts
from tpxl.cells.values import CellFault, is_blank, read_number, refuse_estimate_or_negative, shown

Corners: TypeAlias = tuple[float, float, float, float]

_CORNER_PARTS = {2: (0, 0, 1, 1), 3: (0, 1, 1, 2), 4: (0, 1, 2, 3)}
_INTERVAL_OR_NEGATIVE = re.compile(r"\((\d+),([1-9]\d?)\)")


def estimate_in(cell: object, decimal_mark: str | None = None) -> Corners | None:
    """Return the four corners of the estimate in a cell or a tuple, or None if it holds no estimate.

    Raise CellFault if the corners are out of order, or if the text could also be an accountant's negative number.

    >>> estimate_in("8..12"), estimate_in((8, 10, 15)), estimate_in("(3)")
    ((8.0, 8.0, 12.0, 12.0), (8.0, 10.0, 10.0, 15.0), None)
    """
    parts = _text_parts(cell) if isinstance(cell, str) else cell
    if not isinstance(parts, tuple):
        return None
    if len(parts) not in _CORNER_PARTS or any(map(is_blank, parts)):
        raise CellFault(f"{shown(cell)} is not an estimate, which has 2, 3 or 4 numbers, such as 8..10..15.")
    values = [read_number(part, decimal_mark) or 0.0 for part in parts]
    if values != sorted(values):
        raise CellFault(f"{shown(cell)} is out of order: an estimate runs from its lowest number to its highest.")
    low, left, right, high = (values[index] for index in _CORNER_PARTS[len(values)])
    return low, left, right, high


def _text_parts(text: str) -> tuple[str, ...] | None:
    refuse_estimate_or_negative(text)
    if (pair := _INTERVAL_OR_NEGATIVE.fullmatch(text.strip())) and int(pair[1]) <= int(pair[2]):
        low, high = pair.groups()
        raise CellFault(
            f"{shown(text)} could be an interval or a negative number. Write {low}..{high} or -{low}.{high}."
        )
    return estimate_parts(text)
