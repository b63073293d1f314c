"""What Excel does and the engine does not. Arguments and results are the engine's values."""

from collections.abc import Callable
from itertools import compress

import numpy as np

from tpxl.cells.addresses import LAST_COLUMN
from tpxl.cells.values import CellError
from tpxl.reading.formats.ooxml.book import Block
from tpxl.workbooks.recalc.engine import block_from_engine, block_to_engine, to_engine


def to_15_digits(value: object) -> object:
    """Excel compares numbers, and joins them to text, at 15 digits: there 0.1 + 0.2 equals 0.3."""
    if isinstance(value, list):
        return list(map(to_15_digits, value))
    return float(f"{value:.15g}") if isinstance(value, float) else value


def matrix_product(*arguments: object) -> object:
    blocks = list(map(block_from_engine, arguments))
    odd = [value for block in blocks for row in block for value in row if type(value) is not float]
    if odd or len(blocks) != 2 or len(blocks[0][0]) != len(blocks[1]):
        return to_engine(next((value for value in odd if isinstance(value, CellError)), CellError("#VALUE!")))
    left, right = (np.array(block, dtype=np.float64) for block in blocks)
    return (left @ right).tolist()


def filtered(array: object = None, include: object = None, *if_empty: object) -> object:
    """The engine's FILTER cannot pick columns."""
    block, tests = block_from_engine(array), block_from_engine(include)
    by_row = len(tests) == len(block) and len(tests[0]) == 1
    flags = [value for row in tests for value in row]
    odd = [flag for flag in flags if isinstance(flag, CellError | str)]
    if odd or not (by_row or (len(tests) == 1 and len(flags) == len(block[0]))):
        return to_engine(odd[0] if odd and isinstance(odd[0], CellError) else CellError("#VALUE!"))
    if not any(flags):
        return if_empty[0] if if_empty else to_engine(CellError("#CALC!"))
    return block_to_engine(list(compress(block, flags)) if by_row else [list(compress(row, flags)) for row in block])


def taken(array: object = None, rows: object = None, columns: object = LAST_COLUMN) -> object:
    """The engine's TAKE refuses to take more than there is."""
    counts = [block_from_engine(count)[0][0] for count in (rows, columns)]
    lengths = [int(count) for count in counts if isinstance(count, float)]
    if len(lengths) < 2 or 0 in lengths:
        return to_engine(CellError("#VALUE!" if len(lengths) < 2 else "#CALC!"))
    down, across = (slice(length) if length > 0 else slice(length, None) for length in lengths)
    return block_to_engine([row[across] for row in block_from_engine(array)[down]])


def stacked(*arguments: object) -> object:
    """The engine's VSTACK and HSTACK refuse arrays of unequal size, which Excel pads with #N/A."""
    return block_to_engine(_padded([row for argument in arguments for row in block_from_engine(argument)]))


def side_by_side(*arguments: object) -> object:
    columns = [column for argument in arguments for column in _transposed(block_from_engine(argument))]
    return block_to_engine(_transposed(_padded(columns)))


def _padded(rows: Block) -> Block:
    width = max(map(len, rows), default=0)
    return [row + [CellError("#N/A")] * (width - len(row)) for row in rows]


def _transposed(block: Block) -> Block:
    return [list(column) for column in zip(*block, strict=True)]


REPLACED: dict[str, Callable[..., object]] = {
    "MMULT": matrix_product,
    "FILTER": filtered,
    "TAKE": taken,
    "VSTACK": stacked,
    "HSTACK": side_by_side,
}
