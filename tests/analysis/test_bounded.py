"""Formulas stop on counted work, and say so."""

import pytest

import tpxl
from tests.formulas.calls import call

THP_1 = tpxl.examples["thp-1"]
CELLS = THP_1.costs.tolist(), THP_1.supply[:, None].tolist(), [THP_1.demand.tolist()]


@pytest.mark.parametrize("name", ["TP_SOLVE", "TP_TIES"])
def test_one_plan_past_its_work_points_to_the_command_line(name, monkeypatch):
    monkeypatch.setattr("tpxl.analysis.bounded.FORMULA_WORK", 0)
    ((error, message),) = call(name, *CELLS, "THP")
    assert (error, message.endswith("python -m tpxl solve FILE --method THP")) == ("#NUM!", True)
    assert (tpxl.solve(THP_1, "THP").total_cost, call("TP_COST", *CELLS)) == (1045, 985)


def test_a_sweep_by_a_heuristic_marks_the_values_past_its_work(monkeypatch):
    monkeypatch.setattr("tpxl.formulas.functions.what_if._HEURISTIC_WORK", 20_000_000)
    totals = [row[1] for row in call("TP_WHATIF", *CELLS, "S1", [THP_1.supply[0].item(), *range(99)], "THP")[1:]]
    assert (totals[0], totals[-1]) == (1045, "Not solved")
    assert "Invalid" not in totals
