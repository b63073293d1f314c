"""`tpxl solve`: the plan for the problem in a file."""

from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tpxl.analysis.progress import show_progress
from tpxl.cli import problem_file as options
from tpxl.cli.terminal import cell_text, plain, say, show_grid
from tpxl.model.errors import InputError
from tpxl.model.wording import counted

if TYPE_CHECKING:
    from tpxl.reading.result import Reading
    from tpxl.workbooks.answer import Answer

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
    single_source: Annotated[
        bool, typer.Option("--single-source", help="Serve each destination from one source.")
    ] = False,
    max_open: Annotated[int | None, typer.Option(metavar="N", min=1, help="The most sources that may ship.")] = None,
    effort: Annotated[
        float, typer.Option(metavar="X", min=0.01, max=10_000, help="Scales the work allowed for yes-or-no decisions.")
    ] = 1,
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
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="OUT", help="Also write a .csv file, an .xlsx report or an .html page."),
    ] = None,
    copy: Annotated[
        Path | None,
        typer.Option(metavar="BOOK", help="Write a copy of a Solver workbook with the plan in its variable cells."),
    ] = None,
    method_file: options.MethodFile = None,
) -> None:
    """Solve the problem in a workbook or CSV file."""
    from tpxl.analysis.method_file import methods_from
    from tpxl.heuristics.catalogue import is_optimal_name
    from tpxl.reading.result import Choices
    from tpxl.workbooks.answer import Request, answer_to
    from tpxl.workbooks.atomic import refuse_inputs

    needs_table, decides = steps or not is_optimal_name(method), single_source or max_open is not None
    if needs_table and decides:
        raise typer.BadParameter("--single-source and --max-open go with neither a heuristic nor --steps.")
    job = options.Job(file, supply, demand, as_json, output, (".csv", ".xlsx", ".html"))
    if copy:
        refuse_inputs(copy, job.inputs)
        if output and copy.resolve() == output.resolve():
            raise typer.BadParameter("-o and --copy need different names.")
    choices = Choices(sheet, cells, maximize, assign, cost_column, solver_model, tuple(ignore_column or ()))
    reading = job.read(choices, decimal_mark, encoding, any_kind=not needs_table)
    if copy and not reading.saved:
        raise InputError("--copy fills the variable cells of a Solver model, and none was read. -o writes a report.")
    can_copy = bool(reading.saved and reading.saved.workbook)
    if copy and not can_copy:
        raise InputError("--copy needs an .xlsx or .xlsm workbook. Save this one as .xlsx, or use -o for a report.")
    with methods_from(method_file), show_progress("Solving"):
        answer = answer_to(reading, Request(method, ties, steps, single_source, max_open, effort))
    for note in answer.notes:
        say(f"Note: {plain(note)}", error=True)
    if copy:
        _write_copy(copy, job, reading, answer)
    copy_name = "" if copy or not can_copy else "NEW.xlsm" if file.lower().endswith(".xlsm") else "NEW.xlsx"
    job.deliver(lambda ending: _file(reading, answer, ending), answer.data, lambda: _show(answer, copy_name))
    if copy:
        say(f"Wrote {copy}", error=as_json)


def _write_copy(path: Path, job: options.Job, reading: "Reading", answer: "Answer") -> None:
    from tpxl.workbooks.atomic import write_atomically
    from tpxl.workbooks.solved_copy import solved_copy

    assert reading.saved
    with show_progress("Writing the copy"):
        content, warnings = solved_copy(reading.saved, answer.shipped, path.name)
    write_atomically(path, content, inputs=job.inputs)
    for warning in warnings:
        say(f"Warning: {plain(warning)}", error=True)


def _file(reading: "Reading", answer: "Answer", ending: str) -> bytes:
    from tpxl.workbooks.report import answer_report

    if ending != ".html":
        return answer_report(reading, answer).as_file(ending)
    from tpxl.drawing.network import answer_page

    return answer_page(reading, answer).encode()


def _show(answer: "Answer", copy_name: str) -> None:
    """`copy_name` is the name under which to offer a copy of the workbook, or "" for no offer."""
    from tpxl.workbooks.answer import plan_grid

    # Each table of the working gets column widths of its own.
    for filled, rows in groupby(answer.working or (), key=lambda row: any(cell != "" for cell in row)):
        if filled:
            show_grid(list(rows))
            say()
    plan = answer.plan
    if plan and plan.problem.shape[1] <= _WIDEST_TABLE and plan.problem.shape[0] <= _MOST_ROWS:
        show_grid(plan_grid(plan))
    else:
        show_grid(answer.rows[: _MOST_ROWS + 1])
        if (rest := len(answer.rows) - 1 - _MOST_ROWS) > 0:
            say(f"... and {counted(rest, f'more {answer.row_noun}')}. -o and --json give them all.")
    say()
    has_words = any(isinstance(value, str) for _, value in answer.figures[1:])
    show_grid([[label, cell_text(value)] for label, value in answer.figures] if has_words else answer.figures)
    advice = list(answer.advice)
    if answer.differs_from_sheet and copy_name:
        advice.append(f"--copy {copy_name} writes a copy of the workbook with this plan in its variable cells.")
    if advice:
        say("\n".join(["", *map(plain, advice)]))
