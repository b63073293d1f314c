import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.optimize import linprog

from tests.exact.problems import COST_KINDS, QUANTITY_KINDS, problems
from tests.oracle import checked_solve, highs_total
from tpxl import InfeasibleError, InputError, Problem
from tpxl.exact.network.cheapest_flow import cheapest_flow
from tpxl.exact.table.optimum import optimum

pytestmark = pytest.mark.usefixtures("engine")


@st.composite
def networks(draw):
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    places, lanes = rng.integers(1, 8), rng.integers(1, 30)
    quantities = QUANTITY_KINDS[draw(st.sampled_from(list(QUANTITY_KINDS)))]
    supply, demand = (quantities(rng, places) * (rng.random(places) < 0.5) for _ in range(2))
    if draw(st.booleans()) and demand.any():
        demand *= supply.sum() / demand.sum()
    costs = COST_KINDS[draw(st.sampled_from(list(COST_KINDS)))](rng, lanes)
    costs[rng.random(lanes) < 0.1] = np.inf
    minimum = quantities(rng, lanes) * (rng.random(lanes) < 0.05) * np.isfinite(costs)
    limited = rng.random(lanes) < draw(st.sampled_from([0, 0.6, 1]))
    return {
        "names": [f"P{place}" for place in range(places)],
        "supply": supply,
        "demand": demand,
        "tails": rng.integers(0, places, lanes),
        "heads": rng.integers(0, places, lanes),
        "costs": costs,
        "capacity": np.where(limited, minimum + quantities(rng, lanes), np.inf),
        "minimum": minimum,
        "maximize": rng.random() < 0.2,
    }


def by_highs(names, supply, demand, tails, heads, costs, capacity, minimum, maximize):
    """Each place sends what it has less what it wants; the larger side may fall short, up to its own quantity."""
    places, lanes, sign = len(names), np.arange(len(costs)), -1 if maximize else 1
    entries = np.repeat([1.0, -1.0], len(lanes)), (np.concatenate([tails, heads]), np.tile(lanes, 2))
    surplus = supply.sum() > demand.sum()
    matrix = sparse.hstack([sparse.coo_array(entries, (places, len(lanes))), sparse.eye(places) * (2 * surplus - 1)])
    upper = np.concatenate([np.where(np.isinf(costs), 0, capacity), supply if surplus else demand])
    bounds = np.column_stack([np.append(minimum, np.zeros(places)), upper])
    objective = np.append(sign * np.where(np.isinf(costs), 0, costs), np.zeros(places))
    result = linprog(objective, A_eq=matrix, b_eq=supply - demand, bounds=bounds, options={"presolve": False})
    return sign * result.fun if result.status == 0 else None


def assert_proven(network, flow):
    """The flow is feasible, and its prices show that no lane could do better."""
    tails, heads, places = network["tails"], network["heads"], len(network["names"])
    sent = np.bincount(tails, flow.shipped, places) - np.bincount(heads, flow.shipped, places)
    assert sent + flow.unused_supply - flow.unmet_demand == pytest.approx(
        network["supply"] - network["demand"], abs=1e-9
    )
    above, below = flow.shipped - network["minimum"], network["capacity"] - flow.shipped
    assert min(above.min(), below.min()) > -1e-9
    is_open = np.isfinite(network["costs"])
    assert not flow.shipped[~is_open].any()
    reduced = (network["costs"] - flow.prices[tails] + flow.prices[heads]) * (-1 if network["maximize"] else 1)
    assert (reduced[is_open & (below > 1e-9)] > -1e-7).all()
    assert (reduced[above > 1e-9] < 1e-7).all()
    assert reduced[flow.basic] == pytest.approx(0, abs=1e-7)
    assert flow.prices[flow.basic_slack] == pytest.approx(0)


@settings(max_examples=200)
@given(networks())
def test_flows_equal_highs(network):
    expected = by_highs(**network)
    if expected is None:
        with pytest.raises((InfeasibleError, InputError), match=r"No plan exists|has no limit"):
            cheapest_flow(**network)
        return
    flow = cheapest_flow(**network)
    assert flow.total_cost == pytest.approx(expected, abs=1e-7)
    assert_proven(network, flow)


@settings(max_examples=120)
@given(problems(), st.integers(0, 2**32))
def test_route_limits_equal_highs(problem, seed):
    rng = np.random.default_rng(seed)
    share = np.minimum.outer(problem.supply, problem.demand)
    minimum = share / 4 * (rng.random(problem.shape) < 0.15) * ~problem.closed
    capacity = np.where(rng.random(problem.shape) < 0.6, share / 2, np.nan)
    problem = problem.replace(capacity=capacity, minimum=minimum)
    if not (plan := checked_solve(optimum, problem, highs_total(problem), abs=1e-7)):
        return
    assert not (plan.allocation > capacity + 1e-9).any()
    assert (plan.allocation >= minimum - 1e-9).all()
    assert len(plan.basis) == sum(problem.balance.shape) - 1


def lanes_flow(lanes, supply, demand, **options):
    names = list(dict.fromkeys(name for lane in lanes for name in lane[:2]))
    tails, heads = (np.array([names.index(lane[end]) for lane in lanes]) for end in (0, 1))
    quantities = (np.array([float(side.get(name, 0)) for name in names]) for side in (supply, demand))
    return cheapest_flow(names, *quantities, tails, heads, np.array([float(lane[2]) for lane in lanes]), **options)


def test_a_loop_that_gains_without_limit_is_named():
    lanes = [("Mill", "Hub", 1), ("Hub", "Port", 2), ("Port", "Hub", -3), ("Hub", "Shop", 1)]
    with pytest.raises(InputError, match="has no limit") as raised:
        lanes_flow(lanes, {"Mill": 5}, {"Shop": 5})
    assert "Hub>Port" in str(raised.value)
    assert "Port>Hub" in str(raised.value)
    assert (
        lanes_flow(lanes, {"Mill": 5}, {"Shop": 5}, capacity=np.array([np.inf, 100, np.inf, np.inf])).total_cost == -90
    )


def test_a_place_keeps_no_more_than_its_own_supply():
    flow = lanes_flow([("A", "B", -5), ("B", "C", 1)], {"A": 10, "B": 1}, {"C": 4})
    assert flow.shipped.tolist() == [4, 4]
    assert flow.unused_supply.tolist() == [6, 1, 0]


def test_a_full_lane_is_named_as_the_bottleneck():
    lanes = [("Mill", "Hub", 1), ("Hub", "Shop", 2), ("Hub", "Kiosk", 2)]
    with pytest.raises(InfeasibleError, match="Mill>Hub can carry only 7") as raised:
        lanes_flow(lanes, {"Mill": 20}, {"Shop": 6, "Kiosk": 4}, capacity=np.array([7, np.inf, np.inf]))
    assert (raised.value.destinations, raised.value.shortfall) == (("Shop", "Kiosk"), 3)


def test_minimums_above_a_demand_are_named():
    with pytest.raises(InfeasibleError, match=r"minimum on S1>D1 and S2>D1 is 6.* only 5, at D1") as raised:
        optimum(Problem([[1, 2], [3, 4]], [20, 20], [5, 10], minimum=3))
    assert raised.value.shortfall == 1


def test_limits_hold_beside_huge_costs_and_quantities():
    plan = optimum(Problem([[0.1, 1e32], [0.3, 0.2]], [4e20, 3e20], [3e20, 4e20], capacity=[[1e30, 1e30], [1, 3e20]]))
    assert plan.allocation.tolist() == [[3e20, 1e20], [0, 3e20]]


def test_memory_grows_with_the_lanes():
    shops = 2000
    demand, heads = np.append(0.0, np.ones(shops)), np.arange(1, shops + 1)
    supply, names = np.append(shops, np.zeros(shops)), [f"P{place}" for place in range(shops + 1)]
    tracemalloc.start()
    flow = cheapest_flow(names, supply, demand, np.zeros_like(heads), heads, heads * 1.0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert flow.total_cost == shops * (shops + 1) / 2
    assert peak < shops**2


def test_many_unrounded_capacities_equal_highs():
    rng = np.random.default_rng(0)
    capacity = rng.random((35, 35)) ** 4 * 9
    problem = Problem(rng.random((35, 35)), rng.random(35) * 9, rng.random(35) * 9, capacity=capacity)
    plan = optimum(problem)
    assert plan.total_cost == pytest.approx(highs_total(problem))
    assert (plan.allocation <= capacity + 1e-12).all()
