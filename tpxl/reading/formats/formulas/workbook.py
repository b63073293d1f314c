"""Join a file's formulas and names to its saved values."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from tpxl.cells.addresses import Area, parse_reference
from tpxl.cells.values import CellError
from tpxl.reading.formats.ooxml.book import Formula, Scalar, Workbook, Worksheet
from tpxl.reading.sheet import UNSAVED, Sheet

UNREADABLE = "("
"""Stands for a formula that has no spelling in Excel's syntax here. No parser accepts it."""

_EPOCH = datetime(1899, 12, 30)


class CellFormula(NamedTuple):
    sheet: str
    area: Area
    """One cell, unless it is an array formula."""
    text: str
    is_array: bool = False


@dataclass
class Definitions:
    """A file's formulas and names, in Excel's syntax."""

    formulas: list[CellFormula] = field(default_factory=list)
    names: dict[tuple[str | None, str], str] = field(default_factory=dict)
    """By the sheet that a name belongs to, if any, and the name."""

    def named_ranges(self) -> list[tuple[str, str, Area]]:
        """Each name that stands for one range, with the range's sheet and area."""
        found = ((name, *parse_reference(text)) for (_, name), text in self.names.items())
        return [(name, sheet, area) for name, sheet, area in found if sheet and area]


def workbook_of(name: str, sheets: Iterable[Sheet], definitions: Definitions) -> Workbook:
    """The workbook that has the values of `sheets`, and those formulas and names."""
    homes = {sheet.name: _with_values(sheet) for sheet in sheets}
    for title, area, text, is_array in definitions.formulas:
        if home := homes.get(title):
            formula = Formula(home, area.top, area.left, text, area, kind="array" if is_array else "normal")
            formula.saved = {
                (row, column): home.constants[row].pop(column) for row, column in [*home.constants_in(area)]
            }
            home.formulas[area.top, area.left] = formula
    names = {
        (homes[scope] if scope else None, key.lower()): text
        for (scope, key), text in definitions.names.items()
        if scope is None or scope in homes
    }
    by_key = {title.lower(): home for title, home in homes.items()}
    return Workbook(name, by_key, names, {}, _EPOCH, saved_by_excel=False, rounds_as_shown=False)


def _with_values(sheet: Sheet) -> Worksheet:
    home = Worksheet(sheet.name, "", merged=[*sheet.merged])
    for row, cells in zip(sheet.row_numbers, sheet.cells, strict=True):
        filled = zip(sheet.column_numbers, cells, strict=False)
        home.constants[row] = {column: _scalar(cell) for column, cell in filled if cell != "" and cell is not UNSAVED}
    return home


def _scalar(cell: object) -> Scalar:
    if isinstance(cell, str | bool | CellError):
        return cell
    if isinstance(cell, time):
        cell = datetime.combine(_EPOCH, cell)
    if isinstance(cell, date):
        cell = (cell if isinstance(cell, datetime) else datetime.combine(cell, time())) - _EPOCH
    if isinstance(cell, timedelta):
        return cell / timedelta(days=1)
    return float(cell) if isinstance(cell, int | float) else None
