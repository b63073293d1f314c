import math

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

import tpxl
from tests.exact.problems import problems
from tests.oracle import highs_total
from tpxl import InfeasibleError, Problem

FAR = 1000
"""How far a range without limit is followed."""


def moved(problem, name, index, step):
    values = getattr(problem, name).copy()
    values[index] += step
    if name != "costs":
        assert values[index] > -1e-9
        values[index] = max(values[index], 0)
    return problem.replace(**{name: values})


def ends(row):
    return min(row.allowable_increase, FAR), -min(row.allowable_decrease, FAR)


def cells(problem, report):
    return [
        ((problem.sources.index(row.source), problem.destinations.index(row.destination)), row)
        for row in report.routes.itertuples()
    ]


def lines(report):
    sides = ("supply", report.sources), ("demand", report.destinations)
    return [(name, row) for name, frame in sides for row in frame.itertuples()]


def assert_every_range_holds(problem):
    report, total = tpxl.sensitivity(problem), highs_total(problem)
    for cell, row in cells(problem, report):
        assert min(row.allowable_increase, row.allowable_decrease) >= 0
        for step in filter(None, ends(row)):
            expected = total + step * row.shipped
            assert highs_total(moved(problem, "costs", cell, step)) == pytest.approx(expected, abs=1e-6)
    for name, row in lines(report):
        for step in filter(None, ends(row)):
            changed = moved(problem, name, row.Index, step)
            assert highs_total(changed) == pytest.approx(total + step * row.shadow_price, abs=1e-6)
            # A range ends before a surplus would become a shortage, or the reverse.
            assert changed.surplus * (-1 if problem.surplus < 0 else 1) >= -1e-9


def plain_problem(seed, share, maximize):
    """One that is not degenerate. Demand is `share` of supply."""
    rng = np.random.default_rng(seed)
    supply, demand = rng.uniform(10, 50, 3), rng.uniform(10, 50, 4)
    costs = rng.uniform(1, 50, (3, 4))
    costs[0, 0] = np.inf
    return Problem(costs, supply, demand * share * supply.sum() / demand.sum(), maximize=maximize)


@given(problems(largest=4))
def test_every_range_holds_at_both_ends(problem):
    assume(highs_total(problem) is not None)
    assert_every_range_holds(problem)


@given(problems())
def test_the_prices_prove_the_optimum_of_the_stated_model(problem):
    assume(highs_total(problem) is not None)
    report, sign = tpxl.sensitivity(problem), -1 if problem.maximize else 1
    u, v = report.sources.shadow_price.to_numpy(), report.destinations.shadow_price.to_numpy()
    assert u @ problem.supply + v @ problem.demand == pytest.approx(highs_total(problem), abs=1e-6)
    assert (sign * (v if problem.surplus < 0 else u) <= 1e-9).all()
    for (row, column), route in cells(problem, report):
        assert route.reduced_cost == pytest.approx(route.cost - u[row] - v[column], abs=1e-9)
        assert sign * route.reduced_cost >= 0


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("share", [0.8, 1, 1.2])
def test_without_degeneracy_no_range_could_be_wider(share, maximize):
    problem = plain_problem(1, share, maximize)
    report, total, sign = tpxl.sensitivity(problem), highs_total(problem), -1 if maximize else 1
    assert not report.degenerate
    for cell, row in cells(problem, report):
        for step in (row.allowable_increase + 0.01, -row.allowable_decrease - 0.01):
            if math.isfinite(step):
                assert sign * (total + step * row.shipped - highs_total(moved(problem, "costs", cell, step))) > 1e-6
    for name, row in lines(report):
        for step in (row.allowable_increase + 0.01, -row.allowable_decrease - 0.01):
            if math.isfinite(step) and row.quantity + step > 0:
                changed = moved(problem, name, row.Index, step)
                if (changed.surplus < 0) == (problem.surplus < 0):
                    assert highs_total(changed) != pytest.approx(total + step * row.shadow_price, abs=1e-6)


@pytest.mark.parametrize("maximize", [False, True])
def test_shadow_prices_are_the_marginals_of_highs(maximize):
    problem, sign = plain_problem(2, 0.9, maximize), -1 if maximize else 1
    rows, columns = np.kron(np.eye(3), np.ones(4)), np.kron(np.ones(3), np.eye(4))
    costs = np.where(problem.closed, 1e6, sign * problem.costs).ravel()
    result, report = linprog(costs, rows, problem.supply, columns, problem.demand), tpxl.sensitivity(problem)
    assert report.sources.shadow_price.tolist() == pytest.approx(sign * result.ineqlin.marginals)
    assert report.destinations.shadow_price.tolist() == pytest.approx(sign * result.eqlin.marginals)


def test_in_a_balanced_problem_no_demand_can_rise_and_no_supply_can_fall():
    report = tpxl.sensitivity(plain_problem(3, 1, False))
    assert not report.destinations.allowable_increase.any()
    assert not report.sources.allowable_decrease.any()
    assert (report.sources.allowable_increase > 0).all()
    assert report.sources.shadow_price.max() == 0
    assert report.notes[0].startswith("Balanced")


def test_a_degenerate_plan_is_flagged_and_prices_more_demand():
    problem = Problem([[1, 9], [7, 2], [8, 6]], [10, 20, 5], [10, 20])
    report = tpxl.sensitivity(problem)
    assert report.degenerate
    assert report.destinations.shadow_price.tolist() == [8, 6]  # Only S3 has any more to give.
    assert report.destinations.allowable_increase.tolist() == [5, 5]
    assert_every_range_holds(problem)


def test_lines_of_zero_get_the_price_of_a_first_unit_and_narrow_no_other_range():
    report = tpxl.sensitivity(Problem([[4, 6, 9], [5, 3, 2], [1, 2, 50]], [30, 20, 0], [20, 25, 0]))
    without = tpxl.sensitivity(Problem([[4, 6], [5, 3]], [30, 20], [20, 25]))
    assert report.routes.iloc[[0, 1, 3, 4]].to_numpy().tolist() == without.routes.to_numpy().tolist()
    assert report.sources.shadow_price[2] == 2 - 6
    assert report.destinations.shadow_price[2] == 2 + 6 - 3


def test_a_huge_cost_leaves_the_other_figures_exact():
    report = tpxl.sensitivity(Problem([[0.4, 0.6, 1e32], [0.5, 0.3, 0.1]], [30, 25], [20, 25, 5]))
    assert report.destinations.shadow_price.tolist() == [0.4, 0.6, 0.4]
    assert report.routes.reduced_cost.tolist() == [0, 0, 1e32, 0.4, 0, 0]


def test_a_huge_supply_does_not_hide_what_is_used():
    assert tpxl.sensitivity(Problem([[1, 2]], [1e30], [0.1, 0.2])).sources.used.tolist() == [0.3]


def test_the_columns_are_the_documented_ones():
    report, ranges = tpxl.sensitivity(Problem([[1, None]], [2], [1, 0])), ["allowable_increase", "allowable_decrease"]
    assert list(report.routes) == ["source", "destination", "shipped", "cost", "reduced_cost", *ranges]
    assert list(report.sources) == list(report.destinations) == ["name", "quantity", "used", "shadow_price", *ranges]
    assert report.routes.to_numpy().tolist() == [["S1", "D1", 1, 1, 0, math.inf, math.inf]]
    assert report.destinations.iloc[1].tolist() == ["D2", 0, 0, 0, 0, 0]


def with_limits(problem, seed):
    rng, typical = np.random.default_rng(seed), np.ceil(problem.demand.mean())
    capacity = rng.choice([0, 0.5, 0.5, 1, 1, np.nan], problem.shape) * typical
    minimum = np.where(problem.closed | (capacity == 0), 0, rng.choice([0, 0, 0, 0.1], problem.shape) * typical)
    return problem.replace(capacity=capacity, minimum=minimum)


@settings(max_examples=40)
@given(problems(largest=3), st.integers(0, 99))
def test_every_range_holds_with_route_limits(problem, seed):
    problem = with_limits(problem, seed)
    assume(problem.has_route_limits and highs_total(problem) is not None)
    assert_every_range_holds(problem)


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("share", [0.8, 1, 1.2])
def test_a_limit_is_priced_at_what_one_more_unit_changes(share, maximize):
    problem = plain_problem(4, share, maximize).replace(capacity=17.3, minimum=0.7)
    report, total = tpxl.sensitivity(problem), highs_total(problem)
    assert not report.degenerate
    assert report.routes.capacity_price.any()
    assert report.routes.minimum_price.any()
    for cell, row in cells(problem, report):
        for limit in ("capacity", "minimum"):
            change = highs_total(moved(problem, limit, cell, 0.01)) - total
            assert getattr(row, f"{limit}_price") == pytest.approx(change / 0.01, abs=1e-5)
    assert_every_range_holds(problem)


def test_an_infeasible_problem_is_refused():
    with pytest.raises(InfeasibleError, match="D2"):
        tpxl.sensitivity(Problem([[1, None]], [2], [1, 1]))
