"""Structured references, such as `Lanes[Cost]` and `Lanes[[#This Row],[From]:[To]]`."""

import re

from tpxl.cells.addresses import Area
from tpxl.reading.formats.ooxml.book import ExcelTable, Formula, Unsupported, Workbook, Worksheet

_ITEM = re.compile(r"\[(@?)((?:'.|[^\[\]'])*)\]")


def table_area(text: str, book: Workbook, host: Formula) -> tuple[Worksheet, Area]:
    name, bracket, specifier = text.lower().partition("[")
    around = (table for table in book.tables.values() if table.sheet is host.sheet and table.area.meets(host.cell))
    table = book.tables.get(name) if name else next(around, None)
    if table is None:
        raise Unsupported(f"{text} names no table")
    items = [item.strip() for _, item in _ITEM.findall(bracket + specifier) if item.strip()]
    parts = [item for item in items if item.startswith("#")]
    headings = [re.sub("'(.)", r"\1", item) for item in items if not item.startswith("#")]
    spans = [_rows(table, part, host) for part in (["#this row"] if specifier[:1] == "@" else parts or ["#data"])]
    known = [heading.strip() for heading in table.columns]
    if not all(spans) or not set(headings) <= set(known):
        raise Unsupported(f"{text} is not part of its table")
    columns = [table.area.left + known.index(heading) for heading in headings] or [table.area.left, table.area.right]
    return table.sheet, Area(
        min(span[0] for span in spans), min(columns), max(span[-1] for span in spans), max(columns)
    )


def _rows(table: ExcelTable, part: str, host: Formula) -> range:
    every = range(table.area.top, table.area.bottom + 1)
    data = every[table.header_rows : len(every) - table.total_rows]
    return {
        "#all": every,
        "#data": data,
        "#headers": range(every.start, data.start),
        "#totals": range(data.stop, every.stop),
        "#this row": range(host.row, host.row + (host.row in data)),
    }.get(part, range(0))
