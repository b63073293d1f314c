"""A base case and three scenarios side by side, a sweep of one input, and the sensitivity report."""

from typing import Any

from tpxl.cells.addresses import column_letters
from tpxl.workbooks.templates import styles
from tpxl.workbooks.templates.page import Page
from tpxl.workbooks.templates.sensitivity import sensitivity_pages, sweep_page
from tpxl.workbooks.templates.tableau import PROBLEM, SIZE, Example, problem_page

EXAMPLE = Example(
    {"Lyon": 400, "Lille": 350, "Turin": 450, "Gdansk": 400},
    {"Berlin": 300, "Madrid": 260, "Porto": 170, "Vienna": 280, "Milan": 220},
    [[24, 25, 31, 22, 9], [17, 30, 34, 23, 19], [22, 31, 37, 18, 4], [10, 54, "x", 17, 28]],
)

_LEVERS: dict[str, tuple[str, list[object]]] = {
    "ScenarioNames": ("Scenario", ["Growth", "Turin shut", "Fuel and strike"]),
    "DemandGrowth": ("Demand growth", [0.15, None, None]),
    "ClosedPlant": ("Plant closed", [None, "Turin", None]),
    "Surcharge": ("Freight surcharge", [None, None, 0.12]),
    "ClosedFrom": ("Lane closed: from", [None, None, "Lyon"]),
    "ClosedTo": ("Lane closed: to", [None, None, "Madrid"]),
}
_CASES = "CDEF"
"""The columns of the base case and the scenarios."""
_PLAN_ROW, _PLAN_WIDTH = 5, 6
_ROUTES_ROW = 22


def fill(book: Any) -> None:
    problem_page(book, EXAMPLE, "This is the base case. The Scenarios sheet varies it.", solved_in=_plan(0))
    page = Page(
        book,
        "Scenarios",
        "What if?",
        "Enter the base case on the Problem sheet. Set any of the yellow cells below; a blank changes nothing.",
        "Each case is solved to its optimum. If supply runs short, the cost covers only what is shipped.",
    )
    page.columns("A:B", 14)
    page.columns("C:F", 17, styles.RIGHT)
    page.columns("G:G", 3)
    _levers(page)
    _totals(page)
    _routes(page)
    page.sheet.activate()
    sweep_page(book)
    sensitivity_pages(book)
    _plans(book)


def _plan(case: int) -> str:
    return f"Plans!${column_letters(1 + _PLAN_WIDTH * case)}${_PLAN_ROW}"


def _plan_column(case: int, offset: int, width: int = 1) -> str:
    """Below the header. An optimal plan has fewer routes than there are sources and destinations."""
    first, last = (column_letters(1 + _PLAN_WIDTH * case + place) for place in (offset, offset + width - 1))
    return f"Plans!${first}${_PLAN_ROW + 1}:${last}${_PLAN_ROW + 2 * SIZE}"


def _levers(page: Page) -> None:
    for row, (name, (label, values)) in enumerate(_LEVERS.items(), start=5):
        look = styles.HEADER if row == 5 else styles.RULED
        page.rows(f"A{row}", [[label, None]], look)
        page.put(f"C{row}", "Base" if row == 5 else None, look, styles.RIGHT)
        shape = styles.PERCENT if name in ("DemandGrowth", "Surcharge") else styles.BOLD if row == 5 else {}
        page.inputs(f"D{row}:F{row}", name, [values], shape, styles.RIGHT)
    for row in (6, 8):
        page.allow(f"D{row}:F{row}", "=AND(ISNUMBER(@),@>=-1)", "Enter a percentage, -100% or more.")
    for row, names in ((7, "=Sources"), (9, "=Sources"), (10, "=Destinations")):
        page.allow_list(f"D{row}:F{row}", names)
    for case, column in enumerate(_CASES):
        # A name that matches nothing would leave the scenario silently equal to the base case.
        unknown = "".join(
            f'IF(AND({column}{row}<>"",SUM(--({names}={column}{row}))=0),{column}{row}&" is not in the problem. ","")&'
            for row, names in ((7, "Sources"), (9, "Sources"), (10, "Destinations"))
        )
        half = f'IF(({column}9="")<>({column}10=""),"A closed lane needs both ends. ","")&'
        failure = f'IF(ISERROR({_plan(case)}),INDEX({_plan(case)}#,1,2),"")'
        faults = (unknown + half if case else "") + failure
        page.formula(f"H{5 + case}", f'=LET(fault,{faults},IF(fault="","",{column}5&": "&fault))', styles.FAULT)


def _totals(page: Page) -> None:
    """In the formulas, `@` stands for the case's column."""
    page.rows("A12", [["Result", None]], styles.HEADER)
    page.formula("C12", '=C5:F5&""', styles.HEADER, styles.RIGHT)
    page.fill("D12:F12", styles.HEADER, styles.RIGHT)
    lines = [
        ("Total cost", "SUM({cost})", styles.TWO_PLACES | styles.BOLD),
        ("Change", 'IF(ISNUMBER($C$13),@13-$C$13,"")', styles.CHANGE),
        ("Change, %", 'IF(N($C$13)=0,"",@14/ABS($C$13))', styles.CHANGE_PERCENT),
        ("Units shipped", "SUM({quantity})", styles.RIGHT),
        ("Unmet demand", "MAX(0,ROUND(SUMPRODUCT(IFERROR(Demand*(1+@6),0))-@16,6))", styles.RIGHT),
        ("Cost per unit", 'IF(@16=0,"",@13/@16)', styles.TWO_PLACES),
    ]
    for row, (label, formula, look) in enumerate(lines, start=13):
        page.rows(f"A{row}", [[label, None]], styles.RULED)
        for case, column in enumerate(_CASES):
            figure = formula.format(cost=_plan_column(case, 4), quantity=_plan_column(case, 2)).replace("@", column)
            otherwise = '"No plan"' if row == 13 else '""'
            page.formula(f"{column}{row}", f"=IF(ISERROR({_plan(case)}),{otherwise},{figure})", look, styles.RULED)
    page.highlight("C13:F13", "=ISTEXT(@)", styles.FAULT)
    page.highlight("C17:F17", "=N(@)>0", styles.ATTENTION)


def _routes(page: Page) -> None:
    top, first = _ROUTES_ROW - 1, _ROUTES_ROW
    page.put(f"A{top - 1}", "Units on each route", styles.SECTION)
    page.put(f"C{top - 1}", "Green: more than in the base case. Amber: less.", styles.HINT)
    page.rows(f"A{top}", [["From", "To"]], styles.HEADER)
    page.fill(f"D{top}:F{top}", styles.HEADER, styles.RIGHT)
    page.formula(f"C{top}", '=C5:F5&""', styles.HEADER, styles.RIGHT)
    every = ",".join(_plan_column(case, 0, 2) for case in range(len(_CASES)))
    page.formula(
        f"A{first}",
        f'=LET(routes,VSTACK({every})&"",used,INDEX(routes,0,1)<>"",'
        'IF(OR(used),SORT(SORT(UNIQUE(FILTER(routes,used)),2),1),{"",""}))',
    )
    key = f'INDEX($A${first}#,0,1)&">"&INDEX($A${first}#,0,2)'
    for case, column in enumerate(_CASES):
        starts, ends, quantities = (_plan_column(case, offset) for offset in range(3))
        lookup = f'XLOOKUP({key},{starts}&">"&{ends},{quantities},0)'
        page.formula(f"{column}{first}", f'=IF(ISERROR({_plan(case)}),"",{lookup})', styles.RIGHT)
    last = first + 2 * SIZE * len(_CASES)
    both = f"ISNUMBER(@),ISNUMBER($C{first})"
    page.highlight(f"A{first}:F{last}", f"=AND({both},@>$C{first}+1E-9)", styles.IN_USE, styles.RULED)
    page.highlight(f"A{first}:F{last}", f"=AND({both},@<$C{first}-1E-9)", styles.ATTENTION, styles.RULED)
    page.highlight(f"A{first}:F{last}", "=AND(ISNUMBER(@),@=0)", styles.FADED, styles.RULED)
    page.highlight(f"A{first}:F{last}", f'=$A{first}<>""', styles.RULED)


def _plans(book: Any) -> None:
    page = Page(book, "Plans", "The optimal plan in each case", "The Scenarios sheet takes its figures from here.")
    for case, column in enumerate(_CASES):
        start, end, quantity, _, cost, gap = (column_letters(1 + _PLAN_WIDTH * case + i) for i in range(_PLAN_WIDTH))
        page.columns(f"{start}:{end}", 12)
        page.columns(f"{quantity}:{cost}", 10, styles.RIGHT)
        page.columns(f"{cost}:{cost}", 12, styles.TWO_PLACES)
        page.columns(f"{gap}:{gap}", 3)
        page.formula(f"{start}{_PLAN_ROW - 1}", f'=Scenarios!{column}5&""', styles.SECTION)
        page.formula(f"{start}{_PLAN_ROW}", f'=TP_OPTIMAL({_varied(column) if case else PROBLEM},"routes")')
        page.table(f"{start}{_PLAN_ROW}:{cost}{_PLAN_ROW + 2 * SIZE}")


def _varied(column: str) -> str:
    """The problem under one scenario's levers. Blanks stay blank, and so closed routes stay closed."""
    growth, plant, surcharge, start, end = (f"Scenarios!{column}{row}" for row in range(6, 11))
    closed = f'(Sources={start})*(Destinations={end})*({start}<>"")*({end}<>"")'
    return (
        f'IF(Costs="","",IF({closed},"x",IF(ISNUMBER(Costs*1),Costs*(1+{surcharge}),Costs)))'
        f',IF({{0,1}}*(Sources={plant})*({plant}<>"")*(Supply<>""),0,NamedSupply)'
        f',IF({{0;1}}*(Demand<>""),NamedDemand*(1+{growth}),NamedDemand)'
    )
