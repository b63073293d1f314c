"""The TP_ formula that does Solver's work on a sheet, where its ranges allow one."""

from itertools import islice

import numpy as np

from tpxl.cells.addresses import Area, area_at, on_sheet, parse_reference
from tpxl.model.arrays import Floats
from tpxl.model.problem import Problem
from tpxl.model.wording import number
from tpxl.reading.formats.ooxml.syntax import Reference, only_reference
from tpxl.reading.solver.evaluation import Address
from tpxl.reading.solver.graph import Vertex
from tpxl.reading.solver.model import SheetModel
from tpxl.reading.solver.names import place

_LONGEST_LITERAL = 12
_MOST_TRIED = 12


def replacing_formula(
    model: SheetModel, problem: Problem, sources: list[Vertex], destinations: list[Vertex], is_assignment: bool
) -> str | None:
    """None if the costs are not one block of cells, or a list of quantities is not one line."""
    costs = _block_holding(model, problem.costs)
    goal = '"max"' if problem.maximize else ""
    if is_assignment:
        name, arguments = "TP_ASSIGN", [costs, "", goal]
    else:
        supply, demand = _line(model, sources, problem.supply), _line(model, destinations, problem.demand)
        limits = ["" if limit is None else _limit(model, limit) for limit in (problem.capacity, problem.minimum)]
        name, arguments = "TP_OPTIMAL", [costs, supply, demand, "", goal, *limits]
    if None in arguments:
        return None
    return f"={name}({', '.join(map(str, arguments)).rstrip(', ')})"


def three_ranges(model: SheetModel, problem: Problem, sources: list[Vertex], destinations: list[Vertex]) -> str | None:
    """The costs, the supply and the demand as --cells takes them, if each is a plain range."""
    lines = _line(model, sources, problem.supply), _line(model, destinations, problem.demand)
    ranges = []
    for text in (_block_holding(model, problem.costs), *lines):
        sheet, area = parse_reference(text or "")
        if area is None:
            return None
        ranges.append(on_sheet(sheet or model.setup.sheet.name, area))
    return ",".join(ranges)


def _spelled(model: SheetModel, reference: Reference) -> str:
    return str(reference.area) if reference.sheet is model.setup.sheet else place(reference)


def _numbers(model: SheetModel, reference: Reference) -> Floats:
    """A range's values, with infinity where there is no number."""
    values = model.cells.array([reference], reference.sheet).values
    numbers = [value if isinstance(value, float) else np.inf for value in values]
    return np.array(numbers).reshape(reference.area.height, reference.area.width)


def _block_holding(model: SheetModel, table: Floats) -> str | None:
    """A range that starts where one of the model's references does and holds `table`, upright or on its side."""
    used = [reference for references in model.cells.references.values() for reference in references]
    used += [reference for each in model.setup.constraints if (reference := only_reference(each.right))]
    first = table.item(0)
    corners = dict.fromkeys(Address(reference.sheet, *reference.area[:2]) for reference in used)
    values = ((cell, model.cells.cell(cell)) for cell in corners)
    alike = (cell for cell, value in values if value == first or (np.isinf(first) and isinstance(value, str | None)))
    for corner in islice(alike, _MOST_TRIED):
        for wanted, spelling in ((table, "{}"), (table.T, "TRANSPOSE({})")):
            block = Reference(corner.sheet, area_at(corner.row, corner.column, *wanted.shape))
            if np.array_equal(_numbers(model, block), wanted):
                return spelling.format(_spelled(model, block))
    return None


def _limit(model: SheetModel, limit: Floats) -> str | None:
    return number(limit.item(0)) if (limit == limit.item(0)).all() else _block_holding(model, limit)


def _line(model: SheetModel, nodes: list[Vertex], quantities: Floats) -> str | None:
    """The range of a side's quantities, or the numbers themselves if they were typed into Solver."""
    first, last = nodes[0].row.limit, nodes[-1].row.limit
    if first and last:
        line = Reference(first.sheet, Area(*first[1:], *first[1:]).joined(Area(*last[1:], *last[1:])))
        if line.area.size == len(nodes) and np.array_equal(_numbers(model, line).ravel(), quantities):
            return _spelled(model, line)
    elif len(nodes) <= _LONGEST_LITERAL and not any(node.row.limit for node in nodes):
        return "{" + ", ".join(map(number, quantities.tolist())) + "}"
    return None
