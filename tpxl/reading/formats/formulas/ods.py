"""Spell an OpenDocument spreadsheet's formulas and names as Excel does."""

import re

from tpxl.cells.addresses import area_at, moved, on_sheet, parse_area, split_sheet
from tpxl.reading.formats.formulas.workbook import UNREADABLE

_QUOTED = r"'(?:[^']|'')*'"
_TOKEN = re.compile(rf""""(?:[^"]|"")*"|\[(?:{_QUOTED}|[^\]'])*\]|[;~|!]|COM\.MICROSOFT\.""")
_END = rf"\$?({_QUOTED}|[^.:']*)\.([$A-Z\d]+)"
_RANGE = re.compile(rf"{_END}(?::{_END})?")
_OPERATORS = {";": ",", "~": ",", "!": " ", "|": ";", "COM.MICROSOFT.": ""}


def excel_syntax(formula: str) -> str:
    """`SUM(A1:B2,Costs!C3)` from `of:=SUM([.A1:.B2];[$Costs.C3])`."""

    def spelled(token: re.Match[str]) -> str:
        return excel_range(token[0][1:-1]) if token[0].startswith("[") else _OPERATORS.get(token[0], token[0])

    return _TOKEN.sub(spelled, re.sub(r"^(?:\w+:)?=", "", formula))


def excel_range(address: str) -> str:
    """`Costs!$A$1:$B$2` from `$Costs.$A$1:.$B$2`."""
    if "#REF!" in address:
        return "#REF!"
    match = _RANGE.fullmatch(address)
    if not match or match[3] not in (None, "", match[1]):
        return UNREADABLE
    sheet, cells = match[1], f"{match[2]}:{match[4]}" if match[4] else match[2]
    if sheet.startswith("'"):
        return f"{sheet}!{cells}"
    return on_sheet(sheet, cells) if sheet else cells


def name_meaning(attributes: dict[str, str]) -> str:
    """What a named range or expression stands for, as seen from A1."""
    text = excel_syntax(attributes.get("table:expression") or f"[{attributes.get('table:cell-range-address')}]")
    base = parse_area(split_sheet(excel_range(attributes.get("table:base-cell-address", ".A1")))[1]) or area_at(1, 1)
    return moved(text, 1 - base.top, 1 - base.left)
