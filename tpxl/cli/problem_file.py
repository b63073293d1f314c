"""What `tpxl solve` and `tpxl compare` share: their options, reading the file, and delivering the result."""

import json
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from tpxl.analysis.progress import show_progress
from tpxl.cli.terminal import plain, say

if TYPE_CHECKING:
    from tpxl.reading.result import Choices, Reading

File = Annotated[
    str, typer.Argument(metavar="FILE", help="An .xlsx, .xlsm, .xls, .ods, CSV or TSV file; - for standard input.")
]
Sheet = Annotated[str | None, typer.Option(metavar="NAME", help="The sheet to read, if several hold a problem.")]
Cells = Annotated[
    str | None,
    typer.Option(metavar="RANGE", help="The table to read, as A1:F5; or costs, supply and demand: B2:E4,F2:F4,B5:E5."),
]
Supply = Annotated[str | None, typer.Option(metavar="FILE", help="A file of sources and their supply.")]
Demand = Annotated[str | None, typer.Option(metavar="FILE", help="A file of destinations and their demand.")]
Maximize = Annotated[bool, typer.Option("--maximize", "--maximise", help="The table holds profits: find the largest.")]
Ties = Annotated[Literal["first", "largest"], typer.Option(help="Settles the ties that a heuristic leaves open.")]
DecimalMark = Annotated[
    Literal["point", "comma"] | None, typer.Option(help="Settles text such as 1,234 if the file does not.")
]
Encoding = Annotated[str | None, typer.Option(metavar="NAME", help="A text file's code page, such as cp1250.")]
Assign = Annotated[bool, typer.Option("--assign", help="The table has no quantities: pair its rows with its columns.")]
CostColumn = Annotated[
    str | None, typer.Option(metavar="NAME", help="The heading or letter of a lane list's column of costs.")
]
IgnoreColumn = Annotated[
    list[str] | None, typer.Option(metavar="NAME", help="A lane list's column to pass over. May be repeated.")
]
SolverModel = Annotated[
    bool | None,
    typer.Option(
        "--solver-model/--no-solver-model",
        help="Read a workbook's saved Solver model even if it shows a slip, or skip it.",
    ),
]
MethodFile = Annotated[
    list[Path] | None,
    typer.Option(metavar="FILE.py", help="Run a Python file that calls tpxl.register_method. May be repeated."),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON, and what was read on standard error.")]
Output = Annotated[
    Path | None, typer.Option("--output", "-o", metavar="OUT", help="Also write a .csv file or an .xlsx report.")
]


@dataclass(frozen=True)
class Job:
    """One run of a command on a file."""

    file: str
    supply: str | None
    demand: str | None
    as_json: bool
    output: Path | None
    endings: tuple[str, ...] = (".csv", ".xlsx")
    """The kinds of file that the command can write."""

    @property
    def inputs(self) -> list[Path]:
        """Standard input may be redirected from the very file that is to be written."""
        names = filter(None, (self.file, self.supply, self.demand))
        return [Path("/dev/stdin") if name == "-" else Path(name).expanduser() for name in names]

    def read(
        self, choices: "Choices", decimal_mark: str | None, encoding: str | None, *, any_kind: bool = False
    ) -> "Reading":
        """Read the problem and say what was read, before anything can go wrong with solving it.

        Unless `any_kind`, what is not a table of costs is refused, and fixed costs are left out with a warning.
        """
        from tpxl.reading import read_file
        from tpxl.workbooks.atomic import refuse_inputs

        if self.output:
            refuse_inputs(self.output, self.inputs)
            if self.output.suffix.lower() not in self.endings:
                endings = " or ".join(filter(None, (", ".join(self.endings[:-1]), self.endings[-1])))
                raise typer.BadParameter(f"the name must end in {endings}.", param_hint="-o")
        with show_progress("Reading"):
            reading = read_file(self.file, choices, self.supply, self.demand, decimal_mark, encoding)
        if not any_kind:
            reading = reading.as_transportation()
        # A closed pipe must not cost the output file. It ends the run when the result is printed.
        with suppress(BrokenPipeError):
            say("\n".join(map(plain, reading.summary())), error=self.as_json)
            sys.stdout.flush()
        for warning in reading.warnings:
            say(f"Warning: {plain(warning)}", error=True)
        return reading

    def deliver(self, content: Callable[[str], bytes], data: Callable[[], object], show: Callable[[], None]) -> None:
        """Write `content(ending)` first, so that a reader who closes the pipe early does not cost the file."""
        if self.output:
            from tpxl.workbooks.atomic import write_atomically

            write_atomically(self.output, content(self.output.suffix.lower()), inputs=self.inputs)
        if self.as_json:
            print(json.dumps(data(), allow_nan=False))
        else:
            say()
            show()
        if self.output:
            say(f"Wrote {self.output}", error=self.as_json)
