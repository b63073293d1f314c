"""Further tables that line up with costs: a plan, capacities, minimums."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from tpxl.cells.names import are_surely_names, could_be_names, name_keys
from tpxl.cells.ranges import Cells, Faults, Rows, as_rows, numbers_in, trimmed
from tpxl.cells.values import (
    CROSS_MARKS,
    NOTHING_MARKS,
    CellFault,
    Kind,
    kind_of,
    mark_in,
    no_limit_marks,
    read_number,
    shown,
)
from tpxl.cells.values import read_limit as read_limit_cell
from tpxl.formulas.inputs.arguments import is_omitted
from tpxl.formulas.inputs.lane_costs import values_by_lane
from tpxl.formulas.inputs.lines import Lines, match_names
from tpxl.formulas.inputs.tableau import Tableau, route_place
from tpxl.formulas.views import BALANCE_LABELS, TOTAL_LABELS
from tpxl.model.arrays import Floats
from tpxl.model.balance import Balance
from tpxl.model.errors import InputError
from tpxl.model.plan_check import epsilon_as_number
from tpxl.model.problem import DUMMY
from tpxl.model.wording import number


def read_plan(tableau: Tableau, cells: object, name: str = "plan", faults: Faults | None = None) -> Floats:
    """Return shipments as `model.plan_check.given_plan` takes them: NaN for a blank, `-` or `x`, and EPSILON for ε.

    The array is m × n, or has the dummy line too if the cells do. A plan function's whole spill will do.
    Negative shipments are left for the caller to judge. Without `faults` to add to, the first fault is raised.
    """
    rows = as_rows(cells, name)
    block = trimmed(rows)
    if len(block) > 2 and block[-2][0] in TOTAL_LABELS and block[-1][0] in BALANCE_LABELS:
        rows = block[:-2]
    marks = NOTHING_MARKS | CROSS_MARKS
    if balanced := _with_dummy(tableau):
        for reading in (tableau, balanced):
            with suppress(InputError):
                return _read_table(reading, rows, name, marks, None, is_limit=False)
    return _read_table(tableau, rows, name, marks, faults, is_limit=False)


def _with_dummy(tableau: Tableau) -> Tableau | None:
    """The tableau with the dummy as its last row or column; None if it is balanced."""
    sides = [tableau.rows, tableau.columns]
    if not all(side.places for side in sides):
        return None
    if not (surplus := Balance.of(*(np.array(side.quantities) for side in sides)).surplus):
        return None
    right, below = int(surplus > 0), int(surplus < 0)
    short = sides[right]
    sides[right] = replace(
        short,
        labels=short.labels and [*short.labels[: short.extent], DUMMY],
        places=[*short.places, short.extent],
        names=short.names and [*short.names, DUMMY],
    )
    costs, room = np.pad(tableau.costs, ((0, below), (0, right))), (tableau.room[0] + below, tableau.room[1] + right)
    return replace(tableau, costs=costs, rows=sides[0], columns=sides[1], room=room)


def read_limit(tableau: Tableau, cells: object, name: str, faults: Faults | None = None) -> Floats | float | None:
    """`capacity` or `minimum` as Problem takes it: None, one number, or an m × n array with NaN for no limit.

    It also reads another table of numbers that are not negative, such as `trip_costs`.
    """
    if is_omitted(cells):
        return None
    rows = as_rows(cells, name)
    if len(rows) > 1 or len(rows[0]) > 1:
        return _read_table(tableau, rows, name, no_limit_marks(name), faults, is_limit=True)
    found = faults or Faults()
    limit = found.read(partial(read_limit_cell, limit=name), rows[0][0], lambda: name, 0.0)
    if faults is None:
        found.raise_first()
    return None if math.isnan(limit) else limit


def _read_table(
    tableau: Tableau, rows: Rows, name: str, blank_marks: frozenset[str], faults: Faults | None, is_limit: bool
) -> Floats:
    found = faults or Faults()
    reader = partial(_entry, blank_marks=blank_marks, is_limit=is_limit)
    table = values_by_lane(tableau.lanes, rows, name, reader, found) if tableau.lanes else None
    if table is None:
        table = _lined_up(tableau, rows, name, reader, found, is_limit)
    if faults is None:
        found.raise_first()
    return table


def _lined_up(
    tableau: Tableau, rows: Rows, name: str, reader: Callable[[object], float], faults: Faults, is_limit: bool
) -> Floats:
    """Return a table's numbers in the order of costs, by its labels if it has any, else by position."""
    sources, destinations = tableau.rows, tableau.columns
    shape = len(sources.places), len(destinations.places)
    block = trimmed(rows) or ((None,),)
    top, left = _label_lines(tableau, block, (len(rows), len(rows[0])))
    before = faults.count
    row_places = _places(sources, [row[0] for row in block[top:]] if left else None, name, faults)
    column_places = _places(destinations, block[0][left:] if top else None, name, faults)
    if faults.count > before or not all(shape):
        return np.full(shape, np.nan)
    room = len(rows) - top, len(rows[0]) - left
    if max(row_places) >= room[0] or max(column_places) >= room[1]:
        labels = " besides its labels" if top or left else ""
        faults.add(f"{name} is {room[0]} × {room[1]}{labels}, but costs is {sources.extent} × {destinations.extent}.")
        return np.full(shape, np.nan)
    route_row = {place: index for index, place in enumerate(row_places)}
    route_column = {place: index for index, place in enumerate(column_places)}

    def place(row: int, column: int) -> str:
        source = sources.names[route_row[row]] if sources.names and row in route_row else ""
        target = destinations.names[route_column[column]] if destinations.names and column in route_column else ""
        return route_place(name, top + row, left + column, source, target)

    height, width = max(len(block) - top, max(row_places) + 1), max(len(block[0]) - left, max(column_places) + 1)
    body = [list(row[left : left + width]) for row in rows[top : top + height]]
    if tableau.costs.shape == shape:
        _blank_marks_on_closed_routes(body, tableau.costs, row_places, column_places)
    values = numbers_in(body, reader, place, faults)
    is_route = np.zeros(values.shape, dtype=bool)
    is_route[np.ix_(row_places, column_places)] = True
    # Limits may be filled in over the whole of an oversize range, ahead of the lines that will use them.
    stray = ~is_route & (np.abs(values) > 0) & (not (is_limit and room == tableau.room))
    unusable = (values < 0) if is_limit else np.isinf(values)
    for mask, cause in ((stray, "is outside the routes of costs"), (is_route & unusable, "is not a quantity")):
        for row, column in np.argwhere(mask).tolist():
            faults.add(f"{place(row, column)}: {number(values[row, column])} {cause}.")
    return values[np.ix_(row_places, column_places)]


def _blank_marks_on_closed_routes(body: list[list[object]], costs: Floats, rows: list[int], columns: list[int]) -> None:
    """A table that was copied from costs keeps its marks, which mean nothing there."""
    for row, column in np.argwhere(~np.isfinite(costs)).tolist():
        if mark_in(body[rows[row]][columns[column]]):
            body[rows[row]][columns[column]] = None


def _entry(cell: object, blank_marks: frozenset[str], is_limit: bool) -> float:
    if mark := mark_in(cell):
        if mark not in blank_marks:
            raise CellFault(f"{shown(cell)} is unclear here. Give a number, or leave the cell blank.")
        return np.nan
    value = read_number(cell if is_limit else epsilon_as_number(cell))
    return np.nan if value is None else value


def _label_lines(tableau: Tableau, block: Rows, size: tuple[int, int]) -> tuple[int, int]:
    """1 or 0: whether the table has a label row, and whether it has a label column."""
    row, column = block[0], [cells[0] for cells in block]
    # A range of the same size as that of costs, labels included.
    taller, wider = size[0] == tableau.room[0] + 1, size[1] == tableau.room[1] + 1
    if kind_of(row[0]) is not Kind.NUMBER and size[0] > tableau.rows.extent and size[1] > tableau.columns.extent:
        edges = (row[1:], tableau.columns, taller), (column[1:], tableau.rows, wider)
        if all(could_be_names(cells) or _repeats(cells, lines, blank) for cells, lines, blank in edges):
            return 1, 1
    top, left = (
        are_surely_names(cells) or (_repeats(cells, lines) and (spare or could_be_names(cells)))
        for cells, lines, spare in ((row, tableau.columns, taller), (column, tableau.rows, wider))
    )
    return int(top), int(left)


def _repeats(cells: Cells, lines: Lines, may_be_blank: bool = False) -> bool:
    """Whether the cells are the lines' names in some order, or the very labels of costs."""
    keys = name_keys(cells)
    if lines.labels is not None and keys == name_keys(lines.labels):
        return bool(keys) or may_be_blank
    return lines.names is not None and sorted(keys) == sorted(name_keys(lines.names))


def _places(lines: Lines, labels: Cells | None, name: str, faults: Faults) -> list[int]:
    """The line of the table that belongs to each source or destination."""
    if labels is None or lines.names is None:
        return lines.places
    if lines.labels is not None and len(name_keys(labels)) < len(lines.names) and _repeats(labels, lines, True):
        return lines.places
    return list(match_names(labels, lines.names, name, faults).values())
