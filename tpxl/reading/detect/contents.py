"""The tables and the lists of lanes on some sheets."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from tpxl.cells.addresses import Area
from tpxl.cells.headings import Role
from tpxl.reading.detect.blocks import find_blocks
from tpxl.reading.detect.lane_lists import LaneTable, headed_lists, unheaded_list
from tpxl.reading.detect.outputs import outputs_on
from tpxl.reading.detect.quantities import QuantityList, lists_in
from tpxl.reading.detect.sides import Side
from tpxl.reading.detect.table import DataTable
from tpxl.reading.detect.unheaded import Sides
from tpxl.reading.sheet import BLANK, Place, Sheet


@dataclass
class Contents:
    lanes: list[LaneTable] = field(default_factory=list)
    tables: list[Sides] = field(default_factory=list)
    """Each table's rows and columns."""

    @classmethod
    def of(cls, sheets: Iterable[Sheet], ignored: Iterable[tuple[Sheet, Place]] = ()) -> "Contents":
        """All but the `ignored` cells and what tpxl and Solver wrote."""
        kinds = {sheet: sheet.kinds.copy() for sheet in sheets}
        for sheet, place in ignored:
            if sheet in kinds:
                kinds[sheet][place] = BLANK
        contents = cls()
        for sheet in kinds:
            for window in outputs_on(sheet):
                kinds[sheet][window] = BLANK
            contents._add(sheet, kinds[sheet])
        return contents

    @classmethod
    def within(cls, sheets: Iterable[Sheet], area: Area) -> "Contents":
        contents = cls()
        for sheet in sheets:
            kinds = np.zeros_like(sheet.kinds)
            window = tuple(slice(lines.start, lines.stop) for lines in sheet.within(area))
            kinds[window] = sheet.kinds[window]
            contents._add(sheet, kinds)
        return contents

    def quantities(self, role: Role | None = None) -> list[QuantityList]:
        """Every line that may hold quantities. `role` is given if the user has said what the file holds."""
        return [entry for sides in self.tables for pair in (sides, sides[::-1]) for entry in lists_in(*pair, role)]

    def _add(self, sheet: Sheet, kinds: np.ndarray) -> None:
        self.lanes += headed_lists(sheet, kinds)
        for table in map(DataTable.of, find_blocks(sheet, kinds)):
            if lanes := unheaded_list(table):
                self.lanes.append(lanes)
            else:
                self.tables.append((Side.of(table), Side.of(table.turn())))
