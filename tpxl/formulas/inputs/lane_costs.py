"""A lane list given as `costs`: how to know one, and how a further argument lines up with its lanes."""

from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np

from tpxl.cells.lane_cells import listed_names
from tpxl.cells.lane_columns import heads_places
from tpxl.cells.lane_list import LaneList
from tpxl.cells.names import is_heading, name_key
from tpxl.cells.ranges import Faults, Rows, all_blank, numbers_in, trimmed
from tpxl.cells.values import Kind, is_blank, kind_of, shown
from tpxl.model.arrays import Floats

_Entry: TypeAlias = tuple[int, object, object, object]
"""A row's number, its From and To, and its value."""


def may_be_lanes(costs: Rows, supply: Rows, demand: Rows) -> bool:
    """Whether two columns of costs are headed as places, or the first two hold names from supply or demand."""
    rows = [row for row in costs if not all_blank(row)] if len(costs[0]) > 2 else []
    if not rows:
        return False
    if sum(isinstance(cell, str) and heads_places(cell) for cell in rows[0]) >= 2:
        return True
    body = rows[1:] if _is_a_word(rows[0][2]) else rows
    if not (ends := {name_key(row[1]) for row in body if _is_a_word(row[1])}):
        return False
    listed = listed_names(trimmed(supply)) | listed_names(trimmed(demand))
    return not listed.isdisjoint(ends) and any(name_key(row[0]) in listed for row in body)


def values_by_lane(
    network: LaneList, rows: Rows, name: str, reader: Callable[[object], float], faults: Faults
) -> Floats | None:
    """Return an m × n table from a column beside the lanes, or from rows of From, To and a number; NaN elsewhere.

    Return None if `rows` is neither, and so may be a table.
    """
    row_of, column_of = (
        {name_key(network.names[place]): line for line, place in enumerate(places)}
        for places in (network.sources, network.destinations)
    )
    entries = _beside(network, rows) if len(rows[0]) == 1 else _listed(rows, row_of, column_of)
    if entries is None:
        return None
    table, seen = np.full((len(row_of), len(column_of)), np.nan), set()
    cells = [[cell for *_, cell in entries]]
    values = numbers_in(cells, reader, lambda _, at: f"{name}, row {entries[at][0]}", faults)[0]
    for (number, source, destination, cell), value in zip(entries, values.tolist(), strict=True):
        route = row_of.get(name_key(source), -1), column_of.get(name_key(destination), -1)
        if route in seen:
            faults.add(f"{name}, row {number}: {source}>{destination} is repeated.")
        elif min(route) >= 0:
            table[route] = value
            seen.add(route)
        elif abs(value) > 0:
            faults.add(f"{name}, row {number}: {shown(cell)} is not on a route from supply to demand.")
    return table


def _is_a_word(cell: object) -> bool:
    return kind_of(cell) in (Kind.TEXT, Kind.MARK)


def _beside(network: LaneList, rows: Rows) -> Sequence[_Entry] | None:
    """Pair a column with the lanes. Like their range it may start with a heading, whether or not theirs does."""
    lanes = network.lanes
    first = next((number for number, row in enumerate(rows, 1) if not is_blank(row[0])), 0)
    if first and is_heading(rows[first - 1][0]):
        shift = lanes.rows[0] - first - 1
    elif len(rows) >= lanes.rows[-1] and (lanes.rows[0] == 1 or first != 1):
        first = shift = 0
    else:
        first, shift = 0, lanes.rows[0] - 1
    if len(rows) + shift < lanes.rows[-1]:
        return None
    routes = dict(zip(lanes.rows, zip(lanes.sources, lanes.destinations, strict=True), strict=True))
    return [(number, *routes.get(number + shift, ("", "")), row[0]) for number, row in enumerate(rows, 1)][first:]


def _listed(rows: Rows, sources: dict[str, int], destinations: dict[str, int]) -> Sequence[_Entry] | None:
    """Read rows such as those that TP_LANES spills. Its rows of totals have nothing in the third column."""
    if len(rows[0]) < 3:
        return None
    entries = [(number, row[0], row[1], row[2]) for number, row in enumerate(rows, 1) if not is_blank(row[2])]
    if entries and all(isinstance(cell, str) and heads_places(cell) for cell in entries[0][1:3]):
        return entries[1:] or None
    are_routes = (
        name_key(source) in sources and name_key(end) in destinations and _is_a_word(end)
        for _, source, end, _ in entries
    )
    return entries if entries and all(are_routes) else None
