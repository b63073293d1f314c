"""A sheet's cells, what kind each is, and where it stands."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

import numpy as np

from tpxl.cells.addresses import LAST_COLUMN, LAST_ROW, Area
from tpxl.cells.number_text import AmbiguousNumberError, parse_number
from tpxl.cells.values import (
    CellError,
    CellFault,
    Kind,
    kind_of,
    read_cost,
    read_label,
    read_limit,
    read_number,
)
from tpxl.model.arrays import Floats
from tpxl.model.errors import InputError
from tpxl.model.inputs import check_size

if TYPE_CHECKING:
    from tpxl.reading.formats.formulas.workbook import Definitions
    from tpxl.reading.formats.ooxml.book import Workbook

Place: TypeAlias = tuple[int, int]
"""Indices into a sheet's `cells`, from 0. An Area is an address, from 1."""
Read = TypeVar("Read")

BLANK, SIGN, MARK, TEXT, NUMBER, FAULT = range(6)
"""A FAULT stands where a number was meant: an error, a formula without a value, an ambiguous number."""

UNSAVED = CellError("=…")
"""A formula that was saved without its value."""

_SIGNS = frozenset({"<=", ">=", "=", "==", "=<", "=>", "≤", "≥", "<", ">"})
_RULE = re.compile(r"[-=_]{3,}")
_LONG_ROW = 12
"""Longer rows are tried whole, but for two cells at each end, before they are read cell by cell."""


@dataclass(eq=False)
class Sheet:
    """Rows of cells, which may be ragged. Long empty stretches may be left out, so a Place is not an address."""

    name: str
    cells: list[list[object]]
    decimal_mark: str | None = None
    hidden: bool = False
    hides_cells: bool = False
    is_text: bool = False
    """Whether it is a delimited text file, in which the length of a line means something."""
    merged: Sequence[Area] = ()
    row_numbers: Sequence[int] = ()
    """For each row of `cells`, the row that the user sees, from 1."""
    column_numbers: Sequence[int] = ()
    kinds: np.ndarray = field(init=False)
    values: Floats = field(init=False)
    """The value of each NUMBER; 0 elsewhere."""

    def __post_init__(self) -> None:
        shape = len(self.cells), max(map(len, self.cells), default=0)
        self.row_numbers = self.row_numbers or range(1, shape[0] + 1)
        self.column_numbers = self.column_numbers or range(1, shape[1] + 1)
        self.kinds, self.values = np.zeros(shape, np.int8), np.zeros(shape, np.float64)
        self._classify()

    def cell(self, row: int, column: int) -> object:
        inside = 0 <= row < len(self.cells) and 0 <= column < len(self.cells[row])
        return self.cells[row][column] if inside else None

    def text(self, row: int, column: int) -> str:
        """A cell as a label, for finding tables; "" if it holds an error."""
        cell = self.cell(row, column)
        return "" if isinstance(cell, CellError) else read_label(cell)

    def address(self, first: Place, last: Place | None = None) -> str:
        """`Sheet1!C7` or `Sheet1!C7:F9`."""
        (top, left), (bottom, right) = first, last or first
        rows, columns = self.row_numbers, self.column_numbers
        return self.reference(Area(rows[top], columns[left], rows[bottom], columns[right]))

    def reference(self, area: Area) -> str:
        """`area` with the sheet's name. Whole rows and columns end where the cells do."""
        bottom = self.row_numbers[-1] if area.height == LAST_ROW else area.bottom
        right = self.column_numbers[-1] if area.width == LAST_COLUMN else area.right
        name = self.name if re.fullmatch(r"[\w.-]+", self.name) else "'" + self.name.replace("'", "''") + "'"
        return f"{name}!{Area(area.top, area.left, bottom, right)}"

    def span(self, rows: Iterable[int], columns: Iterable[int]) -> str:
        rows, columns = list(rows), list(columns)
        return self.address((min(rows), min(columns)), (max(rows), max(columns)))

    def within(self, area: Area) -> tuple[range, range]:
        """The rows and columns of `cells` that lie in `area`."""
        rows = (bisect_left(self.row_numbers, number) for number in (area.top, area.bottom + 1))
        columns = (bisect_left(self.column_numbers, number) for number in (area.left, area.right + 1))
        return range(*rows), range(*columns)

    def lines_of(self, area: Area) -> tuple[list[int], list[int]]:
        """A row of `cells` for each row of `area` up to the sheet's last, and the same for columns."""

        def lines(numbers: Sequence[int], first: int, last: int) -> list[int]:
            # A line that was left out is stood in for by the blank one that was kept.
            stop = min(last, numbers[-1] if numbers else 0) + 1
            return [bisect_right(numbers, number) - 1 for number in range(first, stop)]

        return lines(self.row_numbers, area.top, area.bottom), lines(self.column_numbers, area.left, area.right)

    def place_of(self, row: int, column: int) -> Place | None:
        """The cell at an address; None if it lies in a stretch that was left out, or past the last cell."""
        rows, columns = self.within(Area(row, column, row, column))
        return (rows[0], columns[0]) if rows and columns else None

    def merges(self) -> dict[Place, Place]:
        """For each blank cell under a merged one, the cell that holds the value."""
        anchors: dict[Place, Place] = {}
        for rows, columns in map(self.within, self.merged):
            if rows and columns and self.kinds[rows[0], columns[0]] != BLANK:
                covered = ((row, column) for row in rows for column in columns if self.kinds[row, column] == BLANK)
                anchors |= dict.fromkeys(covered, (rows[0], columns[0]))
        return anchors

    def fault(self, place: Place, cause: str) -> InputError:
        return InputError(f"{self.address(place)}: {cause}")

    def read(self, reader: Callable[[object, str | None], Read], place: Place) -> Read:
        """One cell through one of the formulas' cell readers, with its address on any fault."""
        cell = self.cell(*place)
        if cell is UNSAVED:
            cure = "Save the workbook from a spreadsheet program, or run `python -m tpxl calc BOOK -o OUT`."
            raise self.fault(place, f"the formula was saved without its value. {cure}")
        try:
            if isinstance(cell, str):
                parse_number(cell, self.decimal_mark)
            return reader(cell, self.decimal_mark)
        except AmbiguousNumberError as error:
            raise self.fault(place, f"{error}. Choose with --decimal-mark point or --decimal-mark comma.") from None
        except CellFault as fault:
            raise self.fault(place, str(fault)) from None

    def label(self, place: Place) -> str:
        """A cell as the name of a source or destination."""
        if isinstance(self.cell(*place), CellError):
            return self.read(lambda cell, _: read_label(cell), place)
        return self.text(*place)

    def costs(self, rows: Sequence[int], columns: Sequence[int]) -> Floats:
        """A block of costs, with infinity on closed routes. A merged cell counts for all that it covers."""
        check_size(len(rows), len(columns))
        block = np.ix_(rows, columns)
        kinds = self.kinds[block]
        costs = np.where(kinds == NUMBER, self.values[block], np.inf)
        for row, column in np.argwhere((kinds != NUMBER) & (kinds != BLANK) & (kinds != MARK)):
            costs[row, column] = self.read(read_cost, (rows[row], columns[column]))
        row_of, column_of = ({line: index for index, line in enumerate(lines)} for lines in (rows, columns))
        for (row, column), anchor in self.merges().items():
            if row in row_of and column in column_of:
                costs[row_of[row], column_of[column]] = self.read(read_cost, anchor)
        if self.is_text:
            for row in rows:
                self.require_field(row, max(columns))
        return costs

    def bound(self, place: Place, kind: str) -> float:
        """A route's capacity or minimum; NaN if it has none."""
        return self.read(lambda cell, decimal_mark: read_limit(cell, kind, decimal_mark), place)

    def require_no_spare_field(self, row: int, beyond: int, header: int) -> None:
        """A separator inside a number, as in 8,5 or 1,200, pushes a line's last field to the column `beyond`."""
        fields, width = len(self.cells[row]), len(self.cells[header])
        if self.is_text and fields > max(width, beyond) and self.kinds[row, beyond] == NUMBER:
            cause = f"line {row + 1} has {fields} fields and the heading has {width}, so its numbers do not line up."
            raise self.fault((row, beyond), f"{cause} Is there a separator inside a number or a name?")

    def require_field(self, row: int, column: int) -> None:
        """A line that stops early has lost a field or was cut off; its missing costs are not closed routes."""
        if self.is_text and len(self.cells[row]) <= column:
            cure = "If the route is closed, write - there."
            raise self.fault((row, column), f"line {row + 1} ends before this cost. Is the file cut off? {cure}")

    def _classify(self) -> None:
        # Plain digits are nearly all of a large file, and float() reads them as the cell reader would.
        fraction = f"(?:[{self.decimal_mark}][0-9]{{1,40}})?" if self.decimal_mark else ""
        plain = f" ?-?[0-9]{{1,40}}{fraction}"
        is_plain, are_plain = re.compile(plain).fullmatch, re.compile(f"(?:{plain}\0)*+").fullmatch
        of_text = cache(self._kind_and_value)
        for row, cells in enumerate(self.cells):
            values: list[Any] = [*cells]
            others: Iterable[int] = range(len(cells))
            is_long_text = self.is_text and len(cells) > _LONG_ROW and set(map(type, cells)) == {str}
            if is_long_text and are_plain(joined := "\0".join(values[2:-2]) + "\0"):
                values[2:-2] = map(float, joined.replace(",", ".").split("\0")[:-1])
                others = (0, 1, len(cells) - 2, len(cells) - 1)
            kinds = [NUMBER] * len(cells)
            for column in others:
                if type(cell := values[column]) is str:
                    if is_plain(cell):
                        values[column] = float(cell.replace(",", "."))
                    else:
                        kinds[column], values[column] = of_text(cell)
                elif type(cell) is not float:
                    kinds[column], values[column] = self._kind_and_value(cell)
            self.kinds[row, : len(cells)], self.values[row, : len(cells)] = kinds, values

    def _kind_and_value(self, cell: object) -> tuple[int, float]:
        try:
            value = parse_number(cell, self.decimal_mark) if isinstance(cell, str) else None
        except AmbiguousNumberError:
            return FAULT, 0.0
        if value is not None:
            return NUMBER, value
        if (kind := kind_of(cell)) is Kind.NUMBER:
            return NUMBER, read_number(cell) or 0.0
        if isinstance(cell, str) and (cell.strip() in _SIGNS or _RULE.fullmatch(cell.strip())):
            return SIGN, 0.0
        return {Kind.BLANK: BLANK, Kind.MARK: MARK, Kind.ERROR: FAULT, Kind.ESTIMATE: FAULT}.get(kind, TEXT), 0.0


@dataclass
class Book:
    """One file."""

    name: str
    sheets: list[Sheet]
    names: list[tuple[str, str, Area]] = field(default_factory=list)
    """Named ranges: the name, the sheet's name and the area."""
    warnings: list[str] = field(default_factory=list)
    content: bytes = b""
    """A workbook's file as it was read; empty for a text file."""
    definitions: "Definitions | None" = None
    """The formulas and names of an .xls or .ods file."""

    @cached_property
    def ooxml(self) -> "Workbook | None":
        """A workbook's formulas and names in the form that .xlsx has; None for a text file."""
        from tpxl.reading.formats.formulas.workbook import workbook_of
        from tpxl.reading.formats.ooxml.reader import read_book

        if self.definitions:
            return workbook_of(self.name, self.sheets, self.definitions)
        return read_book(self.content, self.name) if self.content else None
