"""Costs, supply and demand, read from cells."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from tpxl.cells.lane_cells import read_lane_list
from tpxl.cells.lane_list import LaneList
from tpxl.cells.names import count_numbers
from tpxl.cells.ranges import Faults, Rows, as_rows, numbers_in, trimmed
from tpxl.cells.values import error_code, read_cost
from tpxl.formulas.inputs.arguments import read_goal
from tpxl.formulas.inputs.lane_costs import may_be_lanes
from tpxl.formulas.inputs.layout import (
    Layout,
    ends_with_quantities,
    find_layout,
    has_numbers_as_labels,
    layout_without_quantities,
)
from tpxl.formulas.inputs.lines import DESTINATIONS, SOURCES, CostLines, Lines, read_lines
from tpxl.formulas.inputs.quantities import Quantities, readings_of
from tpxl.model.arrays import Floats
from tpxl.model.errors import InputError, LimitError
from tpxl.model.inputs import check_size
from tpxl.model.margins import margin_fault, swapped_headings
from tpxl.model.problem import Problem
from tpxl.model.wording import counted

_OVERRUN = "costs seems to run over the supply column and the demand row. Leave them, and their total, out of it."


@dataclass(frozen=True)
class Tableau:
    """A problem's numbers, and where they stood in the cells."""

    costs: Floats
    """m × n, without labels and blank lines; NaN or infinity on closed routes."""
    rows: Lines
    columns: Lines
    room: tuple[int, int]
    """The rows and columns of the range of costs, without its labels."""
    lanes: LaneList | None = None
    """The lane list, if costs was one. Its sources and destinations are in the order of supply and demand."""
    limits: Mapping[str, Floats | None] = field(default_factory=dict)
    """The lane list's own `capacity` and `minimum`."""

    def problem(self, maximize: bool = False, **limits: Floats | float | None) -> Problem:
        """`limits` are `capacity` and `minimum`, as `matrices.read_limit` gives them."""
        for name, limit in self.limits.items():
            if limit is not None and limits.get(name) is not None:
                raise InputError(f"The lanes have a {name.title()} column, so leave the argument {name} out.")
            limits[name] = limits.get(name) if limit is None else limit
        return Problem(
            self.costs,
            np.array(self.rows.quantities, dtype=np.float64),
            np.array(self.columns.quantities, dtype=np.float64),
            maximize=maximize,
            sources=self.rows.names,
            destinations=self.columns.names,
            **limits,
        )


def problem_from(costs: object, supply: object, demand: object, goal: object = None) -> Problem:
    return read_tableau(costs, supply, demand).problem(read_goal(goal))


def read_tableau(costs: object, supply: object, demand: object) -> Tableau:
    """The tableau, or an InputError that names the first fault."""
    faults = Faults()
    tableau = inspect_tableau(costs, supply, demand, faults)
    faults.raise_first()
    return tableau


def inspect_tableau(costs: object, supply: object, demand: object, faults: Faults) -> Tableau:
    """Add every fault to `faults`. If there are any, the tableau holds stand-ins and must not be solved.

    A lane list is read whole or not at all: only its first fault is added.
    """
    table, ranges = as_rows(costs, "costs"), (as_rows(supply, "supply"), as_rows(demand, "demand"))
    layout = find_layout(table, *map(readings_of, ranges))
    if may_be_lanes(table, *ranges):
        # A table may have a destination called X or Store, so one that reads without a fault stays a table.
        trial = Faults()
        if layout.fits:
            _inspect_table(table, ranges, layout, trial)
        if trial.count or not layout.fits:
            return _inspect_lanes(table, ranges, faults)
    return _inspect_table(table, ranges, layout, faults)


def read_cost_table(costs: object) -> Tableau:
    """Return costs alone, with a quantity of 1 on every line that is not blank throughout."""
    faults, table = Faults(), as_rows(costs, "costs")
    layout = layout_without_quantities(table)
    if has_numbers_as_labels(table, layout):
        faults.add(
            "costs seems to have numbers as labels, which cannot be told from costs. Leave the labels out of the "
            "range, or use words. If the first pair is closed, put x in the corner."
        )
    tableau = _tableau(table, *_cost_lines(table, layout), (None, None), faults)
    _check_margins(tableau, faults)
    faults.raise_first()
    return tableau


def route_place(argument: str, row: int, column: int, source: str, destination: str) -> str:
    """Where a cell is in its range (`row` and `column` count from 0), with its route if that has names."""
    route = f" ({source}>{destination})" if source and destination else ""
    return f"{argument}, row {row + 1}, column {column + 1}{route}"


def _inspect_lanes(table: Rows, ranges: tuple[Rows, Rows], faults: Faults) -> Tableau:
    try:
        network = read_lane_list(table, *ranges)
        problem = network.problem()
    except LimitError:
        raise
    except InputError as error:
        faults.add(f"costs is read as a list of lanes. {error}")
        return Tableau(np.empty((0, 0)), Lines(None, [], None, []), Lines(None, [], None, []), (0, 0))
    rows, columns = (
        Lines(names, list(range(len(names))), list(names), quantities.tolist())
        for names, quantities in ((problem.sources, problem.supply), (problem.destinations, problem.demand))
    )
    limits = {"capacity": problem.capacity, "minimum": problem.minimum}
    return Tableau(problem.costs, rows, columns, problem.shape, network, limits)


def _inspect_table(table: Rows, ranges: tuple[Rows, Rows], layout: Layout, faults: Faults) -> Tableau:
    for name, cells in zip(("costs", "supply", "demand"), (table, *ranges), strict=True):
        # A broken reference arrives as one error cell, whatever size the range had.
        if len(cells) == len(cells[0]) == 1 and (code := error_code(cells[0][0])):
            faults.add(f"{name}: {code} is an error value.")
    rows, columns = _cost_lines(table, layout)
    given = layout.rows.reading(layout.top, bool(layout.left)), layout.columns.reading(layout.left, bool(layout.top))
    for reading, cells, argument in zip(given, ranges, ("supply", "demand"), strict=True):
        if reading is None:
            faults.add(_not_a_line(argument, trimmed(cells)))
    offered, wanted = given
    if offered and wanted and _are_swapped(table, layout):
        cause = "The names do not match costs." if layout.fits else _sizes(rows, columns, offered, wanted)
        faults.add(f"{cause} They would fit if supply and demand were swapped.")
        given = None, None
    elif offered and wanted and (fault := _misfit(table, layout, offered, wanted)):
        faults.add(fault)
    tableau = _tableau(table, rows, columns, given, faults)
    if not faults.count and _includes_totals(tableau):
        faults.add(_OVERRUN)
    _check_margins(tableau, faults)
    return tableau


def _misfit(table: Rows, layout: Layout, supply: Quantities, demand: Quantities) -> str:
    """Return a message if the sizes or the headings of the quantities do not go with costs; else ""."""
    rows, columns = _cost_lines(table, layout)
    if not (rows.has_room_for(supply) and columns.has_room_for(demand)):
        return _sizes(rows, columns, supply, demand) + _hint(table, layout)
    fault = swapped_headings(supply.heading, demand.heading)
    return fault if fault and _fits_either_way(table, layout) else ""


def _not_a_line(argument: str, block: Rows) -> str:
    size = len(block), len(block[0])
    hint = " Numbers serve as names only if costs has them as labels." if 2 in size else ""
    return (
        f"{argument} must be one row or column of quantities, with or without names beside it, "
        f"but is {size[0]} × {size[1]}.{hint}"
    )


def _fits_either_way(table: Rows, layout: Layout) -> bool:
    """Whether neither sizes nor names show which quantities go with the rows. If they do, the total is right."""
    swapped = find_layout(table, layout.columns.readings, layout.rows.readings)
    is_square = len(layout.rows.edge) - layout.top == len(layout.columns.edge) - layout.left
    return is_square and (swapped.is_named or not layout.is_named)


def _check_margins(tableau: Tableau, faults: Faults) -> None:
    if not faults.count:
        rows, columns = tableau.rows, tableau.columns
        labels = (None if lines.labels is None else lines.names for lines in (rows, columns))
        if fault := margin_fault(tableau.costs, np.array(rows.quantities), np.array(columns.quantities), *labels):
            faults.add(fault)


def _cost_lines(table: Rows, layout: Layout) -> tuple[CostLines, CostLines]:
    top, left, height, width = layout.top, layout.left, len(layout.rows.edge), len(layout.columns.edge)
    row_labels = layout.rows.edge[top:] if left else None
    column_labels = layout.columns.edge[left:] if top else None

    def column(place: int) -> list[object]:
        return [row[left + place] for row in table[top:height]]

    return (
        CostLines(SOURCES, top, height - top, len(table) - top, row_labels, lambda at: table[top + at][left:width]),
        CostLines(DESTINATIONS, left, width - left, len(table[0]) - left, column_labels, column),
    )


def _tableau(
    table: Rows, rows: CostLines, columns: CostLines, given: tuple[Quantities | None, ...], faults: Faults
) -> Tableau:
    check_size(rows.used, columns.used)
    sources, destinations = read_lines(rows, given[0], faults), read_lines(columns, given[1], faults)
    top, left = rows.start, columns.start
    height, width = min(sources.extent, rows.room), min(destinations.extent, columns.room)
    check_size(height, width)
    if not faults.count and not (height and width):
        faults.add("costs is empty: a problem needs at least one source and one destination.")

    def place(row: int, column: int) -> str:
        return route_place("costs", top + row, left + column, sources.name_at(row), destinations.name_at(column))

    body = table[top : top + height]
    if width != len(table[0]):
        body = [row[left : left + width] for row in body]
    costs = numbers_in(body, read_cost, place, faults) if height and width else np.empty((0, 0))
    if not faults.count and costs.shape != (len(sources.places), len(destinations.places)):
        costs = costs[np.ix_(sources.places, destinations.places)]
    return Tableau(costs, sources, destinations, (rows.room, columns.room))


def _are_swapped(table: Rows, layout: Layout) -> bool:
    if layout.fits and (layout.is_named or not (layout.top and layout.left)):
        return False
    swapped = find_layout(table, layout.columns.readings, layout.rows.readings)
    return swapped.fits and (swapped.is_named or not layout.fits)


def _sizes(rows: CostLines, columns: CostLines, supply: Quantities, demand: Quantities) -> str:
    labels = " besides its labels" if rows.start or columns.start else ""
    size = f"has {counted(rows.used, 'row')} and {counted(columns.used, 'column')}{labels}" if rows.used else "is empty"
    return f"costs {size}, but supply has {counted(len(supply.cells), 'value')} and demand has {len(demand.cells):,}."


def _hint(table: Rows, layout: Layout) -> str:
    if ends_with_quantities(table, layout):
        return " Leave the supply column and the demand row out of costs."
    for start, side, other in ((layout.top, layout.rows, layout.columns), (layout.left, layout.columns, layout.rows)):
        if not start and side.leaves_first_line_out() and count_numbers(other.edge):
            return (
                " Numbers count as labels only if costs has both a label row and a label column, with a blank corner."
            )
    return ""


def _includes_totals(tableau: Tableau) -> bool:
    """Whether all three ranges run one line too far, so that they meet in the tableau's grand total."""
    costs, supply, demand = tableau.costs, tableau.rows.quantities, tableau.columns.quantities
    total = supply[-1]
    if min(costs.shape) < 3 or not total or not costs[-1, -1] == total == demand[-1]:
        return False
    is_sum = any(math.isclose(total, sum(quantities[:-1])) for quantities in (supply, demand))
    return is_sum and costs[-1].tolist() == demand and costs[:, -1].tolist() == supply
