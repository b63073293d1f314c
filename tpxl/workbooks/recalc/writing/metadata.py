"""The mark by which Excel knows that an array formula spills. Without it, Excel shows only the first cell."""

import re

from tpxl.reading.formats.ooxml.package import Package

_NAMESPACE = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_CONTENT_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheetMetadata+xml"
_TYPE = (
    f'<metadataType xmlns="{_NAMESPACE}" name="XLDAPR" minSupportedVersion="120000" copy="1" pasteAll="1"'
    ' pasteValues="1" merge="1" splitFirst="1" rowColShift="1" clearFormats="1" clearComments="1" assign="1" coerce="1"'
    ' cellMeta="1"/>'
)
_RECORDS = (
    f'<futureMetadata xmlns="{_NAMESPACE}" name="XLDAPR" count="1"><bk><extLst>'
    '<ext uri="{{bdbb8cdc-fa1e-496e-a857-3c3f30c029c3}}"><xda:dynamicArrayProperties fDynamic="1" fCollapsed="0"'
    ' xmlns:xda="http://schemas.microsoft.com/office/spreadsheetml/2017/dynamicarray"/></ext></extLst></bk>'
    f'</futureMetadata><cellMetadata xmlns="{_NAMESPACE}" count="1"><bk><rc t="{{type}}" v="0"/></bk></cellMetadata>'
)

DYNAMIC_MARK = "1"
"""Dynamic arrays are the only kind of cell metadata that Excel writes, so theirs is the first record."""


def declare_dynamic_arrays(package: Package) -> None:
    parts = package.related(package.workbook, "sheetMetadata")
    if not parts:
        types = f'<metadataTypes count="1">{_TYPE}</metadataTypes>'
        text = f'<metadata xmlns="{_NAMESPACE}">{types}{_RECORDS.format(type=1)}</metadata>'
        package.attach("metadata.xml", text, "sheetMetadata", _CONTENT_TYPE)
    elif "XLDAPR" not in (text := package.text(parts[0])):
        # The part is there for something else, such as pictures in cells.
        count = len(re.findall(r"<(?:\w+:)?metadataType\s", text)) + 1
        text = re.sub(r'(metadataTypes count=")\d+', rf"\g<1>{count}", text)
        text = re.sub(r"(?=</(?:\w+:)?metadataTypes>)", _TYPE, text)
        before_values = r"(?=<(?:\w+:)?valueMetadata\b|</(?:\w+:)?metadata>)"
        package.write(parts[0], re.sub(before_values, _RECORDS.format(type=count), text, count=1))
