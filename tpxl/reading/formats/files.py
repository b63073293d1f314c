"""Open a file by what it holds, whatever its name ends in."""

import io
import os
import sys
from bisect import bisect_left
from pathlib import Path
from typing import cast

from tpxl.cells.number_text import decimal_mark_of
from tpxl.model.errors import InputError, TpxlError
from tpxl.reading.formats import limits
from tpxl.reading.formats.delimited import read_delimited
from tpxl.reading.formats.survey import SheetSurvey, Survey
from tpxl.reading.sheet import Book, Sheet

FilePath = str | os.PathLike[str]
Cells = list[list[object]]

_WORKBOOK_ENDINGS = (".xlsx", ".xlsm", ".ods")


def open_book(path: FilePath, decimal_mark: str | None = None, encoding: str | None = None) -> Book:
    """The sheets of a workbook or of a delimited text file; `-` is standard input."""
    if os.fspath(path) == "-":
        name, content = "stdin", limits.read_stream(sys.stdin.buffer, "Standard input")
    else:
        name, content = Path(path).name, limits.read_file(Path(os.path.expanduser(path)))
    if content.startswith((limits.ZIP_MAGIC, limits.OLE_MAGIC)):
        return _read_workbook(content, name, decimal_mark)
    if name.lower().endswith(_WORKBOOK_ENDINGS) and not any(mark in content for mark in (b",", b";", b"\t")):
        raise limits.damaged(name)
    return read_delimited(content, name, decimal_mark, encoding)


def _read_workbook(content: bytes, name: str, decimal_mark: str | None) -> Book:
    try:
        survey = _surveyed(content, name)
        survey.check_size(name)
        loaded = _loaded(survey)
    except (TpxlError, KeyboardInterrupt, SystemExit, MemoryError, ImportError):
        raise
    except BaseException as error:  # Each parser fails in ways of its own, and a panic in calamine is no Exception.
        raise limits.damaged(name) from error
    texts = (cell for _, cells, _ in loaded for row in cells for cell in row if type(cell) is str)
    decimal_mark = decimal_mark or decimal_mark_of(texts)
    sheets = [
        Sheet(
            sheet.name,
            cells,
            decimal_mark,
            hidden=hidden,
            hides_cells=sheet.hides_cells,
            merged=sheet.merged,
            row_numbers=[row + 1 for row in sheet.rows],
            column_numbers=[column + 1 for column in sheet.columns],
        )
        for sheet, cells, hidden in loaded
    ]
    return Book(name, sheets, survey.names, content=content, definitions=survey.definitions)


def _surveyed(content: bytes, name: str) -> Survey:
    from tpxl.reading.formats import ods, xls, xlsx

    if content.startswith(limits.OLE_MAGIC):
        limits.refuse_encrypted(content, name)
        return xls.survey_xls(content, name)
    archive = limits.open_archive(content, name)
    parts = archive.namelist()
    if "xl/workbook.bin" in parts:
        raise InputError(f"{name} is a binary workbook (.xlsb), which is not read. Save it as .xlsx.")
    if archive.testzip():  # A part that is longer than it declares fails here, before calamine unpacks all of it.
        raise limits.damaged(name)
    return (ods.survey_ods if "content.xml" in parts else xlsx.survey_xlsx)(content, archive, name)


def _loaded(survey: Survey) -> list[tuple[SheetSurvey, Cells, bool]]:
    """Each worksheet's survey, its cells with the faults put back, and whether it is hidden."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(survey.content))
    surveys, loaded = {sheet.name: sheet for sheet in survey.sheets}, []
    for index, entry in enumerate(book.sheets_metadata):
        if entry.typ == SheetTypeEnum.WorkSheet:
            sheet = surveys[entry.name]
            cells = cast(Cells, book.get_sheet_by_index(index).to_python(skip_empty_area=False))
            _restore_faults(cells, sheet)
            loaded.append((sheet, cells, entry.visible != SheetVisibleEnum.Visible))
    return loaded


def _restore_faults(cells: Cells, sheet: SheetSurvey) -> None:
    cells += [[] for _ in range(len(cells), len(sheet.rows) or sheet.height)]
    if cells:
        cells[0] += [""] * ((len(sheet.columns) or sheet.width) - len(cells[0]))
    for (row, column), fault in sheet.faults.items():
        if sheet.rows:
            row, column = bisect_left(sheet.rows, row), bisect_left(sheet.columns, column)
        cells[row] += [""] * (column + 1 - len(cells[row]))
        cells[row][column] = fault
