"""What a TP_ function is to its hosts: xlwings, the VBA wrappers, Lite, `tpxl calc` and the reference."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from tpxl.model.errors import InfeasibleError, LimitError, TpxlError

Value: TypeAlias = float | int | str
Grid: TypeAlias = list[list[Value]]
"""A spill: rectangular, native values only, no NaN or infinity, no text over 255 characters."""

FAILURE_CODES = ("#VALUE!", "#N/A", "#NUM!")
"""A result that is one of these, or a 1 × 2 grid that starts with one, is a failure: the host makes it an error."""

MAX_TEXT = 255
MAX_SPILL = 200_000
"""About how many cells an explanation may fill before its details are left out."""


@dataclass(frozen=True)
class Argument:
    name: str
    help: str
    optional: bool = False


@dataclass(frozen=True)
class Function:
    """A worksheet function. Arguments are scalars, flat sequences or sequences of rows; None is blank or omitted."""

    name: str
    description: str
    arguments: tuple[Argument, ...]
    compute: Callable[..., Grid | Value]
    single_value: bool = False
    """Whether it returns one value and not a grid. Its failure is then the bare code."""
    example: tuple[object, ...] = ()
    """The arguments of a small call, which the reference runs and prints. See `sample.py`."""
    details: str = ""
    """What the reference says after the description, in Markdown."""

    def __call__(self, *cells: object, **named_cells: object) -> Grid | Value:
        try:
            result = self.compute(*cells, **named_cells)
        except Exception as error:  # A host would show it as text, which SUM skips and IFERROR misses.
            code, message = _failure(error)
            return code if self.single_value else [[code, clipped(message)]]
        if isinstance(result, list) and result[0][0] in FAILURE_CODES:
            result[0][0] = f"{result[0][0]} "  # The user's own label, which no host may take for a failure.
        return result


def clipped(text: str) -> str:
    """Text cut to what a cell can take from a function."""
    return text if len(text) <= MAX_TEXT else text[: MAX_TEXT - 1] + "…"


def as_grid(rows: Iterable[Sequence[Value | None]]) -> Grid:
    """Rows of any lengths as a spill: None and padding become "", and long text is cut."""
    grid: Grid = [
        ["" if value is None else clipped(value) if isinstance(value, str) else value for value in row] for row in rows
    ]
    width = max(map(len, grid))
    for row in grid:
        row.extend([""] * (width - len(row)))
    return grid


def _failure(error: Exception) -> tuple[str, str]:
    if isinstance(error, InfeasibleError):
        return "#N/A", str(error)
    if isinstance(error, LimitError):
        return "#NUM!", str(error)
    if isinstance(error, TpxlError):
        return "#VALUE!", str(error)
    if isinstance(error, MemoryError):
        return "#NUM!", "There is not enough memory for a problem of this size."
    return "#VALUE!", f"tpxl failed unexpectedly ({type(error).__name__}: {error})."
