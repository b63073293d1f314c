"""Great-circle distances between places."""

from typing import TYPE_CHECKING, Any

import numpy as np

from tpxl.cells.places import Places, read_places
from tpxl.model.arrays import Floats
from tpxl.model.errors import InputError
from tpxl.model.inputs import check_size

if TYPE_CHECKING:
    import pandas as pd

EARTH_RADIUS_KM = 6371.0088
"""The mean radius of the WGS 84 ellipsoid."""
KM_PER_UNIT = {"km": 1.0, "mi": 1.609344, "nmi": 1.852, "m": 0.001}

_SPELLINGS = {"mile": "mi", "kilometre": "km", "kilometer": "km", "nautical mile": "nmi", "metre": "m", "meter": "m"}
_FAR_KM = 1000
_MUCH_NEARER = 8


def distances(origins: Any, destinations: Any, unit: str = "km") -> "pd.DataFrame":
    """Find the great-circle distance from each origin to each destination. Roads are longer.

    Parameters
    ----------
    origins, destinations : rows, DataFrame or dict
        Rows of name, latitude and longitude in degrees, or a dict of name to (latitude, longitude). Under the
        headings Latitude and Longitude the columns may come in any order, and others are passed over.
    unit : {"km", "mi", "nmi", "m"}

    Returns
    -------
    pandas.DataFrame
        The origins as index and the destinations as columns, ready to be the costs of a `Problem`.

    Raises
    ------
    InputError
        If a coordinate is missing or out of range, or latitude and longitude look swapped.

    Examples
    --------
    >>> distances([("Lille", 50.63, 3.06)], [("Porto", 41.15, -8.61), ("Graz", 47.07, 15.44)]).round()
            Porto   Graz
    Lille  1385.0  987.0
    """
    import pandas as pd

    starts, ends = read_places(origins, "origins"), read_places(destinations, "destinations")
    return pd.DataFrame(
        distance_table(starts, ends, unit), index=pd.Index(starts.labels), columns=pd.Index(ends.labels)
    )


def distance_table(origins: Places, destinations: Places, unit: str) -> Floats:
    """Return the distances in `unit`, with a row for each origin."""
    word = str(unit).strip().casefold().removesuffix("s")
    if (word := _SPELLINGS.get(word, word)) not in KM_PER_UNIT:
        raise InputError(f"unit must be one of {', '.join(KM_PER_UNIT)}, not {unit!r:.40}.")
    check_size(len(origins.labels), len(destinations.labels))
    table = _great_circle(origins.degrees, destinations.degrees)
    _refuse_swapped(origins, destinations, table)
    return table / KM_PER_UNIT[word]


def _great_circle(starts: Floats, ends: Floats) -> Floats:
    """The haversine formula, in kilometres."""
    (latitude, longitude), (end_latitude, end_longitude) = np.radians(starts).T[:, :, None], np.radians(ends).T
    across = np.cos(latitude) * np.cos(end_latitude) * np.sin((end_longitude - longitude) / 2) ** 2
    haversine = np.minimum(np.sin((end_latitude - latitude) / 2) ** 2 + across, 1)
    kilometres: Floats = 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(haversine))
    return kilometres


def _refuse_swapped(origins: Places, destinations: Places, table: Floats) -> None:
    """Two lists that are far apart, but would lie together if one had its columns the other way round."""
    if (origins.headed and destinations.headed) or table.min() < _FAR_KM:
        return
    swapped = _great_circle(origins.degrees[:, ::-1], destinations.degrees)
    if np.median(swapped.min(axis=0)) * _MUCH_NEARER < table.min() and np.abs(origins.degrees).max() <= 90:
        suspect = "destinations" if origins.headed else "origins" if destinations.headed else "one list"
        raise InputError(
            f"Latitude and longitude look swapped in {suspect}: as given, the nearest pair is {table.min():,.0f} km "
            "apart. Put latitude first. If the order is right, head both lists Name, Latitude, Longitude."
        )
