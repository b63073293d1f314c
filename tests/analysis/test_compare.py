import numpy as np
import pytest

import tpxl
from tests.oracle import problem_of
from tpxl.analysis.compare import comparison


def test_the_default_is_the_fifteen_methods_then_dvam_then_the_optimum():
    frame = tpxl.compare(problem_of("deshmukh"))
    assert " ".join(frame.index) == (
        "NWC RMM CMM LCM VAM LD-VAM THP IAPC TDM1 TOCM-MT KSAM TDM-KSAM I-TDM JHM AHM DVAM Optimal"
    )
    assert list(frame) == ["total_cost", "gap_pct", "poc_pct", "vs_vam_pct", "rank", "pivots", "note"]
    assert len(tpxl.compare(problem_of("deshmukh"), "all")) == 16 + 2 + 12 + 2 + 1


def test_measures_follow_their_definitions():
    frame = tpxl.compare(problem_of("deshmukh"), "tocm-mt, DVAM,north-west corner, Optimal, nwc")
    assert frame.total_cost.to_dict() == {"NWC": 1015, "TOCM-MT": 743, "DVAM": 743, "Optimal": 743}
    nwc = frame.loc["NWC"]
    assert (nwc.gap_pct, nwc.poc_pct) == pytest.approx((100 * 272 / 743, 100 - 100 * 272 / 743))
    assert nwc.vs_vam_pct == pytest.approx(100 * (779 - 1015) / 779)
    assert frame["rank"].tolist()[:3] == [3, 1, 1]
    assert frame.pivots["TOCM-MT"] == 0 < frame.pivots["NWC"]


def test_signs_turn_round_when_maximising():
    frame = tpxl.compare(tpxl.Problem([[1, 4], [3, 1]], [1, 1], [1, 1], maximize=True), ["NWC", "VAM"])
    assert frame.total_cost.tolist() == [2, 7, 7]
    assert (frame.gap_pct["NWC"], frame.vs_vam_pct["NWC"]) == pytest.approx((500 / 7, -500 / 7))
    assert frame["rank"].tolist()[:2] == [2, 1]


def test_a_zero_optimum_leaves_other_gaps_blank():
    frame = tpxl.compare(tpxl.Problem([[5, 0], [0, 5]], [1, 1], [1, 1]), ["NWC", "VAM"])
    assert frame.gap_pct.isna().tolist() == [True, False, False]
    assert frame.gap_pct["VAM"] == 0


def test_totals_one_apart_in_a_quadrillion_are_not_equal():
    frame = tpxl.compare(tpxl.Problem([[5e14 + 1, 5e14], [5e14, 5e14]], [1, 1], [1, 1]), ["NWC", "VAM"])
    assert frame["rank"].tolist()[:2] == [2, 1]


def test_notes_name_ties_repairs_and_reconstructions():
    notes = tpxl.compare(problem_of("greedy-trap")).note
    assert (notes["LCM"], notes["VAM"]) == ("repaired", "")
    assert "reconstruction" in notes["AHM"]
    assert (
        tpxl.compare(tpxl.Problem([[1, 1], [2, 9]], [5, 5], [5, 5]), "LCM").note["LCM"] == "depends on a tie (also 15)"
    )


def test_pivots_are_blank_above_ten_thousand_routes():
    assert tpxl.compare(tpxl.random_problem(101, 100), "VAM").pivots.isna().all()


def test_a_heuristic_refuses_route_limits():
    with pytest.raises(tpxl.InputError, match="NWC cannot respect a route capacity"):
        tpxl.compare(problem_of("deshmukh").replace(capacity=9))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda problem: tpxl.solve(problem, "VAM", "last"), 'ties must be "first" or "largest"'),
        (lambda problem: tpxl.solve(problem, 3), "method must be a name"),
        (lambda problem: tpxl.solve(problem.costs), "Expected a tpxl.Problem"),
        (lambda problem: tpxl.compare(problem, 3), "methods must be a list"),
        (lambda problem: tpxl.steps(problem, "optimal"), "not a starting heuristic"),
    ],
)
def test_a_wrong_argument_is_named(call, message):
    with pytest.raises(tpxl.InputError, match=message):
        call(problem_of("deshmukh"))


def test_the_other_tie_order_gives_the_total_that_the_iapc_paper_prints():
    row = tpxl.compare(problem_of("iapc-10"), "RMM", ties="largest").loc["RMM"]
    assert (row.total_cost, row.note) == (4120, "depends on a tie (also 3320)")


def test_progress_counts_each_plan_and_each_count_of_pivots():
    calls = []
    tpxl.compare(problem_of("deshmukh"), "NWC, VAM", progress=lambda *call: calls.append(call))
    activities = ["the optimum", "NWC", "VAM", "pivots from NWC", "pivots from VAM"]
    assert calls == [(done, 5, activity) for done, activity in enumerate(activities)]


def test_what_the_work_does_not_reach_is_blank_and_says_so():
    problem = tpxl.random_problem(12, 12)
    whole, rows = comparison(problem), comparison(problem, max_work=6_000_000)
    reached = [row for row in rows[:-1] if row.total_cost is not None]
    assert 0 < len(reached) < len(rows) - 1
    assert [row[:4] for row in reached] == [row[:4] for row in whole[: len(reached)]]
    assert all(row.pivots is None and "pivots not counted" in row.note for row in reached)
    assert all(row[1:-1] == (None,) * 6 and "not run" in row.note for row in rows[len(reached) : -1])
    assert rows[-1][:4] == whole[-1][:4]


@pytest.mark.parametrize("maximize", [False, True])
def test_pivots_on_costs_of_1e32_are_those_that_modi_makes(maximize):
    rng = np.random.default_rng(0)
    costs = rng.choice([*range(1, 10), *[1e32] * 6, 3e32, np.inf], (9, 9))
    problem = tpxl.Problem(costs, rng.integers(1, 9, 9), rng.integers(1, 9, 9), maximize=maximize)
    pivots = tpxl.compare(problem).pivots.dropna()
    assert pivots.to_dict() == {name: tpxl.modi(problem, name).pivots for name in pivots.index}
