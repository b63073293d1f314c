"""Survey an Excel 97-2003 workbook."""

import io

import xlrd

from tpxl.cells.addresses import Area
from tpxl.cells.values import CellError
from tpxl.reading.formats.formulas.xls import xls_definitions
from tpxl.reading.formats.limits import encrypted
from tpxl.reading.formats.survey import SheetSurvey, Survey
from tpxl.reading.sheet import UNSAVED


def survey_xls(content: bytes, name: str) -> Survey:
    try:
        book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), formatting_info=True, ragged_rows=True)
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise encrypted(name) from None
        raise
    names = []
    for entry in book.name_obj_list:
        if entry.result and entry.result.kind == xlrd.oREF and len(entry.result.value or ()) == 1:
            sheet, _, top, bottom, left, right = entry.result.value[0].coords
            if 0 <= sheet < book.nsheets:
                names.append((entry.name, book.sheet_names()[sheet], Area(top + 1, left + 1, bottom, right)))
    return Survey(content, [_surveyed(sheet) for sheet in book.sheets()], names, xls_definitions(content, book))


def _surveyed(sheet: xlrd.sheet.Sheet) -> SheetSurvey:
    survey = SheetSurvey(sheet.name)
    survey.merged = [Area(top + 1, left + 1, bottom, right) for top, bottom, left, right in sheet.merged_cells]
    survey.hides_cells = any(line.hidden for line in (*sheet.rowinfo_map.values(), *sheet.colinfo_map.values()))
    for row in range(sheet.nrows):
        for column, (kind, value) in enumerate(zip(sheet.row_types(row), sheet.row_values(row), strict=True)):
            if kind in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                continue
            survey.filled, survey.height, survey.width = survey.filled + 1, row + 1, max(survey.width, column + 1)
            if kind == xlrd.XL_CELL_ERROR:
                survey.faults[row, column] = CellError(xlrd.error_text_from_code.get(value, "#ERROR!"))
            elif value == "":
                # This format stores a formula that was never calculated as one that gives empty text.
                survey.faults[row, column] = UNSAVED
    return survey
