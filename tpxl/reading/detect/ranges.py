"""A problem in three ranges: the workbook's names Costs, Supply and Demand, or three that the user gives."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import product

import numpy as np

from tpxl.cells.addresses import Area
from tpxl.cells.values import read_cost
from tpxl.formulas.inputs.arguments import read_goal
from tpxl.formulas.inputs.tableau import read_tableau
from tpxl.model.errors import InputError
from tpxl.model.margins import swapped_headings
from tpxl.reading.detect.draft import Candidate, Draft
from tpxl.reading.detect.quantities import QuantityList
from tpxl.reading.detect.sides import FIXED_COSTS
from tpxl.reading.formats.limits import check_cell_count
from tpxl.reading.sheet import MARK, NUMBER, TEXT, Book, Place, Sheet

PARTS = ("costs", "supply", "demand")
_NAMES_WITHIN = 3
"""How many lines before the costs their names may stand."""


@dataclass(frozen=True)
class Range:
    sheet: Sheet
    area: Area

    @property
    def shape(self) -> tuple[int, int]:
        return self.area.height, self.area.width

    @property
    def lines(self) -> tuple[list[int], list[int]]:
        """The rows and the columns, as far as the sheet has cells."""
        rows, columns = self.sheet.lines_of(self.area)
        check_cell_count(len(rows) * len(columns), str(self))
        return rows, columns

    @property
    def heading(self) -> str:
        """The cell above a column, or to the left of a row."""
        top, left = self.area[:2]
        place = self.sheet.place_of(top - 1, left) if self.area.width == 1 else self.sheet.place_of(top, left - 1)
        return self.sheet.text(*place) if place else ""

    def places(self) -> list[Place]:
        rows, columns = self.lines
        return [(row, column) for row in rows for column in columns]

    def cells(self) -> list[list[object]]:
        """For the formulas' readers, with numbers read by the file's decimal mark."""
        (rows, columns), sheet = self.lines, self.sheet

        def value(place: Place) -> object:
            return sheet.read(read_cost, place) if sheet.kinds[place] >= NUMBER else sheet.cell(*place)

        return [[value((row, column)) for column in columns] for row in rows]

    def __str__(self) -> str:
        return self.sheet.reference(self.area)


def named_candidates(book: Book) -> Iterator[Candidate]:
    """A problem for each range named Costs, if there is a Supply and a Demand too. Sheets may have their own names."""
    sheets = {sheet.name: sheet for sheet in book.sheets}
    named = [(name.casefold(), Range(sheets[sheet], area)) for name, sheet, area in book.names if sheet in sheets]
    for costs in (found for name, found in named if name == "costs"):
        ranges = dict(named) | {name: found for name, found in named if found.sheet is costs.sheet} | {"costs": costs}
        # A column of a lane list may be named Costs too.
        if ranges.keys() >= {*PARTS} and (min(costs.shape) > 1 or _fit_by_position(ranges)):
            yield Candidate(costs.sheet, str(costs), "the range named Costs", partial(range_draft, ranges))


def range_draft(ranges: dict[str, Range]) -> Draft:
    """`ranges` has costs, supply and demand, and may have sources, destinations, capacity, minimum and goal."""
    draft = _by_position(ranges) if _fit_by_position(ranges) else _as_the_formulas_do(ranges)
    draft.sheet = ranges["costs"].sheet
    if "goal" in ranges and ranges["goal"].shape == (1, 1):
        goal = "".join(ranges["goal"].sheet.text(*place) for place in ranges["goal"].places())
        if goal.casefold().startswith("max") and read_goal(goal):
            draft.maximize, draft.parts["the goal, max,"] = True, str(ranges["goal"])
    return draft


def _fit_by_position(ranges: dict[str, Range]) -> bool:
    counts = ranges["costs"].shape
    return all(sorted(ranges[part].shape) == [1, count] for part, count in zip(PARTS[1:], counts, strict=True))


def _as_the_formulas_do(ranges: dict[str, Range]) -> Draft:
    """For ranges that take in their labels, or differ in size."""
    parts = {part: str(ranges[part]) for part in PARTS}
    cells = [ranges[part].cells() for part in PARTS]
    try:
        problem = read_tableau(*cells).problem()
    except InputError as error:
        raise type(error)(f"{', '.join(f'{part} is {place}' for part, place in parts.items())}. {error}") from None
    names = list(problem.sources), list(problem.destinations)
    quantities = problem.supply.tolist(), problem.demand.tolist()
    return Draft(problem.costs, *quantities, *names, parts, capacity=problem.capacity, minimum=problem.minimum)


def _by_position(ranges: dict[str, Range]) -> Draft:
    costs = ranges["costs"]
    sheet, (rows, columns) = costs.sheet, costs.lines
    filled = sheet.kinds[np.ix_(rows, columns)].astype(bool)
    sources, destinations = (_Lines(ranges, axis, filled.sum(axis=1 - axis).tolist()) for axis in (0, 1))
    if not (sources.used and destinations.used):
        raise InputError(f"{costs} is empty: a problem needs at least one source and one destination.")
    if len(sources.used) == len(destinations.used) > 1 and (
        fault := swapped_headings(ranges["supply"].heading, ranges["demand"].heading)
    ):
        raise InputError(f"{ranges['supply']} and {ranges['demand']}: {fault}")
    draft = Draft(
        sheet.costs(sources.pick(rows), destinations.pick(columns)),
        sources.values,
        destinations.values,
        sources.names,
        destinations.names,
        {part: str(ranges[part]) for part in PARTS},
        warnings=sources.warnings() + destinations.warnings(),
    )
    for kind in ("capacity", "minimum"):
        if kind in ranges and ranges[kind].shape == costs.shape and ranges[kind] != ranges["supply"]:
            bounds = np.full(costs.shape, np.nan)
            for (row, down), (column, across) in product(*map(enumerate, ranges[kind].lines)):
                bounds[row, column] = ranges[kind].sheet.bound((down, across), kind)
            setattr(draft, kind, bounds[np.ix_(sources.used, destinations.used)])
            draft.parts[kind] = str(ranges[kind])
    fixed = ranges.get("fixedcosts") or ranges.get("fixed_costs")
    if fixed and sorted(fixed.shape) == sorted(ranges["supply"].shape) and len(fixed.places()) > sources.used[-1]:
        cells = [fixed.places()[index] for index in sources.used]
        draft.fixed_costs = np.array(QuantityList(fixed.sheet, cells, None).in_order(sources.names))
        draft.parts[FIXED_COSTS] = str(fixed)
    return draft


class _Lines:
    """The rows (axis 0) or columns of the costs that are in use. The ranges may be larger than their data."""

    def __init__(self, ranges: dict[str, Range], axis: int, cost_counts: list[int]) -> None:
        self.costs, self.axis, self.given = ranges["costs"], axis, ranges[PARTS[1 + axis]]
        cells, sheet = self.given.places(), self.given.sheet
        has_quantity = [bool(sheet.kinds[cell]) for cell in cells]
        self.used = sorted({*np.flatnonzero(cost_counts).tolist(), *np.flatnonzero(has_quantity).tolist()})
        if self.used and self.used[-1] >= len(cells):
            raise InputError(f"{self.given}: the quantity for line {self.used[-1] + 1} of {self.costs} is missing.")
        if self.used and self.used[-1] >= len(cost_counts):
            raise InputError(f"{self.costs} has no costs for the last quantity in {self.given}.")
        self.names = self._names(ranges.get(("sources", "destinations")[axis]))
        self.values = QuantityList(sheet, [cells[index] for index in self.used], None).in_order(self.names)

    def pick(self, lines: list[int]) -> list[int]:
        return [lines[index] for index in self.used]

    def warnings(self) -> list[str]:
        """A line added just past the end of the ranges is not in them."""
        beyond = []
        for part in (self.costs, self.given):
            _, _, bottom, right = part.area
            is_column = self.axis == 0 if part is self.costs or part.shape == (1, 1) else part.shape[1] == 1
            cells = Range(part.sheet, Area(*(bottom + is_column, right + (not is_column)) * 2)).places()
            beyond += [cell for cell in cells if part.sheet.kinds[cell] == NUMBER]
        if len(beyond) == 2 and not np.isclose(self.given.sheet.values[beyond[1]], sum(self.values)):
            return [f"{self.given.sheet.address(beyond[1])} holds a number just past {self.given}, and was not read."]
        return []

    def _names(self, given: Range | None) -> list[str]:
        if given and sorted(given.shape) == sorted(self.given.shape):
            cells = given.places()
            return [given.sheet.label(cells[index]) if index < len(cells) else "" for index in self.used]
        sheet, lines = self.costs.sheet, self.costs.lines
        own, first = self.pick(lines[self.axis]), min(lines[1 - self.axis], default=0)
        for before in range(first - 1, max(first - 1 - _NAMES_WITHIN, -1), -1):
            cells = [(before, line) if self.axis else (line, before) for line in own]
            if all(sheet.kinds[cell] in (TEXT, MARK) for cell in cells):
                return [sheet.label(cell) for cell in cells]
        return [""] * len(self.used)
