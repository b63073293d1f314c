"""The ways to the optimum of a large table, each against HiGHS."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.analysis.planning.test_sensitivity import assert_every_range_holds, with_limits
from tests.benchmarks.speed.problems import FAMILIES, family
from tests.exact.problems import QUANTITY_KINDS, distances, problems
from tests.oracle import assert_basic, checked_solve, highs_total
from tpxl import Problem
from tpxl.exact.core import lemon
from tpxl.exact.shortlist import choice
from tpxl.exact.table import limited
from tpxl.exact.table.duals import Duals
from tpxl.exact.table.optimum import optimum


@pytest.fixture
def every_table_is_large(monkeypatch):
    """Shortlist even a tiny table, and so poorly that it takes several rounds."""
    monkeypatch.setattr(choice, "_SMALL_TABLE", 0)
    monkeypatch.setattr(choice, "_CELLS_PER_ROW", 1)


def assert_optimal(problem):
    if not (plan := checked_solve(optimum, problem, highs_total(problem), rel=1e-9, abs=1e-9)):
        return
    if problem.has_route_limits:
        assert (plan.allocation <= (np.inf if problem.capacity is None else problem.capacity + 1e-9)).all()
        assert (plan.allocation >= (0 if problem.minimum is None else problem.minimum - 1e-9)).all()
        assert len(set(plan.basis)) == sum(problem.balance.shape) - 1
    else:
        assert_basic(plan)
        duals = Duals(problem, plan.flows)
        times, rest = duals.figure(-duals.reduced.min() if problem.maximize else duals.reduced.min())
        assert times or rest * (-1 if problem.maximize else 1) > -1e-6, "The basis is not an optimal one."


def with_random_limits(problem, rng, quantities):
    """Capacities of a few routes' worth on most routes, some of them 0, and a few minimums."""
    limits = QUANTITY_KINDS[quantities](rng, problem.costs.size).reshape(problem.shape)
    capacity = np.where(rng.random(problem.shape) < 0.8, limits * rng.choice([0.5, 1, 4]), np.inf)
    is_forced = (rng.random(problem.shape) < rng.choice([0, 0.01])) & ~problem.closed
    minimum = np.where(is_forced, np.minimum(capacity, rng.choice([0.1, 1])), 0)
    return problem.replace(capacity=capacity if rng.random() < 0.9 else None, minimum=minimum)


@pytest.mark.usefixtures("engine", "every_table_is_large")
@given(problems(largest=20))
def test_any_table_equals_highs(problem):
    assert_optimal(problem)


@pytest.mark.usefixtures("every_table_is_large")
@settings(max_examples=100)
@given(problems(largest=25), st.integers(0, 2**32), st.sampled_from(list(QUANTITY_KINDS)))
def test_any_table_with_route_limits_equals_highs(problem, seed, quantities):
    assert_optimal(with_random_limits(problem, np.random.default_rng(seed), quantities))


@pytest.mark.usefixtures("every_table_is_large")
@settings(max_examples=10)
@given(problems(largest=4), st.integers(0, 99))
def test_the_basis_gives_true_ranges_with_route_limits(problem, seed):
    problem = with_limits(problem, seed)
    if highs_total(problem) is not None:
        assert_every_range_holds(problem)


@pytest.mark.parametrize("name", FAMILIES)
def test_real_costs_equal_highs_without_a_pivot_in_python(name, monkeypatch):
    monkeypatch.setattr("tpxl.exact.core.tree.Tree.pivot", None)
    costs, supply, demand = family(name, 7, (130, 100))
    assert_optimal(Problem(costs, supply, demand))
    assert_optimal(Problem(np.rint(costs), supply * (np.arange(130) % 3), demand * (np.arange(100) % 2)))


MONGE_COSTS = {
    "products": lambda x, y: np.outer(np.rint(x), np.rint(y)),
    "a line": lambda x, y: np.abs(x[:, None] - y),
    "milestones": lambda x, y: np.abs(x[:, None] // 20 - y // 20),
    "squares on a line": lambda x, y: (x[:, None] - y) ** 2,
    "equal": lambda x, y: np.full((len(x), len(y)), 7),
}


@pytest.mark.parametrize("kind", MONGE_COSTS)
def test_costs_that_can_be_sorted_need_no_simplex(kind, monkeypatch):
    monkeypatch.setattr(lemon, "solve", None)
    monkeypatch.setattr("tpxl.exact.core.tree.Tree.pivot", None)
    rng = np.random.default_rng(0)
    supply, demand = rng.multinomial(900, np.full(110, 1 / 110)), rng.multinomial(900, np.full(115, 1 / 115))
    assert_optimal(Problem(MONGE_COSTS[kind](rng.uniform(0, 1000, 110), rng.uniform(0, 1000, 115)), supply, demand))


def test_one_cell_out_of_order_is_not_overlooked():
    costs = np.outer(range(115), range(115))
    costs[60, 7] = -1000
    assert_optimal(Problem(costs, np.ones(115), np.ones(115)))


@pytest.mark.parametrize("capacity", [4, 2.5, 2**0.5])
def test_capacities_need_no_lane_for_every_route(capacity, monkeypatch):
    monkeypatch.setattr(limited, "cheapest_flow", None)
    rng = np.random.default_rng(0)
    supply, demand = rng.integers(0, 30, 120), rng.integers(0, 20, 110)
    assert_optimal(Problem(distances(rng, 120, 110), supply, demand, capacity=capacity))


@pytest.mark.usefixtures("every_table_is_large")
@pytest.mark.parametrize("limits", [{}, {"capacity": 8}])
def test_a_poor_plan_for_a_shortlist_is_not_taken_on_trust(limits, monkeypatch):
    honest = lemon.solve

    def careless(tails, heads, costs, *rest):
        flows, _ = honest(tails, heads, costs + np.arange(len(costs)) % 7 * 30, *rest)
        return flows, honest(tails, heads, costs, *rest)[1]

    monkeypatch.setattr(lemon, "solve", careless)
    rng = np.random.default_rng(0)
    assert_optimal(Problem(rng.integers(1, 99, (20, 20)), np.full(20, 10), np.full(20, 10), **limits))
