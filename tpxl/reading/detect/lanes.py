"""A list of lanes, with its supply and demand, as a table of costs."""

from dataclasses import dataclass, field

import numpy as np

from tpxl.cells.headings import Role
from tpxl.cells.names import name_key
from tpxl.cells.values import read_cost
from tpxl.model.arrays import Floats
from tpxl.model.errors import InputError
from tpxl.model.inputs import check_size
from tpxl.model.wording import listing
from tpxl.reading.detect.draft import Draft
from tpxl.reading.detect.lane_lists import LaneList
from tpxl.reading.detect.quantities import Quantities, Stock, the_one
from tpxl.reading.sheet import BLANK, NUMBER, Place


@dataclass
class _Places:
    """The places at one end of the lanes, in the order in which they first appear."""

    role: Role
    names: list[str] = field(default_factory=list)
    cells: list[Place] = field(default_factory=list)
    index: dict[str, int] = field(default_factory=dict)
    of_lane: list[int] = field(default_factory=list)

    @classmethod
    def read(cls, lanes: LaneList, column: int, role: Role) -> "_Places":
        places, sheet = cls(role), lanes.sheet
        spellings: dict[object, int] = {}
        for row in lanes.rows:
            place = lanes.place(row, column)
            if (cell := sheet.cell(*place)) not in spellings:
                if not (name := sheet.label(place)):
                    raise sheet.fault(place, f"the lane has no {'start' if role is Role.SUPPLY else 'end'}.")
                spellings[cell] = places.index.setdefault(name_key(name), len(places.names))
                if spellings[cell] == len(places.names):
                    places.names.append(name)
                    places.cells.append(place)
            places.of_lane.append(spellings[cell])
        return places


def lane_draft(lanes: LaneList, stock: Stock) -> Draft:
    columns, unread = lanes.columns()
    beyond = max(lanes.headings) + 1
    if lanes.header is not None:
        for row in lanes.rows:
            lanes.sheet.require_no_spare_field(row, beyond, lanes.header)
    sources, destinations = _Places.read(lanes, lanes.start, Role.SUPPLY), _Places.read(lanes, lanes.end, Role.DEMAND)
    _refuse_transshipment(lanes, sources, destinations)
    draft = Draft(np.empty((0, 0)), [], [], sources.names, destinations.names, {"lanes": lanes.address})
    draft.title = lanes.headings[columns["cost"]]
    draft.parts["costs"] = lanes.describe(columns["cost"])
    draft.warnings += [f"{lanes.describe(column)} was not read." for column in unread]
    if NUMBER in lanes.sheet.kinds[lanes.rows, beyond : beyond + 1] and not lanes.sheet.text(lanes.header or 0, beyond):
        draft.warnings.append(f"{lanes.sheet.span(lanes.rows, [beyond])} has no heading, and was not read.")
    supplies, draft.supply = _quantities(lanes, sources, destinations, columns.get("supply"), stock, draft)
    demands, draft.demand = _quantities(lanes, destinations, sources, columns.get("demand"), stock, draft)
    if supplies is demands and sources.index.keys() & destinations.index.keys():
        raise InputError(f"{supplies} cannot be both the supply and the demand. Head one list Supply, one Demand.")
    shape = len(sources.names), len(destinations.names)
    check_size(*shape)
    _refuse_repeats(lanes, sources, destinations)

    def table(values: Floats | list[float], unlisted: float) -> Floats:
        full = np.full(shape, unlisted)
        full[sources.of_lane, destinations.of_lane] = values
        return full

    draft.costs = table(_costs(lanes, columns["cost"]), np.inf)
    for kind in ("capacity", "minimum"):
        if kind in columns:
            bounds = [lanes.sheet.bound(lanes.place(row, columns[kind]), kind) for row in lanes.rows]
            setattr(draft, kind, table(bounds, np.nan))
            draft.parts[kind] = lanes.describe(columns[kind])
    return draft


def _costs(lanes: LaneList, column: int) -> Floats:
    sheet = lanes.sheet
    costs: Floats = sheet.values[lanes.rows, column]
    for lane in np.flatnonzero(sheet.kinds[lanes.rows, column] != NUMBER):
        sheet.require_field(lanes.rows[lane], column)
        costs[lane] = sheet.read(read_cost, lanes.place(lanes.rows[lane], column))
    return costs


def _quantities(
    lanes: LaneList, places: _Places, others: _Places, column: int | None, stock: Stock, draft: Draft
) -> tuple[Quantities, list[float]]:
    """The list that was used, and each place's quantity. A listed place without lanes is added to `places`."""
    role, sheet = places.role, lanes.sheet
    if column is not None and role not in stock.given:
        chosen = _beside_the_lanes(lanes, places, column)
    elif lists := stock.named(role, places.names, sheet):
        chosen = the_one(lists, role)
    else:
        raise stock.lack(role, places.names, lanes.address)
    entries = chosen.by_name(others.names)
    for key, index in places.index.items():
        if key not in entries:
            raise sheet.fault(places.cells[index], f"{places.names[index]!r} has no {role.value} in {chosen}.")
    values = [chosen.read(entries[key][1], entries[key][0]) for key in places.index]
    unlisted = [entry for key, entry in entries.items() if key not in places.index and key not in others.index]
    for name, cell in unlisted:
        if chosen.covers(others.names) and entries.keys() & others.index.keys() - places.index.keys():
            raise chosen.sheet.fault(cell, f"{name!r} is on no lane, so this could be a supply or a demand.")
        places.names.append(name)
        values.append(chosen.read(cell, name))
    if unlisted:
        names = listing([repr(name) for name, _ in unlisted])
        draft.warnings.append(f"{chosen} gives a {role.value} for {names}, but no lane does. Those routes are closed.")
    draft.parts[role.value] = str(chosen)
    draft.warnings += chosen.warnings()
    draft.used += [chosen.side.table] if chosen.side else []
    return chosen, values


def _beside_the_lanes(lanes: LaneList, places: _Places, column: int) -> Quantities:
    """A column that gives each place's quantity once, or the same on each of its lanes."""
    sheet, cells = lanes.sheet, [(row, column) for row, _ in places.cells]
    for row, index in zip(lanes.rows, places.of_lane, strict=True):
        if sheet.kinds[cells[index]] == BLANK:
            cells[index] = row, column
        elif sheet.kinds[row, column] != BLANK and (
            sheet.kinds[row, column] != NUMBER or sheet.values[row, column] != sheet.values[cells[index]]
        ):
            first = f"{sheet.text(*cells[index])} in {sheet.address(cells[index])}"
            cause = (
                f"{sheet.text(row, column)} differs from the {places.role.value} of {places.names[index]!r}, {first}."
            )
            raise sheet.fault((row, column), cause)
    return Quantities(sheet, cells, list(places.names), places.role, lanes.headings[column])


def _refuse_transshipment(lanes: LaneList, sources: _Places, destinations: _Places) -> None:
    both = [key for key in sources.index if key in destinations.index]
    # Plant 1 and store 1 are two places if a lane joins them.
    pairs = zip(sources.of_lane, destinations.of_lane, strict=True)
    if not both or (all(map(str.isdecimal, both)) and any(sources.names[a] == destinations.names[b] for a, b in pairs)):
        return
    names = listing([repr(sources.names[sources.index[key]]) for key in both])
    raise lanes.sheet.fault(
        sources.cells[sources.index[both[0]]],
        f"lanes both reach and leave {names}. That is transshipment, which the formula TP_LANES solves (without Excel, "
        "through `tpxl calc`). If they are different places with one name, rename them.",
    )


def _refuse_repeats(lanes: LaneList, sources: _Places, destinations: _Places) -> None:
    routes = np.array(sources.of_lane, np.int64) * len(destinations.names) + np.array(destinations.of_lane, np.int64)
    order = routes.argsort(kind="stable")
    for position in np.flatnonzero(np.diff(routes[order]) == 0)[:1]:
        first, second = order[position : position + 2]
        route = f"{sources.names[sources.of_lane[first]]}>{destinations.names[destinations.of_lane[first]]}"
        earlier = lanes.sheet.address((lanes.rows[first], lanes.start))
        raise lanes.sheet.fault((lanes.rows[second], lanes.start), f"the lane {route} is repeated from {earlier}.")
