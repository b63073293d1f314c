"""The slips that make a saved model state another problem than its sheet shows."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tpxl.exact.linear.highs import solve_linear
from tpxl.exact.linear.model import LinearModel
from tpxl.model.arrays import Floats
from tpxl.model.problem import Problem
from tpxl.model.wording import number
from tpxl.reading.formats.ooxml.syntax import Reference
from tpxl.reading.solver.evaluation import Address, addresses
from tpxl.reading.solver.forms import LinearForm, Value, as_number
from tpxl.reading.solver.graph import Vertex, sums_by_variable
from tpxl.reading.solver.labels import NEIGHBOURS, SHOWN_SIGNS
from tpxl.reading.solver.model import SheetModel, row_between

_NOTHING = 1e-7


class Slip(NamedTuple):
    text: str
    may_be_meant: bool = False
    """Whether a warning is enough. Otherwise the model is solved only if the user asks for it."""


def why_infeasible(model: SheetModel) -> str:
    """Name a constraint that the nearest plan misses, by letting each row give way at a price."""
    own, count = model.linear, len(model.rows)
    elastic, rows = LinearModel(), np.arange(count)
    elastic.add_variables(np.zeros(len(model.variables)), own.lower, own.upper)
    over, under = elastic.add_variables(np.ones(count)), elastic.add_variables(np.ones(count))
    elastic.add_rows(count, [own.entries(), (rows, over, -1.0), (rows, under, 1.0)], own.row_lower, own.row_upper)
    values = solve_linear(elastic).values
    if values is None:
        return "no plan meets all its constraints"
    misses = values[over] + values[under]
    worst = int(misses.argmax())
    return (
        "no plan meets all its constraints. "
        f"The nearest misses {model.rows[worst].text} by {number(float(f'{misses[worst]:.9g}'))}"
    )


def why_unbounded(model: SheetModel) -> str:
    limited = {variable for row in model.rows for variable in row.terms}
    free = next((model.variables[variable] for variable in model.objective.terms if variable not in limited), None)
    if free:
        cause = f"no constraint limits {free}"
    elif np.isinf(model.linear.lower).any():
        cause = "its variables may be negative"
    else:
        cause = "a constraint is missing or faces the wrong way"
    return f"{model.setup.objective} has no {'greatest' if model.linear.maximize else 'least'} value, since {cause}"


def find_slips(model: SheetModel, best: Floats, table: Problem | None) -> Iterator[Slip]:
    """The signs of a slip in a model whose optimum is `best`. `table` is what its cells give without it."""
    yield from _shown_but_left_out(model, best)
    yield from _free_routes(model, best)
    yield from map(Slip, _empty_limits(model))
    if all(Vertex.of(row) for row in model.rows if row.terms):
        yield from map(Slip, _unfinished_network(model, table))
        for variable in np.flatnonzero(np.isinf(model.linear.lower) & (best < -_NOTHING)):
            yield Slip(f"its best plan has a negative quantity in {model.variables[variable]}")
    if model.linear.costs @ best == 0 and model.is_feasible(np.zeros(len(best))):
        yield Slip("its best plan ships nothing, since no constraint asks for a delivery")


def _shown_but_left_out(model: SheetModel, best: Floats) -> Iterator[Slip]:
    """Two cells with <=, = or >= between them, which the optimum breaks. Another constraint on them may be meant."""
    constrained = {row.cell for row in model.rows} | {row.limit for row in model.rows}
    for sheet in dict.fromkeys(cell.sheet for cell in (model.setup.objective, *model.variables)):
        for row, line in sheet.constants.items():
            for column, text in line.items():
                if not isinstance(text, str) or (relation := SHOWN_SIGNS.get(text.strip())) is None:
                    continue
                sign = Address(sheet, row, column)
                for rows, columns in ((0, 1), (1, 0)):
                    cells = sign.shifted(-rows, -columns), sign.shifted(rows, columns)
                    if min(cells[0][1:]) < 1:
                        continue
                    left, right = values = [model.cells.cell(cell) for cell in cells]
                    varying = [cell for cell, value in zip(cells, values, strict=True) if isinstance(value, LinearForm)]
                    are_numbers = all(isinstance(value, float | LinearForm) for value in values)
                    if (
                        varying
                        and are_numbers
                        and not (shown := row_between(left, relation, right, *cells)).is_met(best)
                    ):
                        text = f"the sheet shows {shown.text}, but that is not among its constraints"
                        yield Slip(text, may_be_meant=not constrained.isdisjoint(varying))


def _free_routes(model: SheetModel, best: Floats) -> Iterator[Slip]:
    """A blank or a mark such as x means a closed route to a reader, but SUMPRODUCT takes it for a cost of 0.

    That may be meant if the cost is blank and the saved plan uses the route.
    """
    free = np.flatnonzero((model.linear.costs == 0) & (best > _NOTHING))
    is_saved = {model.variables[variable]: bool(model.saved_plan[variable]) for variable in free}
    for plan, costs in _products(model) if is_saved else ():
        for variable, cost in zip(addresses(plan), addresses(costs), strict=True):
            if variable in is_saved and _lacks_cost(model, cost, costs, is_saved[variable]):
                text = f"its best plan ships in {variable} for nothing, since the cost in {cost} is not a number"
                yield Slip(text, may_be_meant=is_saved[variable] and model.cells.cell(cost) is None)


def _products(model: SheetModel) -> Iterator[tuple[Reference, Reference]]:
    """The pairs of a range of variables and a range of costs in the objective's own formula."""

    def is_plan(reference: Reference) -> bool:
        return model.cells.is_variable(Address(reference.sheet, *reference.area[:2]))

    objective = model.setup.objective
    formula = objective.sheet.formulas.get(objective[1:])
    used = model.cells.references.get(formula, []) if formula else []
    ranges = [each for each in used if 1 < each.area.size <= len(model.variables)]
    for pair in zip(ranges[::2], ranges[1::2], strict=False):
        costs, plan = sorted(pair, key=is_plan)
        if is_plan(plan) and (plan.area.height, plan.area.width) == (costs.area.height, costs.area.width):
            yield plan, costs


def _uncounted_routes(model: SheetModel) -> Iterator[str]:
    """The objective stops a line short of the plan, and the table of costs goes on there."""
    free = {model.variables[variable] for variable in np.flatnonzero(model.linear.costs == 0)}
    quantities = {abs(bound) for row in model.rows for bound in (row.lower, row.upper)}
    for plan, costs in _products(model) if free else ():
        for rows, columns in ((plan.area.height, 0), (0, plan.area.width), (-1, 0), (0, -1)):
            variable, cost = (Address(each.sheet, *each.area[:2]).shifted(rows, columns) for each in (plan, costs))
            value = model.cells.saved(cost)
            if variable in free and isinstance(value, float) and value and value not in quantities:
                yield f"its objective, {model.setup.objective}, leaves out {variable} and its cost in {cost}"


def _lacks_cost(model: SheetModel, cell: Address, table: Reference, is_saved: bool) -> bool:
    """A blank does mean 0 on the diagonal of a square table and along a dummy line, as does a mark that Solver used."""
    area, value = table.area, model.cells.cell(cell)
    if isinstance(value, float | LinearForm):
        return False
    if 1 in (area.height, area.width) or (value and (not is_saved or isinstance(as_number(value), float))):
        return True
    if area.height == area.width and cell.row - area.top == cell.column - area.left:
        return False
    lines = area._replace(top=cell.row, bottom=cell.row), area._replace(left=cell.column, right=cell.column)
    return all(
        float in map(type, model.cells.array([Reference(table.sheet, line)], table.sheet).values) for line in lines
    )


def _empty_limits(model: SheetModel) -> Iterator[str]:
    for row in model.rows:
        if (
            row.limit
            and len(row.terms) > 1
            and len(set(row.terms.values())) == 1
            and model.cells.cell(row.limit) is None
        ):
            yield f"it compares the sum in {row.cell} with {row.limit}, which is empty"


def _unfinished_network(model: SheetModel, table: Problem | None) -> Iterator[str]:
    """In a model that only adds shipments up, each should count once where it leaves and once where it arrives."""
    sums = sums_by_variable(model)
    counts = [len({frozenset(row.terms) for row in rows}) for rows in sums]
    closed = {min(row.terms) for row in model.rows if len(row.terms) == 1 and row.upper == 0}
    loose = {variable for variable, count in enumerate(counts) if count < 2} - closed
    if loose:
        yield from _unused_sums(model, loose)
    if loose or max(counts) > 2:
        yield from _miswired_sums(model)
    if table and table.costs.size == len(model.variables):
        for variable in (variable for variable in sorted(loose) if counts[variable]):
            yield f"{model.variables[variable]} is not limited by both a supply and a demand"
    yield from _uncounted_routes(model)


def _unused_sums(model: SheetModel, loose: set[int]) -> Iterator[str]:
    """A sum of loose variables beside others like it, or beside constrained sums and with a limit in line with theirs.

    A source without a limit, or a line of unmet demand, has a sum that is neither.
    """
    constrained = {frozenset(row.terms) for row in model.rows}

    def is_unused(form: Value) -> bool:
        if not isinstance(form, LinearForm) or not 1 < len(form.terms) < len(model.variables):
            return False
        is_sum = all(abs(factor) == 1 for factor in form.terms.values())
        return is_sum and form.terms.keys() <= loose and frozenset(form.terms) not in constrained

    sheets = dict.fromkeys(cell.sheet for cell in model.variables)
    cells = (Address(sheet, *position) for sheet in sheets for position in sorted(sheet.formulas))
    unused = dict.fromkeys(cell for cell in cells if is_unused(model.cells.cell(cell)))
    limits = {row.cell: row.limit for row in model.rows}
    for cell in unused:
        for rows, columns in NEIGHBOURS:
            if (other := cell.shifted(rows, columns)) in limits:
                limit = limits[other]
                is_left_out = limit is None or isinstance(model.cells.saved(limit.shifted(-rows, -columns)), float)
            else:
                is_left_out = other in unused
            if is_left_out:
                yield f"no constraint uses the sum in {cell}"


def _miswired_sums(model: SheetModel) -> Iterator[str]:
    """Where the plan is a table, a sum that stands in place of one of its rows or columns but covers other cells."""
    groups = defaultdict(set)
    for variable, (sheet, row, column) in enumerate(model.variables):
        groups[sheet, row, 0].add(variable)
        groups[sheet, 0, column].add(variable)
    height = sum(column == 0 for _, _, column in groups)
    width = len(groups) - height
    if min(height, width) < 2 or height * width != len(model.variables):
        return
    lines = set(map(frozenset, groups.values()))
    sums = {frozenset(row.terms): row for row in model.rows if 1 < len(row.terms) < len(model.variables)}
    odd = [row for variables, row in sums.items() if variables not in lines]
    if odd and len(odd) <= len(lines - sums.keys()) and 2 * len(odd) <= len(sums):
        for cell in (row.cell for row in odd if len(set(row.terms.values())) == 1):
            yield f"the sum in {cell} is not over one whole row or column of the plan"
