import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.formulas.sheets import random_sheet
from tpxl.cells.ranges import Faults
from tpxl.formulas.inputs.matrices import read_limit, read_plan
from tpxl.formulas.inputs.tableau import read_tableau
from tpxl.model.errors import InputError

HEADER = [None, "Porto", "Graz", "Bari"]
TABLEAU = read_tableau([HEADER, ["Lille", 4, 6, "x"], ["Metz", 5, 3, 7]], [30, 20], [10, 25, 15])
OVERSIZE = read_tableau([[4, 6, None], [None] * 3, [5, 3, None], [None] * 3], [30, None, 20], [25, 25])
PLAN = [[10, 20, 0], [0, 5, 15]]


@pytest.mark.parametrize(
    "cells",
    [
        PLAN,
        [[10, "20", "x"], [None, 5, 15]],
        [[10, 20, "-", ""], ["-", 5, 15, 0], [None] * 4],
        [HEADER, ["Lille", 10, 20, 0], ["Metz", 0, 5, 15]],
        [["", "bari", "Porto", "Graz"], ["Metz", 15, 0, 5], ["Lille", 0, 10, 20]],
        [["Metz", 0, 5, 15], ["Lille", 10, 20, 0]],
        [["Graz", "Porto", "Bari"], [20, 10, 0], [5, 0, 15]],
        [HEADER, ["Lille", 10, 20, "-"], ["Metz", 0, 5, 15], ["Total cost", 280, "", ""], ["Balanced", 0, "", ""]],
    ],
)
def test_a_plan_lines_up_with_costs(cells):
    assert np.nan_to_num(read_plan(TABLEAU, cells)).tolist() == PLAN


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ([[10, 20], [0, 5]], "plan is 2 × 2, but costs is 2 × 3."),
        (5, "plan is 1 × 1, but costs is 2 × 3."),
        ([*PLAN, [10, 25, 15]], "plan, row 3, column 1: 10 is outside the routes of costs."),
        ([["1O", 20, 0], [0, 5, 15]], "plan, row 1, column 1 (Lille>Porto): '1O' is not a number."),
        ([[10, 20, 0], [0, -2146826243, 15]], "#SPILL! is an error value."),
        ([["M", 20, 0], [0, 5, 15]], "'M' is unclear here."),
        ([HEADER, ["Lille", 10, 20, 0], ["Nice", 0, 5, 15]], "plan has nothing for 'Metz', and names 'Nice'"),
    ],
)
def test_a_plan_that_does_not_line_up_is_refused(cells, message):
    with pytest.raises(InputError) as fault:
        read_plan(TABLEAU, cells)
    assert message in str(fault.value)


def test_a_plan_keeps_the_blank_lines_of_costs():
    assert np.nan_to_num(read_plan(OVERSIZE, [[25, 5], ["", ""], [0, 20]])).tolist() == [[25, 5], [0, 20]]
    with pytest.raises(InputError, match="row 2, column 1: 1 is outside"):
        read_plan(OVERSIZE, [[25, 5], [1, ""], [0, 20]])


def test_a_blank_first_row_and_column_are_labels_only_in_a_range_the_size_of_costs():
    tableau = read_tableau([[None] * 4, [None, 4, 6, None], [None, 5, 3, None], [None] * 4], [30, 20], [25, 25])
    cells = [[None] * 3, [None, 9, None], [None] * 3]
    assert np.nan_to_num(read_plan(tableau, cells)).tolist() == [[0, 0], [0, 9]]
    assert np.nan_to_num(read_plan(tableau, [[*row, None] for row in [*cells, [None] * 3]])).tolist() == [
        [9, 0],
        [0, 0],
    ]


def test_faults_of_a_plan_can_be_collected():
    faults = Faults()
    read_plan(TABLEAU, [["a", 20, 0], [0, 5, True]], faults=faults)
    assert faults.count == 2


@pytest.mark.parametrize(("cells", "limit"), [(None, None), (0, None), ("", None), ("inf", None), (8, 8), ([["8"]], 8)])
def test_one_cell_is_a_limit_for_all_routes(cells, limit):
    assert read_limit(TABLEAU, cells, "capacity") == limit


def test_in_a_table_of_limits_0_is_a_limit_and_a_blank_is_none():
    limits = read_limit(TABLEAU, [[0, None, "x"], ["M", "-", 9]], "capacity")
    np.testing.assert_array_equal(limits, [[0, np.nan, np.nan], [np.nan, np.nan, 9]])


def test_limits_may_be_filled_in_over_a_whole_oversize_range():
    assert read_limit(OVERSIZE, [[9] * 3] * 4, "capacity").tolist() == [[9, 9], [9, 9]]


@pytest.mark.parametrize(
    ("cells", "name", "message"),
    [
        ([["x", 1, 1], [1, 1, 1]], "capacity", "'x' is unclear here"),
        ([["inf", 1, 1], [1, 1, 1]], "minimum", "'inf' is unclear here"),
        ([[1, -1, 1], [1, 1, 1]], "capacity", "row 1, column 2 .* -1 is not a quantity"),
        (-3, "minimum", "minimum: the quantity -3 is negative"),
        (False, "capacity", "FALSE is a logical"),
    ],
)
def test_an_unclear_limit_is_refused(cells, name, message):
    with pytest.raises(InputError, match=message):
        read_limit(TABLEAU, cells, name)


@settings(max_examples=300)
@given(st.randoms(use_true_random=True).map(random_sheet), st.booleans())
def test_a_copy_of_the_range_of_costs_lines_up_with_or_without_its_labels(sheet, keep_labels):
    top, left = (0, 0) if keep_labels else sheet.labelled
    cells = [row[left:] for row in sheet.costs[top:]]
    expected = np.where(np.isinf(sheet.true_costs), 0, sheet.true_costs)
    assert np.nan_to_num(read_plan(read_tableau(*sheet.arguments), cells)).tolist() == expected.tolist()
