"""Survey an OpenDocument spreadsheet."""

import zipfile
from itertools import product
from xml.parsers import expat

from tpxl.cells.addresses import area_at
from tpxl.cells.values import CellError
from tpxl.reading.formats.formulas.ods import excel_syntax, name_meaning
from tpxl.reading.formats.formulas.workbook import CellFormula, Definitions
from tpxl.reading.formats.limits import check_cell_count, read_part
from tpxl.reading.formats.survey import SheetSurvey, Survey
from tpxl.reading.sheet import UNSAVED

_CELLS = ("table:table-cell", "table:covered-table-cell")


def survey_ods(content: bytes, archive: zipfile.ZipFile, name: str) -> Survey:
    scan = _Scan(name)
    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = scan.start, scan.end
    parser.CharacterDataHandler = scan.text.append
    parser.Parse(read_part(archive, "content.xml", name), True)
    return Survey(content, scan.sheets, scan.definitions.named_ranges(), scan.definitions)


class _Scan:
    def __init__(self, name: str) -> None:
        self.name = name
        self.sheets: list[SheetSurvey] = []
        self.definitions = Definitions()
        self.is_in_sheet = False
        self.rows = range(0)
        self.columns = range(0)
        self.cell: dict[str, str] = {}
        self.text: list[str] = []
        self.has_paragraph = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if attributes.get("table:visibility") in ("collapse", "filter"):
            self.sheets[-1].hides_cells = True
        if tag in ("table:named-range", "table:named-expression"):
            scope = self.sheets[-1].name if self.is_in_sheet else None
            self.definitions.names[scope, attributes["table:name"]] = name_meaning(attributes)
        if tag in _CELLS:
            self.columns = _following(self.columns, attributes.get("table:number-columns-repeated"))
            self.cell, self.has_paragraph = attributes, False
            self.text.clear()
        elif tag == "text:p":
            self.has_paragraph = True
        elif tag == "table:table-row":
            self.rows, self.columns = _following(self.rows, attributes.get("table:number-rows-repeated")), range(0)
        elif tag == "table:table":
            self.sheets.append(SheetSurvey(attributes.get("table:name", "")))
            self.rows, self.is_in_sheet = range(0), True

    def end(self, tag: str) -> None:
        if tag == "table:table":
            self.is_in_sheet = False
        if tag not in _CELLS or not ("office:value-type" in self.cell or "table:formula" in self.cell):
            return
        sheet, top, left = self.sheets[-1], self.rows.start, self.columns.start
        sheet.filled += len(self.rows) * len(self.columns)
        check_cell_count(sheet.filled, self.name)
        sheet.height, sheet.width = self.rows.stop, max(sheet.width, self.columns.stop)
        height, width = (int(self.cell.get(f"table:number-{lines}-spanned", 1)) for lines in ("rows", "columns"))
        if height * width > 1:
            sheet.merged.append(area_at(top + 1, left + 1, height, width))
        if "table:formula" in self.cell:
            self._note_formula(excel_syntax(self.cell["table:formula"]))
        if fault := self._fault():
            sheet.faults |= dict.fromkeys(product(self.rows, self.columns), fault)

    def _note_formula(self, text: str) -> None:
        spans = [int(self.cell.get(f"table:number-matrix-{lines}-spanned", 0)) for lines in ("rows", "columns")]
        for row, column in product(self.rows, self.columns):
            area = area_at(row + 1, column + 1, *(span or 1 for span in spans))
            self.definitions.formulas.append(CellFormula(self.sheets[-1].name, area, text, any(spans)))

    def _fault(self) -> CellError | None:
        text, is_formula = "".join(self.text).strip(), "table:formula" in self.cell
        if self.cell.get("calcext:value-type") == "error" or (is_formula and text.startswith(("#", "Err:"))):
            return CellError(text or "#ERROR!")
        has_value = self.has_paragraph or any(key.endswith("value") for key in self.cell)
        return UNSAVED if is_formula and not has_value else None


def _following(lines: range, repeats: str | None) -> range:
    return range(lines.stop, lines.stop + int(repeats or 1))
