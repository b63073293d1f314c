import numpy as np
import pytest

import tpxl
from tests.benchmarks.speed.problems import FAMILIES, family
from tests.oracle import CASES, highs_total, problem_of


def gap(problem):
    return 100 * (tpxl.solve(problem, "DVAM").total_cost / highs_total(problem) - 1)


def test_is_optimal_on_all_of_the_literature():
    totals = {case["id"]: tpxl.solve(problem_of(case), "DVAM").total_cost for case in CASES}
    assert totals == pytest.approx({case["id"]: case["optimal"] for case in CASES})


@pytest.mark.parametrize("name", FAMILIES)
def test_gap_is_within_one_percent_on_each_family_of_costs(name):
    assert gap(tpxl.Problem(*family(name, shape=(144, 144)))) <= 1


def test_small_costs_decide_when_nearly_all_are_a_big_m():
    costs = [[1, 2, 1e9, 1e9], [2, 9, 1e9, 1e9], [1e9, 1e9, 5, 1e9], [1e9, 1e9, 1e9, 5]]
    assert tpxl.solve(tpxl.Problem(costs, [5] * 4, [5] * 4), "DVAM").total_cost == 70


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


@pytest.mark.parametrize(("name", "size"), [("ten tariff zones", 6), ("squared distances on a grid", 169)])
def test_the_last_digits_of_the_scaling_do_not_change_the_basis(monkeypatch, name, size):
    problem = tpxl.Problem(*family(name, shape=(size, size)))
    basis, rng = tpxl.solve(problem, "DVAM").basis, np.random.default_rng(0)

    def blurred(function):
        def call(*arguments, **options):
            result = function(*arguments, **options)
            result *= 1 + rng.normal(0, 1e-15, result.shape)
            return result

        return call

    for module, function in ((np, "log"), (np, "exp"), (np.linalg, "solve")):
        monkeypatch.setattr(module, function, blurred(getattr(module, function)))
    assert {tpxl.solve(problem, "DVAM").basis for _ in range(3)} == {basis}


def test_steps_say_when_the_prices_are_estimated_again():
    notes = tpxl.steps(tpxl.random_problem(15, 15), "DVAM").notes
    assert sum("estimated again" in note for note in notes) == 1
