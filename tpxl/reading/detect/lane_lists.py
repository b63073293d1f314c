"""Find lists of lanes: a row for each route, with its two ends and its cost."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile
from operator import attrgetter

import numpy as np

from tpxl.cells.addresses import column_letters
from tpxl.cells.headings import COST, PLACE, Role, is_quantity_heading, mentions, role_of, says
from tpxl.cells.lane_columns import LaneColumn, end_of, heads_places, heads_shipments, meaning_of
from tpxl.cells.names import name_key
from tpxl.model.errors import InputError
from tpxl.model.wording import listing
from tpxl.reading.detect.blocks import indices
from tpxl.reading.detect.table import DataTable
from tpxl.reading.sheet import BLANK, FAULT, MARK, NUMBER, TEXT, Place, Sheet

_COSTS = frozenset({"cost", "charge", "measure"})
_FIGURES = frozenset({"cost", "capacity", "minimum", "unclear limit", "fixed cost"})


@dataclass(frozen=True, eq=False)
class LaneTable:
    """Where a list of lanes stands on a sheet."""

    sheet: Sheet
    header: int | None
    headings: dict[int, str]
    """Each column of the list, with its heading."""
    start: int
    """The column of the places that lanes leave."""
    end: int
    rows: list[int]

    @property
    def address(self) -> str:
        return self.sheet.span([*self.rows, self.rows[0] if self.header is None else self.header], self.headings)

    @property
    def has_shipments(self) -> bool:
        return any(map(heads_shipments, self.headings.values()))

    @cached_property
    def merges(self) -> dict[Place, Place]:
        return self.sheet.merges()

    def place(self, row: int, column: int) -> Place:
        """The cell that holds the value, which is higher up if cells are merged."""
        return self.merges.get((row, column), (row, column))

    def describe(self, column: int) -> str:
        return f"{self.sheet.span(self.rows, [column])} ({self.headings.get(column, '')})".removesuffix(" ()")

    def columns(self) -> dict[int, LaneColumn]:
        """Return the columns besides the two ends that are not blank, and one of numbers just after the headings."""
        sheet, beyond = self.sheet, max(self.headings) + 1
        rest = [column for column in self.headings if column not in (self.start, self.end)]
        is_unheaded = self.header is not None and not sheet.text(self.header, beyond)
        if is_unheaded and NUMBER in sheet.kinds[self.rows, beyond : beyond + 1]:
            rest.append(beyond)
        return {index: self._column(index) for index in rest if sheet.kinds[self.rows, index].any()}

    def column_named(self, name: str, flag: str) -> int:
        """Return the column that the user gave by its heading or its letter."""
        columns = self.columns()
        for spelled in (attrgetter("heading"), attrgetter("letter")):
            found = [index for index, column in columns.items() if name_key(spelled(column)) == name_key(name)]
            if len(found) == 1:
                return found[0]
        known = listing([f"{column.letter} ({column.heading})" for column in columns.values()], 12)
        raise InputError(f"{flag} {name!r} is not one column of {self.address}. Give a letter or a heading: {known}.")

    def _column(self, index: int) -> LaneColumn:
        sheet, heading = self.sheet, self.headings.get(index, "")
        kinds = sheet.kinds[self.rows, index]
        # An error or an ambiguous number is a number of unknown value.
        numbers = np.where(kinds == NUMBER, sheet.values[self.rows, index], np.nan)[kinds >= NUMBER]
        is_mixed = any(sheet.cell(row, index) != sheet.cell(self.rows[0], index) for row in self.rows)
        return LaneColumn(heading, self.describe(index), numbers, is_mixed, column_letters(sheet.column_numbers[index]))


def headed_lists(sheet: Sheet, kinds: np.ndarray) -> Iterator[LaneTable]:
    """The lists under headings such as From, To and Cost. Their cells are made blank in `kinds`."""
    for row in indices((kinds == TEXT).sum(axis=1) >= 3):
        texts = {column: sheet.text(row, column) for column in indices(kinds[row] == TEXT)}
        while ends := _ends(texts) or _ends_before_a_cost(sheet, row, texts):
            headings = _extent(sheet, row, texts, ends)
            texts = {column: text for column, text in texts.items() if column not in headings}
            if len(headings) > 2 and not _is_a_tableau(headings, ends):
                rows, stop = _lane_rows(sheet, kinds, row, headings, ends)
                if rows and (kinds[np.ix_(rows, list(headings))] >= NUMBER).any():
                    kinds[row:stop, list(headings)] = BLANK
                    yield LaneTable(sheet, row, headings, *ends, rows)


def unheaded_list(table: DataTable) -> LaneTable | None:
    """Two columns of names that repeat and one of numbers, under any headings or none."""
    block, names, numbers = table.block, table.columns.headers, table.columns.lines
    if len(names) != 2 or len(numbers) != 1 or role_of(table.turn().labels[numbers[0]]):
        return None
    first = table.rows.lines[0] if table.rows.naming is None else table.rows.naming + 1
    lines = [line for line in range(first, len(block.lines)) if block.kinds[line, [*names[1:], *numbers]].any()]
    if any(len({block.text(line, position) for line in lines}) == len(lines) for position in names):
        return None
    header = table.rows.naming
    headings = {block.across[place]: "" if header is None else block.text(header, place) for place in names + numbers}
    start, end = (block.across[position] for position in names)
    rows = [block.lines[line] for line in lines]
    return LaneTable(block.sheet, None if header is None else block.lines[header], headings, start, end, rows)


def _ends(texts: dict[int, str]) -> tuple[int, int] | None:
    """The first two headings of places that stand in one run of headings; the start comes first."""
    places = [column for column, text in texts.items() if heads_places(text)]
    for first in places:
        run = [column for column in places if column >= first and all(c in texts for c in range(first, column))]
        starts = [column for column in run if end_of(texts[column]) == "from"]
        ends = [column for column in run if end_of(texts[column]) == "to"]
        either = [column for column in run if column not in starts + ends]
        if len(pair := starts[:1] + either[: 2 - bool(starts) - bool(ends)] + ends[:1]) == 2:
            return pair[0], pair[1]
    return None


def _ends_before_a_cost(sheet: Sheet, row: int, texts: dict[int, str]) -> tuple[int, int] | None:
    """Return two columns of repeating names just before a cost, whatever their own headings say."""

    def repeats_names(column: int) -> bool:
        below = takewhile(lambda line: sheet.kinds[line, column] in (TEXT, MARK), range(row + 1, len(sheet.cells)))
        names = [sheet.text(line, column) for line in below]
        return column in texts and not meaning_of(texts[column]) and 1 < len(set(names)) < len(names)

    for cost in (column for column, text in texts.items() if column >= 2 and mentions(text, COST)):
        if repeats_names(cost - 2) and repeats_names(cost - 1):
            is_turned = end_of(texts[cost - 2]) == "to" and end_of(texts[cost - 1]) == "from"
            return (cost - 1, cost - 2) if is_turned else (cost - 2, cost - 1)
    return None


def _extent(sheet: Sheet, row: int, texts: dict[int, str], ends: tuple[int, int]) -> dict[int, str]:
    """The headings next to the two ends, as far as a gap or a table of quantities."""
    first = min(ends)
    while first - 1 in texts:
        first -= 1
    headings: dict[int, str] = {}
    for column in (column for column in texts if column >= first):
        if column > max(ends):
            if column - 1 not in headings and (
                meaning_of(texts[column]) not in _FIGURES or sheet.kinds[row + 1 :, column - 1].any()
            ):
                break
            if says(texts[column], PLACE) and _lists_places(sheet, row, column, ends):
                break
        headings[column] = texts[column]
    return headings


def _lists_places(sheet: Sheet, header: int, column: int, ends: tuple[int, int]) -> bool:
    """Whether a column starts with the names of the lanes' ends, and is shorter than the list."""
    rows = range(header + 1, len(sheet.cells))
    name = sheet.text(header + 1, column)
    shorter = np.count_nonzero(sheet.kinds[:, column]) < np.count_nonzero(sheet.kinds[:, ends[1]])
    return bool(shorter and name) and any(sheet.text(row, end) == name for row in rows for end in ends)


def _is_a_tableau(headings: dict[int, str], ends: tuple[int, int]) -> bool:
    """`Plant, City, Zürich, Gent` and `Plant, Capacity, Store, Demand` name two kinds of place but no cost."""
    if any(min(ends) < column < max(ends) and is_quantity_heading(headings[column]) for column in headings):
        return True
    meanings = [meaning_of(text) for column, text in headings.items() if column not in ends]
    is_from_to = [name_key(headings[end]) for end in ends] == ["from", "to"]
    if not _COSTS.isdisjoint(meanings) or (is_from_to and "" in meanings):
        return False
    unknown = [meaning for meaning in meanings if meaning in ("", "derived", "label")]
    return len(unknown) != 1 or any(map(is_quantity_heading, headings.values()))


def _lane_rows(
    sheet: Sheet, kinds: np.ndarray, header: int, headings: dict[int, str], ends: tuple[int, int]
) -> tuple[list[int], int]:
    """The rows that are lanes, or are meant to be; and the row at which the list has ended."""
    rest = [column for column in headings if column not in ends]
    costs = [column for column in rest if meaning_of(headings[column]) in _COSTS] or rest
    below = kinds[header + 1 :]
    starts, finishes = below[:, ends[0]].tolist(), below[:, ends[1]].tolist()
    priced = (np.count_nonzero(np.isin(below[:, costs], (MARK, NUMBER, FAULT)), axis=1) > 0).tolist()
    rows: list[int] = []
    known: set[object] = set()
    for index, (start, finish, has_cost) in enumerate(zip(starts, finishes, priced, strict=True)):
        row = header + 1 + index
        if start and finish:
            names = sheet.cells[row][ends[0]], sheet.cells[row][ends[1]]
            if not has_cost and _is_a_heading(sheet, row, ends, rows, [name in known for name in names]):
                return rows, row
            known.update(names)
            rows.append(row)
        elif has_cost and _is_a_lane_without_an_end(sheet, row, headings, rows, bool(finish)):
            rows.append(row)
    return rows, rows[-1] + 1 if rows else header


def _is_a_heading(sheet: Sheet, row: int, ends: tuple[int, int], lanes: list[int], known: list[bool]) -> bool:
    """Whether a row with two entries and no cost starts something else. If not, it is a closed or faulty lane.

    `known` says of each entry whether an earlier lane has it.
    """
    # Under names, a number is the first entry of a table of quantities.
    if lanes and any(
        sheet.kinds[row, end] == NUMBER and NUMBER not in sheet.kinds[lanes[:1] + lanes[-1:], end] for end in ends
    ):
        return True
    if any(known):
        return False
    texts = {column: sheet.text(row, column) for column in range(min(ends), max(ends) + 2)}
    if any(map(is_quantity_heading, texts.values())) or _ends(texts):
        return True
    below = sheet.kinds[row + 1 : row + 2, list(ends)]
    return bool(lanes) and (NUMBER in below or (row > lanes[-1] + 1 and not below.all()))


def _is_a_lane_without_an_end(sheet: Sheet, row: int, headings: dict[int, str], lanes: list[int], ends: bool) -> bool:
    """Unlike a total or a note with a number."""
    if any(role_of(sheet.text(row, column)) in (Role.TOTAL, Role.DERIVED) for column in headings):
        return False
    has_a_name = any(sheet.kinds[row, column] == TEXT for column in headings)
    return ends or (has_a_name and row == (lanes[-1] + 1 if lanes else row))
