"""Find the cells that TP_ formulas fill, and give each formula as many as its result needs."""

from __future__ import annotations

from collections.abc import Container, Iterator
from typing import Any

from .formula_text import as_typed, blocked, calls_in, comparable, unblocked
from .undo import UndoHistory

# com.sun.star.sheet.CellFlags
_FORMULAS = 16
_CONTENTS = 1 | 2 | 4 | _FORMULAS


class LockedError(Exception):
    """Calc refused a change to the sheet, as it does if the sheet is protected."""


class ArrayBlock:
    """The formula in `cell` with the cells that it fills: an array formula's range, or else that one cell."""

    def __init__(self, history: UndoHistory, sheet: Any, cell: Any) -> None:
        self._history = history
        cursor = sheet.createCursorByRange(cell)
        cursor.collapseToCurrentArray()
        area, text = cursor.getRangeAddress(), cell.getFormula()
        self.sheet, self.top, self.left = sheet, area.StartRow, area.StartColumn
        self.place = area.Sheet, self.top, self.left
        self.size = area.EndRow - self.top + 1, area.EndColumn - self.left + 1
        self.anchor = sheet.getCellByPosition(self.left, self.top)
        self.is_array = text.startswith("{")
        self._entered: str = text[1:-1] if self.is_array else text
        self.is_blocked = unblocked(self._entered) != self._entered
        self.formula = as_typed(unblocked(self._entered))
        """As the user typed it."""
        self.calls = calls_in(self.formula)
        self.is_bare_call = any((call.start, call.end) == (1, len(self.formula)) for call in self.calls)
        self._wanted = unblocked(self._entered)
        self.problem = ""
        """What is wrong with the result, if that cannot be mended."""

    @property
    def needs_new_formula(self) -> bool:
        return self._wanted != self._entered

    def make_comparable(self, grid_functions: Container[str]) -> None:
        """Have `fit` enter the formula in the form whose text other formulas can compare and look up."""
        formula = comparable(self.formula, grid_functions)
        self._wanted = formula or self._wanted
        if not formula:
            self.problem = (
                f"{address(self.anchor)}: Calc miscompares text from a TP_ call inside LET. Move the call out."
            )

    def fit(self) -> bool:
        """Resize the block, or if there is no room put an error in its place. Returns whether anything changed."""
        size = self._result_size() or ((1, 1) if self.is_blocked else self.size)
        formula = self._wanted
        if obstacle := self._obstacle(size):
            reason = f"the result needs {size[0]} rows and {size[1]} columns, but {obstacle}."
            self.problem = f"{address(self.anchor)}: {reason}"
            formula, size = blocked(self.formula, reason), (1, 1) if self._obstacle((1, 2)) else (1, 2)
        if (formula, size) == (self._entered, self.size) and (self.is_array or self._is_same_as_array()):
            return False
        with self._history.entering(self.sheet, address(self._cells(size), sheet=False), formula):
            self._enter(formula, size)
        return True

    def _enter(self, formula: str, size: tuple[int, int]) -> None:
        old = self._cells(self.size)
        old.clearContents(_FORMULAS)
        if self.anchor.getFormula():
            raise LockedError
        self._cells(size).setArrayFormula(formula)
        if not self.anchor.getFormula():
            (old.setArrayFormula if self.is_array else self.anchor.setFormula)(self._entered)
            raise LockedError

    def _result_size(self) -> tuple[int, int] | None:
        """None if Calc itself gave an error, which a range of any size shows."""
        result = self.formula[1:]
        size = f'=IFERROR(ROWS({result})&"x"&COLUMNS({result});IF(ISERROR({result});"";"1x1"))'
        rows, _, columns = self._evaluated(size).partition("x")
        return (int(rows), int(columns)) if rows.isdigit() and columns.isdigit() else None

    def _is_same_as_array(self) -> bool:
        """Outside an array formula, Calc takes only one cell of `B2:E4` in an argument such as `B2:E4*2`."""
        here = self.anchor.AbsoluteName
        same = f"IF(ISERROR({here});ISERROR({self.formula[1:]});({self.formula[1:]})={here})"
        return self._evaluated(f'=IF({same};"same";"")') == "same"

    def _evaluated(self, formula: str) -> str:
        """The text that an array formula gives. Calc's API needs a cell for that, so the column's last is borrowed."""
        cell = self.sheet.getCellByPosition(self.left, self.sheet.getRangeAddress().EndRow)
        if cell.getFormula():
            raise LockedError
        with self._history.unrecorded():
            cell.setArrayFormula(formula)
        if not cell.getFormula():
            raise LockedError
        try:
            return str(cell.getString())
        finally:
            with self._history.unrecorded():
                cell.clearContents(_FORMULAS)

    def _obstacle(self, size: tuple[int, int]) -> str:
        if size[0] <= self.size[0] and size[1] <= self.size[1]:
            return ""
        whole = self.sheet.getRangeAddress()
        if self.top + size[0] - 1 > whole.EndRow or self.left + size[1] - 1 > whole.EndColumn:
            return "the sheet ends before that"
        cells = self._cells(size)
        for area in cells.queryContentCells(_CONTENTS).getRangeAddresses():
            for row in (area.StartRow, area.EndRow):
                for column in (area.StartColumn, area.EndColumn):
                    if row >= self.top + self.size[0] or column >= self.left + self.size[1]:
                        return f"{address(self.sheet.getCellByPosition(column, row), sheet=False)} is not empty"
        cursor = self.sheet.createCursorByRange(cells)
        cursor.collapseToMergedArea()
        return "merged cells are in the way" if cells.getIsMerged() or cursor.AbsoluteName != cells.AbsoluteName else ""

    def _cells(self, size: tuple[int, int]) -> Any:
        return self.sheet.getCellRangeByPosition(self.left, self.top, self.left + size[1] - 1, self.top + size[0] - 1)


def blocks_of(document: Any, history: UndoHistory) -> list[ArrayBlock]:
    """Every formula in the document that calls a TP_ function."""
    return [block for sheet in document.getSheets() for block in _blocks_on(history, sheet) if block.calls]


def has_readers(document: Any, blocks: list[ArrayBlock]) -> bool:
    """Whether anything may work on a result: a conditional format, or a formula that is more than one TP_ call."""
    sheets = list(document.getSheets())
    areas = [area for sheet in sheets for area in sheet.queryContentCells(_FORMULAS).getRangeAddresses()]
    cells = sum((area.EndRow - area.StartRow + 1) * (area.EndColumn - area.StartColumn + 1) for area in areas)
    own = sum(block.size[0] * block.size[1] for block in blocks if block.is_bare_call)
    return cells > own or any(sheet.ConditionalFormats.getLength() for sheet in sheets)


def formulas_with(sheet: Any, text: str) -> Any:
    """The sheet's cells whose formula holds `text`, as a collection of ranges; None if there are none."""
    formulas = sheet.queryContentCells(_FORMULAS)
    if not formulas.getCount():
        return None
    search = formulas.createSearchDescriptor()
    search.setSearchString(text)
    return formulas.findAll(search)


def address(cell: Any, sheet: bool = True) -> str:
    """Such as `Plans.A5`."""
    name: str = cell.AbsoluteName.replace("$", "")
    return name if sheet else name.rpartition(".")[2]


def _blocks_on(history: UndoHistory, sheet: Any) -> Iterator[ArrayBlock]:
    found = formulas_with(sheet, "TP_")
    areas = found.getRangeAddresses() if found else ()
    strips = [(c, area.StartRow, area.EndRow) for area in areas for c in range(area.StartColumn, area.EndColumn + 1)]
    seen: dict[tuple[int, int], int] = {}  # For a cell at the top of a known block, the row below that block.
    for column, row, last in sorted(strips):
        while row <= last:
            if (row, column) not in seen:
                block = ArrayBlock(history, sheet, sheet.getCellByPosition(column, row))
                if (block.top, block.left) not in seen:
                    yield block
                below = block.top + block.size[0]
                seen.update({(at, block.left + i): below for i in range(block.size[1]) for at in (block.top, row)})
            row = seen[row, column]
