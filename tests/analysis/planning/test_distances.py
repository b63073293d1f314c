import math

import numpy as np
import pandas as pd
import pytest

import tpxl
from tests.formulas.calls import call
from tpxl import InputError

RADIUS = 6371.0088
PLANTS = [("Lille", 50.63, 3.06), ("Gent", 51.05, 3.72)]
TOWNS = [("Porto", 41.15, -8.61), ("Graz", 47.07, 15.44)]


def by_vectors(first, second):
    def vector(latitude, longitude):
        latitude, longitude = math.radians(latitude), math.radians(longitude)
        return [math.cos(latitude) * math.cos(longitude), math.cos(latitude) * math.sin(longitude), math.sin(latitude)]

    a, b = vector(*first), vector(*second)
    return RADIUS * math.atan2(np.linalg.norm(np.cross(a, b)), np.dot(a, b))


EXPECTED = np.array([[by_vectors(plant[1:], town[1:]) for town in TOWNS] for plant in PLANTS])


def test_distances_are_the_angles_between_the_places():
    points = [*np.random.default_rng(0).uniform([-90, -180], [90, 180], (20, 2)), (0, 179.9), (0, -179.9), (90, 0)]
    places = [(f"P{index}", *point) for index, point in enumerate(points)]
    expected = [[by_vectors(first, second) for second in points] for first in points]
    assert tpxl.distances(places, places).to_numpy() == pytest.approx(np.array(expected), abs=1e-6)


@pytest.mark.parametrize(("unit", "kilometres"), [("mi", 1.609344), ("Miles", 1.609344), ("nmi", 1.852), ("m", 0.001)])
def test_units(unit, kilometres):
    assert tpxl.distances(PLANTS, TOWNS, unit).to_numpy() == pytest.approx(EXPECTED / kilometres)


@pytest.mark.parametrize(
    "towns",
    [
        [("Town", "Lat", "Long"), *TOWNS, (None, None, None)],
        [("Name", "Demand", "Longitude (°)", "Latitude"), *((name, 5, lon, lat) for name, lat, lon in TOWNS)],
        [("Porto", "41.15° N", "8.61 W"), ("Graz", "47,07", "15.44E")],
        {name: pair for name, *pair in TOWNS},
        pd.DataFrame(TOWNS),
        pd.DataFrame(TOWNS, columns=["town", "lat", "lng"]).set_index("town")[["lng", "lat"]],
    ],
)
def test_places_are_read_as_people_list_them(towns):
    frame = tpxl.distances(PLANTS, towns)
    assert list(frame.columns) == ["Porto", "Graz"]
    assert frame.to_numpy() == pytest.approx(EXPECTED)


@pytest.mark.parametrize(
    ("towns", "message"),
    [
        ([("Perth", 115.86, -31.95)], r"row 1 \(Perth\): the latitude 115.86 is not between -90 and 90.*swapped"),
        ([("Porto", 41.15, 351.39)], "longitude 351.39 is not between -180 and 180.$"),
        ([("Porto", "8.61 W", "41.15 N")], "swapped"),
        ([("Paris", 2.35, 48.86), ("Gent", 3.72, 51.05)], "look swapped in one list"),
        ([TOWNS[0], ("Graz", None, 15.44)], "row 2 .*latitude is missing"),
        ([(41.15, -8.61)], "3 columns"),
        ([], "empty"),
    ],
)
def test_unusable_places_are_named(towns, message):
    with pytest.raises(InputError, match=message):
        tpxl.distances(PLANTS, towns)


def test_headings_settle_what_looks_swapped():
    header = ("Name", "Latitude", "Longitude")
    frame = tpxl.distances([header, PLANTS[0]], [header, ("Buoy", 3.06, 50.63)])
    assert frame.iloc[0, 0] == pytest.approx(by_vectors((50.63, 3.06), (3.06, 50.63)))


def test_the_spill_is_ready_to_be_costs():
    total = call(
        "TP_COST", call("TP_DISTANCES", PLANTS, TOWNS), [["Gent", 1], ["Lille", 0]], [["Graz", 1], ["Porto", 0]]
    )
    assert total == pytest.approx(EXPECTED[1, 1])
