"""An argument as rows of cells, and the faults found in them."""

from collections.abc import Callable, Sequence
from itertools import chain
from typing import TypeAlias, TypeVar

import numpy as np

from tpxl.cells.values import COM_ERRORS, CellFault, is_blank
from tpxl.model.arrays import Floats
from tpxl.model.errors import InputError
from tpxl.model.inputs import MAX_ROUTES, check_size
from tpxl.model.wording import counted

Cells: TypeAlias = Sequence[object]
Rows: TypeAlias = Sequence[Cells]
Read = TypeVar("Read")

MAX_FAULTS = 1000


class Faults:
    """Everything that is wrong with a call's cells. `count` goes on after `messages` is full."""

    def __init__(self) -> None:
        self.messages: list[str] = []
        self.count = 0

    def add(self, message: str) -> None:
        self.count += 1
        if self.count <= MAX_FAULTS:
            self.messages.append(message)

    def read(self, reader: Callable[[object], Read], cell: object, place: Callable[[], str], otherwise: Read) -> Read:
        """Return `reader(cell)`. If it raises CellFault, add the fault at `place()` and return `otherwise`."""
        try:
            return reader(cell)
        except CellFault as fault:
            self.add(f"{place()}: {fault}" if self.count < MAX_FAULTS else "")
            return otherwise

    def raise_first(self) -> None:
        if self.count:
            others = f" There are {self.count:,} faults in all." if self.count > 1 else ""
            raise InputError(self.messages[0] + others)


def as_rows(cells: object, name: str) -> Rows:
    """Return any argument as rows of equal length, with at least one cell. A flat list is one row."""
    if isinstance(cells, np.ndarray):
        _check_extent(len(cells) if cells.ndim else 1, cells[0].size if cells.ndim and cells.size else 1)
        cells = cells.tolist()
    if not isinstance(cells, list | tuple):
        return ((cells,),)
    rows: Rows = cells if cells and isinstance(cells[0], list | tuple) else (cells,)
    _check_extent(len(rows), len(rows[0]))
    for index, row in enumerate(rows):
        if not isinstance(row, list | tuple) or len(row) != len(rows[0]):
            raise InputError(f"{name}: row {index + 1} does not have {counted(len(rows[0]), 'cell')}, as row 1 has.")
    return rows if rows[0] else ((None,),)


def all_cells(cells: object, name: str) -> list[object]:
    """An argument's cells, row by row."""
    return list(chain.from_iterable(as_rows(cells, name)))


def all_blank(cells: Cells) -> bool:
    return all(map(is_blank, cells))


def used_length(cells: Cells) -> int:
    """The length without trailing blanks."""
    return next((index for index in range(len(cells), 0, -1) if not is_blank(cells[index - 1])), 0)


def trimmed(rows: Rows) -> Rows:
    """The rows without trailing blank rows and columns; empty if all is blank."""
    height = next((index for index in range(len(rows), 0, -1) if not all_blank(rows[index - 1])), 0)
    rows, width = rows[:height], 0
    for row in rows:
        if width == len(row):
            return rows
        width += used_length(row[width:])
    return [row[:width] for row in rows]


def numbers_in(
    rows: Rows, reader: Callable[[object], float], place: Callable[[int, int], str], faults: Faults
) -> Floats:
    """Return a block as an array, with NaN for None and for faults. `reader` gets what is not a plain number."""
    kinds = set(map(type, chain.from_iterable(rows)))
    if kinds <= {float, int, type(None)}:
        try:
            values = np.array(rows, dtype=np.float64)
        except OverflowError:
            pass
        else:
            if int not in kinds or not ((values >= COM_ERRORS.start) & (values < COM_ERRORS.stop)).any():
                return values
    values = np.empty((len(rows), len(rows[0])))
    known_text: dict[str, float] = {}

    def value_of(cell: object, row: int, column: int) -> float:
        if isinstance(cell, str) and cell in known_text:
            return known_text[cell]
        before = faults.count
        value = faults.read(reader, cell, lambda: place(row, column), np.nan)
        if isinstance(cell, str) and faults.count == before:
            known_text[cell] = value
        return value

    for row, cells in enumerate(rows):
        values[row] = [
            cell if type(cell) is float or cell is None else value_of(cell, row, column)
            for column, cell in enumerate(cells)
        ]
    return values


def _check_extent(height: int, width: int) -> None:
    """Refuse a range that is past the limit even if its first row and column are labels."""
    if max(height - 1, 1) * max(width - 1, 1) > MAX_ROUTES:
        check_size(height, width)
