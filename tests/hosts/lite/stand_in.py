"""Run a Lite `main.py` with stand-ins for Lite's decorators, where only numpy and pandas can be imported.

Usage: python -I stand_in.py MAIN_PY < calls. It reads a JSON list of [name, arguments] and prints a JSON report.
pyodide.mjs calls `report` in Pyodide.
"""

import json
import sys
import types
from importlib.machinery import PathFinder
from pathlib import Path

AVAILABLE = {*sys.stdlib_module_names, "numpy", "pandas", "dateutil", "six", "pytz", "tzdata"}


class OnlyNumpyAndPandas:
    @staticmethod
    def find_spec(name, path=None, target=None):
        if name == "tpxl":  # The bundle puts itself first on the path. An installed tpxl must not stand in for it.
            spec = PathFinder.find_spec(name, sys.path[:1])
            assert spec is not None
            return spec
        if "." not in name and name not in AVAILABLE and not name.startswith("_sysconfigdata"):
            raise ModuleNotFoundError(f"No module named {name!r}", name=name)
        return None


class JsNull:
    """Pyodide's value for a blank cell."""


def as_lite_passes(cells):
    """Lite gives a blank in a range as JsNull and an error as a typed value, and unwraps a range of one row."""
    if not isinstance(cells, list):
        return cells
    rows = [list(map(as_lite_cell, row)) if isinstance(row, list) else row for row in cells]
    return as_lite_passes(rows[0]) if len(rows) == 1 else rows


def as_lite_cell(cell):
    if isinstance(cell, dict) and "error" in cell:
        return {"type": "Error", "basicValue": cell["error"]}
    return JsNull() if cell is None else cell


def report(script, calls):
    functions, declared = {}, {}

    def func(function):
        functions[function.__name__.upper()] = function
        return function

    def arg(name, convert=None, *, doc):
        def declare(function):
            declared.setdefault(function.__name__.upper(), []).insert(0, [name, convert, doc])
            return function

        return declare

    sys.meta_path.insert(0, OnlyNumpyAndPandas)
    sys.modules["xlwings"] = types.SimpleNamespace(func=func, arg=arg)
    exec(compile(script, "main.py", "exec"), {"__name__": "main"})
    results = [functions[name](*map(as_lite_passes, cells)) for name, cells in json.loads(calls)]
    content = {
        "functions": {name: [each.__doc__, declared.get(name, [])] for name, each in functions.items()},
        "results": results,
        "source": sys.modules["tpxl"].__file__,
        "index_bytes": sys.modules["numpy"].intp().itemsize,
    }
    return json.dumps(content, allow_nan=False)


if __name__ == "__main__":
    print(report(Path(sys.argv[1]).read_text(), sys.stdin.read()))
