import gc
import weakref
from fractions import Fraction
from itertools import permutations

import numpy as np
import pytest
from hypothesis import assume, given

from tests.exact.problems import north_west, problems
from tests.oracle import highs_total
from tpxl import Problem
from tpxl.exact.core.costs import costs_of
from tpxl.exact.table.modi import improve
from tpxl.exact.table.optimum import optimum

pytestmark = pytest.mark.usefixtures("engine")

SHAPE = (5, 5)
AWKWARD_COSTS = {
    "forced penalties": lambda rng: np.where(rng.random(SHAPE) < 0.7, 1e32, rng.integers(1, 99, SHAPE) / 10),
    "penalties beside floats": lambda rng: np.where(rng.random(SHAPE) < 0.7, 1e20, rng.random(SHAPE)),
    "large and close": lambda rng: 2.0**52 + rng.integers(0, 9, SHAPE),
    "every magnitude": lambda rng: 10.0 ** rng.integers(-200, 200, SHAPE) * rng.choice([-1, 1], SHAPE),
    "near the smallest float": lambda rng: rng.random(SHAPE) * 1e-305,
}


@pytest.mark.parametrize("kind", AWKWARD_COSTS)
def test_awkward_costs_give_the_assignment_that_exact_fractions_do(kind):
    rng = np.random.default_rng(0)
    for _ in range(8):
        costs = AWKWARD_COSTS[kind](rng)
        exact = np.vectorize(lambda cost: Fraction(repr(float(cost))))(costs)
        costs[0, 0] = np.inf
        best = min(exact[range(5), order].sum() for order in permutations(range(5)) if order[0])
        problem = Problem(costs, np.ones(5), np.ones(5))
        for plan in (optimum(problem), improve(problem, north_west(problem))):
            assert exact[plan.allocation > 0].sum() == best


def test_rounding_is_refined_when_the_plan_costs_far_less_than_the_table():
    costs = np.random.default_rng(0).uniform(1, 2, (30, 30))
    costs[range(30), range(30)] = 0
    costs[:2, :2] = [[3e-17, 1e-17], [1e-17, 3e-17]]
    problem = Problem(costs, np.ones(30), np.ones(30))
    assert optimum(problem).total_cost == improve(problem, north_west(problem)).total_cost == 2e-17


def test_quantities_past_64_bits_are_exact():
    plan = optimum(Problem([[1, 2], [4, 3]], [1e25, 0.001], [0.002, 3e25]))
    assert plan.allocation.tolist() == [[0.002, 1e25], [0, 0.001]]


@given(problems())
def test_scaling_the_costs_changes_no_plan(problem):
    assume(highs_total(problem) is not None)
    scaled = problem.replace(costs=problem.costs * 0.1)
    assert optimum(scaled).flows == optimum(problem).flows
    first, second = (improve(each, north_west(each)) for each in (problem, scaled))
    assert (first.flows, first.pivots) == (second.flows, second.pivots)


def test_costs_are_prepared_once_and_freed_with_their_problem():
    problem = Problem([[1.5, 2]], [2], [1, 1])
    prepared = weakref.ref(costs_of(problem))
    assert costs_of(problem) is prepared()
    del problem
    gc.collect()
    assert prepared() is None
