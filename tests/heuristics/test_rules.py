"""The fast loop against the naive reading of each rule."""

import numpy as np
import pytest

import tpxl
from tests.heuristics import naive
from tests.heuristics.samples import sample
from tests.oracle import problem_of
from tpxl.heuristics.catalogue import BUILT_IN, find_method
from tpxl.heuristics.engine.table import BalancedTable
from tpxl.heuristics.engine.trackers import sorted_crossings
from tpxl.heuristics.start import table_cost


def shipments(name, data, ties):
    """What the rule itself ships, before any repair."""
    problem = tpxl.Problem(**data)
    table = BalancedTable.of(problem)
    plans = [rule.start(table).finish(ties) for _, rule in find_method(name).parts] if all(table.real) else [{}]
    flows = min(plans, key=lambda flows: table_cost(table, flows))
    return {(table.rows[i], table.columns[j]): count * problem.balance.unit for (i, j), count in flows.items()}


def test_every_published_method_has_a_naive_reading():
    assert {method.name for method in BUILT_IN} - set(naive.NAMES) == {"DVAM"}


@pytest.mark.parametrize("ties", ["first", "largest"])
@pytest.mark.parametrize("name", naive.NAMES)
def test_ships_what_the_naive_rule_ships(name, ties):
    for data in [*(sample(seed) for seed in range(80)), *(sample(seed, largest=13) for seed in range(80, 86))]:
        if any(data["supply"]) and any(data["demand"]):
            assert shipments(name, data, ties) == naive.run(name, data, ties).plan, data


@pytest.mark.parametrize("name", naive.NAMES)
def test_ships_what_the_naive_rule_ships_on_unrounded_costs(name):
    rng = np.random.default_rng(5)
    for surplus in (0, 3, -3):
        data = {"costs": rng.normal(3, 2, (5, 6)).tolist(), "supply": [4, 9, 2, 7, 8 + surplus], "demand": [5] * 6}
        # The dummy's zeros tie exactly, so index order decides here too.
        assert shipments(name, data, "first") == naive.run(name, data, "first").plan


@pytest.mark.parametrize("name", [name for name in naive.NAMES if name not in ("I-TDM", "TDSM")])
def test_costs_that_dwarf_the_rest_leave_the_small_ones_to_decide(name):
    rng = np.random.default_rng(6)
    for _ in range(8):
        costs = np.where(rng.random((4, 4)) < 0.3, 1e32, rng.integers(1, 900, (4, 4)) / 100).tolist()
        data = {"costs": costs, "supply": [4, 9, 2, 7], "demand": [5, 6, 3, 8]}
        assert shipments(name, data, "first") == naive.run(name, data, "first").plan, data


def test_jhm_settles_two_rows_that_would_give_to_each_other():
    # Rows 1 and 2 are over and are each other's receiver. Row 2's way out costs 5 more, row 1's 8 more.
    data = {"costs": [[1, 2], [2, 1], [9, 6]], "supply": [2, 2, 6], "demand": [4, 4]}
    working = tpxl.steps(tpxl.Problem(**data), "JHM")
    assert [step.moved_from for step in working.steps] == ["", "", "S1", "S2"]
    assert "second best receivers" in working.steps[2].reason
    assert shipments("JHM", data, "first") == naive.run("JHM", data, "first").plan


@pytest.mark.parametrize(
    "row",
    [[3.0, -0.0, -2.0, 0.0, -7.0, 1e-320], [1 + 2**-52, 1.0, 1 + 2**-51, -1 - 2**-52, -1.0], [0.3, -0.1, 0.7, -0.9]],
)
def test_lines_are_sorted_to_the_last_bit(row):
    (order,) = sorted_crossings(np.array([row]), np.arange(len(row)))
    assert [row[at] for at in order] == sorted(row)
    assert sorted(order) == list(range(len(row)))


@pytest.mark.parametrize(
    ("name", "data", "moves", "total"),
    [
        (
            "CSM",
            (
                [[4, 4, 9, 10, 13], [7, 9, 8, 10, 4], [9, 3, 7, 10, 6], [11, 4, 10, 6, 9]],
                [100, 90, 80, 70],
                [60, 40, 90, 70, 80],
            ),
            [("S3", "S2", "D3", 10), ("S3", "S1", "D2", 40)],
            1780,
        ),
        (
            "RBSM",
            ([[4, 6, 5, 2], [6, 4, 1, 4], [5, 2, 3, 1], [4, 6, 7, 8]], [6, 10, 12, 14], [9, 16, 10, 7]),
            [("S3", "S1", "D4", 6), ("S3", "S4", "D2", 5)],
            111,
        ),
    ],
)
def test_makes_the_moves_of_the_papers_worked_example(name, data, moves, total):
    working = tpxl.steps(tpxl.Problem(*data), name)
    made = [(step.moved_from, step.source, step.destination, step.quantity) for step in working.steps]
    assert ([move for move in made if move[0]], working.solution.total_cost) == (moves, total)


def test_csm_misses_the_optimum_where_its_paper_does():
    # From the table of results that comes with the paper.
    printed = {"itdm-tp5": 1134, "itdm-tp4": 430, "ilcm-ex03": 439, "deshmukh": 779, "bce-p32-juman2015": 849}
    assert {name: tpxl.solve(problem_of(name), "CSM").total_cost for name in printed} == printed


def test_ssm_gives_the_total_that_the_csm_paper_prints_for_it():
    costs = [[4, 4, 9, 10, 13], [7, 9, 8, 10, 4], [9, 3, 7, 10, 6], [11, 4, 10, 6, 9]]
    assert tpxl.solve(tpxl.Problem(costs, [100, 90, 80, 70], [60, 40, 90, 70, 80]), "SSM").total_cost == 1820


@pytest.mark.parametrize("ties", ["first", "largest"])
@pytest.mark.parametrize("name", ["VAM", "THP", "TOCM-MT", "I-TDM", "iLCM", *naive.MOVES])
def test_masses_of_ties_are_settled_as_the_naive_rule_settles_them(name, ties):
    rng = np.random.default_rng(7)
    for costs in (np.ones((14, 14)), rng.integers(-1, 1, (14, 14)), 1 - np.eye(14)):
        data = {"costs": costs.tolist(), "supply": rng.integers(1, 6, 14).tolist(), "demand": [1, 5] * 7}
        assert shipments(name, data, ties) == naive.run(name, data, ties).plan, data
