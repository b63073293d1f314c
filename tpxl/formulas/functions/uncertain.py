"""TP_CRISP, TP_RISK and TP_HEDGE: planning with data that is not known exactly."""

import math
from collections.abc import Callable
from dataclasses import replace
from operator import itemgetter

import numpy as np

from tpxl.analysis.bounded import affordable_solves
from tpxl.analysis.generators import whole_number
from tpxl.analysis.planning.uncertain.crisp import RANKINGS, ranked
from tpxl.analysis.planning.uncertain.hedge import hedged_plan
from tpxl.analysis.planning.uncertain.risk import risk_between
from tpxl.cells.estimates import Corners, estimate_in
from tpxl.cells.ranges import Faults, as_rows
from tpxl.cells.values import CellFault, error_code, read_number
from tpxl.exact.table.shortage import checked_prices
from tpxl.formulas.function import Argument, Function, Grid, Value, as_grid, clipped
from tpxl.formulas.inputs.arguments import COSTS, GOAL, SUPPLY, is_omitted, one_cell, read_choice, read_goal
from tpxl.formulas.inputs.line_values import read_line_values
from tpxl.formulas.inputs.scenarios import read_scenarios
from tpxl.formulas.inputs.tableau import read_tableau
from tpxl.formulas.sample import SAMPLE_COSTS, SAMPLE_SUPPLY
from tpxl.formulas.views import label_cell, labelled, lined_up, route_list, total_label, with_closed_marks
from tpxl.model.errors import InputError, LimitError
from tpxl.model.wording import counted

_FEWEST_DRAWS = 20
_MOST_ESTIMATES = 100_000
_MOST_HEDGE_CELLS = 500_000
"""Routes and scenario demands together."""


def tp_crisp(values: object, ranking: object = None) -> Grid:
    name = read_choice(ranking, "ranking", tuple(RANKINGS))
    rows = _with_estimates_as(_with_corners(values, "values"), lambda corners: ranked(corners, name))
    return [[clipped(cell) if isinstance(cell, str) else _passed(cell) for cell in row] for row in rows]


def tp_risk(
    costs: object,
    supply: object,
    demand: object,
    view: object = None,
    draws: object = None,
    seed: object = None,
    goal: object = None,
) -> Grid:
    shown, maximize = read_choice(view, "view", ("summary", "routes", "table")), read_goal(goal)
    ranges = [_with_corners(cells, name) for cells, name in ((costs, "costs"), (supply, "supply"), (demand, "demand"))]
    tableaux = [read_tableau(*(_with_estimates_as(rows, itemgetter(at)) for rows in ranges)) for at in range(4)]
    corners = [tableau.problem(maximize) for tableau in tableaux]
    asked, affordable = _whole(draws, "draws", 1) or 1000, affordable_solves(corners[0])
    if affordable < min(asked, _FEWEST_DRAWS):
        raise LimitError("This table is too large for a formula to draw many times. tpxl.risk does it in Python.")
    result = risk_between(corners, min(asked, affordable), _whole(seed, "seed", 0))
    notes = [["Note", note] for note in result.notes]
    if affordable < asked:
        notes.append(["Note", f"A formula has time for {affordable:,} of the {asked:,} draws. tpxl.risk has no limit."])
    problem, use = result.problem, result.route_use
    if shown == "table":
        return as_grid([*labelled(tableaux[0], lined_up(tableaux[0], with_closed_marks(problem, use))), *notes])
    if shown == "routes":
        used = np.argwhere(use).tolist()
        routes: Grid = [[problem.sources[i], problem.destinations[j], use.item(i, j)] for i, j in used]
        return as_grid([["From", "To", "Share of draws"], *routes, *notes])
    return as_grid([["Optimum", total_label(problem)], *result.figures(), ["Draws", min(asked, affordable)], *notes])


def tp_hedge(
    costs: object,
    supply: object,
    scenarios: object,
    shortage_cost: object,
    surplus_cost: object = None,
    probabilities: object = None,
    view: object = None,
) -> Grid:
    shown, read = read_choice(view, "view", ("default", "plan", "routes")), read_scenarios(costs, supply, scenarios)
    tableau, problem = read.tableau, read.tableau.problem()
    if problem.costs.size + read.demands.size > _MOST_HEDGE_CELLS:
        raise LimitError(
            f"A formula takes {_MOST_HEDGE_CELLS:,} routes and scenario demands together. tpxl.hedge has no limit."
        )
    shortage = checked_prices(
        read_line_values(tableau.columns, shortage_cost, "shortage_cost", _number), problem.destinations
    )
    surplus = read_line_values(
        tableau.columns, 0 if is_omitted(surplus_cost) else surplus_cost, "surplus_cost", _number
    )
    weights = (
        None if is_omitted(probabilities) else read_line_values(read.rows, probabilities, "probabilities", _number)
    )
    plan = hedged_plan(problem, read.demands, shortage, surplus, weights)
    if shown == "plan":
        return lined_up(tableau, plan.allocation.tolist())
    if shown == "routes":
        return as_grid(route_list(problem, plan.allocation))
    return as_grid(
        [
            *labelled(tableau, lined_up(tableau, with_closed_marks(problem, plan.allocation))),
            ["Expected cost", plan.expected_cost],
            ["Shipping cost", plan.shipping_cost],
            ["Cost of the mean plan", plan.cost_of_mean_plan],
            ["Saving", plan.saving],
        ]
    )


def _with_corners(cells: object, argument: str) -> list[list[object]]:
    """The range, with a tuple of four corners in place of each estimate."""
    faults, rows, estimates = Faults(), [list(row) for row in as_rows(cells, argument)], 0
    for row, values in enumerate(rows):
        for column, cell in enumerate(values):
            if type(cell) is float:
                continue
            try:
                if code := error_code(cell):
                    raise CellFault(f"{code} is an error value.")
                if corners := estimate_in(cell):
                    values[column], estimates = corners, estimates + 1
            except CellFault as fault:
                faults.add(f"{argument}, row {row + 1}, column {column + 1}: {fault}")
        if estimates > _MOST_ESTIMATES:
            raise LimitError(f"A formula takes {counted(_MOST_ESTIMATES, 'estimate')}. Python has no such limit.")
    faults.raise_first()
    return rows


def _with_estimates_as(rows: list[list[object]], chosen: Callable[[Corners], float]) -> list[list[object]]:
    return [[chosen(cell) if isinstance(cell, tuple) else cell for cell in row] for row in rows]


def _passed(cell: object) -> Value:
    """A date or TRUE becomes text, so that the next formula refuses it and does not take it for a number."""
    return cell if isinstance(cell, float) and math.isfinite(cell) else label_cell(cell)


def _number(cell: object) -> float:
    return read_number(cell) or 0.0


def _whole(option: object, argument: str, least: int) -> int:
    """0 if the option is omitted."""
    try:
        return 0 if is_omitted(option) else whole_number(read_number(one_cell(option, argument)), argument, least)
    except CellFault as fault:
        raise InputError(f"{argument}: {fault}") from None


_ESTIMATES = " Any cell may be an estimate, such as 8..12 or 8..10..15."

FUNCTIONS = (
    Function(
        "TP_CRISP",
        "The range with each interval or fuzzy number as one number, ready for any other TP_ function.",
        (
            Argument(
                "values", "Cells such as 8..12, 8..10..15, (8, 10, 15) or (8, 9, 11, 15). All else passes through."
            ),
            Argument("ranking", '"yager" (default), "centroid", "graded", "low" or "high".', optional=True),
        ),
        tp_crisp,
        example=((("8..12", "8..10..15"), ("(8, 9, 11, 15)", "x")),),
        details="[Uncertain data](uncertain.md#estimates) has each ranking's formula.",
    ),
    Function(
        "TP_RISK",
        "How the optimal total spreads when inputs are estimates, or how often each route is used.",
        (
            replace(COSTS, help="Unit costs, as for TP_OPTIMAL." + _ESTIMATES),
            replace(SUPPLY, help="What each source has." + _ESTIMATES),
            Argument("demand", "What each destination needs." + _ESTIMATES),
            Argument(
                "view",
                '"summary" (default): the spread of the total. "routes": the share of draws that use each route, as a '
                'list. "table": the same, lined up with costs.',
                optional=True,
            ),
            Argument("draws", "How many problems to draw and solve. Default: 1000.", optional=True),
            Argument("seed", "A whole number; the same seed gives the same draws. Default: 0.", optional=True),
            GOAL,
        ),
        tp_risk,
        example=((("3..4..6", 6), (5, "2..4")), ((30,), (25,)), (("20..25", "20..25..30"),), None, 100),
        details="[Uncertain data](uncertain.md#risk) says when the best and the worst total are known.",
    ),
    Function(
        "TP_HEDGE",
        "The one plan with the least expected cost, when it must be shipped before demand is known.",
        (
            COSTS,
            SUPPLY,
            Argument("scenarios", "A row of demands for each scenario, with or without names above and before them."),
            Argument("shortage_cost", "The cost of each unit that a destination lacks: one number, or one for each."),
            Argument("surplus_cost", "The cost of each unit too many; below 0, its resale value. Default: 0.", True),
            Argument("probabilities", "One for each scenario, adding up to 1. Default: all equal.", optional=True),
            Argument(
                "view",
                'Omit for the plan lined up with costs, then its costs. "plan": the bare numbers. "routes": a list of '
                "the routes in use.",
                optional=True,
            ),
        ),
        tp_hedge,
        example=(SAMPLE_COSTS, SAMPLE_SUPPLY, ((5, 8, 7, 14), (3, 9, 4, 10), (6, 5, 6, 11)), 120),
        details="[Uncertain data](uncertain.md#hedging) has the model.",
    ),
)
