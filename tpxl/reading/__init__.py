"""Read a problem from a workbook or a text file, as people keep them.

formats/ gives the cells. solver/ reads a saved Solver model; without one, search and detect/ find the tables.
"""

import warnings
from collections.abc import Iterable

from tpxl.cells.headings import Role
from tpxl.model.errors import InputError
from tpxl.model.problem import Problem
from tpxl.reading.formats.files import FilePath, open_book
from tpxl.reading.result import Choices, Reading
from tpxl.reading.search import find_problem
from tpxl.reading.solver.choice import read_model_or_tables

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
    assign: bool = False,
    cost_column: str | None = None,
    ignore_columns: Iterable[str] = (),
    solver_model: bool | None = None,
) -> Problem:
    """Read the transportation problem in a file: a saved Solver model, a table of costs, or a list of lanes.

    Parameters
    ----------
    path : str or path
        An .xlsx, .xlsm, .xls, .ods, CSV, TSV or text file.
    sheet : str, optional
        The sheet to read, if several hold a problem.
    cells : str, optional
        The range of the whole table, or three ranges such as "B2:E4,F2:F4,B5:E5" for costs, supply and demand.
    supply, demand : str or path, optional
        Files that hold those lists.
    maximize : bool
        Whether the table holds profits.
    decimal_mark : {".", ","}, optional
        Settles text such as 1,234 if the file does not.
    encoding : str, optional
        A text file's code page, such as "cp1250".
    assign : bool
        Whether the table has no quantities. Every supply and demand is then 1.
    cost_column : str, optional
        The heading or letter of a lane list's column of costs.
    ignore_columns : list of str
        The headings or letters of a lane list's columns that have no bearing on the plan.
    solver_model : bool, optional
        False skips a saved Solver model. True reads it even if it shows a slip, such as a constraint left out.

    Returns
    -------
    Problem

    Raises
    ------
    InputError
        If a cell is at fault, the file can be read in several ways, or it holds more than a transportation problem.
        The message names the cell or the reason.

    Warns
    -----
    UserWarning
        For whatever had to be assumed or left out.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "freight.csv")
    ...     _ = path.write_text(",Porto,Vienna,Supply\\nLille,4,6,30\\nLyon,5,3,20\\nDemand,25,25,")
    ...     read_problem(path).sources
    ('Lille', 'Lyon')
    """
    ignored = (ignore_columns,) if isinstance(ignore_columns, str) else tuple(ignore_columns)
    choices = Choices(sheet, cells, maximize, assign, cost_column, solver_model, ignored)
    reading = read_file(path, choices, supply, demand, decimal_mark, encoding).as_transportation()
    for warning in reading.warnings:
        warnings.warn(warning, stacklevel=2)
    return reading.problem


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
    points_at_tables = given or choices.cells or choices.cost_column or choices.ignore_columns
    if points_at_tables or choices.solver_model is False:
        return find_problem(books[path], choices, given)
    return read_model_or_tables(books[path], choices)
