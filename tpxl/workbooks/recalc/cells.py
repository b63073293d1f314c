"""The cells that formulas fill, and where each array may spill."""

from collections import defaultdict
from itertools import islice

from tpxl.cells.addresses import LAST_COLUMN, LAST_ROW, Area, cell_name
from tpxl.cells.values import CellError
from tpxl.reading.formats.ooxml.book import Block, Cell, Formula, Scalar, Workbook, Worksheet


class Cells:
    """A workbook's constants with the results so far laid over them."""

    def __init__(self, book: Workbook) -> None:
        self.book = book
        self.blocks: dict[Formula, Block] = {}
        self.areas: dict[Formula, Area] = {}
        self.changes: list[tuple[Worksheet, Area]] = []
        """The spilled and kept values that the engine has not been given yet."""
        self._last_used: dict[tuple[Worksheet, Area], Cell] = {}
        self._spills: dict[tuple[Worksheet, int], set[Formula]] = defaultdict(set)
        """The formulas with several cells that reach into each row."""

    def value(self, sheet: Worksheet, row: int, column: int) -> Scalar:
        owner = self.owner(sheet, row, column)
        if owner is None:
            return sheet.constant(row, column)
        value = self.blocks[owner][row - owner.row][column - owner.column]
        return 0.0 if value is None else value

    def owner(self, sheet: Worksheet, row: int, column: int) -> Formula | None:
        formula = sheet.formulas.get((row, column))
        if formula in self.blocks:
            return formula
        return next((each for each in self._spills.get((sheet, row), ()) if self.areas[each].holds(row, column)), None)

    def values(self, sheet: Worksheet, area: Area) -> Block:
        rows, columns = range(area.top, area.bottom + 1), range(area.left, area.right + 1)
        block = [list(map(sheet.constants.get(row, {}).get, columns)) for row in rows]
        anchors = (sheet.formulas[cell] for cell in sheet.formulas_in(area) if sheet.formulas[cell] in self.blocks)
        for formula in {*anchors, *self._spills_over(sheet, area)}:
            own = self.areas[formula]
            left, right = max(own.left, area.left), min(own.right, area.right) + 1
            for row in range(max(own.top, area.top), min(own.bottom, area.bottom) + 1):
                part = self.blocks[formula][row - own.top][left - own.left : right - own.left]
                block[row - area.top][left - area.left : right - area.left] = [0.0 if v is None else v for v in part]
        return block

    def shows_blank_as_zero(self, sheet: Worksheet, row: int, column: int) -> bool:
        owner = self.owner(sheet, row, column)
        return owner is not None and self.blocks[owner][row - owner.row][column - owner.column] is None

    def last_used(self, sheet: Worksheet, area: Area) -> Cell:
        """The last row and the last column in use within `area`; at least its first."""
        if (sheet, area) not in self._last_used:
            self._last_used[sheet, area] = self._find_last_used(sheet, area)
        return self._last_used[sheet, area]

    def _find_last_used(self, sheet: Worksheet, area: Area) -> Cell:
        row, column = area.top, area.left
        for index, cells in sheet.constants.items():
            if area.top <= index <= area.bottom:
                last = max(filter(range(area.left, area.right + 1).__contains__, cells), default=0)
                row, column = max(row, index if last else 0), max(column, last)
        for formula in sheet.formulas.values():
            if (used := self.areas.get(formula, formula.cell)).meets(area):
                row, column = max(row, used.bottom), max(column, used.right)
        return min(row, area.bottom), min(column, area.right)

    def obstacle(self, formula: Formula, area: Area) -> str | None:
        """What keeps `formula` from spilling over `area`, if anything."""
        sheet = formula.sheet
        if area.bottom > LAST_ROW or area.right > LAST_COLUMN:
            return "the sheet ends before that"
        if merged := next(filter(area.meets, sheet.merged), None):
            return f"{merged} is merged"
        if any(table.sheet is sheet and table.area.meets(area) for table in self.book.tables.values()):
            return "nothing spills inside a table"
        taken = [*islice(sheet.constants_in(area), 1), *sheet.formulas_in(area)[1:2]]
        others = (self.areas[other] for other in self._spills_over(sheet, area) - {formula})
        taken += [(max(other.top, area.top), max(other.left, area.left)) for other in others]
        return f"{cell_name(*min(taken))} is in the way" if taken else None

    def _spills_over(self, sheet: Worksheet, area: Area) -> set[Formula]:
        near = {each for row in range(area.top, area.bottom + 1) for each in self._spills.get((sheet, row), ())}
        return {each for each in near if self.areas[each].meets(area)}

    def put(self, formula: Formula, area: Area, block: Block) -> bool:
        """Give `formula` exactly these cells. Returns whether anything changed."""
        before = self.areas.get(formula)
        if before == area and _same(block, self.blocks[formula]):
            return False
        for row in range(area.top, max(area.bottom, before.bottom if before else 0) + 1):
            if area.size > 1 and row <= area.bottom:
                self._spills[formula.sheet, row].add(formula)
            elif (formula.sheet, row) in self._spills:
                self._spills[formula.sheet, row].discard(formula)
        for each in {area, before or area}:
            beside, below = each._replace(left=each.left + 1, bottom=each.top), each._replace(top=each.top + 1)
            self.changes += [(formula.sheet, part) for part in (beside, below) if part.size]
        if area != (before or formula.cell):
            self._last_used.clear()
        self.blocks[formula], self.areas[formula] = block, area
        return True

    def keep(self, formula: Formula) -> None:
        """Show the values that the file holds for `formula`; #NAME? if it holds none."""
        rows, columns = zip((formula.row, formula.column), *formula.saved, strict=True)
        area = Area(formula.row, formula.column, max(rows), max(columns))
        block: Block = [
            [formula.saved.get((row, column), "") for column in range(area.left, area.right + 1)]
            for row in range(area.top, area.bottom + 1)
        ]
        block[0][0] = formula.saved.get((formula.row, formula.column), CellError("#NAME?"))
        self.put(formula, area, block)
        self.changes.append((formula.sheet, formula.cell))


def _same(block: Block, other: Block) -> bool:
    """Equal, and not merely because Python takes True for 1."""
    return block == other and all(
        list(map(type, row)) == list(map(type, other_row)) for row, other_row in zip(block, other, strict=True)
    )
