"""What a workbook holds, as far as its formulas are concerned."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import TypeAlias

from tpxl.cells.addresses import Area, area_at, cell_name, on_sheet
from tpxl.cells.values import CellError

Scalar: TypeAlias = float | str | bool | CellError | None
"""A cell's value. A date is its serial number, and None is a blank."""
Block: TypeAlias = list[list[Scalar]]
Cell: TypeAlias = tuple[int, int]


class Unsupported(Exception):
    """A formula cannot be calculated here. The message is the reason, worded to follow a colon."""


@dataclass(eq=False)
class Worksheet:
    name: str
    part: str
    constants: dict[int, dict[int, Scalar]] = field(default_factory=dict)
    """By row, then column. Formulas' results are not among them."""
    formulas: dict[Cell, "Formula"] = field(default_factory=dict)
    dates: set[Cell] = field(default_factory=set)
    """The cells that are formatted as dates or times."""
    merged: list[Area] = field(default_factory=list)
    hides_rows: bool = False

    def constant(self, row: int, column: int) -> Scalar:
        return self.constants[row].get(column) if row in self.constants else None

    def formulas_in(self, area: Area) -> list[Cell]:
        """Row by row."""
        if area.size < len(self.formulas):
            return [cell for cell in area.cells() if cell in self.formulas]
        return sorted(cell for cell in self.formulas if area.holds(*cell))

    def constants_in(self, area: Area) -> Iterator[Cell]:
        """Takes time in proportion to the cells in use, however large `area` is."""
        rows = range(area.top, area.bottom + 1)
        for row in rows if len(rows) < len(self.constants) else filter(rows.__contains__, self.constants):
            yield from ((row, column) for column in self.constants.get(row, ()) if area.left <= column <= area.right)


@dataclass(eq=False)
class Formula:
    sheet: Worksheet
    row: int
    column: int
    text: str
    """As the file has it, without the equals sign."""
    saved_area: Area
    saved: dict[Cell, Scalar] = field(default_factory=dict)
    """The values that the file holds for it."""
    kind: str = "normal"
    """normal, shared, array or dataTable."""
    group: str | None = None
    """Which shared formula it is a copy of."""
    dynamic_mark: str | None = None
    """The index of the metadata that makes an array formula spill."""

    @property
    def cell(self) -> Area:
        return area_at(self.row, self.column)

    @property
    def place(self) -> str:
        return on_sheet(self.sheet.name, cell_name(self.row, self.column))


@dataclass(frozen=True)
class ExcelTable:
    sheet: Worksheet
    area: Area
    columns: tuple[str, ...]
    header_rows: int
    total_rows: int


@dataclass
class Workbook:
    """Sheets, names, tables and their columns are keyed in lower case, since formulas ignore case."""

    name: str
    sheets: dict[str, Worksheet]
    names: dict[tuple[Worksheet | None, str], str]
    tables: dict[str, ExcelTable]
    epoch: datetime
    """The day whose serial number is 0."""
    saved_by_excel: bool
    rounds_as_shown: bool

    def formulas(self) -> list[Formula]:
        return [formula for sheet in self.sheets.values() for _, formula in sorted(sheet.formulas.items())]
