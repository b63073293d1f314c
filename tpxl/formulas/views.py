"""A plan as a grid, in each of the four views."""

import math
from collections.abc import Callable

import numpy as np

from tpxl.analysis.measures import exact_sum
from tpxl.cells.values import read_label
from tpxl.formulas.function import Grid, Value, as_grid, clipped
from tpxl.formulas.inputs.arguments import is_omitted, read_choice, read_text
from tpxl.formulas.inputs.lines import Lines
from tpxl.formulas.inputs.tableau import Tableau
from tpxl.model.arrays import Floats
from tpxl.model.errors import InputError
from tpxl.model.problem import Problem
from tpxl.model.solution import Solution
from tpxl.model.units import on_paper

CLOSED = "-"
TOTAL_LABELS = ("Total cost", "Total profit")
BALANCE_LABELS = ("Balanced", "Unused supply", "Unmet demand")

View = Callable[[Tableau, Solution], Grid]


def read_view(view: object) -> View:
    if is_omitted(view) or read_text(view, "view", "").casefold() == "default":
        return default_view
    try:
        return _VIEWS[read_choice(view, "view", tuple(_VIEWS))]
    except InputError as error:
        raise InputError(f"{error} Omit it for the plan with its total.") from None


def total_label(problem: Problem) -> str:
    return TOTAL_LABELS[problem.maximize]


def balance_row(problem: Problem) -> list[Value]:
    surplus = problem.surplus
    return [BALANCE_LABELS[(surplus > 0) + 2 * (surplus < 0)], abs(surplus)]


def default_view(tableau: Tableau, plan: Solution) -> Grid:
    """Cell for cell with costs, then the total and the balance."""
    grid = lined_up(tableau, shipments(plan))
    rows, columns = tableau.rows, tableau.columns
    if rows.labels is not None:
        for row, label in zip(grid, _labels(rows), strict=True):
            row.insert(0, label)
    if columns.labels is not None:
        corner: list[Value] = [] if rows.labels is None else [""]
        grid.insert(0, corner + _labels(columns))
    if len(grid[0]) == 1:
        grid = [[*row, ""] for row in grid]
    padding: list[Value] = [""] * (len(grid[0]) - 2)
    return [*grid, [total_label(plan.problem), plan.total_cost, *padding], balance_row(plan.problem) + padding]


def plan_view(tableau: Tableau, plan: Solution) -> Grid:
    """Numbers only, so that SUMPRODUCT with costs works: a closed route ships 0."""
    return lined_up(tableau, plan.allocation.tolist())


def table_view(tableau: Tableau | None, plan: Solution) -> Grid:
    """With names, and for each line what it ships, what it has or needs, and the difference."""
    problem, shipped = plan.problem, plan.allocation
    sent, received = ([exact_sum(line[line > 0]) for line in lines] for lines in (shipped, shipped.T))
    margins = zip(
        problem.sources, shipments(plan), sent, problem.supply.tolist(), plan.unused_supply.tolist(), strict=True
    )
    return as_grid(
        [
            ["", *problem.destinations, "Shipped", "Supply", "Unused"],
            *([name, *row, *margin] for name, row, *margin in margins),
            ["Received", *received, _sum(shipped[shipped > 0])],
            ["Demand", *problem.demand.tolist()],
            ["Unmet", *plan.unmet_demand.tolist()],
            [total_label(problem), plan.total_cost],
        ]
    )


def routes_view(tableau: Tableau | None, plan: Solution) -> Grid:
    """A row for each route in use. There is no total row, so that a sum over the last column is the total."""
    problem = plan.problem
    noun = "profit" if problem.maximize else "cost"
    rows: Grid = [["From", "To", "Quantity", f"Unit {noun}", noun.capitalize()]]
    for row, column in np.argwhere(plan.allocation).tolist():
        quantity, cost = float(plan.allocation[row, column]), float(problem.costs[row, column])
        rows.append([problem.sources[row], problem.destinations[column], quantity, cost, _product(quantity, cost)])
    return as_grid(rows)


def lined_up(tableau: Tableau, values: Grid) -> Grid:
    """An m × n grid with the blank lines of costs put back."""
    rows, columns = tableau.rows, tableau.columns
    if (rows.extent, columns.extent) == (len(rows.places), len(columns.places)):
        return values
    grid: Grid = [[""] * columns.extent for _ in range(rows.extent)]
    for row, line in zip(rows.places, values, strict=True):
        for column, value in zip(columns.places, line, strict=True):
            grid[row][column] = value
    return grid


def shipments(plan: Solution) -> Grid:
    """The allocation, with `-` on closed routes."""
    grid: Grid = plan.allocation.tolist()
    if plan.problem.closed.any():
        for row, column in np.argwhere(plan.problem.closed).tolist():
            grid[row][column] = CLOSED
    return grid


def _labels(lines: Lines) -> list[Value]:
    """The labels of costs; a number stays a number, so that a date keeps working under its format."""
    cells = [*(lines.labels or ()), *[None] * lines.extent][: lines.extent]
    return [
        cell
        if isinstance(cell, int | float) and type(cell) in (int, float) and abs(cell) < 1e15
        else clipped(read_label(cell))
        for cell in cells
    ]


def _sum(values: Floats) -> float:
    return float(on_paper(math.fsum(values.tolist())))


def _product(quantity: float, cost: float) -> float:
    """As on paper: 3 × 0.1 is 0.3."""
    return float(on_paper(quantity) * on_paper(cost))


_VIEWS: dict[str, View] = {"plan": plan_view, "table": table_view, "routes": routes_view}
