import pytest

from tests.formulas.calls import call
from tpxl.cells.values import CellError

COSTS = [[None, "Porto", "Graz"], ["Lille", 4, 6], ["Gent", "x", 3]]
SMALL = COSTS, [[30], [20]], [[20, 25]]


def checked(*cells):
    grid = call("TP_CHECK", *cells)
    return {row[0]: row[1] for row in grid[:12]}, [row[1] for row in grid[12:]]


def test_it_says_what_was_read():
    assert call("TP_CHECK", *SMALL)[:9] == [
        ["Input", "OK", ""],
        ["Sources", 2, "Lille and Gent"],
        ["Destinations", 2, "Porto and Graz"],
        ["Total supply", 50, ""],
        ["Total demand", 45, ""],
        ["Balance", 5, "Unused supply"],
        ["Closed routes", 1, "Gent>Porto"],
        ["Optimal cost", 170, ""],
        ["Plan", "None yet", ""],
    ]


def test_every_fault_is_listed_at_once():
    costs = [[4, "six"], [CellError("#DIV/0!"), 3]]
    facts, faults = checked(costs, [[30], [-2]], [[None, 25]], [[1, True], [0, 0]], "most")
    assert (facts["Input"], facts["Plan"], facts["Optimal cost"]) == ("6 faults", "Not checked", "")
    for word in ("most", "six", "#DIV/0!", "-2", "missing", "TRUE"):
        assert sum(word in fault for fault in faults) == 1


@pytest.mark.parametrize(
    "cells",
    [
        (None, None, None),
        (CellError("#REF!"), 1, 1),
        ([[1, 2], [3]], 1, 1),
        (COSTS, [1, 2, 3, 4], [1], [[1, 2], [3, 4]]),
        (COSTS, [[1, 2, 3]] * 3, [1, 2], [[1, 2], [3, 4]]),
        (*SMALL, [[1, 2]]),
        (*SMALL, "VAM"),
    ],
)
def test_bad_input_is_reported_and_never_fails(cells):
    facts, faults = checked(*cells)
    assert "fault" in facts["Input"]
    assert faults


@pytest.mark.parametrize("plan", [None, 0, [["", ""], [None, " "]], [COSTS[0], ["Lille", None, ""], ["Gent", "-", ""]]])
def test_a_blank_plan_is_no_plan_yet(plan):
    facts, details = checked(*SMALL, plan)
    assert (facts["Input"], facts["Plan"], facts["Plan cost"], details) == ("OK", "None yet", "", [])


@pytest.mark.parametrize(
    ("plan", "expected"),
    [
        ([[20, 5], [None, 20]], ["Optimal", 170, 0, 0]),
        ([[20, 10], ["-", 15]], ["Feasible", 185, 15, pytest.approx(1500 / 170)]),
        ([[0, 0], [0, 0]], ["Not feasible", 0, "", ""]),
        ([[19, 6], [1, 19]], ["Not feasible", "", "", ""]),
    ],
)
def test_a_plan_gets_a_verdict_a_cost_and_a_gap(plan, expected):
    facts, violations = checked(*SMALL, plan)
    assert [facts[label] for label in ("Plan", "Plan cost", "Gap", "Gap %")] == expected
    assert bool(violations) == (expected[0] == "Not feasible")


def test_a_plan_function_s_spill_is_a_plan():
    assert checked(*SMALL, call("TP_OPTIMAL", *SMALL, None, "max"), "max")[0]["Plan"] == "Optimal"


def test_an_infeasible_problem_shows_its_bottleneck():
    facts, (bottleneck,) = checked(COSTS, [[10], [40]], [[20, 25]])
    assert facts["Input"] == "Infeasible"
    assert "Porto needs 20" in bottleneck


def test_a_plan_is_judged_against_the_capacity_of_a_lane_list():
    lanes = [["From", "To", "Cost", "Capacity"], ["A", "X", 1, 6], ["B", "X", 9, None]]
    problem = lanes, [["A", 10], ["B", 10]], [["X", 10]]
    facts, violations = checked(*problem, [["", "X"], ["A", 10], ["B", 0]])
    assert (facts["Optimal cost"], violations) == (42, ["A>X ships 10, above its capacity of 6."])
    assert checked(*problem, call("TP_LANES", *problem))[0]["Plan"] == "Optimal"
    assert checked(*problem, [["From", "To", "Quantity"], ["A", "X", None], ["B", "X", None]])[0]["Plan"] == "None yet"
    assert "capacity" in call("TP_MODI", *problem)[0][1]
