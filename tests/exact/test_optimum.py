import numpy as np
import pytest
from hypothesis import given

from tests.exact.problems import distances, north_west, problems
from tests.oracle import CASES, HARD_CASES, assert_basic, checked_solve, highs_total, problem_of
from tpxl import Problem
from tpxl.exact.core import lemon
from tpxl.exact.table import modi
from tpxl.exact.table.modi import improve
from tpxl.exact.table.optimum import optimum

pytestmark = pytest.mark.usefixtures("engine")


def by_modi(problem):
    return improve(problem, north_west(problem))


def assert_solved(problem, expected):
    for solve in (optimum, by_modi):
        if plan := checked_solve(solve, problem, expected, rel=1e-9, abs=1e-9):
            assert_basic(plan)


@pytest.mark.parametrize("entry", CASES + HARD_CASES, ids=lambda entry: entry["id"])
def test_known_optima_are_reached(entry):
    assert_solved(problem_of(entry), None if entry["optimal"] == "infeasible" else entry["optimal"])


@given(problems())
def test_both_engines_equal_highs(problem):
    assert_solved(problem, highs_total(problem))


LARGE_COSTS = {
    "uniform": lambda rng, m, n: rng.integers(1, 1000, (m, n)),
    "few values": lambda rng, m, n: rng.integers(1, 3, (m, n)),
    "distances": distances,
    "near routes only": lambda rng, m, n: np.where((table := distances(rng, m, n)) < 450, table, np.inf),
    "too near": lambda rng, m, n: np.where((table := distances(rng, m, n)) < 90, table, np.inf),
    "products": lambda rng, m, n: np.outer(range(m), range(n)),
}


@pytest.mark.parametrize("kind", LARGE_COSTS)
def test_tables_that_need_a_shortlist_equal_highs(kind, monkeypatch):
    monkeypatch.setattr(modi, "MAX_TEXTBOOK_ROUTES", 0)
    rng, m, n = np.random.default_rng(0), 100, 125
    problem = Problem(LARGE_COSTS[kind](rng, m, n), rng.integers(0, 50, m), rng.integers(0, 40, n))
    assert_solved(problem, highs_total(problem))


def test_huge_penalties_in_a_large_table_act_as_closed_routes():
    rng = np.random.default_rng(0)
    costs, avoided, quantities = distances(rng, 120, 120), rng.random((120, 120)) < 0.6, rng.integers(1, 9, 120)
    expected = highs_total(Problem(np.where(avoided, np.inf, costs), quantities, quantities))
    assert_solved(Problem(np.where(avoided, 1e32, costs), quantities, quantities), expected)


@pytest.mark.parametrize("limits", [{}, {"capacity": 8}])
def test_a_poor_answer_from_lemon_is_not_taken_on_trust(limits, monkeypatch):
    honest = lemon.solve

    def careless(tails, heads, costs, *rest):
        flows, _ = honest(tails, heads, np.where(costs > 70, costs, 70 - costs), *rest)
        return flows, honest(tails, heads, costs, *rest)[1]

    monkeypatch.setattr(lemon, "solve", careless)
    problem = problem_of("thp-1").replace(supply=[10, 11, 15, 12], demand=[18, 13, 6, 11], **limits)
    assert optimum(problem).total_cost == pytest.approx(highs_total(problem))
