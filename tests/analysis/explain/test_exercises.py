import pytest

import tpxl
from tests.analysis.explain.test_modi_steps import has_other_optimum
from tests.oracle import highs_total
from tpxl.analysis.explain.exercises import FEATURES, exercises


@pytest.mark.parametrize(
    ("method", "features"),
    [("VAM", ()), ("LCM", ()), ("NWC", ["dummy", "profits"]), *(("VAM", [name]) for name in FEATURES)],
)
def test_exercises_suit_hand_work_and_have_just_what_was_asked(method, features):
    problems = exercises(3, 4, 2, seed=1, method=method, features=features)
    assert problems[0].costs.tolist() != problems[1].costs.tolist()
    for problem in problems:
        start, best = tpxl.steps(problem, method), tpxl.modi(problem, method)
        assert set(problem.costs[~problem.closed]) <= set(range(1, 31))
        assert {*problem.supply, *problem.demand} <= set(range(5, 101, 5))
        assert not any("open" in step.reason for step in start.steps)
        assert len(tpxl.tie_outcomes(problem, method).totals) == 1
        assert 1 <= best.pivots <= 3
        assert start.solution.total_cost != best.total_cost == pytest.approx(highs_total(problem))
        has = {
            "dummy": problem.supply.sum() != problem.demand.sum(),
            "degeneracy": 0 in start.solution.flows.values(),
            "closed-route": problem.closed.any(),
            "profits": problem.maximize,
            "second-optimum": has_other_optimum(problem, best),
        }
        assert {name for name in FEATURES if has[name]} == set(features)


def test_a_seed_fixes_the_problems_and_a_larger_count_only_adds():
    one, two, other = exercises(seed=4), exercises(count=2, seed=4), exercises(seed=5)
    assert one[0].costs.tolist() == two[0].costs.tolist() != other[0].costs.tolist()


@pytest.mark.parametrize("arguments", [{"rows": 1}, {"columns": 7}, {"count": 0}, {"seed": -1}, {"features": "ties"}])
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(tpxl.InputError):
        exercises(**arguments)


def test_a_search_that_finds_nothing_says_what_to_try(monkeypatch):
    monkeypatch.setattr("tpxl.analysis.explain.exercises._RESTARTS", 2)
    with pytest.raises(tpxl.LimitError, match="Try another size"):
        exercises(2, 2)
