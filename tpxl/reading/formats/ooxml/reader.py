"""Read a workbook's cells, formulas, names and tables, in memory that grows only with the cells in use."""

import io
import math
import re
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from xml.etree.ElementTree import Element, ParseError, iterparse

from tpxl.cells.addresses import LAST_COLUMN, LAST_ROW, Area, area_at, column_number, moved, parse_area
from tpxl.cells.values import CellError
from tpxl.model.errors import TpxlError
from tpxl.reading.formats import limits
from tpxl.reading.formats.ooxml.book import ExcelTable, Formula, Scalar, Workbook, Worksheet
from tpxl.reading.formats.ooxml.package import TRUE, Package

_BUILT_IN_DATES = {*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)}
_CELL_TAG = re.compile(rb"<(?:\w+:)?c[\s>]")


def read_book(content: bytes, name: str) -> Workbook:
    try:
        return _read(Package(content, name))
    except TpxlError:
        raise
    except (ParseError, LookupError, ValueError):
        raise limits.damaged(name) from None


def _read(package: Package) -> Workbook:
    book = Workbook(
        package.name,
        sheets={},
        names={},
        tables={},
        epoch=datetime(1904, 1, 1) if package.setting("workbookPr", "date1904") in TRUE else datetime(1899, 12, 30),
        saved_by_excel=package.setting("fileVersion", "appName") == "xl",
        rounds_as_shown=package.setting("calcPr", "fullPrecision") in ("0", "false"),
    )
    tabs = []
    for name, kind, part in package.tabs():
        tabs.append(Worksheet(_unescaped(name), part))
        if kind == "worksheet":
            book.sheets[tabs[-1].name.lower()] = tabs[-1]
    for name, tab, text in package.defined_names():
        book.names[None if tab is None else tabs[tab], name.lower()] = text.removeprefix("=")
    if not book.sheets:
        raise limits.damaged(book.name)
    _check_cell_count(package, book)
    strings = [
        _rich_text(item)
        for part in package.related(package.workbook, "sharedStrings")
        for item in _elements(package.xml(part), "si")
    ]
    date_styles = _date_styles(package)
    for sheet in book.sheets.values():
        _SheetReader(sheet, strings, date_styles, book.epoch).read(package.xml(sheet.part))
        for table in map(package.tree, package.related(sheet.part, "table")):
            columns = tuple(_unescaped(column.attrib["name"]).lower() for column in table.iterfind("*/{*}tableColumn"))
            edges = int(table.get("headerRowCount", 1)), int(table.get("totalsRowCount", 0))
            book.tables[table.attrib["displayName"].lower()] = ExcelTable(sheet, _area(table), columns, *edges)
    return book


def _check_cell_count(package: Package, book: Workbook) -> None:
    """Counting tags is far quicker than reading them, so a workbook past the limit is refused at once."""
    parts = [sheet.part for sheet in book.sheets.values()]
    if sum(map(package.size, parts)) > len("<c/>") * limits.MAX_CELLS:
        count = 0
        for xml in map(package.xml, parts):
            tag = _CELL_TAG.search(xml)
            count += sum(xml.count(tag[0][:-1] + end) for end in (b" ", b">", b"/", b"\n")) if tag else 0
            limits.check_cell_count(count, book.name)


class _SheetReader:
    def __init__(self, sheet: Worksheet, strings: list[str], date_styles: set[str], epoch: datetime) -> None:
        self.sheet, self.strings, self.date_styles, self.epoch = sheet, strings, date_styles, epoch
        self.shared: dict[str | None, Formula] = {}

    def read(self, xml: bytes) -> None:
        row = 0
        for element in _elements(xml, "row", "mergeCell"):
            if element.tag.endswith("row"):
                row = int(element.get("r", row + 1))
                self.sheet.hides_rows |= element.get("hidden") in TRUE
                self._read_row(row, element)
            else:
                self.sheet.merged.append(_area(element))
        for formula in self.sheet.formulas.values():
            if formula.kind == "shared" and not formula.text:
                first = self.shared[formula.group]
                formula.text = moved(first.text, formula.row - first.row, formula.column - first.column)
            self._take_saved_values(formula)

    def _read_row(self, row: int, element: Element) -> None:
        namespace = element.tag.removesuffix("row")
        cell_tag, value_tag, formula_tag = namespace + "c", namespace + "v", namespace + "f"
        values = self.sheet.constants.get(row, {})
        column = 0
        for cell in element.findall(cell_tag):
            address = cell.get("r")
            column = column_number(address.rstrip("0123456789")) if address else column + 1
            if column > LAST_COLUMN or not 0 < row <= LAST_ROW:
                raise ValueError("a cell lies outside the sheet")
            value = self._value(cell, cell.findtext(value_tag))
            if value is not None:
                values[column] = value
            if cell.get("s", "0") in self.date_styles or cell.get("t") == "d":
                self.sheet.dates.add((row, column))
            if (source := cell.find(formula_tag)) is not None:
                self._read_formula(row, column, source, cell.get("cm"))
        if values:
            self.sheet.constants[row] = values

    def _value(self, cell: Element, text: str | None) -> Scalar:
        kind = cell.get("t", "n")
        if kind == "inlineStr":
            inline = cell.find("{*}is")
            return text if inline is None else _rich_text(inline)
        if kind == "str" and text is not None:
            return _unescaped(text)
        if not text or text.isspace():
            return None
        if kind == "n":
            number = float(text)
            return number if math.isfinite(number) else CellError("#NUM!")
        if kind == "s":
            return self.strings[int(text)]
        if kind == "d":
            is_time = text[2:3] == ":"
            moment = datetime.combine(self.epoch, time.fromisoformat(text)) if is_time else datetime.fromisoformat(text)
            return (moment.replace(tzinfo=None) - self.epoch) / timedelta(days=1)
        return text.strip() in TRUE if kind == "b" else CellError(text.strip())

    def _read_formula(self, row: int, column: int, source: Element, dynamic_mark: str | None) -> None:
        kind, text = source.get("t", "normal"), (source.text or "").strip().removeprefix("=")
        # Excel puts an empty formula in the other cells of a volatile spill.
        if not text and kind not in ("shared", "dataTable"):
            return
        formula = Formula(self.sheet, row, column, _unescaped(text), area_at(row, column), kind=kind)
        if kind == "shared":
            formula.group = source.get("si")
            if text:
                self.shared[formula.group] = formula
        elif kind != "normal" and source.get("ref"):
            declared = _area(source)
            formula.saved_area = Area(row, column, max(row, declared.bottom), max(column, declared.right))
            formula.dynamic_mark = dynamic_mark
        self.sheet.formulas[row, column] = formula

    def _take_saved_values(self, formula: Formula) -> None:
        area, sheet = formula.saved_area, self.sheet
        for row, column in area.cells() if area.size < 10_000 else list(sheet.constants_in(area)):
            if sheet.formulas.get((row, column), formula) is formula and column in sheet.constants.get(row, ()):
                formula.saved[row, column] = sheet.constants[row].pop(column)


def _elements(xml: bytes, *names: str) -> Iterator[Element]:
    """Each element with one of `names`, emptied once it has been used."""
    endings = tuple("}" + name for name in names)
    for _, element in iterparse(io.BytesIO(xml)):
        if element.tag.endswith(endings):
            yield element
            element.clear()


def _area(element: Element) -> Area:
    area = parse_area(element.attrib["ref"])
    if area is None:
        raise ValueError("not a range")
    return area


def _rich_text(item: Element) -> str:
    """The runs of a string, without its phonetic guide."""
    runs = [child if child.tag.endswith("}t") else child.find("{*}t") for child in item if "}rPh" not in child.tag]
    return _unescaped("".join(run.text or "" for run in runs if run is not None))


def _unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    units = re.sub("_x([0-9A-Fa-f]{4})_", lambda match: chr(int(match[1], 16)), text)
    return units.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _date_styles(package: Package) -> set[str]:
    found = set()
    for styles in map(package.tree, package.related(package.workbook, "styles")):
        codes = {entry.get("numFmtId"): entry.get("formatCode", "") for entry in styles.iterfind("{*}numFmts/*")}
        for index, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
            code_id = style.get("numFmtId", "0")
            if _shows_date(codes[code_id]) if code_id in codes else int(code_id) in _BUILT_IN_DATES:
                found.add(str(index))
    return found


def _shows_date(code: str) -> bool:
    symbols = re.sub(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|(?<=s)\.0+|general', "", code.lower()).partition(";")[0]
    return bool(re.search("[dmyhs]", symbols)) and not re.search("[0#?]", symbols)
