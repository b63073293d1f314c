import tracemalloc

import numpy as np
import pandas as pd
import pytest

import tpxl
from tests.exact.test_network import by_highs
from tpxl import InfeasibleError, InputError

LANES = [("Lille", "Depot", 1, 20), ("Depot", "Porto", 2, None), ("Lille", "Porto", 5, None)]
SUPPLY, DEMAND = {"Lille": 30}, {"Porto": 25}


@pytest.mark.parametrize("seed", range(40))
def test_the_total_is_that_of_highs(seed):
    rng = np.random.default_rng(seed)
    names, maximize = [f"P{place}" for place in range(6)], seed % 4 == 0
    tails, heads = np.nonzero((rng.random((6, 6)) < 0.7) & ~np.eye(6, dtype=bool))
    supply, demand = rng.integers(0, 30, (2, 6)) * (rng.random((2, 6)) < 0.6)
    costs = np.where(rng.random(len(tails)) < 0.1, np.inf, rng.integers(0, 999, len(tails)) / 10)
    minimum = 2 * (rng.random(len(tails)) < 0.1) * np.isfinite(costs)
    capacity = np.where(rng.random(len(tails)) < 0.5 + maximize, rng.integers(2, 15, len(tails)), np.inf)
    lanes = zip(np.take(names, tails), np.take(names, heads), costs, capacity, minimum, strict=True)
    arguments = lanes, pd.Series(supply, names), pd.Series(demand, names)
    if (best := by_highs(names, supply, demand, tails, heads, costs, capacity, minimum, maximize)) is None:
        with pytest.raises(InfeasibleError):
            tpxl.solve_lanes(*arguments, maximize=maximize)
        return
    plan = tpxl.solve_lanes(*arguments, maximize=maximize)
    assert plan.total_cost == pytest.approx(best)
    sent = np.bincount(tails, plan.shipped, 6) - np.bincount(heads, plan.shipped, 6)
    assert sent + np.subtract([*plan.unused_supply.values()], [*plan.unmet_demand.values()]) == pytest.approx(
        supply - demand
    )


def test_frames_are_read_by_their_headings():
    lanes = pd.DataFrame(LANES, columns=["origin", "destination", "unit_cost", "max_load"]).iloc[:, ::-1]
    plan = tpxl.solve_lanes(lanes, pd.DataFrame([("LILLE ", 30)]), pd.DataFrame({"need": DEMAND}))
    assert (plan.total_cost, plan.transshipment, plan.unused_supply) == (85, ("Depot",), {"LILLE": 5})
    assert plan.to_frame().iloc[1].tolist() == ["Depot", "Porto", 20, 2]


def test_a_transshipment_point_may_have_its_own_supply_and_demand():
    plan = tpxl.solve_lanes(LANES, SUPPLY | {"Depot": 7}, DEMAND | {"Depot": 3})
    assert plan.shipped.tolist() == [20, 24, 1]


@pytest.mark.parametrize(
    ("lane", "message"),
    [
        (("Lile", "Porto", 1), r"row 4 \(Lile>Porto\): 'Lile' is not in supply.*mean 'Lille'"),
        (("Lille", "Dpot", 1), "'Dpot' is not in demand.*mean 'Depot'"),
        (("lille", "PORTO", 4), "row 4: the lane Lille>Porto is repeated from lanes, row 3"),
        (("Lille", "Depot", 1, 20), "row 4: .* from lanes, row 1"),
        (("Lille", "Lille", 3), "different names"),
        (("Porto", "Lille", 1, -1), "capacity is negative"),
        (("Porto", "Lille", 1, 1, 2), "above the capacity"),
        (("Porto", "Lille", None, None, 2), "closed, but has a minimum"),
        (("Porto", "Lille", "one"), "row 4, Cost"),
        (("Porto", None, 1), "row 4, To: the name is missing"),
        (("Porto", "Lille"), "row 4 must hold"),
        (("Porto", "Lille", -9), "no limit"),
    ],
)
def test_a_faulty_lane_is_named(lane, message):
    with pytest.raises(InputError, match=message):
        tpxl.solve_lanes([*LANES, lane], SUPPLY, DEMAND)


@pytest.mark.parametrize(
    ("supply", "message"),
    [
        (SUPPLY | {"Depto": 5}, "'Depto', which is on no lane. Did you mean 'Depot'"),
        (SUPPLY | {"Total": 30}, "If it is a total"),
        (SUPPLY | {"Depot": 5, "Summe": 35}, "If it is a total"),
        (SUPPLY | {"lille": 5}, "twice"),
        ({"Lille": None}, "missing"),
        ({"Lille": -1}, "is negative"),
        ([30], "a name and a quantity"),
        ({}, "empty"),
    ],
)
def test_a_faulty_quantity_is_named(supply, message):
    with pytest.raises(InputError, match=message):
        tpxl.solve_lanes(LANES, supply, DEMAND)


def test_what_may_be_a_slip_is_solved_with_a_note():
    tiers = tpxl.solve_lanes([*LANES, ("Lille", "Depot", 2)], SUPPLY, DEMAND)
    assert (tiers.total_cost, "tiers" in tiers.notes[0]) == (80, True)
    assert tpxl.solve_lanes(LANES, SUPPLY | {"Gent": 4}, DEMAND).notes == ("No lane leads from Gent.",)
    twice = tpxl.solve_lanes([*LANES, ("Lille", "Depto", 1), ("Depto", "Porto", 1)], SUPPLY, DEMAND)
    assert twice.notes == ("'Depto' is read as a place of its own. Did you mean 'Depot'?",)
    hubs = [lane for hub in ("Hub 1", "Hub 2", "Hub A", "Hub B") for lane in (("Lille", hub, 1), (hub, "Porto", 1))]
    assert tpxl.solve_lanes(hubs, SUPPLY, DEMAND).notes == ()


def test_the_bottleneck_is_named():
    with pytest.raises(InfeasibleError, match=r"Porto needs 25, but Lille>Depot can carry only 20"):
        tpxl.solve_lanes(LANES[:2], SUPPLY, DEMAND)


def test_memory_grows_with_the_lanes_and_not_with_places_squared():
    def peak(count):
        lanes = [(f"S{at}", f"D{(at + step) % count}", 1 + step) for at in range(count) for step in range(2)]
        quantities = [{f"{letter}{at}": 1 for at in range(count)} for letter in "SD"]
        tracemalloc.start()
        try:
            assert tpxl.solve_lanes(lanes, *quantities).total_cost == count
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(2)
    assert peak(2000) < 15 * peak(200)
