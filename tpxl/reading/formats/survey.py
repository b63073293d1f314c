"""What calamine does not tell about a sheet.

It gives error cells and formulas without values as blanks, which would close routes; it has no named ranges; and it
allocates the whole rectangle around the cells. So each format is surveyed before calamine opens it.
"""

from dataclasses import dataclass, field

from tpxl.cells.addresses import Area, cell_name
from tpxl.cells.values import CellError
from tpxl.model.errors import LimitError
from tpxl.reading.formats.formulas.workbook import Definitions
from tpxl.reading.formats.limits import check_cell_count
from tpxl.reading.sheet import Place

_SMALL_RECTANGLE = 1_000_000
_EMPTIEST = 20


@dataclass
class SheetSurvey:
    name: str
    filled: int = 0
    """How many cells hold something."""
    height: int = 0
    width: int = 0
    faults: dict[Place, CellError] = field(default_factory=dict)
    merged: list[Area] = field(default_factory=list)
    hides_cells: bool = False
    """Whether some rows or columns are hidden, or filtered out."""
    rows: list[int] = field(default_factory=list)
    """If empty stretches were cut out for calamine, the rows that are left."""
    columns: list[int] = field(default_factory=list)

    @property
    def rectangle(self) -> int:
        return len(self.rows) * len(self.columns) or self.height * self.width

    @property
    def is_nearly_empty(self) -> bool:
        return self.rectangle > max(_SMALL_RECTANGLE, _EMPTIEST * self.filled)


@dataclass
class Survey:
    content: bytes
    """The workbook to give to calamine."""
    sheets: list[SheetSurvey]
    names: list[tuple[str, str, Area]]
    definitions: Definitions | None = None
    """The formulas and names of an .xls or .ods file."""

    def check_size(self, name: str) -> None:
        for sheet in self.sheets:
            if sheet.is_nearly_empty and sheet.rectangle > 5 * _SMALL_RECTANGLE:
                raise LimitError(
                    f"{name}: sheet {sheet.name!r} reaches to {cell_name(sheet.height, sheet.width)} but has "
                    f"only {sheet.filled:,} cells in use. Delete the stray cells far from the data."
                )
        check_cell_count(sum(sheet.rectangle for sheet in self.sheets), name)
