"""Recognise results, and what tpxl and Excel Solver wrote into a workbook, so that they are not taken for data."""

import re

import numpy as np

from tpxl.cells import headings
from tpxl.formulas.views import BALANCE_LABELS, TOTAL_LABELS
from tpxl.reading.sheet import BLANK, NUMBER, TEXT, Sheet

Window = tuple[slice, slice]

_REPORT_TITLE = re.compile(r"Microsoft Excel \d+\.\d+")
_REPORTED_CELL = re.compile(r"\$[A-Z]{1,3}\$\d+")
_REPORT_WIDTH = 10
_MOST_TEXTS = 20_000


def outputs_on(sheet: Sheet) -> list[Window]:
    """The rows and columns of each plan that a TP_ formula spilled, each of Solver's reports, and each total cost."""
    return _spilled_plans(sheet) + _solver_reports(sheet) + _labelled_totals(sheet)


def _labelled_totals(sheet: Sheet) -> list[Window]:
    """One number beside or under a label such as `Total cost`."""
    kinds, found = np.pad(sheet.kinds, (0, 2)), []
    is_text, is_number = kinds[:-2, :-2] == TEXT, kinds >= NUMBER
    to_the_right = is_text & is_number[:-2, 1:-1] & ~is_number[:-2, 2:]
    below = is_text & is_number[1:-1, :-2] & ~is_number[2:, :-2] & ~is_number[:-2, 1:-1]
    for labels, height, width in ((to_the_right, 1, 2), (below, 2, 1)):
        cells = np.argwhere(labels)
        for row, column in cells.tolist() if len(cells) <= _MOST_TEXTS else ():
            text = sheet.text(row, column)
            if headings.mentions(text, headings.TOTAL) and headings.mentions(text, headings.COST | headings.DISTANCE):
                found.append((slice(row, row + height), slice(column, column + width)))
    return found


def _spilled_plans(sheet: Sheet) -> list[Window]:
    """The default view is known by its two footer rows."""
    kinds, found = sheet.kinds, []
    named_figures = (kinds[1:, :-1] == TEXT) & (kinds[1:, 1:] == NUMBER)
    for above, left in np.argwhere(named_figures[:-1] & named_figures[1:]).tolist():
        if sheet.cell(above + 1, left) not in TOTAL_LABELS or sheet.cell(above + 2, left) not in BALANCE_LABELS:
            continue
        top = above + 1 - _filled_run(kinds[above::-1, left])
        right = left + max(2, _filled_run(kinds[above, left:]))
        # A Demand row among them means that this is the user's own table, with a summary under it.
        if not any(
            headings.role_of(sheet.text(row, left)) for row in range(top, above + 1) if kinds[row, left] == TEXT
        ):
            found.append((slice(top, above + 3), slice(left, right)))
    return found


def _solver_reports(sheet: Sheet) -> list[Window]:
    """In every language, a report's title names Excel's version, and its lines start with an address like $B$10."""
    texts = np.argwhere(sheet.kinds == TEXT)
    cells = [] if sheet.is_text and len(texts) > _MOST_TEXTS else texts[:_MOST_TEXTS].tolist()
    lines = [(row, left) for row, left in cells if _REPORTED_CELL.fullmatch(str(sheet.cells[row][left]))]
    if lines and _REPORT_TITLE.search(sheet.text(*cells[0])) and len(lines) > (sheet.kinds == NUMBER).any(1).sum() / 2:
        return [(slice(None), slice(None))]
    return [(slice(row, row + 1), slice(left, left + _REPORT_WIDTH)) for row, left in lines]


def _filled_run(kinds: np.ndarray) -> int:
    return int(np.append(kinds, BLANK).tolist().index(BLANK))
