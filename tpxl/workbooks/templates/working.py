"""The classroom template's sheets of working: a tableau for each step, with its reason in the margin."""

from typing import Any

from tpxl.cells.addresses import on_sheet
from tpxl.workbooks.templates import styles
from tpxl.workbooks.templates.page import Page

_SPILL_ROW, _HEAD_LINES = 4, 4
"""A "tableau" view starts with Method, Rule, Total cost and Key. Any notes follow, then a blank line."""
_HEAD_ROW, _FIRST_ROW, _LINES = 6, 12, 300
_MARGIN = 52
"""Characters in a line of the margin."""


def in_full_page(book: Any, name: str, formula: str) -> None:
    page = Page(book, name, name, "One formula gives all of this. Select a cell to read a long text.")
    page.columns("A:A", 19, styles.LEFT)
    page.columns("B:X", 15, styles.LEFT)
    page.formula(f"A{_SPILL_ROW}", formula, styles.LEFT)
    page.sheet.set_tab_color(styles.LINE)


def show_working(page: Page, source: str, width: float) -> None:
    """Lay out on `page` the result on the sheet `source`, where the padding beside each sentence cuts it off."""
    full = on_sheet(source, "")
    page.sheet.set_column("A:A", None, None, {"hidden": True})
    page.columns("B:B", _MARGIN - 2, styles.LEFT)
    page.columns("C:C", 14, styles.LEFT)
    page.columns("D:Z", width, {"align": "center"})
    _head(page, full)
    first, last = _SPILL_ROW + _HEAD_LINES, _SPILL_ROW + _HEAD_LINES + _LINES - 1
    for row, line in enumerate(range(first, last + 1), start=_FIRST_ROW):
        # Hidden column A holds what is left of the sentence, and B as many of its words as fit.
        starts = f'IFERROR({full}A{line - 1}&{full}B{line - 1}&{full}B{line}="",FALSE)*({full}A{line}<>"")'
        page.formula(f"A{row}", f'=IFERROR(IF({starts},{full}A{line},MID(A{row - 1},LEN(B{row - 1})+1,255)),"")')
        head = f"LEFT(A{row},{_MARGIN})"
        spaces = f'LEN({head})-LEN(SUBSTITUTE({head}," ",""))'
        words = f'IFERROR(LEFT({head},FIND(CHAR(9),SUBSTITUTE({head}," ",CHAR(9),{spaces}))),{head})'
        page.formula(f"B{row}", f"=IF(LEN(A{row})>{_MARGIN},{words},A{row})", styles.LEFT)
    lines, labels = f"{full}A{first}:X{last}", f"{full}A{first}:A{last}"
    is_sentence = f'({full}A{first - 1}:A{last - 1}&{full}B{first - 1}:B{last - 1}&{full}B{first}:B{last}="")'
    hidden = f'({lines}="")+{is_sentence}+(ROW({labels})<$A${_HEAD_ROW})'
    page.formula(f"C{_FIRST_ROW}", f'=IFERROR(IF({hidden},"",{lines}),"")', styles.LEFT)
    rest = f"{full}A{last + 1}&{full}B{last + 1}&{full}A{last + 2}"
    more = f'IF({rest}="","","The first {_LINES} lines are shown. The rest are on the sheet {source}.")'
    page.explain_failure("B3", f"{full}$A${_SPILL_ROW}", more)
    _dress(page)


def _head(page: Page, full: str) -> None:
    failed = f"ISERROR({full}A{_SPILL_ROW})"
    for line in range(_HEAD_LINES):
        for column, origin, looks in (
            ("B", "A", (styles.BOLD, styles.RIGHT, {"indent": 1})),
            ("C", "B", (styles.LEFT,)),
        ):
            page.formula(f"{column}{_HEAD_ROW + line}", f'=IF({failed},"",{full}{origin}{_SPILL_ROW + line})', *looks)
    first = _SPILL_ROW + _HEAD_LINES
    labels, texts = (f"{full}{column}{first}:{column}{first + 20}" for column in "AB")
    page.formula(f"A{_HEAD_ROW}", f'=IFERROR(MATCH(TRUE,{labels}="",0),1)+{first - 1}')  # The row after the notes.
    notes = f'=IF({failed},"",TEXTJOIN(" ",TRUE,IF(ROW({labels})<A{_HEAD_ROW},{texts},"")))'
    page.formula(f"C{_HEAD_ROW + _HEAD_LINES}", notes, styles.HINT, styles.LEFT)


def _dress(page: Page) -> None:
    row, last = _FIRST_ROW, _FIRST_ROW + _LINES - 1
    tables, routes = f"C{row}:Z{last}", f"D{row}:Z{last}"
    page.highlight(tables, f'=AND($C{row}="",$D{row}<>"",OR(@<>"",COLUMN(@)=3))', styles.HEADER)
    page.highlight(f"C{row}:C{last}", '=@<>""', styles.SUBHEADER, styles.RULED)
    page.highlight(routes, '=RIGHT(@)="*"', styles.ATTENTION, styles.RULED)
    page.highlight(routes, '=ISNUMBER(FIND("(",@))', styles.IN_USE, styles.RULED)
    page.highlight(routes, '=@="×"', styles.FADED, styles.RULED)
    page.highlight(routes, "=N(@)<>ROUND(N(@),4)", styles.RULED, {"num_format": "0.0000"})
    page.highlight(routes, '=@<>""', styles.RULED)
    page.sheet.print_area(f"B1:K{last}")
