"""What `tpxl explain` and `tpxl exercises` share: writing tableaux as an HTML page or a LaTeX document."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from tpxl.analysis.explain.panels import Chapter
    from tpxl.heuristics.method import Method
    from tpxl.model.problem import Problem

ENDINGS = (".html", ".htm", ".tex")


def _checked(output: Path) -> Path:
    if output.suffix.lower() not in ENDINGS:
        raise typer.BadParameter("the name must end in .html or .tex.")
    return output.expanduser()


Output = Annotated[
    Path, typer.Option("--output", "-o", metavar="OUT", callback=_checked, help="The .html or .tex file to write.")
]
SteppingStone = Annotated[
    bool, typer.Option("--stepping-stone", help="Improve the start by the stepping-stone method, and not by MODI.")
]


def is_latex(output: Path) -> bool:
    return output.suffix.lower() == ".tex"


def document(output: Path, title: str, chapters: Sequence["Chapter"]) -> bytes:
    """The chapters in the format that the name of `output` asks for."""
    from tpxl.drawing.documents import html_document, latex_document

    return (latex_document if is_latex(output) else html_document)(title, chapters).encode()


def worked_solution(problem: "Problem", method: "Method", ties: str, by_stones: bool) -> list["Chapter"]:
    """The method's steps, and the pivots from the very basis at which they end."""
    from tpxl.analysis.explain.modi_steps import pivots_from
    from tpxl.analysis.explain.steps import steps

    start = steps(problem, method, ties)
    return [start.chapter(), pivots_from(start.solution, by_stones).chapter()]
