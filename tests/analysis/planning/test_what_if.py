import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

import tpxl
from tests.exact.problems import problems
from tests.oracle import highs_total
from tpxl import InputError, Problem
from tpxl.analysis.planning.sweep import Sweep
from tpxl.cells.targets import find_target

SMALL = Problem([[4, 6], [5, 3]], [30, 20], [20, 25], sources=["Lille", "Gent"], destinations=["Porto", "Graz"])


def can_keep_routes(problem, used, total):
    """Whether HiGHS finds a plan with this total that ships on all of `used` and nothing else."""
    (m, n), count = problem.shape, used.sum()
    if problem.closed[used].any():
        return False
    rows, columns = np.nonzero(used)
    sides = [(np.eye(m)[:, rows], problem.supply), (np.eye(n)[:, columns], problem.demand)]
    loose, tight = sides[:: -1 if problem.surplus < 0 else 1]
    # The last variable is the smallest shipment.
    at_most = np.block([[loose[0], np.zeros((len(loose[0]), 1))], [-np.eye(count), np.ones((count, 1))]])
    equal = np.pad(np.vstack([tight[0], problem.costs[used]]), ((0, 0), (0, 1)))
    bounds = [(0, None)] * count + [(0, 1)]
    result = linprog([0] * count + [-1], at_most, [*loose[1], *[0] * count], equal, [*tight[1], total], bounds)
    return result.status == 0 and result.fun < -1e-6


@settings(max_examples=100)
@given(problems(largest=4, costs=("ties", "signed")), st.sampled_from(["S1", "D1", "S1>D1"]))
def test_totals_and_changed_routes_agree_with_highs(problem, target):
    assume((now := highs_total(problem)) is not None)
    used, name = tpxl.solve(problem).allocation > 0, {"S1": "supply", "D1": "demand", "S1>D1": "costs"}[target]
    for row in tpxl.what_if(problem, target, [0, 1, 3]).itertuples():
        values = getattr(problem, name).copy()
        values.flat[0] = row.value
        changed = problem.replace(**{name: values})
        if (total := highs_total(changed)) is None:
            assert row.status == "Infeasible"
            assert np.isnan([row.total_cost, row.change, row.surplus]).all()
        else:
            assert [row.total_cost, row.change] == pytest.approx([total, total - now], abs=1e-7)
            assert row.surplus == pytest.approx(changed.supply.sum() - changed.demand.sum(), abs=1e-9)
            assert row.routes_changed != can_keep_routes(changed, used, total)


@settings(max_examples=25)
@given(problems(largest=3, costs=("ties", "signed")), st.sampled_from(["S1", "D1", "S1>D1"]))
def test_a_long_sweep_gives_what_each_value_gives_alone(problem, target):
    sweep, values = Sweep(problem, target, "optimal"), [value / 4 for value in range(25)]
    for value, outcome in zip(values, sweep.outcomes(values), strict=True):
        assert outcome == pytest.approx(sweep.outcomes([value])[0], abs=1e-9)


def test_a_long_sweep_takes_few_solves_and_marks_what_is_left():
    values = [value / 100 for value in range(1001)]
    outcomes = Sweep(SMALL, "Gent>Graz", "optimal").outcomes(values, most_solves=50)
    # Gent sends Graz 20 up to a cost of 6, then 15 up to 7, then nothing.
    assert [outcome.total_cost for outcome in outcomes] == pytest.approx(
        [110 + 20 * min(v, 6) + 15 * min(max(v - 6, 0), 1) for v in values]
    )
    statuses = [outcome.status for outcome in Sweep(SMALL, "Gent>Graz", "VAM").outcomes([1, 2, 3], most_solves=2)]
    assert statuses == ["OK", "OK", "Not solved"]


def test_another_optimum_is_no_change_of_routes():
    problem = Problem([[1, 5], [5, 1]], [10, 10], [10, 10])
    assert tpxl.what_if(problem, "S1>D1", [8, 9, 10]).routes_changed.tolist() == [False, False, True]
    mirrored = problem.replace(costs=[[5, 1], [1, 5]])
    assert tpxl.what_if(mirrored, "S1>D2", [8, 9, 10]).routes_changed.tolist() == [False, False, True]


def test_a_bad_value_marks_only_its_own_row():
    frame = tpxl.what_if(SMALL, "Porto", [10, -1, "ten", None, [1, 2], 20])
    assert frame.status.tolist() == ["OK", *["Invalid"] * 4, "OK"]
    assert frame.total_cost.dropna().tolist() == [130, 170]
    assert "negative" in frame.note[1]


def test_a_value_may_close_a_route_or_open_one():
    assert tpxl.what_if(SMALL, ("Gent", "Graz"), [None]).total_cost.tolist() == [5 * 4 + 15 * 5 + 25 * 6]
    row = tpxl.what_if(Problem([[1, None]], [5], [2, 3]), "S1>D2", [4]).iloc[0]
    assert row.total_cost == 14
    assert np.isnan(row.change)
    assert "no plan" in row.note


def test_route_limits_are_kept():
    problem = SMALL.replace(capacity=18, minimum=1)
    assert tpxl.what_if(problem, "Gent", [30]).total_cost[0] == highs_total(problem.replace(supply=[30, 30]))


def test_a_heuristic_is_compared_with_itself():
    problem = Problem([[19, 30, 50, 10], [70, 30, 40, 60], [40, 8, 70, 20]], [7, 9, 18], [5, 8, 7, 14])
    row = tpxl.what_if(problem, "S1>D1", [20], "NWC").iloc[0]
    assert [row.total_cost, row.change, row.routes_changed] == [1020, 5, False]


@pytest.mark.parametrize(
    ("target", "expected"),
    [
        (" lille ", (0, None)),
        ("GRAZ", (None, 1)),
        ("Gent > Porto", (1, 0)),
        ("Gent->Porto", (1, 0)),
        ("Gent→Porto", (1, 0)),
        ((None, "Porto"), (None, 0)),
        ("#2>#1", (1, 0)),
    ],
)
def test_a_target_is_found_however_it_is_typed(target, expected):
    assert find_target(SMALL, target) == expected


def test_a_target_with_two_meanings_is_refused_with_a_spelling_for_each():
    problem = Problem(np.ones((3, 2)), [1] * 3, [1] * 2, sources=["A", "A>B", ">5 t"], destinations=["A", "B"])
    with pytest.raises(InputError, match=r"'A>' \(supply\) and '>A' \(demand\)"):
        find_target(problem, "A")
    with pytest.raises(InputError, match=r"'A>B>' \(supply\) and '#1>#2' \(route\)"):
        find_target(problem, "A>B")
    targets = ["A>", ">A", "#2>", "#1>#2", ("A", "B"), ">5 t", ">5 t>B"]
    expected = [(0, None), (None, 0), (1, None), (0, 1), (0, 1), (2, None), (2, 1)]
    assert [find_target(problem, target) for target in targets] == expected


@pytest.mark.parametrize(
    ("target", "message"),
    [("Lile>Porto", "mean 'Lille'"), ("Porto>Lille", "such as"), ("", "is not"), ("#3", "is not")],
)
def test_an_unknown_target_is_refused(target, message):
    with pytest.raises(InputError, match=message):
        tpxl.what_if(SMALL, target, [1])
