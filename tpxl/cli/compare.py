"""`tpxl compare`: the heuristics beside the optimum, for the problem in a file."""

from typing import Annotated

import typer

from tpxl.analysis.progress import show_progress
from tpxl.cli import problem_file as options
from tpxl.cli.terminal import show_grid


def command(
    file: options.File,
    method: Annotated[
        list[str] | None,
        typer.Option(
            "--method", "--methods", "-m", metavar="NAMES", help='Such as "NWC,VAM", or "all". May be repeated.'
        ),
    ] = None,
    maximize: options.Maximize = False,
    ties: options.Ties = "first",
    sheet: options.Sheet = None,
    cells: options.Cells = None,
    supply: options.Supply = None,
    demand: options.Demand = None,
    assign: options.Assign = False,
    cost_column: options.CostColumn = None,
    ignore_column: options.IgnoreColumn = None,
    solver_model: options.SolverModel = None,
    decimal_mark: options.DecimalMark = None,
    encoding: options.Encoding = None,
    as_json: options.AsJson = False,
    output: options.Output = None,
    method_file: options.MethodFile = None,
) -> None:
    """Compare the heuristics with the optimum on a file's problem."""
    from tpxl.analysis.compare import comparison
    from tpxl.analysis.method_file import methods_from, with_loaded
    from tpxl.reading.result import Choices
    from tpxl.workbooks.report import comparison_grid, comparison_report

    job = options.Job(file, supply, demand, as_json, output)
    choices = Choices(sheet, cells, maximize, assign, cost_column, solver_model, tuple(ignore_column or ()))
    reading = job.read(choices, decimal_mark, encoding)
    with methods_from(method_file) as loaded, show_progress("Comparing") as report:
        rows = comparison(reading.problem, with_loaded(method, loaded), ties, report)
    job.deliver(
        lambda ending: comparison_report(reading, rows).as_file(ending),
        lambda: [row._asdict() for row in rows],
        lambda: show_grid(comparison_grid(reading.problem, rows)),
    )
