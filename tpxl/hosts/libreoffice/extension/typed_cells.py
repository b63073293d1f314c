"""Recover what Calc drops on the way to a function: dates, TRUE and FALSE and a single blank all arrive as numbers.

A function is not told where its arguments come from. So the ranges that formulas name are looked at beforehand, and a
call is recognised by the values in it.
"""

from __future__ import annotations

import re
from datetime import datetime, timedelta
from typing import Any

from .blocks import Block

# com.sun.star.util.NumberFormat
_DATE_OR_TIME, _LOGICAL = 2 | 4, 1024
_REFERENCE = re.compile(r"(?:\$?(?P<sheet>'(?:[^']|'')+'|\w+)\.)?(?P<cells>\$?[A-Z]*\$?\d*(?::\$?[A-Z]*\$?\d*)?)")
_LITERAL = re.compile(r'|[-+.\dE]+|"(?:[^"]|"")*"|\{[^{}]*\}')
_LONGEST_DAYS = 600_000


def is_literal(argument: str) -> bool:
    """Whether an argument is skipped, a number, a text or an inline array."""
    return bool(_LITERAL.fullmatch(argument)) and argument != "E"


def range_of(document: Any, sheet: Any, argument: str) -> Any:
    """The cells that an argument is the address or the name of; None if it is anything else."""
    if is_literal(argument):
        return None
    for names in (sheet.NamedRanges, document.NamedRanges):
        if names.hasByName(argument):
            return names.getByName(argument).getReferredCells()
    match = _REFERENCE.fullmatch(argument)
    if not match:
        return None
    try:
        if name := match["sheet"]:
            sheet = document.getSheets().getByName(name[1:-1].replace("''", "'") if name[0] == "'" else name)
        return sheet.getCellRangeByName(match["cells"])
    except Exception:  # UNO's exceptions cannot be named without importing uno.
        return None


def typed_arguments(document: Any, blocks: list[Block], functions: dict[str, Any]) -> dict[Any, Any]:
    """The true cells of each range that Calc misreports, by (function, argument's position, values as reported)."""
    found = {}
    ranges: dict[tuple[int, str], Any] = {}
    for block in blocks:
        for call in block.calls:
            for position, argument in enumerate(call.arguments):
                key = block.place[0], argument
                if key not in ranges:
                    ranges[key] = _misreported(document, range_of(document, block.sheet, argument))
                if ranges[key]:
                    reported, cells = ranges[key]
                    # To an optional argument, a blank and 0 mean the same.
                    if cells != [[""]] or position < functions.get(call.name, {}).get("required", 0):
                        found[call.name, position, reported] = cells
    return found


def _misreported(document: Any, cells: Any) -> tuple[Any, list[list[Any]]] | None:
    """A range's values as a function gets them and as they are, if the two differ."""
    if cells is None:
        return None
    whole = cells.getRangeAddress()
    if (whole.StartRow, whole.StartColumn) == (whole.EndRow, whole.EndColumn) and cells.queryEmptyCells().getCount():
        return ((0.0,),), [[""]]
    formats = document.getNumberFormats()
    kinds = [(part, formats.getByKey(part.NumberFormat).Type) for part in cells.getCellFormatRanges()]
    special = [(part.getRangeAddress(), kind) for part, kind in kinds if kind & (_DATE_OR_TIME | _LOGICAL)]
    if not special:
        return None
    reported, zero = cells.getDataArray(), document.NullDate
    rows = [list(row) for row in reported]
    for area, kind in special:
        for row in rows[area.StartRow - whole.StartRow : area.EndRow - whole.StartRow + 1]:
            for column in range(area.StartColumn - whole.StartColumn, area.EndColumn - whole.StartColumn + 1):
                if isinstance(row[column], float):
                    row[column] = bool(row[column]) if kind & _LOGICAL else _date(zero, row[column])
    return reported, rows


def _date(zero: Any, days: float) -> dict[str, str]:
    since = timedelta(days=max(-_LONGEST_DAYS, min(days, _LONGEST_DAYS)))
    return {"date": (datetime(zero.Year, zero.Month, zero.Day) + since).isoformat()}
