"""Recalculate an .xlsx or .xlsm workbook without Excel."""

from tpxl.reading.formats.ooxml.package import Package
from tpxl.reading.formats.ooxml.reader import read_book
from tpxl.workbooks.recalc import report
from tpxl.workbooks.recalc.calculation import calculate
from tpxl.workbooks.recalc.writer import Writer


class Recalculation:
    """The workbook in `content`, calculated. `name` is what messages call it."""

    def __init__(self, content: bytes, name: str = "The workbook") -> None:
        self._content, self._name = content, name
        self._calculation = calculate(read_book(content, name))
        self.results = report.results(self._calculation)
        self.warnings = report.warnings(self._calculation)

    def workbook(self, *, values: bool = False) -> bytes:
        """A copy with fresh saved values. With `values`, the TP_ formulas are replaced by their results."""
        frozen = report.formulas_to_freeze(self._calculation) if values else set()
        return Writer(Package(self._content, self._name), self._calculation, frozen).workbook()
