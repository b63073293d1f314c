import numpy as np
import pytest
from hypothesis import assume, given

from tests.exact.problems import problems
from tests.oracle import assert_basic, assert_feasible, highs_total
from tpxl import InputError, Problem, Solution
from tpxl.exact.table.modi import improve
from tpxl.exact.table.optimum import optimum
from tpxl.exact.table.plans import flows_of_plan

SMALL = Problem([[4, 6], [5, 3]], [30, 20], [25, 25])


def test_a_basic_plan_is_kept_as_it_is():
    assert flows_of_plan(SMALL, [[5, 25], [20, None]]) == ({(0, 0): 1, (0, 1): 5, (1, 0): 4}, ())


def test_a_degenerate_plan_gets_a_zero_in_the_cheapest_cell_that_closes_no_loop():
    flows, notes = flows_of_plan(Problem([[4, 6], [5, 3]], [1, 2], [1, 2]), [[1, 0], [0, 2]])
    assert flows == {(0, 0): 1, (1, 1): 2, (1, 0): 0}
    assert "degenerate" in notes[0]
    assert "S2>D1" in notes[0]


def test_a_loop_is_emptied_the_cheaper_way():
    flows, notes = flows_of_plan(SMALL, [[15.5, 14.5], [9.5, 10.5]])
    assert Solution.from_flows(SMALL, "yours", flows).allocation.tolist() == [[25, 5], [0, 20]]
    assert "not basic" in notes[0]


@given(problems())
def test_a_blend_of_the_best_and_worst_plans_is_made_basic_and_no_worse(problem):
    assume(highs_total(problem) is not None)
    best, worst = optimum(problem), optimum(problem.replace(maximize=not problem.maximize))
    flows, _ = flows_of_plan(problem, 0.3 * best.allocation + 0.7 * worst.allocation)
    start = Solution.from_flows(problem, "yours", flows)
    assert_feasible(start)
    assert_basic(start)
    assert abs(start.total_cost - best.total_cost) <= 0.7 * abs(worst.total_cost - best.total_cost) + 1e-7
    assert improve(problem, flows).total_cost == pytest.approx(highs_total(problem), abs=1e-7)


def test_a_plan_that_is_degenerate_only_before_rounding_gives_no_negative_flow():
    rng = np.random.default_rng(1)
    for _ in range(30):
        plan = np.kron(np.eye(3), np.ones((1, 3))) * rng.random((3, 9))
        problem = Problem(rng.integers(1, 9, (3, 9)), plan.sum(axis=1), plan.sum(axis=0))
        start = Solution.from_flows(problem, "yours", flows_of_plan(problem, plan)[0])
        assert start.allocation == pytest.approx(plan)


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        ([[25, 4], [0, 20]], "S1 ships 29, which is 1 less than its supply of 30"),
        ([[30, 0], [0, 20]], "D1 receives 30, which is 5 more than its demand of 25"),
        ([[31, -1], [-6, 26]], "S1>D2 ships -1, which is negative"),
        ([[5, 25], [20, 0]], "S2>D1 ships 20, but the route is closed"),
        ([[25, 5]], "plan is 1 × 2, but costs is 2 × 2"),
    ],
)
def test_an_infeasible_plan_is_refused_with_its_fault(plan, message):
    with pytest.raises(InputError, match=message):
        flows_of_plan(SMALL.replace(costs=[[4, 6], [None, 3]]), plan)
