"""Give the engine the cells' values. Each costs it some 300 bytes, so large blocks that it never reads stay out."""

from collections.abc import Collection

import formualizer

from tpxl.cells.addresses import Area
from tpxl.reading.formats.ooxml.book import Worksheet
from tpxl.workbooks.recalc import engine
from tpxl.workbooks.recalc.cells import Cells
from tpxl.workbooks.recalc.translation.translate import LARGE, Translation


class Feed:
    """Copies constants, and then the spilled values of each pass, from `cells` to the engine `target`."""

    def __init__(self, target: formualizer.Workbook, cells: Cells, translations: Collection[Translation]) -> None:
        self.target, self.cells, self.translations = target, cells, translations
        self._held_back: list[tuple[Worksheet, Area]] = []

    def constants(self) -> None:
        fetched = {reference for translation in self.translations for reference in translation.fetches}
        for sheet in self.cells.book.sheets.values():
            rows = dict(sheet.constants)
            for area in (each.area for each in fetched if each.sheet is sheet and not self._is_read(sheet, each.area)):
                inside = range(area.left, area.right + 1)
                for row in filter(rows.__contains__, range(area.top, area.bottom + 1)):
                    rows[row] = {column: value for column, value in rows[row].items() if column not in inside}
            self.target.add_sheet(sheet.name)
            engine.load(self.target, sheet.name, rows)

    def changes(self) -> None:
        waiting, self._held_back = self._held_back + self.cells.changes, []
        self.cells.changes.clear()
        for sheet, area in waiting:
            if area.size >= LARGE and not self._is_read(sheet, area):
                self._held_back.append((sheet, area))
            else:
                block = engine.block_to_engine(self.cells.values(sheet, area))
                self.target.set_values_batch(sheet.name, area.top, area.left, block)

    def _is_read(self, sheet: Worksheet, area: Area) -> bool:
        return any(
            translation.reads_anywhere
            or any(read.sheet is sheet and read.area.meets(area) for read in translation.reads + translation.may_read)
            for translation in self.translations
        )
