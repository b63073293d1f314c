"""A lane list as the costs of any formula."""

import numpy as np
import pytest

from tests.formulas.calls import call
from tpxl import InputError
from tpxl.analysis.planning.lanes import problem_from_lanes, solve_lanes
from tpxl.analysis.solve import solve
from tpxl.formulas.inputs.matrices import read_plan
from tpxl.formulas.inputs.tableau import problem_from, read_tableau

HEADER = ["From", "To", "Cost"]
LANES = [["Metz", "Graz", 3], ["Lille", "Porto", 4], ["Lille", "Graz", 6], ["Metz", "Bari", 7], ["Lille", "Bari", 8]]
SUPPLY, DEMAND = [["Lille", 30], ["Metz", 20]], [["Porto", 10], ["Graz", 25], ["Bari", 15]]
TABLE = [[None, "Porto", "Graz", "Bari"], ["Lille", 4, 6, 8], ["Metz", None, 3, 7]]
SHIPPED, PLAN = [20, 10, 5, None, 15], [[10, 5, 15], [0, 20, 0]]


@pytest.mark.parametrize("lanes", [LANES, [HEADER, *LANES, [None] * 3], [row[::-1] for row in [HEADER, *LANES]]])
@pytest.mark.parametrize(
    ("name", "more"),
    [("TP_SENSITIVITY", ()), ("TP_WHATIF", ("Metz>Graz", [1, 9])), ("TP_CHECK", (PLAN,)), ("TP_VAM", ())],
)
def test_a_lane_list_gives_what_its_table_gives(lanes, name, more):
    expected = call(name, TABLE, SUPPLY, DEMAND, *more)
    assert len(expected) > 1
    assert call(name, lanes, SUPPLY, DEMAND, *more) == expected


def test_the_lanes_limits_reach_the_problem():
    lanes = [[*HEADER, "Min", "Max"], ["Metz", "Graz", 3, 2, 9], *([*lane, None, None] for lane in LANES[1:])]
    problem = problem_from(lanes, SUPPLY, DEMAND)
    assert (problem.minimum[1, 1], problem.capacity[1, 1], np.isfinite(problem.capacity).sum()) == (2, 9, 1)
    assert call("TP_COST", lanes, SUPPLY, DEMAND) == 9 * 3 + 11 * 7 + 10 * 4 + 16 * 6 + 4 * 8
    assert call("TP_VAM", lanes, SUPPLY, DEMAND)[0][0] == "#VALUE!"
    assert "have a Capacity column" in call("TP_OPTIMAL", lanes, SUPPLY, DEMAND, None, None, 12)[0][1]


@pytest.mark.parametrize(
    ("lanes", "message"),
    [
        ([*LANES, ["Lille", "Hub", 1], ["Hub", "Bari", 1]], "pass through Hub.*TP_LANES"),
        ([["Lille", "Hub", 1], *(["Hub", name, 1] for name, _ in DEMAND)], "pass through Hub.*TP_LANES"),
        ([*([*lane, 5] for lane in LANES), ["Metz", "Graz", 4, None]], "tiers: Metz>Graz.*TP_LANES"),
        ([*LANES, ["Lile", "Bari", 1]], "row 6.*Did you mean 'Lille'"),
    ],
)
def test_lanes_that_make_no_table_are_refused(lanes, message):
    with pytest.raises(InputError, match=message):
        problem_from(lanes, SUPPLY, DEMAND)


def test_swapped_quantities_are_refused():
    with pytest.raises(InputError, match="not in supply"):
        problem_from([HEADER, *LANES], DEMAND, SUPPLY)


def test_a_table_with_names_like_those_of_lanes_stays_a_table():
    assert problem_from([["Plant", "Depot", "Store"], ["A", 1, 2]], [5], [2, 3]).costs.tolist() == [[1, 2]]
    problem = problem_from([["A", "x", 1], ["B", "x", 9]], [["A", 5], ["B", 5]], [["X", 0], ["Y", 10]])
    assert problem.costs[:, 1].tolist() == [1, 9]


def test_plants_and_stores_may_be_numbered_alike():
    lanes, amounts = [HEADER, [1, 1, 4], [1, 2, 1], [2, 1, 2], [2, 2, 6]], [[1, 10], [2, 10]]
    assert call("TP_COST", lanes, amounts, amounts) == solve_lanes(lanes, amounts, amounts).total_cost == 30


@pytest.mark.parametrize("lanes", [LANES, [HEADER, *LANES]])
@pytest.mark.parametrize(
    "plan",
    [
        PLAN,
        [[value] for value in SHIPPED],
        [[value] for value in ["Shipped", *SHIPPED, None]],
        [[*lane[:2], value] for lane, value in zip(LANES, SHIPPED, strict=True)],
        call("TP_LANES", LANES, SUPPLY, DEMAND),
        call("TP_OPTIMAL", LANES, SUPPLY, DEMAND),
    ],
)
def test_a_plan_is_a_table_a_column_beside_the_lanes_or_a_list(lanes, plan):
    assert np.nan_to_num(read_plan(read_tableau(lanes, SUPPLY, DEMAND), plan)).tolist() == PLAN


@pytest.mark.parametrize("seed", range(20))
def test_the_table_has_the_optimum_of_the_network(seed):
    rng = np.random.default_rng(seed)
    lanes = [(f"S{i}", f"D{j}", *rng.integers([-2, 9, 0], [9, 30, 2])) for i in range(3) for j in range(4)]
    supply = {f"S{i}": rng.integers(8, 15) for i in range(3)}
    demand = {f"D{j}": rng.integers(4, 12) for j in range(4)} | {"S0": 2}
    table, network = (read(lanes, supply, demand, maximize=seed % 2 == 0) for read in (problem_from_lanes, solve_lanes))
    assert solve(table).total_cost == network.total_cost
