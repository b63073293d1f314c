import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

import tpxl
from tests.exact.problems import problems
from tests.formulas.calls import call
from tpxl import InfeasibleError, InputError, Problem

COSTS = [["", "Porto", "Graz"], ["Lille", 4, "x"], ["Gent", 5, 3]]
TOTAL = {"min": "Total cost", "max": "Total profit"}


def by_highs(problem, prices):
    """A variable for each route, and one for each destination's shortage."""
    (m, n), sign = problem.shape, -1 if problem.maximize else 1
    costs = [*(sign * np.where(problem.closed, 0, problem.costs)).ravel(), *np.where(np.isinf(prices), 0, prices)]
    upper = np.where(problem.closed, 0, np.inf if problem.capacity is None else problem.capacity)
    bounds = [(0, most) for most in [*upper.ravel(), *np.where(np.isinf(prices), 0, np.inf)]]
    rows = np.pad(np.kron(np.eye(m), np.ones(n)), ((0, 0), (0, n)))
    result = linprog(costs, rows, problem.supply, np.kron(np.ones(m + 1), np.eye(n)), problem.demand, bounds)
    return sign * result.fun if result.status == 0 else None


@given(problems(), st.integers(0, 99), st.sampled_from([None, 2.5]))
def test_the_total_is_that_of_highs(problem, seed, capacity):
    problem = problem.replace(capacity=capacity)
    prices = np.random.default_rng(seed).choice([0, 2.5, 40, 200, np.inf], problem.shape[1])
    if (expected := by_highs(problem, prices)) is None:
        with pytest.raises(InfeasibleError):
            tpxl.solve(problem, shortage_cost=prices)
        return
    plan = tpxl.solve(problem, shortage_cost=prices)
    assert plan.total_cost == pytest.approx(expected, abs=1e-6)
    assert plan.allocation.sum(axis=0) + plan.unmet_demand == pytest.approx(problem.demand)
    assert plan.allocation.sum(axis=1) + plan.unused_supply == pytest.approx(problem.supply)


def test_a_customer_out_of_reach_leaves_a_plan():
    assert call("TP_OPTIMAL", COSTS, [30, 10], [20, 15])[0][0] == "#N/A"
    assert call("TP_OPTIMAL", COSTS, [30, 10], [20, 15], shortage_cost=50) == [
        ["", "Porto", "Graz"],
        ["Lille", 20, "-"],
        ["Gent", 0, 10],
        ["Total cost", 80 + 30 + 250, ""],
        ["Unmet demand", 5, ""],
    ]


@pytest.mark.parametrize(("goal", "total"), [("min", 360), ("max", 80 + 30 - 250)])
def test_the_routes_view_adds_up_to_the_total(goal, total):
    routes = call("TP_OPTIMAL", COSTS, [30, 10], [20, 15], "routes", goal, shortage_cost=50)
    assert routes[-1][:3] == ["Shortage", "Graz", 5]
    assert sum(row[4] for row in routes[1:]) == total


@pytest.mark.parametrize(
    "prices",
    [[2, 50], [[2], [50]], ["Price", 2, 50], ["", 2, 50], [["Graz", 50], ["Porto", 2]], [["graz", "Porto"], [50, 2]]],
)
def test_prices_may_differ_and_go_by_name(prices):
    assert call("TP_OPTIMAL", COSTS, [30, 10], [20, 15], shortage_cost=prices)[3][1] == 40 + 30 + 250


@pytest.mark.parametrize(
    ("prices", "code", "message"),
    [
        (-1, "#VALUE!", "is negative"),
        ([1, 2, 3], "#VALUE!", "one row or column of 2"),
        ([None, 50], "#VALUE!", "position 1 (Porto): the value is missing"),
        ([["Graz", 50], ["Porta", 2]], "#VALUE!", "nothing for 'Porto'"),
        ([2, "x"], "#N/A", "Graz"),
    ],
)
def test_unusable_prices_are_named(prices, code, message):
    [[shown, text]] = call("TP_OPTIMAL", COSTS, [30, 10], [20, 15], shortage_cost=prices)
    assert shown == code
    assert message in text


@pytest.mark.parametrize("prices", [4, 50, [2, 50], [["Graz", 50], ["Porto", 2]]])
@pytest.mark.parametrize("goal", ["min", "max"])
def test_lanes_give_the_total_of_the_same_table(prices, goal):
    lanes = [("Lille", "Hub", 1), ("Hub", "Porto", 3), ("Gent", "Porto", 5), ("Gent", "Graz", 3)]
    quantities = [("Lille", 30), ("Gent", 10)], [("Porto", 20), ("Graz", 15)]
    given = dict(prices) if np.ndim(prices) == 2 else prices
    problem = Problem([[4, None], [5, 3]], [30, 10], [20, 15], maximize=goal == "max")
    expected = by_highs(problem, np.broadcast_to([2, 50] if np.ndim(prices) else prices, 2))
    plan = tpxl.solve_lanes(lanes, *quantities, maximize=goal == "max", shortage_cost=given)
    assert (plan.total_cost, plan.unmet_demand["Graz"], len(plan.shipped)) == (expected, 5, 4)
    assert {row[0]: row[1] for row in call("TP_LANES", lanes, *quantities, goal, prices)}[TOTAL[goal]] == expected


def test_a_shortage_is_not_passed_on_to_another_place():
    plan = tpxl.solve_lanes([("A", "B", 1), ("B", "C", 1)], {"A": 1}, {"B": 2, "C": 5}, shortage_cost=[3, 50])
    assert (plan.total_cost, plan.unmet_demand) == (2 + 2 * 3 + 4 * 50, {"B": 2, "C": 4})


def test_a_heuristic_refuses_a_price():
    with pytest.raises(InputError, match="heuristic takes no shortage_cost"):
        tpxl.solve(Problem([[1]], [1], [2]), "VAM", shortage_cost=5)


def test_shutting_a_plant_costs_what_is_not_delivered():
    problem = Problem([[4, 6], [5, 3]], [30, 20], [20, 25])
    values = list(range(21))
    expected = [by_highs(problem.replace(supply=[30, value]), np.full(2, 50)) for value in values]
    assert tpxl.what_if(problem, "S2", values, shortage_cost=50).total_cost.tolist() == pytest.approx(expected)
    assert call("TP_WHATIF", problem.costs, [30, 20], [20, 25], "S2", 0, shortage_cost=50)[1][1] == expected[0]
