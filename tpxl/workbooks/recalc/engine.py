"""formualizer, and values on their way in and out of it."""

import math
from datetime import UTC, datetime
from functools import cache
from itertools import groupby
from typing import Any

import formualizer

from tpxl.cells.addresses import area_at
from tpxl.cells.values import CellError
from tpxl.reading.formats.ooxml.book import Block, Scalar

CIRCULAR = CellError("circular")
NOT_IMPLEMENTED = CellError("not implemented")
"""These two are the engine's own errors, and never reach a file."""

_CODES = {
    "Null": "#NULL!",
    "Div": "#DIV/0!",
    "Value": "#VALUE!",
    "Ref": "#REF!",
    "Name": "#NAME?",
    "Num": "#NUM!",
    "Na": "#N/A",
    "Spill": "#SPILL!",
    "Calc": "#CALC!",
    "Circ": CIRCULAR.code,
    "NImpl": NOT_IMPLEMENTED.code,
}
_KINDS = {code: kind for kind, code in _CODES.items()}

_ROWS_PER_BATCH = 64


def new_engine(*, from_1904: bool = False) -> formualizer.Workbook:
    settings = formualizer.EvaluationConfig()
    settings.enable_parallel = False
    settings.date_system = "1904" if from_1904 else "1900"
    # This mode builds the dependency graph once; the other takes quadratic time on long chains of formulas.
    mode = formualizer.WorkbookMode.Interactive
    config = formualizer.WorkbookConfig(mode=mode, eval_config=settings, enable_changelog=False)
    engine = formualizer.Workbook(config=config)
    engine.set_temporal_egress("serial")
    now = datetime.now().astimezone()
    offset = now.utcoffset()
    engine.set_deterministic_clock(now.astimezone(UTC), int(offset.total_seconds()) if offset else 0)
    return engine


@cache
def knows(function: str) -> bool:
    """Whether the engine has a function of this name."""
    engine = new_engine()
    engine.add_sheet("probe")
    engine.set_formula("probe", 1, 1, f"={function}()")
    try:
        return from_engine(engine.evaluate_cell("probe", 1, 1)) != CellError("#NAME?")
    except (formualizer.ExcelEvaluationError, RuntimeError):
        return False


def load(engine: formualizer.Workbook, sheet: str, rows: dict[int, dict[int, Scalar]]) -> None:
    """Fill an empty sheet: in blocks where it is dense, which is quicker, and cell by cell where it is not."""
    for _, group in groupby(sorted(row for row in rows if rows[row]), lambda row: row // _ROWS_PER_BATCH):
        used = list(group)
        lines = range(used[0], used[-1] + 1)
        columns = range(min(min(rows[row]) for row in used), max(max(rows[row]) for row in used) + 1)
        if 2 * sum(len(rows[row]) for row in used) > len(lines) * len(columns):
            block = [list(map(rows.get(row, {}).get, columns)) for row in lines]
            engine.set_values_batch(sheet, lines.start, columns.start, block_to_engine(block))
        else:
            for row in used:
                for column, value in rows[row].items():
                    engine.set_value(sheet, row, column, to_engine(value))


def to_engine(value: Scalar) -> object:
    if isinstance(value, CellError):
        return {"type": "Error", "kind": _KINDS.get(value.code, "Value")}
    return value


def block_to_engine(block: Block) -> list[list[object]]:
    return [[value if type(value) is float else to_engine(value) for value in row] for row in block]


def from_engine(value: Any) -> Scalar:
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, int | float):
        return float(value) if math.isfinite(value) else CellError("#NUM!")
    if isinstance(value, list):
        return block_from_engine(value)[0][0]
    kind = value.get("kind", "") if isinstance(value, dict) else ""
    return CellError(_CODES[kind]) if kind in _CODES else NOT_IMPLEMENTED


def block_from_engine(value: Any) -> Block:
    if not isinstance(value, list):
        return [[from_engine(value)]]
    if not value or not value[0]:
        return [[None]]
    return [[item if type(item) is float and item - item == 0 else from_engine(item) for item in row] for row in value]


def element(block: Block, row: int, column: int) -> Scalar:
    """Excel's way of stretching an array: a single row or column repeats, and anything else runs out as #N/A."""
    row, column = row if len(block) > 1 else 0, column if len(block[0]) > 1 else 0
    return block[row][column] if row < len(block) and column < len(block[0]) else CellError("#N/A")


class Repeater:
    """Applies one of the engine's functions to each element of its array arguments, on sheets of its own."""

    def __init__(self, *, from_1904: bool) -> None:
        self.engine = new_engine(from_1904=from_1904)
        self.engine.add_sheet("call")
        # A cell would turn a blank result into 0 and spill an array, so the result is handed over by a call.
        self.results: list[object] = []
        self.engine.register_function("HAND_OVER", self.results.append)

    def __call__(self, function: str, roles: str, *arguments: object) -> object:
        """`roles` has a letter an argument: v to repeat over it, a to pass it whole, o if it is omitted."""
        blocks = [block_from_engine(argument) for argument in arguments]
        whole = [block for role, block in zip(roles, blocks, strict=True) if role == "a" and len(block) > 1]
        # The engine cuts each whole column at its own last value, but lookups need columns of one length.
        if all(len(block[0]) == 1 for block in whole):
            longest = max(map(len, whole), default=0)
            for block in whole:
                block.extend([[None]] * (longest - len(block)))
        texts = [
            self._argument(index, role, block) for index, (role, block) in enumerate(zip(roles, blocks, strict=True))
        ]
        self.engine.set_formula("call", 1, 1, f"=HAND_OVER({function}({','.join(texts)}))")
        repeated = {index: block for index, block in enumerate(blocks) if roles[index] == "v"}
        height, width = max(map(len, repeated.values())), max(len(block[0]) for block in repeated.values())
        if height == width == 1:
            return self._apply(repeated, 0, 0)
        results = [[self._apply(repeated, row, column) for column in range(width)] for row in range(height)]
        return block_to_engine(block_from_engine(results))

    def _argument(self, index: int, role: str, block: Block) -> str:
        sheet = f"argument_{index}"
        self.engine.add_sheet(sheet)
        if role == "a":
            self.engine.set_values_batch(sheet, 1, 1, block_to_engine(block))
            return f"{sheet}!{area_at(1, 1, len(block), len(block[0]))}"
        return f"{sheet}!A1" if role == "v" else ""

    def _apply(self, repeated: dict[int, Block], row: int, column: int) -> object:
        for index, block in repeated.items():
            self.engine.set_value(f"argument_{index}", 1, 1, to_engine(element(block, row, column)))
        error = self.engine.evaluate_cell("call", 1, 1)
        return self.results.pop() if self.results else error
