"""Tell a block's names from its numbers."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import cast

import numpy as np

from tpxl.cells import headings
from tpxl.cells.addresses import Area, parse_reference
from tpxl.model.arrays import Floats, Mask
from tpxl.reading.detect.blocks import Block, indices
from tpxl.reading.sheet import BLANK, FAULT, MARK, NUMBER, TEXT

_TITLE_ROWS = 3


@dataclass(frozen=True, eq=False)
class TableSide:
    """The rows of a table, or its columns. All numbers are indices into `block`."""

    block: Block
    lines: list[int]
    """The lines that hold data."""
    headers: list[int] = field(default_factory=list)
    """The lines that hold the other axis's labels."""
    naming: int | None = None
    """Which of `headers` gives the other axis its names."""

    @cached_property
    def leading(self) -> list[int]:
        """The data lines that stand before the names: quantities, or a running number."""
        return [line for line in self.lines if self.naming is not None and line < self.naming < self.lines[-1]]

    @cached_property
    def on_sheet(self) -> set[int]:
        return {self.block.lines[line] for line in self.lines}

    def counts_from_one(self, other: "TableSide") -> bool:
        """Whether the numbers in the first line are 1, 2, 3, …"""
        first = self.lines[0]
        filled = [place for place in other.lines if self.block.kinds[first, place] == NUMBER]
        return bool(filled) and self.block.numbers([first], filled)[0].tolist() == [*range(1, len(filled) + 1)]

    def labels(self, positions: list[int]) -> dict[int, str]:
        """The label of each line of the other axis; "" if it has none."""
        text = self.block.text
        labels = {place: "" if self.naming is None else text(self.naming, place) for place in positions}
        for header in self.headers:
            for place in positions:
                # A heading may stand a line away from the names, for instance above a unit.
                unnamed = not labels[place] or (place == positions[-1] and not headings.role_of(labels[place]))
                if unnamed and headings.is_heading(text(header, place)):
                    labels[place] = text(header, place)
        return labels


@dataclass(frozen=True, eq=False)
class DataTable:
    """A block whose lines of names have been told from its lines of numbers."""

    rows: TableSide
    columns: TableSide

    @classmethod
    def of(cls, block: Block) -> "DataTable":
        rows, columns = _NameSearch(block).axis(), _NameSearch(block.turn()).axis()
        return cls(_with_number_names(rows, columns), _with_number_names(columns, rows))

    def turn(self) -> "DataTable":
        return DataTable(self.columns, self.rows)

    @property
    def block(self) -> Block:
        return self.rows.block

    def upright(self) -> "DataTable":
        return self.turn() if self.block.turned else self

    def continues(self, other: "DataTable") -> bool:
        """Whether these rows have no column names, and stand just before or after `other` in most of its columns."""
        own_rows, other_rows = self.rows.on_sheet, other.rows.on_sheet
        own, others = self.columns.on_sheet, other.columns.on_sheet
        distance = max(min(own_rows) - max(other_rows), min(other_rows) - max(own_rows))
        follows = (self if min(own_rows) > max(other_rows) else other).rows.naming is None
        is_near = self.block.sheet is other.block.sheet and 0 < distance <= _TITLE_ROWS + 1
        return is_near and follows and 2 * len(own & others) > max(len(own), len(others))

    @property
    def size(self) -> int:
        return len(self.rows.lines) * len(self.columns.lines)

    @cached_property
    def labels(self) -> dict[int, str]:
        """The label of each data row."""
        return self.columns.labels(self.rows.lines)

    @cached_property
    def numbers(self) -> Floats:
        """The data rows × the data columns, with 0 for all that is not a number."""
        return self.block.numbers(self.rows.lines, self.columns.lines)

    @cached_property
    def has_no_role(self) -> Mask:
        """For each data row, whether its label is no more than a name."""
        return np.array([headings.role_of(label) is None for label in self.labels.values()])

    @cached_property
    def address(self) -> str:
        rows, columns = (
            axis.lines if axis.naming is None else [*axis.lines, axis.naming] for axis in (self.rows, self.columns)
        )
        return self.block.span(rows, columns)

    @cached_property
    def area(self) -> Area:
        return cast(Area, parse_reference(self.address)[1])

    @cached_property
    def title(self) -> str:
        """The text in the table's corner, just above it and just before it."""
        if self.block.turned:
            return self.turn().title
        block, sheet = self.block, self.block.sheet
        top = block.lines[self.rows.lines[0] if self.rows.naming is None else self.rows.naming]
        first = block.across[min([*self.columns.headers, self.columns.lines[0]])]
        left, right = block.across[self.columns.lines[0]], block.across[self.columns.lines[-1]]
        texts = [sheet.text(top, column) for column in range(first, left)] if self.rows.naming is not None else []
        texts += self._title_at_the_left(top, first)
        for row in range(top - 1, max(top - 1 - _TITLE_ROWS, -1), -1):
            kinds = sheet.kinds[row, max(first - 1, 0) : right + 1]
            if (kinds >= NUMBER).any():
                break
            texts += [sheet.text(row, max(first - 1, 0) + column) for column in indices(kinds == TEXT)]
        return " / ".join(filter(None, texts))

    def _title_at_the_left(self, top: int, first: int) -> list[str]:
        """A text that has the column before the table to itself."""
        sheet, rows = self.block.sheet, range(top, self.block.lines[self.rows.lines[-1]] + 1)
        filled = [row for row in rows if sheet.kinds[row, first - 1]] if first else []
        return [sheet.text(top, first - 1)] if filled == [top] and sheet.kinds[top, first - 1] == TEXT else []


class _NameSearch:
    """Finds the line of a block that names the lines across it, among those that hold no number."""

    def __init__(self, block: Block) -> None:
        filled = block.kinds >= NUMBER
        self.block, self.lines, self.positions = block, indices(filled.any(axis=1)), indices(filled.any(axis=0))
        self.kinds = block.kinds[:, self.positions]
        self.worded = indices(np.isin(self.kinds, (TEXT, MARK)).any(axis=1) & ~filled.any(axis=1))

    def axis(self) -> TableSide:
        naming = max(self._candidates(), key=lambda line: (self._count(line), self._has_text(line), line), default=None)
        first, last = self.lines[0], self.lines[-1]
        start = first if naming is None or naming > last else naming
        headers = [
            line
            for line in self.worded
            if line == naming or line <= start or (line < first and not self._is_a_closed_place(line))
        ]
        # A line of closed routes is data, and so is a line of bad entries, so that its fault is named.
        data = [line for line in self.worded if line not in headers and (line < last or not self._has_text(line))]
        return TableSide(self.block, sorted(self.lines + data), headers, naming)

    def _candidates(self) -> list[int]:
        block, lines, width = self.block, self.lines, len(self.positions)
        before = [line for line in self.worded if line < lines[0]]
        after_quantities = [line for line in self.worded if lines[0] < line < lines[min(2, len(lines) - 1)]]
        found = [*filter(self._is_full, before)] or [*filter(self._is_full, after_quantities)]
        if not found and width == 2:
            has_names_across = len(block.across) > 2 and bool(block.texts(lines[0]))
            found = [line for line in before[-1:] if has_names_across or block.lines[lines[0]] - block.lines[line] == 1]
            found = found or [*filter(self._count, after_quantities)]
        if not found and block.turned:
            found = [line for line in self.worded if line == lines[-1] + 1 and self._count(line) >= width - 1]
        return found

    def _count(self, line: int) -> int:
        return len({self.block.text(line, place) for place in self.positions} - {"", "-"})

    def _has_text(self, line: int) -> bool:
        return bool((self.kinds[line] == TEXT).any())

    def _is_full(self, line: int) -> bool:
        # Up to two of the positions may hold unnamed quantities or a running number.
        count, width = self._count(line), len(self.positions)
        return 2 * count > width or count >= max(width - 2, 2)

    def _is_a_closed_place(self, line: int) -> bool:
        """Unlike a line of units, in which a dash means none."""
        return not self._has_text(line) and bool(self.block.texts(line))


def _with_number_names(axis: TableSide, other: TableSide) -> TableSide:
    """Take one of the first lines of numbers as names if there are no others and it cannot be data."""
    if (axis.naming is not None and not _is_a_title(axis, other)) or len(axis.lines) < 2:
        return axis
    line = _numbered_line(axis, other)
    if line is None:
        return axis
    return TableSide(axis.block, [kept for kept in axis.lines if kept != line], [*axis.headers, line], line)


def _numbered_line(axis: TableSide, other: TableSide) -> int | None:
    labels, (first, second, *rest) = other.labels(axis.lines), axis.lines
    if rest and (line := _names_beside_quantities(axis, other, labels)) is not None:
        return line
    if _counts_beside_a_heading(axis, other) or _holds_names(axis, other, first, labels):
        return first
    follows_quantities = (
        headings.is_quantity_heading(labels[first]) and axis.block.kinds[second, other.lines[0]] != NUMBER
    )
    return second if rest and follows_quantities and _holds_names(axis, other, second, labels) else None


def _names_beside_quantities(axis: TableSide, other: TableSide, labels: dict[int, str]) -> int | None:
    """Of two first lines that both leave a corner open, the one that counts up. The other holds the quantities."""
    block, pair, rest = axis.block, axis.lines[:2], axis.lines[2:]
    has_number = block.kinds[np.ix_(axis.lines, other.lines)] == NUMBER
    is_open = ~has_number[:2].any(axis=0) & has_number[2:].all(axis=0)
    if not (is_open[0] or is_open[-1]) or (has_number[0] != has_number[1]).any():
        return None
    if all(labels[line] and not headings.role_of(labels[line]) for line in pair) or not has_number[0].any():
        return None
    values = block.numbers(pair, other.lines)[:, has_number[0]]
    stand_apart = all(labels[line] for line in rest) or is_open[:2].all() or (is_open[0] and is_open[-1])
    counting = [
        line
        for line, numbers in zip(pair, values, strict=True)
        if len(numbers) > 1 and (np.diff(numbers) == 1).all() and not headings.is_quantity_heading(labels[line])
    ]
    return min(counting, key=lambda line: values[pair.index(line), 0], default=None) if stand_apart else None


def _counts_beside_a_heading(axis: TableSide, other: TableSide) -> bool:
    """`Supply, 1, 2, 3` above `Demand, 45, 20, 30`."""
    is_headed = all(any(map(headings.is_quantity_heading, axis.block.texts(line))) for line in axis.lines[:2])
    return is_headed and axis.counts_from_one(other) and axis.block.kinds[axis.lines[0], other.lines[0]] != NUMBER


def _is_a_title(axis: TableSide, other: TableSide) -> bool:
    """Whether the supposed names are only a word or two, above a line that has headings of its own."""
    block, first = axis.block, axis.lines[0]
    # Quantities that stand before the names have their heading in the corner.
    is_leading = axis.naming is not None and axis.naming > first and len(other.lines) > 2
    return any(
        headings.is_quantity_heading(block.text(first, place)) for place in other.lines[2 if is_leading else 1 :]
    )


def _holds_names(axis: TableSide, other: TableSide, line: int, labels: dict[int, str]) -> bool:
    block, positions = axis.block, other.lines
    kinds = block.kinds[line, positions]
    texts = [block.text(line, positions[index]) for index in indices(kinds == TEXT) if index]
    label = labels[line] or (block.text(line, positions[0]) if kinds[0] == TEXT else "")
    if headings.is_quantity_heading(label):
        return False
    numbers = block.numbers([line], positions)[0][kinds == NUMBER]
    if any(map(headings.is_heading, texts)) or len(texts) >= max(2, (kinds >= NUMBER).sum()):
        return True
    if (kinds == FAULT).any() or (numbers % 1).any() or len(set(numbers)) < len(numbers) or not len(numbers):
        return False
    if headings.says(label, headings.PLACE):
        return True
    is_open = kinds[-1] in (BLANK, TEXT)
    stands_out = kinds[0] != NUMBER or (not label and sum(map(bool, labels.values())) >= max(len(labels) - 2, 2))
    if _counts_up(numbers):
        is_an_index = numbers[0] == 0 and len(numbers) > 3 and not label
        fewest = 2 if (kinds[:2] != NUMBER).all() else 3
        if is_an_index or (is_open and len(numbers) > 1) or (stands_out and len(numbers) >= fewest):
            return True
    last = axis.lines[-1]
    ends_in_quantities = block.kinds[last, positions[-1]] == BLANK or headings.is_quantity_heading(labels[last])
    return bool(is_open and stands_out and ends_in_quantities and len(axis.lines) > 2)


def _counts_up(numbers: Floats) -> bool:
    return bool(numbers[0] in (0, 1) and (np.diff(numbers) == 1).all())
