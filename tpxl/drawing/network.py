"""A plan's flows as a picture and a page: on a map if the places have coordinates, and otherwise in columns."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias

from tpxl.drawing.page import page, paragraph, table
from tpxl.drawing.svg import INK, MUTED, element, escaped, picture, text, text_width, wrapped
from tpxl.model.problem import Problem
from tpxl.model.wording import listing, number
from tpxl.reading.result import Reading
from tpxl.workbooks.answer import Answer
from tpxl.workbooks.report import account

MOST_FLOWS = 1000

# The first six stay apart for colour-blind readers.
_COLOURS = (
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#cc79a7",
    "#e69f00",
    "#56b4e9",
    "#6a3d9a",
    "#8c510a",
    "#666666",
    "#a6b000",
)
_WIDTH, _MARGIN, _ROW, _TYPE, _WIDEST_NAME = 920, 24, 22, 13, 170
_MOST_FIGURES = 40
_KM_PER_DEGREE = 111.2

Point: TypeAlias = tuple[float, float]


class Location(NamedTuple):
    name: str
    is_destination: bool = False
    """Tells a table's destination from a source of the same name."""


class Shipment(NamedTuple):
    start: Location
    end: Location
    quantity: float


def answer_page(reading: Reading, answer: Answer) -> str:
    """The total, the drawing, the routes in use, and what was read."""

    def shown(row: Sequence[object]) -> list[str]:
        return [number(cell) if isinstance(cell, float) else str(cell) for cell in row]

    body = [paragraph(": ".join(shown(row))) for row in answer.figures]
    if answer.kind != "linear":
        body += _figure(reading, answer)
    header, *rows = map(shown, answer.rows)
    body += [f"<h2>{answer.row_noun.capitalize()}s in use</h2>", table(header, rows), "<h2>What was read</h2>"]
    return page(answer.title, [*body, *map(paragraph, [*account(reading), *answer.notes, *answer.advice])])


def _figure(reading: Reading, answer: Answer) -> list[str]:
    content = reading.content
    is_table, are_pairs = isinstance(content, Problem), answer.kind == "assignment"
    flows = [
        Shipment(
            Location(str(row[0])),
            Location(str(row[1]), is_table),
            1.0 if are_pairs else float(row[2]),
        )
        for row in answer.rows[1:]
    ]
    if not flows:
        return [paragraph("Nothing is shipped.")]
    caption = "A wider line carries more, and has the colour of the place that it leaves."
    if len(flows) > MOST_FLOWS:
        caption += f" Only the largest {MOST_FLOWS:,} of {len(flows):,} are drawn."
        flows = sorted(flows, key=lambda flow: -flow.quantity)[:MOST_FLOWS]
    used = {place for flow in flows for place in flow[:2]}
    unplaced = sorted({place.name for place in used} - reading.coordinates.keys())
    if unplaced:
        drawing = flow_columns(flows)
        if reading.coordinates:
            caption += f" There is no map, since the coordinates of {listing(unplaced)} are missing."
    else:
        sources = map(Location, content.sources if isinstance(content, Problem) else ())
        idle = [place for place in sources if place not in used and place.name in reading.coordinates]
        drawing = flow_map(flows, idle, reading.coordinates)
        caption += " A square sends, a dot receives, and a hollow square ships nothing. North is up."
    return [f"<figure>{drawing}<figcaption><small>{paragraph(caption)}</small></figcaption></figure>"]


def flow_columns(flows: Sequence[Shipment]) -> str:
    """An SVG with the sources at the left, the destinations at the right, and any hubs between."""
    columns = _columns(flows)
    room = [
        min(max(text_width(place.name, _TYPE) for place in side), _WIDEST_NAME) for side in (columns[0], columns[-1])
    ]
    left, right = _MARGIN + room[0], _WIDTH - _MARGIN - room[1]
    tallest = max(map(len, columns))
    height = 2 * _MARGIN + max(_ROW * tallest, min(90 * tallest, 480))
    points = {
        place: (left + (right - left) * depth / (len(columns) - 1), _MARGIN + (height - 2 * _MARGIN) * share)
        for depth, column in enumerate(columns)
        for index, place in enumerate(column)
        for share in [(index + 0.5) / len(column)]
    }
    colours, largest = _colours(flows), max(flow.quantity for flow in flows)
    lines, labels = [], _Lettering()
    for depth, column in enumerate(columns):
        for place in column:
            x, y = points[place]
            beside = (x - 12, y, "end") if depth == 0 else (x + 12, y, "start")
            labels.put(place.name, [(x, y - 20, "middle") if 0 < depth < len(columns) - 1 else beside], always=True)
    for flow in flows:
        (x, y), (end_x, end_y) = points[flow.start], points[flow.end]
        middle = (x + end_x) / 2
        path = f"M{x:.1f} {y:.1f}C{middle:.1f} {y:.1f} {middle:.1f} {end_y:.1f} {end_x:.1f} {end_y:.1f}"
        lines.append(_line(flow, path, colours, 1.2 + 9 * flow.quantity / largest))
        if len(flows) <= _MOST_FIGURES and any(each.quantity != 1 for each in flows):
            spots = [_on_curve((x, y), (end_x, end_y), share) for share in (0.7, 0.3, 0.6, 0.4, 0.8, 0.2, 0.5)]
            labels.put(number(flow.quantity), [(*spot, "middle") for spot in spots])
    marks = [_mark(place, point, colours) for place, point in points.items()]
    return picture(_WIDTH, height, [*lines, *marks, *labels.elements], "The plan's flows, from left to right")


def flow_map(flows: Sequence[Shipment], idle: Sequence[Location], coordinates: Mapping[str, Point]) -> str:
    """An SVG with each place at its latitude and longitude. `idle` are the sources that ship nothing."""
    places = list(dict.fromkeys([*(flow.start for flow in flows), *idle, *(flow.end for flow in flows)]))
    points, height, km_per_pixel = _projected([coordinates[place.name] for place in places])
    at, colours, largest = dict(zip(places, points, strict=True)), _colours(flows), max(flow.quantity for flow in flows)
    lines = [
        _line(flow, "M{:.1f} {:.1f}L{:.1f} {:.1f}".format(*at[flow.start], *at[flow.end]), colours, width)
        for flow in flows
        for width in [0.8 + 5 * flow.quantity / largest]
    ]
    labels = _Lettering()
    for place, (x, y) in at.items():
        reach = 4 if place.is_destination else 7
        labels.boxes.append((x - reach, y - reach, x + reach, y + reach))
    named = set()
    for place, (x, y) in at.items():
        spots = [(x + 10, y, "start"), (x - 10, y, "end"), (x, y - 16, "middle"), (x, y + 16, "middle")]
        if place.name not in named:
            labels.put(place.name, spots, always=place in colours or place in idle)
        named.add(place.name)
    marks = [_mark(place, at[place], colours, place in idle) for place in reversed(places)]
    drawn = [*lines, *marks, *labels.elements, *_scale_bar(km_per_pixel, height)]
    return picture(_WIDTH, height, drawn, "The plan's flows on a map")


def _columns(flows: Sequence[Shipment]) -> list[list[Location]]:
    """Each place one column past those that feed it, and near them in height, so that few lines cross."""
    feeders: dict[Location, list[Shipment]] = {place: [] for flow in flows for place in flow[:2]}
    for flow in flows:
        feeders[flow.end].append(flow)
    senders = {flow.start for flow in flows}
    waiting, columns = [place for place in feeders if place in senders], []
    heights: dict[Location, float] = {}

    def add(column: list[Location]) -> None:
        def mean_height(place: Location) -> float:
            known = [heights[flow.start] for flow in feeders[place] if flow.start in heights]
            return sum(known) / max(len(known), 1)

        columns.append(sorted(column, key=mean_height))
        heights.update((place, (index + 0.5) / len(column)) for index, place in enumerate(columns[-1]))

    while waiting:
        # Minimums can force goods round a loop, which is then opened at its first place.
        add([place for place in waiting if all(flow.start in heights for flow in feeders[place])] or waiting[:1])
        waiting = [place for place in waiting if place not in heights]
    if ends := [place for place in feeders if place not in senders]:
        add(ends)
    return columns


def _projected(coordinates: Sequence[Point]) -> tuple[list[Point], float, float]:
    """The points on an equirectangular map that is true at its middle latitude, its height, and its scale."""
    latitudes, longitudes = zip(*coordinates, strict=True)
    # The map is cut at the widest gap in longitude, so that places on both sides of 180° stay together.
    ordered = sorted(longitude % 360 for longitude in longitudes)
    west = max(zip([ordered[-1] - 360, *ordered], ordered, strict=False), key=lambda gap: gap[1] - gap[0])[1]
    narrowing = max(math.cos(math.radians((min(latitudes) + max(latitudes)) / 2)), 0.05)
    xs = [(longitude % 360 - west) % 360 * narrowing for longitude in longitudes]
    ys = [max(latitudes) - latitude for latitude in latitudes]
    pixels = 1 / max(max(xs) / (_WIDTH - 8 * _MARGIN), max(ys) / 640, 1e-6)
    left = (_WIDTH - max(xs) * pixels) / 2
    points = [(left + x * pixels, 1.5 * _MARGIN + y * pixels) for x, y in zip(xs, ys, strict=True)]
    return points, round(max(ys) * pixels + 4 * _MARGIN), _KM_PER_DEGREE / pixels


def _scale_bar(km_per_pixel: float, height: float) -> list[str]:
    power = 10.0 ** math.floor(math.log10(160 * km_per_pixel))
    km = max(step * power for step in (1, 2, 5) if step * power <= 160 * km_per_pixel)
    length, y = km / km_per_pixel, height - 14
    bar = element("path", d=f"M{_MARGIN} {y - 4}v4h{length:.1f}v-4", fill="none", stroke=MUTED)
    return [bar, text(_MARGIN + length + 6, y - 2, f"{number(km)} km", 12, "start", fill=MUTED)]


def _colours(flows: Sequence[Shipment]) -> dict[Location, str]:
    starts = dict.fromkeys(flow.start for flow in flows)
    return {place: _COLOURS[index % len(_COLOURS)] for index, place in enumerate(starts)}


def _on_curve(start: Point, end: Point, share: float) -> Point:
    across, down = 1.5 * share - 1.5 * share**2 + share**3, 3 * share**2 - 2 * share**3
    return start[0] + (end[0] - start[0]) * across, start[1] + (end[1] - start[1]) * down


def _line(flow: Shipment, path: str, colours: Mapping[Location, str], width: float) -> str:
    tip = element("title", escaped(f"{flow.start.name} → {flow.end.name}: {number(flow.quantity)}"))
    return element("path", tip, d=path, fill="none", stroke=colours[flow.start], stroke_width=width, stroke_opacity=0.6)


def _mark(place: Location, point: Point, colours: Mapping[Location, str], is_idle: bool = False) -> str:
    (x, y), tip = point, element("title", escaped(place.name))
    if place not in colours and not is_idle:
        return element("circle", tip, cx=x, cy=y, r=4, fill=INK, stroke="white")
    fill, stroke = ("white", MUTED) if is_idle else (colours[place], "white")
    return element("rect", tip, x=x - 7, y=y - 7, width=14, height=14, fill=fill, stroke=stroke, stroke_width=1.5)


class _Lettering:
    """Text that is put at the first of its spots where it covers nothing, or else is left to the tooltip."""

    def __init__(self) -> None:
        self.boxes: list[tuple[float, float, float, float]] = []
        self.elements: list[str] = []

    def put(self, words: str, spots: Sequence[tuple[float, float, str]], always: bool = False) -> None:
        words = wrapped(words, _WIDEST_NAME, _TYPE, most_lines=1)[0]
        width = text_width(words, _TYPE)
        boxes = [
            (left, y - 7, left + width, y + 7)
            for x, y, anchor in spots
            for left in [x - width * {"start": 0, "middle": 0.5, "end": 1}[anchor]]
        ]
        choice = next((index for index, box in enumerate(boxes) if self._is_free(*box)), 0 if always else None)
        if choice is not None:
            (x, y, anchor), weight = spots[choice], "bold" if always else None
            halo = {"stroke": "white", "stroke_width": 3, "stroke_linejoin": "round", "paint_order": "stroke"}
            self.boxes.append(boxes[choice])
            self.elements.append(text(x, y, words, _TYPE, anchor, font_weight=weight, **halo))

    def _is_free(self, left: float, top: float, right: float, bottom: float) -> bool:
        covers = any(left < box[2] and box[0] < right and top < box[3] and box[1] < bottom for box in self.boxes)
        return not covers and left >= 0 and right <= _WIDTH
