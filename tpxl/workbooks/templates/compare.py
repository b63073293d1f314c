"""One method's plan beside the optimum, and every method's total."""

from typing import Any

from tpxl.heuristics.catalogue import methods
from tpxl.workbooks.templates import styles
from tpxl.workbooks.templates.page import Page
from tpxl.workbooks.templates.tableau import PROBLEM, SIZE, TEXTBOOK, ask_goal, methods_page, plan_table, problem_page

_PLAN, _OPTIMUM = "Plans!$A$5", "Plans!$A$32"
_ROOM = {_PLAN: "Plans!$A$5:$X$29", _OPTIMUM: "Plans!$A$32:$X$56"}
# The size of both tables, whose last four rows and three columns are totals. Their corner is empty.
_HEIGHT, _WIDTH = '(SUMPRODUCT(--(Plans!$A$33:$A$56<>""))+1)', '(SUMPRODUCT(--(Plans!$B$32:$X$32<>""))+1)'


def fill(book: Any) -> None:
    ask_goal(problem_page(book, TEXTBOOK, "The results are on the Comparison sheet.", solved_in=_OPTIMUM))
    _plans(book)
    page = Page(
        book,
        "Comparison",
        "How close does each method come?",
        "Enter your data on the Problem sheet, and choose a method in the yellow cell.",
    )
    page.columns("A:AQ", 13, styles.RIGHT)
    _headline(page)
    last_row = _comparison(page, 7)
    _side_by_side(page, last_row + 2)
    page.sheet.activate()
    methods_page(book)


def _plans(book: Any) -> None:
    page = Page(book, "Plans", "Both plans in full", "Each table is one formula. The optimal plan starts in row 31.")
    page.columns("A:A", 18)
    page.columns("B:X", 11, styles.RIGHT)
    page.explain_failure("A3", "A5")
    page.formula("A4", '=Method&" plan"', styles.SECTION)
    plan_table(page, 5, f'=TP_SOLVE({PROBLEM},Method,"table",Goal)')
    page.put("A31", "Optimal plan", styles.SECTION)
    page.sheet.set_h_pagebreaks([30])
    plan_table(page, 32, f'=TP_OPTIMAL({PROBLEM},"table",Goal)')


def _headline(page: Page) -> None:
    page.explain_failure("A3", _PLAN)
    page.put("A4", "Method", styles.HINT)
    page.choice("A5", "Method", "VAM", "=Methods")
    for address, label, plan in (("C5", "Its total", _PLAN), ("E5", "Optimum", _OPTIMUM)):
        page.figure(address, label, f"=IF(ISERROR({plan}),{plan},INDEX({_ROOM[plan]},{_HEIGHT},2))")
    page.figure("G5", "Gap", '=IF(E5=0,"",ABS(C5-E5)/ABS(E5))', {"num_format": "0.00%"})
    left_over = {"I5": ("Unused supply", f"0,{_WIDTH}"), "K5": ("Unmet demand", f"{_HEIGHT}-1,0")}
    for address, (label, line) in left_over.items():
        page.figure(address, label, f'=IF(ISERROR(E5),"",SUM(INDEX({_ROOM[_OPTIMUM]},{line})))')


def _comparison(page: Page, top: int) -> int:
    """Returns its last row."""
    first, last = top + 1, top + sum(method.default for method in methods()) + 1
    page.fill(f"F{top}:F{last}", styles.LEFT, styles.BOLD)
    page.fill(f"H{top}:J{last}", styles.TWO_PLACES)
    page.fill(f"M{top}:M{last}", styles.AFTER_NUMBER, styles.HINT)
    page.formula(f"F{top}", f"=TP_COMPARE({PROBLEM},,Goal)", styles.LEFT)
    page.highlight(f"G{top}", f"=ISERROR($F${top})", styles.UNSEEN)
    page.table(f"F{top}:N{last}", (f"=$F{first}=Method", styles.SUBHEADER))
    chart = page.chart(f"A{top}", {"type": "bar"}, "Gap to the optimum, %", (465, 21 * (last - top + 1)))
    chart.add_series(
        {
            "name": "Gap %",
            "categories": "=" + page.address(f"F{first}:F{last - 1}"),
            "values": "=" + page.address(f"H{first}:H{last - 1}"),
            "data_labels": {"value": True, "num_format": "0.0", "font": styles.CHART_FONT},
            **styles.BARS,
        }
    )
    chart.set_y_axis({"reverse": True, "interval_unit": 1, **styles.AXIS})
    chart.set_x_axis({"visible": False, "major_gridlines": {"visible": False}, "min": 0})
    return last


def _side_by_side(page: Page, top: int) -> None:
    """One formula joins the two plans, so that the optimum stays next to the other at any size."""
    page.put(f"A{top}", "The plan beside the optimum", styles.SECTION)
    page.put(
        f"D{top}", "Routes in use are shaded: green if both plans ship the same amount, amber if not.", styles.HINT
    )
    page.sheet.set_row(top - 1, 22)
    row = top + 1
    down, across = f"SEQUENCE({SIZE + 1})", f"SEQUENCE(1,{2 * SIZE + 3})"
    page.formula(
        f"A{row}",
        f"=LET(down,{down},across,{across},width,{_WIDTH}-3,second,across>width,place,across-second*(width+1),"
        f"shown,(down<={_HEIGHT}-4)*(place>0)*(place<=width)*NOT(ISERROR({_PLAN})),safe,shown*(place-1)+1,"
        f'IF(shown,IF(down*place=1,IF(second,"Optimal",Method),'
        f'IF(second,INDEX({_ROOM[_OPTIMUM]},down,safe),INDEX({_ROOM[_PLAN]},down,safe))),""))',
        styles.RIGHT,
    )
    page.sheet.print_area(f"A1:N{row + SIZE}")
    header, body = f"A{row}:AQ{row}", f"A{row + 1}:AQ{row + SIZE}"
    page.highlight(header, '=@<>""', styles.HEADER)
    step = f'(SUMPRODUCT(--($A${row}:$AQ${row}<>""))/2+1)'
    twin = f"INDEX($A{row + 1}:$AQ{row + 1},COLUMN(@)+IF(COLUMN(@)>{step},-1,1)*{step})"
    page.highlight(body, f"=AND(ISNUMBER(@),@>0,@={twin})", styles.IN_USE, styles.RULED)
    page.highlight(body, "=AND(ISNUMBER(@),@>0)", styles.ATTENTION, styles.RULED)
    page.highlight(body, '=OR(ISNUMBER(@),@="-")', styles.FADED, styles.RULED)
    page.highlight(body, '=@<>""', styles.SUBHEADER, styles.RULED)
