import numpy as np
import pytest

import tpxl
from tests.formulas.calls import arguments_of, call, example, section
from tests.oracle import HARD_CASES, case
from tpxl.formulas.function import MAX_SPILL
from tpxl.formulas.sample import SAMPLE


def test_the_example_follows_the_tocm_mt_paper():
    grid, costs = example("TP_STEPS"), np.array(SAMPLE[0])
    weights = 2 * costs - costs.min(axis=1, keepdims=True) - costs.min(axis=0)
    assert [row[1:] for row in section(grid, "Weights")[2:]] == weights.tolist()
    assert section(grid, "Penalties")[:2] == [["Penalties", "S1", "S2", "S3"], ["Step 1", 101, 163, 167]]
    assert section(grid, "Total cost") == [["Total cost", 743]]


def test_each_step_adds_up_as_a_student_would_check_it():
    grid = call("TP_STEPS", *SAMPLE)
    assert section(grid, "Penalties")[1] == ["Step 1", 9, 10, 12, 21, 22, 10, 10]
    left = {"S1": 7, "S2": 9, "S3": 18, "D1": 5, "D2": 8, "D3": 7, "D4": 14}
    total = 0
    for step, remainders in zip(section(grid, "Step")[1:], section(grid, "Left after")[1:], strict=True):
        _, line, source, destination, quantity, cost, *figures, reason = step
        left[source] -= quantity
        left[destination] -= quantity
        total += quantity * cost
        assert figures == [left[source], left[destination], total]
        assert remainders[1:] == list(left.values())
        assert line in (source, destination)
        assert line in reason
    assert total == 779


def test_a_move_names_the_source_that_gave_up_the_load():
    assert any("(was S" in step[2] for step in section(call("TP_STEPS", *SAMPLE, "JHM"), "Step"))


@pytest.mark.parametrize("entry", [entry for entry in HARD_CASES if entry["id"] != "no-plan"], ids=lambda e: e["id"])
def test_every_methods_steps_end_at_its_total(entry):
    cells = arguments_of(entry)
    for method in tpxl.methods():
        grid = call("TP_STEPS", *cells, method.name)
        assert section(grid, "Total cost")[0][1] == call("TP_COST", *cells, method.name)


def test_a_repair_is_noted():
    assert "repair" in str(section(call("TP_STEPS", *arguments_of(case("greedy-trap")), "LCM"), "Note"))


def test_a_long_thin_problem_leaves_the_wide_tables_out():
    costs = np.random.default_rng(1).integers(1, 99, (2, 500)).tolist()
    grid = call("TP_STEPS", costs, [250, 250], [1] * 500, "TOCM-MT")
    assert len(grid) * len(grid[0]) < MAX_SPILL
    assert len(section(grid, "Step")) > 500
    assert "left out" in str(section(grid, "Note"))


def test_steps_past_10000_routes_are_refused():
    [[code, message]] = call("TP_STEPS", [[1] * 101] * 100, [101] * 100, [100] * 101)
    assert code == "#NUM!"
    assert "10,000" in message
