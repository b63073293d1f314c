"""Recognise a plan that a TP_ formula spilled beside the data, so that it is not taken for a second problem."""

import numpy as np

from tpxl.cells.headings import role_of
from tpxl.formulas.views import BALANCE_LABELS, TOTAL_LABELS
from tpxl.reading.sheet import BLANK, NUMBER, TEXT, Sheet


def own_plans(sheet: Sheet) -> list[tuple[slice, slice]]:
    """The rows and columns of each default view, known by its two footer rows."""
    kinds, found = sheet.kinds, []
    named_figures = (kinds[1:, :-1] == TEXT) & (kinds[1:, 1:] == NUMBER)
    for above, left in np.argwhere(named_figures[:-1] & named_figures[1:]).tolist():
        if sheet.cell(above + 1, left) not in TOTAL_LABELS or sheet.cell(above + 2, left) not in BALANCE_LABELS:
            continue
        top = above + 1 - _filled_run(kinds[above::-1, left])
        right = left + max(2, _filled_run(kinds[above, left:]))
        # A Demand row among them means that this is the user's own table, with a summary under it.
        if not any(role_of(sheet.text(row, left)) for row in range(top, above + 1) if kinds[row, left] == TEXT):
            found.append((slice(top, above + 3), slice(left, right)))
    return found


def _filled_run(kinds: np.ndarray) -> int:
    return int(np.append(kinds, BLANK).tolist().index(BLANK))
