"""Each flag that a refusal offers is run as printed, and gives the total of the problem that it names."""

import json
import shlex

import pytest
from scipy.optimize import linear_sum_assignment

from tests.cli.in_process import run_tpxl
from tests.problem_files import (
    COSTS,
    beside,
    changed,
    demands,
    matrix,
    stacked,
    supplies,
    tableau,
    write_csv,
    write_xlsx,
)
from tpxl import InputError, read_problem

TOTAL = 1048.75
DOUBLED = [[2 * cost for cost in row] for row in COSTS]
PAIRED = sum(COSTS[row][column] for row, column in zip(*linear_sum_assignment(COSTS), strict=True))
HINTS = {
    "two tables": ({"Sheet1": beside(tableau(), tableau(DOUBLED))}, [TOTAL, 2 * TOTAL]),
    "two sheets": ({"May": tableau(), "Week's $ end": tableau(DOUBLED)}, [TOTAL, 2 * TOTAL]),
    "two tables on one of two sheets": (
        {"Notes": [["Hi"]], "Q 1": stacked(tableau(DOUBLED), tableau())},
        [2 * TOTAL, TOTAL],
    ),
    "two tables of costs for one pair of lists": (
        {"Sheet1": stacked(matrix(corner="Road cost"), matrix(DOUBLED, "Air cost"), supplies(), demands())},
        [TOTAL, 2 * TOTAL],
    ),
    "one of two tables has a fault": ({"Sheet1": stacked(changed(tableau(), C3="ask"), tableau(DOUBLED))}, [2 * TOTAL]),
    "one of two tables is all ones": ({"Sheet1": stacked(tableau([[1] * 4] * 3), tableau())}, [TOTAL]),
    "no quantities": ({"Sheet1": matrix()}, [PAIRED]),
}


def totals_by_hints(path):
    with pytest.raises(InputError) as refusal:
        read_problem(path)
    hints = str(refusal.value).rpartition("Choose with ")[2].rpartition(", give ")[2].split(" or ")
    return [json.loads(run_tpxl("solve", str(path), *shlex.split(hint), "--json")[1])["total_cost"] for hint in hints]


@pytest.mark.parametrize("kind", HINTS)
def test_a_hint_gives_the_right_total(kind, tmp_path):
    sheets, totals = HINTS[kind]
    assert totals_by_hints(write_xlsx(tmp_path / "a.xlsx", **sheets)) == totals


def test_the_hint_for_sizes_and_costs_alone_gives_the_right_total(tmp_path):
    assert totals_by_hints(write_csv(tmp_path / "a.txt", [[3, 4], *COSTS], " ")) == [PAIRED]


@pytest.mark.parametrize(
    "rows",
    [
        changed(matrix(), C3="ask Bob"),
        tableau()[:-1],
        stacked(matrix(), [["Vähintään"], *matrix([[0, 0, 5, 0], [0] * 4, [0] * 4])], supplies(), demands()),
    ],
    ids=["a fault in the costs", "a supply but no demand", "a table that may hold minimums"],
)
def test_no_hint_is_given_that_leads_to_a_fault_or_a_doubtful_total(rows, tmp_path):
    with pytest.raises(InputError) as refusal:
        read_problem(write_csv(tmp_path / "a.csv", rows))
    assert "--assign" not in str(refusal.value)
    assert "Choose with" not in str(refusal.value)
