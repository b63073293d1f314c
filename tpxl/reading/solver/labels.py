"""The names and headings that stand beside a model's cells."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from tpxl.cells.headings import Role, role_of
from tpxl.cells.values import read_label
from tpxl.reading.solver.evaluation import Address
from tpxl.reading.solver.model import SheetModel
from tpxl.reading.solver.names import Relation

SHOWN_SIGNS = {
    **dict.fromkeys(("<=", "=<", "≤", "<"), Relation.AT_MOST),
    **dict.fromkeys(("=", "=="), Relation.EQUAL),
    **dict.fromkeys((">=", "=>", "≥", ">"), Relation.AT_LEAST),
}
"""How people write a constraint's relation in the cell between its sides."""

Step = tuple[int, int]
LEFT, UP = (0, -1), (-1, 0)
NEIGHBOURS = ((1, 0), (-1, 0), (0, 1), (0, -1), (2, 0), (-2, 0), (0, 2), (0, -2))
"""Where the next cell of a column or row of sums may be, nearest first."""

_FARTHEST = 1000
_NEAR = 3


class Labels:
    def __init__(self, model: SheetModel) -> None:
        self._cells = model.cells
        self._limits = {row.limit for row in model.rows}
        references = {reference for each in model.cells.references.values() for reference in each}
        self._figures = [reference for reference in references if reference.area.size > 1]
        self._beside: dict[tuple[Address, Step], str] = {}

    def text(self, cell: Address) -> str:
        """A cell's text; "" for a number, a sign or a variable."""
        value = self._cells.saved(cell)
        if not isinstance(value, str) or value.strip() in SHOWN_SIGNS or self._cells.is_variable(cell):
            return ""
        return read_label(value)

    def beside(self, cell: Address, step: Step) -> str:
        """The nearest text to the left of a cell, or above it."""
        passed, text = [], ""
        for other in _walk(cell, step, _FARTHEST):
            if text := self.text(other) or self._beside.get((other, step), ""):
                break
            passed.append(other)
        self._beside |= {(other, step): text for other in passed}
        return text

    def of_line(self, cells: Sequence[Address]) -> list[str] | None:
        """A different name for each of some cells in one row or one column: text, or failing that whole numbers."""
        if len(set(cells)) < len(cells) or (step := across(cells)) is None:
            return None
        if len(cells) == 1:
            name = self.beside(cells[0], LEFT) or self.beside(cells[0], UP)
            return [name] if name else None
        for read, farthest in ((self.text, _FARTHEST), (self._number, _NEAR)):
            for distance, _ in enumerate(_walk(cells[0], step, farthest), 1):
                line = (cell.shifted(step[0] * distance, step[1] * distance) for cell in cells)
                names = list(iter(map(read, line).__next__, ""))
                if len(set(names)) == len(cells):
                    return names
        return None

    def of_cells(self, cells: Sequence[Address]) -> list[str]:
        """A name for each cell, from the row or column of such cells that it stands in; "" where there is none."""
        known, lines = set(cells), defaultdict(list)
        for cell in known:
            # The nearest neighbour says whether the cell is part of a column or of a row.
            rows, columns = next((step for step in NEIGHBOURS if cell.shifted(*step) in known), (0, 0))
            lines[cell.sheet, 0 if rows else cell.row, 0 if columns else cell.column].append(cell)
        names: dict[Address, str] = {}
        for line in lines.values():
            for run in _runs(sorted(line, key=lambda cell: cell[1:])):
                names.update(zip(run, self.of_line(run) or (), strict=False))
        return [names.get(cell, "") for cell in cells]

    def role(self, cell: Address) -> Role | None:
        """Whether the heading over a quantity, or before it, says supply or demand."""
        roles = {role_of(self.beside(cell, step)) for step in (LEFT, UP)} & {Role.SUPPLY, Role.DEMAND}
        return roles.pop() if len(roles) == 1 else None

    def of_variables(self, cells: Sequence[Address]) -> list[str]:
        """The headings of each cell's row and column; in a list of lanes, the two names before it."""
        is_list = len(cells) > 1 and across(cells) == LEFT
        names = []
        for cell in cells:
            words = self.before(cell) if is_list else []
            if len(words) < 2:
                words = [self.beside(cell, LEFT), self.beside(cell, UP)]
            names.append(", ".join(filter(None, words)))
        return names

    def before(self, cell: Address) -> list[str]:
        """The two nearest texts to the left of a cell, in reading order."""
        return [text for other in _walk(cell, LEFT, 2 * _NEAR) if (text := self.text(other))][:2][::-1]

    def _number(self, cell: Address) -> str:
        """A whole number that is not one of the model's figures."""
        value = cell.sheet.constant(cell.row, cell.column)
        if type(value) is not float or not value.is_integer() or cell in self._limits or self._cells.is_variable(cell):
            return ""
        is_used = any(each.sheet is cell.sheet and each.area.holds(*cell[1:]) for each in self._figures)
        return "" if is_used else read_label(value)


def across(cells: Sequence[Address]) -> Step | None:
    """The way to the names of cells in one column, which is LEFT, or in one row; None if they are in neither."""
    if len({(cell.sheet, cell.column) for cell in cells}) == 1:
        return LEFT
    return UP if len({(cell.sheet, cell.row) for cell in cells}) == 1 else None


def _walk(cell: Address, step: Step, farthest: int) -> Iterator[Address]:
    room = cell.row if step == UP else cell.column
    return (cell.shifted(step[0] * distance, step[1] * distance) for distance in range(1, min(room, farthest + 1)))


def _runs(line: list[Address]) -> Iterator[list[Address]]:
    """Split a row or column of cells where more than one cell lies between two of them."""
    start = 0
    for index in range(1, len(line) + 1):
        if index == len(line) or sum(line[index][1:]) - sum(line[index - 1][1:]) > 2:
            yield line[start:index]
            start = index
