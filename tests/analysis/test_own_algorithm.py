import numpy as np
import pytest

import tpxl
from tests.heuristics.samples import sample
from tests.oracle import assert_basic, assert_feasible, highs_total, problem_of


@pytest.fixture
def register():
    yield lambda algorithm: tpxl.register_method("Mine", algorithm=algorithm)
    tpxl.unregister_method("Mine")


def proportional(problem):
    return np.outer(problem.supply, problem.demand) / max(problem.supply.sum(), problem.demand.sum())


def test_a_basic_plan_comes_back_as_it_was_returned(register):
    register(lambda problem: tpxl.solve(problem, "LCM").allocation.tolist())
    for seed in range(40):
        problem = tpxl.Problem(**sample(seed))
        if highs_total(problem) is not None:
            plan, twin = tpxl.solve(problem, "Mine"), tpxl.solve(problem, "LCM")
            assert (plan.method, plan.total_cost, plan.notes) == ("Mine", twin.total_cost, ())
            assert np.array_equal(plan.allocation, twin.allocation)
            assert_basic(plan)


@pytest.mark.parametrize(("supply", "total"), [([4, 4], 24), ([8, 8], 24), ([2, 2], 12)])
def test_a_plan_with_loops_keeps_its_own_total(register, supply, total):
    register(proportional)
    plan = tpxl.solve(tpxl.Problem([[1, 5], [5, 1]], supply, [4, 4]), "Mine")
    assert plan.total_cost == total
    assert "not basic" in plan.notes[0]
    assert_feasible(plan)


def test_it_joins_comparisons_and_studies(register):
    register(lambda problem: tpxl.solve(problem, "NWC"))
    frame = tpxl.compare(problem_of("deshmukh"))
    assert frame.loc["Mine", ["total_cost", "pivots"]].tolist() == [1015, frame.pivots["NWC"]]
    summary = tpxl.study("4x4", ["NWC", "Mine"], count=3, workers=1).summary
    assert summary.loc["Mine", "mean_gap_pct"] == summary.loc["NWC", "mean_gap_pct"] > 0


@pytest.mark.parametrize(
    ("plan", "cause"),
    [
        ([[5, 0], [0, 4]], "S2 ships 4, which is 1 less than its supply of 5"),
        ([[0, 5], [5, 0]], "S1>D2 ships 5"),
        ([[5, 5]], "1 × 2"),
        (None, "it returned None"),
    ],
)
def test_a_plan_that_is_not_feasible_is_refused(register, plan, cause):
    register(lambda problem: plan)
    with pytest.raises(tpxl.InputError, match=f"algorithm of Mine must return a feasible plan.*{cause}"):
        tpxl.solve(tpxl.Problem([[1, None], [5, 1]], [5, 5], [5, 5]), "Mine")


@pytest.mark.parametrize("function", ["steps", "tie_outcomes"])
def test_it_has_no_steps_to_show(register, function):
    register(proportional)
    with pytest.raises(tpxl.InputError, match="whole algorithm"):
        getattr(tpxl, function)(problem_of("deshmukh"), "Mine")
