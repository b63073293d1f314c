import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

import tpxl
from tests.exact.problems import QUANTITY_KINDS, problems
from tests.formulas.calls import call
from tpxl import InputError

COSTS = [["", "Porto", "Graz"], ["Lille", 4, 6], ["Gent", 5, 3]]
SCENARIOS = [[20, 10], [30, 16]]


def by_highs(problem, scenarios, shortage, surplus, chances):
    """The two-stage model: a shortage and a surplus variable for each destination in each scenario."""
    (m, n), pairs = problem.shape, scenarios.size
    costs = [
        *np.where(problem.closed, 0, problem.costs).ravel(),
        *np.kron(chances, shortage),
        *np.kron(chances, surplus),
    ]
    rows = np.pad(np.kron(np.eye(m), np.ones(n)), ((0, 0), (0, 2 * pairs)))
    met = np.hstack([np.kron(np.ones((len(scenarios), m)), np.eye(n)), np.eye(pairs), -np.eye(pairs)])
    bounds = [(0, 0 if closed else None) for closed in problem.closed.ravel()] + [(0, None)] * 2 * pairs
    result = linprog(costs, rows, problem.supply, met, scenarios.ravel(), bounds)
    return result.fun, result.x[: m * n].reshape(m, n)


def expected_cost(problem, plan, scenarios, shortage, surplus, chances):
    over = plan.sum(axis=0) - scenarios
    return (np.where(problem.closed, 0, problem.costs) * plan).sum() + chances @ (
        np.maximum(over, 0) @ surplus + np.maximum(-over, 0) @ shortage
    )


@given(problems(largest=5), st.integers(0, 999), st.sampled_from(list(QUANTITY_KINDS)))
def test_the_expected_cost_is_that_of_highs(problem, seed, kind):
    rng, n = np.random.default_rng(seed), problem.shape[1]
    scenarios = QUANTITY_KINDS[kind](rng, (rng.integers(1, 6), n))
    terms = rng.uniform(5, 200, n), rng.uniform(-5, 20, n), rng.dirichlet(np.ones(len(scenarios)))
    plan = tpxl.hedge(problem.costs, problem.supply, scenarios, terms[0], surplus_cost=terms[1], probabilities=terms[2])
    assert plan.expected_cost == pytest.approx(by_highs(problem, scenarios, *terms)[0], abs=1e-6)
    assert plan.expected_cost == pytest.approx(expected_cost(problem, plan.allocation, scenarios, *terms), abs=1e-6)
    assert (plan.allocation.sum(axis=1) <= problem.supply + 1e-9).all()
    assert not plan.allocation[problem.closed].any()
    for_mean = by_highs(problem, (terms[2] @ scenarios)[None], *terms[:2], np.ones(1))[1]
    assert plan.cost_of_mean_plan == pytest.approx(expected_cost(problem, for_mean, scenarios, *terms), abs=1e-6)


def test_a_supply_without_limit_keeps_the_decimals():
    plan = tpxl.hedge([[1]], [1e30], [[0.1], [0.3]], 5)
    assert (plan.allocation.tolist(), plan.expected_cost, plan.cost_of_mean_plan) == ([[0.3]], 0.3, 0.45)


def test_frames_are_matched_by_name():
    costs = pd.DataFrame([[4, 6], [5, 3]], index=["Lille", "Gent"], columns=["Porto", "Graz"])
    scenarios = pd.DataFrame({"Graz": [10, 16], "Porto": [20, 30]}, index=["low", "high"])
    plan = tpxl.hedge(costs, [30, 20], scenarios, {"Graz": 50, "Porto": 20}, probabilities={"high": 0.1, "low": 0.9})
    assert plan.to_frame().to_dict() == {"Porto": {"Lille": 20, "Gent": 0}, "Graz": {"Lille": 0, "Gent": 16}}
    assert plan.expected_cost == 80 + 48 + 0.1 * 10 * 20


@pytest.mark.parametrize(
    "scenarios",
    [
        SCENARIOS,
        [["Graz", "Porto"], [10, 20], [16, 30], [None, None]],
        [["Low", 20, 10], ["High", 30, 16]],
        [["", "Porto", "Graz"], ["Low", 20, 10], ["High", 30, 16]],
        [["Scenario", "Graz", "Porto"], [1, 10, 20], [2, 16, 30]],
    ],
)
def test_scenarios_are_read_with_or_without_labels(scenarios):
    grid = call("TP_HEDGE", COSTS, [30, 20], scenarios, 20, None, [["Chance"], [0.75], ["25%"]])
    assert grid[:4] == [["", "Porto", "Graz"], ["Lille", 30, 0], ["Gent", 0, 16], ["Expected cost", 168, ""]]


def test_numbered_destinations_are_not_a_scenario():
    costs = [["", 101, 102], *COSTS[1:]]
    assert call("TP_HEDGE", costs, [30, 20], [[101, 102], *SCENARIOS], 20)[3][:2] == ["Expected cost", 168]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"scenarios": [[20, 10], [30, None]]}, "row 2.*missing"),
        ({"scenarios": [[20, 10], [-1, 5]]}, "row 2.*negative"),
        ({"scenarios": [[20, 10, 0.5], [30, 16, 0.5]]}, "scenarios.* 3"),
        ({"probabilities": [0.5, 0.4]}, "add up to 0.9"),
        ({"probabilities": [0.5, 0.25, 0.25]}, "probabilities.* 3 values"),
        ({"shortage_cost": -2}, "negative"),
        ({"surplus_cost": -21}, "cannot earn more"),
    ],
)
def test_faults_are_named_in_python_and_in_cells(changes, message):
    arguments = {"costs": [[4, 6], [5, 3]], "supply": [30, 20], "scenarios": SCENARIOS, "shortage_cost": 20} | changes
    with pytest.raises(InputError, match=message):
        tpxl.hedge(**arguments)
    [[code, text]] = call("TP_HEDGE", **arguments)
    assert code == "#VALUE!"
    assert re.search(message, text)
