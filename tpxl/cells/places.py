"""A list of places with their latitudes and longitudes."""

import re
from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

import numpy as np

from tpxl.cells.headings import tokens
from tpxl.cells.ranges import Cells, Faults, Rows, all_blank, as_rows, trimmed
from tpxl.cells.values import CellFault, is_blank, read_label, read_number
from tpxl.model.arrays import Floats
from tpxl.model.errors import InputError
from tpxl.model.wording import counted, number

AXES = ("latitude", "longitude")
_AXIS_WORDS = (
    frozenset({"lat", "latitude", "latitud", "latitudine", "breite", "breitengrad", "lintang"}),
    frozenset({"lon", "lng", "long", "longitude", "longitud", "longitudine", "lange", "langengrad", "bujur"}),
)
_HEMISPHERES = ("ns", "ew")
_DEGREES = re.compile(r"\s*([^°a-z]+)°?\s*([nsew]?)\s*")


class Places(NamedTuple):
    labels: list[Hashable]
    degrees: Floats
    """A row of latitude and longitude for each place."""
    headed: bool
    """Whether headings say which column is which."""


def axis_of(heading: object) -> int | None:
    """Return 0 if the heading says latitude, 1 if it says longitude, and else None."""
    words = tokens(heading) if isinstance(heading, str) else ()
    axes = [axis for axis, known in enumerate(_AXIS_WORDS) if not known.isdisjoint(words)]
    return axes[0] if len(axes) == 1 else None


def read_degrees(cell: object, axis: int) -> float:
    """Return the latitude (axis 0) or longitude (axis 1) in a cell, such as 48.85 or `8.61° W`, or raise CellFault."""
    hemisphere = ""
    if isinstance(cell, str) and (match := _DEGREES.fullmatch(cell.casefold())):
        cell, hemisphere = match.groups()
        if hemisphere not in _HEMISPHERES[axis]:
            raise CellFault(f"{hemisphere.upper()} marks a {AXES[1 - axis]}. Latitude and longitude look swapped.")
    if (degrees := read_number(cell)) is None:
        raise CellFault(f"the {AXES[axis]} is missing.")
    most = 90 * (axis + 1)
    if not (0 if hemisphere else -most) <= degrees <= most:
        hint = " Latitude and longitude look swapped." if axis == 0 and 90 < abs(degrees) <= 180 else ""
        raise CellFault(f"the {AXES[axis]} {number(degrees)} is not between -{most} and {most}.{hint}")
    return -degrees if hemisphere in ("s", "w") else degrees


def read_places(given: Any, argument: str) -> Places:
    """Read rows of name, latitude and longitude, with or without a header row. Blank rows are passed over."""
    rows, first = _rows_of(given, argument)
    columns = _headed_columns(rows[0], argument) if rows else None
    if rows and columns is None and len(rows[0]) != 3:
        raise InputError(
            f"{argument} needs the 3 columns name, latitude and longitude, or a header row that names the last two, "
            f"but has {counted(len(rows[0]), 'column')}."
        )
    faults, degrees = Faults(), []
    labels: list[Hashable] = []
    for index, row in enumerate(rows[1:] if columns else rows, first + bool(columns)):
        name, *coordinates = (row[column] for column in columns or range(3))
        if all_blank([name, *coordinates]):
            continue
        try:
            if not (text := read_label(name)):
                raise CellFault("the name is missing.")
            degrees.append([read_degrees(cell, axis) for axis, cell in enumerate(coordinates)])
        except CellFault as fault:
            faults.add(f"{argument}, row {index}{f' ({name})' if isinstance(name, str) and name else ''}: {fault}")
        else:
            labels.append(name if isinstance(name, int | float) else text)
    faults.raise_first()
    if not labels:
        raise InputError(f"{argument} is empty: it needs a row of name, latitude and longitude.")
    return Places(labels, np.array(degrees), columns is not None)


def _rows_of(given: Any, argument: str) -> tuple[Rows, int]:
    """The rows, and the number by which the user knows the first."""
    if hasattr(given, "columns"):
        frame = given.reset_index() if given.shape[1] == 2 or given.index.dtype.kind not in "iu" else given
        rows = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
        return ([list(frame.columns), *rows], 0) if _headed_columns(frame.columns, argument) else (rows, 1)
    if isinstance(given, Mapping):
        given = [[name, *(pair if np.iterable(pair) else [pair])] for name, pair in given.items()]
    return trimmed(as_rows(given, argument)), 1


def _headed_columns(header: Cells, argument: str) -> tuple[int, int, int] | None:
    """Where the name, the latitude and the longitude stand; None unless the row heads both coordinates."""
    axes = [axis_of(cell) for cell in header]
    if 0 not in axes or 1 not in axes:
        return None
    others = [column for column, axis in enumerate(axes) if axis is None and not (column and is_blank(header[column]))]
    if not others or axes.count(0) > 1 or axes.count(1) > 1:
        raise InputError(f"{argument} needs one column each of names, latitudes and longitudes.")
    return others[0], axes.index(0), axes.index(1)
