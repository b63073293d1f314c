import numpy as np
import pytest

import tpxl
from tests.formulas.calls import call
from tpxl import Problem
from tpxl.analysis.explain.reach import check_method
from tpxl.analysis.solve import solution_of
from tpxl.formulas.sample import SAMPLE
from tpxl.heuristics.catalogue import find_method
from tpxl.heuristics.engine.basis import basis_of
from tpxl.heuristics.start import table_for

TEXTBOOK = Problem([[19, 30, 50, 10], [70, 30, 40, 60], [40, 8, 70, 20]], [7, 9, 18], [5, 8, 7, 14])


def every_plan(problem, name):
    """By following every choice, with no pruning and no memory."""
    method = find_method(name)
    table = table_for(problem, method)
    waiting, plans = [method.parts[0][1].start(table)], set()
    while waiting:
        run = waiting.pop()
        if not (choices := list(run.choices())):
            plans.add(solution_of(problem, method, basis_of(problem, table, run.flows)).allocation.tobytes())
        for choice in choices:
            waiting.append(run.copy())
            waiting[-1].apply(choice)
    return plans


@pytest.mark.parametrize("name", ["LCM", "VAM", "THP", "IAPC", "JHM", "SSM"])
def test_just_the_plans_of_some_choice_of_ties_are_reachable(name):
    rng, verdicts = np.random.default_rng(5), []
    for index in range(8):
        costs = rng.integers(1, 4, (3, 3)).astype(float)
        costs[2, 2] = costs[2, 2] if index % 2 else np.inf
        problem = Problem(costs, [4, 5, 3], [3, 5, 4 - index % 3])
        reached = every_plan(problem, name)
        others = {tpxl.solve(problem, other).allocation.tobytes() for other in ("NWC", "RMM", "CMM", "optimal")}
        for plan in reached | others:
            verdicts.append(check_method(problem, np.frombuffer(plan).reshape(3, 3), name).reachable)
            assert verdicts[-1] is (plan in reached)
    assert set(verdicts) == {True, False}


@pytest.mark.parametrize(
    ("plan", "step", "words"),
    [
        ([[5, 0, 2, 0], [0, 0, 5, 4], [0, 8, 0, 10]], 4, "puts 2 on S1>D4, where your plan has 0"),
        ([[5, 0, 0, 2], [0, 0, 7, 2], [0, 8, 0, 12]], 3, "puts 10 on S3>D4, where your plan has 12"),
        ([[None] * 4, [None] * 4, [None, 8, None, None]], 2, "D1 has the top penalty, 21"),
    ],
    ids=["another cell", "a slip", "unfinished"],
)
def test_the_first_step_that_parts_is_named(plan, step, words):
    check = check_method(TEXTBOOK, plan, "VAM")
    assert (check.reachable, check.step) == (False, step)
    assert words in check.reason


def test_ties_are_chosen_to_agree_with_the_plan_for_longest():
    problem = Problem([[1, 1, 9], [5, 2, 3], [6, 9, 4]], [5, 5, 5], [5, 5, 5])
    assert check_method(problem, [[0, 5, 0], [5, 0, 0], [0, 0, 5]], "LCM").step == 2


def test_of_two_runs_only_the_kept_plan_counts():
    halves = [tpxl.solve(TEXTBOOK, name) for name in ("KSAM-WCD", "KSAM-WCS")]
    best, worst = sorted(halves, key=lambda plan: plan.total_cost)
    assert best.total_cost < worst.total_cost
    assert [check_method(TEXTBOOK, plan, "KSAM").reachable for plan in (best, worst)] == [True, False]


def test_a_search_that_reaches_its_bound_settles_nothing(monkeypatch):
    monkeypatch.setattr("tpxl.analysis.explain.reach._WORK", 300)
    assert check_method(Problem(np.ones((4, 4)), [1] * 4, [1] * 4), np.eye(4)[::-1], "LCM").reachable is None


def test_the_formula_adds_one_row_after_the_fixed_twelve():
    plan = call("TP_NWC", *SAMPLE)
    grid = call("TP_CHECK", *SAMPLE, plan, None, "NWC")
    assert grid == [*call("TP_CHECK", *SAMPLE, plan), ["Method", "Reaches it", "NWC reaches this plan."]]
    assert call("TP_CHECK", *SAMPLE, plan, None, "VAM")[12][1] == "Does not reach it"
    assert call("TP_CHECK", *SAMPLE, plan, None, "Vogle")[12][0] == "Fault"
