"""The sheets of the what-if template that vary one input at a time."""

from typing import Any

from tpxl.workbooks.templates import styles
from tpxl.workbooks.templates.page import Page
from tpxl.workbooks.templates.tableau import PROBLEM, SIZE

_SWEEP_POINTS = 11


def sweep_page(book: Any) -> None:
    page = Page(
        book,
        "Sweep",
        "Vary one input",
        "Choose a source to vary its supply, a destination to vary its demand, or both to vary that route's cost.",
        "Clear a name to leave it out, and type over From and To. In shaded rows the routes in use change.",
    )
    page.columns("A:C", 15, styles.RIGHT)
    page.columns("D:D", 25, styles.RIGHT)
    page.columns("E:E", 17, styles.RIGHT)
    page.columns("F:F", 14, styles.AFTER_NUMBER)
    page.rows("A5", [["Source", "Destination", "From", "To", "Now"]], styles.HINT, styles.RIGHT)
    suggestions = {
        "A6": ("SweepSource", '=IF(INDEX(Sources,1)="","S1",INDEX(Sources,1))'),
        "B6": ("SweepDestination", None),
        "C6": ("SweepFrom", "=N(E6)/2"),
        "D6": ("SweepTo", "=IF(N(E6)=0,100,E6*1.5)"),
    }
    for address, (name, formula) in suggestions.items():
        page.inputs(address, name, [], styles.RIGHT)
        if formula:
            page.formula(address, formula, styles.INPUT, styles.RIGHT)
    page.allow_list("A6", "=Sources")
    page.allow_list("B6", "=Destinations")
    page.allow("C6:D6", "=ISNUMBER(@)", "Enter a number.")
    row, column = "MATCH(A6,Sources,0)", "MATCH(B6,Destinations,0)"
    now = f'IF(B6="",INDEX(Supply,{row}),IF(A6="",INDEX(Demand,{column}),INDEX(Costs,{row},{column})))'
    page.formula("E6", f'=IFERROR(IF({now}="","",{now}),"")', styles.RIGHT)
    target = 'IF(B6="",A6,IF(A6="",B6,A6&">"&B6))'
    values = f"C6+(D6-C6)*SEQUENCE({_SWEEP_POINTS},1,0)/{_SWEEP_POINTS - 1}"
    last = 8 + _SWEEP_POINTS
    page.fill(f"B9:B{last}", styles.TWO_PLACES)
    page.fill(f"C9:C{last}", styles.CHANGE)
    page.explain_failure("A7", "A8")
    page.formula("A8", f"=TP_WHATIF({PROBLEM},{target},{values},,,ShortageCost)", styles.RIGHT)
    page.highlight("B8", "=ISERROR($A$8)", styles.UNSEEN)
    page.table(f"A8:F{last}", ('=$E9="Yes"', styles.SUBHEADER))
    chart = page.chart(f"A{last + 2}", {"type": "column"}, "Change in total cost at each value", (730, 280))
    categories, changes = ("=" + page.address(f"{letter}9:{letter}{last}") for letter in "AC")
    chart.add_series({"name": "Change", "categories": categories, "values": changes, **styles.BARS})
    page.sheet.fit_to_pages(1, 1)
    chart.set_x_axis({"label_position": "low", **styles.AXIS})
    chart.set_y_axis({"major_gridlines": styles.GRID, "num_format": "General", **styles.AXIS})


def sensitivity_pages(book: Any) -> None:
    unlimited: styles.Style = {"num_format": '[>=1E+29]"no limit";General', "align": "right"}
    routes = Page(
        book,
        "Route ranges",
        "Sensitivity of the base case: routes",
        "The plan stays optimal while one unit cost moves within its allowable increase and decrease.",
        "The reduced cost is how much cheaper an unused route must become to be worth using.",
    )
    routes.columns("A:B", 14)
    routes.columns("C:E", 14, styles.RIGHT)
    routes.columns("F:G", 20, unlimited)
    routes.columns("H:H", 14, styles.AFTER_NUMBER)
    routes.formula("A5", f'=TP_SENSITIVITY({PROBLEM},"routes")')
    routes.table(f"A5:H{5 + SIZE * SIZE}", ("=N($C6)>0", styles.IN_USE))
    routes.sheet.freeze_panes(5, 0)
    for side, report in (("Supply", "sources"), ("Demand", "destinations")):
        prices = Page(
            book,
            f"{side} prices",
            f"Sensitivity of the base case: {report}",
            f"A shadow price is the change in total cost for one more unit of {side.lower()}.",
            "It holds within the allowable increase and decrease.",
        )
        prices.columns("A:A", 18)
        prices.columns("B:D", 14, styles.RIGHT)
        prices.columns("E:F", 20, unlimited)
        prices.columns("G:G", 14, styles.AFTER_NUMBER)
        prices.explain_failure("A4", "A5")
        prices.formula("A5", f'=TP_SENSITIVITY({PROBLEM},"{report}")')
        prices.highlight("B5", "=ISERROR($A$5)", styles.UNSEEN)
        prices.table(f"A5:G{5 + SIZE}")
