"""A further range with one number for each source or destination, such as a fixed cost or a shortage cost."""

from collections.abc import Callable

import numpy as np

from tpxl.cells.names import is_heading, name_keys
from tpxl.cells.ranges import Faults, as_rows
from tpxl.cells.values import CellFault, is_blank
from tpxl.formulas.inputs.lines import Lines, match_names
from tpxl.formulas.inputs.quantities import Quantities, readings_of
from tpxl.model.arrays import Floats
from tpxl.model.errors import InputError
from tpxl.model.wording import counted


def read_line_values(lines: Lines, cells: object, argument: str, reader: Callable[[object], float]) -> Floats:
    """Return `reader(cell)` for each of `lines`. One cell stands for all, and names beside the values are matched.

    A blank is a fault, since it could as well be the cell beside the labels of costs.
    """
    rows, faults = as_rows(cells, argument), Faults()

    def read(cell: object) -> float:
        if is_blank(cell):
            raise CellFault("the value is missing (a blank is not read as 0).")
        return reader(cell)

    if len(rows) == len(rows[0]) == 1:
        values = [faults.read(read, rows[0][0], lambda: argument, 0.0)] * len(lines.places)
    else:
        given, positions = _paired(lines, readings_of(rows), argument, faults)
        values = [
            faults.read(read, given.cells[position], _place(argument, given.start + position, lines, line), 0.0)
            for line, position in enumerate(positions)
        ]
    faults.raise_first()
    return np.array(values, dtype=np.float64)


def _paired(lines: Lines, readings: list[Quantities], argument: str, faults: Faults) -> tuple[Quantities, list[int]]:
    """The reading that fits `lines`, and the position of each line's value in it."""
    names, count = lines.names, len(lines.places)
    named = [given for given in readings if given.names is not None and names is not None]
    fitting = [given for given in named if given.is_named_like(names or ())]
    for given in () if fitting else readings:
        headed = bool(given.cells) and is_heading(given.cells[0])
        unexplained_blank = given.starts_blank and not name_keys(lines.labels or ())
        is_plain = not (given in named or given.doubtful or headed or unexplained_blank)
        if is_plain and len(given.cells) == lines.extent and len(name_keys(given.cells)) <= count:
            return given, lines.places
    for given in fitting or [each for each in reversed(named) if not each.doubtful]:
        positions = match_names(given.names or (), names or (), argument, faults)
        faults.raise_first()
        return given, list(positions.values())
    found = counted(len(name_keys(readings[-1].cells)), "value") if readings else "several rows and columns"
    raise InputError(f"{argument} must be one number, or one row or column of {count:,}, but has {found}.")


def _place(argument: str, position: int, lines: Lines, line: int) -> Callable[[], str]:
    return lambda: f"{argument}, position {position + 1}" + (f" ({lines.names[line]})" if lines.names else "")
