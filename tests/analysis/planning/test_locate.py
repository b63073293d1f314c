import itertools
import sys

import numpy as np
import pandas as pd
import pytest

import tpxl
from tests.analysis.planning.charged_problems import plain_optimum, seeded
from tpxl import InfeasibleError, InputError, LimitError, Problem, locate

TWO = Problem([[4, 6], [5, 3]], [60, 60], [25, 25], sources=["Lille", "Porto"])


def depots(seed, m, n, spare):
    """Sites and customers on a map, with fixed costs that grow as the root of the supply."""
    random = np.random.default_rng(seed)
    costs = 10 * np.linalg.norm(random.random((m, 1, 2)) - random.random((n, 2)), axis=2)
    demand, supply = random.integers(5, 36, n), random.uniform(10, 160, m)
    return Problem(costs, np.ceil(supply * spare * demand.sum() / supply.sum()), demand), 30 * np.sqrt(supply)


@pytest.mark.parametrize("single_source", [False, True])
@pytest.mark.parametrize("seed", range(40))
def test_the_total_is_that_of_a_plain_model(seed, single_source):
    problem, _, random = seeded(seed, (7, 9), spare=(1.5, 3, 5) if single_source else (1, 1.3, 2, 4, 0.8))
    m = problem.shape[0]
    fixed, most = random.uniform(0, 100, m).round(seed % 3), m - random.integers(0, (m + 1) // 2)
    best = plain_optimum(problem, source_charges=fixed, single_source=single_source, max_open=most)
    if best is None:
        with pytest.raises(InfeasibleError, match="No plan exists"):
            locate(problem, fixed, single_source=single_source, max_open=most)
        return
    plan = locate(problem, fixed, single_source=single_source, max_open=most)
    assert plan.proved
    assert plan.total_cost == pytest.approx(best, abs=1e-4)
    assert plan.fixed_cost == pytest.approx(fixed @ plan.open)
    assert plan.shipping_cost == pytest.approx(tpxl.check_plan(problem, plan.allocation).total_cost)
    assert plan.allocation.sum(axis=1) + plan.unused_supply == pytest.approx(problem.supply)


@pytest.mark.parametrize(("seed", "single_source"), [(0, False), (1, False), (2, True), (3, True)])
def test_a_search_that_is_cut_short_brackets_the_optimum(seed, single_source):
    problem, fixed = depots(seed, 14, 12, 4)
    best = plain_optimum(problem, source_charges=fixed, single_source=single_source)
    hasty = locate(problem, fixed, single_source=single_source, effort=0.001)
    assert not hasty.proved
    assert hasty.bound < best <= hasty.total_cost + 1e-4
    assert hasty.gap_pct == pytest.approx(100 * (1 - hasty.bound / hasty.total_cost))
    assert float(hasty.status.removeprefix("Not proved: gap ").rstrip("%")) >= hasty.gap_pct
    full = locate(problem, fixed, single_source=single_source)
    assert (full.proved, full.total_cost) == (True, pytest.approx(best))


def test_an_unproved_plan_repeats_exactly_and_silently(capfd):
    problem, fixed = depots(0, 40, 120, 2)
    first, second = (locate(problem, fixed, single_source=True, effort=0.05) for _ in range(2))
    assert not first.proved
    assert (first.allocation == second.allocation).all()
    assert first.bound == second.bound
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("seed", range(6))
def test_a_huge_cost_or_supply_hides_no_difference(seed):
    random = np.random.default_rng(seed)
    costs, fixed = random.uniform(1, 20, (4, 6)).round(2), random.uniform(0, 90, 4).round(1)
    costs[1:][random.random((3, 6)) < 0.3] = 1e20
    problem = Problem(costs, [1e15, 30, 30, 40], random.integers(1, 20, 6))
    choices = [(problem.replace(supply=problem.supply * y), fixed @ y) for y in itertools.product([0, 1], repeat=4)]
    best = min(tpxl.solve(each).total_cost + paid for each, paid in choices if each.surplus >= 0)
    plan = locate(problem, fixed)
    assert (plan.proved, plan.total_cost) == (True, pytest.approx(best, rel=1e-12))


def test_one_unit_in_a_hundred_million_opens_a_source():
    assert locate(Problem([[1], [2]], [1e8, 1e8], [1e8 + 1]), 1000).total_cost == 1e8 + 2 + 2000


def test_totals_are_as_on_paper():
    assert locate(Problem([[0.1]], [5], [1]), 0.2).total_cost == 0.3


@pytest.mark.parametrize("fixed", [{"Porto": 300, "Lille": 100}, pd.Series({"Porto": 300, "Lille": 100}), [100, 300]])
def test_fixed_costs_are_matched_by_name(fixed):
    plan = locate(TWO, fixed)
    assert (plan.open_sources, plan.total_cost) == (["Lille"], 350)


def test_nothing_opens_for_no_demand():
    plan = locate(TWO.replace(demand=[0, 0]), 5, max_open=1)
    assert (plan.total_cost, plan.open.any(), plan.proved) == (0, False, True)


def test_short_supply_is_all_shipped_and_said():
    plan = locate(TWO.replace(supply=[10, 10]), 5)
    assert (plan.total_cost, plan.unmet_demand.sum()) == (80, 30)
    assert "Demand exceeds supply" in repr(plan)


@pytest.mark.parametrize(
    ("changes", "options", "cause"),
    [
        ({"demand": [70, 25]}, {"single_source": True}, "D1 needs 70, but no source can send it more than 60"),
        ({"demand": [70, 25]}, {"max_open": 1}, "the largest holds 60, and demand is 95. It takes at least 2"),
        ({"demand": [70, 70]}, {"single_source": True}, "demand exceeds supply by 20"),
        ({"minimum": 1}, {"single_source": True}, "route minimums tie D1 and D2 to several sources"),
        ({"minimum": 1}, {"max_open": 1}, "route minimums keep Lille and Porto open"),
        ({"costs": [[4, None], [None, 3]]}, {"max_open": 1}, "at most 1 source open: closed routes"),
        ({"costs": [[4, None], [5, None]]}, {}, "D2 needs 25, but no open route"),
        ({"supply": [40, 20]}, {"single_source": True}, "D1 and D2 need 50, but the supply within reach is only 40"),
        ({"costs": [[1] * 3] * 2, "demand": [35] * 3, "destinations": None}, {"single_source": True}, "packed whole"),
    ],
)
def test_an_infeasible_problem_names_its_cause(changes, options, cause):
    with pytest.raises(InfeasibleError, match=cause):
        locate(TWO.replace(**changes), 10, **options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"fixed_costs": [1, -1]}, "the cost of Porto must be 0 or more"),
        ({"fixed_costs": [None, 1]}, "the cost of Lille is missing"),
        ({"fixed_costs": {"Lille": 1, "Oslo": 1}}, "has nothing for 'Porto'"),
        ({"max_open": 1.5}, "max_open must be a whole number"),
        ({"max_open": 0}, "max_open must be a number above 0"),
        ({"effort": "high"}, "effort must be a number above 0, not 'high'"),
        ({"single_source": "split"}, "single_source must be True or False"),
    ],
)
def test_a_bad_argument_is_named(options, message):
    with pytest.raises(InputError, match=message):
        locate(TWO, **options)


def test_a_large_problem_asks_for_more_effort():
    with pytest.raises(LimitError, match="Set effort to 2 or more"):
        locate(Problem(np.ones((600, 600)), [2] * 600, [1] * 600), 1)


def test_a_missing_highspy_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "highspy", None)
    with pytest.raises(tpxl.TpxlError, match="highspy"):
        locate(TWO, 1)
