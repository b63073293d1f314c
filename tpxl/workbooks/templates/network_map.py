"""The network template's map: a scatter chart, and the sheet of points behind it."""

from collections.abc import Sequence
from typing import Any

from tpxl.workbooks.templates import styles
from tpxl.workbooks.templates.page import Page

_FIRST = 6
_NO_AXIS = {"visible": False, "major_gridlines": {"visible": False}}


def draw_map(page: Page, address: str, is_open: str, route_ends: Sequence[str], room: tuple[int, int]) -> None:
    """Put the map on `page`, from the names Sites and Customers, which have `room` for so many rows.

    `is_open` is the range with 1 for each open site. `route_ends` are the cells that name each route's two ends.
    """
    points = Page(
        page.book,
        "Map points",
        "The points of the map",
        "Degrees east and north of the middle. A chart cannot skip a formula, so unused rows repeat a point.",
    )
    points.sheet.set_tab_color(styles.LINE)
    points.columns("A:J", 12, styles.TWO_PLACES)
    headings = ["Site", "East", "North", "Open: east", "North", "Customer", "East", "North", "Route: east", "North"]
    points.rows(f"A{_FIRST - 1}", [headings], styles.HEADER, styles.RIGHT)

    def cells(first: str, last: str, count: int) -> str:
        return f"${first}${_FIRST}:${last}${_FIRST + count - 1}"

    tables = []
    for places, columns, count in zip(("Sites", "Customers"), (("A", "B", "C"), ("F", "G", "H")), room, strict=True):
        _place_points(points, places, columns)
        tables.append(cells(columns[0], columns[2], count))
    sites = cells("B", "C", room[0])
    first_open = f"INDEX({sites},IFERROR(MATCH(1,{is_open},0),1),{{1,2}})"
    points.formula(f"D{_FIRST}", f"=IF(IFERROR({is_open}=1,FALSE),{sites},{first_open})")
    # Two rows for each route, and an empty one at which the line breaks.
    for index, end in enumerate(route_ends):
        # Calc draws the chart before the extension has made a result's text fit to look up. &"" does the same.
        point = f'=IFERROR(VLOOKUP({end}&"",{tables[index % 2]},{{2,3}},FALSE),$B${_FIRST}:$C${_FIRST})'
        points.formula(f"I{_FIRST + index + index // 2}", point)

    chart = page.chart(address, {"type": "scatter"}, "Depots and their customers", (520, 460))

    def add(name: str, columns: str, rows: tuple[int, int], look: dict[str, Any]) -> None:
        east, north = ("=" + points.address(f"{c}{_FIRST + rows[0]}:{c}{_FIRST + rows[1] - 1}") for c in columns)
        chart.add_series({"name": name, "categories": east, "values": north, **look})

    line = {"line": {"color": "#A9C8E8", "width": 1.25}, "marker": {"type": "none"}}
    add("Routes", "IJ", (0, len(route_ends) * 3 // 2), line)
    add("Customers", "GH", (0, room[1]), _marks("circle", 5, styles.BLUE))
    # A series for each site, since a series' name is the one label that every program takes from a cell.
    label = {"series_name": True, "value": False, "position": "above", "font": styles.CHART_FONT}
    for site in range(room[0]):
        look = _marks("square", 5, "#98A2B0") | {"data_labels": label}
        add("=" + points.address(f"A{_FIRST + site}"), "BC", (site, site + 1), look)
    add("Open depots", "DE", (0, room[0]), _marks("square", 10, styles.NAVY))
    chart.set_x_axis(_NO_AXIS)
    chart.set_y_axis(_NO_AXIS)


def _place_points(page: Page, places: str, columns: tuple[str, str, str]) -> None:
    """Each place's name and position. A degree of longitude is shortened as it is at the customers' mean latitude."""
    names, latitudes, longitudes = (f"INDEX({places},0,{number})" for number in (1, 2, 3))
    middle_north, middle_east = (f"AVERAGE(INDEX(Customers,0,{number}))" for number in (2, 3))
    north, east = (
        f'IF({degrees}="",INDEX({places},1,{number}),{degrees})'
        for number, degrees in ((2, latitudes), (3, longitudes))
    )
    # A chart makes up a name for a series whose name is empty.
    page.formula(f"{columns[0]}{_FIRST}", f'=IF({names}=""," ",TRIM({names}))')
    page.formula(f"{columns[1]}{_FIRST}", f"=IFERROR(({east}-{middle_east})*COS(RADIANS({middle_north})),0)")
    page.formula(f"{columns[2]}{_FIRST}", f"=IFERROR({north}-{middle_north},0)")


def _marks(shape: str, size: int, colour: str) -> dict[str, Any]:
    return {"marker": {"type": shape, "size": size, "fill": {"color": colour}, "border": {"color": colour}}}
