"""TP_WHATIF: the total for each value of one cost, supply or demand."""

import math
from collections.abc import Sequence

from tpxl.analysis.planning.what_if import INVALID, Sweep
from tpxl.cells.ranges import all_cells, as_rows, trimmed
from tpxl.cells.values import CellFault, is_blank, read_cost, read_label, read_quantity, shown
from tpxl.formulas.function import Argument, Function, Grid, Value, as_grid
from tpxl.formulas.inputs.arguments import GOAL, PROBLEM, method_argument, one_cell, read_text
from tpxl.formulas.inputs.tableau import problem_from
from tpxl.formulas.sample import SAMPLE
from tpxl.formulas.views import total_label
from tpxl.model.errors import InputError

TARGET = Argument(
    "target",
    'What to change: a source ("Lille"), a destination, or a route ("Lille>Porto", or two cells). '
    "Without labels, the names are S1, S2, … and D1, D2, …",
)
VALUES = Argument("values", "A row or a column of values to try. For a route, x closes it.")


def tp_whatif(
    costs: object,
    supply: object,
    demand: object,
    target: object,
    values: object,
    method: object = None,
    goal: object = None,
) -> Grid:
    problem = problem_from(costs, supply, demand, goal)
    names = [read_label(one_cell(cell, "target")) for cell in all_cells(target, "target")]
    block = trimmed(as_rows(values, "values"))
    if not block:
        raise InputError('values is empty. Give the values to try; "x" closes a route.')
    if len(block) > 1 and len(block[0]) > 1:
        raise InputError(f"values must be one row or column, but is {len(block)} × {len(block[0])}.")
    sweep = Sweep(problem, names[0] if len(names) == 1 else names, read_text(method, "method", "optimal"))
    header = ["Value", total_label(problem), "Change", "Unused (+) or unmet (−)", "Routes changed", "Note"]
    return as_grid([header, *(_row(sweep, cell) for line in block for cell in line)])


def _row(sweep: Sweep, cell: object) -> Sequence[Value | None]:
    if is_blank(cell):
        return []
    try:
        value = read_cost(cell) if sweep.target.is_route else read_quantity(cell)
    except CellFault as fault:
        return [shown(cell).strip("'"), INVALID, None, None, None, str(fault)]
    outcome = sweep.outcome(value)
    return [
        "Closed" if math.isinf(value) else value,
        outcome.status if outcome.total_cost is None else outcome.total_cost,
        outcome.change,
        outcome.surplus,
        {None: None, True: "Yes", False: "No"}[outcome.routes_changed],
        outcome.note,
    ]


FUNCTIONS = (
    Function(
        "TP_WHATIF",
        "The total for each value of one cost, supply or demand, and whether the routes in use change.",
        (*PROBLEM, TARGET, VALUES, method_argument("optimal"), GOAL),
        tp_whatif,
        example=(*SAMPLE, "S3>D2", (8, 20, 40, "x")),
        details=(
            "A value that leaves no plan shows `Infeasible` in place of its total, and one that cannot be used shows "
            "`Invalid`; `Note` gives the cause. A blank value gives a blank row. [Planning](planning.md#what-if) has "
            "the rules for `target` and `Routes changed`."
        ),
    ),
)
