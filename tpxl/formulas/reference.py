"""Write the function reference from the table: `python -m tpxl.formulas.reference [docs/functions.md]`."""

import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from tpxl.cells.ranges import as_rows
from tpxl.formulas.function import FAILURE_CODES, Function, Value
from tpxl.formulas.functions.plans import METHOD_FUNCTIONS
from tpxl.formulas.inputs.arguments import GOAL, PROBLEM, TIES, VIEW
from tpxl.formulas.reference_text import FAILURES, INTRODUCTION, METHODS, READING, VIEWS
from tpxl.formulas.sample import SAMPLE, SAMPLE_COSTS, SAMPLE_DEMAND, SAMPLE_SUPPLY
from tpxl.formulas.table import FUNCTIONS
from tpxl.model.wording import number

_SHARED = (*PROBLEM, VIEW, GOAL, TIES)
_MOST_ROWS = 45
_MOST_CATALOGUE_ROWS = 3


def reference() -> str:
    by_name = {function.name: function for function in FUNCTIONS}
    others = [function for function in FUNCTIONS if function not in METHOD_FUNCTIONS]
    vam = by_name["TP_VAM"]
    index = [["[`TP_VAM`, `TP_NWC`, …](#one-function-for-each-method)", "One method's starting plan."]]
    index += [[f"[`{function.name}`](#{function.name.lower()})", function.description] for function in others]
    blocks = [
        INTRODUCTION,
        _table(["Function", "Result"], index),
        "The examples use this problem. Its three ranges are named `costs`, `supply` and `demand`.",
        _sample(),
        "## Shared arguments",
        _table(["Argument", "Meaning"], ([f"`{argument.name}`", argument.help] for argument in _SHARED)),
        READING,
        VIEWS,
        _example(vam, (*SAMPLE, "table")),
        FAILURES,
        _example(vam, (SAMPLE_COSTS, SAMPLE_DEMAND, SAMPLE_SUPPLY), may_fail=True),
        "## One function for each method",
        _signature(vam),
        METHODS,
        _table(["Function", "Result"], ([f"`{each.name}`", each.description] for each in METHOD_FUNCTIONS)),
        _example(vam, vam.example),
        *(block for function in others for block in _section(function)),
    ]
    return "\n\n".join(block.strip() for block in blocks if block) + "\n"


def _section(function: Function) -> list[str]:
    own = [[f"`{argument.name}`", argument.help] for argument in function.arguments if argument not in _SHARED]
    return [
        f"## {function.name}",
        _signature(function),
        function.description,
        _table(["Argument", "Meaning"], own) if own else "",
        function.details,
        _example(function, function.example),
    ]


def _signature(function: Function) -> str:
    names = (f"[{argument.name}]" if argument.optional else argument.name for argument in function.arguments)
    return f"`{function.name}({', '.join(names)})`"


def _sample() -> str:
    rows: list[list[Value]] = [
        [f"S{index}", *costs, *supply]
        for index, (costs, supply) in enumerate(zip(SAMPLE_COSTS, SAMPLE_SUPPLY, strict=True), 1)
    ]
    header = ["", *(f"D{index + 1}" for index in range(len(SAMPLE_DEMAND[0]))), "supply"]
    return _table(header, [*rows, ["demand", *SAMPLE_DEMAND[0], ""]])


def _example(function: Function, arguments: Sequence[object], may_fail: bool = False) -> str:
    """The formula, and what it really returns."""
    result = function(*arguments)
    grid = result if isinstance(result, list) else [[result]]
    if grid[0][0] in FAILURE_CODES and not may_fail:
        raise RuntimeError(f"The example of {function.name} fails: {grid[0]}")
    most = _MOST_ROWS if function.arguments else _MOST_CATALOGUE_ROWS
    lines = _aligned([[_shown(value) for value in row] for row in grid[:most]]) + (["…"] if len(grid) > most else [])
    formula = f"={function.name}({', '.join(map(_literal, arguments))})"
    return "\n".join(["```text", formula, "", *lines, "```"])


def _aligned(rows: list[list[str]]) -> list[str]:
    """Columns padded within each run of rows. A row's last cell may overflow, as it does in a sheet."""
    if blank := next((index for index, row in enumerate(rows) if not any(row)), 0):
        return [*_aligned(rows[:blank]), "", *_aligned(rows[blank + 1 :])]
    widths = [
        max((len(row[column]) for row in rows if any(row[column + 1 :])), default=0)
        for column in range(len(rows[0]) if rows else 0)
    ]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def _shown(value: Value) -> str:
    if isinstance(value, str):
        return value
    return number(round(value, 4)).upper()


def _literal(argument: object) -> str:
    """An argument as it is typed in a formula."""
    for declared, cells in zip(PROBLEM, SAMPLE, strict=True):
        if argument is cells:
            return declared.name
    if isinstance(argument, list | tuple):
        rows = as_rows(argument, "example")
        return "{" + "; ".join(", ".join(_literal(cell) or '""' for cell in row) for row in rows) + "}"
    if isinstance(argument, int | float):
        return number(argument)
    return "" if argument is None else f'"{argument}"'


def _table(header: Sequence[Value], rows: Iterable[Sequence[Value]]) -> str:
    lines = ["| " + " | ".join(_shown(value).replace("|", "\\|") for value in row) + " |" for row in (header, *rows)]
    return "\n".join([lines[0], "|---" * len(header) + "|", *lines[1:]])


if __name__ == "__main__":
    Path(sys.argv[1] if len(sys.argv) > 1 else "docs/functions.md").write_text(
        reference(), encoding="utf-8", newline="\n"
    )
