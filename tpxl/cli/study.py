"""`tpxl study`: methods over many problems."""

import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NamedTuple

import typer
from rich.cells import cell_len

from tpxl.cli.app import INTERRUPTED
from tpxl.cli.problem_file import MethodFile
from tpxl.cli.terminal import plain, say, show_grid
from tpxl.model.errors import InputError

if TYPE_CHECKING:
    from tpxl.workbooks.study.columns import StudyTable
    from tpxl.workbooks.study.outcome import Study

MOST_FAILURES = 20


class _OutputFile(NamedTuple):
    path: Path
    suffixes: tuple[str, ...]
    save: "Callable[[Study, Path], None]"


def command(
    problems: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[PROBLEMS]...",
            help="literature (the default), a size such as 30x30, folders, files or names of examples.",
        ),
    ] = None,
    methods: Annotated[
        list[str] | None,
        typer.Option("--methods", "--method", "-m", metavar="NAMES", help='Names with commas between them, or "all".'),
    ] = None,
    count: Annotated[int | None, typer.Option(min=1, help="How many problems of each size. Default: 20.")] = None,
    kind: Annotated[str | None, typer.Option(help="uniform (the default), distance, degenerate or unbalanced.")] = None,
    seed: Annotated[int | None, typer.Option(min=0, help="The first problem's seed. Default: 0.")] = None,
    maximize: Annotated[bool, typer.Option("--maximize", "--maximise", help="The files hold profits.")] = False,
    pivots: Annotated[bool, typer.Option(help="Count MODI pivots, which is most of the work at large sizes.")] = True,
    workers: Annotated[int | None, typer.Option(min=1, help="How many processes. Default: one a core.")] = None,
    baseline: Annotated[
        str | None, typer.Option(metavar="NAME", help="The method to count wins and test against. Default: VAM.")
    ] = None,
    method_file: MethodFile = None,
    table: Annotated[bool, typer.Option("--table", help="Also print each method's total on each problem.")] = False,
    by_size: Annotated[bool, typer.Option("--by-size", help="Also print a summary of each size.")] = False,
    tests: Annotated[bool, typer.Option("--tests", help="Also print Friedman and Wilcoxon tests.")] = False,
    all_pairs: Annotated[
        bool, typer.Option("--all-pairs", help="Like --tests, for every pair of methods and not only the baseline.")
    ] = False,
    output: Annotated[
        list[Path] | None,
        typer.Option(
            "--output",
            "-o",
            metavar="OUT",
            help="An .xlsx with all tables and charts, a .tex of tables, or a .csv summary. May be repeated.",
        ),
    ] = None,
    results: Annotated[
        Path | None, typer.Option(metavar="CSV", help="A .csv with a row for each problem and method.")
    ] = None,
    profile: Annotated[
        Path | None, typer.Option(metavar="IMAGE", help="Draw the performance profile as .png, .pdf or .svg.")
    ] = None,
    ranking: Annotated[
        Path | None, typer.Option(metavar="IMAGE", help="Draw the mean ranks and gaps as .png, .pdf or .svg.")
    ] = None,
) -> None:
    """Rank methods over the literature, generated problems or a folder of files."""
    from tpxl.analysis.method_file import methods_from, with_loaded
    from tpxl.workbooks.study import run_study
    from tpxl.workbooks.study.extra import require
    from tpxl.workbooks.study.outcome import IMAGES, REPORTS, Study
    from tpxl.workbooks.study.selection import Selection
    from tpxl.workbooks.study.tables import summary_table

    outputs = [_OutputFile(path, REPORTS, partial(Study.save, all_pairs=all_pairs)) for path in output or ()]
    outputs += [_OutputFile(results, (".csv",), Study.save_results)] if results else []
    outputs += [_OutputFile(profile, IMAGES, Study.save_profile)] if profile else []
    outputs += [_OutputFile(ranking, IMAGES, Study.save_ranking)] if ranking else []
    selection = Selection(count, kind, seed, maximize).choose(problems or None)
    _check(outputs, [*selection.files, *(method_file or ())])
    if tests or all_pairs:
        require("scipy")
    if profile or ranking:
        require("matplotlib")
    with methods_from(method_file) as loaded:
        study = run_study(selection, with_loaded(methods, loaded), baseline, pivots=pivots, workers=workers)
    # Writing comes first, so that a closed pipe cannot cost the files; a failed write still leaves the table.
    with warnings.catch_warnings(record=True) as caught:
        written, faults = _write(study, outputs)
    _show(summary_table(f"Study of {study.description}", study.summary, study.baseline))
    tables = [study._problem_table("total_cost")] if table else []
    if by_size:
        tables.append(summary_table("By size", study.by_size(), study.baseline))
    if tests or all_pairs:
        tables += study._test_tables(all_pairs)
    for each in tables:
        say()
        _show(each)
    for path in written:
        say(f"Wrote {path}")
    _warn(study, [*dict.fromkeys(f"Warning: {warning.message}" for warning in caught), *faults])
    if study.unfinished or faults or len(study.failures):
        raise typer.Exit(INTERRUPTED if study.unfinished else 1)


def _check(outputs: list[_OutputFile], inputs: list[Path]) -> None:
    """Refuse before the study what is sure to fail after it."""
    from tpxl.workbooks.study.outcome import check_output

    taken = set()
    for path, suffixes, _ in outputs:
        if path.suffix.lower() not in suffixes:
            raise typer.BadParameter(f"{plain(path.name)} must end in {' or '.join(suffixes)}.")
        if path.resolve() in taken:
            raise typer.BadParameter(f"two outputs name the same file, {plain(path.name)}.")
        taken.add(path.resolve())
        check_output(path, inputs, suffixes)


def _write(study: "Study", outputs: list[_OutputFile]) -> tuple[list[Path], list[str]]:
    """The files that were written, and why the others were not."""
    written, faults = [], []
    # A study that was interrupted before its first result has nothing to put in place of an earlier file.
    for path, _, save in outputs if len(study.results) else ():
        try:
            save(study, path)
            written.append(path)
        except InputError as error:
            faults.append(str(error))
    return written, faults


def _show(table: "StudyTable") -> None:
    """Print the table with headings of two lines, and a * before each optimal entry."""
    rows, columns = table.texts(), []
    for place, column in enumerate(table.columns):
        heading = plain(column.heading)
        first, _, second = heading.partition(" ") if " " in heading else ("", "", heading)
        cells = (f"*{row[place]}" if (index, place) in table.optimal else row[place] for index, row in enumerate(rows))
        texts = [first, second, *cells]
        width = 0 if column.is_text else max(map(cell_len, texts))
        columns.append([" " * (width - cell_len(text)) + text for text in texts])
    say(plain(table.title) + "\n")
    if rows:
        show_grid([line for line in zip(*columns, strict=True) if "".join(line).strip()])
    for note in table.notes:
        say(plain(note))


def _warn(study: "Study", messages: list[str]) -> None:
    failures = study.failures.head(MOST_FAILURES).itertuples(index=False)
    lines = [f"Warning: {caution}" for caution in study.cautions]
    lines += [f"Failed: {problem} (methods: {methods}): {error}" for problem, methods, error in failures]
    if (more := len(study.failures) - MOST_FAILURES) > 0:
        lines.append(f"And {more:,} more. An .xlsx from -o, or --results, has them all.")
    for line in lines + messages:
        say(plain(line), error=True)
