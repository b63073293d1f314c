import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tpxl
from tests.formulas.calls import arguments_of, call, example
from tests.formulas.sheets import random_sheet
from tests.oracle import CASES, HARD_CASES, highs_total
from tpxl.formulas.sample import SAMPLE

METHODS = "NWC RMM CMM LCM VAM LD-VAM THP IAPC TDM1 TOCM-MT KSAM TDM-KSAM I-TDM JHM AHM DVAM".split()  # noqa: SIM905
FORMULAS = {method: "TP_" + method.replace("-", "") for method in METHODS}
LABELLED = [["Cost", "Porto", "Graz"], ["Lille", 4, "x"], ["Metz", 5, 0.1]], [30, 20], [25, 3]


def test_the_default_view_is_the_plan_and_two_footer_rows():
    assert example("TP_VAM") == [
        [5, 0, 0, 2],
        [0, 0, 7, 2],
        [0, 8, 0, 10],
        ["Total cost", 779, "", ""],
        ["Balanced", 0, "", ""],
    ]


def test_labels_closed_routes_and_a_surplus_show_in_the_default_view():
    assert call("TP_OPTIMAL", *LABELLED) == [
        ["", "Porto", "Graz"],
        ["Lille", 25, "-"],
        ["Metz", 0, 3],
        ["Total cost", 100.3, ""],
        ["Unused supply", 22, ""],
    ]


def test_one_column_is_padded_for_the_footer():
    grid = call("TP_OPTIMAL", [[4], [6]], [5, 5], 12, goal="max")
    assert grid == [[5, ""], [5, ""], ["Total profit", 50], ["Unmet demand", 2]]


def test_the_plan_view_has_numbers_only():
    assert call("TP_OPTIMAL", *LABELLED, "plan") == [[25, 0], [0, 3]]


def test_the_table_view_has_each_lines_totals():
    assert call("TP_OPTIMAL", *LABELLED, "Table") == [
        ["", "Porto", "Graz", "Shipped", "Supply", "Unused"],
        ["Lille", 25, "-", 25, 30, 5],
        ["Metz", 0, 3, 3, 20, 17],
        ["Received", 25, 3, 28, "", ""],
        ["Demand", 25, 3, "", "", ""],
        ["Unmet", 0, 0, "", "", ""],
        ["Total cost", 100.3, "", "", "", ""],
    ]


def test_the_routes_view_lists_the_routes_in_use():
    assert call("TP_OPTIMAL", *LABELLED, "routes") == [
        ["From", "To", "Quantity", "Unit cost", "Cost"],
        ["Lille", "Porto", 25, 4, 100],
        ["Metz", "Graz", 3, 0.1, 0.3],
    ]


def test_inner_blank_lines_stay_and_trailing_ones_go():
    costs = [[4, None, 6, None], [""] * 4, [5, None, 3, None], [None] * 4]
    grid = call("TP_VAM", costs, [30, "", 20, None], [25, None, 25, None])
    assert grid == [[25, "", 5], ["", "", ""], [0, "", 20], ["Total cost", 190, ""], ["Balanced", 0, ""]]


def test_a_label_that_spells_an_error_is_not_a_failure():
    grid = call("TP_VAM", [["#N/A", "B"], [1, 2]], 5, [2, 3])
    assert grid[:3] == [["#N/A ", "B"], [2, 3], ["Total cost", 8]]


@pytest.mark.parametrize("entry", CASES, ids=lambda entry: entry["id"])
def test_the_papers_totals_come_out_of_the_formulas(entry):
    cells, goal = arguments_of(entry), "max" if entry["maximize"] else "min"
    assert call("TP_COST", *cells, None, goal) == pytest.approx(entry["optimal"])
    for figure in entry["published"]:
        if figure["status"] == "default" and figure["method"] in FORMULAS:
            assert call(FORMULAS[figure["method"]], *cells, None, goal)[-2][1] == pytest.approx(figure["total"])


@pytest.mark.parametrize("entry", HARD_CASES, ids=lambda entry: entry["id"])
def test_hard_cases_keep_the_shape_and_never_beat_the_optimum(entry):
    cells, optimum = arguments_of(entry), entry["optimal"]
    for name in ["TP_OPTIMAL", *FORMULAS.values()]:
        grid = call(name, *cells)
        if optimum == "infeasible":
            assert grid[0][0] == call("TP_COST", *cells) == "#N/A"
            assert "S1 and S2" in grid[0][1]
            continue
        assert (len(grid), len(grid[0])) == (len(entry["supply"]) + 2, max(2, len(entry["demand"])))
        assert grid[-2][1] == pytest.approx(optimum) or (name != "TP_OPTIMAL" and grid[-2][1] > optimum)
        assert all(len(call(name, *cells, view)[0]) > 2 for view in ("table", "routes"))


@settings(max_examples=100)
@given(st.randoms(use_true_random=True).map(random_sheet))
def test_in_any_layout_the_plan_lines_up_with_costs_and_is_optimal(sheet):
    grid = call("TP_OPTIMAL", *sheet.arguments)
    optimum = highs_total(tpxl.Problem(sheet.true_costs, sheet.true_supply, sheet.true_demand))
    if optimum is None:
        assert grid[0][0] == "#N/A"
        return
    shipped = np.array([[grid[row][column] for column in sheet.columns] for row in sheet.rows], dtype=object)
    is_open = np.isfinite(sheet.true_costs)
    assert len(grid) == sheet.rows[-1] + 3
    assert (shipped[~is_open] == "-").all()
    assert (shipped[is_open] * sheet.true_costs[is_open]).sum() == pytest.approx(optimum) == grid[-2][1]


@pytest.mark.parametrize(
    ("capacity", "minimum"),
    [(8, None), (None, 1), ([[1, None, 5, 7], [9] * 4, [None] * 4], [[None] * 4, [2, 0, 0, 0], [None] * 4])],
)
def test_route_limits_give_the_optimum_of_highs(capacity, minimum):
    problem = tpxl.Problem(SAMPLE[0], [7, 9, 18], [5, 8, 7, 14], capacity=capacity, minimum=minimum)
    assert call("TP_OPTIMAL", *SAMPLE, 0, "", capacity, minimum)[-2][1] == pytest.approx(highs_total(problem))


def test_the_examples_have_the_published_and_highs_totals():
    assert sum(row[4] for row in example("TP_SOLVE")[1:]) == 814
    assert example("TP_COST") == 743
    limited = tpxl.Problem(SAMPLE[0], [7, 9, 18], [5, 8, 7, 14], capacity=8)
    assert example("TP_OPTIMAL")[-2][1] == pytest.approx(highs_total(limited))


def test_the_tie_order_reaches_the_method():
    cells = [[1, 1], [2, 5]], [10, 5], [5, 10]
    assert call("TP_LCM", *cells, "plan") == [[5, 5], [0, 5]]
    assert call("TP_LCM", *cells, "plan", None, "largest") == [[0, 10], [5, 0]]


@pytest.mark.parametrize(
    ("name", "options", "code", "words"),
    [
        ("TP_VAM", ["grid"], "#VALUE!", 'view must be "plan", "table" or "routes", not \'grid\''),
        ("TP_VAM", [None, None, "last"], "#VALUE!", 'ties must be "first" or "largest"'),
        ("TP_SOLVE", ["Vogle"], "#VALUE!", "VAM"),
        ("TP_OPTIMAL", [None, None, 1], "#N/A", "short"),
    ],
)
def test_a_failure_spills_a_code_and_a_message(name, options, code, words):
    [[first, message]] = call(name, *SAMPLE, *options)
    assert first == code
    assert words in message


def test_tp_cost_fails_with_the_code_alone():
    assert call("TP_COST", [[1, "oops"]], 2, [1, 1]) == "#VALUE!"
    assert call("TP_COST", [[1.0] * 6000] * 6000, [1] * 6000, [1] * 6000) == "#NUM!"


def test_a_huge_supply_does_not_hide_what_the_table_view_ships():
    assert call("TP_OPTIMAL", [[1, 2]], 1e30, [4, 5], "table")[1][:4] == ["S1", 4, 5, 9]
