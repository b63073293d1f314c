"""Find lists of lanes: a row for each route, with its two ends and its cost."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tpxl.cells import headings as words
from tpxl.cells.headings import Role
from tpxl.model.errors import InputError
from tpxl.model.wording import listing
from tpxl.reading.detect.blocks import indices
from tpxl.reading.detect.table import Table
from tpxl.reading.sheet import BLANK, FAULT, MARK, NUMBER, TEXT, Place, Sheet

_PER_UNIT = frozenset({"unit", "per", "rate"})
_NAME_QUALIFIERS = words.PLACE | {"ship", "shipping"}


@dataclass(frozen=True, eq=False)
class LaneList:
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
        shipped = words.PLAN | words.QUANTITY
        return any(words.says(heading, shipped) for heading in self.headings.values())

    @cached_property
    def merges(self) -> dict[Place, Place]:
        return self.sheet.merges()

    def place(self, row: int, column: int) -> Place:
        """The cell that holds the value, which is higher up if cells are merged."""
        return self.merges.get((row, column), (row, column))

    def describe(self, column: int) -> str:
        return f"{self.sheet.span(self.rows, [column])} ({self.headings[column]})".removesuffix(" ()")

    def columns(self) -> tuple[dict[str, int], list[int]]:
        """The column of the cost and of each other quantity that the list has; and the columns that are not read."""
        rest = [column for column in self.headings if column not in (self.start, self.end)]
        filled = [column for column in rest if self.sheet.kinds[self.rows, column].any()]
        found: dict[str, list[int]] = {}
        for column in filled:
            found.setdefault(_meaning(self.headings[column]), []).append(column)
        for column in found.pop("doubtful", []):
            raise InputError(
                f"{self.describe(column)} seems to limit the lanes. Head it Capacity or Minimum if it bounds the "
                "quantity shipped; if not, rename it."
            )
        unknown = [column for column in found.pop("", []) if (self.sheet.kinds[self.rows, column] >= NUMBER).any()]
        distances = found.pop("distance", [])
        costs = found.get("cost") or distances or unknown
        # Beside a quantity shipped and a unit cost, a plain Cost is their product.
        per_unit = [column for column in costs if words.mentions(self.headings[column], _PER_UNIT)]
        found["cost"] = per_unit if per_unit and self.has_shipments and len(costs) == 2 else costs
        if not found["cost"]:
            raise InputError(f"{self.address}: the lanes have no column of costs.")
        for meaning, columns in found.items():
            if len(columns) > 1:
                both = listing([self.describe(column) for column in columns])
                raise InputError(f"{both} could each be the {meaning} of the lanes. Head only one {meaning.title()}.")
        used = {meaning: columns[0] for meaning, columns in found.items()}
        return used, [column for column in filled if column not in used.values()]


def _meaning(heading: str) -> str:
    role = words.role_of(heading)
    if role in (Role.DERIVED, Role.TOTAL):
        return ""
    if words.mentions(heading, words.COST):
        return "cost"
    for meaning, vocabulary in (("minimum", words.MINIMUM), ("capacity", words.CAPACITY)):
        if words.says(heading, vocabulary, words.QUANTITY | {"flow", "load", "shipment"}):
            return meaning
    if role in (Role.SUPPLY, Role.DEMAND) and words.is_heading(heading):
        return role.name.lower()
    if words.mentions(heading, words.DISTANCE):
        return "distance"
    return "doubtful" if words.mentions(heading, words.CAPACITY | words.MINIMUM) else ""


def headed_lists(sheet: Sheet, kinds: np.ndarray) -> Iterator[LaneList]:
    """The lists under headings such as From, To and Cost. Their cells are made blank in `kinds`."""
    for row in indices((kinds == TEXT).sum(axis=1) >= 3):
        texts = {column: sheet.text(row, column) for column in indices(kinds[row] == TEXT)}
        while ends := _ends(texts):
            headings = _extent(sheet, row, texts, ends)
            texts = {column: text for column, text in texts.items() if column not in headings}
            if len(headings) > 2 and not _is_a_tableau(headings, ends):
                rows, stop = _lane_rows(sheet, kinds, row, headings, ends)
                if rows and (kinds[np.ix_(rows, list(headings))] >= NUMBER).any():
                    kinds[row:stop, list(headings)] = BLANK
                    yield LaneList(sheet, row, headings, *ends, rows)


def unheaded_list(table: Table) -> LaneList | None:
    """Two columns of names that repeat and one of numbers, under any headings or none."""
    block, names, numbers = table.block, table.columns.headers, table.columns.lines
    if len(names) != 2 or len(numbers) != 1 or words.role_of(table.turn().labels[numbers[0]]):
        return None
    first = table.rows.lines[0] if table.rows.naming is None else table.rows.naming + 1
    lines = [line for line in range(first, len(block.lines)) if block.kinds[line, [*names[1:], *numbers]].any()]
    if any(len({block.text(line, position) for line in lines}) == len(lines) for position in names):
        return None
    header = table.rows.naming
    headings = {block.across[place]: "" if header is None else block.text(header, place) for place in names + numbers}
    start, end = (block.across[position] for position in names)
    rows = [block.lines[line] for line in lines]
    return LaneList(block.sheet, None if header is None else block.lines[header], headings, start, end, rows)


def _ends(texts: dict[int, str]) -> tuple[int, int] | None:
    """The first two headings of places that stand in one run of headings; the start comes first."""
    places = [
        column for column, text in texts.items() if words.says(text, words.PLACE - words.NUMBERING, _NAME_QUALIFIERS)
    ]
    for first in places:
        run = [column for column in places if column >= first and all(c in texts for c in range(first, column))]
        starts = [column for column in run if _end_of(texts[column]) == "from"]
        ends = [column for column in run if _end_of(texts[column]) == "to"]
        either = [column for column in run if column not in starts + ends]
        if len(pair := starts[:1] + either[: 2 - bool(starts) - bool(ends)] + ends[:1]) == 2:
            return pair[0], pair[1]
    return None


def _end_of(heading: str) -> str:
    for starts, ends in ((frozenset({"from"}), frozenset({"to"})), (words.FROM, words.TO)):
        if words.mentions(heading, starts) != words.mentions(heading, ends):
            return "from" if words.mentions(heading, starts) else "to"
    return ""


def _extent(sheet: Sheet, row: int, texts: dict[int, str], ends: tuple[int, int]) -> dict[int, str]:
    """The headings next to the two ends, as far as a gap or a table of quantities."""
    first = min(ends)
    while first - 1 in texts:
        first -= 1
    headings: dict[int, str] = {}
    for column in (column for column in texts if column >= first):
        if column > max(ends):
            if column - 1 not in headings and (
                _meaning(texts[column]) not in ("capacity", "minimum", "cost")
                or sheet.kinds[row + 1 :, column - 1].any()
            ):
                break
            if words.says(texts[column], words.PLACE) and _lists_places(sheet, row, column, ends):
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
    meanings = [_meaning(text) for column, text in headings.items() if column not in ends]
    if {"cost", "distance"} & set(meanings):
        return any(
            min(ends) < column < max(ends) and words.is_quantity_heading(headings[column]) for column in headings
        )
    return meanings.count("") != 1 or any(map(words.is_quantity_heading, headings.values()))


def _lane_rows(
    sheet: Sheet, kinds: np.ndarray, header: int, headings: dict[int, str], ends: tuple[int, int]
) -> tuple[list[int], int]:
    """The rows that are lanes, or are meant to be; and the row at which the list has ended."""
    rest = [column for column in headings if column not in ends]
    costs = [column for column in rest if _meaning(headings[column]) in ("cost", "distance")] or rest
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
    if any(map(words.is_quantity_heading, texts.values())) or _ends(texts):
        return True
    below = sheet.kinds[row + 1 : row + 2, list(ends)]
    return bool(lanes) and (NUMBER in below or (row > lanes[-1] + 1 and not below.all()))


def _is_a_lane_without_an_end(sheet: Sheet, row: int, headings: dict[int, str], lanes: list[int], ends: bool) -> bool:
    """Unlike a total or a note with a number."""
    if any(words.role_of(sheet.text(row, column)) in (Role.TOTAL, Role.DERIVED) for column in headings):
        return False
    has_a_name = any(sheet.kinds[row, column] == TEXT for column in headings)
    return ends or (has_a_name and row == (lanes[-1] + 1 if lanes else row))
