"""Read the fixed costs of the sources and the coordinates of the places, from whichever table has them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tpxl.cells.names import name_key
from tpxl.cells.values import read_number
from tpxl.model.errors import InputError
from tpxl.reading.detect.draft import Draft
from tpxl.reading.detect.quantities import QuantityList
from tpxl.reading.detect.sides import FIXED_COSTS, Side
from tpxl.reading.detect.unheaded import Sides
from tpxl.reading.sheet import NUMBER


class _Line(NamedTuple):
    """A row or column of `side`, with a cell for each of `places`."""

    side: Side
    line: int
    places: Side

    def __str__(self) -> str:
        return self.side.describe(self.line)

    def cells(self) -> dict[str, tuple[int, int]]:
        block = self.side.table.block
        return {
            key: block.place(self.line, place) for key, place in zip(self.places.keys, self.places.body, strict=True)
        }


def read_fixed_costs(draft: Draft, tables: list[Sides], left_out: list[Sides]) -> None:
    """Put the fixed costs of `tables` into the draft. Those of the tables that the user `left_out` get a warning."""
    found = [line for line in _lines(tables, FIXED_COSTS) if _concerns(line, draft)]
    for line in found if draft.fixed_costs is None else ():
        values = _fixed_costs(line, draft)
        if draft.fixed_costs is None:
            draft.fixed_costs, draft.parts[FIXED_COSTS] = np.array(values), str(line)
            draft.used.append(line.side.table)
        elif values != draft.fixed_costs.tolist():
            raise InputError(f"Both {draft.parts[FIXED_COSTS]} and {line} could be the fixed costs, and they differ.")
    if draft.fixed_costs is None:
        draft.warnings += [f"{line} was not read." for line in _lines(left_out, FIXED_COSTS) if _concerns(line, draft)]


def read_coordinates(draft: Draft, tables: list[Sides]) -> None:
    """Put the latitude and longitude of each place that has both into the draft."""
    names = draft.network.names if draft.network else draft.sources + draft.destinations
    spelling = {name_key(name): str(name) for name in names if name}
    for north, east in zip(_lines(tables, "latitude"), _lines(tables, "longitude"), strict=False):
        sheet, longitudes = north.side.table.block.sheet, east.cells()
        for key, cell in north.cells().items():
            if key in spelling and key in longitudes and sheet.kinds[cell] == sheet.kinds[longitudes[key]] == NUMBER:
                latitude, longitude = (sheet.read(read_number, place) or 0.0 for place in (cell, longitudes[key]))
                if abs(latitude) <= 90 and abs(longitude) <= 180:
                    draft.coordinates.setdefault(spelling[key], (latitude, longitude))
                else:
                    draft.warnings.append(
                        f"{sheet.address(cell)}: {spelling[key]!r} is off the globe. Are the two swapped?"
                    )


def _lines(tables: list[Sides], attribute: str) -> Iterator[_Line]:
    for sides in tables:
        for side, places in (sides, sides[::-1]):
            yield from (_Line(side, line, places) for line, found in side.attributes.items() if found == attribute)


def _concerns(line: _Line, draft: Draft) -> bool:
    """Whether the line names some of the problem's places, or has no names and a number for each source."""
    keys = set(line.places.keys) - {""}
    if keys:
        names = draft.network.names if draft.network else draft.sources + draft.destinations
        return not keys.isdisjoint(map(name_key, names))
    return len(line.places.body) > 1 or len(draft.sources) == 1


def _fixed_costs(line: _Line, draft: Draft) -> list[float]:
    block, by_name = line.side.table.block, line.cells()
    keys = [name_key(name) for name in draft.sources]
    if draft.network or draft.is_assignment:
        raise InputError(f"{line} holds fixed costs, which count only in a table of costs with supplies.")
    if not any(line.places.keys) and len(line.places.body) == len(keys):
        cells = [block.place(line.line, place) for place in line.places.body]
    elif all(keys) and by_name.keys() >= set(keys):
        cells = [by_name[key] for key in keys]
    else:
        missing = next((repr(name) for name in draft.sources if name and name_key(name) not in by_name), "each source")
        raise InputError(
            f"{line} has no fixed cost for {missing}. Fixed costs are read for the sources, and only them."
        )
    return QuantityList(block.sheet, cells, None).in_order(draft.sources)
