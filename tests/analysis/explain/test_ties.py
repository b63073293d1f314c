import copy

import pytest

import tpxl
from tests.heuristics import naive
from tests.heuristics.samples import sample
from tests.oracle import CASES, assert_feasible, highs_total, problem_of


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_totals_are_those_that_the_rule_can_reach(case):
    for entry in case["published"]:
        if entry["method"] != "optimal":
            outcomes = tpxl.tie_outcomes(problem_of(case), entry["method"])
            assert outcomes.complete
            assert list(outcomes.totals) == entry.get("reachable", list(outcomes.totals))
            assert (entry["total"] in outcomes.totals) == (entry["status"] != "not reproducible")


def naive_totals(name, sheet, costs):
    if not sheet.cells():
        return {round(sum(costs[i][j] * sheet.plan.get((i, j), 0) for i, j in sheet.real), 9)}
    totals = set()
    for cell in set(naive.FILLS[name][1](twin := copy.copy(sheet))):
        branch = copy.copy(twin)
        branch.left, branch.plan, branch.history = dict(twin.left), dict(twin.plan), list(twin.history)
        branch.fill(cell)
        totals |= naive_totals(name, branch, costs)
    return totals


@pytest.mark.parametrize("name", naive.FILLS)
def test_totals_match_trying_every_choice(name):
    for seed in range(25):
        data = sample(seed, largest=3, closed=False)
        expected = sorted(naive_totals(name, naive.fresh_sheet(name, data), data["costs"]))
        assert tpxl.tie_outcomes(tpxl.Problem(**data), name).totals == pytest.approx(expected), data


def test_ksam_keeps_the_cheaper_half_under_every_choice():
    problem = problem_of("itdm-tp6")
    by_demand, by_supply = (tpxl.tie_outcomes(problem, half).totals for half in ("KSAM-WCD", "KSAM-WCS"))
    assert tpxl.tie_outcomes(problem, "KSAM").totals == tuple(sorted({min(a, b) for a in by_demand for b in by_supply}))


@pytest.mark.parametrize("method", tpxl.methods(), ids=lambda method: method.name)
def test_both_tie_orders_are_among_the_outcomes_and_each_has_its_plan(method):
    for seed in range(25):
        problem = tpxl.Problem(**sample(seed, largest=4))
        if highs_total(problem) is not None:
            outcomes = tpxl.tie_outcomes(problem, method.name)
            assert outcomes.default_total == tpxl.solve(problem, method.name).total_cost
            assert tpxl.solve(problem, method.name, "largest").total_cost in outcomes.totals
            assert tuple(plan.total_cost for plan in outcomes.plans) == outcomes.totals
            for plan in outcomes.plans:
                assert_feasible(plan)


def test_a_search_past_its_bound_says_so_and_repeats():
    problem = problem_of("itdm-tp6")
    first, second = (tpxl.tie_outcomes(problem, "KSAM-WCD", max_states=20) for _ in range(2))
    assert not first.complete
    assert first.states == 20
    assert first.totals == second.totals
    assert set(first.totals) < set(tpxl.tie_outcomes(problem, "KSAM-WCD").totals)


def test_orders_that_lead_to_the_same_state_are_searched_once():
    outcomes = tpxl.tie_outcomes(problem_of("all-equal"), "VAM")
    assert (outcomes.totals, outcomes.complete) == ((30,), True)


def test_iapc_leaves_the_place_of_its_zero_open():
    data = {"costs": [[2, 4, 2], [2, 4, 2], [2, 2, 3]], "supply": [10, 20, 20], "demand": [20, 10, 20]}
    outcomes = tpxl.tie_outcomes(tpxl.Problem(**data), "IAPC")
    assert (outcomes.totals, outcomes.complete) == ((100, 110, 120), True)
    assert naive_totals("IAPC", naive.fresh_sheet("IAPC", data), data["costs"]) == {100, 110, 120}


def test_a_search_also_stops_on_its_count_of_work(monkeypatch):
    monkeypatch.setattr("tpxl.analysis.explain.ties.MAX_WORK", 50_000_000)
    problem = tpxl.Problem([[1, 2] * 50, [2, 1] * 50], [100, 200], [3] * 100)
    outcomes = tpxl.tie_outcomes(problem, "THP")
    assert not outcomes.complete
    assert outcomes.states < 100
    assert outcomes.default_total == tpxl.solve(problem, "THP").total_cost
