import math
from copy import deepcopy
from datetime import datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.formulas.sheets import random_sheet, transposed
from tpxl.cells.ranges import Faults
from tpxl.cells.values import CellError
from tpxl.formulas.inputs.tableau import inspect_tableau, problem_from, read_cost_table
from tpxl.model.errors import InputError, LimitError

COSTS, SUPPLY, DEMAND = [[4, 6, 8], [5, 3, 7]], [30, 20], [10, 25, 15]
LABELLED = [[None, "Porto", "Graz", "Bari"], ["Lille", 4, 6, 8], ["Metz", 5, 3, 7]]
NUMBERED = [[None, 1, 2, 3], [1, 4, 6, 8], [2, 5, 3, 7]]
sheets = st.randoms(use_true_random=True).map(random_sheet)


def numbers(problem):
    return problem.costs.tolist(), problem.supply.tolist(), problem.demand.tolist()


def refusal(costs, supply, demand):
    with pytest.raises(InputError) as fault:
        problem_from(costs, supply, demand)
    return str(fault.value)


@pytest.mark.parametrize(
    ("costs", "supply", "demand", "sources"),
    [
        (COSTS, [[30], [20]], [DEMAND], ("S1", "S2")),
        (((4.0, 6.0, 8.0), (5.0, 3.0, 7.0)), (30.0, 20.0), ((10.0,), (25.0,), (15.0,)), ("S1", "S2")),
        (LABELLED, SUPPLY, DEMAND, ("Lille", "Metz")),
        (LABELLED[1:], SUPPLY, DEMAND, ("Lille", "Metz")),
        ([row[1:] for row in LABELLED], SUPPLY, DEMAND, ("S1", "S2")),
        (LABELLED, ["Supply", 30, 20], ["Demand", *DEMAND], ("Lille", "Metz")),
        (COSTS, [["Lille", 30], ["Metz", 20]], DEMAND, ("Lille", "Metz")),
        (COSTS, [["Lille", "Metz"], [30, 20]], DEMAND, ("Lille", "Metz")),
        (COSTS, [[30, "Lille"], [20, "Metz"]], DEMAND, ("Lille", "Metz")),
        (COSTS, [["Plant", "Tonnes"], ["Lille", 30], ["Metz", 20]], DEMAND, ("Lille", "Metz")),
        (LABELLED, [["METZ ", 20], ["lille", 30]], [["Bari", "Porto", "Graz"], [15, 10, 25]], ("Lille", "Metz")),
        (NUMBERED, SUPPLY, DEMAND, ("1", "2")),
        (NUMBERED, [["2", 20], [1.0, 30]], [[3, 15], [1, 10], [2, 25]], ("1", "2")),
        ([[7, 8, 9], *COSTS], SUPPLY, [[9, 15], [7, 10], [8, 25]], ("S1", "S2")),
        ([["Plant", 2026, 2027, 2028], *LABELLED[1:]], SUPPLY, DEMAND, ("Lille", "Metz")),
        ([[0, "Porto", "Graz", "Bari"], *LABELLED[1:]], SUPPLY, DEMAND, ("Lille", "Metz")),
        ([[datetime(2026, month, 1) for month in (1, 2, 3)], *COSTS], SUPPLY, DEMAND, ("S1", "S2")),
        ([["X", "Y", "Z"], *COSTS], SUPPLY, DEMAND, ("S1", "S2")),
        ([[None] * 4, [None, 4, 6, 8], [None, 5, 3, 7]], SUPPLY, DEMAND, ("S1", "S2")),
        ([LABELLED[0], [None, 4, 6, 8], LABELLED[2]], SUPPLY, DEMAND, ("S1", "Metz")),
        ([[4, 6, 8, ""], [5, 3, 7, ""], [""] * 4], [30, 20, ""], [*DEMAND, None, None], ("S1", "S2")),
    ],
)
def test_one_problem_in_many_layouts(costs, supply, demand, sources):
    problem = problem_from(costs, supply, demand)
    assert numbers(problem) == (COSTS, SUPPLY, DEMAND)
    assert problem.sources == sources


def test_single_cells_and_flat_lists_are_tables():
    assert numbers(problem_from(4, 10, 10)) == ([[4]], [10], [10])
    assert numbers(problem_from([4, 6], 10, [3, 7])) == ([[4, 6]], [10], [3, 7])
    assert problem_from([4, 6], ["Lille", 10], [3, 7]).sources == ("Lille",)


def test_a_blank_line_with_a_quantity_is_closed_and_not_skipped():
    closed = [math.inf] * 2
    assert numbers(problem_from([[1, 2], [None, None]], [5, 6], [2, 3])) == ([[1, 2], closed], [5, 6], [2, 3])
    assert numbers(problem_from([[None, None], [1, 2]], [5, 6], [2, 3])) == ([closed, [1, 2]], [5, 6], [2, 3])


@pytest.mark.parametrize(
    ("costs", "supply", "demand", "message"),
    [
        ([[4, 6, 8], [5, "3x", 7]], SUPPLY, DEMAND, "costs, row 2, column 2: '3x' is not a number."),
        ([[4, 6, 8], [5, -2146826243, 7]], SUPPLY, DEMAND, "costs, row 2, column 2: #SPILL! is an error value."),
        ([[4.0, 6.0, True], [5.0, 3.0, 7.0]], SUPPLY, DEMAND, "row 1, column 3: TRUE is a logical"),
        ([*LABELLED[:2], ["Metz", 5, "?", 7]], SUPPLY, DEMAND, "costs, row 3, column 3 (Metz>Graz): '?'"),
        ([*LABELLED[:2], [CellError("#REF!"), 5, 3, 7]], SUPPLY, DEMAND, "costs, label of row 3: #REF!"),
        (LABELLED, [30, -2], DEMAND, "supply, position 2 (Metz): the quantity -2 is negative."),
        (COSTS, SUPPLY, [10, None, 15], "demand, position 2: the quantity is missing"),
        (COSTS, SUPPLY, [10, 25, ""], "demand, position 3: the quantity is missing"),
        ([*COSTS, [None] * 3], [None, 30, 20], DEMAND, "supply, position 1: the quantity is missing"),
        (COSTS, ["abc", 20], DEMAND, "supply, position 1: 'abc' is not a number."),
        (COSTS, [30, -2146826246], DEMAND, "supply, position 2: #N/A is an error value."),
        (COSTS, DEMAND, SUPPLY, "They would fit if supply and demand were swapped."),
        (LABELLED, DEMAND, SUPPLY, "swapped"),
        ([[4, 6, 8], [5, 3, 7], [None] * 3], DEMAND, [30, 20, None], "swapped"),
        ([row[:3] for row in LABELLED], [["Porto", 1], ["Graz", 2]], [["Lille", 1], ["Metz", 2]], "swapped"),
        (COSTS, [30], DEMAND, "costs has 2 rows and 3 columns, but supply has 1 value and demand has 3."),
        (COSTS, [30], [10, 25], "costs has 2 rows and 3 columns, but"),
        (LABELLED[1:], [20], DEMAND, "supply has 1 value"),
        ([[4, 6, 8, 30], [5, 3, 7, 20], [*DEMAND, None]], SUPPLY, DEMAND, "Leave the supply column"),
        ([[None, 6, 8, 30], [5, 3, 7, 20], [*DEMAND, None]], SUPPLY, DEMAND, "Leave the supply column"),
        ([[4, 6, 8, 30], [5, 3, 7, 20], [*DEMAND, 50]], [*SUPPLY, 50], [*DEMAND, 50], "run over the supply column"),
        ([*LABELLED, [None] * 4], [*SUPPLY, 50], DEMAND, "Is it a total?"),
        (LABELLED, [["Lille", 30], ["Mets", 20]], DEMAND, "has nothing for 'Metz', and names 'Mets'"),
        (LABELLED, [["Lille", 30], ["Metz", 20], ["Metz", 5]], DEMAND, "supply repeats 'Metz'"),
        (LABELLED, [["Lille", 30], ["Metz", 20], [None, 5]], DEMAND, "supply, position 3: 5 has no name."),
        (LABELLED, [["Lille", None], ["Metz", 20]], DEMAND, "supply, position 1 (Lille): the quantity is missing"),
        (COSTS, [[1, 2], [3, 4]], DEMAND, "supply must be one row or column"),
        (COSTS, SUPPLY, [[1, 2, 3]] * 3, "demand must be one row or column"),
        ([[4, 6, 8], [5, 3]], SUPPLY, DEMAND, "costs: row 2 does not have 3 cells"),
        (None, None, None, "costs is empty"),
        ([], SUPPLY, DEMAND, "costs is empty"),
        (COSTS, None, DEMAND, "supply has 0 values"),
        (CellError("#REF!"), SUPPLY, DEMAND, "costs: #REF! is an error value."),
        (COSTS, -2146826243, DEMAND, "supply: #SPILL! is an error value."),
    ],
)
def test_a_fault_names_the_argument_the_place_and_the_value(costs, supply, demand, message):
    assert message in refusal(costs, supply, demand)


def test_all_faults_are_collected_at_once():
    faults = Faults()
    inspect_tableau([[4, "six", 8], [True, 3, 7]], [30, -1], [None, 25, 15], faults)
    places = [message.split(":")[0] for message in faults.messages]
    assert places == ["supply, position 2", "demand, position 1", "costs, row 1, column 2", "costs, row 2, column 1"]


@pytest.mark.parametrize(("height", "width"), [(6000, 6000), (5001, 5000)])
def test_a_table_past_the_limit_is_refused_before_it_is_copied(height, width):
    with pytest.raises(LimitError, match="25,000,000"):
        problem_from([[1.0] * width] * height, [1.0] * height, [1.0] * width)


@pytest.mark.parametrize("costs", [COSTS, LABELLED, LABELLED[1:], [[None, 1, 2, 3], *LABELLED[1:], [None] * 4]])
def test_costs_alone_are_read_with_plain_labels(costs):
    assert numbers(read_cost_table(costs).problem()) == (COSTS, [1, 1], [1, 1, 1])


def test_a_typo_in_costs_alone_is_not_a_label():
    with pytest.raises(InputError, match="'abc' is not a number"):
        read_cost_table([["Lille", "abc"], ["Metz", 3], ["Graz", 4]])


@settings(max_examples=400)
@given(sheets)
def test_any_layout_reads_back(sheet):
    truth = sheet.true_costs.tolist(), sheet.true_supply, sheet.true_demand
    assert numbers(problem_from(*sheet.arguments)) == truth


@settings(max_examples=200)
@given(sheets, st.sampled_from(["1O", "l2", "abc"]))
def test_a_typo_at_the_edge_of_costs_never_becomes_a_label(sheet, typo):
    edge = [(sheet.rows[0], column) for column in sheet.columns] + [(row, sheet.columns[0]) for row in sheet.rows]
    for row, column in edge:
        costs = deepcopy(sheet.costs)
        costs[row][column] = typo
        assert refusal(costs, sheet.supply, sheet.demand)


@settings(max_examples=200)
@given(sheets, st.sampled_from([0, -1]))
def test_a_short_supply_range_never_turns_costs_into_labels(sheet, end):
    entries = max(deepcopy(sheet.supply), transposed(sheet.supply), key=len)
    del entries[end]
    faults = Faults()
    tableau = inspect_tableau(sheet.costs, entries, sheet.demand, faults)
    assert faults.count or (tableau.problem().costs == sheet.true_costs).all()


ANY_CELL = st.sampled_from([None, "", 0, 1, 2.5, -1, "x", "A", "B", "1O", True, math.inf, CellError("#N/A"), 10**400])
ANY_RANGE = st.integers(1, 3).flatmap(lambda n: st.lists(st.lists(ANY_CELL, min_size=n, max_size=n), max_size=3))


@settings(max_examples=300)
@given(ANY_RANGE, ANY_RANGE, ANY_RANGE)
def test_any_cells_give_a_problem_or_a_fault(costs, supply, demand):
    faults = Faults()
    tableau = inspect_tableau(costs, supply, demand, faults)
    assert faults.messages or tableau.problem().shape == tableau.costs.shape
