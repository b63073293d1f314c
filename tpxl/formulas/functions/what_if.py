"""TP_WHATIF: the total for each value of one cost, supply or demand."""

import math
from collections.abc import Sequence

from tpxl.analysis.bounded import affordable_solves
from tpxl.analysis.planning.sweep import INVALID, NOT_SOLVED, Outcome, Sweep
from tpxl.cells.ranges import all_cells, as_rows, trimmed
from tpxl.cells.values import CellFault, is_blank, read_cost, read_label, read_quantity, shown
from tpxl.formulas.function import Argument, Function, Grid, Value, as_grid
from tpxl.formulas.inputs.arguments import GOAL, PROBLEM, method_argument, one_cell, read_goal, read_text
from tpxl.formulas.inputs.shortage import SHORTAGE_COST, read_shortage_cost
from tpxl.formulas.inputs.tableau import read_tableau
from tpxl.formulas.sample import SAMPLE
from tpxl.formulas.views import total_label
from tpxl.heuristics.engine.work import SECOND
from tpxl.model.errors import InputError, LimitError

TARGET = Argument(
    "target",
    'What to change: a source ("Lille"), a destination, or a route ("Lille>Porto", or two cells). '
    "Without labels, the names are S1, S2, … and D1, D2, …",
)
VALUES = Argument("values", "A row or a column of values to try. For a route, x closes it.")

_MOST_VALUES = 50_000
_HEURISTIC_WORK = 4 * SECOND
_OUT_OF_TIME = "A formula has no time for more solves of this size. tpxl.what_if has no limit."


def tp_whatif(
    costs: object,
    supply: object,
    demand: object,
    target: object,
    values: object,
    method: object = None,
    goal: object = None,
    shortage_cost: object = None,
) -> Grid:
    tableau = read_tableau(costs, supply, demand)
    problem = tableau.problem(read_goal(goal))
    names = [read_label(one_cell(cell, "target")) for cell in all_cells(target, "target")]
    block = trimmed(as_rows(values, "values"))
    if not block:
        raise InputError('values is empty. Give the values to try; "x" closes a route.')
    if len(block) > 1 and len(block[0]) > 1:
        raise InputError(f"values must be one row or column, but is {len(block)} × {len(block[0])}.")
    cells = [cell for line in block for cell in line]
    if len(cells) > _MOST_VALUES:
        raise LimitError(f"A formula takes {_MOST_VALUES:,} values. tpxl.what_if has no limit.")
    prices = read_shortage_cost(tableau.columns, shortage_cost)
    chosen = read_text(method, "method", "optimal")
    sweep = Sweep(problem, names[0] if len(names) == 1 else names, chosen, prices, _HEURISTIC_WORK)
    rows: list[Sequence[Value | None]] = [[] for _ in cells]
    tried = {}
    for index, cell in enumerate(cells):
        try:
            if not is_blank(cell):
                tried[index] = read_cost(cell) if sweep.target.is_route else read_quantity(cell)
        except CellFault as fault:
            rows[index] = [shown(cell).strip("'"), INVALID, None, None, None, str(fault)]
    # Telling whether the optimum's routes changed takes up to two smaller solves more.
    solves = affordable_solves(problem, 3_000_000 + 25_000 * sum(problem.shape)) if sweep.is_optimal else math.inf
    for (index, value), outcome in zip(tried.items(), sweep.outcomes([*tried.values()], max(solves, 1)), strict=True):
        rows[index] = _row(value, outcome)
    header = ["Value", total_label(problem), "Change", "Unused (+) or unmet (−)", "Routes changed", "Note"]
    return as_grid([header, *rows])


def _row(value: float, outcome: Outcome) -> Sequence[Value | None]:
    return [
        "Closed" if math.isinf(value) else value,
        outcome.status if outcome.total_cost is None else outcome.total_cost,
        outcome.change,
        outcome.surplus,
        {None: None, True: "Yes", False: "No"}[outcome.routes_changed],
        _OUT_OF_TIME if outcome.status == NOT_SOLVED else outcome.note,
    ]


FUNCTIONS = (
    Function(
        "TP_WHATIF",
        "The total for each value of one cost, supply or demand, and whether the routes in use change.",
        (*PROBLEM, TARGET, VALUES, method_argument("optimal"), GOAL, SHORTAGE_COST),
        tp_whatif,
        example=(*SAMPLE, "S3>D2", (8, 20, 40, "x")),
        details=(
            "A value that leaves no plan shows `Infeasible` in place of its total, and one that cannot be used shows "
            "`Invalid`; `Note` gives the cause. A blank value gives a blank row, and one past the work that a "
            "formula may do shows `Not solved`. [Planning](planning.md#what-if) has "
            "the rules for `target` and `Routes changed`."
        ),
    ),
)
