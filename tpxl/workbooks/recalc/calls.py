"""Call a TP_ function with what its cells really hold: blanks, errors and dates."""

from dataclasses import dataclass, field
from datetime import timedelta

from tpxl.cells.addresses import cell_name, on_sheet
from tpxl.cells.values import CellError
from tpxl.formulas.function import FAILURE_CODES, Function
from tpxl.model.errors import TpxlError
from tpxl.reading.formats.ooxml.book import Block
from tpxl.reading.formats.ooxml.syntax import Reference
from tpxl.workbooks.recalc.cells import Cells
from tpxl.workbooks.recalc.engine import block_from_engine

_LAST_DATE = 2_957_000
_EARLIEST_TELLING_DATE = 20_000
"""A serial number below this (the year 1954) could as well be a cost that happens to equal a time."""


@dataclass(frozen=True)
class Source:
    """Where an argument comes from: it is one range, or it is worked out from these."""

    ranges: list[Reference]
    direct: bool
    fetched: bool = False
    """Whether the engine is spared the values, which are then taken from the cells."""


@dataclass
class CallSite:
    """One call of a TP_ function within a formula."""

    function: Function
    sources: list[Source | None]
    """None for an omitted argument, which the engine would pass as 0."""
    refusal: tuple[str, str] | None = None
    """The error code and the message, if the call is not to be made."""
    notes: list[str] = field(default_factory=list)
    """What the user should know about the latest call."""
    options: dict[str, str] = field(default_factory=dict)
    """The options that it took from cells, which the formula's text does not show."""
    _called: bool = False

    def finish(self) -> None:
        """The formula has its result. If it took a branch without this call, an earlier pass's notes are void."""
        if not self._called:
            self.notes, self.options = [], {}
        self._called = False

    def call(self, cells: Cells, *values: object) -> Block:
        self.notes, self.options, self._called = [], {}, True
        if self.refusal:
            return self._failure(*self.refusal)
        arguments = [self._argument(cells, position, value) for position, value in enumerate(values)]
        result = self.function(*arguments)
        if not isinstance(result, list):
            if result in FAILURE_CODES:
                return self._failure(str(result), self._cause(arguments))
            result = [[result]]
        elif len(result) == 1 and len(result[0]) == 2 and result[0][0] in FAILURE_CODES:
            return self._failure(*map(str, result[0]))
        return [[value if isinstance(value, str) else float(value) for value in row] for row in result]

    def _failure(self, code: str, message: str) -> Block:
        self.notes.append(f"{self.function.name} gives {code}: {message}")
        return [[CellError(code)] if self.function.single_value else [CellError(code), message]]

    def _cause(self, arguments: list[object]) -> str:
        """Return the message of a failure whose single cell had room only for its code."""
        try:
            self.function.compute(*arguments)
        except TpxlError as error:
            return str(error)
        return "it has no result."

    def _argument(self, cells: Cells, position: int, value: object) -> object:
        source = self.sources[position]
        if source is None:
            return None
        argument, first = self.function.arguments[position], source.ranges[:1]
        block = cells.values(first[0].sheet, first[0].area) if source.fetched else block_from_engine(value)
        value = block if source.fetched else value
        if argument.optional and source.ranges and isinstance(value, str) and value:
            self.options[argument.name] = value
        if argument.name in ("costs", "supply", "demand", "lanes", "capacity"):
            self._note_lost_blank(cells, source, block)
        rows: list[list[object]] = [list(row) for row in block]
        for row, column in _dates(cells, source, block):
            serial = block[row][column]
            if isinstance(serial, float) and 0 <= serial < _LAST_DATE:
                rows[row][column] = cells.book.epoch + timedelta(seconds=round(serial * 86_400))
        return rows if isinstance(value, list) else rows[0][0]

    def _note_lost_blank(self, cells: Cells, source: Source, block: Block) -> None:
        """Warn if a 0 in `block` was a blank. Excel's `=B2` and `B2:E4*1.1` so make a closed route free."""
        zeros = [(i, j) for i, row in enumerate(block) if 0.0 in row for j, value in enumerate(row) if value == 0.0]
        for reference in source.ranges:
            sheet, area = reference.sheet, reference.area
            if (area.height, area.width) != (len(block), len(block[0])):
                continue
            for row, column in ((area.top + i, area.left + j) for i, j in zeros):
                if cells.value(sheet, row, column) is None or cells.shows_blank_as_zero(sheet, row, column):
                    self.notes.append(
                        f"{self.function.name} reads {on_sheet(sheet.name, cell_name(row, column))} as 0, because a "
                        'formula turns a blank into 0 on the way. To keep it blank, use IF(cell="", "", ...).'
                    )
                    return


def _dates(cells: Cells, source: Source, block: Block) -> list[tuple[int, int]]:
    """The places in `block` that came from cells formatted as dates. The engine passes on only their numbers."""
    dated = [(ref, cell) for ref in source.ranges for cell in ref.sheet.dates if ref.area.holds(*cell)]
    if source.direct:
        places = [(row - ref.area.top, column - ref.area.left) for ref, (row, column) in dated]
        return [(row, column) for row, column in places if row < len(block) and column < len(block[0])]
    values = (cells.value(ref.sheet, *cell) for ref, cell in dated)
    serials = {value for value in values if isinstance(value, float) and value >= _EARLIEST_TELLING_DATE}
    return [(i, j) for i, row in enumerate(block) if serials for j, value in enumerate(row) if value in serials]
