import numpy as np
import pytest
from hypothesis import assume, given

import tpxl
from tests.exact.problems import problems
from tests.oracle import highs_total
from tpxl import InputError, Problem

SMALL = Problem([[4, 6], [5, 3]], [30, 20], [20, 25])


@given(problems())
def test_a_method_s_plan_is_feasible_and_has_the_gap_that_highs_gives(problem):
    assume((best := highs_total(problem)) is not None)
    plan = tpxl.solve(problem, "NWC")
    check = tpxl.check_plan(problem, plan.allocation.tolist())
    assert (check.feasible, check.violations) == (True, ())
    assert [check.total_cost, check.optimum] == pytest.approx([plan.total_cost, best], abs=1e-7)
    assert check.gap == pytest.approx(abs(plan.total_cost - best), abs=1e-7)
    assert check.optimal == (abs(plan.total_cost - best) < 1e-7)
    assert tpxl.check_plan(problem, tpxl.solve(problem)).optimal


def test_every_violation_is_listed():
    problem = Problem([[4, None, 1], [5, 3, 1]], [30, 20], [20, 25, 1], capacity=22, minimum=[[0, 0, 1], [0, 0, 0]])
    check = tpxl.check_plan(problem, [[23, 9, None], [-3, 10, 1]])
    assert check.violations == (
        "S1 ships 32, which is 2 more than its supply of 30.",
        "D2 receives 19, which is 6 less than its demand of 25.",
        "S2>D1 ships -3, which is negative.",
        "S1>D2 ships 9, but the route is closed.",
        "S1>D1 ships 23, above its capacity of 22.",
        "S1>D3 ships 0, below its minimum of 1.",
    )
    assert (check.feasible, check.total_cost, check.optimum, check.gap) == (False, None, None, None)


def test_a_cheap_plan_that_is_not_feasible_has_a_cost_but_no_gap():
    check = tpxl.check_plan(SMALL, [[20, 0], [0, 20]])
    assert (check.total_cost, check.optimal, check.gap, check.gap_pct) == (140, False, None, None)


def test_in_a_shortage_all_supply_must_be_shipped():
    check = tpxl.check_plan(SMALL.replace(demand=[40, 25]), [[30, 0], [0, 19]])
    assert check.violations == ("S2 ships 19, which is 1 less than its supply of 20.",)


def test_solver_s_specks_pass_and_a_small_real_gap_does_not():
    assert tpxl.check_plan(SMALL, [[20.000000001, 5], [-1e-15, 20]]).optimal
    large = Problem(np.array([[0, 1], [0, 0]]) + 1e9, [100, 100], [100, 100])
    assert tpxl.check_plan(large, [[99, 1], [1, 99]]).gap == 1


@pytest.mark.parametrize("plan", [[[1, 2]], [[1, 2], [3, "x"]], [[1, 2], [3, np.inf]], None])
def test_what_is_not_a_plan_is_refused(plan):
    with pytest.raises(InputError, match="plan"):
        tpxl.check_plan(SMALL, plan)
