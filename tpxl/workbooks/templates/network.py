"""Which depots to open, from the coordinates of sites and customers."""

from typing import Any

from tpxl.cells.addresses import area_at
from tpxl.workbooks.templates import styles
from tpxl.workbooks.templates.network_map import draw_map
from tpxl.workbooks.templates.page import Page

MOST_SITES, MOST_CUSTOMERS, MOST_OPEN = 20, 150, 10

SITES = [
    ["Lille", 50.63, 3.06, 900, 9000],
    ["Lyon", 45.76, 4.84, 900, 8000],
    ["Zaragoza", 41.65, -0.89, 700, 7000],
    ["Kassel", 51.31, 9.48, 1200, 11000],
    ["Verona", 45.44, 10.99, 900, 9000],
    ["Brno", 49.20, 16.61, 800, 7000],
]
CUSTOMERS = [
    ["Amsterdam", 52.37, 4.90, 110],
    ["Barcelona", 41.39, 2.17, 140],
    ["Berlin", 52.52, 13.40, 180],
    ["Bordeaux", 44.84, -0.58, 60],
    ["Budapest", 47.50, 19.04, 80],
    ["Hamburg", 53.55, 9.99, 100],
    ["Madrid", 40.42, -3.70, 190],
    ["Marseille", 43.30, 5.37, 80],
    ["Milan", 45.46, 9.19, 150],
    ["Munich", 48.14, 11.58, 120],
    ["Paris", 48.86, 2.35, 240],
    ["Porto", 41.15, -8.61, 60],
    ["Rome", 41.90, 12.50, 140],
    ["Vienna", 48.21, 16.37, 100],
    ["Warsaw", 52.23, 21.01, 90],
]

_PROBLEM = "RouteCosts,Capacities,Demands,FixedCosts"
_SUMMARY, _DISTANCES = "Details!$A$5", "Distances!$A$5"
_SITES_ROW = 31
_LAST_ROUTE = 5 + MOST_SITES + MOST_CUSTOMERS


def fill(book: Any) -> None:
    _places(book)
    page = Page(
        book,
        "Depots",
        "Which depots should open?",
        "Enter your sites and customers on the Places sheet. Open depots are the large marks on the map.",
    )
    page.columns("A:A", 16)
    page.columns("B:E", 13, styles.RIGHT)
    page.columns("F:F", 3)
    page.columns("G:I", 13, styles.RIGHT)
    page.columns("J:J", 42, styles.AFTER_NUMBER)
    page.columns("K:K", 18)
    _headline(page)
    page.put(f"A{_SITES_ROW - 1}", "Sites", styles.SECTION)
    _sites(page)
    _by_number_open(page)
    page.sheet.fit_to_pages(1, 1)
    page.sheet.activate()
    details = _details(book)
    _distances(book)
    routes = [details.address(f"{column}{row}") for row in range(6, _LAST_ROUTE + 1) for column in "DE"]
    draw_map(page, "A7", details.address(f"L6:L{5 + MOST_SITES}"), routes, (MOST_SITES, MOST_CUSTOMERS))


def _places(book: Any) -> None:
    page = Page(
        book,
        "Places",
        "Sites and customers",
        f"Type or paste over the yellow cells, with no empty rows between: up to {MOST_SITES} sites and "
        f"{MOST_CUSTOMERS} customers.",
        "Coordinates are in degrees, negative to the south and west. Distances are as the crow flies.",
    )
    for letters, width in {"A:A": 22, "B:E": 11, "F:F": 3, "G:G": 18, "H:J": 11}.items():
        page.columns(letters, width)
    page.rows("A5", [["Cost per unit and km"], ["Sourcing"], ["Most depots"]], styles.BOLD)
    page.inputs("B5", "CostPerKm", [[0.1]], styles.BOLD)
    page.choice("B6", "Sourcing", "split", ["split", "single"])
    page.inputs("B7", "MaxOpen", [], styles.BOLD)
    hints = [["single: each customer is served from one depot"], ["Blank for no limit"]]
    page.rows("C6", hints, styles.HINT, styles.AFTER_NUMBER)
    page.put("A9", "Site", styles.HEADER)
    page.rows("B9", [["Latitude", "Longitude", "Capacity", "Fixed cost"]], styles.HEADER, styles.RIGHT)
    page.put("G9", "Customer", styles.HEADER)
    page.rows("H9", [["Latitude", "Longitude", "Demand"]], styles.HEADER, styles.RIGHT)
    last_site, last_customer = 9 + MOST_SITES, 9 + MOST_CUSTOMERS
    page.inputs(f"A10:C{last_site}", "Sites", [site[:3] for site in SITES])
    page.inputs(f"D10:D{last_site}", "Capacities", [site[3:4] for site in SITES], styles.QUANTITY)
    page.inputs(f"E10:E{last_site}", "FixedCosts", [site[4:] for site in SITES])
    page.inputs(f"G10:I{last_customer}", "Customers", [customer[:3] for customer in CUSTOMERS])
    page.inputs(f"J10:J{last_customer}", "Demands", [customer[3:] for customer in CUSTOMERS], styles.QUANTITY)
    for address in ("B7", f"D10:E{last_site}", f"J10:J{last_customer}"):
        page.allow_quantities(address)
    page.allow("B5", "=" + _is_rate("@"), "Enter a number between 0 and 10,000.")


def _is_rate(cell: str) -> str:
    """The upper bound keeps out a typed date, which arithmetic would take as about 46,000."""
    return f"AND(N({cell})>0,N({cell})<10000)"


def _headline(page: Page) -> None:
    figures = [("A5", "Total cost", 1), ("B5", "Shipping", 2), ("C5", "Fixed", 3), ("D5", "Depots open", 4)]
    for address, label, line in [*figures, ("E5", "Unmet demand", 8)]:
        figure = f'=IF(ISERROR({_SUMMARY}),"",Details!$B${4 + line})'
        page.figure(address, label, figure, {"num_format": "#,##0"})
    page.highlight("E5", "=N(@)>0", styles.ATTENTION)
    page.figure("G5", "Status", f'=IF(ISERROR({_SUMMARY}),"No plan",Details!$B$10)')
    page.explain_failure("A3", _DISTANCES, f'IF(ISERROR({_SUMMARY}),Details!$B$5&"","")')


def _sites(page: Page) -> None:
    sources = f"Details!$K$5:$O${5 + MOST_SITES}"
    page.formula(f"A{_SITES_ROW}", f'=IF(ISERROR({_SUMMARY})+({sources}=""),"",{sources})')
    page.table(f"A{_SITES_ROW}:E{_SITES_ROW + MOST_SITES}", (f"=$B{_SITES_ROW + 1}=1", styles.IN_USE))


def _by_number_open(page: Page) -> None:
    top, last = _SITES_ROW, _SITES_ROW + MOST_OPEN
    page.put(f"G{top - 1}", "With a limit on the number of depots", styles.SECTION, styles.LEFT)
    page.rows(f"G{top}", [["At most", "Total cost", "Open"]], styles.RIGHT)
    page.put(f"J{top}", "Depots", styles.AFTER_NUMBER)
    page.put(f"K{top}", "Status")
    for most, row in enumerate(range(top + 1, last + 1), start=1):
        page.formula(f"G{row}", f'=IF(ISERROR({_SUMMARY})+({most}>COUNT(Capacities)),"",{most})', styles.RIGHT)
        is_short = f"SUM(LARGE(Capacities,SEQUENCE({most})))<MIN(SUM(Demands),SUM(Capacities))"
        solved = f'IFERROR(TP_LOCATE({_PROBLEM},"row",Sourcing,{most}),"")'
        formula = f'=IF(G{row}="",{{"","","",""}},IF({is_short},{{"","","Too little capacity",""}},{solved}))'
        page.formula(f"H{row}", formula, styles.RIGHT, {"num_format": "#,##0"})
    page.table(f"G{top}:K{last}", (f"=AND($G{top + 1}=$D$5,$H{top + 1}=$A$5)", styles.IN_USE))
    chart = page.chart("G7", {"type": "column"}, "Total cost with at most so many depots", (720, 460))
    limits, totals = ("=" + page.address(f"{column}{top + 1}:{column}{last}") for column in "GH")
    chart.add_series({"name": "Total cost", "categories": limits, "values": totals, **styles.BARS})
    chart.set_x_axis(styles.AXIS)
    chart.set_y_axis({"major_gridlines": styles.GRID, "num_format": "#,##0", "min": 0, **styles.AXIS})


def _details(book: Any) -> Page:
    page = Page(book, "Details", "The plan in full", "Each table is one formula.")
    for letters, width in {"A:A": 16, "B:B": 40, "C:C": 3, "D:E": 15, "J:J": 3, "K:K": 15}.items():
        page.columns(letters, width, styles.LEFT)
    page.columns("I:I", 16, styles.AFTER_NUMBER)
    page.columns("P:P", 16, styles.AFTER_NUMBER)
    page.fill("B5:B7", styles.TWO_PLACES, styles.LEFT)
    page.columns("F:F", 11, styles.RIGHT)
    page.columns("G:H", 11, styles.TWO_PLACES)
    page.columns("L:O", 11, styles.RIGHT)
    for column, title, view in (
        ("A", "Totals", "summary"),
        ("D", "Shipping list", "routes"),
        ("K", "Sites", "sources"),
    ):
        page.put(f"{column}4", title, styles.SECTION)
        page.formula(f"{column}5", f'=TP_LOCATE({_PROBLEM},"{view}",Sourcing,MaxOpen)', styles.LEFT)
    page.highlight("A5:A12", "=TRUE", styles.SUBHEADER, styles.RULED)
    page.table(f"D5:I{_LAST_ROUTE}")
    page.table(f"K5:P{5 + MOST_SITES}")
    return page


def _distances(book: Any) -> None:
    page = Page(book, "Distances", "Distances and unit costs", "A unit's cost is its distance times the cost per km.")
    distances, costs = (area_at(top, 1, MOST_SITES + 1, MOST_CUSTOMERS + 1) for top in (5, MOST_SITES + 8))
    page.columns("A:A", 16)
    page.columns("B:EU", 11, styles.TWO_PLACES)
    page.put("A4", "Distances, km", styles.SECTION)
    page.formula("A5", "=TP_DISTANCES(Sites,Customers)")
    page.put(f"A{costs.top - 1}", "Unit costs", styles.SECTION)
    is_label = f"(ROW({distances})=ROW(A5))+(COLUMN({distances})=1)"
    rate = f'IF({_is_rate("CostPerKm")},{distances}*CostPerKm,"check the cost per km")'
    page.formula(f"A{costs.top}", f'=IF(ISERROR(A5)+({distances}=""),"",IF({is_label},{distances},{rate}))')
    page.name("RouteCosts", str(costs))
    for area in (distances, costs):
        page.highlight(str(area._replace(bottom=area.top)), '=@<>""', styles.HEADER)
        page.highlight(str(area._replace(right=1)), '=@<>""', styles.SUBHEADER)
    page.sheet.print_area(str(distances._replace(top=1, bottom=costs.bottom, right=16)))
    page.sheet.freeze_panes(0, 1)
