"""TP_SENSITIVITY, TP_WHATIF and TP_ASSIGN as cells meet them. tests/analysis checks their figures against HiGHS."""

import subprocess
import sys
from pathlib import Path

import pytest

from tests.formulas.calls import call
from tpxl.cells.values import CellError

COSTS = [[None, "Porto", "Graz", None], ["Lille", 4, 6, None], ["Gent", 5, 3, None], [None] * 4]
SMALL = COSTS, [[30], [20], [None]], [[20, 25, None]]


def test_a_range_without_limit_is_solver_s_1e30():
    assert call("TP_SENSITIVITY", *SMALL, "Sources") == [
        ["Source", "Supply", "Shipped", "Shadow price", "Allowable increase", "Allowable decrease", "Note"],
        ["Lille", 30, 25, 0, 1e30, 5, ""],
        ["Gent", 20, 20, -3, 5, 5, ""],
    ]


def test_when_maximising_an_unused_route_has_a_negative_reduced_cost():
    assert call("TP_SENSITIVITY", *SMALL, None, "max")[4][:7] == ["Gent", "Graz", 0, 3, 3 - 5 + 4 - 6, 4, 1e30]


def test_degeneracy_is_told_in_the_last_column():
    grid = call("TP_SENSITIVITY", [[1, 2], [2, 1]], [5, 5], [5, 5], "destinations")
    assert grid[1][-1].startswith("Degenerate")
    assert "Balanced" in grid[1][-1]


def test_an_unknown_report_is_refused():
    assert call("TP_SENSITIVITY", *SMALL, "prices")[0][0] == "#VALUE!"


def test_each_value_has_its_own_row_and_a_bad_one_has_no_figures():
    grid = call("TP_WHATIF", *SMALL, "Porto", [[10], [None], [CellError("#N/A")], [-1], ["x"], ["30"], [None]])
    assert [row[:5] for row in grid[1:]] == [
        [10, 130, -40, 15, "No"],
        [""] * 5,
        ["#N/A", "Invalid", "", "", ""],
        ["-1", "Invalid", "", "", ""],
        ["x", "Invalid", "", "", ""],
        [30, 180, 10, -5, "Yes"],
    ]


def test_closing_the_only_route_marks_that_row_infeasible():
    grid = call("TP_WHATIF", [[1, 2]], 5, [2, 3], [["S1", "D2"]], ["x", 0])
    assert [row[:3] for row in grid[1:]] == [["Closed", "Infeasible", ""], [0, 2, -6]]
    assert "D2" in grid[1][5]


@pytest.mark.parametrize(
    "arguments", [("Oslo", 1), (CellError("#REF!"), 1), ("Gent", None), ("Gent", [[1, 2], [3, 4]]), ("Gent", 1, "VAN")]
)
def test_a_fault_that_is_not_in_one_value_fails_the_whole_sweep(arguments):
    ((code, message),) = call("TP_WHATIF", *SMALL, *arguments)
    assert code == "#VALUE!"
    assert "unexpectedly" not in message


def test_an_assignment_keeps_labels_and_has_views():
    assert call("TP_ASSIGN", COSTS)[1:4] == [["Lille", 1, 0], ["Gent", 0, 1], ["Total cost", 7, ""]]
    assert call("TP_ASSIGN", COSTS, "routes", "max")[1:] == [["Lille", "Graz", 1, 6, 6], ["Gent", "Porto", 1, 5, 5]]
    assert call("TP_ASSIGN", [[None, 7], [1, 9], [3, 20]], "plan") == [[0, 1], [1, 0], [0, 0]]


@pytest.mark.parametrize("costs", [[[None, 1, 2], [1, 8, 9], [2, 7, 5]], [["Worker", 1, 2], ["A", 8, 9], ["B", 7, 5]]])
def test_numbered_labels_are_not_assigned_as_costs(costs):
    assert "numbers as labels" in call("TP_ASSIGN", costs)[0][1]


def test_an_impossible_assignment_is_not_available():
    assert call("TP_ASSIGN", [["x", "x"], [1, 2]])[0][0] == "#N/A"


def test_the_planning_formulas_do_not_load_pandas():
    script = (
        "import sys; from tests.formulas.calls import example\n"
        "for name in 'SENSITIVITY WHATIF CHECK LANES ASSIGN'.split(): example('TP_' + name)\n"
        "sys.exit('pandas' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], cwd=Path(__file__).parents[3], check=False).returncode == 0
