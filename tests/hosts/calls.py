"""The calls that every real host must answer as native Python does. They are drawn from the function table."""

from typing import NamedTuple

import pytest

from tpxl.cells.ranges import as_rows
from tpxl.cells.values import CellError
from tpxl.formulas.function import FAILURE_CODES
from tpxl.formulas.sample import SAMPLE_COSTS
from tpxl.formulas.table import FUNCTIONS

BY_NAME = {function.name: function for function in FUNCTIONS}
SOURCES, DESTINATIONS = ("Łódź", "東京", "São Paulo 😀"), ("Köln", "Αθήνα", "Київ", "O’Hare")


class Call(NamedTuple):
    """A formula. An argument is None (skipped), a float, text, or a range as a list of rows.

    In a range, None is a blank and a CellError is an error cell.
    """

    kind: str
    name: str
    arguments: list

    @property
    def id(self):
        return f"{self.name}-{self.kind}"

    def native(self):
        return as_grid(BY_NAME[self.name](*self.arguments))

    def as_json(self):
        """[name, arguments] for a driver, with an error cell as {"error": "#N/A"}."""
        return [self.name, _map_cells(self.arguments, _json_cell)]


def call_of(kind, name, *arguments):
    """A Call whose numbers are floats and whose sequences are ranges, as in a sheet."""
    shaped = [as_rows(each, name) if isinstance(each, list | tuple) else each for each in arguments]
    return Call(kind, name, _map_cells(shaped, lambda cell: float(cell) if type(cell) is int else cell))


def as_grid(result):
    """A single value, a flat row or a list of rows, as a list of rows."""
    return [list(row) for row in as_rows(result, "result")]


def is_failure(result):
    return as_grid(result)[0][0] in FAILURE_CODES


def assert_same(result, expected):
    """A host's result has the shape, the text and the numbers of `expected`. A true error is given as its code."""
    result, expected = as_grid(result), as_grid(expected)
    assert len(result) == len(expected), f"got {result[:2]}, expected {expected[:2]}"
    for row, expected_row in zip(result, expected, strict=True):
        assert row == [each if isinstance(each, str) else pytest.approx(each, 1e-12, 1e-12) for each in expected_row]


def _map_cells(cells, convert):
    return [_map_cells(cell, convert) for cell in cells] if isinstance(cells, list | tuple) else convert(cells)


def _json_cell(cell):
    return {"error": cell.code} if isinstance(cell, CellError) else cell


def _with_last_number(call, kind, cell):
    """`call` with `cell` in place of the last number of its first range."""
    rows = [list(row) for row in call.arguments[0]]
    row, column = max((r, c) for r, line in enumerate(rows) for c, value in enumerate(line) if type(value) is float)
    rows[row][column] = cell
    return Call(kind, call.name, [rows, *call.arguments[1:]])


def _calls_of(function):
    example = call_of("example", function.name, *function.example)
    yield example
    given, names = example.arguments, [argument.name for argument in function.arguments]
    if given and isinstance(given[0], list) and any(float in map(type, row) for row in given[0]):
        yield _with_last_number(example, "blank", None)
        yield _with_last_number(example, "error", CellError("#N/A"))
    if "goal" in names[len(given) + 1 :]:
        yield Call("skipped", function.name, [*given, *[None] * (names.index("goal") - len(given)), "max"])
    if given and function.example[0] is SAMPLE_COSTS:
        labelled = [[None, *DESTINATIONS], *([name, *row] for name, row in zip(SOURCES, given[0], strict=True))]
        view = ["table"] if names[len(given) :][:1] == ["view"] and len(given) == 3 else []
        yield Call("names", function.name, [labelled, *given[1:], *view])


CALLS = [call for function in FUNCTIONS for call in _calls_of(function)]
"""For each function: its documented example and, where they apply, the kinds blank, error, skipped and names."""

each_call = pytest.mark.parametrize("call", CALLS, ids=lambda call: call.id)
