"""Spell the formulas and names of an Excel 97-2003 workbook, which it stores as tokens in reverse Polish order.

The records and tokens are those of Microsoft's [MS-XLS]. xlrd keeps no cell formulas, and its `decompile_formula`
turns `a-(b+c)` into `a-b+c`.
"""

import io
import struct
from collections.abc import Iterator

import xlrd
from xlrd.biffh import unpack_unicode_update_pos
from xlrd.compdoc import SIGNATURE, CompDoc
from xlrd.formula import func_defs, get_externsheet_local_range

from tpxl.cells.addresses import Area, area_at, column_letters, on_sheet
from tpxl.reading.formats.formulas.workbook import UNREADABLE, CellFormula, Definitions
from tpxl.reading.formats.ooxml.book import Cell

_FORMULA, _SHEET, _ARRAY, _SHARED = 0x06, 0x85, 0x221, 0x4BC
_POINTER = b"\x01"
"""The token of a cell that takes its formula from a shared or array formula."""
_ROWS, _COLUMNS = 65_536, 256

_BINARY = dict(enumerate(["+", "-", "*", "/", "^", "&", "<", "<=", "=", ">=", ">", "<>", " ", ",", ":"], 0x03))
_UNARY = {0x12: "+{}", 0x13: "-{}", 0x14: "{}%", 0x15: "({})"}
_HINTS = {0x26: 6, 0x27: 6, 0x28: 6, 0x29: 2}
"""Tokens that only speed up a calculation, with the size of their data."""
_DELETED = {0x2A: 4, 0x2B: 8, 0x3C: 6, 0x3D: 10}


def xls_definitions(content: bytes, book: xlrd.Book) -> Definitions:
    """The formulas and names; none for a file from Excel 95 or older."""
    if book.biff_version < 80 or not content.startswith(SIGNATURE):
        return Definitions()
    stream = CompDoc(content, logfile=io.StringIO()).get_named_stream("Workbook")
    definitions = Definitions([*_cell_formulas(stream, book)])
    for name in book.name_obj_list:
        if name.scope >= -1:
            scope = book.sheet_names()[name.scope] if name.scope >= 0 else None
            tokens = name.raw_formula[: name.basic_formula_len]
            definitions.names[scope, name.name] = formula_text(tokens, book, (0, 0))
    return definitions


def _records(stream: bytes) -> Iterator[tuple[int, int, bytes]]:
    """Each record's position, type and data."""
    position = 0
    while position + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, position)
        yield position, kind, stream[position + 4 : position + 4 + size]
        position += 4 + size


def _cell_formulas(stream: bytes, book: xlrd.Book) -> Iterator[CellFormula]:
    def counted(data: bytes) -> bytes:
        return data[2 : 2 + int.from_bytes(data[:2], "little")]

    titles: dict[int, str] = {}
    cells: dict[tuple[str, Cell], bytes] = {}
    shared: dict[tuple[str, Cell], bytes] = {}
    arrays: set[tuple[str, Cell]] = set()
    sheet, cell = "", (0, 0)
    for position, kind, data in _records(stream):
        sheet = titles.get(position, sheet)
        if kind == _SHEET:
            titles[int.from_bytes(data[:4], "little")] = unpack_unicode_update_pos(data, 6, lenlen=1)[0]
        elif kind == _FORMULA:
            cell = struct.unpack_from("<HH", data)
            cells[sheet, cell] = counted(data[20:])
        elif kind == _SHARED:
            shared[sheet, cell] = counted(data[8:])
        elif kind == _ARRAY:
            top, bottom, left, right = (index + 1 for index in struct.unpack_from("<HHBB", data))
            arrays.add((sheet, cell))
            yield CellFormula(sheet, Area(top, left, bottom, right), formula_text(counted(data[12:]), book), True)
    for (sheet, cell), tokens in cells.items():
        first = (sheet, struct.unpack_from("<HH", tokens, 1)) if tokens.startswith(_POINTER) else None
        if first not in arrays:
            text = formula_text(shared.get(first, b""), book, cell) if first else formula_text(tokens, book)
            yield CellFormula(sheet, area_at(cell[0] + 1, cell[1] + 1), text)


def formula_text(tokens: bytes, book: xlrd.Book, origin: Cell | None = None) -> str:
    """The formula without its equals sign. Names and shared formulas count relative references from `origin`."""
    try:
        return _Speller(tokens, book, origin).text()
    except (LookupError, ValueError, struct.error):
        return UNREADABLE


class _Speller:
    """Brackets are tokens too, so operands can be joined without regard to precedence."""

    def __init__(self, tokens: bytes, book: xlrd.Book, origin: Cell | None) -> None:
        self.tokens, self.book, self.origin = tokens, book, origin
        self.position = 0
        self.stack: list[str] = []

    def text(self) -> str:
        while self.position < len(self.tokens):
            (code,) = self._take("B")
            # An operand has three codes, by whether it is used as a reference, a value or an array.
            self._apply(code if code < 0x20 else 0x20 | code & 0x1F)
        (text,) = self.stack
        return text

    def _take(self, layout: str) -> tuple[int, ...]:
        values = struct.unpack_from("<" + layout, self.tokens, self.position)
        self.position += struct.calcsize("<" + layout)
        return values

    def _join(self, count: int, separator: str, around: str = "{}") -> None:
        operands = [self.stack.pop() for _ in range(count)]
        self.stack.append(around.format(separator.join(reversed(operands))))

    def _apply(self, code: int) -> None:
        if code in _BINARY:
            self._join(2, _BINARY[code])
        elif code in _UNARY:
            self._join(1, "", _UNARY[code])
        elif code in _HINTS:
            self.position += _HINTS[code]
        elif code == 0x19:  # An attribute: a jump, a space, or SUM with one argument.
            flags, jumps = self._take("BH")
            if flags & 0x04:
                self.position += 2 * jumps + 2
            if flags & 0x10:
                self._join(1, "", "SUM({})")
        elif code == 0x21:
            name, count = func_defs[self._take("H")[0]][:2]
            self._join(count, ",", name + "({})")
        elif code == 0x22:
            count, index = self._take("BH")
            self._join(count, ",", func_defs[index][0] + "({})")
        else:
            self.stack.append(self._operand(code))

    def _operand(self, code: int) -> str:
        match code:
            case 0x16:
                return ""
            case 0x17:
                text, self.position = unpack_unicode_update_pos(self.tokens, self.position, lenlen=1)
                return '"{}"'.format(text.replace('"', '""'))
            case 0x1C:
                return str(xlrd.error_text_from_code[self._take("B")[0]])
            case 0x1D:
                return "TRUE" if self._take("B")[0] else "FALSE"
            case 0x1E | 0x1F:
                return repr(self._take("H" if code == 0x1E else "d")[0]).upper().removesuffix(".0")
            case 0x23:
                return self._name()
            case 0x39 if get_externsheet_local_range(self.book, self._take("H")[0])[0] >= -1:
                return self._name()
            case 0x24 | 0x25 | 0x2C | 0x2D:
                return self._cells(is_range=bool(code & 1), origin=self.origin if code & 8 else None)
            case 0x3A | 0x3B:
                first, last = get_externsheet_local_range(self.book, self._take("H")[0])
                cells = self._cells(is_range=bool(code & 1), origin=self.origin)
                if first == last >= 0:
                    return on_sheet(self.book.sheet_names()[first], cells)
        self.position += _DELETED[code]
        return "#REF!"

    def _name(self) -> str:
        name = self.book.name_obj_list[self._take("I")[0] - 1]
        return on_sheet(self.book.sheet_names()[name.scope], name.name) if name.scope >= 0 else str(name.name)

    def _cells(self, is_range: bool, origin: Cell | None) -> str:
        numbers = self._take("4H" if is_range else "2H")
        rows, columns = numbers[: 1 + is_range], numbers[1 + is_range :]
        top, left = origin or (0, 0)
        ends = []
        for row, column in zip(rows, columns, strict=True):
            down = f"{(row + top) % _ROWS + 1}" if column & 0x8000 else f"${row + 1}"
            fixed, shift = ("", left) if column & 0x4000 else ("$", 0)
            ends.append(fixed + column_letters((column + shift) % _COLUMNS + 1) + down)
        return ":".join(ends)
