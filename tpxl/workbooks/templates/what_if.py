"""A base case and three scenarios side by side, a sweep of one input, and the sensitivity report."""

from typing import Any

from tpxl.cells.addresses import column_letters
from tpxl.exact.table.shortage import SHORTAGE
from tpxl.workbooks.templates import styles
from tpxl.workbooks.templates.page import Page, failure_of
from tpxl.workbooks.templates.sensitivity import sensitivity_pages, sweep_page
from tpxl.workbooks.templates.tableau import PROBLEM, SIZE, SampleProblem, problem_page

EXAMPLE = SampleProblem(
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
_ROUTES_ROW = 25
_MOST_ROUTES = 2 * SIZE
"""An optimal plan has no more routes, shortages included, than there are sources and destinations."""


def fill(book: Any) -> None:
    problem_page(book, EXAMPLE, "This is the base case. The Scenarios sheet varies it.", solved_in=_plan(0))
    page = Page(
        book,
        "Scenarios",
        "What if?",
        "Enter the base case on the Problem sheet. Set any of the yellow cells below; a blank changes nothing.",
        "Each case is solved to its optimum. Demand that goes unmet is charged at the shortage cost.",
    )
    page.columns("A:B", 14)
    page.columns("C:F", 17, styles.RIGHT)
    page.columns("G:G", 3)
    _levers(page)
    _shortage_cost(page)
    _totals(page)
    _routes(page)
    page.sheet.activate()
    sweep_page(book)
    sensitivity_pages(book)
    _plans(book)


def _plan(case: int) -> str:
    return f"Plans!${column_letters(1 + _PLAN_WIDTH * case)}${_PLAN_ROW}"


def _plan_column(case: int, offset: int) -> str:
    """A column of a case's plan, below the header."""
    letter = column_letters(1 + _PLAN_WIDTH * case + offset)
    return f"Plans!${letter}${_PLAN_ROW + 1}:${letter}${_PLAN_ROW + _MOST_ROUTES}"


def _levers(page: Page) -> None:
    for row, (name, (label, values)) in enumerate(_LEVERS.items(), start=5):
        look = styles.HEADER if row == 5 else styles.RULED
        page.rows(f"A{row}", [[label, None]], look)
        page.put(f"C{row}", "Base" if row == 5 else None, look, styles.RIGHT)
        shape = styles.PERCENT if name in ("DemandGrowth", "Surcharge") else styles.BOLD if row == 5 else {}
        page.inputs(f"D{row}:F{row}", name, [values], shape, styles.RIGHT)
    for row in (6, 8):
        page.allow(f"D{row}:F{row}", "=AND(ISNUMBER(@),@>=-1,@<=100)", "Enter a percentage from -100% to 10,000%.")
    for row, names in ((7, "=Sources"), (9, "=Sources"), (10, "=Destinations")):
        page.allow_list(f"D{row}:F{row}", names)
    for case, column in enumerate(_CASES):
        # A name that matches nothing would leave the scenario silently equal to the base case.
        unknown = "".join(
            f'IF(AND({column}{row}<>"",SUM(--({names}={column}{row}))=0),{column}{row}&" is not in the problem. ","")&'
            for row, names in ((7, "Sources"), (9, "Sources"), (10, "Destinations"))
        )
        half = f'IF(({column}9="")<>({column}10=""),"A closed lane needs both ends. ","")&'
        failure = f'IF(ISERROR({_plan(case)}),{failure_of(_plan(case))},"")'
        faults = f'{unknown}{half}IF(ISERR({_plan(0)}),"",{failure})' if case else failure
        page.formula(f"H{5 + case}", f'=LET(fault,{faults},IF(fault="","",{column}5&": "&fault))', styles.FAULT)


def _shortage_cost(page: Page) -> None:
    page.rows("A11", [["Shortage cost a unit", None]], styles.RULED)
    page.inputs("C11", "ShortageCost", [], styles.RIGHT)
    page.formula("C11", "=2*MAX(0,Costs)", styles.INPUT, styles.RIGHT)
    page.allow_quantities("C11")
    page.put("D11", "For all cases. Type over it with what a lost unit costs you.", styles.HINT, styles.AFTER_NUMBER)


def _totals(page: Page) -> None:
    """In the formulas, `@` stands for the case's column."""
    page.rows("A13", [["Result", None]], styles.HEADER)
    page.formula("C13", '=C5:F5&""', styles.HEADER, styles.RIGHT)
    page.fill("D13:F13", styles.HEADER, styles.RIGHT)
    lines = [
        ("Total cost", "SUM({cost})", styles.TWO_PLACES | styles.BOLD),
        ("Change", 'IF(ISNUMBER($C$14),@14-$C$14,"")', styles.CHANGE),
        ("Change, %", 'IF(N($C$14)=0,"",@15/ABS($C$14))', styles.CHANGE_PERCENT),
        ("Shipping cost", "SUMPRODUCT({is_shipped},{cost})", styles.TWO_PLACES),
        ("Shortage cost", "ROUND(@14-@17,6)", styles.TWO_PLACES),
        ("Units shipped", "SUMPRODUCT({is_shipped},{quantity})", styles.RIGHT),
        ("Unmet demand", "MAX(0,ROUND(SUMPRODUCT(IFERROR(Demand*(1+@6),0))-@19,6))", styles.RIGHT),
        ("Cost per unit", 'IF(@19=0,"",@17/@19)', styles.TWO_PLACES),
    ]
    for row, (label, formula, look) in enumerate(lines, start=14):
        page.rows(f"A{row}", [[label, None]], styles.RULED)
        for case, column in enumerate(_CASES):
            is_shipped = f'--({_plan_column(case, 0)}<>"{SHORTAGE}")'
            figure = formula.format(cost=_plan_column(case, 4), quantity=_plan_column(case, 2), is_shipped=is_shipped)
            otherwise = '"No plan"' if row == 14 else '""'
            shown = f"=IF(ISERROR({_plan(case)}),{otherwise},{figure.replace('@', column)})"
            page.formula(f"{column}{row}", shown, look, styles.RULED)
    page.highlight("C14:F14", "=ISTEXT(@)", styles.FAULT)
    page.highlight("C20:F20", "=N(@)>0", styles.ATTENTION)


def _routes(page: Page) -> None:
    top, first = _ROUTES_ROW - 1, _ROUTES_ROW
    page.put(f"A{top - 1}", "Units on each route", styles.SECTION)
    page.put(f"C{top - 1}", "Green: more than in the base case. Amber: less.", styles.HINT)
    page.rows(f"A{top}", [["From", "To"]], styles.HEADER)
    page.fill(f"D{top}:F{top}", styles.HEADER, styles.RIGHT)
    page.formula(f"C{top}", '=C5:F5&""', styles.HEADER, styles.RIGHT)
    count = _MOST_ROUTES * len(_CASES)
    last = first + count - 1
    plans = f"Plans!$A${_PLAN_ROW + 1}:$X${_PLAN_ROW + _MOST_ROUTES}"
    # The plans stand side by side. This lists their routes one under another, then sorts out the different ones.
    place = f"MOD(line-1,{_MOST_ROUTES})+1,INT((line-1)/{_MOST_ROUTES})*{_PLAN_WIDTH}+{{1,2}}"
    page.formula(
        f"A{first}",
        f'=LET(line,SEQUENCE({count}),routes,INDEX({plans},{place})&"",'
        'IFERROR(INDEX(SORT(SORT(UNIQUE(FILTER(routes,INDEX(routes,0,1)<>"")),2),1),line,{1,2}),""))',
    )
    sources, destinations = (f"${column}${first}:${column}${last}" for column in "AB")
    for case, column in enumerate(_CASES):
        starts, ends, quantities = (_plan_column(case, offset) for offset in range(3))
        lookup = f'XLOOKUP({sources}&">"&{destinations},{starts}&">"&{ends},{quantities},0)'
        page.formula(f"{column}{first}", f'=IF(ISERROR({_plan(case)})+({sources}=""),"",{lookup})', styles.RIGHT)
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
        page.formula(
            f"{start}{_PLAN_ROW}", f'=TP_OPTIMAL({_varied(column) if case else PROBLEM},"routes",,,,ShortageCost)'
        )
        page.table(f"{start}{_PLAN_ROW}:{cost}{_PLAN_ROW + _MOST_ROUTES}")


def _varied(column: str) -> str:
    """The problem under one scenario's levers. Blanks stay blank, and so closed routes stay closed.

    Arithmetic makes a number of a typed date, so a fault in the base case is passed on in place of the costs.
    """
    growth, plant, surcharge, start, end = (f"Scenarios!{column}{row}" for row in range(6, 11))
    closed = f'(Sources={start})*(Destinations={end})*({start}<>"")*({end}<>"")'
    costs = f'IF(Costs="","",IF({closed},"x",IF(ISNUMBER(Costs*1),Costs*(1+{surcharge}),Costs)))'
    return (
        f"IF(ISERR({_plan(0)}),{_plan(0)},{costs})"
        f',IF(NamedSupply="","",IF({{0,1}}*(Sources={plant})*({plant}<>""),0,NamedSupply))'
        f',IF(NamedDemand="","",IF({{0;1}},NamedDemand*(1+{growth}),NamedDemand))'
    )
