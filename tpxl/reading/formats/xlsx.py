"""Survey an .xlsx or .xlsm workbook."""

import re
import zipfile
from bisect import bisect_right
from xml.parsers import expat

from tpxl.cells.addresses import cell_name, column_number, parse_area, parse_reference
from tpxl.cells.values import CellError
from tpxl.reading.formats.limits import check_cell_count
from tpxl.reading.formats.ooxml.package import TRUE, Package
from tpxl.reading.formats.survey import SheetSurvey, Survey
from tpxl.reading.sheet import UNSAVED, Place

_POSITION = re.compile(rb"""(<(?:\w+:)?(?:c|row)\s(?:[^>]*?\s)?r=["'])([A-Z]*)(\d+)""")


def survey_xlsx(content: bytes, archive: zipfile.ZipFile, name: str) -> Survey:
    package = Package(content, name, archive)
    uncalculated = package.setting("calcPr", "fullCalcOnLoad") in TRUE
    sheets = []
    for title, _, part in package.tabs():
        if package.has(part):
            scan = _Scan(title, xml := package.xml(part), uncalculated)
            sheets.append(scan.sheet)
            if scan.sheet.is_nearly_empty:
                package.write(part, scan.squeezed(xml).decode())
    ranges = [(title, *parse_reference(text)) for title, _, text in package.defined_names()]
    names = [(title, sheet, area) for title, sheet, area in ranges if sheet and area]
    return Survey(package.to_bytes() if any(sheet.rows for sheet in sheets) else content, sheets, names)


class _Scan:
    """One pass over a sheet's XML. Only the values of formulas and errors are looked at."""

    def __init__(self, name: str, xml: bytes, uncalculated: bool) -> None:
        self.sheet = SheetSurvey(name)
        self.rows: set[int] = set()
        self.columns: set[int] = set()
        self.row = self.column = -1
        self.type = ""
        self.results: dict[Place, tuple[str, list[str] | None]] = {}
        """For each formula and error, its type and the text of its value."""
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler = self._start
        self.parser.Parse(xml, True)
        self.sheet.height, self.sheet.width = max(self.rows, default=-1) + 1, max(self.columns, default=-1) + 1
        self._judge_results(uncalculated)

    def squeezed(self, xml: bytes) -> bytes:
        """The sheet with each empty stretch cut down to one row or column, so that a stray cell costs nothing."""
        rows, columns = (sorted({0, *used, *(line + 1 for line in used)})[:-1] for used in (self.rows, self.columns))
        self.sheet.rows, self.sheet.columns = rows, columns

        def moved(match: re.Match[bytes]) -> bytes:
            row = bisect_right(rows, int(match[3]) - 1)
            if not match[2]:
                return b"%s%d" % (match[1], row)
            return match[1] + cell_name(row, bisect_right(columns, column_number(match[2].decode()) - 1)).encode()

        return _POSITION.sub(moved, xml)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if ":" in tag:
            tag = tag.partition(":")[2]
        if tag == "c":
            self.type = attributes.get("t", "n")
            if address := attributes.get("r"):
                letters = address.rstrip("0123456789")
                self.row, self.column = int(address[len(letters) :]) - 1, column_number(letters) - 1
            else:
                self.column += 1
            if self.type == "e":
                self._expect_result()
        elif tag in ("v", "is"):
            self._count()
            if self.results and (self.row, self.column) in self.results:
                self._collect_result()
        elif tag == "f" and self.type:
            self._expect_result()
        elif tag in ("row", "col"):
            self.sheet.hides_cells |= attributes.get("hidden") in TRUE
            if tag == "row":
                self.row, self.column, self.type = int(attributes.get("r", self.row + 2)) - 1, -1, ""
                check_cell_count(self.sheet.filled // 2, f"Sheet {self.sheet.name!r}")
        elif tag == "mergeCell" and (area := parse_area(attributes["ref"])):
            self.sheet.merged.append(area)
        elif tag == "extLst":
            self.type = ""  # Extensions have `f` elements too, which belong to no cell.

    def _count(self) -> None:
        self.sheet.filled += 1
        self.rows.add(self.row)
        self.columns.add(self.column)

    def _expect_result(self) -> None:
        self._count()
        self.results[self.row, self.column] = self.type, None

    def _collect_result(self) -> None:
        def stop(_: str) -> None:
            self.parser.CharacterDataHandler = self.parser.EndElementHandler = None

        pieces: list[str] = []
        self.results[self.row, self.column] = self.type, pieces
        self.parser.CharacterDataHandler, self.parser.EndElementHandler = pieces.append, stop

    def _judge_results(self, uncalculated: bool) -> None:
        values = {place: "".join(pieces or ()).strip() for place, (_, pieces) in self.results.items()}
        # Programs that cannot calculate, such as XlsxWriter, store 0 for every formula and ask Excel to recalculate.
        placeholders = uncalculated and set(values.values()) <= {"0", ""}
        for place, (kind, pieces) in self.results.items():
            if kind == "e":
                self.sheet.faults[place] = CellError(values[place] or "#ERROR!")
            elif pieces is None or (placeholders if values[place] else kind not in ("str", "inlineStr")):
                self.sheet.faults[place] = UNSAVED
