import pytest
from hypothesis import given

from tests.exact.problems import north_west, problems
from tests.oracle import assert_basic, assert_feasible, highs_total
from tpxl import InfeasibleError, Problem, Solution
from tpxl.exact.table.repair import off_closed_routes


@given(problems())
def test_repair_finds_a_plan_whenever_there_is_one(problem):
    if highs_total(problem) is None:
        with pytest.raises(InfeasibleError):
            off_closed_routes(problem, north_west(problem))
    else:
        plan = Solution.from_flows(problem, "NWC", off_closed_routes(problem, north_west(problem)))
        assert_feasible(plan)
        assert_basic(plan)


def test_repair_stops_short_of_optimising():
    problem = Problem([[None, 1, 50, 50], [1, 1, 9, 1], [50, 50, 9, 9], [50, 50, 1, 9]], [1, 3, 2, 2], [1, 2, 2, 3])
    plan = Solution.from_flows(problem, "NWC", off_closed_routes(problem, north_west(problem)))
    assert plan.allocation.tolist() == [[0, 1, 0, 0], [1, 1, 1, 0], [0, 0, 1, 1], [0, 0, 0, 2]]
    assert plan.total_cost > highs_total(problem)
