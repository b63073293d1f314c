"""A plan as a grid, in each of the four views."""

import math
from collections.abc import Callable

import numpy as np

from tpxl.analysis.measures import exact_sum
from tpxl.cells.values import read_label
from tpxl.exact.table.shortage import SHORTAGE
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
    grid = labelled(tableau, lined_up(tableau, shipments(plan)))
    if len(grid[0]) == 1:
        grid = [[*row, ""] for row in grid]
    balance = balance_row(plan.problem)
    if plan.shortage_cost is not None and plan.unmet_demand.any():
        balance = [BALANCE_LABELS[2], exact_sum(plan.unmet_demand)]
    padding: list[Value] = [""] * (len(grid[0]) - 2)
    return [*grid, [total_label(plan.problem), plan.total_cost, *padding], balance + padding]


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
    problem, rows = plan.problem, route_list(plan.problem, plan.allocation)
    if plan.shortage_cost is not None:
        prices = -plan.shortage_cost if problem.maximize else plan.shortage_cost
        for column in np.flatnonzero(plan.unmet_demand).tolist():
            rows.append(route_row(SHORTAGE, problem.destinations[column], plan.unmet_demand[column], prices[column]))
    return as_grid(rows)


def route_list(problem: Problem, allocation: Floats) -> Grid:
    """A header, and a row for each route that ships."""
    used = np.argwhere(allocation).tolist()
    return [
        route_header(problem.maximize),
        *(
            route_row(problem.sources[i], problem.destinations[j], allocation[i, j], problem.costs[i, j])
            for i, j in used
        ),
    ]


def route_header(maximize: bool) -> list[Value]:
    noun = "profit" if maximize else "cost"
    return ["From", "To", "Quantity", f"Unit {noun}", noun.capitalize()]


def route_row(source: str, destination: str, quantity: float, cost: float) -> list[Value]:
    """The last figure is the product as on paper: 3 × 0.1 is 0.3."""
    quantity, cost = float(quantity), float(cost)
    return [source, destination, quantity, cost, float(on_paper(quantity) * on_paper(cost))]


def labelled(tableau: Tableau, grid: Grid) -> Grid:
    """A grid that is lined up with costs, with the labels that costs has."""
    rows, columns = tableau.rows, tableau.columns
    if rows.labels is not None:
        for row, label in zip(grid, _labels(rows), strict=True):
            row.insert(0, label)
    if columns.labels is not None:
        corner: list[Value] = [] if rows.labels is None else [""]
        grid.insert(0, corner + _labels(columns))
    return grid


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
    return with_closed_marks(plan.problem, plan.allocation)


def with_closed_marks(problem: Problem, figures: Floats) -> Grid:
    """A figure for each route, with `-` on the closed ones."""
    grid: Grid = figures.tolist()
    if problem.closed.any():
        for row, column in np.argwhere(problem.closed).tolist():
            grid[row][column] = CLOSED
    return grid


def label_cell(cell: object) -> Value:
    """A label as it is spilled. A number stays a number, so that a date keeps working under its format."""
    if isinstance(cell, int | float) and type(cell) in (int, float) and abs(cell) < 1e15:
        return cell
    return clipped(read_label(cell))


def _labels(lines: Lines) -> list[Value]:
    return [label_cell(cell) for cell in [*(lines.labels or ()), *[None] * lines.extent][: lines.extent]]


def _sum(values: Floats) -> float:
    return float(on_paper(math.fsum(values.tolist())))


_VIEWS: dict[str, View] = {"plan": plan_view, "table": table_view, "routes": routes_view}
