"""Refresh the copy of its data that a chart carries, which previews and viewers draw from."""

import re
from html import unescape

from tpxl.cells.addresses import area_at
from tpxl.cells.values import CellError
from tpxl.reading.formats.ooxml.book import Formula, Scalar
from tpxl.reading.formats.ooxml.package import Package
from tpxl.workbooks.recalc.calculation import Calculation
from tpxl.workbooks.recalc.writing.sheet_xml import element_pattern, elements, number_text, xml_text


def refresh_charts(package: Package, calculation: Calculation) -> None:
    for part in package.parts():
        if re.search(r"charts/chart[^/]*\.xml$", part):
            series = element_pattern("numRef|strRef")
            package.write(part, series.sub(lambda match: _refreshed(match, calculation), package.text(part)))


def _refreshed(series: re.Match[str], calculation: Calculation) -> str:
    prefix, content = series[1], series[3] or ""
    source = next(elements(content, "f"), None)
    host = Formula(next(iter(calculation.book.sheets.values())), 1, 1, "", area_at(1, 1))
    reference = calculation.range_of(unescape(source[3] or ""), host) if source else None
    if not source or not reference or min(reference.area.height, reference.area.width) > 1:
        return series[0]
    numeric = series[0].startswith(f"<{prefix}numRef")
    values = [calculation.cells.value(reference.sheet, *cell) for cell in reference.area.cells()]
    points = "".join(
        f'<{prefix}pt idx="{index}"><{prefix}v>{text}</{prefix}v></{prefix}pt>'
        for index, value in enumerate(values)
        if (text := _point(value, numeric)) is not None
    )
    tag = "numCache" if numeric else "strCache"
    code = next((element[0] for element in elements(content, "formatCode")), "")
    cache = f'<{prefix}{tag}>{code}<{prefix}ptCount val="{len(values)}"/>{points}</{prefix}{tag}>'
    return element_pattern(tag).sub("", series[0]).replace(source[0], source[0] + cache, 1)


def _point(value: Scalar, numeric: bool) -> str | None:
    if isinstance(value, float):
        return number_text(value)
    if numeric or value is None:
        return None
    if isinstance(value, CellError):
        return xml_text(value.code)
    return str(value).upper() if isinstance(value, bool) else xml_text(str(value))
