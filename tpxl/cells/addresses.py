"""A1 addresses. Rows and columns count from 1."""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

LAST_ROW = 1_048_576
LAST_COLUMN = 16_384

LITERALS = r"""(?:"(?:[^"]|"")*"|'(?:[^']|'')*'|\[(?:'.|[^\[\]']|\[(?:'.|[^\]'])*\])*\])"""
"""The parts of a formula that hold no address: text, a quoted sheet name, a table's column."""

_COLUMN, _ROW = r"\$?[A-Za-z]{1,3}", r"\$?[0-9]{1,7}"
CELL = _COLUMN + _ROW
_AREA = re.compile(f"{CELL}(?::{CELL})?|{_COLUMN}:{_COLUMN}|{_ROW}:{_ROW}")
_AREA_IN_FORMULA = re.compile(rf"{LITERALS}|(?<![\w.$\\])({_AREA.pattern})(?![\w.(!\[])")
_COORDINATE = re.compile(r"(\$?)([A-Za-z]+|[0-9]+)")


class Area(NamedTuple):
    top: int
    left: int
    bottom: int
    right: int

    @property
    def height(self) -> int:
        return self.bottom - self.top + 1

    @property
    def width(self) -> int:
        return self.right - self.left + 1

    @property
    def size(self) -> int:
        return self.height * self.width

    @property
    def absolute(self) -> str:
        return _COORDINATE.sub(r"$\2", str(self))

    def holds(self, row: int, column: int) -> bool:
        return self.top <= row <= self.bottom and self.left <= column <= self.right

    def meets(self, other: "Area") -> bool:
        rows_meet = self.top <= other.bottom and other.top <= self.bottom
        return rows_meet and self.left <= other.right and other.left <= self.right

    def joined(self, other: "Area") -> "Area":
        tops, lefts, bottoms, rights = zip(self, other, strict=True)
        return Area(min(tops), min(lefts), max(bottoms), max(rights))

    def cells(self) -> Iterator[tuple[int, int]]:
        columns = range(self.left, self.right + 1)
        return ((row, column) for row in range(self.top, self.bottom + 1) for column in columns)

    def __str__(self) -> str:
        first = cell_name(self.top, self.left)
        return first if self.size == 1 else f"{first}:{cell_name(self.bottom, self.right)}"


def area_at(row: int, column: int, height: int = 1, width: int = 1) -> Area:
    return Area(row, column, row + height - 1, column + width - 1)


def parse_area(text: str) -> Area | None:
    """`B2`, `$B$2:E4`, `B:E` or `2:4`; None for anything else, such as a name."""
    if not _AREA.fullmatch(text):
        return None
    parts = [part for _, part in _COORDINATE.findall(text)]
    rows = [int(part) for part in parts if part.isdigit()] or [1, LAST_ROW]
    columns = [column_number(part) for part in parts if part.isalpha()] or [1, LAST_COLUMN]
    area = Area(min(rows), min(columns), max(rows), max(columns))
    return area if area.top >= 1 and area.bottom <= LAST_ROW and area.right <= LAST_COLUMN else None


def cell_name(row: int, column: int) -> str:
    return f"{column_letters(column)}{row}"


@cache
def column_letters(column: int) -> str:
    before, last = divmod(column - 1, 26)
    return (column_letters(before) if before else "") + chr(ord("A") + last)


@cache
def column_number(letters: str) -> int:
    if not (letters.isascii() and letters.isalpha() and len(letters) <= 3):
        raise ValueError(f"{letters!r} is not a column")
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters.upper())))


def on_sheet(sheet: str, address: object) -> str:
    """`Plan!B2`, or `'My plan'!B2`."""
    bare = re.fullmatch(r"[^\W\d]\w*", sheet) and not parse_area(sheet)
    return f"{sheet}!{address}" if bare else "'{}'!{}".format(sheet.replace("'", "''"), address)


def split_sheet(reference: str) -> tuple[str | None, str]:
    """The sheet's name, if there is one, and the rest."""
    match = re.fullmatch(r"(?:'((?:[^']|'')*)'|((?:\[\d+\])?[^'!\[]*))!(.*)", reference, re.DOTALL)
    if not match:
        return None, reference
    return match[2] if match[1] is None else match[1].replace("''", "'"), match[3]


def parse_reference(text: str) -> tuple[str | None, Area | None]:
    """`'My sheet'!B2:E4` as the sheet's name and the area. Either is None if the text has none."""
    sheet, rest = split_sheet(text.strip())
    return sheet or None, parse_area(rest.strip())


def moved(formula: str, rows: int, columns: int) -> str:
    """`formula` as it reads when copied that far. References wrap round the sheet's edge, as those in names do."""

    def move_coordinate(match: re.Match[str]) -> str:
        fixed, part = match.groups()
        if fixed:
            return match[0]
        if part.isdigit():
            return str((int(part) + rows - 1) % LAST_ROW + 1)
        return column_letters((column_number(part) + columns - 1) % LAST_COLUMN + 1)

    def move_area(match: re.Match[str]) -> str:
        return _COORDINATE.sub(move_coordinate, match[1]) if match[1] and parse_area(match[1]) else match[0]

    return _AREA_IN_FORMULA.sub(move_area, formula)
