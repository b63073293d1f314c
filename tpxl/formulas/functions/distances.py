"""TP_DISTANCES: a cost table from latitudes and longitudes."""

from tpxl.analysis.planning.distances import distance_table
from tpxl.cells.places import read_places
from tpxl.formulas.function import Argument, Function, Grid
from tpxl.formulas.inputs.arguments import read_text
from tpxl.formulas.views import label_cell
from tpxl.model.errors import LimitError

_MOST_ROUTES = 4_000_000


def tp_distances(origins: object, destinations: object, unit: object = None) -> Grid:
    starts, ends = read_places(origins, "origins"), read_places(destinations, "destinations")
    if (routes := len(starts.labels) * len(ends.labels)) > _MOST_ROUTES:
        raise LimitError(f"{routes:,} distances are too many for a formula. tpxl.distances gives them in Python.")
    table = distance_table(starts, ends, read_text(unit, "unit", "km")).tolist()
    return [
        ["", *map(label_cell, ends.labels)],
        *([label_cell(label), *row] for label, row in zip(starts.labels, table, strict=True)),
    ]


FUNCTIONS = (
    Function(
        "TP_DISTANCES",
        "Great-circle distances as a labelled table, ready to be costs.",
        (
            Argument(
                "origins", "A row for each source: name, latitude and longitude in degrees. A header row may lead."
            ),
            Argument("destinations", "A row for each destination: name, latitude and longitude."),
            Argument("unit", '"km" (default), "mi", "nmi" or "m".', optional=True),
        ),
        tp_distances,
        example=((("Lille", 50.63, 3.06), ("Gent", 51.05, 3.72)), (("Porto", 41.15, -8.61), ("Graz", 47.07, 15.44))),
        details="[Planning](planning.md#distances) has the rules for headings and swapped coordinates.",
    ),
)
