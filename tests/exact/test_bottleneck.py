import numpy as np
import pytest
from hypothesis import assume, given, settings

from tests.exact.problems import problems
from tests.oracle import highs_total, problem_of
from tpxl import InfeasibleError, Problem
from tpxl.exact.table.optimum import optimum


def failure(problem):
    with pytest.raises(InfeasibleError) as raised:
        optimum(problem)
    return raised.value


def test_both_sides_of_a_small_bottleneck_are_named():
    error = failure(problem_of("no-plan"))
    assert (error.sources, error.destinations, error.shortfall) == (("S1", "S2"), ("D1",), 3)
    assert str(error) == (
        "No plan exists: S1 and S2 must ship 8, but the demand within reach is only 5, at D1. "
        "Also, D2 and D3 need 5, but the supply within reach is only 2, at S3. The shortfall is 3."
    )


def test_a_destination_with_no_open_route_is_named():
    error = failure(Problem([[1, None], [2, None]], [9, 9], [3, 2.5], destinations=["Porto", "Faro"]))
    assert (
        str(error) == "No plan exists: Faro needs 2.5, but no open route comes from any supply. The shortfall is 2.5."
    )


@pytest.mark.parametrize("length", [5, 40, 400])
def test_the_message_fits_a_cell_whatever_the_names(length):
    costs = np.where(np.arange(30)[:, None] < 15, np.where(np.arange(30) < 9, 1, np.inf), 1)
    names = [f"{index:_>{length}}" for index in range(30)]
    error = failure(Problem(costs, np.ones(30), np.ones(30), sources=names, destinations=names))
    assert len(str(error)) < 255
    assert (error.sources, error.destinations, error.shortfall) == (tuple(names[:15]), tuple(names[:9]), 6)


@settings(max_examples=40)
@given(problems(largest=4))
def test_the_bottleneck_is_short_by_what_highs_cannot_ship(problem):
    assume(problem.closed.any() and highs_total(problem) is None)
    error = failure(problem)
    assert error.shortfall == pytest.approx(highs_total(problem.replace(costs=problem.closed * 1.0, maximize=False)))
    rows, columns = np.isin(problem.sources, error.sources), np.isin(problem.destinations, error.destinations)
    excess = problem.supply[rows].sum() - problem.demand[columns].sum()
    assert abs(excess) == pytest.approx(error.shortfall)
    ways_round = np.outer(rows, ~columns) if excess > 0 else np.outer(~rows, columns)
    assert problem.closed[ways_round & np.outer(problem.supply > 0, problem.demand > 0)].all()
