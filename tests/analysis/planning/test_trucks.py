import numpy as np
import pandas as pd
import pytest

import tpxl
from tests.analysis.planning.charged_problems import plain_optimum, seeded
from tpxl import InfeasibleError, InputError, Problem, trucks

TWO = Problem([[4, 6], [5, 3]], [30, 20], [25, 25], sources=["Lille", "Porto"], destinations=["Oslo", "Bern"])


@pytest.mark.parametrize("seed", range(50))
def test_the_total_is_that_of_a_plain_model(seed):
    problem, unit, random = seeded(seed, (4, 5))
    charges = random.uniform(0, 60, problem.shape).round(seed % 3) * (random.random(problem.shape) < 0.9)
    size = [None, 3 * unit, 5 * unit, 2.5][seed % 4]
    best = plain_optimum(problem, charges, size)
    if best is None:
        with pytest.raises(InfeasibleError, match="No plan exists"):
            trucks(problem, charges, size)
        return
    plan = trucks(problem, charges, size)
    assert plan.proved
    assert plan.total_cost == pytest.approx(best, abs=1e-4)
    assert plan.fixed_cost == pytest.approx((charges * plan.trips).sum())
    assert plan.shipping_cost == pytest.approx(tpxl.check_plan(problem, plan.allocation).total_cost)
    assert (plan.trips == (np.ceil(plan.allocation / size - 1e-9) if size else plan.allocation > 0)).all()


@pytest.mark.parametrize("size", [None, 7])
def test_the_search_finds_the_optimum_without_highs_and_repeats(size, monkeypatch):
    random = np.random.default_rng(1)
    problem = Problem(random.integers(1, 9, (6, 7)), random.integers(9, 20, 6), random.integers(5, 18, 7))
    charges = random.integers(50, 200, (6, 7))
    best = plain_optimum(problem, charges, size)
    monkeypatch.setattr("tpxl.exact.linear.trucks.search.can_afford", lambda *_: False)
    hasty, first, second = (trucks(problem, charges, size, effort=effort) for effort in (1e-5, 0.05, 0.05))
    assert not first.proved
    assert first.bound < first.total_cost == pytest.approx(best)
    assert hasty.total_cost > first.total_cost
    assert (first.allocation == second.allocation).all()


@pytest.mark.parametrize(("quantity", "size", "trips"), [(2.1, 0.7, 3), (0.1 + 0.2, 0.1, 3), (3e6 + 1, 1e6, 4)])
def test_trips_are_counted_as_on_paper(quantity, size, trips):
    plan = trucks(Problem([[0]], [quantity], [quantity]), 0.1, size)
    assert (plan.trips.tolist(), plan.total_cost, plan.proved) == ([[trips]], trips / 10, True)


def test_trip_costs_are_matched_by_name():
    charges = pd.DataFrame([[40, 10], [200, 40]], index=["Porto", "Lille"], columns=["Bern", "Oslo"])
    assert trucks(TWO, charges).total_cost == 190 + 40 + 200 + 40


def test_a_closed_route_needs_no_trip_cost():
    assert trucks(TWO.replace(costs=[[4, 6], [None, 3]]), [[1, 1], [None, 1]]).total_cost == 193


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([[1, None], [1, 1]],), "the cost of Lille>Bern is missing"),
        ((-1,), "must be 0 or more"),
        (([[1, 1]],), "trip_costs is 1 × 2, but costs is 2 × 2"),
        ((1, 0), "size must be a number above 0"),
        ((1, 1e-12), "more than 1,000,000,000 trips"),
    ],
)
def test_a_bad_argument_is_named(arguments, message):
    with pytest.raises(InputError, match=message):
        trucks(TWO, *arguments)
