"""What must hold for every method on every problem."""

import numpy as np
import pytest
from hypothesis import given

import tpxl
from tests.heuristics.samples import problems, sample
from tests.oracle import CASES, HARD_CASES, assert_basic, assert_feasible, highs_total, problem_of
from tpxl.heuristics.catalogue import BUILT_IN
from tpxl.heuristics.engine.basis import basis_of
from tpxl.heuristics.engine.table import BalancedTable

NAMES = [method.name for method in BUILT_IN]
PUBLISHED = [
    pytest.param(case, entry, id=f"{case['id']}-{entry['method']}")
    for case in CASES
    for entry in case["published"]
    if "default" in entry and entry["method"] != "optimal"
]


@pytest.mark.parametrize(("case", "entry"), PUBLISHED)
def test_gives_the_published_total_or_what_the_stated_rule_gives(case, entry):
    assert tpxl.solve(problem_of(case), entry["method"]).total_cost == entry["default"]


def assert_sound(plan, best):
    assert_feasible(plan)
    assert_basic(plan)
    assert (plan.total_cost - best) * (-1 if plan.problem.maximize else 1) >= -1e-9 * max(abs(best), 1)


@given(problems())
def test_every_plan_is_feasible_basic_and_no_better_than_highs(data):
    problem = tpxl.Problem(**data)
    best = highs_total(problem)
    for name in NAMES:
        for ties in ("first", "largest"):
            if best is None:
                with pytest.raises(tpxl.InfeasibleError):
                    tpxl.solve(problem, name, ties)
            else:
                assert_sound(tpxl.solve(problem, name, ties), best)


@pytest.mark.parametrize("case", HARD_CASES, ids=lambda case: case["id"])
@pytest.mark.parametrize("name", NAMES)
def test_hard_cases(name, case):
    if case["optimal"] == "infeasible":
        with pytest.raises(tpxl.InfeasibleError, match="S1 and S2"):
            tpxl.solve(problem_of(case), name)
    else:
        plan = tpxl.solve(problem_of(case), name)
        assert_sound(plan, case["optimal"])
        assert plan.allocation.min(where=plan.allocation > 0, initial=1) > 1e-6


@pytest.mark.parametrize("name", NAMES)
def test_scaling_the_costs_changes_no_plan(name):
    for seed in range(12):
        problem = tpxl.Problem(**sample(seed))
        if highs_total(problem) is not None:
            plan = tpxl.solve(problem, name).allocation
            for factor in (0.1, 100, 1 / 3, 2**0.5):
                scaled = tpxl.solve(problem.replace(costs=problem.costs * factor), name)
                assert np.array_equal(scaled.allocation, plan), (seed, factor)


@pytest.mark.parametrize("name", NAMES)
def test_a_line_with_no_quantity_changes_nothing(name):
    problem = problem_of("deshmukh")
    wider = tpxl.Problem(np.insert(problem.costs, 1, -50, axis=1), problem.supply, np.insert(problem.demand, 1, 0))
    assert np.array_equal(np.delete(tpxl.solve(wider, name).allocation, 1, 1), tpxl.solve(problem, name).allocation)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(
    ("costs", "supply", "demand"),
    [
        ([[2.5, 1, 7], [None, 1e300, 1.7e308]], [2.5, 7e-9], [1, 1.5, 7e-9]),
        ([[1, 2], [4, 3]], [1e-200, 1e200], [1e200, 1e-200]),
        ([[1e-310, 0], [5e-324, 3e-310]], [3e19, 7], [1e19, 1e19]),
    ],
)
@pytest.mark.filterwarnings("error")
def test_numbers_at_the_ends_of_the_float_range(name, costs, supply, demand):
    assert_feasible(tpxl.solve(tpxl.Problem(costs, supply, demand), name))


def test_a_plan_on_a_closed_route_is_repaired_and_says_so():
    plan = tpxl.solve(problem_of("greedy-trap"), "LCM")
    assert plan.allocation.tolist() == [[0, 5], [5, 0]]
    assert plan.repaired
    assert "closed route" in plan.notes[0]
    assert not tpxl.solve(problem_of("greedy-trap"), "VAM").repaired


def test_a_cycle_of_loads_is_cancelled_in_the_cheaper_direction():
    problem = tpxl.Problem([[1, 5], [5, 1]], [3, 4], [4, 3])
    flows = basis_of(problem, BalancedTable.of(problem), {(0, 0): 1, (0, 1): 2, (1, 0): 3, (1, 1): 1})
    assert flows == {(0, 0): 3, (1, 0): 1, (1, 1): 3}


def test_a_degenerate_basis_takes_the_cheapest_open_zero():
    plan = tpxl.solve(tpxl.Problem([[1, None], [7, 2]], [5, 5], [5, 5]), "NWC")
    assert plan.basis == ((0, 0), (1, 0), (1, 1))
