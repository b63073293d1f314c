"""The process that calculates for Calc: one line of JSON in for each call, and one out with its result."""

import json
import os
import sys
from datetime import datetime

from tpxl.formulas.function import Grid
from tpxl.formulas.table import FUNCTIONS

_BY_NAME = {function.name: function for function in FUNCTIONS}


def serve() -> None:
    """Answer each `[name, arguments]` on stdin with a grid on stdout, until Calc ends and so closes stdin."""
    with os.fdopen(os.dup(1), "w", encoding="ascii") as answers:
        os.dup2(2, 1)  # What a solver library prints must not pass for an answer.
        for line in sys.stdin.buffer:
            name, arguments = json.loads(line, object_hook=lambda cell: datetime.fromisoformat(cell["date"]))
            print(json.dumps(_result(name, arguments)), file=answers, flush=True)


def _result(name: str, arguments: list[object]) -> Grid:
    if name not in _BY_NAME:
        return [["#VALUE!", f"This tpxl has no {name}. Run: python -m tpxl install --libreoffice"]]
    result = _BY_NAME[name](*arguments)
    return result if isinstance(result, list) else [[result]]
