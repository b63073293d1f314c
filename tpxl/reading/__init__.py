"""Read a problem from a workbook or a CSV file, as people keep them.

files (cells) → blocks (regions) → table (names and numbers) → sides (roles) → tableau or lanes → search (the choice).
"""

import warnings

from tpxl.cells.headings import Role
from tpxl.model.errors import InputError
from tpxl.model.problem import Problem
from tpxl.reading.formats.files import FilePath, open_book
from tpxl.reading.result import Choices, Reading
from tpxl.reading.search import find_problem

_DECIMAL_MARKS = {None: None, ".": ".", "point": ".", ",": ",", "comma": ","}


def read_problem(
    path: FilePath,
    sheet: str | None = None,
    cells: str | None = None,
    *,
    supply: FilePath | None = None,
    demand: FilePath | None = None,
    maximize: bool = False,
    decimal_mark: str | None = None,
    encoding: str | None = None,
) -> Problem:
    """The problem in an .xlsx, .xlsm, .xls, .ods, CSV or TSV file: a table of costs, or a list of lanes.

    If the file holds several, choose with `sheet` or `cells`. `cells` is the range of the whole table, or three ranges
    such as "B2:E4,F2:F4,B5:E5" for the costs, the supply and the demand. `supply` and `demand` name files that hold
    those lists. `decimal_mark`, "." or ",", settles text such as 1,234. `encoding` is a text file's code page.

    A fault raises `InputError` with the cell's address. Whatever had to be assumed is a `UserWarning`.
    """
    reading = read_with_account(path, sheet, cells, supply, demand, maximize, decimal_mark, encoding)
    for warning in reading.warnings:
        warnings.warn(warning, stacklevel=2)
    return reading.problem


def read_with_account(
    path: FilePath,
    sheet: str | None = None,
    cells: str | None = None,
    supply: FilePath | None = None,
    demand: FilePath | None = None,
    maximize: bool = False,
    decimal_mark: str | None = None,
    encoding: str | None = None,
) -> Reading:
    """`read_problem`, with an account of what was read and its warnings as data."""
    choices = Choices(sheet, cells, maximize)
    return read_file(path, choices, supply, demand, decimal_mark, encoding).as_transportation()


def read_file(
    path: FilePath,
    choices: Choices,
    supply: FilePath | None = None,
    demand: FilePath | None = None,
    decimal_mark: str | None = None,
    encoding: str | None = None,
) -> Reading:
    """Whichever kind of problem the file holds."""
    if decimal_mark not in _DECIMAL_MARKS:
        raise InputError(f'decimal_mark must be "." or ",", not {decimal_mark!r}.')
    if not isinstance(choices.sheet, str | None) or not isinstance(choices.cells, str | None):
        raise InputError('sheet and cells must be text, such as "Sheet1" and "B2:F6".')
    books = {
        file: open_book(file, _DECIMAL_MARKS[decimal_mark], encoding)
        for file in dict.fromkeys((path, supply, demand))
        if file is not None
    }
    given = {role: books[file] for role, file in ((Role.SUPPLY, supply), (Role.DEMAND, demand)) if file is not None}
    return find_problem(books[path], choices, given)
