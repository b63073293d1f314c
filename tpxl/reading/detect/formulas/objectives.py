"""Find where a workbook multiplies a plan by its costs, and which cells follow from that plan."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from tpxl.cells.table_headings import is_fixed_cost
from tpxl.reading.detect.formulas.grids import Factors, Grid, multiplied_tables
from tpxl.reading.detect.look_alikes import is_uniform
from tpxl.reading.formats.ooxml.book import Formula, Unsupported
from tpxl.reading.formats.ooxml.syntax import Call, Expression, Reference, parse, walk
from tpxl.reading.sheet import Book, Place, Sheet

_MULTIPLIES = re.compile(rb"<(?:\w+:)?f[^<]*(?:\*|SUMPRODUCT)", re.IGNORECASE)
_MOST_FORMULAS = 20_000
_MOST_CELLS = 250_000
_MOST_TABLES = 50
_DEEPEST = 12


@dataclass(eq=False)
class Objective:
    """A table of costs, and the plan that formulas multiply it by."""

    costs: Grid
    plan: Grid
    cells: list[Grid] = field(default_factory=list)
    """The formulas that follow from the product."""
    extended_in: Grid | None = None
    """A formula that adds something else to the product that depends on a decision."""
    altered_in: Grid | None = None
    """A formula that scales the product, or adds a constant to it."""

    @property
    def workings(self) -> list[Grid]:
        """The plan, and the first cells of any table of cost × quantity."""
        return [self.plan, *self.cells[:-1][:9]]


@dataclass
class Wiring:
    objectives: list[Objective] = field(default_factory=list)
    results: set[tuple[Sheet, Place]] = field(default_factory=set)
    """The cells that depend on a plan."""


class _Use(NamedTuple):
    """What a formula depends on: an objective's product, its plan alone, or (with no objective) another product."""

    objective: Objective | None
    is_product: bool


@dataclass(eq=False)
class _Cell:
    """A formula, as the products and the other references in it."""

    formula: Formula
    grid: Grid
    expression: Expression
    products: list[Factors]
    references: list[Grid]
    uses: set[_Use] = field(default_factory=set)


def wiring_of(book: Book) -> Wiring:
    """Empty unless the book has such formulas."""
    cells = _formula_cells(book) if _multiplies_anything(book) else []
    pairs = dict.fromkeys(multiplied_tables(factors for cell in cells for factors in cell.products))
    tables = [pair for pair in pairs if pair[0].area.size <= _MOST_CELLS][:_MOST_TABLES]
    objectives = [objective for pair in tables if (objective := _objective(pair, cells))]
    if not objectives:
        return Wiring()
    _trace(cells, objectives)
    for cell in cells:
        _note(cell)
    depending = [cell.grid for cell in cells if any(use.objective for use in cell.uses)]
    return Wiring(objectives, {(grid.sheet, place) for grid in depending for place in grid.places if place})


def _multiplies_anything(book: Book) -> bool:
    """Searching the XML is far quicker than reading it."""
    if book.definitions:
        return any(re.search(r"\*|SUMPRODUCT", formula.text) for formula in book.definitions.formulas)
    if not book.content:
        return False
    with zipfile.ZipFile(io.BytesIO(book.content)) as archive:
        sheets = (archive.read(part) for part in archive.namelist() if "worksheets/" in part.lower())
        return any((b"*" in xml or b"SUMPRODUCT" in xml.upper()) and _MULTIPLIES.search(xml) for xml in sheets)


def _formula_cells(book: Book) -> list[_Cell]:
    workbook, sheets, cells = book.ooxml, {sheet.name: sheet for sheet in book.sheets}, []
    if workbook is None or len(formulas := workbook.formulas()) > _MOST_FORMULAS:
        return []

    def grid(reference: Reference) -> Grid:
        return Grid.of(sheets[reference.sheet.name], reference.area)

    for formula in formulas:
        with suppress(Unsupported, KeyError):
            expression = parse(formula.text, workbook, formula)
            pairs = [*_products(expression)]
            factors = {id(reference) for pair in pairs for reference in pair}
            others = [
                grid(node) for node in walk(expression) if isinstance(node, Reference) and id(node) not in factors
            ]
            own = grid(Reference(formula.sheet, formula.cell))
            cells.append(_Cell(formula, own, expression, [(grid(a), grid(b)) for a, b in pairs], others))
    return cells


def _products(expression: Expression) -> Iterator[tuple[Reference, Reference]]:
    """Each `A*B` and `SUMPRODUCT(A, B)` of two references of one shape."""
    calls = [node for node in walk(expression) if isinstance(node, Call)]
    pairs = [
        (terms[index - 1], terms[index + 1])
        for terms in [expression, *(argument for call in calls for argument in call.arguments)]
        for index in range(1, len(terms) - 1)
        if terms[index] == "*"
    ]
    for call in calls:
        if call.name == "SUMPRODUCT" and [*map(len, call.arguments)] == [1, 1]:
            pairs.append((call.arguments[0][0], call.arguments[1][0]))
    for one, other in pairs:
        if isinstance(one, Reference) and isinstance(other, Reference) and _shape(one) == _shape(other):
            yield one, other


def _shape(reference: Reference) -> tuple[int, int]:
    return reference.area.height, reference.area.width


def _objective(pair: Factors, cells: list[_Cell]) -> Objective | None:
    """The plan is the table whose lines other formulas add up; failing that, the one that is unsolved or sparse."""

    def signs_of_a_plan(grid: Grid) -> tuple[int, bool, bool]:
        is_sparse = np.count_nonzero(grid.numbers) < sum(grid.shape) and grid.numbers.min() >= 0
        return sum(_adds_a_line(cell, grid) for cell in cells), is_uniform(grid.numbers), bool(is_sparse)

    first, second = map(signs_of_a_plan, pair)
    if first == second or pair[0].meets(pair[1]):
        return None
    return Objective(*pair) if first < second else Objective(*pair[::-1])


def _adds_a_line(cell: _Cell, table: Grid) -> bool:
    parts = [grid.area for grid in cell.references if grid.meets(table)]
    if (
        not parts
        or cell.products
        or any(isinstance(node, Call) and node.name not in ("SUM", "") for node in cell.expression)
    ):
        return False
    count = sum(part.size for part in parts)
    is_a_row = len({row for part in parts for row in (part.top, part.bottom)}) == 1
    is_a_column = len({column for part in parts for column in (part.left, part.right)}) == 1
    return (is_a_row and count == table.shape[1]) or (is_a_column and count == table.shape[0])


def _trace(cells: list[_Cell], objectives: list[Objective]) -> None:
    """Fill in what each formula uses, directly or through other formulas."""
    switches = [grid for cell in cells for pair in cell.products if (grid := _switches_in(pair))]
    by_address = {(cell.formula.sheet, cell.formula.row, cell.formula.column): cell for cell in cells}
    sheets = {cell.grid.sheet: cell.formula.sheet for cell in cells}
    inputs: dict[_Cell, list[_Cell]] = {}
    for cell in cells:
        grids = [*cell.references]
        for pair in cell.products:
            if owners := [objective for objective in objectives if _is_part_of(pair, objective)]:
                cell.uses |= {_Use(objective, True) for objective in owners}
            elif not _switches_in(pair):
                grids += pair
                cell.uses |= {_Use(None, True)} if pair[0].area.size > 1 else set()
        for grid in grids:
            is_a_switch = any(map(grid.meets, switches))
            cell.uses |= {
                _Use(objective, False) for objective in objectives if is_a_switch or grid.meets(objective.plan)
            }
        found = (
            by_address.get((sheets[grid.sheet], *address))
            for grid in grids
            if grid.sheet in sheets
            for address in sheets[grid.sheet].formulas_in(grid.area)
        )
        inputs[cell] = [other for other in found if other]
    for _ in range(_DEEPEST):
        before = sum(len(cell.uses) for cell in cells)
        for cell in cells:
            cell.uses = cell.uses.union(*(other.uses for other in inputs[cell]))
        if before == sum(len(cell.uses) for cell in cells):
            break


def _is_part_of(pair: Factors, objective: Objective) -> bool:
    return any(costs.meets(objective.costs) and plan.meets(objective.plan) for costs, plan in (pair, pair[::-1]))


def _switches_in(pair: Factors) -> Grid | None:
    """The open-or-shut cells, if the other factor is a line headed Fixed cost."""
    for costs, switches in (pair, pair[::-1]):
        line = costs.turn() if costs.shape[1] == 1 else costs
        heading = line.place(line.lines[0], line.across[0] - 1) if line.shape[0] == 1 < line.shape[1] else None
        if heading and is_fixed_cost(line.sheet.text(*heading)):
            return switches
    return None


def _note(cell: _Cell) -> None:
    """Record the formula with each objective whose product it uses."""
    operators = {node for node in walk(cell.expression) if isinstance(node, str)}
    adds = "+" in operators or any(isinstance(node, Call) and node.name == "SUM" for node in cell.expression)
    for objective in (use.objective for use in cell.uses if use.is_product and use.objective):
        objective.cells.append(cell.grid)
        others = [use for use in cell.uses if use != _Use(objective, True)]
        # One plan's total less another's is a comparison, not a longer objective.
        same_plan = [use for use in others if use.objective is None or use.objective.plan == objective.plan]
        if (adds and others) or ("-" in operators and same_plan):
            objective.extended_in = objective.extended_in or cell.grid
        elif any(pair[0] in (objective.costs, objective.plan) for pair in cell.products):
            has_constants = any(re.fullmatch(r"[\d.]+", text) for text in operators)
            is_rounded = any(isinstance(node, Call) and "ROUND" in node.name for node in cell.expression)
            if cell.references or (has_constants and not is_rounded):
                objective.altered_in = cell.grid
