import numpy as np
import pytest

from tests.formulas.calls import arguments_of, call, example, section
from tests.oracle import HARD_CASES, case
from tpxl.formulas.function import MAX_SPILL
from tpxl.formulas.sample import SAMPLE


def test_the_example_is_the_textbook_pivot_from_779_to_743():
    grid = example("TP_MODI")
    assert [row[1] for row in section(grid, "Start")] == ["VAM", 779, 1, 743, "This is the only optimal plan."]
    loop = ["S2>D2 (+)", "S2>D4 (−)", "S3>D4 (+)", "S3>D2 (−)"]
    assert section(grid, "Pivot")[1] == [1, "S2>D2", -18, 2, "S2>D4", 743, *loop]
    assert section(grid, "Iteration 1")[1:] == [
        ["S1", 5, "", "", 2, 0],
        ["S2", "", "", 7, 2, 50],
        ["S3", "", 8, "", 10, 10],
        ["v", 19, -2, -10, 10],
    ]
    assert section(grid, "Reduced costs 1")[1:4] == [["S1", "", 32, 60], ["S2", 1, -18], ["S3", 11, "", 70]]
    assert section(grid, "Proof") == [["Proof", "No reduced cost is negative, so this plan is optimal."]]


def test_the_start_may_be_typed_or_be_the_spill_of_a_method():
    typed = call("TP_MODI", *SAMPLE, [[5, 2, None, None], [None, 6, 3, None], [None, None, 4, 14]])
    assert typed[0][1] == "Your plan"
    assert typed[1:] == call("TP_MODI", *SAMPLE, "north-west corner")[1:]
    assert typed == call("TP_MODI", *SAMPLE, call("TP_NWC", *SAMPLE))


def test_a_degenerate_plan_and_a_second_optimum_are_told():
    top = section(call("TP_MODI", [[1, 2], [3, 4]], [1, 1], [1, 1], [[1, 0], [0, 1]]), "Start")
    assert top[4][1] == "Another optimal plan exists. It also uses S1>D2 and S2>D1, at the same total."
    assert "degenerate" in top[5][1]


def test_maximising_enters_the_most_positive_reduced_profit():
    grid = call("TP_MODI", [[1, 5], [4, 2]], [3, 2], [2, 3], "NWC", "max")
    assert section(grid, "Pivot")[1][:6] == [1, "S2>D1", 6, 2, "S1>D1", 23]
    assert section(grid, "Total profit")[0] == ["Total profit", 23]


def test_a_closed_route_is_priced_in_terms_of_m():
    assert section(call("TP_MODI", [[1, 4], [2, "x"]], [6, 4], [5, 5]), "Reduced costs 1")[2] == ["S2", "", "M-5"]


@pytest.mark.parametrize("entry", [entry for entry in HARD_CASES if entry["id"] != "no-plan"], ids=lambda e: e["id"])
def test_hard_cases_spill_their_optimum(entry):
    assert call("TP_MODI", *arguments_of(entry), "NWC")[3][1] == pytest.approx(entry["optimal"])


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        ((*SAMPLE, [[7, 0, 0, 0], [0, 8, 1, 0], [0, 0, 4, 14]]), "#VALUE!", "D1 receives 7, which is 2 more"),
        ((*SAMPLE, "Vogle"), "#VALUE!", "VAM"),
        (arguments_of(case("no-plan")), "#N/A", "S1 and S2"),
        ((np.ones((101, 100)), np.ones(101), np.ones(100)), "#NUM!", "10,000 routes"),
    ],
)
def test_a_failure_says_why(arguments, code, words):
    [[shown, message]] = call("TP_MODI", *arguments)
    assert shown == code
    assert words in message


def test_a_large_problem_keeps_its_pivots_prices_and_proof():
    rng = np.random.default_rng(0)
    grid = call("TP_MODI", rng.integers(1, 999, (40, 40)), rng.integers(1, 99, 40), rng.integers(1, 99, 40), "NWC")
    assert len(grid) * len(grid[0]) < MAX_SPILL
    assert len(section(grid, "Pivot")) == len(section(grid, "u and v")) - 1 == grid[2][1] + 1
    assert section(grid, "Proof")


@pytest.mark.parametrize(
    ("problem", "plan"),
    [
        (([[1], [2]], [[5], [5]], 8), [[5, 0], [3, 2]]),
        (([[1], [2]], [[5], [5]], 8), [["Iteration 1", "D1", "Dummy"], ["S1", 5, ""], ["S2", 3, 2]]),
        (([["", "A", "E"], ["P", 1, 2]], 8, [[5, 5]]), [["", "E", "A"], ["Dummy", 2, None], ["P", 3, 5]]),
    ],
)
def test_a_plan_may_include_the_dummy_line(problem, plan):
    assert [row[1] for row in call("TP_MODI", *problem, plan)[:4]] == ["Your plan", 11, 0, 11]
    assert call("TP_CHECK", *problem, plan)[8][:2] == ["Plan", "Optimal"]


@pytest.mark.parametrize("zero", [0, "0", "ε", " EPS"])
def test_a_typed_zero_stays_where_it_was_put(zero):
    grid = call("TP_MODI", [[4, 6], [5, 3]], [1, 2], [1, 2], [[1, zero], [None, 2]])
    assert section(grid, "Iteration 1")[1:] == [["S1", 1, 0, 0], ["S2", "", 2, -3], ["v", 4, 6]]
