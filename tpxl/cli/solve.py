"""`tpxl solve`: the plan for the problem in a file."""

from typing import TYPE_CHECKING, Annotated

import typer

from tpxl.cli import problem_file as options
from tpxl.cli.terminal import say, show_grid
from tpxl.model.wording import counted

if TYPE_CHECKING:
    from tpxl.formulas.function import Grid
    from tpxl.model.problem import Problem
    from tpxl.model.solution import Solution

_WIDEST_TABLE, _MOST_ROWS = 12, 200


def command(
    file: options.File,
    method: Annotated[
        str, typer.Option("--method", "-m", metavar="NAME", help="A starting heuristic, such as VAM or NWC.")
    ] = "optimal",
    maximize: options.Maximize = False,
    ties: options.Ties = "first",
    steps: Annotated[
        bool, typer.Option("--steps", help="Show the working; for the optimum, the MODI pivots from VAM.")
    ] = False,
    sheet: options.Sheet = None,
    cells: options.Cells = None,
    supply: options.Supply = None,
    demand: options.Demand = None,
    decimal_mark: options.DecimalMark = None,
    encoding: options.Encoding = None,
    as_json: options.AsJson = False,
    output: options.Output = None,
) -> None:
    """Solve the problem in a workbook or CSV file."""
    from tpxl.workbooks.report import plan_report

    job = options.Job(file, supply, demand, as_json, output)
    reading = job.read(sheet, cells, maximize, decimal_mark, encoding)
    plan, working = _solved(reading.problem, method, ties, steps)
    for note in plan.notes:
        say(f"Note: {note}", error=True)
    job.deliver(lambda: plan_report(reading, plan, working), lambda: _data(plan, working), lambda: _show(plan, working))


def _solved(problem: "Problem", method: str, ties: str, with_steps: bool) -> tuple["Solution", "Grid | None"]:
    from tpxl.analysis.solve import is_optimal_name, solve

    if not with_steps:
        return solve(problem, method, ties), None
    from tpxl.analysis.explain.modi_steps import modi_steps
    from tpxl.analysis.explain.steps import steps
    from tpxl.formulas.functions.modi import modi_grid
    from tpxl.formulas.functions.steps import working_grid

    # Where several plans are optimal, the plan shown has to be the one at which the working ends.
    if is_optimal_name(method):
        pivots = modi_steps(problem, "VAM")
        return pivots.solution, modi_grid(pivots)
    working = steps(problem, method, ties)
    return working.solution, working_grid(working)


def _data(plan: "Solution", working: "Grid | None") -> dict[str, object]:
    return {
        "method": plan.method,
        "total_cost": plan.total_cost,
        "sources": plan.problem.sources,
        "destinations": plan.problem.destinations,
        "allocation": plan.allocation.tolist(),
        "unused_supply": plan.unused_supply.tolist(),
        "unmet_demand": plan.unmet_demand.tolist(),
    } | ({"steps": working} if working else {})


def _show(plan: "Solution", working: "Grid | None") -> None:
    from itertools import groupby

    from tpxl.formulas.views import balance_row, total_label
    from tpxl.workbooks.report import plan_grid, routes_grid

    # Each table of the working gets column widths of its own.
    for filled, rows in groupby(working or (), key=lambda row: any(cell != "" for cell in row)):
        if filled:
            show_grid(list(rows))
            say()
    problem = plan.problem
    fits = problem.shape[1] <= _WIDEST_TABLE and problem.shape[0] <= _MOST_ROWS
    grid = plan_grid(plan) if fits else routes_grid(plan)
    show_grid(grid if fits else grid[: _MOST_ROWS + 1])
    if not fits and len(grid) > _MOST_ROWS + 1:
        say(f"... and {counted(len(grid) - _MOST_ROWS - 1, 'more route')}. -o and --json give them all.")
    say()
    balance = [balance_row(problem)] if problem.surplus else []
    show_grid([["Method", plan.method], [total_label(problem), plan.total_cost], *balance])
