from itertools import product

import numpy as np
import pytest
from scipy import stats

import tpxl
from tests.formulas.calls import call
from tests.oracle import highs_total
from tpxl import InfeasibleError, Problem


def intervals(low, high):
    return [intervals(*pair) if np.ndim(pair[0]) else tuple(map(float, pair)) for pair in zip(low, high, strict=True)]


@pytest.mark.parametrize(("seed", "maximize", "closed"), [(0, False, False), (1, True, False), (2, False, True)])
def test_the_ends_are_the_extremes_over_every_corner_of_the_quantities(seed, maximize, closed):
    rng = np.random.default_rng(seed)
    costs, supply, demand = rng.integers(0, 200, (2, 3)) / 10, rng.integers(25, 30, 2), rng.integers(3, 6, 3)
    estimates = intervals(costs, costs + 2.5)
    if closed:
        costs[0, 0], estimates[0][0] = np.inf, None
    totals = [
        highs_total(Problem(costs + rise, supply + more[:2], demand + more[2:], maximize=maximize))
        for rise in (0, 2.5)
        for more in map(np.array, product((0, 9), repeat=5))
    ]
    result = tpxl.risk(
        estimates, intervals(supply, supply + 9), intervals(demand, demand + 9), draws=30, maximize=maximize
    )
    assert [result.best, result.worst][:: -1 if maximize else 1] == pytest.approx([min(totals), max(totals)])
    assert min(totals) <= result.totals.min() <= result.totals.max() <= max(totals)


@pytest.mark.parametrize(
    ("arguments", "maximize", "cause"),
    [
        (([["-2..1"]], [10], ["1..5"]), False, "can be negative"),
        (([[1]], ["4..10"], ["1..5"]), False, "least supply, 4, does not cover the greatest demand, 5"),
        # One more unit for D2 takes S1 away from its best route, so the most demand is not the most profit.
        (([[9, 1], [1, None]], [1, 1], [1, "0..1"]), True, "more demand can lower the profit"),
    ],
)
def test_no_bound_is_given_where_none_is_proved(arguments, maximize, cause):
    result = tpxl.risk(*arguments, draws=5, maximize=maximize)
    assert (result.best, result.worst) == (None, None)
    assert cause in result.notes[0]


@pytest.mark.parametrize("corners", [(8, 8, 12, 12), (8, 10, 10, 15), (8, 9, 11, 15), (8, 8, 8, 15)])
def test_draws_follow_the_shape_of_the_estimate(corners):
    a, b, c, d = corners
    shape = stats.trapezoid((b - a) / (d - a), (c - a) / (d - a), loc=a, scale=d - a)
    result = tpxl.risk([[corners]], [1], [1], draws=400)
    assert stats.kstest(result.totals, shape.cdf).pvalue > 0.01
    assert result.percentiles[50] == pytest.approx(shape.median(), abs=0.3)
    assert result.mean == pytest.approx(shape.mean(), abs=0.3)


def test_the_chances_of_a_shortage_and_of_a_route():
    result = tpxl.risk([["0..4"], [3]], [10, 0], ["4..12"], draws=400)
    assert result.shortage_chance == pytest.approx(0.25, abs=0.06)
    assert "only what can be shipped" in result.notes[1]
    assert tpxl.risk([["0..4"], [3]], [1, 1], [1], draws=400).route_use[:, 0] == pytest.approx([0.75, 0.25], abs=0.06)


def test_a_draw_without_a_plan_is_a_shortage():
    result = tpxl.risk([[1, None], [None, 1]], [10, 10], [1, "4..12"], draws=300)
    assert (result.best, result.worst) == (5, None)
    assert result.shortage_chance == 1 - len(result.totals) / 300 == pytest.approx(0.25, abs=0.07)
    with pytest.raises(InfeasibleError, match="No draw has a plan"):
        tpxl.risk([[1, None]], [10], [1, "4..5"], draws=3)


def test_the_seed_settles_the_draws_in_python_and_in_cells():
    costs = [["", "X", "Y"], ["A", "3..5", "x"], ["B", 5, "(2, 3, 7)"]]
    result = tpxl.risk([["3..5", None], [5, (2, 3, 7)]], (30, 25), [25, (10, 20)], draws=20, seed=4)
    cells = costs, [["B", 25], ["A", 30]], [25, "10..20"]
    summary = dict(call("TP_RISK", *cells, None, 20, 4))
    assert [summary["Best"], summary["Worst"], summary["Mean"]] == [95, 265, result.mean]
    assert dict(call("TP_RISK", *cells, None, 20, 5))["Mean"] != result.mean
    assert call("TP_RISK", *cells, "routes", 20)[1:] == [["A", "X", 1], ["B", "Y", 1]]
    assert call("TP_RISK", *cells, "table", 20) == [["", "X", "Y"], ["A", 1, "-"], ["B", 0, 1]]


def test_a_formula_says_when_it_cuts_the_draws_short(monkeypatch):
    monkeypatch.setattr("tpxl.analysis.bounded.FORMULA_WORK", 45_000_000)
    summary = dict(call("TP_RISK", "1..2", 1, 1))
    assert f"{summary['Draws']} of the 1,000 draws" in summary["Note"]
    assert call("TP_RISK", np.ones((99, 99)), [1] * 99, [1] * 99)[0][0] == "#NUM!"
