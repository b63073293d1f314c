import numpy as np
import pytest

from tests.formulas.calls import arguments_of, call, example, section
from tests.oracle import CASES
from tpxl.analysis.explain import ties

TIED = [
    pytest.param(entry, figure, id=f"{entry['id']}-{figure['method']}")
    for entry in CASES
    for figure in entry["published"]
    if len(figure.get("reachable", ())) > 1 and figure["method"] == "VAM"
]


def test_the_example_has_both_ways_to_start():
    grid = example("TP_TIES")
    assert section(grid, "Outcome")[1:4] == [[1, 10 + 20], [2, 10 + 50, "default tie order"], ["Search", "Complete"]]
    assert section(grid, "Plan 1") == [["Plan 1", "D1", "D2"], ["S1", 0, 10], ["S2", 10, 0]]


@pytest.mark.parametrize(("entry", "figure"), TIED)
def test_every_reachable_total_comes_with_a_plan_that_costs_it(entry, figure):
    grid = call("TP_TIES", *arguments_of(entry), None, "max" if entry["maximize"] else "min")
    assert [row[1] for row in section(grid, "Outcome")[1:-2]] == pytest.approx(figure["reachable"])
    for number, total in enumerate(figure["reachable"], 1):
        plan = np.array([row[1:] for row in section(grid, f"Plan {number}")[1:]], dtype=object)
        assert (plan[plan != "-"] * np.array(entry["costs"])[plan != "-"]).sum() == pytest.approx(total)


def test_a_search_that_was_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(ties, "MAX_STATES", 20)
    grid = call("TP_TIES", [[1] * 6] * 6, [1, 2, 3, 4, 5, 6], [1, 2, 3, 4, 5, 6], "LCM")
    assert section(grid, "Search")[0][1] == "Incomplete"
