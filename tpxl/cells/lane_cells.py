"""Read a lane list and its two tables of quantities from cells."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from tpxl.cells.headings import mentions, word_set
from tpxl.cells.lane_columns import LaneColumn, choose_columns, end_of, heads_places, meaning_of
from tpxl.cells.lane_list import LaneList, Lanes
from tpxl.cells.names import is_heading, name_key
from tpxl.cells.ranges import Cells, Faults, Rows, all_blank, as_rows, numbers_in, trimmed
from tpxl.cells.values import CellFault, Kind, error_code, kind_of, read_cost, read_label, read_limit, read_quantity
from tpxl.model.arrays import Floats
from tpxl.model.errors import InputError

_BY_POSITION = ("from", "to", "cost", "capacity", "minimum")
_SURE_ENDS = word_set("from source origin to dest destination")


def read_lane_list(lanes: object, supply: object, demand: object) -> LaneList:
    """Return the network in three ranges. Raise InputError for the first fault."""
    return lane_list_of(_block(lanes, "lanes"), _block(supply, "supply"), _block(demand, "demand"))


def lane_list_of(
    rows: Rows, supply: Rows, demand: Rows, headings: Sequence[str] | None = None, may_lie_across: bool = True
) -> LaneList:
    """Return the network in three blocks of cells. Without `headings`, the first of `rows` may hold them.

    Supply and demand have a name and a quantity in each row or, if `may_lie_across`, in each column.
    """
    faults = Faults()
    offered, wanted = (_ways(block) if may_lie_across else [block] for block in (supply, demand))
    lanes, notes = _read_lanes(rows, headings, listed_names(supply), listed_names(demand), faults)
    places = set(map(name_key, {*lanes.sources, *lanes.destinations}))
    amounts = _amounts(offered, "supply", places, faults), _amounts(wanted, "demand", places, faults)
    faults.raise_first()
    return LaneList(lanes, *amounts, notes=notes)


def listed_names(block: Rows) -> set[str]:
    """Return the keys of the names that have a number beside them in a table of quantities."""
    return {key for pairs in _ways(block) for key in _names_with_numbers(pairs)}


def _block(cells: object, argument: str) -> Rows:
    block = trimmed(as_rows(cells, argument))
    if not block:
        raise InputError(f"{argument} is empty.")
    if len(block) == len(block[0]) == 1 and (code := error_code(block[0][0])):
        raise InputError(f"{argument}: {code} is an error value.")
    return block


def _read_lanes(
    block: Rows, headings: Sequence[str] | None, sources: set[str], destinations: set[str], faults: Faults
) -> tuple[Lanes, list[str]]:
    """Return the lanes, and a note for each column that is not read."""
    numbers = [number for number, row in enumerate(block, 1) if not all_blank(row)]
    rows = [block[number - 1] for number in numbers]
    if headings is None and rows and _starts_with_header(rows, sources | destinations):
        headings, rows, numbers = [read_label(cell) for cell in rows[0]], rows[1:], numbers[1:]
    if not rows:
        raise InputError("lanes is empty.")
    columns = list(zip(*rows, strict=True))
    if len(columns) < 3 or (len(columns) > len(_BY_POSITION) and not any(headings or ())):
        raise InputError(f"lanes needs 3 to 5 columns (From, To, Cost, Capacity, Minimum), but has {len(columns)}.")
    order, notes = dict(zip(_BY_POSITION, range(len(columns)), strict=False)), list[str]()
    if headings and any(headings):
        order, notes = _headed_order(headings, columns, sources)

    def place(role: str, lane: int, _: int = 0) -> str:
        return f"lanes, row {numbers[lane]}, {role.title()}"

    def names(role: str) -> list[str]:
        cells = enumerate(columns[order[role]])
        return [faults.read(_read_name, cell, partial(place, role, lane), "") for lane, cell in cells]

    def figures(role: str, reader: Callable[[object], float]) -> Floats:
        if role not in order:
            return np.full(len(rows), np.nan)
        return numbers_in([(cell,) for cell in columns[order[role]]], reader, partial(place, role), faults)[:, 0]

    ends, costs = (names("from"), names("to")), figures("cost", read_cost)
    capacity, minimum = (figures(limit, partial(read_limit, limit=limit)) for limit in ("capacity", "minimum"))
    return Lanes(*ends, costs, capacity, minimum, numbers), notes


def _starts_with_header(rows: Rows, listed: set[str]) -> bool:
    first = rows[0]
    if len(first) < 3 or not is_heading(first[2]) or any(kind_of(cell) is Kind.NUMBER for cell in first):
        return False
    # A lane whose cost is mistyped as a word must not be dropped as a header, so its places may occur nowhere else.
    ends = [name_key(cell) for cell in first[:2]]
    places = listed | {name_key(cell) for row in rows[1:] for cell in row[:2]}
    return ends == ["from", "to"] or places.isdisjoint(filter(None, ends))


def _headed_order(headings: Sequence[str], columns: Rows, sources: set[str]) -> tuple[dict[str, int], list[str]]:
    """Return the column of each role, and a note for each column that has none."""
    start, end = _ends(headings, columns, sources)
    rest = {
        index: _column(heading, index, cells)
        for index, (heading, cells) in enumerate(zip(headings, columns, strict=True))
        if index not in (start, end) and (meaning_of(heading) == "cost" or not all_blank(cells))
    }
    order = choose_columns(rest, "lanes")
    for role in ("supply", "demand"):
        if role in order:
            raise InputError(f"{rest[order[role]].place} seems to hold the {role}. Give that only in its own argument.")
    notes = [f"{column.place} was not read." for index, column in rest.items() if index not in order.values()]
    return {"from": start, "to": end, **order}, notes


def _ends(headings: Sequence[str], columns: Rows, sources: set[str]) -> tuple[int, int]:
    """Return the columns of From and To. Where the headings do not say which is which, From comes first."""

    def rank(index: int) -> tuple[bool, ...]:
        """The first entry is True for a column that cannot be an end."""
        heading, has_words = headings[index], kind_of(columns[index][0]) in (Kind.TEXT, Kind.MARK)
        meaning, is_sure = meaning_of(heading), mentions(heading, _SURE_ENDS)
        is_figure = meaning in ("cost", "capacity", "minimum") or (meaning not in ("", "label") and not has_words)
        return is_figure, not is_sure, not heads_places(heading), not has_words, bool(meaning)

    ranked = sorted(range(len(headings)), key=rank)
    side = end_of(headings[ranked[0]]) if mentions(headings[ranked[0]], _SURE_ENDS) else None
    other = next((index for index in ranked[1:] if end_of(headings[index]) != side), ranked[1])
    first, second = sorted((ranked[0], other))
    if rank(first)[0] or rank(second)[0]:
        raise InputError("lanes needs a column for From and one for To.")
    if side:
        return (ranked[0], other) if side == "from" else (other, ranked[0])
    # Stores may well ship to plants, so such headings turn the lanes round only if the supply agrees.
    is_turned = end_of(headings[first]) == "to" or end_of(headings[second]) == "from"
    return (second, first) if is_turned and sources.isdisjoint(map(name_key, columns[first])) else (first, second)


def _column(heading: str, index: int, cells: Cells) -> LaneColumn:
    figures = [cell for cell in cells if kind_of(cell) in (Kind.NUMBER, Kind.ESTIMATE, Kind.ERROR)]
    numbers = numbers_in([figures], read_cost, lambda *_: "", Faults())[0]
    place = f"lanes, column {index + 1}" + (f" ({heading})" if heading else "")
    return LaneColumn(heading, place, numbers, any(cell != cells[0] for cell in cells))


def _read_name(cell: object) -> str:
    if not (name := read_label(cell)):
        raise CellFault("the name is missing.")
    return name


def _ways(block: Rows) -> list[Rows]:
    """Return the table as (name, quantity) pairs, row by row and column by column, as far as its size allows."""
    ways: list[Rows] = [block] if block and len(block[0]) == 2 else []
    return [*ways, list(zip(*block, strict=True))] if len(block) == 2 else ways


def _names_with_numbers(pairs: Rows) -> set[str]:
    return {name_key(name) for name, quantity in pairs if kind_of(quantity) in (Kind.NUMBER, Kind.ESTIMATE)}


def _amounts(ways: list[Rows], argument: str, places: set[str], faults: Faults) -> list[tuple[str, float]]:
    """Return each name with its quantity. The lanes' places tell which of `ways` is meant."""
    if not ways:
        raise InputError(f"{argument} must be two columns or two rows, names and then quantities.")
    pairs = max(ways, key=lambda way: len(_names_with_numbers(way) & places))
    entries = [(index, pair[0], pair[1]) for index, pair in enumerate(pairs, 1) if not all_blank(pair)]
    if entries and is_heading(entries[0][2]) and name_key(entries[0][1]) not in places:
        del entries[0]

    def entry(index: int, name: object, quantity: object) -> tuple[str, float]:
        place = f"{argument}, position {index}"
        label = faults.read(_read_name, name, lambda: place, "")
        return label, faults.read(read_quantity, quantity, lambda: f"{place} ({label})" if label else place, 0.0)

    return [entry(*each) for each in entries]
