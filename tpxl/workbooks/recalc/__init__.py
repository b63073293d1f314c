"""Recalculate an .xlsx or .xlsm workbook without Excel.

`translation` rewrites each formula for the `engine`, `calculation` runs them and lays the results out in `cells`,
`report` says what came of it, and `writing` makes the copy.
"""

from tpxl.model.errors import TpxlError

try:
    import formualizer  # noqa: F401
except ImportError:
    raise TpxlError(
        "Recalculating a workbook needs the formualizer package, which is not installed here. "
        "Run: python -m pip install formualizer. It has no build for Windows on ARM; use an x64 Python there."
    ) from None

from tpxl.reading.formats.ooxml.package import Package
from tpxl.reading.formats.ooxml.reader import read_book
from tpxl.workbooks.recalc import report
from tpxl.workbooks.recalc.calculation import calculate
from tpxl.workbooks.recalc.writing.writer import Writer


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
