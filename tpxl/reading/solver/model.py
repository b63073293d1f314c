"""A saved Solver model as a linear model, with the cell behind each variable and row."""

import math
from copy import copy
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from tpxl.cells.addresses import parse_reference
from tpxl.exact.linear.highs import LinearResult, solve_linear
from tpxl.exact.linear.model import LinearModel
from tpxl.model.arrays import Floats
from tpxl.model.errors import LimitError
from tpxl.model.wording import number
from tpxl.reading.formats.ooxml.book import Workbook
from tpxl.reading.formats.ooxml.syntax import only_reference
from tpxl.reading.solver.evaluation import Address, Evaluator, addresses
from tpxl.reading.solver.forms import Fault, LinearForm, Value, as_number, subtract
from tpxl.reading.solver.names import SIGNS, Constraint, ModelFault, Relation, Setup, place

MAX_ROWS = 500_000

_TOLERANCE = 1e-6
"""Solver's own default precision."""


class ConstraintRow(NamedTuple):
    """One cell of a constraint: `terms` must add up to between `lower` and `upper`."""

    terms: dict[int, float]
    lower: float
    upper: float
    cell: Address
    """The side that holds the variables."""
    limit: Address | None
    """The other side, if it is a cell."""
    text: str

    def is_met(self, values: Floats) -> bool:
        products = [values.item(variable) * factor for variable, factor in self.terms.items()]
        slack = _TOLERANCE * max([1.0, *map(abs, products)])
        return self.lower - slack <= math.fsum(products) <= self.upper + slack


@dataclass(eq=False)
class SheetModel:
    """The model that a sheet's Solver set-up and formulas state together."""

    setup: Setup
    cells: Evaluator
    variables: list[Address]
    objective: LinearForm
    rows: list[ConstraintRow]
    linear: LinearModel
    saved_plan: Floats
    """What the variable cells hold."""

    def is_feasible(self, values: Floats) -> bool:
        linear = self.linear
        is_within = (values >= linear.lower - _TOLERANCE) & (values <= linear.upper + _TOLERANCE)
        is_whole = np.abs(values - values.round())[linear.integer] <= 1e-4
        return bool(is_within.all() and is_whole.all()) and all(row.is_met(values) for row in self.rows)

    def depends_on_plan(self, address: str) -> bool:
        """Whether a range such as `Plan!B2:E4` is worked out from the variables, as cost × quantity is."""
        name, area = parse_reference(address)
        sheet = self.cells.book.sheets.get((name or "").lower())
        if sheet is None or area is None:
            return False
        return any(isinstance(self.cells.cell(Address(sheet, *cell)), LinearForm) for cell in sheet.formulas_in(area))

    def total(self, values: Floats) -> float:
        """The objective, without the noise in its last digits."""
        return float(f"{self.objective.at(values):.13g}") + 0.0

    def solve(self, node_limit: int | None = None) -> LinearResult:
        """The optimum by HiGHS. Without a limit on the search, the integer marks are left out."""
        scaled = copy(self.linear)
        if node_limit is None:
            scaled.integer = np.zeros_like(scaled.integer)
        # HiGHS's tolerances are absolute, and would take very small costs for 0.
        scale = 2.0 ** max(0, -math.frexp(np.abs(scaled.costs).max())[1])
        scaled.costs, scaled.offset = scaled.costs * scale, scaled.offset * scale
        result = solve_linear(scaled, node_limit=node_limit)
        return replace(result, objective=result.objective / scale, bound=result.bound / scale)


def build_model(book: Workbook, setup: Setup) -> SheetModel:
    """Raise ModelFault, with the cell, if the model is not linear or does not agree with the saved values."""
    variables = list(dict.fromkeys(cell for reference in setup.variables for cell in addresses(reference)))
    if sum(constraint.left.area.size for constraint in setup.constraints) > MAX_ROWS:
        raise LimitError(f"its constraints cover more than {MAX_ROWS:,} cells, which is the limit")
    cells = Evaluator(book, variables)
    objective = _objective(cells, setup.objective)
    rows = [row for each in setup.constraints if each.relation in SIGNS for row in _rows(cells, each, setup)]
    saved_plan = np.array([value if isinstance(value := cells.saved(cell), float) else 0.0 for cell in variables])

    linear = LinearModel(maximize=setup.maximize, offset=objective.constant)
    costs = np.zeros(len(variables))
    costs[list(objective.terms)] = list(objective.terms.values())
    linear.add_variables(costs, *_bounds(setup, variables, rows))
    entries = (
        np.repeat(np.arange(len(rows)), [len(row.terms) for row in rows]),
        np.array([variable for row in rows for variable in row.terms], dtype=np.intp),
        np.array([factor for row in rows for factor in row.terms.values()]),
    )
    linear.add_rows(len(rows), [entries], [row.lower for row in rows], [row.upper for row in rows])
    model = SheetModel(setup, cells, variables, objective, rows, linear, saved_plan)
    _check_saved_values(model)
    return model


def row_between(left: Value, relation: Relation, right: Value, cell: Address, other: Address | None) -> ConstraintRow:
    """The row that compares two values, which stand in `cell` and `other`."""
    sides = _form(left, str(cell)), _form(right, str(other or f"the right side of {cell}"))
    text = f"{cell} {SIGNS[relation]} {other or number(sides[1].constant)}"
    difference = _form(subtract(*sides), str(cell)) if sides[1].terms else None
    terms = difference.terms if difference else sides[0].terms
    bound = sides[1].constant - sides[0].constant
    lower = -math.inf if relation is Relation.AT_MOST else bound
    upper = math.inf if relation is Relation.AT_LEAST else bound
    if other and not sides[0].terms:
        return ConstraintRow(
            {variable: -factor for variable, factor in terms.items()}, -upper, -lower, other, cell, text
        )
    return ConstraintRow(terms, lower, upper, cell, other, text)


def _form(value: Value, where: str) -> LinearForm:
    form = as_number(value)
    if isinstance(form, Fault):
        if isinstance(value, str):
            raise ModelFault(f"{where} holds the text {value[:40]!r} where a number is needed")
        raise ModelFault(f"{form.place or where} {form.cause}")
    if isinstance(form, float):
        form = LinearForm({}, form)
    if not math.isfinite(sum(form.terms.values(), form.constant)):
        raise ModelFault(f"{where} gives a number that is too large")
    return form


def _objective(cells: Evaluator, cell: Address) -> LinearForm:
    value = cells.cell(cell)
    if value is None:
        raise ModelFault(f"its objective cell, {cell}, is empty")
    objective = _form(value, f"the objective cell {cell}")
    if not objective.terms:
        raise ModelFault(f"its objective cell, {cell}, does not depend on the variable cells")
    return objective


def _rows(cells: Evaluator, constraint: Constraint, setup: Setup) -> list[ConstraintRow]:
    left, right = cells.array([constraint.left], setup.sheet), cells.array(constraint.right, setup.sheet)
    count, reference = constraint.left.area.size, only_reference(constraint.right)
    # A row may be set against a column of the same length.
    are_lines = 1 in (left.height, left.width) and 1 in (right.height, right.width)
    fits = len(right.values) == 1 or (len(right.values) == count and (left.width == right.width or are_lines))
    if not fits or len(left.values) != count:
        raise ModelFault(f"the two sides of its constraint on {place(constraint.left)} differ in size")
    others: list[Address | None] = [None] * len(right.values)
    if reference and reference.area.size == len(others):
        others = [*addresses(reference)]
    repeats = count // len(others)
    sides = zip(left.values, right.values * repeats, addresses(constraint.left), others * repeats, strict=True)
    return [row_between(value, constraint.relation, limit, cell, other) for value, limit, cell, other in sides]


def _bounds(setup: Setup, variables: list[Address], rows: list[ConstraintRow]) -> tuple[Floats, Floats, Floats]:
    """Each variable's lower bound, its upper bound, and 1 if it is an integer."""
    index = {cell: position for position, cell in enumerate(variables)}
    lower = np.full(len(variables), 0.0 if setup.non_negative else -np.inf)
    upper, integer = np.full(len(variables), np.inf), np.zeros(len(variables))
    for row in rows:
        # Solver makes only those variables non-negative that have no lower bound of their own.
        if -math.inf < row.lower < 0 and row.cell in index and row.terms == {index[row.cell]: 1.0}:
            lower[index[row.cell]] = row.lower
    for mark in (each for each in setup.constraints if each.relation not in SIGNS):
        for cell in addresses(mark.left):
            if cell not in index:
                raise ModelFault(f"it marks {cell} as {mark.relation.name.lower()}, but that is not a variable cell")
            integer[index[cell]] = not setup.ignores_integers
            if mark.relation is Relation.BINARY:
                lower[index[cell]], upper[index[cell]] = 0.0, 1.0
    return lower, upper, integer


def _check_saved_values(model: SheetModel) -> None:
    """At the saved plan, each form must give what the spreadsheet program saved for its cell."""
    used = [model.setup.objective, *(cell for row in model.rows for cell in (row.cell, row.limit) if cell)]
    for cell in dict.fromkeys(used):
        saved = None if model.cells.is_variable(cell) else model.cells.saved(cell)
        if isinstance(saved, float) and isinstance(form := model.cells.cell(cell), LinearForm):
            size = sum(abs(model.saved_plan.item(variable) * factor) for variable, factor in form.terms.items())
            if abs((own := form.at(model.saved_plan)) - saved) > _TOLERANCE * max(1.0, size):
                raise ModelFault(
                    f"{cell} was saved as {number(saved)}, but its formula gives {number(own)}. "
                    "Recalculate the workbook and save it"
                )
