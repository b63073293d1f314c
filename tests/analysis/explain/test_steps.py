import numpy as np
import pytest

import tpxl
from tests.heuristics.samples import sample
from tests.oracle import highs_total, problem_of


def fills(working):
    return [(step.cell[0] + 1, step.cell[1] + 1, step.quantity) for step in working.steps]


def test_thp_follows_the_papers_first_case():
    working = tpxl.steps(problem_of("thp-1"), "THP")
    assert (working.steps[0].row_penalties, working.steps[0].column_penalties) == ((5, 6, 6, 4), (4, 4, 6, 8))
    assert fills(working) == [(1, 3, 30), (2, 4, 55), (1, 2, 20), (3, 2, 45), (4, 1, 60), (3, 1, 30)]
    assert working.steps[-1].running_cost == 1045


def test_iapc_follows_the_papers_first_problem_with_its_two_zeros():
    working = tpxl.steps(problem_of("iapc-1"), "IAPC")
    assert working.steps[0].row_penalties == pytest.approx([1, 2.33, 1.33, 2.33, 1], abs=0.005)
    assert working.steps[0].column_penalties == pytest.approx([1.6, 1, 1, 1, 3.4, 1.6])
    paper = [
        (2, 5, 1),
        (2, 1, 3),
        (3, 1, 0),
        (3, 6, 2),
        (5, 6, 2),
        (5, 2, 1),
        (1, 2, 3),
        (1, 4, 0),
        (4, 4, 2),
        (4, 3, 6),
    ]
    # Rows 1 and 5 are identical, and the paper takes them in the other order.
    assert fills(working) == [({1: 5, 5: 1}.get(row, row), column, quantity) for row, column, quantity in paper]
    assert working.weights[1] == (3, 2, 2, 2, 2, 3)


def test_tocm_mt_starts_with_the_papers_penalties():
    working = tpxl.steps(problem_of("deshmukh"), "TOCM-MT")
    assert working.weights == ((9, 42, 50, 0), (91, 22, 10, 80), (53, 0, 92, 22))
    assert (working.steps[0].row_penalties, working.steps[0].column_penalties) == ((101, 163, 167), ())
    assert working.solution.total_cost == 743


def test_i_tdm_starts_with_the_corrected_penalties():
    working = tpxl.steps(problem_of("jude"), "I-TDM")
    assert working.weights[0][0] == 2
    assert working.steps[0].column_penalties == (19.5, 16, 5, 13.5)


def test_figures_are_in_the_users_units():
    step = tpxl.steps(tpxl.Problem([[0.1, 0.3], [0.5, 0.8]], [1.5, 2], [2.5, 1]), "VAM").steps[0]
    assert (step.row_penalties, step.column_penalties) == ((0.2, 0.3), (0.4, 0.5))
    assert (step.quantity, step.running_cost, step.supply_left, step.demand_left) == (1, 0.3, (0.5, 2), (2.5, 0))


def test_a_closed_route_shows_as_m():
    assert tpxl.steps(problem_of("greedy-trap"), "VAM").steps[0].row_penalties == (3, "M-2")
    working = tpxl.steps(problem_of("greedy-trap"), "LCM")
    assert (working.steps[-1].unit_cost, working.steps[-1].running_cost) == ("M", "5M+5")
    assert "After the repair, the total is 30." in working.notes


def test_costs_that_dwarf_the_rest_show_at_their_own_size():
    step = tpxl.steps(problem_of("huge-penalty"), "EDM").steps[0]
    assert step.row_penalties == (1e32, 1e32, 1e32)
    assert tpxl.steps(problem_of("huge-penalty"), "VAM").steps[0].row_penalties == (2.496, 3.5, 1.375)


def test_the_reason_names_the_tie_rule_that_decided():
    problem = tpxl.Problem([[3, 5], [1, 3]], [4, 6], [5, 5])
    assert "settled by the smaller least entry" in tpxl.steps(problem, "LD-VAM").steps[0].reason
    assert "open; the first is taken" in tpxl.steps(problem, "VAM").steps[0].reason
    assert "largest shipment" in tpxl.steps(problem, "VAM", "largest").steps[0].reason
    assert "tie" not in tpxl.steps(problem_of("deshmukh"), "VAM").steps[0].reason


def test_names_with_braces_stay_as_they_are():
    problem = tpxl.Problem([[1]], [1], [1], sources=["{cell}"], destinations=["{0"])
    assert "{cell}>{0" in tpxl.steps(problem, "NWC").steps[0].reason


@pytest.mark.parametrize("method", tpxl.methods(), ids=lambda method: method.name)
def test_the_steps_add_up_to_the_solved_plan(method):
    for seed in range(25):
        problem, ties = tpxl.Problem(**sample(seed)), ("first", "largest")[seed % 2]
        if highs_total(problem) is None:
            continue
        working, plan = tpxl.steps(problem, method.name, ties), tpxl.solve(problem, method.name, ties)
        assert working.solution.flows == plan.flows
        if working.steps and not any(note.startswith("After") for note in working.notes):
            shipped = np.zeros(np.add(problem.shape, 1))
            for step in working.steps:
                shipped[step.cell] += step.quantity
                if step.moved_from:
                    shipped[working.rows.index(step.moved_from), step.cell[1]] -= step.quantity
            assert shipped[:-1, :-1] == pytest.approx(plan.allocation)
            assert working.steps[-1].running_cost == plan.total_cost


def test_a_long_thin_table_keeps_only_each_steps_own_figures():
    working = tpxl.steps(tpxl.Problem([range(1500)], [1500], [1] * 1500), "LCM")
    assert (working.steps[0].supply_left, working.steps[0].source_left) == ((), 1499)


def test_refuses_more_than_ten_thousand_routes():
    with pytest.raises(tpxl.LimitError, match="up to 10,000 routes; this problem has 10,100"):
        tpxl.steps(tpxl.random_problem(101, 100))
