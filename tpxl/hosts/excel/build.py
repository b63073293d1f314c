"""Put the VBA into a file: the add-in, or a workbook that is live on its own."""

import io
import tempfile
from pathlib import Path
from typing import Any

import xlsxwriter
from pyopenvba import ExcelFile, VBAModuleKind

from tpxl.hosts.excel.modules import CONNECTION, WORKBOOK, vba_modules
from tpxl.hosts.excel.runtime import Runtime, xlwings_file


def addin_file(runtime: Runtime) -> bytes:
    """The content of `tpxl.xlam`: xlwings' starter add-in with our code in place of its own."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "built.xlam")
        path.write_bytes(xlwings_file("quickstart_addin.xlam"))
        with ExcelFile(path) as file:
            for name in ("Module1", "xlwings", "Dictionary"):
                file.vba_project().delete_module(name)
            _save_with_modules(file, runtime)
        return path.read_bytes()


def vba_project(sheets: int, runtime: Runtime | None = None) -> bytes:
    """The `vbaProject.bin` of a workbook with the code name ThisWorkbook, whose sheets have Sheet1, Sheet2, ..."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "built.xlsm")
        with xlsxwriter.Workbook(path) as blank:
            for _ in range(sheets):
                blank.add_worksheet()
        with ExcelFile(path) as file:
            file.add_vba_project()
            _save_with_modules(file, runtime or Runtime.current())
        with ExcelFile(path) as file:
            return bytes(file.vba_project_bytes())


def make_live(workbook: Any, runtime: Runtime | None = None) -> None:
    """Give an XlsxWriter workbook its own TP_ functions. Call it after the last sheet is added; save as `.xlsm`."""
    sheets = workbook.worksheets()
    workbook.set_vba_name(WORKBOOK)
    for number, sheet in enumerate(sheets, start=1):
        sheet.set_vba_name(f"Sheet{number}")
    workbook.add_vba_project(io.BytesIO(vba_project(len(sheets), runtime)), is_stream=True)


def _save_with_modules(file: ExcelFile, runtime: Runtime) -> None:
    for name, code in vba_modules(runtime).items():
        if name == WORKBOOK:
            file.set_module(name, code)
        else:
            kind = VBAModuleKind.other if name == CONNECTION else VBAModuleKind.standard
            file.vba_project().add_module(name, code, kind=kind)
    file.save()
