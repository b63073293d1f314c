"""Run a Lite `main.py` with stand-ins for Lite's decorators, where only numpy and pandas can be imported.

Usage: python -I stand_in.py MAIN_PY < calls. It reads a JSON list of [name, arguments] and prints a JSON report.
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
    """Lite gives a blank in a range as JsNull, and unwraps a range of one row."""
    if not isinstance(cells, list):
        return cells
    rows = [[JsNull() if cell is None else cell for cell in row] if isinstance(row, list) else row for row in cells]
    return as_lite_passes(rows[0]) if len(rows) == 1 else rows


def main():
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
    exec(compile(Path(sys.argv[1]).read_text(), "main.py", "exec"), {"__name__": "main"})
    results = [functions[name](*map(as_lite_passes, cells)) for name, cells in json.load(sys.stdin)]
    report = {
        "functions": {name: [each.__doc__, declared.get(name, [])] for name, each in functions.items()},
        "results": results,
        "source": sys.modules["tpxl"].__file__,
    }
    json.dump(report, sys.stdout, allow_nan=False)


if __name__ == "__main__":
    main()
