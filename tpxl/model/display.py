"""Show a result as a short table: as text in a terminal, and as HTML in a notebook."""

from collections.abc import Iterable, Sequence
from html import escape
from itertools import islice
from typing import NamedTuple

from tpxl.model.wording import number

MOST_ROWS = 20
MOST_COLUMNS = 12
_LONGEST_CELL = 100


class Summary(NamedTuple):
    """What a result shows of itself. `rows` starts with a header, and is read only as far as it is shown."""

    title: str
    rows: Iterable[Iterable[object]] = ()
    notes: Sequence[str] = ()


class Displayed:
    """A result that prints as its `_summary()`. A dataclass must set `repr=False` to keep this."""

    def _summary(self) -> Summary:
        raise NotImplementedError

    def __repr__(self) -> str:
        title, rows, notes = self._summary()
        table = _shortened(rows)
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        lines = ["  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip() for row in table]
        return "\n".join([_printable(title), *lines, *map(_printable, notes)])

    def _repr_html_(self) -> str:
        title, rows, notes = self._summary()
        table = "".join(
            "<tr>"
            + "".join(f"<td>{escape(cell)}</td>" if index else f"<th>{escape(cell)}</th>" for cell in row)
            + "</tr>"
            for index, row in enumerate(_shortened(rows))
        )
        heading, footer = f"<p><b>{escape(title)}</b></p>", "".join(f"<p>{escape(note)}</p>" for note in notes)
        # The classes keep MathJax from taking the text between two $ signs for a formula.
        return f'<div class="tex2jax_ignore mathjax_ignore">{heading}<table>{table}</table>{footer}</div>'


def _shortened(rows: Iterable[Iterable[object]]) -> list[list[str]]:
    """The first rows and columns as text of equal lengths, with … where more follow."""
    table = [[_text(cell) for cell in islice(row, MOST_COLUMNS + 1)] for row in islice(rows, MOST_ROWS + 2)]
    table = [[*row[:MOST_COLUMNS], "…"] if len(row) > MOST_COLUMNS else row for row in table]
    if len(table) > MOST_ROWS + 1:
        table[-1] = ["…"]
    width = max(map(len, table), default=0)
    return [row + [""] * (width - len(row)) for row in table]


def _text(cell: object) -> str:
    text = "" if cell is None else number(cell) if isinstance(cell, float) else _printable(str(cell))
    return text if len(text) <= _LONGEST_CELL else text[: _LONGEST_CELL - 1] + "…"


def _printable(text: str) -> str:
    """A user's name may hold a control character, which a terminal would obey."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)
