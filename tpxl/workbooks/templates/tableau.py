"""The Problem sheet, and plans laid out like it.

Supply is left of the costs and demand above them, so that a small problem stays compact and a larger one has room.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from tpxl.cells.addresses import area_at
from tpxl.heuristics.catalogue import methods
from tpxl.workbooks.templates import styles
from tpxl.workbooks.templates.page import Page, failure_of

SIZE = 20
PROBLEM = "Costs,NamedSupply,NamedDemand"
"""The first three arguments of a TP_ function."""


@dataclass(frozen=True)
class SampleProblem:
    supply: dict[str, float]
    demand: dict[str, float]
    costs: Sequence[Sequence[float | str]]


TEXTBOOK = SampleProblem(
    {"Lille": 7, "Lyon": 9, "Turin": 18},
    {"Berlin": 5, "Madrid": 8, "Porto": 7, "Vienna": 14},
    [[19, 30, 50, 10], [70, 30, 40, 60], [40, 8, 70, 20]],
)
"""The problem that `tpxl.examples` has as deshmukh, with names added."""


def problem_page(book: Any, example: SampleProblem, *hints: str, solved_in: str) -> Page:
    """`solved_in` is the first cell of a spill that fails, with a message beside it, if the problem has a fault."""
    page = Page(
        book,
        "Problem",
        "The problem",
        f"Type over the yellow cells: up to {SIZE} sources and {SIZE} destinations. Totals need not be equal.",
        "A blank cost, or x, closes that route. Leave the rows and columns that you do not need empty.",
        *hints,
    )
    page.columns("A:A", 18)
    page.columns("B:V", 11)
    page.rows("A9", [["Unit costs"], ["Demand"]], styles.HEADER)
    page.rows("B9", [["Supply"], [None]], styles.HEADER, styles.RIGHT)
    page.inputs("C9:V9", "Destinations", [list(example.demand)], styles.BOLD, styles.RIGHT)
    page.inputs("C10:V10", "Demand", [list(example.demand.values())], styles.QUANTITY)
    page.inputs("A11:A30", "Sources", [[name] for name in example.supply], styles.BOLD)
    page.inputs("B11:B30", "Supply", [[quantity] for quantity in example.supply.values()], styles.QUANTITY)
    page.inputs("C11:V30", "Costs", example.costs, styles.RIGHT)
    page.allow_quantities("C10:V10")
    page.allow_quantities("B11:B30")
    page.allow_costs("C11:V30")
    # Plain ranges: on its way through any function, a typed date would become a number.
    page.name("NamedSupply", "A11:B30")
    page.name("NamedDemand", "C9:V10")
    summary = (
        '"Sources: "&COUNT(Supply)&".  Destinations: "&COUNT(Demand)'
        '&".  Total supply: "&ROUND(SUM(Supply),6)&".  Total demand: "&ROUND(SUM(Demand),6)&"."'
    )
    page.formula("A7", f"=IF(ISERROR({solved_in}),{failure_of(solved_in)},{summary})", styles.HINT)
    page.highlight("A7", '=LEFT(@,8)<>"Sources:"', styles.FAULT)
    page.sheet.freeze_panes(0, 2)
    return page


def ask_goal(page: Page) -> None:
    page.put("A6", "Goal", styles.BOLD)
    page.choice("B6", "Goal", "min", ["min", "max"])
    page.put("C6", "min for costs, max for profits", styles.HINT, styles.AFTER_NUMBER)


def plan_table(page: Page, row: int, formula: str) -> None:
    """A plan in the "table" view from column A of `row`, with its routes in use shaded."""
    whole = area_at(row, 1, SIZE + 5, SIZE + 4)
    body = whole._replace(top=row + 1)
    page.formula(f"A{row}", formula, styles.LEFT)
    page.highlight(str(whole._replace(bottom=row)), f"=ISERROR($A${row})", styles.FAULT, styles.UNSEEN)
    page.highlight(str(whole._replace(bottom=row)), '=OR(COLUMN(@)=1,@<>"")', styles.HEADER)
    # The last four rows and three columns are totals.
    is_route = f'AND(COLUMN(@)>1,$A{row + 5}<>"",D${row}<>"")'
    page.highlight(str(body), f"=AND({is_route},ISNUMBER(@),@>0)", styles.IN_USE, styles.RULED)
    page.highlight(str(body), f'=AND({is_route},@<>"")', styles.FADED, styles.RULED)
    page.highlight(str(body), '=AND(COLUMN(@)=1,@<>"")', styles.SUBHEADER, styles.RULED)
    page.highlight(str(body), '=@<>""', styles.RULED)


def methods_page(book: Any) -> None:
    """The catalogue, which also feeds the drop-downs through the name Methods."""
    page = Page(book, "Methods", "The methods", "Any of these can be chosen from the drop-downs.")
    for letters, width in {"A:A": 13, "B:B": 44, "C:C": 80, "D:D": 50}.items():
        page.columns(letters, width)
    page.rows("A4", [["Method", "Name", "Rule", "Source"]], styles.HEADER)
    for row, method in enumerate(methods(), start=5):
        title = f"{method.title} ({method.caveat})" if method.caveat else method.title
        page.rows(f"A{row}", [[method.name, title, method.rule, method.source]], styles.WRAPPED, styles.RULED)
        page.sheet.set_row(row - 1, 4 + 13 * (1 + max(len(method.rule) // 82, len(method.source) // 50)))
    page.name("Methods", f"A5:A{4 + len(methods())}")
