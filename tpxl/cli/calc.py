"""`tpxl calc`: recalculate a workbook without Excel."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tpxl.cli.terminal import say, show_grid
from tpxl.model.errors import InputError
from tpxl.model.wording import counted

if TYPE_CHECKING:
    from tpxl.reading.formats.ooxml.book import Block, Scalar
    from tpxl.workbooks.recalc.report import Result

MOST_ROWS, MOST_COLUMNS = 200, 50
_LAST_ROWS = 5
"""A plan's totals are at its foot, so a long result is cut in the middle."""


def command(
    book: Annotated[Path, typer.Argument(metavar="BOOK", help="An .xlsx or .xlsm workbook. It is never changed.")],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="OUT", help="Write a copy with the fresh results.")
    ] = None,
    values: Annotated[
        bool, typer.Option("--values", help="In the copy, replace the TP_ formulas by their results.")
    ] = False,
    strict: Annotated[bool, typer.Option("--strict", help="Exit with 1 if there is any warning.")] = False,
) -> None:
    """Recalculate a workbook without Excel and print each TP_ formula's result."""
    from tpxl.reading.formats import limits
    from tpxl.workbooks import atomic
    from tpxl.workbooks.recalc import Recalculation

    if values and output is None:
        raise typer.BadParameter("it changes the copy, so it needs -o OUT.", param_hint="--values")
    content = limits.read_file(book)
    if output:
        atomic.refuse_inputs(output, [book])
        _check_suffix(book, output)
    recalculation = Recalculation(content, str(book))
    # Writing comes first, so that a closed pipe cannot cost the file.
    if output:
        atomic.write_atomically(output, recalculation.workbook(values=values), inputs=[book])
    for result in recalculation.results:
        _show(result)
    if not recalculation.results:
        say(f"{book} has no TP_ formulas.")
    if output:
        say(f"Wrote {output}")
    warnings = [f"{result.place}: {note}" for result in recalculation.results for note in result.notes]
    warnings += recalculation.warnings
    for warning in warnings:
        say(f"Warning: {warning}", error=True)
    if strict and warnings:
        raise typer.Exit(1)


def _check_suffix(book: Path, output: Path) -> None:
    suffix = book.suffix.lower()
    if suffix in (".xlsx", ".xlsm", ".xltx", ".xltm") and output.suffix.lower() != suffix:
        raise InputError(f"The copy must end in {suffix}, as {book.name} does, or Excel will not open it.")


def _show(result: "Result") -> None:
    say(f"{result.place}  {_as_typed(result.formula)}")
    if result.options:
        say("with " + ", ".join(f"{name} {value}" for name, value in result.options.items()))
    show_grid(_printable(result.values))
    if len(result.values) > MOST_ROWS or len(result.values[0]) > MOST_COLUMNS:
        size = f"{counted(len(result.values), 'row')} and {counted(len(result.values[0]), 'column')}"
        say(f"(Cut short. The result has {size}; -o writes them all.)")
    if result.notes:
        say("(See the warning below.)")
    say()


def _as_typed(formula: str) -> str:
    """Without the prefixes that only files have."""
    formula = re.sub(r"(?:_xlfn\.)?ANCHORARRAY\(([^()]*)\)", r"\1#", formula)
    return re.sub(r"_xlfn\.|_xlws\.|_xlpm\.|_xludf\.|_xldudf_|\[\d+\]!", "", formula)


def _printable(block: "Block") -> list[list[object]]:
    if len(block) > MOST_ROWS:
        block = [*block[: MOST_ROWS - _LAST_ROWS], ["..."], *block[-_LAST_ROWS:]]
    percentages = [isinstance(heading, str) and heading.endswith(" %") for heading in block[0][:MOST_COLUMNS]]
    return [[_cell(value, percentage) for value, percentage in zip(row, percentages, strict=False)] for row in block]


def _cell(value: "Scalar", percentage: bool) -> object:
    from tpxl.cells.values import CellError

    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float) and percentage and abs(value) >= 0.005:
        return round(value, 2)
    return value.code if isinstance(value, CellError) else value
