"""The same input through a formula, a DataFrame and a file gives the right total, or a refusal that names the cause."""

import pandas as pd
import pytest

import tpxl
from tests.formulas.calls import call
from tests.problem_files import stacked, turned, write_csv

SUPPLY, DEMAND = [["A", 10], ["B", 10]], [["C", 10], ["D", 10]]
LANES = [["A", "C", 1], ["A", "D", 5], ["B", "C", 5], ["B", "D", 1]]
# With no limit, 10 × 1 + 10 × 1. With at most 6 on A>C, 6 + 4 × 5 + 4 × 5 + 6. With at least 4 on A>D, the same.
FREE, LIMITED = 20, 52
AT_MOST, AT_LEAST, FIGURES = [6, None, None, None], [None, 4, None, None], [6, 4, 7, 12]


def by_formula(name, *cells):
    grid = call(name, *cells)
    return next((row[1] for row in grid if row[0] in ("Total cost", "Total profit")), grid[0][1])


def by_python(solver):
    try:
        return solver().total_cost
    except tpxl.InputError as error:
        return str(error)


def frame(rows):
    return pd.DataFrame([row[1:] for row in rows[1:]], [row[0] for row in rows[1:]], rows[0][1:])


@pytest.fixture
def lane_outcomes(tmp_path):
    def outcomes(rows):
        path = write_csv(
            tmp_path / "a.csv", stacked(rows, [["Plant", "Supply"], *SUPPLY], [["Shop", "Demand"], *DEMAND])
        )
        optimum = by_formula("TP_OPTIMAL", rows, SUPPLY, DEMAND)
        return [
            by_formula("TP_LANES", rows, SUPPLY, DEMAND),
            optimum,
            by_python(lambda: tpxl.solve_lanes(rows, [["Plant", "Supply"], *SUPPLY], DEMAND)),
            by_python(lambda: tpxl.solve_lanes(pd.DataFrame(rows[1:], columns=rows[0]), SUPPLY, DEMAND)),
            by_python(lambda: tpxl.solve(tpxl.read_problem(path))),
        ]

    return outcomes


def with_column(heading, values, cost="Cost"):
    return [["From", "To", cost, heading], *([*lane, value] for lane, value in zip(LANES, values, strict=True))]


def assert_all(outcomes, expected):
    if isinstance(expected, str):
        assert all(expected in str(outcome) for outcome in outcomes), outcomes
    else:
        assert outcomes == [expected] * len(outcomes)


CAPACITIES = """Capacity, Max, max_load, MaxQty, Upper bound, At most, Lane capacity (t), Capacity limit, Max per week,
    Arc capacity, Available capacity, Qty (max), Capacidade, Kapasitas, Kapazität, Capacité, Kapasiteetti, Max. Menge"""
MINIMUMS = "Minimum, Min qty, Lower limit, At least, Contract minimum, Mindestmenge, Mínimo"
UNCLEAR = "Min charge, Min days, Max km, Max weight, Truck capacity, Max (km), Min ($), Speed limit, Capacity left"
HARMLESS = "Distance (km), Transit days, Time (min), Lane ID, #, CO2, Shipped, Qty, Week, Year"


@pytest.mark.filterwarnings("ignore:.*was not read")
@pytest.mark.parametrize(
    ("heading", "values", "expected"),
    [
        *((heading.strip(), AT_MOST, LIMITED) for heading in CAPACITIES.split(",")),
        *((heading, AT_LEAST, LIMITED) for heading in MINIMUMS.split(", ")),
        *((heading, FIGURES, f"({heading}) seems to limit") for heading in UNCLEAR.split(", ")),
        *((heading, FIGURES, FREE) for heading in HARMLESS.split(", ")),
        *((heading, AT_MOST, "unknown meaning") for heading in ("Korlát", "Ceiling", "")),
        *((heading, FIGURES, "TP_TRUCKS") for heading in ("Fixed cost", "Cost per trip", "Setup")),
        *((heading, FIGURES, "could each be the cost") for heading in ("Handling cost", "Toll", "Total cost", "€/t")),
        ("Capacity", [6, "-", "inf", "n/a"], LIMITED),
        ("Minimum", ["x", 4, "-", None], LIMITED),
        ("Capacity", [6, "x", None, None], "'x' is unclear here"),
        ("Capacity", [6, "8..12", None, None], "TP_CRISP"),
        ("Active", ["no", "yes", "yes", "yes"], "may close some lanes"),
        ("Ceiling", [0, None, None, None], "unknown meaning"),
        ("Allowed", [6, 6, 6, 6], "may close some lanes"),
        ("Unnamed: 0", [0, 1, 2, 3], FREE),
        ("Haulier", ["Ek", "Bo", "Ek", "Ek"], FREE),
    ],
)
def test_a_further_column_of_lanes(heading, values, expected, lane_outcomes):
    assert_all(lane_outcomes(with_column(heading, values)), expected)


@pytest.mark.parametrize(
    ("first", "second", "values", "expected"),
    [
        ("Km", "Per tonne", FIGURES, "could each be the cost"),
        ("Km", "Hinta", FIGURES, "could each be the cost"),
        ("Km", "Hours", FIGURES, "could each be the cost"),
        ("Rate per km", "Km", FIGURES, "Give their product"),
        ("Hinta", "Capacity", AT_MOST, LIMITED),
        ("Km", "Max", AT_MOST, LIMITED),
        ("Cost per truck", "Max", AT_MOST, LIMITED),
    ],
)
def test_which_column_is_the_cost(first, second, values, expected, lane_outcomes):
    assert_all(lane_outcomes(with_column(second, values, cost=first)), expected)


@pytest.mark.parametrize("ends", [("Orgin/Plant", "Destination/Market"), ("Shipper", "Consignee"), ("Store", "Client")])
def test_the_ends_may_have_any_headings(ends, lane_outcomes):
    assert_all(lane_outcomes([[*ends, "Unit cost", "Capacity"], *with_column("", AT_MOST)[1:]]), LIMITED)


def table_outcomes(costs, supply, demand, path):
    """Maximise a labelled table. The file has the quantities beside and below it."""
    rows = [[*row, quantity] for row, quantity in zip(costs, ["Available", *supply], strict=True)]
    write_csv(path, [*rows, ["Required", *demand]])
    return [
        by_formula("TP_OPTIMAL", costs, supply, demand, None, "max"),
        by_python(lambda: tpxl.solve(tpxl.Problem(frame(costs), supply, demand, maximize=True))),
        by_python(lambda: tpxl.solve(tpxl.read_problem(path, maximize=True))),
    ]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("turn", [False, True])
@pytest.mark.parametrize("position", [0, 1, 2])
@pytest.mark.parametrize(
    ("line", "quantity"),
    [(["Total", 9, 9], 50), (["GRAND TOTAL:", 9, 9], 45), (["Summe", 1, 1], 50), (["Összesen", 9, 9], 50),
     (["Average", 4.5, 4.5], 25), (["Demand", 20, 25], 45)],
)  # fmt: skip
def test_a_total_among_labelled_costs_is_never_a_place(line, quantity, position, turn, tmp_path):
    costs, supply, demand = [[None, "C", "D"], ["A", 4, 6], ["B", 5, 3]], [30, 20], [20, 25]
    label = "Supply" if turn and line[0] == "Demand" else line[0]
    costs.insert(position + 1, [label, *line[1:]])
    supply.insert(position, quantity)
    arguments = (turned(costs), demand, supply) if turn else (costs, supply, demand)
    for outcome in table_outcomes(*arguments, tmp_path / "a.csv"):
        # A>D 25 × 6 and B>C 20 × 5.
        assert outcome == 250 or label in str(outcome)


@pytest.mark.filterwarnings("ignore:.*was read as a place")
@pytest.mark.parametrize("name", ["Total", "Total Gas", "Mean Creek"])
def test_a_place_may_sound_like_a_total(name, tmp_path):
    costs = [[None, "C", "D"], [name, 7, 1], ["A", 4, 6], ["B", 5, 3]]
    assert table_outcomes(costs, [5, 30, 20], [20, 25], tmp_path / "a.csv") == [5 * 7 + 15 * 5 + 25 * 6] * 3


@pytest.mark.parametrize(("first", "second"), [("Demand", "Supply"), ("Required", "Capacity"), ("Bedarf", "Tons")])
def test_swapped_headings_are_refused_where_the_sizes_cannot_tell(first, second):
    costs, supply, demand = [[1, 9], [3, 4]], pd.Series([25, 20], name=first), pd.Series([30, 20], name=second)
    outcomes = [
        by_formula("TP_OPTIMAL", costs, [first, 25, 20], [[second], [30], [20]]),
        by_python(lambda: tpxl.solve(tpxl.Problem(costs, supply, demand))),
    ]
    assert_all(outcomes, "seem to be swapped")
    assert by_formula("TP_OPTIMAL", costs, [second, 30, 20], [first, 25, 20]) == 105


def test_a_table_that_is_turned_round_on_purpose_keeps_its_total():
    assert by_formula("TP_OPTIMAL", [[1, 3]], ["Demand", 25], ["Supply", 20, 20]) == 20 + 5 * 3
    costs = [[None, "A", "B"], ["C", 1, 3], ["D", 9, 4]]
    demand, supply = [["Shop", "Demand"], ["C", 25], ["D", 20]], [["Plant", "Supply"], ["A", 30], ["B", 20]]
    assert by_formula("TP_OPTIMAL", costs, demand, supply) == 105


@pytest.mark.parametrize("turn", [False, True])
@pytest.mark.parametrize(
    "costs",
    [
        [["Worker", 10, 20], ["Ana", 50, 60], ["Ben", 70, 40]],
        [["Driver", 305, 101], ["Ana", 50, 60], ["Ben", 70, 40]],
        [[None, 10, 20], [1, 50, 60], [2, 70, 40]],
        [[None, 305, 101], [912, 50, 60], [77, 70, 40]],
        [["Nadador", 1, 2, 3], ["Ana", 50, 60, 9], ["Ben", 70, 40, 9], ["Cy", 9, 9, 8]],
    ],
)
def test_numbers_as_labels_are_not_assigned(costs, turn):
    assert "numbers as labels" in by_formula("TP_ASSIGN", turned(costs) if turn else costs)


def test_a_frame_tells_numbers_as_labels_from_costs():
    assert tpxl.assign(frame([["Worker", 10, 20], ["Ana", 50, 60], ["Ben", 70, 40]])).total_cost == 90


def test_first_costs_that_resemble_labels_are_assigned():
    assert by_formula("TP_ASSIGN", [["Cy", 10, 20], ["Ana", 50, 60], ["Ben", 70, 40]]) == 50
    assert by_formula("TP_ASSIGN", [[None, 3, 8], [2, 5, 9], [7, 4, 1]]) == 3 + 2 + 1


def test_a_total_is_not_assigned():
    costs = [[None, "Cut", "Sew"], ["Ana", 4, 6], ["Ben", 5, 3], ["Total", 9, 9]]
    outcomes = by_formula("TP_ASSIGN", costs, None, "max"), by_python(lambda: tpxl.assign(frame(costs), maximize=True))
    assert_all(outcomes, "the row 'Total' seems to hold totals")
