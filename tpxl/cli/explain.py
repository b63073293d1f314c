"""`tpxl explain`: the working for a file's problem, drawn as textbook tableaux."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tpxl.cli import problem_file as options
from tpxl.cli.document import ENDINGS, Output, SteppingStone, document, is_latex, worked_solution
from tpxl.cli.terminal import plain, say

if TYPE_CHECKING:
    from tpxl.analysis.explain.panels import Chapter
    from tpxl.model.problem import Problem


def command(
    file: options.File,
    output: Output,
    method: Annotated[
        str | None,
        typer.Option("--method", "-m", metavar="NAME", help="The heuristic to show, and MODI's start. Default: VAM."),
    ] = None,
    stepping_stone: SteppingStone = False,
    plan: Annotated[
        str | None,
        typer.Option(metavar="ROWS", help='Your own plan, such as "25,5;,20": check it, and improve from it.'),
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
) -> None:
    """Draw every step to the optimum, as a web page or in LaTeX. With --assign, the Hungarian method."""
    from dataclasses import replace

    from tpxl.analysis.explain.hungarian import hungarian_working
    from tpxl.analysis.explain.tableaux import problem_chapter
    from tpxl.analysis.planning.assign import best_assignment
    from tpxl.drawing.documents import refuse_large
    from tpxl.drawing.tex_text import font_warning
    from tpxl.heuristics.catalogue import find_method, is_optimal_name
    from tpxl.reading.result import Choices

    # Courses call these methods too, though they start no plan.
    word = re.sub("[^a-z]", "", (method or "").lower()).removesuffix("method")
    by_stones, assign = stepping_stone or word.startswith("steppingstone"), assign or word == "hungarian"
    if method and (word in ("modi", "hungarian") or word.startswith("steppingstone") or is_optimal_name(method)):
        method = None
    start = find_method(method or "VAM")

    job = options.Job(file, supply, demand, False, output, ENDINGS)
    choices = Choices(sheet, cells, maximize, assign, cost_column, solver_model, tuple(ignore_column or ()))
    reading = job.read(choices, decimal_mark, encoding)
    problem = reading.problem
    refuse_large(*problem.shape)
    statement = replace(problem_chapter(problem), notes=reading.warnings)
    if plan is not None:
        chapters = [statement, *_own_plan(problem, plan, method, by_stones)]
    elif reading.is_assignment and not (method or by_stones):
        working = hungarian_working(best_assignment(problem))
        chapters = [replace(working.chapter(), notes=[*reading.warnings, *working.notes])]
    else:
        chapters = [statement, *worked_solution(problem, start, ties, by_stones)]
    title = "Worked solution" if file == "-" else f"Worked solution: {Path(file).stem}"
    job.deliver(lambda _: document(output, title, chapters), dict, lambda: _show(chapters))
    if is_latex(output) and (warning := font_warning(problem.sources + problem.destinations)):
        say(f"Warning: {plain(warning)}", error=True)


def _own_plan(problem: "Problem", typed: str, method: str | None, by_stones: bool) -> list["Chapter"]:
    """The plan with the verdict on it and, if it is feasible, the pivots from it."""
    from tpxl.analysis.explain.check import check_plan, plan_chapter
    from tpxl.analysis.explain.modi_steps import modi_steps, stepping_stone
    from tpxl.analysis.explain.reach import check_method

    plan = [[_shipment(cell.strip()) for cell in row.split(",")] for row in typed.strip().removesuffix(";").split(";")]
    check = check_plan(problem, plan)
    findings = [check_method(problem, plan, method).reason] if method else []
    chapters = [plan_chapter(problem, plan, check, findings)]
    if check.feasible:
        chapters.append((stepping_stone if by_stones else modi_steps)(problem, plan).chapter())
    return chapters


def _shipment(cell: str) -> float | str | None:
    """Text that is no number is left for the plan check, which reads ε and refuses the rest."""
    try:
        return float(cell)
    except ValueError:
        return None if cell in ("", "-", "x") else cell


def _show(chapters: list["Chapter"]) -> None:
    for chapter in chapters[1:] or chapters:
        say(plain(f"{chapter.title}. {chapter.result.title}: {chapter.result.caption}"))
