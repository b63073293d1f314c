import pytest

from tests.formulas.calls import call, section

COSTS = [[None, "Oslo", "Bern"], ["Lille", 4, 6], ["Porto", 5, 3]]
LANES = [["From", "To", "Cost"], ["Lille", "Oslo", 4], ["Lille", "Bern", 6], ["Porto", "Oslo", 5], ["Porto", "Bern", 3]]
DEMAND = [["Oslo", 25], ["Bern", 25]]
AMPLE, EXACT = [["Lille", 60], ["Porto", 60]], [["Lille", 30], ["Porto", 20]]
FIXED = [["Porto", 120], ["Lille", 100]]
PROVED = "Proved optimal"


def test_the_default_view_has_the_plan_the_totals_and_the_status():
    assert section(call("TP_LOCATE", COSTS, AMPLE, DEMAND, FIXED), "Lille") == [
        ["Lille", 0, 0],
        ["Porto", 25, 25],
        ["Total cost", 320],
        ["Unused supply", 70],
        ["Shipping cost", 200],
        ["Fixed cost", 120],
        ["Open", 1],
        ["Open sources", "Porto"],
        ["Status", PROVED],
    ]


@pytest.mark.parametrize("costs", [COSTS, LANES])
def test_the_sources_are_listed_and_fixed_costs_go_by_name(costs):
    assert call("TP_LOCATE", costs, AMPLE, DEMAND, FIXED, "sources") == [
        ["Source", "Open", "Fixed cost", "Shipped", "Supply", "Status"],
        ["Lille", 0, 0, 0, 60, PROVED],
        ["Porto", 1, 120, 50, 60, ""],
    ]


def test_max_open_and_sourcing_reach_the_search():
    assert call("TP_LOCATE", COSTS, AMPLE, DEMAND, None, "row") == [[175, 2, "Lille, Porto", PROVED]]
    assert call("TP_LOCATE", COSTS, AMPLE, DEMAND, None, "row", None, 1.0) == [[200, 1, "Porto", PROVED]]
    supply = [["Lille", 60], ["Porto", 20]]
    assert call("TP_LOCATE", COSTS, supply, DEMAND, 1, "row", "Single") == [[251, 1, "Lille", PROVED]]


def test_the_limits_of_a_lane_list_hold():
    lanes = [[*row, limit] for row, limit in zip(LANES, ["Capacity", None, None, None, 10], strict=True)]
    assert call("TP_LOCATE", lanes, AMPLE, DEMAND, FIXED, "row") == [[350, 1, "Lille", PROVED]]


def test_unmet_demand_shows_in_the_shortest_view():
    assert call("TP_LOCATE", COSTS, [10, 10], DEMAND, 5, "row")[0][-1] == f"{PROVED}; unmet demand 30"


@pytest.mark.parametrize(
    ("costs", "trip_costs"),
    [
        (COSTS, [[40, 200], [10, 40]]),
        (COSTS, [[None, "Bern", "Oslo"], ["Porto", 40, 10], ["Lille", 200, 40]]),
        (LANES, [["Trip cost"], [40], [200], [10], [40]]),
    ],
)
def test_the_routes_add_up_to_the_total(costs, trip_costs):
    # With t on Lille>Oslo the units cost 290 - 4t. The totals at t = 5, 20 and 25 are 520, 500 and 510.
    assert call("TP_TRUCKS", costs, EXACT, DEMAND, trip_costs, 20, "routes") == [
        ["From", "To", "Quantity", "Unit cost", "Trips", "Trip cost", "Cost", "Status"],
        ["Lille", "Oslo", 20, 4, 1, 40, 120, PROVED],
        ["Lille", "Bern", 10, 6, 1, 200, 260, ""],
        ["Porto", "Oslo", 5, 5, 1, 10, 35, ""],
        ["Porto", "Bern", 15, 3, 1, 40, 85, ""],
    ]
    assert call("TP_TRUCKS", costs, EXACT, DEMAND, trip_costs, 20, "row") == [[500, 4, PROVED]]


def test_the_trips_line_up_with_costs():
    assert call("TP_TRUCKS", COSTS, EXACT, DEMAND, 50, 10, "trips") == [[3, 1], [0, 2]]
    assert call("TP_TRUCKS", COSTS, EXACT, DEMAND, 50, 10)[-2:] == [["Lille", 3, 1], ["Porto", 0, 2]]


@pytest.mark.parametrize(
    ("name", "more", "code", "words"),
    [
        ("TP_LOCATE", ([[100], [None]],), "#VALUE!", "fixed_costs"),
        ("TP_LOCATE", (1, None, "one"), "#VALUE!", 'sourcing must be "split" or "single"'),
        ("TP_LOCATE", (1, None, None, 1), "#N/A", "It takes at least 2"),
        ("TP_LOCATE", (1, None, None, None, -1), "#VALUE!", "effort"),
        ("TP_TRUCKS", (None,), "#VALUE!", "trip_costs is empty"),
        ("TP_TRUCKS", ([[1, None], [1, 1]],), "#VALUE!", "Lille>Bern is missing"),
        ("TP_TRUCKS", (1, "big"), "#VALUE!", "size"),
    ],
)
def test_a_failure_names_its_cause(name, more, code, words):
    [[shown, message]] = call(name, COSTS, EXACT, DEMAND, *more)
    assert shown == code
    assert words in message
