"""Rows and columns of a sheet that formulas treat as one table."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, product

import numpy as np

from tpxl.cells.addresses import Area
from tpxl.model.arrays import Floats
from tpxl.reading.sheet import BLANK, Place, Sheet


@dataclass(frozen=True)
class Grid:
    """Evenly spaced lines, numbered as the user sees them. If `turned`, the lines are columns."""

    sheet: Sheet
    lines: range
    across: range
    turned: bool = False

    @classmethod
    def of(cls, sheet: Sheet, area: Area) -> "Grid":
        return cls(sheet, range(area.top, area.bottom + 1), range(area.left, area.right + 1))

    def turn(self) -> "Grid":
        return Grid(self.sheet, self.across, self.lines, not self.turned)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.lines), len(self.across)

    @cached_property
    def area(self) -> Area:
        rows, columns = (self.across, self.lines) if self.turned else (self.lines, self.across)
        return Area(rows[0], columns[0], rows[-1], columns[-1])

    def __str__(self) -> str:
        return self.sheet.reference(self.area)

    def meets(self, other: "Grid") -> bool:
        """Whether the two have a cell in common."""
        if self.sheet is not other.sheet or not self.area.meets(other.area):
            return False
        other = other if other.turned == self.turned else other.turn()
        return _overlap(self.lines, other.lines) and _overlap(self.across, other.across)

    def line(self, number: int) -> "Grid":
        """A line of the sheet, which may lie outside this grid, as far as the grid reaches across."""
        return replace(self, lines=range(number, number + 1))

    def place(self, line: int, position: int) -> Place | None:
        return self.sheet.place_of(position, line) if self.turned else self.sheet.place_of(line, position)

    @cached_property
    def places(self) -> list[Place | None]:
        return [self.place(*cell) for cell in product(self.lines, self.across)]

    @cached_property
    def kinds(self) -> list[int]:
        return [BLANK if place is None else int(self.sheet.kinds[place]) for place in self.places]

    @cached_property
    def numbers(self) -> Floats:
        """With 0 for all that is not a number."""
        return np.array([0.0 if place is None else self.sheet.values[place] for place in self.places]).reshape(
            self.shape
        )


Factors = tuple[Grid, Grid]


def multiplied_tables(products: Iterable[Factors]) -> Iterator[Factors]:
    """The pairs of tables that `products` multiply cell by cell: whole, a line at a time, or a cell at a time."""
    pieces: dict[tuple[Sheet, Sheet, int, int], set[Grid]] = defaultdict(set)
    for factors in products:
        first, second = sorted(factors, key=lambda grid: (grid.sheet.name, grid.area))
        if min(first.shape) > 1:
            yield first, second
        else:
            down, right = second.area.top - first.area.top, second.area.left - first.area.left
            pieces[first.sheet, second.sheet, down, right].add(first)
    for (_, sheet, down, right), grids in pieces.items():
        cells = [grid for grid in grids if grid.shape == (1, 1)]
        rows = [grid for grid in grids if grid.shape[1] > 1] + [*_runs(cells)]
        columns = [grid.turn() for grid in grids if grid.shape[0] > 1]
        for table in [*_stacked(rows), *(grid.turn() for grid in _stacked(columns))]:
            yield table, Grid(sheet, _shifted(table.lines, down), _shifted(table.across, right))


def _runs(cells: list[Grid]) -> Iterator[Grid]:
    """Cells that stand side by side, joined."""
    in_order = enumerate(sorted(cells, key=lambda cell: cell.area))
    for _, group in groupby(in_order, lambda entry: (entry[1].area.top, entry[1].area.left - entry[0])):
        run = [cell for _, cell in group]
        if len(run) > 1:
            yield Grid.of(run[0].sheet, run[0].area.joined(run[-1].area))


def _stacked(lines: list[Grid]) -> Iterator[Grid]:
    """Lines of one extent, joined wherever they are evenly spaced."""
    by_extent: dict[range, list[Grid]] = defaultdict(list)
    for line in lines:
        by_extent[line.across].append(line)
    for group in by_extent.values():
        numbers = np.unique([line.lines[0] for line in group])
        step = int(np.diff(numbers).min(initial=4))
        for run in np.split(numbers, np.flatnonzero(np.diff(numbers) != step) + 1):
            if len(run) > 1:
                yield replace(group[0], lines=range(int(run[0]), int(run[-1]) + 1, step))


def _shifted(lines: range, by: int) -> range:
    return range(lines.start + by, lines.stop + by, lines.step)


def _overlap(one: range, other: range) -> bool:
    shorter, longer = sorted((one, other), key=len)
    return any(line in longer for line in shorter)
