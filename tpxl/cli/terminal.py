"""Print text and grids so that a user's label is never markup or a control sequence."""

import re
import sys
from collections.abc import Sequence

from rich.cells import cell_len

from tpxl.model.wording import number

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def plain(text: str) -> str:
    """`text` with its control characters spelt out."""
    return _CONTROL.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def say(text: str = "", *, error: bool = False) -> None:
    """Print one or more lines, on stderr if `error`."""
    stream = sys.stderr if error else sys.stdout
    encoding = stream.encoding or "utf-8"
    lines = "\n".join(map(plain, text.split("\n")))
    print(lines.encode(encoding, "backslashreplace").decode(encoding), file=stream)


def show_grid(grid: Sequence[Sequence[object]]) -> None:
    """Print rows as aligned columns, numbers to the right. Nothing is wrapped or cut, whatever the terminal's width."""
    texts = [[cell_text(value) for value in row] for row in grid]
    widths = [0] * max(map(len, texts), default=0)
    for row in texts:
        # Text that ends its row, such as a heading or a note, may run on without widening its column.
        for column, text in enumerate(row):
            if any(row[column + 1 :]) or len(text) <= 16:
                widths[column] = max(widths[column], cell_len(text))
    for values, row in zip(grid, texts, strict=True):
        cells = []
        for value, text, width in zip(values, row, widths, strict=False):
            padding = " " * (width - cell_len(text))
            cells.append(text + padding if isinstance(value, str) and value != "-" else padding + text)
        say("  ".join(cells).rstrip())


def cell_text(value: object) -> str:
    if isinstance(value, float):
        return number(value)
    return "" if value is None else plain(str(value))
