import pandas as pd
import pytest

import tpxl
from tpxl import InputError, Problem

SURPLUS = Problem([[1], [2]], [5, 5], [8])
DEGENERATE = Problem([[4, 6], [5, 3]], [1, 2], [1, 2])


def test_a_speck_on_a_row_without_supply_passes_both_the_check_and_modi():
    problem, plan = Problem([[1, 2], [3, 4]], [5, 0], [2, 3]), [[2, 3], [1e-15, 0]]
    assert tpxl.check_plan(problem, plan).optimal
    assert tpxl.modi(problem, plan).total_cost == 8


@pytest.mark.parametrize(
    ("problem", "plan"),
    [
        (SURPLUS, [[5, 0], [3, 2]]),
        (SURPLUS, [[5, None], [3, None]]),
        (SURPLUS, pd.DataFrame({"Dummy": [2, 0], "D1": [3, 5]}, index=["S2", "S1"])),
        (Problem([[1, 2]], [8], [5, 5]), [[5, 3], [None, 2]]),
    ],
)
def test_a_plan_may_include_the_dummy_line(problem, plan):
    assert tpxl.check_plan(problem, plan).optimal
    assert tpxl.modi(problem, plan).total_cost == 11


@pytest.mark.parametrize(
    ("plan", "violation"),
    [
        ([[5, 0], [3, 1]], "S2 ships, with the dummy, 4, which is 1 less than its supply of 5."),
        ([[6, -1], [2, 3]], "S1>Dummy ships -1, which is negative."),
    ],
)
def test_a_wrong_dummy_line_is_a_violation(plan, violation):
    assert tpxl.check_plan(SURPLUS, plan).violations == (violation,)
    with pytest.raises(InputError, match=violation):
        tpxl.modi(SURPLUS, plan)


@pytest.mark.parametrize("plan", [[[1, 0], [None, 2]], [[1, "ε"], [None, 2]], [[1, "eps"], [0, 2]]])
def test_a_typed_zero_stays_where_it_was_put(plan):
    working = tpxl.modi_steps(DEGENERATE, plan)
    first = working.iterations[0]
    assert (first.shipments, first.u, first.v) == ({(0, 0): 1, (0, 1): 0, (1, 1): 2}, (0, -3), (4, 6))
    assert not working.notes
    assert tpxl.check_plan(DEGENERATE, plan).optimal


def test_a_typed_zero_that_closes_a_loop_is_left_out_with_a_note():
    problem = Problem([[1, 1, 9], [1, 1, 8], [7, 9, 1]], [3, 1, 2], [2, 2, 2])
    working = tpxl.modi_steps(problem, [[2, 1, None], [0, 1, None], [None, None, 2]])
    assert "S2>D1 would close a loop" in working.notes[0]
    assert "a zero was placed on S3>D1" in working.notes[1]
