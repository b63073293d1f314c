import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import tpxl
from tests.formulas.calls import call
from tpxl.analysis.explain.hungarian import hungarian


def numbers(step):
    return np.array([[np.inf if entry == "M" else entry for entry in row] for row in step.table])


@pytest.mark.parametrize("maximize", [False, True])
def test_each_table_follows_from_the_last_as_by_hand(maximize):
    rng = np.random.default_rng(3)
    for _ in range(80):
        m, n = rng.integers(1, 7, 2)
        costs = rng.integers(-4, 20, (m, n)) / 2
        closed = (rng.random((m, n)) < 0.2) & ~np.eye(m, n, dtype=bool)
        working = hungarian(np.where(closed, np.nan, costs), maximize=maximize)
        table = np.pad(np.where(closed, np.inf, costs), ((0, max(n - m, 0)), (0, max(m - n, 0))))
        for step in working.steps:
            assert numbers(step).tolist() == table.tolist()
            if step.row_minima:
                assert list(step.row_minima) == table.min(axis=1).tolist()
                table = table - table.min(axis=1, keepdims=True)
            elif step.column_minima:
                table = table - table.min(axis=0)
            elif step.title == "Turn profits into costs":
                table = np.where(table < np.inf, table[table < np.inf].max() - table, np.inf)
            else:
                lines = np.zeros(table.shape)
                lines[list(step.covered_rows)] += 1
                lines[:, list(step.covered_columns)] += 1
                most_zeros = (table[linear_sum_assignment(table != 0)] == 0).sum()
                assert lines[table == 0].all()
                assert len(step.covered_rows + step.covered_columns) == most_zeros
                assert (step.least_uncovered is None) == (most_zeros == len(table)) == (step is working.steps[-1])
                if step.least_uncovered:
                    assert table[step.least_uncovered] == table[lines == 0].min()
                    table = table + (lines - 1) * table[step.least_uncovered]
        assert not table[tuple(zip(*working.zeros, strict=True))].any()
        assert sorted(column for _, column in working.zeros) == list(range(len(table)))
        best = linear_sum_assignment(np.where(closed, np.inf, -costs if maximize else costs))
        assert working.solution.total_cost == costs[best].sum()


def test_the_steps_view_shows_the_lines_and_the_chosen_zeros():
    grid = call("TP_ASSIGN", [[1, 2, 3], [2, 4, 6], [3, 6, "x"]], "steps")
    top = next(at for at, row in enumerate(grid) if row[0].startswith("Step 3"))
    assert grid[2][:2] == ["Total cost", 10]
    assert grid[top + 2 : top + 6] == [
        ["S1", 0, 0, 0, "covered"],
        ["S2", 0, "1 *", 2, ""],
        ["S3", 0, 2, "M", ""],
        ["Line", "covered", "", "", ""],
    ]
    assert [row[1:4] for row in grid[-3:]] == [[1, 0, "(0)"], [0, "(0)", 1], ["(0)", 1, "M"]]


def test_no_assignment_and_a_large_table_are_refused():
    with pytest.raises(tpxl.InfeasibleError, match="No assignment exists"):
        hungarian([[1, None], [2, None]])
    assert call("TP_ASSIGN", np.ones((2, 51)), "steps")[0][0] == "#NUM!"
    assert '"steps"' in call("TP_ASSIGN", [[1]], "step")[0][1]
