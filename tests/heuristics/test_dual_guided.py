import numpy as np
import pytest

import tpxl
from tests.oracle import CASES, highs_total, problem_of


def gap(problem):
    return 100 * (tpxl.solve(problem, "DVAM").total_cost / highs_total(problem) - 1)


def test_is_optimal_on_nearly_all_of_the_literature():
    hits = sum(tpxl.solve(problem_of(case), "DVAM").total_cost == pytest.approx(case["optimal"]) for case in CASES)
    assert hits >= 0.97 * len(CASES)


@pytest.mark.parametrize("kind", ["uniform", "distance", "unbalanced"])
def test_mean_gap_is_within_one_percent_at_100_by_100(kind):
    assert np.mean([gap(tpxl.random_problem(100, 100, seed, kind)) for seed in range(5)]) <= 1


@pytest.mark.parametrize("penalty", [np.inf, 1e6, 1e32])
def test_closed_routes_and_huge_costs_do_not_blur_the_prices(penalty):
    gaps = []
    for seed in range(5):
        problem = tpxl.random_problem(30, 30, seed)
        avoided = np.random.default_rng(seed).random(problem.shape) < 0.4
        best = highs_total(problem.replace(costs=np.where(avoided, np.inf, problem.costs)))
        plan = tpxl.solve(problem.replace(costs=np.where(avoided, penalty, problem.costs)), "DVAM")
        gaps.append(100 * (plan.total_cost / best - 1))
    assert np.mean(gaps) <= 1


def test_makes_no_pivot(monkeypatch):
    monkeypatch.setattr("tpxl.exact.core.tree.Tree.pivot", None)
    monkeypatch.setattr("tpxl.analysis.solve.optimum", None)
    assert tpxl.solve(problem_of("deshmukh"), "DVAM").total_cost == 743


def test_the_last_digits_of_the_scaling_do_not_change_the_basis(monkeypatch):
    problem = tpxl.Problem(
        [[7, 10, 7, 4, 7, 8], [5, 1, 5, 5, 3, 3], [4, 3, 7, 9, 1, 9], [4, 6, 9, 0, 0, 8]],
        [5, 6, 2, 9],
        [4, 4, 6, 2, 4, 2],
    )
    basis, log, rng = tpxl.solve(problem, "DVAM").basis, np.log, np.random.default_rng(0)
    monkeypatch.setattr(np, "log", lambda values: log(values) + rng.normal(0, 1e-14, len(values)))
    assert {tpxl.solve(problem, "DVAM").basis for _ in range(10)} == {basis}


def test_steps_say_when_the_prices_are_estimated_again():
    notes = tpxl.steps(tpxl.random_problem(15, 15), "DVAM").notes
    assert sum("estimated again" in note for note in notes) == 1
