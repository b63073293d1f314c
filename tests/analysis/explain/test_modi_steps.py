import numpy as np
import pytest
from hypothesis import assume, given, settings
from scipy.optimize import linprog

import tpxl
from tests.exact.problems import problems
from tests.oracle import HARD_CASES, assert_feasible, highs_total, problem_of
from tpxl import Problem

BIG = 1e6


def value(price):
    """A figure such as `2M-3`, with a large number for M."""
    if not isinstance(price, str):
        return price
    times, rest = price.split("M")
    return int({"": 1, "-": -1}.get(times, times)) * BIG + float(rest or 0)


def balanced_costs(problem):
    costs = np.zeros(problem.balance.shape)
    costs[: problem.shape[0], : problem.shape[1]] = np.where(
        problem.closed, -BIG if problem.maximize else BIG, problem.costs
    )
    return costs


@settings(max_examples=120)
@given(problems())
def test_every_iteration_is_what_a_student_would_work_out(problem):
    assume(highs_total(problem) is not None)
    working, costs, sign = tpxl.modi_steps(problem, "NWC"), balanced_costs(problem), -1 if problem.maximize else 1
    assert working.solution.pivots == len(working.iterations) - 1 == tpxl.modi(problem, "NWC").pivots
    assert working.iterations[0].total_cost == tpxl.solve(problem, "NWC").total_cost
    for now, after in zip(working.iterations, [*working.iterations[1:], None], strict=True):
        reduced = costs - np.add.outer([value(u) for u in now.u], [value(v) for v in now.v])
        assert now.u[0] == 0
        assert [reduced[cell] for cell in now.shipments] == pytest.approx([0] * len(now.shipments), abs=1e-6)
        assert np.array([list(map(value, row)) for row in now.reduced_costs()]) == pytest.approx(reduced, abs=1e-6)
        if after is None:
            assert now.move is None
            assert (sign * reduced).min() > -1e-6
            assert now.total_cost == pytest.approx(highs_total(problem), abs=1e-7)
            break
        move = now.move
        assert move.entering == tuple(np.argwhere(sign * reduced < (sign * reduced).min() + 1e-6)[0])
        assert value(move.reduced_cost) == pytest.approx(reduced[move.entering], abs=1e-6)
        for place, (cell, following) in enumerate(zip(move.loop, move.loop[1:] + move.loop[:1], strict=True)):
            assert cell[place % 2] == following[place % 2]
        assert move.quantity == now.shipments[move.leaving] == min(now.shipments[cell] for cell in move.loop[1::2])
        expected = now.shipments | {move.entering: 0}
        for place, cell in enumerate(move.loop):
            expected[cell] += (-1) ** place * move.quantity
        del expected[move.leaving]
        assert after.shipments == pytest.approx(expected, abs=1e-9)
        assert move.total_cost == after.total_cost


def has_other_optimum(problem, plan):
    """Whether HiGHS can, at the optimal total, ship anything on a cell that `plan` leaves empty."""
    balance, costs = problem.balance, balanced_costs(problem)
    m, n = balance.shape
    empty = np.ones((m, n))
    for cell, count in plan.flows.items():
        empty[cell] = count == 0
    lines = np.vstack([np.kron(np.eye(m), np.ones(n)), np.kron(np.ones(m), np.eye(n))])
    totals = np.append(balance.amounts(balance.supply + balance.demand), plan.total_cost)
    closed = np.abs(costs.ravel()) == BIG
    bounds = [(0, 0 if is_closed else None) for is_closed in closed]
    return (
        linprog(-empty.ravel(), A_eq=np.vstack([lines, costs.ravel() * ~closed]), b_eq=totals, bounds=bounds).fun
        < -1e-6
    )


@settings(max_examples=120)
@given(problems(largest=4, costs=("ties",)))
def test_another_optimum_is_reported_just_when_there_is_one(problem):
    assume(highs_total(problem) is not None and not problem.balance.dust)
    working = tpxl.modi_steps(problem)
    assert (working.alternative is not None) == has_other_optimum(problem, working.solution)
    assert working.uniqueness.startswith("Another" if working.alternative else "This is the only")
    if working.alternative:
        assert_feasible(working.alternative)
        assert working.alternative.total_cost == working.solution.total_cost
        assert (working.alternative.allocation != working.solution.allocation).any()


def test_a_zero_reduced_cost_with_nothing_to_move_is_not_another_optimum():
    working = tpxl.modi_steps(Problem([[1, 2], [3, 4]], [5, 0], [2, 3]), "NWC")
    assert working.alternative is None
    assert "nothing can move" in working.uniqueness


def test_a_tie_between_square_roots_is_a_tie():
    working = tpxl.modi_steps(Problem(np.sqrt([[2, 8, 3], [18, 32, 700]]), [2, 1], [1, 1, 1]), [[1, 0, 1], [0, 1, 0]])
    assert all(step.move is None or abs(step.move.reduced_cost) > 1e-9 for step in working.iterations)
    assert working.alternative is not None


@pytest.mark.parametrize("entry", [entry for entry in HARD_CASES if entry["id"] != "no-plan"], ids=lambda e: e["id"])
def test_hard_cases_end_at_their_optimum(entry):
    assert tpxl.modi_steps(problem_of(entry), "NWC").iterations[-1].total_cost == pytest.approx(entry["optimal"])


def test_a_plan_that_is_not_basic_is_made_basic_and_says_so():
    working = tpxl.modi_steps(Problem([[4, 6], [5, 3]], [30, 20], [25, 25]), [[15, 15], [10, 10]])
    assert working.start == "Your plan"
    assert "not basic" in working.notes[0]
    assert working.solution.total_cost == 190


def test_too_many_routes_and_route_limits_are_refused():
    with pytest.raises(tpxl.LimitError, match="10,000 routes; this problem has 10,100"):
        tpxl.modi_steps(Problem(np.ones((101, 100)), np.ones(101), np.ones(100)))
    with pytest.raises(tpxl.InputError, match="capacity or minimum"):
        tpxl.modi_steps(Problem([[1]], [1], [1], capacity=5))
