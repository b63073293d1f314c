"""TP_SENSITIVITY: Excel Solver's sensitivity report, live."""

import math

import numpy as np

from tpxl.analysis.planning.sensitivity import notes_on, sensitivity_tables
from tpxl.formulas.function import Argument, Function, Grid, as_grid
from tpxl.formulas.inputs.arguments import GOAL, PROBLEM, read_choice
from tpxl.formulas.inputs.tableau import problem_from
from tpxl.formulas.sample import SAMPLE
from tpxl.model.errors import LimitError

NO_LIMIT = 1e30
"""As Solver writes it."""
_SHEET_ROWS = 1_048_576

REPORT = Argument(
    "report",
    '"routes" (default): reduced costs and cost ranges. "sources" or "destinations": shadow prices and their ranges.',
    optional=True,
)


def tp_sensitivity(costs: object, supply: object, demand: object, report: object = None, goal: object = None) -> Grid:
    problem = problem_from(costs, supply, demand, goal)
    chosen = read_choice(report, "report", ("routes", "sources", "destinations"))
    if chosen == "routes" and (routes := np.count_nonzero(~problem.closed)) >= _SHEET_ROWS:
        raise LimitError(f"{routes:,} routes need more rows than a sheet has. tpxl.sensitivity gives them in Python.")
    plan, tables = sensitivity_tables(problem)
    noun = "profit" if problem.maximize else "cost"
    header = {
        "routes": ["From", "To", "Shipped", f"Unit {noun}", "Reduced cost"],
        "sources": ["Source", "Supply", "Shipped", "Shadow price"],
        "destinations": ["Destination", "Demand", "Received", "Shadow price"],
    }[chosen]
    rows = [
        [NO_LIMIT if value == math.inf else value for value in row]
        for row in zip(*tables[chosen].values(), strict=True)
    ]
    if rows:
        rows[0].append(" ".join(notes_on(plan, chosen)))
    return as_grid([[*header, "Allowable increase", "Allowable decrease", "Note"], *rows])


FUNCTIONS = (
    Function(
        "TP_SENSITIVITY",
        "The sensitivity report of the optimum, as Solver gives it: reduced costs, shadow prices and their ranges.",
        (*PROBLEM, REPORT, GOAL),
        tp_sensitivity,
        example=SAMPLE,
        details=(
            "A range without limit is 1E+30. Closed routes are left out. The first cell under `Note` says if the plan "
            "is degenerate. [Planning](planning.md#sensitivity) has the model and the signs."
        ),
    ),
)
