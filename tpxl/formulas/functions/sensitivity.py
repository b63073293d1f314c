"""TP_SENSITIVITY: Excel Solver's sensitivity report, live."""

import math
from collections.abc import Sequence
from itertools import repeat

import numpy as np

from tpxl.analysis.planning.sensitivity import BALANCED, sensitivity
from tpxl.cells.addresses import LAST_ROW
from tpxl.formulas.function import Argument, Function, Grid, Value, clipped
from tpxl.formulas.functions.plans import limited_problem
from tpxl.formulas.inputs.arguments import CAPACITY, GOAL, MINIMUM, PROBLEM, read_choice
from tpxl.formulas.inputs.tableau import read_tableau
from tpxl.formulas.sample import SAMPLE
from tpxl.model.errors import LimitError

NO_LIMIT = 1e30
"""As Solver writes it."""

REPORT = Argument(
    "report",
    '"routes" (default): reduced costs and cost ranges. "sources" or "destinations": shadow prices and their ranges.',
    optional=True,
)


def tp_sensitivity(
    costs: object,
    supply: object,
    demand: object,
    report: object = None,
    goal: object = None,
    capacity: object = None,
    minimum: object = None,
) -> Grid:
    problem = limited_problem(read_tableau(costs, supply, demand), goal, capacity, minimum)
    chosen = read_choice(report, "report", ("routes", "sources", "destinations"))
    if chosen == "routes" and (routes := np.count_nonzero(~problem.closed)) >= LAST_ROW:
        raise LimitError(f"{routes:,} routes need more rows than a sheet has. tpxl.sensitivity gives them in Python.")
    result = sensitivity(problem)
    noun = "profit" if problem.maximize else "cost"
    header = {
        "routes": ["From", "To", "Shipped", f"Unit {noun}", "Reduced cost"],
        "sources": ["Source", "Supply", "Shipped", "Shadow price"],
        "destinations": ["Destination", "Demand", "Received", "Shadow price"],
    }[chosen]
    header += ["Allowable increase", "Allowable decrease"]
    if chosen == "routes" and problem.has_route_limits:
        header += ["Capacity", "Capacity price", "Minimum", "Minimum price"]
    # A million rows take much less time column by column than through `as_grid`.
    columns = [_shown(column) for column in result.columns(chosen).values()]
    rows: Grid = list(map(list, zip(*columns, repeat(""), strict=False)))
    if rows:
        rows[0][-1] = clipped(" ".join(note for note in result.notes if chosen != "routes" or note != BALANCED))
    return [[*header, "Note"], *rows]


def _shown(column: Sequence[Value]) -> Sequence[Value]:
    if column and isinstance(column[0], str):
        return list(map({name: clipped(str(name)) for name in set(column)}.__getitem__, column))
    return [NO_LIMIT if value == math.inf else value for value in column]


FUNCTIONS = (
    Function(
        "TP_SENSITIVITY",
        "The sensitivity report of the optimum, as Solver gives it: reduced costs, shadow prices and their ranges.",
        (*PROBLEM, REPORT, GOAL, CAPACITY, MINIMUM),
        tp_sensitivity,
        example=SAMPLE,
        details=(
            "A range without limit is 1E+30. Closed routes are left out. The first cell under `Note` says if the plan "
            "is degenerate. With route limits, four more columns give them and their prices. "
            "[Planning](planning.md#sensitivity) has the model and the signs."
        ),
    ),
)
