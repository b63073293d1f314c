"""Call xlwings' real DLL and COM server with the VARIANTs that VBA would pass. This runs on Windows or under Wine.

It reads one JSON list [action, arguments...] a line, and prints {"value": ...} or {"fault": ...} for each.
"""

import ctypes
import json
import sys
from ctypes import POINTER, byref, c_double, c_int, c_long, c_uint, c_ushort, c_void_p, c_wchar_p

VT_EMPTY, VT_I4, VT_R8, VT_BSTR, VT_ERROR, VT_VARIANT, VT_ARRAY = 0, 3, 5, 8, 10, 12, 0x2000
GET_IDS_OF_NAMES, INVOKE = 5, 6
NO_INTERFACE = bytes(16)


class Content(ctypes.Union):
    _fields_ = (("long", c_long), ("double", c_double), ("pointer", c_void_p), ("record", c_void_p * 2))


class Variant(ctypes.Structure):
    _anonymous_ = ("content",)
    _fields_ = (("type", c_ushort), ("reserved", c_ushort * 3), ("content", Content))


class Parameters(ctypes.Structure):
    _fields_ = (("values", POINTER(Variant)), ("names", c_void_p), ("count", c_uint), ("named", c_uint))


def as_variant(value, flat=False):
    """An int is an error code, a list of rows is a range, and any other list is VBA's Array(...)."""
    if value is None:
        return Variant(VT_EMPTY)
    if isinstance(value, str):
        return Variant(VT_BSTR, pointer=automation.SysAllocString(value))
    if isinstance(value, int) and value < -(2**30):
        return Variant(VT_ERROR, long=value)
    if not isinstance(value, list):
        return Variant(VT_R8, double=value)
    if flat or not isinstance(value[0], list):
        bounds, cells = (len(value), 0), {(index,): cell for index, cell in enumerate(value)}
    else:
        bounds = (len(value), 1, len(value[0]), 1)
        cells = {(r, c): cell for r, row in enumerate(value, 1) for c, cell in enumerate(row, 1)}
    array = c_void_p(automation.SafeArrayCreate(VT_VARIANT, len(bounds) // 2, (c_long * len(bounds))(*bounds)))
    for place, cell in cells.items():
        checked.SafeArrayPutElement(array, (c_long * len(place))(*place), byref(as_variant(cell)))
    return Variant(VT_ARRAY | VT_VARIANT, pointer=array)


def value_of(variant):
    if variant.type == VT_ARRAY | VT_VARIANT:
        return elements(c_void_p(variant.pointer), ())
    if variant.type == VT_BSTR:
        return ctypes.wstring_at(variant.pointer) if variant.pointer else ""
    return {VT_I4: variant.long, VT_R8: variant.double}[variant.type]


def elements(array, place):
    if len(place) == automation.SafeArrayGetDim(array):
        checked.SafeArrayGetElement(array, (c_long * len(place))(*place), byref(element := Variant()))
        return value_of(element)
    checked.SafeArrayGetLBound(array, len(place) + 1, byref(first := c_long()))
    checked.SafeArrayGetUBound(array, len(place) + 1, byref(last := c_long()))
    return [elements(array, (*place, index)) for index in range(first.value, last.value + 1)]


class Bridge:
    def load(self, path):
        self.dll = ctypes.WinDLL(path)
        return 1

    def start(self, command):
        """The DLL's complaint, or "" once the server runs."""
        if self.dll.XLPyDLLActivateAuto(byref(started := Variant()), command.encode("mbcs"), 1):
            return value_of(started)
        self.server = c_void_p(started.pointer)
        return ""

    def invoke(self, method, *arguments):
        find = ctypes.WINFUNCTYPE(ctypes.HRESULT, c_void_p, c_void_p, c_uint, c_uint, c_void_p)(GET_IDS_OF_NAMES, "")
        find(self.server, NO_INTERFACE, byref(c_wchar_p(method)), 1, 0, byref(member := c_int()))
        last_first = (Variant * len(arguments))(*(as_variant(each, flat=True) for each in reversed(arguments)))
        call = ctypes.WINFUNCTYPE(ctypes.HRESULT, c_int, c_void_p, c_uint, c_ushort, *[c_void_p] * 4)(INVOKE, "")
        given, result = Parameters(last_first, None, len(arguments), 0), Variant()
        call(
            self.server, member, NO_INTERFACE, 0, 1, byref(given), byref(result), ctypes.create_string_buffer(64), None
        )
        return value_of(result)


if __name__ == "__main__":
    automation, checked = ctypes.WinDLL("oleaut32"), ctypes.OleDLL("oleaut32")
    automation.SysAllocString.restype = automation.SafeArrayCreate.restype = c_void_p
    ctypes.oledll.ole32.CoInitialize(None)
    bridge = Bridge()
    for line in sys.stdin:
        action, *arguments = json.loads(line)
        try:
            reply = {"value": getattr(bridge, action)(*arguments)}
        except OSError as fault:
            reply = {"fault": str(fault)}
        print(json.dumps(reply), flush=True)
