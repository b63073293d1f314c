"""Call a function of the table with cells as xlwings Lite hands them over. This runs inside Lite."""

from tpxl.cells.values import CellError
from tpxl.formulas.function import Grid, Value
from tpxl.formulas.table import FUNCTIONS

_BY_NAME = {function.name: function for function in FUNCTIONS}


def call(name: str, *cells: object) -> Grid | Value:
    """The result of the function `name`. Lite itself turns a failure's code into a true error."""
    return _BY_NAME[name](*map(_plain, cells))


def _plain(cells: object) -> object:
    if isinstance(cells, list | tuple):
        return [_plain(cell) for cell in cells]
    if isinstance(cells, dict):  # One of Office's typed values: an error, a formatted number, an entity.
        value = cells.get("basicValue")
        is_error = "Error" in (cells.get("type"), cells.get("basicType")) or value is None
        return CellError(str(value or "#VALUE!")) if is_error else value
    # Pyodide has a class of its own for JavaScript's null, which is a blank cell.
    return None if type(cells).__name__ == "JsNull" else cells
