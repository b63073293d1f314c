"""Change some cells in a worksheet's XML and leave every other character as it is."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TypeAlias
from xml.sax.saxutils import escape

from tpxl.cells.addresses import Area, cell_name, column_number, parse_area
from tpxl.cells.values import CellError
from tpxl.reading.formats.ooxml.book import Scalar

_ATTRIBUTE = re.compile(r"""([\w:.-]+)\s*=\s*(["'])(.*?)\2""", re.DOTALL)
_FILE_ERRORS = frozenset({"#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A", "#GETTING_DATA"})
_NOT_IN_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


@dataclass(frozen=True)
class NewFormula:
    text: str
    area: Area | None = None
    """The range of an array formula."""
    dynamic_mark: str | None = None


@dataclass(frozen=True)
class Edit:
    value: Scalar
    formula: NewFormula | bool = False
    """What to write in place of the cell's formula; True to leave it as it is, False for none."""
    constant: bool = False
    """Whether the value is the cell's own, and not the saved result of a formula."""


Edits: TypeAlias = dict[int, dict[int, Edit]]
"""By row, then column."""


def edited(xml: str, edits: Edits) -> str:
    return _SheetEditor(xml, edits).result()


def elements(xml: str, tag: str) -> Iterator[re.Match[str]]:
    """Each `tag` element, which must not nest. Group 1 is its prefix, 2 its attributes, 3 its content or None."""
    return element_pattern(tag).finditer(xml)


def element_pattern(tag: str) -> re.Pattern[str]:
    return re.compile(rf"<(\w+:|)(?:{tag})(\s[^>]*?|)(?:/>|>(.*?)</\1(?:{tag})\s*>)", re.DOTALL)


def attributes(element: re.Match[str] | None) -> dict[str, str]:
    found = _ATTRIBUTE.findall(element[2]) if element else []
    return {name: value.replace('"', "&quot;") for name, _, value in found}


def xml_text(text: str) -> str:
    return escape(_NOT_IN_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", text))


def number_text(value: float) -> str:
    return str(int(value)) if value.is_integer() and abs(value) < 1e15 else repr(value)


class _SheetEditor:
    def __init__(self, xml: str, edits: Edits) -> None:
        self.xml, self.edits = xml, edits
        self.data = next(elements(xml, "sheetData"))
        self.prefix = self.data[1]
        columns = map(attributes, elements(xml[: self.data.start()], "col"))
        self.column_styles = {
            column: entry["style"]
            for entry in columns
            if "style" in entry and entry.get("min", "").isdigit() and entry.get("max", "").isdigit()
            for column in range(int(entry["min"]), min(int(entry["max"]), 16_384) + 1)
        }

    def result(self) -> str:
        by_row = dict(self.edits)
        rows, row = {}, 0
        for element in elements(self.data[3] or "", "row"):
            row = int(attributes(element).get("r", row + 1))
            rows[row] = self._row(row, element, by_row.pop(row)) if row in by_row else element[0]
        rows |= {row: self._row(row, None, edits) for row, edits in by_row.items()}
        data = self._element("sheetData", attributes(self.data), "".join(rows[row] for row in sorted(rows)))
        head = element_pattern("dimension").sub(self._dimension, self.xml[: self.data.start()])
        return head + data + self.xml[self.data.end() :]

    def _dimension(self, element: re.Match[str]) -> str:
        """Some readers stop at the declared extent."""
        lines = self.edits.values()
        area = Area(min(self.edits), min(map(min, lines)), max(self.edits), max(map(max, lines)))
        declared = parse_area(attributes(element).get("ref", "")) or area
        return self._element("dimension", {"ref": str(area.joined(declared))})

    def _row(self, row: int, element: re.Match[str] | None, edits: dict[int, Edit]) -> str:
        settings = attributes(element) | {"r": str(row)}
        settings.pop("spans", None)
        row_style = settings.get("s") if settings.get("customFormat") in ("1", "true") else None
        old, column = {}, 0
        for cell in elements(element[3] or "" if element else "", "c"):
            address = attributes(cell).get("r")
            column = column_number(address.rstrip("0123456789")) if address else column + 1
            old[column] = cell
        cells = []
        for column in sorted(old.keys() | edits.keys()):
            if column in edits:
                inherited = row_style or self.column_styles.get(column, "0")
                cells.append(self._cell(cell_name(row, column), old.get(column), edits[column], inherited))
            else:
                own = {"r": cell_name(row, column)} | attributes(old[column])
                cells.append(self._element("c", own, old[column][3] or ""))
        return self._element("row", settings, "".join(cells))

    def _cell(self, address: str, old: re.Match[str] | None, edit: Edit, inherited_style: str) -> str:
        if type(edit.value) is float and not edit.formula and (not old or old[2] == f' r="{address}"'):
            # The short way, for the bulk of a large plan.
            prefix, style = self.prefix, "" if old or inherited_style == "0" else f' s="{inherited_style}"'
            return f'<{prefix}c r="{address}"{style}><{prefix}v>{number_text(edit.value)}</{prefix}v></{prefix}c>'
        before = attributes(old)
        style = before.get("s", "0") if old else inherited_style
        formula, mark = "", None
        if isinstance(edit.formula, NewFormula):
            array = {"t": "array", "ref": str(edit.formula.area)} if edit.formula.area else {}
            formula, mark = self._element("f", array, xml_text(edit.formula.text)), edit.formula.dynamic_mark
        elif edit.formula and old:
            formula, mark = next(elements(old[3], "f"))[0], before.get("cm")
        if isinstance(edit.value, CellError) and edit.value.code not in _FILE_ERRORS:
            # Excel saves its newer errors as #VALUE!. `ca` has it calculate the formula again on opening.
            edit = replace(edit, value=CellError("#VALUE!"))
            formula = re.sub(r"^(<[\w:]+)(?![^>]*\sca=)", r'\1 ca="1"', formula)
        kind, value = self._value(edit)
        if not formula and not value and style == inherited_style:
            return ""
        settings = {"r": address, "s": None if style == "0" else style, "t": kind, "cm": mark}
        return self._element("c", {name: text for name, text in settings.items() if text}, formula + value)

    def _value(self, edit: Edit) -> tuple[str | None, str]:
        value = edit.value
        if value is None:
            return None, ""
        if isinstance(value, str):
            keep_spaces = {"xml:space": "preserve"} if value != value.strip() else {}
            if edit.constant:
                return "inlineStr", self._element("is", {}, self._element("t", keep_spaces, xml_text(value)))
            return "str", self._element("v", keep_spaces, xml_text(value))
        if isinstance(value, CellError):
            return "e", self._element("v", {}, xml_text(value.code))
        return "b" if isinstance(value, bool) else None, self._element("v", {}, number_text(float(value)))

    def _element(self, tag: str, settings: dict[str, str], content: str = "") -> str:
        start = self.prefix + tag + "".join(f' {name}="{value}"' for name, value in settings.items())
        return f"<{start}>{content}</{self.prefix}{tag}>" if content or tag == "v" else f"<{start}/>"
