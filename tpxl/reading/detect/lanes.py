"""Read a file's list of lanes, and find its supply and demand."""

from dataclasses import dataclass, field

import numpy as np

from tpxl.cells import headings
from tpxl.cells.headings import Role
from tpxl.cells.lane_columns import choose_columns
from tpxl.cells.lane_list import LaneList, Lanes
from tpxl.cells.names import name_key, respellings
from tpxl.cells.values import read_cost
from tpxl.model.arrays import Floats
from tpxl.model.errors import InputError
from tpxl.model.wording import listing
from tpxl.reading.detect.draft import Draft
from tpxl.reading.detect.lane_lists import LaneTable
from tpxl.reading.detect.quantities import QuantityList, QuantityLists, unique_quantities
from tpxl.reading.result import Choices
from tpxl.reading.sheet import BLANK, NUMBER, Place


@dataclass
class _End:
    """The places at one end of the lanes, in the order in which they first appear."""

    role: Role
    names: dict[str, str] = field(default_factory=dict)
    """Each place's first spelling, by its key."""
    cells: dict[str, Place] = field(default_factory=dict)
    """Where each name first stands."""
    of_lane: list[str] = field(default_factory=list)

    @classmethod
    def read(cls, table: LaneTable, column: int, role: Role) -> "_End":
        end, sheet = cls(role), table.sheet
        spellings: dict[object, str] = {}
        for row in table.rows:
            place = table.place(row, column)
            if (cell := sheet.cell(*place)) not in spellings:
                if not (name := sheet.label(place)):
                    raise sheet.fault(place, f"the lane has no {'start' if role is Role.SUPPLY else 'end'}.")
                spellings[cell] = end.names.setdefault(name_key(name), name)
                end.cells.setdefault(spellings[cell], place)
            end.of_lane.append(spellings[cell])
        return end


def lane_draft(table: LaneTable, pool: QuantityLists, choices: Choices | None = None) -> Draft:
    """Return the lanes as a table of costs, or as a network if they have transshipment or tiers."""
    sheet = table.sheet
    columns, warnings = _columns(table, choices or Choices(), pool)
    starts, ends = _End.read(table, table.start, Role.SUPPLY), _End.read(table, table.end, Role.DEMAND)
    costs, capacity, minimum = (_figures(table, columns.get(kind), kind) for kind in ("cost", "capacity", "minimum"))
    lanes = Lanes(
        starts.of_lane,
        ends.of_lane,
        costs,
        capacity,
        minimum,
        table.rows,
        lambda row: sheet.address((row, table.start)),
    )
    two_sided = lanes.are_numbered_alike()
    through = set() if two_sided else starts.names.keys() & ends.names.keys()
    supplies = _list_for(table, starts, ends, through, columns.get("supply"), pool)
    demands = _list_for(table, ends, starts, through, columns.get("demand"), pool)
    supply, demand = _amounts(table, starts, ends, through, supplies), _amounts(table, ends, starts, through, demands)
    if supplies is demands and any(supply.get(starts.names[key]) for key in starts.names.keys() & ends.names.keys()):
        raise InputError(f"{supplies} cannot be both the supply and the demand. Head one list Supply, one Demand.")
    if through:
        _check_places_passed(table, through, pool, supplies, demands)
    network = LaneList(lanes, supply.items(), demand.items(), two_sided=two_sided)
    draft = _draft(network)
    draft.title = table.headings[columns["cost"]]
    draft.parts = {"lanes": table.address, "costs": table.describe(columns["cost"])}
    draft.parts |= {"supply": str(supplies), "demand": str(demands)}
    draft.parts |= {kind: table.describe(columns[kind]) for kind in ("capacity", "minimum") if kind in columns}
    draft.warnings = [*warnings, *supplies.warnings(), *demands.warnings(), *network.notes]
    draft.used = [chosen.side.table for chosen in (supplies, demands) if chosen.side]
    return draft


def _draft(network: LaneList) -> Draft:
    if network.why_no_table():
        return Draft(np.empty((0, 0)), [], [], [], [], {}, network=network)
    problem = network.problem()
    quantities = problem.supply.tolist(), problem.demand.tolist()
    names = list(problem.sources), list(problem.destinations)
    return Draft(problem.costs, *quantities, *names, {}, capacity=problem.capacity, minimum=problem.minimum)


def _columns(table: LaneTable, choices: Choices, pool: QuantityLists) -> tuple[dict[str, int], list[str]]:
    """Return the column of the cost and of each other figure, and a warning for each column that is not read."""
    if table.header is not None:
        beyond = max(table.headings) + 1
        for row in table.rows:
            table.sheet.require_no_spare_field(row, beyond, table.header)
    columns = table.columns()
    ignored = {table.column_named(name, "--ignore-column") for name in choices.ignore_columns}
    cost = table.column_named(choices.cost_column, "--cost-column") if choices.cost_column else None
    columns = {index: column for index, column in columns.items() if index not in ignored}
    chosen = choose_columns(columns, table.address, cost)
    warnings = [f"{column.place} was not read." for index, column in columns.items() if index not in chosen.values()]
    first_source = [table.sheet.text(table.rows[0], table.start)]
    has_supply = "supply" in chosen or Role.SUPPLY in pool.given or pool.named(Role.SUPPLY, first_source, table.sheet)
    if not has_supply and "demand" in chosen and "capacity" in chosen:
        chosen["supply"] = chosen.pop("capacity")
        warnings.append(f"{table.describe(chosen['supply'])} was taken for the supply, as there is no other.")
    return chosen, warnings


def _figures(table: LaneTable, column: int | None, kind: str) -> Floats:
    """Return the lanes' "cost", "capacity" or "minimum", as `kind` says."""
    if column is None:
        return np.full(len(table.rows), np.nan)
    sheet = table.sheet
    values: Floats = sheet.values[table.rows, column]
    for lane in np.flatnonzero((sheet.kinds[table.rows, column] != NUMBER) | (values < 0)):
        place = table.place(table.rows[lane], column)
        if kind == "cost":
            sheet.require_field(table.rows[lane], column)
        values[lane] = sheet.read(read_cost, place) if kind == "cost" else sheet.bound(place, kind)
    return values


def _list_for(
    table: LaneTable, end: _End, other: _End, through: set[str], column: int | None, pool: QuantityLists
) -> QuantityList:
    if column is not None and end.role not in pool.given:
        chosen = _beside_the_lanes(table, end, column)
        _refuse_respellings(table, end, other, chosen)
        return chosen
    names = [name for key, name in end.names.items() if key not in through] or list(end.names.values())
    if lists := pool.named(end.role, names, table.sheet):
        return unique_quantities(lists, end.role)
    raise pool.lack(end.role, names, table.address)


def _amounts(table: LaneTable, end: _End, other: _End, through: set[str], chosen: QuantityList) -> dict[str, float]:
    """Return each place's quantity, by name. A place that goods pass through needs none."""
    entries = chosen.by_name(list(other.names.values()))
    amounts = {}
    for key, name in end.names.items():
        if key in entries and not (key in through and chosen.sheet.kinds[entries[key][1]] == BLANK):
            amounts[name] = chosen.read(entries[key][1], entries[key][0])
        elif key not in through:
            raise table.sheet.fault(end.cells[name], f"{name!r} has no {end.role.value} in {chosen}.")
    # One list may hold the quantities of both ends.
    is_shared = bool(entries.keys() & other.names.keys() - end.names.keys())
    states_role = headings.role_of(chosen.heading) is end.role
    for key, (name, cell) in entries.items():
        if key not in end.names and key not in other.names:
            if is_shared and not states_role:
                raise chosen.sheet.fault(cell, f"{name!r} is on no lane, so this could be a supply or a demand.")
            amounts[name] = chosen.read(cell, name)
        elif key not in end.names and states_role and chosen.sheet.values[cell] > 0:
            amounts[name] = chosen.read(cell, name)
    return amounts


def _beside_the_lanes(table: LaneTable, end: _End, column: int) -> QuantityList:
    """Return a column that gives each place's quantity once, or the same on each of its lanes."""
    sheet, cells = table.sheet, {name: (row, column) for name, (row, _) in end.cells.items()}
    for row, name in zip(table.rows, end.of_lane, strict=True):
        if sheet.kinds[cells[name]] == BLANK:
            cells[name] = row, column
        elif sheet.kinds[row, column] != BLANK and (
            sheet.kinds[row, column] != sheet.kinds[cells[name]]
            or sheet.values[row, column] != sheet.values[cells[name]]
        ):
            first = f"{sheet.text(*cells[name])} in {sheet.address(cells[name])}"
            cause = f"{sheet.text(row, column)} differs from the {end.role.value} of {name!r}, {first}."
            raise sheet.fault((row, column), cause)
    return QuantityList(sheet, list(cells.values()), list(cells), end.role, table.headings[column])


def _refuse_respellings(table: LaneTable, end: _End, other: _End, chosen: QuantityList) -> None:
    """No list confirms the names, so a slip in one would add a place and count its quantity twice."""
    quantity = {name: table.sheet.values[cell] for name, cell in zip(end.cells, chosen.cells, strict=True)}
    partners: dict[str, set[str]] = {name: set() for name in end.cells}
    for name, partner in zip(end.of_lane, other.of_lane, strict=True):
        partners[name].add(partner)
    for first, second, is_sure in respellings(list(end.cells)):
        if is_sure or (quantity[first] == quantity[second] and partners[first].isdisjoint(partners[second])):
            raise table.sheet.fault(
                end.cells[second],
                f"{second!r} and {first!r} in {table.sheet.address(end.cells[first])} look like two spellings of one "
                f"place, whose {end.role.value} would count twice. Spell them alike; if they are two places, list "
                f"them in a file for --{end.role.value}.",
            )


def _check_places_passed(
    table: LaneTable, through: set[str], pool: QuantityLists, supplies: QuantityList, demands: QuantityList
) -> None:
    """Refuse figures for the places that goods pass through, unless they are plainly a supply or a demand."""

    def figures(entry: QuantityList) -> dict[str, float]:
        cells = zip(entry.keys, entry.cells, strict=False)
        return {key: entry.sheet.values[cell] for key, cell in cells if key in through and entry.sheet.values[cell]}

    if all(map(str.isdecimal, through)) and figures(supplies).keys() == figures(demands).keys() == through:
        raise InputError(
            f"{table.address}: {listing(sorted(through))} each number a source and a destination. If those are "
            "different places, rename one side, as S1, S2. If goods pass through them, give them names in words."
        )
    unread = [entry for entry in pool.found if figures(entry) not in ({}, figures(supplies), figures(demands))]
    for entry in unread + ([supplies] if _may_be_throughput(supplies) and figures(supplies) else []):
        raise InputError(
            f"{entry} has figures for places that goods pass through. List a place's own stock or need with the other "
            "supplies or demands, headed Supply or Demand. To limit what passes, split the place into two, joined by "
            "a lane with that Capacity."
        )


def _may_be_throughput(supplies: QuantityList) -> bool:
    """Whether a list is headed Capacity, and not said to be of plants or the like."""
    table = supplies.side.table if supplies.side else None
    namings = table.columns.labels(table.rows.headers).values() if table else ()
    is_of_sources = any(headings.says(text, headings.FROM) for text in namings)
    return headings.mentions(supplies.heading, headings.CAPACITY) and not is_of_sources
