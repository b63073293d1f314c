"""A shipping list and plant use, from lists of lanes, plants and customers."""

from typing import Any

from tpxl.workbooks.templates import styles
from tpxl.workbooks.templates.page import Page

MOST_LANES, MOST_PLACES = 1000, 200

PLANTS = {"Lille": 500, "Turin": 450, "Gdansk": 400}
CUSTOMERS = {"Berlin": 300, "Madrid": 240, "Porto": 160, "Vienna": 280, "Milan": 220}
LANES = [
    ["Lille", "Berlin", 17],
    ["Lille", "Madrid", 30],
    ["Lille", "Porto", 36],
    ["Lille", "Lyon hub", 8, 250],
    ["Turin", "Lyon hub", 6],
    ["Turin", "Vienna", 18],
    ["Turin", "Milan", 4],
    ["Gdansk", "Berlin", 10, 220],
    ["Gdansk", "Vienna", 17],
    ["Gdansk", "Milan", 28, None, 20],
    ["Lyon hub", "Madrid", 18, 200],
    ["Lyon hub", "Porto", 25],
    ["Lyon hub", "Milan", 9],
]

_TOP = 9
_LAST = _TOP + MOST_LANES + 2 * MOST_PLACES + 10
_LIST = f"$A${_TOP}"
_LABELS, _FIGURES, _QUANTITIES = (f"${column}${_TOP}:${column}${_LAST}" for column in "ABC")


def fill(book: Any) -> None:
    _network(book)
    page = Page(
        book,
        "Plan",
        "The cheapest shipping plan",
        "Enter your lanes, plants and customers on the Network sheet. An amber lane is full.",
    )
    widths = {"A:A": 22, "B:B": 16, "C:E": 11, "F:F": 3, "G:G": 16, "H:J": 11, "K:K": 3, "L:L": 16, "M:O": 11}
    for letters, width in widths.items():
        page.columns(letters, width, styles.RIGHT if width == 11 else styles.LEFT)
    page.columns("E:E", 13, styles.TWO_PLACES)
    page.columns("J:J", 11, styles.PERCENT)
    _headline(page)
    page.put(f"A{_TOP - 1}", "Shipping list", styles.SECTION)
    page.formula(f"A{_TOP}", "=TP_LANES(Lanes,Plants,Customers)")
    row = _TOP + 1
    is_full = f"COUNTIFS(INDEX(Lanes,0,1),$A{row},INDEX(Lanes,0,2),$B{row},INDEX(Lanes,0,4),$C{row})>0"
    page.table(
        f"A{_TOP}:E{_LAST}",
        (f'=$C{row}=""', styles.SUBHEADER),
        (f"={is_full}", styles.ATTENTION),
    )
    ends = {"min_type": "num", "min_value": 0, "max_type": "num", "max_value": 1}
    bars = {"type": "data_bar", "bar_color": "#A9C8E8", "bar_solid": True, **ends}
    page.sheet.conditional_format(f"J{row}:J{_TOP + MOST_PLACES}", bars)
    _places(page, ("G", "J"), "Plant use", ["Plant", "Capacity", "Shipped", "Use"], "Plants", "Unused")
    _places(page, ("L", "O"), "Customer service", ["Customer", "Demand", "Received", "Unmet"], "Customers", "Unmet")
    page.sheet.activate()


def _network(book: Any) -> None:
    page = Page(
        book,
        "Network",
        "Lanes, plants and customers",
        f"Type or paste over the yellow cells: up to {MOST_LANES:,} lanes, {MOST_PLACES} plants and as many customers.",
        "A blank cost closes a lane, and a blank limit is none. A place that receives and ships is a hub.",
    )
    for letters, width in {
        "A:B": 18,
        "C:E": 11,
        "F:F": 3,
        "G:G": 18,
        "H:H": 11,
        "I:I": 3,
        "J:J": 18,
        "K:K": 11,
    }.items():
        page.columns(letters, width)
    for address, headings in {"A5": ["From", "To"], "G5": ["Plant"], "J5": ["Customer"]}.items():
        page.rows(address, [headings], styles.HEADER)
    for address, headings in {"C5": ["Unit cost", "Capacity", "Minimum"], "H5": ["Capacity"], "K5": ["Demand"]}.items():
        page.rows(address, [headings], styles.HEADER, styles.RIGHT)
    last_lane, last_place = 5 + MOST_LANES, 5 + MOST_PLACES
    page.inputs(f"A6:E{last_lane}", "Lanes", LANES)
    page.inputs(f"G6:H{last_place}", "Plants", list(PLANTS.items()))
    page.inputs(f"J6:K{last_place}", "Customers", list(CUSTOMERS.items()))
    page.allow_costs(f"C6:C{last_lane}")
    for address in (f"D6:E{last_lane}", f"H6:H{last_place}", f"K6:K{last_place}"):
        page.allow_quantities(address)
    page.sheet.freeze_panes(5, 0)


def _foot(label: str, otherwise: str) -> str:
    """The figure beside a label at the foot of the shipping list."""
    return f"XLOOKUP({label},{_LABELS},{_FIGURES},{otherwise})"


def _headline(page: Page) -> None:
    figures = [
        ("A5", "Total cost", _foot('"Total cost"', "0"), styles.TWO_PLACES),
        ("B5", "Lanes in use", f"COUNT({_QUANTITIES})", {}),
        ("C5", "Unmet demand", _foot('"Unmet demand"', "0"), {}),
        ("E5", "Spare capacity", _foot('"Unused supply"', "0"), {}),
    ]
    for address, label, formula, look in figures:
        page.figure(address, label, f'=IF(ISERROR({_LIST}),"",{formula})', look)
    page.highlight("C5", "=N(@)>0", styles.ATTENTION)
    notes = f'TEXTJOIN(" ",TRUE,IF({_LABELS}="Note",{_FIGURES},""))'
    page.explain_failure("A6", _LIST, notes)


def _places(page: Page, columns: tuple[str, str], title: str, headings: list[str], places: str, short: str) -> None:
    """Each plant or customer, with its quantity less what the shipping list says is `short`."""
    first, last = columns
    page.put(f"{first}{_TOP - 1}", title, styles.SECTION)
    page.rows(f"{first}{_TOP}", [headings], styles.RIGHT)
    page.put(f"{first}{_TOP}", headings[0])
    top, bottom = _TOP + 1, _TOP + MOST_PLACES
    letters = [chr(ord(first) + offset) for offset in range(4)]
    names, quantities, moved, _ = (f"{letter}{top}:{letter}{bottom}" for letter in letters)
    rest = _foot(f'"{short} at "&{names}', "0")
    final = f'IF({quantities}=0,"",{moved}/{quantities})' if short == "Unused" else f"ROUND({quantities}-{moved},9)"
    page.formula(f"{first}{top}", f'=IF(ISERROR({_LIST})+(INDEX({places},0,1)=""),"",TRIM(INDEX({places},0,1)))')
    for letter, figure in zip(letters[1:], (f"INDEX({places},0,2)+0", f"{quantities}-{rest}", final), strict=True):
        page.formula(f"{letter}{top}", f'=IF({names}="","",{figure})')
    rules = [(f"=N(${last}{_TOP + 1})>0", styles.ATTENTION)] if short == "Unmet" else []
    page.table(f"{first}{_TOP}:{last}{_TOP + MOST_PLACES}", *rules)
