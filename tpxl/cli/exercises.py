"""`tpxl exercises`: a sheet of problems for hand work, and its answer key."""

import re
from typing import TYPE_CHECKING, Annotated

import typer

from tpxl.cli.document import Output, SteppingStone, document, worked_solution
from tpxl.cli.terminal import say
from tpxl.model.wording import counted, number

if TYPE_CHECKING:
    from tpxl.heuristics.method import Method
    from tpxl.model.problem import Problem


def command(
    output: Output,
    size: Annotated[str, typer.Argument(metavar="SIZE", help="Sources x destinations, from 2x2 to 6x6.")] = "3x4",
    count: Annotated[int, typer.Option("--count", "-n", metavar="N", help="How many problems.")] = 5,
    seed: Annotated[int, typer.Option(metavar="S", help="Another seed gives other problems.")] = 0,
    features: Annotated[
        list[str] | None,
        typer.Option(
            "--with",
            metavar="FEATURE",
            help="dummy, degeneracy, closed-route, profits or second-optimum. Repeat it, or list them with commas.",
        ),
    ] = None,
    method: Annotated[str, typer.Option("--method", "-m", metavar="NAME", help="The starting heuristic.")] = "VAM",
    stepping_stone: SteppingStone = False,
) -> None:
    """Write problems for hand work to OUT, and their worked answers to a second file beside it."""
    from dataclasses import replace

    from tpxl.analysis.explain.exercises import exercises
    from tpxl.analysis.explain.tableaux import problem_chapter
    from tpxl.heuristics.catalogue import find_method
    from tpxl.workbooks.atomic import write_atomically

    if not (sides := re.fullmatch(r"\s*(\d{1,9})\s*[xX×]\s*(\d{1,9})\s*", size)):
        raise typer.BadParameter("give it as 3x4.", param_hint="SIZE")
    start, wanted = find_method(method), [name for given in features or () for name in given.split(",")]
    problems = exercises(int(sides[1]), int(sides[2]), count, seed, method=start, features=wanted)
    sheet, answers = [], []
    for index, problem in enumerate(problems, 1):
        title, statement = f"Exercise {index}", problem_chapter(problem)
        sheet.append(replace(statement, title=title, rule=f"{statement.rule} {_task(start, stepping_stone)}"))
        answers.append(replace(statement, title=title, notes=[_in_short(problem, start)]))
        for chapter in worked_solution(problem, start, "first", stepping_stone):
            answers.append(replace(chapter, title=f"{title}: {chapter.title}"))
    sheet[0] = replace(sheet[0], notes=[f"{start.name}: {start.rule}", _CONVENTIONS])
    key = output.with_stem(f"{output.stem}-answers")
    write_atomically(key, document(key, "Transportation problems: answers", answers))
    write_atomically(output, document(output, "Transportation problems", sheet))
    say(f"Wrote {counted(count, 'exercise')} to {output}, and the answers to {key}")


_CONVENTIONS = (
    "In every exercise: if supply and demand differ, add a dummy line of zeros, and take the first of its cells on a "
    "tie. If a plan is degenerate, put a zero in the best cell that closes no loop. Bring in the cell that improves "
    "the total most for each unit."
)


def _in_short(problem: "Problem", start: "Method") -> str:
    from tpxl.analysis.solve import modi, solve

    first, best = solve(problem, start), modi(problem, start)
    pivots = counted(best.pivots or 0, "pivot")
    return f"{start.name} gives {number(first.total_cost)}. The optimum is {number(best.total_cost)}, after {pivots}."


def _task(start: "Method", by_stones: bool) -> str:
    improvement = "the stepping-stone method" if by_stones else "MODI"
    return f"Start with {start.name}, improve by {improvement}, and say whether another plan is as good."
