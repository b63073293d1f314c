"""Whether costs has labels, and which reading of supply and demand goes with it.

Costs that are taken for labels would give a wrong total with no warning. So one slip (a mistyped cost, or a range that
is one cell short) must never be enough to make labels of a line: the cells and the sizes have to agree.
"""

from dataclasses import dataclass
from itertools import pairwise

from tpxl.cells.headings import PLACE, says, word_set
from tpxl.cells.names import are_surely_names, could_be_names, is_corner, is_heading, name_key, name_keys
from tpxl.cells.ranges import Cells, Rows, trimmed
from tpxl.cells.values import Kind, is_blank, kind_of, read_cost
from tpxl.formulas.inputs.quantities import Quantities

_KINDS_OF_LINE = PLACE | word_set(
    """worker workers job jobs task tasks machine machines person persons people employee employees agent agents staff
    operator operators project projects driver drivers crew crews team teams truck trucks vehicle vehicles student
    students teacher teachers swimmer swimmers contractor contractors salesman salesperson resource resources shift
    shifts room rooms course courses assignee names time times hours mitarbeiter arbeiter aufgabe maschine ouvrier
    tâche trabajador tarea operario pekerja karyawan tugas"""
)
"""Words for the corner of an assignment table."""


@dataclass(frozen=True)
class RangeSide:
    """The rows of costs with the readings of supply, or its columns with those of demand."""

    edge: Cells
    """The first cell of each line up to the last in use: the labels, if there are any."""
    room: int
    readings: list[Quantities]

    def named_reading(self, start: int) -> Quantities | None:
        """The reading whose names are the edge's cells from `start` on."""
        if not self.edge or (start == 0 and is_blank(self.edge[0])):
            return None
        return next((reading for reading in self.readings if reading.is_named_like(self.edge[start:])), None)

    def exact_readings(self, start: int) -> list[Quantities]:
        """The readings that have a quantity for each line from `start` on, and no more."""
        count = len(self.edge) - start
        return [
            reading
            for reading in self.readings
            if len(reading.cells) == count > 0 and not reading.doubtful and (start or not reading.starts_blank)
        ]

    def fits(self, start: int) -> bool:
        return bool(self.exact_readings(start) or self.named_reading(start))

    def leaves_first_line_out(self) -> bool:
        """Whether the quantities fit all lines but the first, and do not fit all lines."""
        if self.named_reading(1):
            return True
        covered = any(kind_of(reading.cells[0]) is Kind.NUMBER for reading in self.exact_readings(0))
        return self.fits(1) and not covered and not self.named_reading(0)

    def reading(self, start: int, labelled: bool) -> Quantities | None:
        """Return the best reading. One that does not fit is returned too, so that its faults can be named."""
        if labelled and (named := self.named_reading(start)):
            return named
        if exact := self.exact_readings(start):
            return next((reading for reading in exact if reading.names is None and labelled), exact[0])
        usable = [reading for reading in self.readings if not reading.doubtful]
        headed = [reading for reading in usable if reading.cells and not is_heading(reading.cells[0])]
        return next(iter(headed or usable), None)


@dataclass(frozen=True)
class Layout:
    """Whether costs has a label row and a label column, with what decided it."""

    top: int
    """1 if the first row of costs holds labels, else 0."""
    left: int
    rows: RangeSide
    columns: RangeSide

    @property
    def fits(self) -> bool:
        return self.rows.fits(self.top) and self.columns.fits(self.left)

    @property
    def is_named(self) -> bool:
        """Whether the names of supply or of demand are the labels of costs."""
        return bool(self.rows.named_reading(self.top) or self.columns.named_reading(self.left))


def find_layout(costs: Rows, supply: list[Quantities], demand: list[Quantities]) -> Layout:
    """Decide which labels costs has, from its first row and column and from the readings of supply and demand."""
    rows, columns = _sides(costs, supply, demand)
    if not rows.edge or (rows.fits(0) and columns.fits(0) and kind_of(rows.edge[0]) is Kind.NUMBER):
        return Layout(0, 0, rows, columns)
    top, left = _begins_with_words(rows, columns), _begins_with_words(columns, rows)
    may_be_top, may_be_left = _may_begin_with_labels(rows, columns), _may_begin_with_labels(columns, rows)
    corner = rows.edge[0]
    if may_be_top and may_be_left and not (top or left) and kind_of(corner) in (Kind.BLANK, Kind.TEXT):
        top = left = not ends_with_quantities(costs, Layout(0, 0, rows, columns))
    top = top or (may_be_top and ((left and is_corner(corner)) or _are_named(columns)))
    left = left or (may_be_left and ((top and is_corner(corner)) or _are_named(rows)))
    return Layout(int(top), int(left), rows, columns)


def layout_without_quantities(costs: Rows) -> Layout:
    """Decide which labels costs has from its cells alone. Only words count as labels."""
    rows, columns = _sides(costs, [], [])
    if not rows.edge:
        return Layout(0, 0, rows, columns)
    top, left = (are_surely_names(_candidates(*sides)) for sides in ((columns, rows), (rows, columns)))
    if is_corner(rows.edge[0]) and len(rows.edge) > 1 and len(columns.edge) > 1:
        top = left = top or left or (could_be_names(rows.edge[1:]) and could_be_names(columns.edge[1:]))
    return Layout(int(top), int(left), rows, columns)


def has_numbers_as_labels(costs: Rows, layout: Layout) -> bool:
    """Whether a line that `layout` takes for costs looks like labels, such as 1, 2, 3 or 10, 20."""
    block = [row[: len(layout.columns.edge)] for row in costs[: len(layout.rows.edge)]]
    if len(block) < 2 or len(block[0]) < 2 or (layout.top and layout.left):
        return False
    if layout.top:
        block = list(zip(*block, strict=True))
    corner, edge, body = block[0][0], block[0][1:], [row[1:] for row in block[1:]]
    if not (layout.top or layout.left):
        return is_blank(corner) and all(_look_numbered(cells, body) for cells in (edge, [row[0] for row in block[1:]]))
    if len(set(_numbers(edge))) < len(edge):
        return False
    if is_corner(corner) or says(name_key(corner), _KINDS_OF_LINE):
        return True
    # Under an unknown word, a count 1, 2, 3 makes the table one line too long to be square.
    return len(body) == len(edge) > 2 and _is_a_count(edge) and not any(map(_is_a_count, body))


def _numbers(cells: Cells) -> list[float]:
    return [read_cost(cell, ".") for cell in cells if kind_of(cell) is Kind.NUMBER]


def _is_a_count(cells: Cells) -> bool:
    numbers = _numbers(cells)
    return len(numbers) == len(cells) and all(after == before + 1 for before, after in pairwise(numbers))


def _look_numbered(edge: Cells, body: Rows) -> bool:
    """Whether the cells are different whole numbers that count, rise, or are larger than every cost."""
    numbers = _numbers(edge)
    if len(set(numbers)) != len(edge) or len(edge) < 2 or not all(map(float.is_integer, numbers)):
        return False
    rise = numbers == sorted(numbers) and (len(numbers) > 2 or not any(number % 10 for number in numbers))
    return rise or _is_a_count(edge) or all(cost < min(numbers) for row in body for cost in _numbers(row))


def ends_with_quantities(costs: Rows, layout: Layout) -> bool:
    """Whether the range of costs runs on over the supply column or the demand row."""
    height, width = len(layout.rows.edge), len(layout.columns.edge)
    if height - layout.top < 2 or width - layout.left < 2:
        return False
    last_column = name_keys([row[width - 1] for row in costs[layout.top : height]])
    last_row = name_keys(costs[height - 1][layout.left : width])
    return all(
        any(name_keys(reading.cells) in (line, line[:-1]) for reading in side.readings)
        for side, line in ((layout.rows, last_column), (layout.columns, last_row))
    )


def _sides(costs: Rows, supply: list[Quantities], demand: list[Quantities]) -> tuple[RangeSide, RangeSide]:
    block = trimmed(costs)
    return RangeSide([row[0] for row in block], len(costs), supply), RangeSide(
        block[0] if block else (), len(costs[0]), demand
    )


def _candidates(side: RangeSide, other: RangeSide) -> Cells:
    """The cells that would be the labels of `side`: its edge, without the corner if the other edge has words too."""
    return side.edge[1:] if len(side.edge) > 1 and could_be_names(other.edge[1:]) else side.edge


def _begins_with_words(side: RangeSide, other: RangeSide) -> bool:
    """Whether the first line of `side` holds the other side's labels, as words."""
    cells = _candidates(other, side)
    if len(side.edge) < 2:
        return False
    if side.leaves_first_line_out() and could_be_names(cells):
        return True
    # Against sizes that fit as they are, the corner does not count: it may be the other side's first label.
    return are_surely_names(other.edge[1:] if side.fits(0) else cells)


def _may_begin_with_labels(side: RangeSide, other: RangeSide) -> bool:
    """Whether the quantities leave out the first line of `side`, and its cells all differ, as labels do."""
    keys = name_keys(other.edge[1:])
    return side.leaves_first_line_out() and len(set(keys)) == len(keys)


def _are_named(side: RangeSide) -> bool:
    """Whether the quantities' own names confirm that the edge holds labels."""
    reading = side.named_reading(0) or side.named_reading(1)
    return reading is not None and not (reading.doubtful and len(reading.cells) == 1)
