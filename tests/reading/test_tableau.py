"""Tables of costs, in the layouts that people use and with the faults that they make."""

from datetime import date

import pytest

from tests.problem_files import (
    COSTS,
    DEMAND,
    DESTINATIONS,
    PLAN,
    SOURCES,
    SUPPLY,
    assert_reads,
    beside,
    changed,
    demands,
    matrix,
    reading_of,
    stacked,
    supplies,
    tableau,
    turned,
)
from tpxl import InputError, read_problem, udfs

_ = None
BARE = [row[1:] for row in tableau()[1:]]
NUMBERED = changed(tableau(), A1="Depots", B1=1, C1=2, D1=3, E1=4, A2=1, A3=2, A4=3)
FIRST = [[_, _, *DEMAND], [_, _, *DESTINATIONS], *([s, *row] for s, row in zip(SUPPLY, matrix()[1:], strict=True))]
ONES = [[1] * 4] * 3


def with_sums(body, signs=False):
    """As a Solver model has its plan."""
    rows = [[*row, sum(row[1:]), *["<="] * signs, supply] for row, supply in zip(matrix(body)[1:], SUPPLY, strict=True)]
    header = [_, *DESTINATIONS, "Total shipped", *[_] * signs, "Supply"]
    sums = ["Total received", *map(sum, zip(*body, strict=True))]
    return [header, *rows, sums, *[[_, *[">="] * 4]] * signs, ["Demand", *DEMAND]]


def inserted(rows, index, *new):
    return [*rows[:index], *new, *rows[index:]]


NAMED = {
    "plain": tableau(),
    "usual words in any case": tableau(supply="CAPACITY (t):", demand=" requirement "),
    "longer headings": tableau(supply="Supply in March", demand="Demand next week"),
    "subscripts": tableau(supply="Supply a_i", demand="Demand (bj)"),
    "no words": tableau(supply=_, demand=_),
    "one word": tableau(demand=_),
    "an unknown word for the supply": tableau(supply="Max"),
    "another language": tableau(supply="Angebot", demand="Bedarf"),
    "an unknown language": tableau(supply="Tarjonta", demand="Kysyntä"),
    "headed Total": tableau(supply="Total", demand="Total"),
    "headed Quantity": tableau(supply="Quantity", demand="Quantity"),
    "grand total": tableau(corner=130),
    "grand total without words": tableau(supply=_, demand=_, corner=125),
    "both totals in the corner": tableau(corner="130/125"),
    "words in the corner": changed(tableau(), A1="Supply \\ Demand"),
    "quantities first": FIRST,
    "quantities first with words": changed(FIRST, A2="Supply", B1="Demand", B2="Plant"),
    "quantities after the names": [
        [_, "Supply", *DESTINATIONS],
        ["Demand", _, *DEMAND],
        *([name, supply, *row] for name, supply, row in zip(SOURCES, SUPPLY, COSTS, strict=True)),
    ],
    "supply along the bottom": turned(tableau()),
    "supply along the bottom, one word": turned(tableau(demand=_)),
    "away from the corner": stacked([], [], beside([[_]], [[_]], tableau())),
    "under titles": [["Freight"], ["Prices in €, from March"], *tableau()],
    "under a title with a number": stacked([["Week", 12]], beside([[_]], tableau(), gap=0)),
    "under a year": [[2024], *tableau()],
    "under a date": [["Made", date(2024, 3, 1)], *tableau()],
    "spanning headings": [[_, "Destinations", _, _, _, "Supply"], *tableau(supply=_)],
    "a row of units": inserted(tableau(), 1, [_, *["€/t"] * 4, "t"]),
    "a row of dashes for units": inserted(tableau(), 1, ["-"] * 6),
    "names at the right": [[*row[1:], row[0]] for row in tableau()],
    "two label columns": beside([[_], ["From"]], tableau(), gap=0),
    "regions before the names": beside([["Region"], ["North"], ["South"], ["North"]], tableau(), gap=0),
    "a running number": beside([["#"], [1], [2], [3]], tableau(), gap=0),
    "every other row empty": stacked(*([row] for row in tableau())),
    "every other column empty": turned(stacked(*([row] for row in turned(tableau())))),
    "quantities set apart": turned(inserted(turned(inserted(tableau(), 4, [])), 5, [])),
    "a subheading": inserted(tableau(), 2, ["Southern plants"]),
    "a rule": inserted(tableau(), 1, ["-----"] * 6),
    "notes at the side": beside(tableau(), [["Notes"], ["closes in May"], [_], ["new"]], gap=0),
    "figures at the side": beside(tableau(), [[_], ["Fuel", 1.5], ["Trucks", 12]]),
    "notes below": [*tableau(), ["Source: finance"], [_, "in tons"], ["Total cost", 1048.75]],
    "a total row": inserted(tableau(), 4, ["Total", 31.5, 28.25, 39.25, 21.5, 130]),
    "a total row at the end": [*tableau(), ["TOTAL", 76.5, 48.25, 69.25, 51.5, 130]],
    "an unnamed total row": inserted(tableau(), 4, [_, 31.5, 28.25, 39.25, 21.5, 130]),
    "a subtotal": inserted(tableau(), 3, ["Total France", 17.5, 18.5, 23.25, 16, 85]),
    "an average column": turned(inserted(turned(tableau()), 5, ["Average", 8.4, 10.4, 11.3])),
    "penalties": beside([*tableau(), ["Penalty", 0.5, 3.75, 2.75, 1.5]], [["Row penalty"], [2.5], [2], [4.25]], gap=0),
    "an empty plan below": stacked(tableau(), with_sums([[0] * 4] * 3)),
    "a solved plan above": stacked(tableau(PLAN), tableau()),
    "a solved plan at the side": beside(tableau(), matrix(PLAN)),
    "a plan with no gap": stacked(tableau(), tableau(PLAN), gap=0),
    "a half-made plan": stacked(tableau(), [["Shipments"]], tableau(ONES)),
    "a plan with unnamed limits": stacked(tableau(), changed(with_sums(ONES, signs=True), H1=_)[:5]),
    "a Solver model": stacked(matrix(corner="Unit cost"), with_sums(PLAN, signs=True)),
    "a Solver model that starts from ones": stacked(matrix(), with_sums(ONES, signs=True)),
    "a Solver model with empty cells": stacked(
        matrix(),
        [[_ if cell == 0 and 0 < at < 5 else cell for at, cell in enumerate(row)] for row in with_sums([[0] * 4] * 3)],
    ),
    "lists below": stacked(matrix(), supplies(), demands()),
    "lists at the side, in another order": beside(matrix(), [supplies()[0], *supplies()[:0:-1]], demands()),
    "lists and turned costs": stacked(turned(matrix()), supplies(), demands()),
    "lists across": stacked(matrix(), turned(supplies()), turned(demands())),
    "supply and demand as two rows": [*matrix(), ["Supply", *SUPPLY], ["Demand", *DEMAND]],
    "supply in the table and demand in a list": stacked(tableau()[:-1], demands()),
    "stray spaces": [[f" {cell}\u00a0" if cell else cell for cell in row] for row in tableau()],
}
UNNAMED = {
    "bare": BARE,
    "bare with a grand total": changed(BARE, E4=130),
    "bare under a title": [["Freight"], *BARE],
    "bare above a result": stacked(BARE, [["Total cost", 1048.75]]),
    "bare with quantities first": [[_, *DEMAND], *([s, *row] for s, row in zip(SUPPLY, COSTS, strict=True))],
    "words only": [[_, _, _, _, _, "Supply"], *([_, *row] for row in BARE[:-1]), tableau()[-1]],
    "column names only": [row[1:] for row in tableau()],
    "row names only": tableau()[1:],
    "numbers for names": NUMBERED,
    "numbers for names and no words": changed(NUMBERED, A1=_, F1=_, A5=_),
    "numbers for names, quantities next": [
        [_, "Supply", 1, 2, 3, 4],
        ["Demand", _, *DEMAND],
        *([n, SUPPLY[n - 1], *COSTS[n - 1]] for n in (1, 2, 3)),
    ],
    "numbers for row names": changed(tableau(), A1="Plant", A2=1, A3=2, A4=3, A5=_),
    "numbers for column names": changed(tableau(demand=_), B1=1, C1=2, D1=3, E1=4, F1=_),
    "codes for names": changed(tableau(supply=_, demand=_), B1=7500, C1=1300, D1=4400, E1=5900, A2=31, A3=17, A4=22),
    "some numbers among the names": changed(tableau(), C1=101, A3=7),
    "numbers for names under a title": [["Freight", "per ton"], *NUMBERED],
    "numbers for names above a plan": stacked(
        NUMBERED, [NUMBERED[0], *([n, *PLAN[n - 1], SUPPLY[n - 1]] for n in (1, 2, 3)), NUMBERED[-1]]
    ),
    "letters that also close routes": changed(tableau(), B1="W", C1="X", D1="Y", E1="Z", A2="L", A3="M", A4="N"),
    "names with the usual words in them": changed(
        tableau(),
        A2="Supply 1",
        A3="Supply 2",
        A4="Supply 3",
        B1="Demand A",
        C1="Demand B",
        D1="Stockholm",
        E1="Total Lyon",
    ),
    "a place called Balance": changed(tableau(), A3="Balance"),
    "months for names": changed(tableau(), **{f"{c}1": date(2024, n, 1) for n, c in enumerate("BCDE", 1)}),
    "written by pandas": [[_, 0, 1, 2, 3, 4], *([index, *row] for index, row in enumerate(BARE))],
    "bare costs and two rows": stacked(COSTS, [["Supply", *SUPPLY], ["Demand", *DEMAND]]),
}
FAULTS = {
    "text among the costs": (changed(tableau(), C3="ask Bob"), "!C3: 'ask Bob' is not a number"),
    "text in a bare first row": (changed(BARE, B1="six"), "!B1: 'six' is not a number"),
    "a date among the costs": (changed(tableau(), C3=date(2024, 5, 12)), "!C3: '?2024-05-12"),
    "an error among the costs": (changed(tableau(), C3="#N/A"), "!C3: #N/A is an error value"),
    "an error for a name": (changed(tableau(), C1="#REF!"), "!C1: #REF! is an error value"),
    "a row of errors": (changed(tableau(), **{f"{c}4": "#REF!" for c in "BCDEF"}), "!F4: #REF! is an error value"),
    "a missing supply": (changed(tableau(), F3=_), "!F3: the quantity is missing.*Nîmes"),
    "a missing last supply": (changed(tableau(), F4=_), "!F4: the quantity is missing"),
    "a missing first supply, bare": (changed(BARE, E1=_), "!E1: the quantity is missing"),
    "a missing demand": (changed(tableau(supply=_, demand=_), C5=_), "!C5: the quantity is missing"),
    "a dash for a quantity": (changed(tableau(), F2="-"), "!F2: '-' is not a number"),
    "a negative demand": (changed(tableau(), B5=-45), "!B5: the quantity -45 is negative"),
    "no demand row": (tableau()[:-1], "found no demand"),
    "no demand row and a blank last supply": (changed(tableau()[:-1], F4=_), "found no demand"),
    "no demand row, and a name that sounds like one": (changed(tableau()[:-1], A4="Need Bay"), "found no demand"),
    "costs alone": (matrix(), "found no supply"),
    "costs alone with closed routes": (changed(matrix(), B2=_, C3=_, E4=_), "found no supply"),
    "costs with their sums": ([[*row[:5], *row[5:6]] for row in with_sums(COSTS)[:-1]], "found no supply"),
    "a source below the demand": ([*tableau(), ["Lyon", 1, 2, 3, 4, 60]], "Lyon.*lies beyond"),
    "two demand rows": ([*tableau(), ["Required", 1, 2, 3, 4]], "could be the demand"),
    "two problems": (stacked(tableau(), tableau(ONES)), "2 problems: .*A1:F5 and .*A7:F11. Choose with --cells"),
    "two problems side by side": (beside(tableau(), tableau(ONES)), "2 problems"),
    "two bare problems": (stacked(BARE, changed(BARE, A1=3)), "2 problems"),
    "a header in the middle": (inserted(tableau(), 3, tableau()[0]), "2 problems"),
    "a plan without costs": (with_sums(PLAN, signs=True), "looks like a shipping plan"),
    "a misspelt name in a Solver model": (
        stacked(changed(matrix(), A3="Nimes"), with_sums(PLAN, signs=True)),
        "!A3: 'Nimes' has no supply",
    ),
    "a listed place without costs": (stacked(matrix(), [*supplies(), ["Lyon", 5]], demands()), "'Lyon' has no costs"),
    "text in a bare first cell": (changed(BARE, A1="about 8"), "!A1: 'about 8' is not a number"),
    "only words": ([["Dear Sir"], ["no numbers here"]], "found no table of costs"),
}


@pytest.mark.parametrize("layout", NAMED)
def test_a_layout_with_names_is_read(layout, save):
    assert_reads(save(NAMED[layout]))


@pytest.mark.parametrize("layout", UNNAMED)
def test_a_layout_with_other_names_or_none_is_read(layout, save):
    assert_reads(save(UNNAMED[layout]), names=False)


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_named(fault, save):
    rows, message = FAULTS[fault]
    with pytest.raises(InputError, match=message):
        read_problem(save(rows))


@pytest.mark.parametrize("mark", [_, "-", "x", "M", "inf", "N/A"])
def test_blanks_and_marks_close_routes(mark, save):
    costs = [[_, _, _, _], [9, 12.5, _, 7], [14, 9.75, _, _]]
    reading = assert_reads(save(tableau([[mark if cost is None else cost for cost in row] for row in costs])), costs)
    assert "7 closed routes: Orléans>Zürich, " in reading.summary()[1]


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        (tableau(corner=140), "F5 holds 140, but the total is 130 or 125"),
        (tableau(supply="Tarjonta", demand="Kysyntä"), "(Tarjonta) was taken for the supply"),
        (beside(tableau(), [["Fixed cost"], [100], [200], [150]], gap=0), "G2:G4 (Fixed cost) are left out"),
        ([["Profit per ton"], *tableau()], "give --maximize"),
        (changed(tableau(), A3="Lille"), "The sources repeat 'Lille'"),
        (changed(BARE, A1=_), "could be on other edges"),
        (changed(tableau(), A2=31, A3=17, A4=22), "A2:A4 were taken for names"),
        ([[_, 1, 2], [7, 8, 35], [9, 45, _]], "could be names"),
        (changed(tableau(), A2="Total"), "(Total) was read as a place"),
        (changed(tableau(), A4="Total"), "(Total) was left out as a total, but it does not add up"),
        (stacked(BARE, COSTS), "A6:D8 was not read, but lines up with"),
        (tableau(PLAN), "looks like a shipping plan"),
    ],
)
def test_a_doubt_is_a_warning(rows, warning, save):
    assert any(warning in text for text in reading_of(save(rows)).warnings)


def test_an_empty_row_after_a_closed_route_does_not_end_the_table(save):
    costs = [[8.5, 6, 10.25, _], *COSTS[1:]]
    assert_reads(save(inserted(changed(FIRST, F3=_), 3, [])), costs)


def test_an_ordinary_table_has_no_warnings(save):
    assert assert_reads(save(NAMED["a Solver model"])).warnings == []


def test_other_tables_are_listed(save):
    assert assert_reads(save(NAMED["a solved plan above"])).summary()[2].endswith("!A1:F5.")


def test_tables_of_route_limits_are_honoured(save):
    limits = [[_, 5, _, _], [_, _, _, _], [20, _, _, "-"]]
    rows = stacked(
        tableau(), [["Route capacity"], *matrix([[99] * 4] * 2 + [[20, 5, _, "-"]])], matrix(ONES, "Minimum")
    )
    problem = assert_reads(save(rows)).problem
    assert problem.capacity[2].tolist() == [20, 5, float("inf"), float("inf")]
    assert problem.minimum.tolist() == ONES
    assert assert_reads(save(stacked(tableau(), matrix(limits, "Max")))).problem.capacity[0, 1] == 5


@pytest.mark.parametrize("cells", ["A7:F11", "$a$7:$f$11", "7:11", "B8:E10,F8:F10,B11:E11", "A7:E10; F8:F10; B11:E11"])
def test_cells_choose_one_of_two_problems(cells, save):
    assert_reads(save(stacked(tableau(ONES), tableau())), cells=cells)


def test_cells_may_cover_only_the_costs(save):
    assert_reads(save(tableau()), cells="B2:E4", names=False)
    assert_reads(save(stacked(matrix(ONES), matrix(), supplies(), demands())), cells="A6:E9")


def test_cells_vouch_for_an_unknown_word(save):
    path = save(tableau(demand="Kysyntä"))
    with pytest.raises(InputError, match="found no demand"):
        read_problem(path)
    assert_reads(path, cells="A1:F5")


@pytest.mark.parametrize(
    ("cells", "message"),
    [("here", "not a range"), ("A1:B2,C3:D4", "or three"), ("Z90:Z99", "found no table"), ("", "or three")],
)
def test_bad_cells_are_refused(cells, message, save):
    with pytest.raises(InputError, match=message):
        read_problem(save(tableau()), cells=cells)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("arrange", [beside, stacked])
@pytest.mark.parametrize("costs", [COSTS, matrix()], ids=["bare", "labelled"])
@pytest.mark.parametrize("view", [None, "plan", "table", "routes"])
def test_a_spilled_plan_on_the_same_sheet_is_passed_over(save, arrange, costs, view):
    spill = [[None if value == "" else value for value in row] for row in udfs.TP_VAM(costs, SUPPLY, DEMAND, view)]
    assert_reads(save(arrange(tableau(), spill)))


def test_a_summary_under_the_users_own_table_hides_nothing(save):
    assert_reads(save([*tableau(), ["Total cost", 99], ["Unused supply", 0]]))
