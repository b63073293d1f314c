"""Follow a method step by step, then the MODI pivots, and have a plan of your own checked."""

from typing import Any

from tpxl.workbooks.templates import styles
from tpxl.workbooks.templates.page import Page
from tpxl.workbooks.templates.tableau import PROBLEM, TEXTBOOK, ask_goal, methods_page, plan_table, problem_page
from tpxl.workbooks.templates.working import in_full_page, show_working

_PLAN, _CHECK = "Plan!$A$7", "Check!$A$4:$C$16"
_MY_PLAN: list[list[int | None]] = [[5, 2], [None, 6, 3], [None, None, 4, 14]]


def fill(book: Any) -> None:
    hint = "Then choose a method on the Plan sheet, and follow it through Steps and MODI."
    problem = problem_page(book, TEXTBOOK, hint, solved_in=_PLAN)
    ask_goal(problem)
    _plan(book)
    steps = Page(book, "Steps", "The method, step by step", "It follows the method chosen on the Plan sheet.", margin=1)
    show_working(steps, "Steps in full", width=12)
    _modi(book)
    _my_plan(book)
    _check(book)
    methods_page(book)
    in_full_page(book, "Steps in full", f'=TP_STEPS({PROBLEM},Method,Goal,Ties,"tableau")')
    in_full_page(book, "MODI in full", f'=TP_MODI({PROBLEM},IF(Start="My plan",MyPlan,Method),Goal,"tableau")')


def _plan(book: Any) -> None:
    page = Page(book, "Plan", "A starting plan", "Choose a method, and how it settles the ties that its rule leaves.")
    page.columns("A:A", 18)
    page.columns("B:X", 11, styles.RIGHT)
    page.rows("A4", [["Method", "Ties"]], styles.HINT)
    page.choice("A5", "Method", "VAM", "=Methods")
    page.choice("B5", "Ties", "first", ["first", "largest"])
    page.put("C5", "first: the first row or column. largest: the larger shipment.", styles.HINT, styles.AFTER_NUMBER)
    page.explain_failure("A6", "A7")
    plan_table(page, 7, f'=TP_SOLVE({PROBLEM},Method,"table",Goal,Ties)')
    page.sheet.activate()


def _modi(book: Any) -> None:
    page = Page(
        book,
        "MODI",
        "From the starting plan to the optimum",
        "Green cells are in the basis. The amber cell enters it.",
        margin=1,
    )
    page.put("B4", "Start from", styles.HINT)
    page.choice("B5", "Start", "The method", ["The method", "My plan"])
    show_working(page, "MODI in full", width=15)


def _my_plan(book: Any) -> None:
    page = Page(
        book,
        "My plan",
        "Try a plan of your own",
        "Type what each source ships to each destination; a blank ships nothing. The margins show what is left.",
        "The Check sheet lists every violation. To improve your plan, choose My plan on the MODI sheet.",
    )
    page.columns("A:A", 18)
    page.columns("B:V", 11)
    for address, label, line in (("A6", "Your plan is", 9), ("C6", "Its total", 10), ("E6", "Optimum", 8)):
        page.figure(address, label, f"=INDEX({_CHECK},{line},2)")
    page.formula("A7", f'=INDEX({_CHECK},13,2)&""', styles.FAULT)
    page.rows("A9", [["Shipments"], ["Demand left"]], styles.HEADER)
    page.rows("B9", [["Supply left"], [None]], styles.HEADER, styles.RIGHT)
    page.fill("C9:V10", styles.SUBHEADER, styles.RIGHT)
    page.fill("A11:A30", styles.SUBHEADER)
    page.fill("B11:B30", styles.SUBHEADER, styles.RIGHT)
    page.formula("C9", '=Destinations&""', styles.SUBHEADER, styles.RIGHT)
    page.formula("A11", '=Sources&""', styles.SUBHEADER)
    page.inputs("C11:V30", "MyPlan", _MY_PLAN, styles.RIGHT)
    page.allow_quantities("C11:V30")
    margins = [(f"B{row}", f"C{row}:V{row}") for row in range(11, 31)]
    margins += [(f"{column}10", f"{column}11:{column}30") for column in "CDEFGHIJKLMNOPQRSTUV"]
    for cell, shipments in margins:
        left = f'=IF(ISNUMBER(Problem!{cell}),ROUND(Problem!{cell}-SUM({shipments}),9),"")'
        page.formula(cell, left, styles.SUBHEADER, styles.RIGHT)
    for margin in ("B11:B30", "C10:V10"):
        page.highlight(margin, "=N(@)<>0", styles.ATTENTION)
    page.highlight("C11:V30", "=N(@)>0", styles.IN_USE)
    page.sheet.freeze_panes(0, 2)


def _check(book: Any) -> None:
    page = Page(book, "Check", "The problem and your plan, checked", "Every fault and violation is listed at the foot.")
    page.columns("A:A", 18, styles.LEFT, styles.WRAPPED)
    page.columns("B:B", 75, styles.LEFT, styles.WRAPPED)
    for row in range(15, 60):
        page.sheet.set_row(row, 28)
    page.columns("C:C", 45, styles.LEFT, styles.HINT)
    page.put("B15", None, styles.TWO_PLACES, styles.LEFT)
    page.formula("A4", f"=TP_CHECK({PROBLEM},MyPlan,Goal)", styles.LEFT)
    page.highlight("A16:C1000", '=$A16<>""', styles.FAULT, styles.RULED)
    page.highlight("A4:A15", "=TRUE", styles.SUBHEADER, styles.RULED)
    page.highlight("B4:C15", "=TRUE", styles.RULED)
