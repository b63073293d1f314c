"""A lane list and its two tables of quantities, read from cells."""

import math
from collections.abc import Callable

from tpxl.cells.lane_list import COLUMNS, Lane, LaneList, column_order
from tpxl.cells.names import is_heading, name_key
from tpxl.cells.ranges import Faults, Rows, all_blank, as_rows, trimmed
from tpxl.cells.values import (
    CROSS_MARKS,
    INFINITY_MARKS,
    NOTHING_MARKS,
    CellFault,
    Kind,
    error_code,
    is_blank,
    kind_of,
    mark_in,
    read_cost,
    read_label,
    read_quantity,
)
from tpxl.model.errors import InputError


def read_lane_list(lanes: object, supply: object, demand: object) -> LaneList:
    faults = Faults()
    rows, offered, wanted = _block(lanes, "lanes"), _block(supply, "supply"), _block(demand, "demand")
    elsewhere = {key for table in (offered, wanted) for way in _ways(table) for key in _names_with_numbers(way)}
    read = _lanes(rows, elsewhere, faults)
    places = {name_key(name) for name in {name for lane in read for name in (lane.source, lane.destination)}}
    amounts = _amounts(offered, "supply", places, faults), _amounts(wanted, "demand", places, faults)
    faults.raise_first()
    return LaneList(read, *amounts)


def _block(cells: object, argument: str) -> Rows:
    block = trimmed(as_rows(cells, argument))
    if not block:
        raise InputError(f"{argument} is empty.")
    if len(block) == len(block[0]) == 1 and (code := error_code(block[0][0])):
        raise InputError(f"{argument}: {code} is an error value.")
    return block


def _lanes(block: Rows, elsewhere: set[str], faults: Faults) -> list[Lane]:
    rows = [(index, row) for index, row in enumerate(block, 1) if not all_blank(row)]
    first = rows[0][1]
    # A lane whose cost is mistyped as a word must not be dropped as a header, so its places may occur nowhere else.
    headed = len(first) > 2 and is_heading(first[2]) and not any(kind_of(cell) is Kind.NUMBER for cell in first)
    if headed and [name_key(cell) for cell in first[:2]] != ["from", "to"]:
        places = elsewhere | {name_key(cell) for _, row in rows[1:] for cell in row[:2]}
        headed = not any(name_key(cell) in places for cell in first[:2] if not is_blank(cell))
    order = column_order([read_label(cell) if headed else "" for cell in first])
    lanes = []
    for index, row in rows[headed:]:
        cells = [None if place is None else row[place] for place in order]
        source, destination = (faults.read(_read_name, cells[at], _place(index, at), "") for at in (0, 1))
        figures = (faults.read(reader, cells[at], _place(index, at), 0.0) for at, reader in _FIGURES)
        lanes.append(Lane(index, source, destination, *figures))
    return lanes


def _place(row: int, column: int) -> Callable[[], str]:
    return lambda: f"lanes, row {row}, {COLUMNS[column]}"


def _read_name(cell: object) -> str:
    if not (name := read_label(cell)):
        raise CellFault("the name is missing.")
    return name


def _read_capacity(cell: object) -> float:
    is_unlimited = is_blank(cell) or mark_in(cell) in NOTHING_MARKS | INFINITY_MARKS or cell == math.inf
    return math.inf if is_unlimited else read_quantity(cell)


def _read_minimum(cell: object) -> float:
    return 0.0 if is_blank(cell) or mark_in(cell) in NOTHING_MARKS | CROSS_MARKS else read_quantity(cell)


_FIGURES = ((2, read_cost), (3, _read_capacity), (4, _read_minimum))


def _ways(block: Rows) -> list[Rows]:
    """The table as (name, quantity) pairs, row by row and column by column, as far as its size allows."""
    return [pairs for pairs in (block, list(zip(*block, strict=True))) if len(pairs[0]) == 2]


def _names_with_numbers(pairs: Rows) -> set[str]:
    return {name_key(name) for name, quantity in pairs if kind_of(quantity) is Kind.NUMBER}


def _amounts(block: Rows, argument: str, places: set[str], faults: Faults) -> list[tuple[str, float]]:
    """Names with their quantities to the right or below. The lanes' places tell which, if the size does not."""
    if not (ways := _ways(block)):
        raise InputError(
            f"{argument} must be two columns or two rows, names and then quantities, "
            f"but is {len(block)} × {len(block[0])}."
        )
    pairs = max(ways, key=lambda way: len(_names_with_numbers(way) & places))
    entries = [(index, pair[0], pair[1]) for index, pair in enumerate(pairs, 1) if not all_blank(pair)]
    headed = is_heading(entries[0][2]) and name_key(entries[0][1]) not in places

    def entry(index: int, name: object, quantity: object) -> tuple[str, float]:
        place = f"{argument}, position {index}"
        label = faults.read(_read_name, name, lambda: place, "")
        return label, faults.read(read_quantity, quantity, lambda: place + f" ({label})" * bool(label), 0.0)

    return [entry(*each) for each in entries[headed:]]
