"""A built file's own VBA in pyOpenVBA's interpreter. The two DLL calls are replaced; CallUDF is xlwings' own.

The interpreter delivers no events to a WithEvents variable, so tests call such a handler themselves.
"""

import re

from pyopenvba import ExcelFile
from pyopenvba.apps.excel import ExcelApplication, Workbook
from pyopenvba.interpreter._objects import MemberSpec, VBAObject, method
from pyopenvba.interpreter._values import EMPTY, MISSING, VBAArray, VBADate, VBAErrorValue, error

from tests import windows
from tpxl.hosts.excel.modules import CONNECTION, WORKBOOK

VALUE_ERROR, NOT_AVAILABLE_ERROR, NUM_ERROR = VBAErrorValue(2015), VBAErrorValue(2042), VBAErrorValue(2036)

_UNSUPPORTED = r"Private Declare .*|WithEvents |Attribute \w+\.VB_Description.*"
_DLL = """
Public Function StrPtr(text)
    StrPtr = text
End Function
Public Function LoadLibraryW(path)
    LoadLibraryW = Machine.Load(path)
End Function
Public Function XLPyDLLActivateAuto(ByRef result, ByVal commandLine, ByVal mode)
    result = Machine.Start(commandLine)
    If result = "" Then Set result = Machine: XLPyDLLActivateAuto = 0 Else XLPyDLLActivateAuto = -2147467259
End Function
"""


class Machine(VBAObject):
    """What lies beyond VBA. It records what it is asked to load, start and call."""

    def __init__(self):
        self.has_dll = self.has_python = True
        self.loaded, self.commands, self.calls = [], [], []
        self.dead = {}
        """The COM code that the DLL gives for each command line whose Python it cannot reach."""

    @method
    def Load(self, path):
        self.loaded.append(_joined_surrogates(path))
        return self.load(self.loaded[-1])

    @method
    def Start(self, command):
        self.commands.append(_joined_surrogates(command))
        return self.start(self.commands[-1])

    @method
    def CallUDF(self, module, name, arguments, workbook=None, caller=None):
        self.calls.append(name)
        return _to_vba(self.call(module, name, _to_com(arguments)))

    def load(self, path):
        return int(self.has_dll)

    def start(self, command):
        """The DLL's complaint, or "" once Python runs."""
        if command in self.dead:
            return f"Could not activate Python COM server, hr = {self.dead[command]}"
        return "" if self.has_python else "Could not create Python process."

    def call(self, module, name, arguments):
        try:
            return windows.on_windows(windows.call_udf, module, name, arguments)
        except Exception as fault:
            raise error(-2147467259, repr(fault)) from None


class Excel:
    def __init__(self, path, machine=None):
        Workbook.vba_add_member(MemberSpec("IsAddin", "property", lambda book: book.is_addin))
        self.app, self.machine = ExcelApplication(), machine or Machine()
        self.app.add_workbook().is_addin = path.suffix == ".xlam"
        self.sheet = self.app.sheet(1)
        host = self.app.interpreter.host
        known = host.global_object
        host.global_object = lambda name: self.machine if name == "machine" else known(name)
        self.app.add_module(_DLL, name="Dll")
        with ExcelFile(path) as file:
            modules = file.vba_modules()
        for name, code in modules.items():
            kind = {CONNECTION: "class", WORKBOOK: "document"}.get(name, "standard")
            if not name.startswith("Sheet"):
                self.app.add_module(re.sub(_UNSUPPORTED, "", code), name=name, kind=kind)

    def fill(self, rows, top=1):
        """Put `rows` in the sheet from column A, and return the VBA expression of their range."""
        address = f"A{top}:{chr(ord('A') + len(rows[0]) - 1)}{top + len(rows) - 1}"
        self.sheet.set_value(address, _to_vba([list(row) for row in rows]))
        return f'Range("{address}")'

    def evaluate(self, expression):
        return self.app.evaluate(expression)


def _joined_surrogates(text):
    return text.encode("utf-16", "surrogatepass").decode("utf-16")


def _to_com(value):
    if isinstance(value, VBAArray):
        if value.dimensions == 1:
            return tuple(map(_to_com, value.items))
        rows, columns = (range(first, last + 1) for first, last in value.bounds)
        return tuple(tuple(_to_com(value.get([row, column])) for column in columns) for row in rows)
    if isinstance(value, VBAErrorValue):
        return -2146828288 + value.number
    if isinstance(value, VBADate):
        return value.to_datetime()
    if value is EMPTY or value is MISSING:
        return None if value is EMPTY else windows.MISSING
    assert not isinstance(value, VBAObject), "an object would make Python call back into Excel"
    return int(value) if isinstance(value, int) and not isinstance(value, bool) else value


def _to_vba(value):
    if not isinstance(value, list):
        return EMPTY if value is None else value
    if not isinstance(value[0], list):
        return VBAArray([(0, len(value) - 1)], items=list(map(_to_vba, value)))
    by_column = [_to_vba(cell) for column in zip(*value, strict=True) for cell in column]
    return VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)], items=by_column)
