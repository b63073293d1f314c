"""What one cell holds. Formulas and file readers share these rules; the caller names the place.

>>> read_cost("$1,250.50"), read_cost("x"), read_cost(None)
(1250.5, inf, inf)
"""

import math
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from enum import Enum, auto
from functools import lru_cache
from numbers import Real

import numpy as np

from tpxl.cells.number_text import ESTIMATE_OR_NEGATIVE, AmbiguousNumberError, estimate_parts, parse_number
from tpxl.model.errors import InputError
from tpxl.model.wording import number

NOTHING_MARKS = frozenset({"-", "--", "–", "—", "−", "n/a"})
CROSS_MARKS = frozenset({"x", "×"})
INFINITY_MARKS = frozenset({"m", "inf", "infinity", "∞"})
CLOSED_MARKS = NOTHING_MARKS | CROSS_MARKS | INFINITY_MARKS
"""Text that closes a route, in any case."""
_NO_LIMIT_MARKS = {"capacity": NOTHING_MARKS | INFINITY_MARKS, "minimum": NOTHING_MARKS | CROSS_MARKS}

# COM hands over an error cell as this plus Excel's error number. Real numbers arrive as floats.
_COM_ZERO = -2146828288
COM_ERRORS = range(_COM_ZERO + 2000, _COM_ZERO + 2100)
_ERROR_NAMES = {
    2000: "#NULL!",
    2007: "#DIV/0!",
    2015: "#VALUE!",
    2023: "#REF!",
    2029: "#NAME?",
    2036: "#NUM!",
    2042: "#N/A",
    2043: "#GETTING_DATA",
    2045: "#SPILL!",
    2046: "#CONNECT!",
    2047: "#BLOCKED!",
    2048: "#UNKNOWN!",
    2049: "#FIELD!",
    2050: "#CALC!",
    2051: "#BUSY!",
}
_LONGEST_SHOWN = 40


@dataclass(frozen=True)
class CellError:
    """An error value in an input cell, such as `#N/A`."""

    code: str


class Kind(Enum):
    BLANK = auto()
    """Nothing, NaN, or text that is empty or only spaces."""
    NUMBER = auto()
    """A number, also one stored as text, even if ambiguous."""
    MARK = auto()
    """One of CLOSED_MARKS. `X` or `M` may be a name too."""
    ESTIMATE = auto()
    """An interval or a fuzzy number, such as `8..12`."""
    TEXT = auto()
    DATE = auto()
    BOOLEAN = auto()
    ERROR = auto()
    OTHER = auto()


_CAUSES = {
    Kind.ESTIMATE: "is an estimate, not one number. TP_CRISP turns estimates into numbers",
    Kind.ERROR: "is an error value",
    Kind.DATE: "is a date or time, not a number",
    Kind.BOOLEAN: "is a logical value, not a number",
}


class CellFault(InputError):
    """A cell that cannot be used. The message gives the value and the cause, to follow the place and a colon."""


def kind_of(cell: object) -> Kind:
    if isinstance(cell, str):
        return _kind_of_text(cell)
    if is_blank(cell):
        return Kind.BLANK
    if isinstance(cell, float):
        return Kind.NUMBER
    if error_code(cell):
        return Kind.ERROR
    if isinstance(cell, bool | np.bool_):
        return Kind.BOOLEAN
    if isinstance(cell, Decimal | Real):
        return Kind.NUMBER
    if isinstance(cell, tuple):
        return Kind.ESTIMATE
    return Kind.DATE if isinstance(cell, date | time | timedelta) else Kind.OTHER


def is_blank(cell: object) -> bool:
    if isinstance(cell, str):
        return not cell.strip()
    return cell is None or (isinstance(cell, float) and math.isnan(cell))


def error_code(cell: object) -> str | None:
    """`#N/A` and the like if the cell holds an error."""
    if isinstance(cell, CellError):
        return cell.code
    if isinstance(cell, int | np.integer) and int(cell) in COM_ERRORS:
        return _ERROR_NAMES.get(int(cell) - _COM_ZERO, "#ERROR!")
    return None


def read_number(cell: object, decimal_mark: str | None = None) -> float | None:
    """The finite number in a cell, or None if it is blank. Anything else raises CellFault."""
    kind = kind_of(cell)
    if kind is Kind.BLANK:
        return None
    if kind is not Kind.NUMBER:
        refuse_estimate_or_negative(cell)
        raise CellFault(f"{shown(cell)} {_CAUSES.get(kind, 'is not a number')}.")
    try:
        value = parse_number(cell, decimal_mark) if isinstance(cell, str) else float(cell)  # type: ignore[arg-type]
    except AmbiguousNumberError as error:
        raise CellFault(f"{error}. Enter it as a number, not as text.") from None
    except (OverflowError, ValueError):
        value = None
    if value is None or not math.isfinite(value):
        raise CellFault(f"{shown(cell)} is not a finite number.")
    return value


def refuse_estimate_or_negative(cell: object) -> None:
    """Raise CellFault for text such as `(100,200,300)`, and say how to write each of its two meanings."""
    if isinstance(cell, str) and ESTIMATE_OR_NEGATIVE.fullmatch(cell.strip()):
        parts = cell.strip()[1:-1].split(",")
        raise CellFault(
            f"{shown(cell)} could be an estimate or a negative number. "
            f"Write {'..'.join(parts)} and use TP_CRISP, or write -{''.join(parts)}."
        )


def read_cost(cell: object, decimal_mark: str | None = None) -> float:
    """A unit cost; infinity if the cell closes its route."""
    if mark_in(cell) or (isinstance(cell, float) and math.isinf(cell)):
        return math.inf
    value = read_number(cell, decimal_mark)
    return math.inf if value is None else value


def read_quantity(cell: object, decimal_mark: str | None = None) -> float:
    """A supply or demand. A blank is a fault, never 0."""
    value = read_number(cell, decimal_mark)
    if value is None:
        raise CellFault("the quantity is missing (a blank is not read as 0).")
    if value < 0:
        raise CellFault(f"the quantity {number(value)} is negative.")
    return value


def no_limit_marks(limit: str) -> frozenset[str]:
    """Return the marks that stand for no value in a "capacity", a "minimum" or another figure of a route."""
    return _NO_LIMIT_MARKS.get(limit, NOTHING_MARKS)


def read_limit(cell: object, limit: str, decimal_mark: str | None = None) -> float:
    """Return a route's "capacity" or "minimum", as `limit` says; NaN if the cell sets no limit."""
    if is_blank(cell) or mark_in(cell) in no_limit_marks(limit) or (limit == "capacity" and cell == math.inf):
        return math.nan
    if mark_in(cell):
        raise CellFault(f"{shown(cell)} is unclear here. Give a number, or leave the cell blank.")
    return read_quantity(cell, decimal_mark)


def read_label(cell: object) -> str:
    """A name, without stray spaces; "" if the cell is blank. The number 7.0 is the name `7`."""
    if isinstance(cell, str):
        return " ".join(cell.split())
    if code := error_code(cell):
        raise CellFault(f"{code} is an error value, not a name.")
    return "" if is_blank(cell) else _spelled(cell)


def mark_in(cell: object) -> str | None:
    """Which of CLOSED_MARKS the cell holds, if any."""
    mark = cell.strip().casefold() if isinstance(cell, str) else None
    return mark if mark in CLOSED_MARKS else None


def shown(cell: object) -> str:
    """A cell's value as a message quotes it."""
    text = error_code(cell) or _spelled(cell)
    if len(text) > _LONGEST_SHOWN:
        text = text[: _LONGEST_SHOWN - 1] + "…"
    return repr(text) if isinstance(cell, str) else text


@lru_cache(maxsize=4096)  # The same labels come back at every recalculation.
def _kind_of_text(text: str) -> Kind:
    if is_blank(text):
        return Kind.BLANK
    if mark_in(text):
        return Kind.MARK
    if parse_number(text, ".") is not None:
        return Kind.NUMBER
    return Kind.ESTIMATE if estimate_parts(text) else Kind.TEXT


def _spelled(cell: object) -> str:
    if isinstance(cell, bool | np.bool_):
        return str(cell).upper()
    if isinstance(cell, datetime):
        return cell.strftime("%Y-%m-%d %H:%M").removesuffix(" 00:00")
    if isinstance(cell, int) and cell.bit_length() > 1024:
        return f"{Decimal(cell):.3e}"
    if isinstance(cell, float | Decimal):
        return number(float(cell)) if Decimal(cell).is_finite() else str(cell)
    return str(cell)
