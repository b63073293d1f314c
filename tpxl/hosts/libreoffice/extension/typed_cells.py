"""Recover what Calc drops on the way to a function: dates, TRUE and FALSE and a single blank all arrive as numbers.

A function is not told where its arguments come from. So the ranges that formulas name are looked at beforehand, and a
call is recognised by the values in it.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cache
from itertools import chain
from typing import Any

from .blocks import ArrayBlock

# com.sun.star.util.NumberFormat
_DATE_OR_TIME, _LOGICAL = 2 | 4, 1024
_REFERENCE = re.compile(r"(?:\$?(?P<sheet>'(?:[^']|'')+'|\w+)\.)?(?P<cells>\$?[A-Z]*\$?\d*(?::\$?[A-Z]*\$?\d*)?)")
_LITERAL = re.compile(r'|[-+.\dE]+|"(?:[^"]|"")*"|\{[^{}]*\}')
_WORD = re.compile(r""""[^"]*"|(?:'[^']*'|[\w$.:])+""")
_LONGEST_DAYS = 600_000
_EARLIEST_TELLING_DATE = 20_000
"""A smaller number, before 1954, could as well be a cost that happens to equal a time."""


def is_literal(argument: str) -> bool:
    """Whether an argument is skipped, a number, a text or an inline array."""
    return bool(_LITERAL.fullmatch(argument)) and argument != "E"


def range_of(document: Any, sheet: Any, argument: str) -> Any:
    """The cells that an argument is the address or the name of; None if it is anything else."""
    if is_literal(argument):
        return None
    if defined := _name(document, sheet, argument):
        return defined.getReferredCells()
    match = _REFERENCE.fullmatch(argument)
    if not match or not re.search(r"[\d:]", match["cells"]):
        return None
    try:
        if name := match["sheet"]:
            sheet = document.getSheets().getByName(name[1:-1].replace("''", "'") if name[0] == "'" else name)
        return sheet.getCellRangeByName(match["cells"])
    except Exception:  # UNO's exceptions cannot be named without importing uno.
        return None


@dataclass
class TypedCells:
    """What the arguments of a document's calls really hold, where Calc reports something else."""

    ranges: dict[tuple[str, int, Any], Any] = field(default_factory=dict)
    """The true cells of a range, by the function, the argument's position and the values as reported."""
    dates: dict[tuple[str, int], dict[float, Any]] = field(default_factory=dict)
    """The dates from which an argument is worked out, by the function and the position, then by their numbers."""

    @classmethod
    def of(cls, document: Any, blocks: list[ArrayBlock], functions: dict[str, Any]) -> TypedCells:
        found = cls()

        @cache
        def look_at(sheet: int, argument: str) -> tuple[Any, dict[float, Any]]:
            return _look_at(document, document.getSheets().getByIndex(sheet), argument)

        for block in blocks:
            for call in block.calls:
                for position, argument in enumerate(call.arguments):
                    misreported, dates = look_at(block.place[0], argument)
                    is_required = position < functions.get(call.name, {}).get("required", 0)
                    # To an optional argument, a blank and 0 mean the same.
                    if misreported and (is_required or misreported[1] != [[""]]):
                        found.ranges[call.name, position, misreported[0]] = misreported[1]
                    if dates:
                        found.dates.setdefault((call.name, position), {}).update(dates)
        return found

    def restore(self, name: str, position: int, argument: Any) -> Any:
        """An argument as Calc passed it to the function `name`, with its dates, logical values or blank put back."""
        rows = argument if isinstance(argument, tuple) else ((argument,),)
        if dates := self.dates.get((name, position)):
            argument = [[dates.get(value, value) for value in row] for row in rows]
        return self.ranges.get((name, position, rows), argument) if self.ranges else argument


def _look_at(document: Any, sheet: Any, argument: str) -> tuple[Any, dict[float, Any]]:
    """For a range, what `_misreported` gives. For an argument that is worked out, the dates in its ranges."""
    if is_literal(argument):
        return None, {}
    if (cells := range_of(document, sheet, argument)) is not None:
        return _misreported(document, cells), {}
    dates, pending = {}, [argument]
    seen: set[str] = set()
    while pending:
        for word in set(_WORD.findall(pending.pop())) - seen:
            seen.add(word)
            cells = range_of(document, sheet, word)
            if cells is None and (name := _name(document, sheet, word)):
                pending.append(name.getContent())
            reported, rows = _misreported(document, cells) or ((), ())
            for value, cell in zip(chain(*reported), chain(*rows)):  # noqa: B905
                if isinstance(cell, dict) and value >= _EARLIEST_TELLING_DATE:
                    dates[value] = cell
    return None, dates


def _name(document: Any, sheet: Any, text: str) -> Any:
    owners = (sheet.NamedRanges, document.NamedRanges)
    return next((names.getByName(text) for names in owners if names.hasByName(text)), None)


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
