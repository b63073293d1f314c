"""Work a headless Calc for the tests. Run by a Python that has `uno`: each line in is [method, arguments] as JSON."""

import json
import os
import subprocess
import sys
import time
import traceback
from importlib import import_module
from pathlib import Path

FILTERS = {".ods": "calc8", ".xlsx": "Calc MS Excel 2007 XML"}
ERROR_CELLS, CONTENTS = 4, 1 | 2 | 4 | 16


class Calc:
    def __init__(self, soffice):
        self.uno = import_module("uno")
        pipe = f"pipe,name=tpxl{os.getpid()};urp;"
        self.process = subprocess.Popen([soffice, "--headless", "--norestore", f"--accept={pipe}"], stdout=sys.stderr)
        resolver = self.uno.getComponentContext().ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
        while True:
            try:
                self.services = resolver.resolve(f"uno:{pipe}StarOffice.ServiceManager")
                break
            except self.uno.getClass("com.sun.star.connection.NoConnectException"):
                if self.process.poll() is not None:
                    raise
                time.sleep(0.1)
        self.desktop, self.document = self.services.createInstance("com.sun.star.frame.Desktop"), None

    def open(self, path=None):
        """Open a file, or a new spreadsheet, in place of the last."""
        last, url = self.document, Path(path).as_uri() if path else "private:factory/scalc"
        self.document = self.desktop.loadComponentFromURL(url, "_blank", 0, ())
        if last:
            last.close(True)
        self._wait_until_idle()

    def save(self, path):
        kind = self.uno.createUnoStruct("com.sun.star.beans.PropertyValue")
        kind.Name, kind.Value = "FilterName", FILTERS[Path(path).suffix]
        self.document.storeToURL(Path(path).as_uri(), (kind,))

    def type(self, address, text):
        """Type into a cell and press Enter."""
        view = self.document.CurrentController
        view.select(self._cells(address))
        entry = self.uno.createUnoStruct("com.sun.star.beans.PropertyValue")
        entry.Name, entry.Value = "StringName", text
        self._dispatch("EnterString", entry)

    def press(self, command):
        """Such as Undo."""
        self._dispatch(command)

    def fill(self, ranges):
        """Clear each range, and fill it with rows from its top left. None is a blank, and {"error": ...} is #N/A."""
        self.document.addActionLock()
        for address, rows in ranges.items():
            cells = self._cells(address)
            cells.clearContents(CONTENTS)
            if width := max(map(len, rows), default=0):
                # To Calc's API "" is a blank, and None is #N/A.
                padded = ([*row, *[None] * (width - len(row))] for row in rows)
                values = [["" if x is None else None if isinstance(x, dict) else x for x in row] for row in padded]
                cells.getCellRangeByPosition(0, 0, width - 1, len(rows) - 1).setDataArray(values)
        self.document.removeActionLock()
        self._wait_until_idle()

    def set_value(self, address, value):
        """As a script does it, with no pause afterwards."""
        self._cells(address).setValue(value)

    def define_name(self, name, formula):
        self.document.NamedRanges.addNewByName(name, formula, self._cells("A1").CellAddress, 0)

    def merge(self, address):
        self._cells(address).merge(True)

    def protect(self, except_for):
        cells = self._cells(except_for)
        cells.CellProtection = self.uno.createUnoStruct("com.sun.star.util.CellProtection")
        cells.Spreadsheet.protect("")

    def read(self, address):
        """The rows of a range, or of the whole array formula that a cell is in. An error is given as it shows."""
        cells = self._cells(address)
        if ":" not in address:
            cells = cells.Spreadsheet.createCursorByRange(cells)
            cells.collapseToCurrentArray()
        return self._values(cells)

    def sheets(self):
        """The values on every sheet, by its name."""
        values = {}
        for sheet in self.document.Sheets:
            cursor = sheet.createCursor()
            cursor.gotoEndOfUsedArea(False)
            end = cursor.RangeAddress
            values[sheet.Name] = self._values(sheet.getCellRangeByPosition(0, 0, end.EndColumn, end.EndRow))
        return values

    def errors(self):
        found = (sheet.queryFormulaCells(ERROR_CELLS).RangeAddressesAsString for sheet in self.document.Sheets)
        return list(filter(None, found))

    def recalculate(self):
        self.document.calculateAll()
        self._wait_until_idle()

    def has_notice(self):
        return self.document.CurrentController.hasInfobar("tpxl")

    def is_modified(self):
        return self.document.isModified()

    def wizard_help(self):
        """Each TP_ function's description, and its arguments' names, descriptions and whether they are optional."""
        descriptions = self.services.createInstance("com.sun.star.sheet.FunctionDescriptions")
        found = {}
        for name in descriptions.ElementNames:
            if name.startswith("TP_"):
                entry = {each.Name: each.Value for each in descriptions.getByName(name)}
                arguments = [[each.Name, each.Description, each.IsOptional] for each in entry["Arguments"] or ()]
                found[name] = [entry["Description"], arguments]
        return found

    def quit(self):
        if self.document:
            self.document.close(True)
        self.desktop.terminate()
        self.process.wait()

    def _cells(self, address):
        """`address` is a name, `Sheet.A1:B2`, or `A1:B2` on the first sheet."""
        if self.document.NamedRanges.hasByName(address):
            return self.document.NamedRanges.getByName(address).ReferredCells
        sheet, _, cells = address.rpartition(".")
        return self.document.Sheets[sheet or 0].getCellRangeByName(cells)

    def _values(self, cells):
        return [
            [cells.getCellByPosition(c, r).String if value is None else value for c, value in enumerate(row)]
            for r, row in enumerate(cells.DataArray)
        ]

    def _dispatch(self, command, *arguments):
        helper = self.services.createInstance("com.sun.star.frame.DispatchHelper")
        helper.executeDispatch(self.document.CurrentController.Frame, f".uno:{command}", "", 0, arguments)
        self._wait_until_idle()

    def _wait_until_idle(self):
        self.services.createInstance("com.sun.star.awt.Toolkit").processEventsToIdle()


if __name__ == "__main__":
    calc = Calc(sys.argv[1])
    for line in sys.stdin:
        method, arguments = json.loads(line)
        try:
            answer = {"result": getattr(calc, method)(*arguments)}
        except Exception:
            answer = {"failure": traceback.format_exc()}
        print(json.dumps(answer), flush=True)
    calc.quit()
