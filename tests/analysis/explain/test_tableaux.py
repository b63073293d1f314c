import numpy as np
import pytest

import tpxl
from tests.formulas.calls import call
from tpxl import Problem
from tpxl.analysis.explain.modi_steps import stepping_stone
from tpxl.formulas.function import MAX_SPILL
from tpxl.formulas.sample import SAMPLE

COSTS = [[19, 30, 50, 10], [70, None, 40, 60], [40, 8, 70, 20]]
PROBLEMS = [
    Problem(COSTS, [7, 9, 18], [5, 8, 7, 14]),
    Problem(COSTS, [7.5, 9, 28], [5, 8, 0, 14], maximize=True),
    Problem(COSTS, [5, 9, 8], [5, 8, 7, 14]),
]


@pytest.mark.parametrize("method", [method.name for method in tpxl.methods()])
def test_in_every_tableau_shipments_and_remainders_add_up(method):
    for problem in PROBLEMS:
        working = tpxl.steps(problem, method)
        (*panels, result), left_out = working.chapter().within(MAX_SPILL)
        assert (len(panels), left_out) == (len(working.steps), "")
        for panel in panels:
            table = np.zeros((len(panel.rows), len(panel.columns)))
            table[tuple(zip(*panel.circled, strict=True))] = list(panel.circled.values())
            assert (table.sum(axis=1) + panel.right[0].figures).tolist() == result.right[0].figures[: len(table)]
            assert (table.sum(axis=0) + panel.below[0].figures).tolist() == result.below[0].figures[: len(table.T)]
            assert not any(panel.right[0].figures[row] for row in panel.struck_rows)
        assert set(result.circled) == set(tpxl.solve(problem, method).basis)


@pytest.mark.parametrize("problem", PROBLEMS)
def test_each_empty_cell_s_sum_round_its_loop_is_its_net_change(problem):
    def value(text):
        return eval(str(text).replace("−", "-").replace("2M", "2*M"), {"M": 1e6})

    for panel in stepping_stone(problem, "NWC").chapter().within(MAX_SPILL)[0]:
        assert len(panel.stones) == len(panel.rows) * len(panel.columns) - len(panel.circled)
        assert [value(stones.arithmetic) for stones in panel.stones] == [value(s.net_change) for s in panel.stones]


def table_after(grid, opening):
    top = next(at for at, row in enumerate(grid) if str(row[0]).startswith(opening))
    return grid[top + 1 :]


def test_the_tableau_view_of_a_step_is_the_textbook_s():
    assert table_after(call("TP_STEPS", *SAMPLE, "VAM", None, None, "tableau"), "Step 2.")[:6] == [
        ["", "D1", "D2", "D3", "D4", "Supply left", "Penalty"],
        ["S1", "19 (5) *", "×", 50, 10, 2, 9],
        ["S2", "×", "×", 40, 60, 9, 20],
        ["S3", "×", "8 (8)", 70, 20, 10, 20],
        ["Demand left", 0, 0, 7, 14, "", ""],
        ["Penalty", 21, "", 10, 10, "", ""],
    ]


def test_the_modi_views_show_costs_signs_and_loops():
    tableau = table_after(call("TP_MODI", *SAMPLE, None, None, "tableau"), "Iteration 1.")
    assert tableau[2] == ["S2", "70 [1]", "30 [-18] + *", "40 (7)", "60 (2) −", 9, 50]
    stones = table_after(call("TP_MODI", *SAMPLE, None, None, "Stepping-stone"), "Empty cell")
    assert stones[3][:4] == ["S2>D2", -18, "30 − 60 + 20 − 8", "S2>D2 → S2>D4 → S3>D4 → S3>D2"]
    assert call("TP_MODI", *SAMPLE, None, None, "table")[0][0] == "#VALUE!"


@pytest.mark.parametrize("view", [None, "tableau", "stepping stone"])
def test_a_thin_table_keeps_its_spill_small_and_says_what_is_left_out(view):
    rng = np.random.default_rng(0)
    arguments = rng.integers(1, 999, (3, 1000)), [[1000]] * 3, [[3] * 1000]
    grid = call("TP_MODI", *arguments, "NWC", None, view)
    assert len(grid) * len(grid[0]) < 1.1 * MAX_SPILL
    assert ["Total cost", tpxl.solve(Problem(*arguments)).total_cost] in [row[:2] for row in grid[:4]]
    assert any(row[0] == "Note" and row[1].startswith("Partial" if view else "Only the last") for row in grid[:9])


def test_the_top_penalty_is_marked_when_a_source_and_a_destination_share_a_name():
    problem = Problem([[4, 6], [5, 3]], [30, 20], [25, 25], sources=["A", "B"], destinations=["A", "B"])
    first = next(iter(tpxl.steps(problem).chapter().steps))
    assert (first.right[1].chosen, first.below[1].chosen) == (None, 1)
