"""Account for every table around the costs: read what belongs to the problem, and refuse what could change it."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from tpxl.cells import headings
from tpxl.cells.addresses import parse_reference
from tpxl.cells.names import name_key
from tpxl.cells.table_headings import is_a_cost, limit_in
from tpxl.model.arrays import Floats
from tpxl.model.errors import InputError
from tpxl.model.wording import listing
from tpxl.reading.detect.draft import Draft
from tpxl.reading.detect.look_alikes import is_uniform, ships_everything, stays_within
from tpxl.reading.detect.sides import Side
from tpxl.reading.detect.table import DataTable
from tpxl.reading.detect.unheaded import Sides


@dataclass
class Surroundings:
    """The tables that stand around the problem in `draft`."""

    draft: Draft
    tables: list[Sides]
    workings: set[str]
    """The addresses of the tables that are known to hold a plan, or to follow from one."""
    pointed_at: bool
    """Whether the user has said where the problem is. What would be refused is then a warning."""

    def __post_init__(self) -> None:
        self.sources, self.destinations = (
            [*map(name_key, names)] for names in (self.draft.sources, self.draft.destinations)
        )

    def read_limits(self) -> None:
        """Put each table of capacities or minimums of the routes into the draft."""
        draft = self.draft
        for sources, destinations in filter(None, map(self._aligned, self._unused())):
            table = sources.table
            if (limit := limit_in(table.title)) and not (sources.quantities and destinations.quantities):
                address = table.block.span(sources.body, destinations.body)
                if limit in draft.parts:
                    raise InputError(f"Both {draft.parts[limit]} and {address} could be the {limit} of the routes.")
                setattr(draft, limit, self._limits(sources, destinations, limit))
                draft.parts[limit] = address
                draft.used.append(table)

    def account_for_the_rest(self) -> None:
        """Raise InputError, or add a warning, for the numbers that were not read and go with the problem's places."""
        draft, unused = self.draft, self._unused()
        for sides in self.tables:
            is_used = sides not in unused
            if sides[0].table.address in self.workings and not is_used:
                continue
            if not is_used and (aligned := self._aligned(sides)):
                self._check_look_alike(*aligned)
            else:
                self._check_lines(*sides, is_used)
                self._check_lines(*sides[::-1], is_used)
        draft.warnings += [
            f"{other.address} was not read, but lines up with {table.address}. Is it part of it?"
            for table, other in self._lined_up()
        ]
        nearby = [rows.table for rows, _ in unused if rows.table.block.sheet is draft.sheet]
        draft.passed_over = [table.address for table in nearby if table.size > 1 and not self._holds_a_part(table)]

    def _lined_up(self) -> list[tuple[DataTable, DataTable]]:
        """Each table that was read, with each unread one that could be its continuation."""
        nearby = (rows.table for rows, _ in self._unused() if rows.table.block.sheet is self.draft.sheet)
        strays = [table for table in nearby if table.address not in self.workings]
        pairs = product([table.upright() for table in self.draft.used], strays)
        return [
            (table, other) for table, other in pairs if other.continues(table) or other.turn().continues(table.turn())
        ]

    def _holds_a_part(self, table: DataTable) -> bool:
        """The quantities that formulas lead to may be the edge of a plan."""
        places = [parse_reference(part.partition(" (")[0]) for part in self.draft.parts.values()]
        return any(area and sheet == table.block.sheet.name and area.meets(table.area) for sheet, area in places)

    def _unused(self) -> list[Sides]:
        used = {table.address for table in self.draft.used}
        return [sides for sides in self.tables if sides[0].table.address not in used]

    def _object(self, cause: str, cure: str) -> None:
        if not self.pointed_at:
            raise InputError(f"{cause} {cure} If it does not count, say with --cells where the problem is.")
        self.draft.doubt(f"{cause} It was not read.")

    def _aligned(self, sides: Sides) -> Sides | None:
        """A table's sources and destinations, if they are the problem's, but for any lines that it leaves empty."""

        def fits(side: Side, keys: list[str]) -> bool:
            return bool(side.body) and set(side.keys) <= set(keys) and (all(side.keys) or len(side.keys) == len(keys))

        ways = (sides[::-1], sides) if "in columns" in self.draft.parts.get("costs", "") else (sides, sides[::-1])
        return next((way for way in ways if fits(way[0], self.sources) and fits(way[1], self.destinations)), None)

    def _cells(self, sources: Side, destinations: Side) -> Iterator[tuple[tuple[int, int], tuple[int, int]]]:
        """Each route that an aligned table has, with its cell."""
        rows, columns = _lines_of(sources, self.sources), _lines_of(destinations, self.destinations)
        for (source, row), (destination, column) in product(rows.items(), columns.items()):
            yield (source, destination), sources.table.block.place(row, column)

    def _limits(self, sources: Side, destinations: Side, limit: str) -> Floats:
        values = np.full(self.draft.costs.shape, np.nan)
        for route, cell in self._cells(sources, destinations):
            values[route] = sources.table.block.sheet.bound(cell, limit)
        return values

    def _check_look_alike(self, sources: Side, destinations: Side) -> None:
        """A table with the problem's places is harmless if it is a copy, a plan or a problem of its own."""
        draft, table = self.draft, sources.table
        rows, columns = _lines_of(sources, self.sources), _lines_of(destinations, self.destinations)
        numbers, costs = np.zeros(draft.costs.shape), np.nan_to_num(draft.costs, posinf=0)
        numbers[np.ix_([*rows], [*columns])] = table.block.numbers([*rows.values()], [*columns.values()])
        amounts = np.array(draft.supply), np.array(draft.demand)
        if (sources.quantities and destinations.quantities) or np.array_equal(numbers, costs):
            return
        cause = f"{table.address} has the same places as the costs"
        if limit_in(table.title):
            draft.doubt(f"{cause} and is titled as a limit, but was not read.")
        elif not numbers.any() or is_uniform(numbers) or ships_everything(numbers, *amounts):
            return
        elif headings.mentions(table.title, headings.COST | headings.DISTANCE):
            draft.warnings.append(f"{cause}, and was not read.")
        elif stays_within(numbers, *amounts) and 2 * np.count_nonzero(numbers) <= numbers.size:
            self._object(f"{cause}, and could limit the routes.", "If so, title it Minimum or Capacity.")
        else:
            draft.doubt(f"{cause}, and was not read. If it limits the routes, title it Minimum or Capacity.")

    def _check_lines(self, places: Side, lines: Side, is_used: bool) -> None:
        """Check `lines`, each of which has a number for each of `places`."""
        table = lines.table
        holds_costs = is_used and table.address == self.draft.used[0].address and "lanes" not in self.draft.parts
        is_in_costs = holds_costs and bool(lines.body) and bool(places.body)
        whose = self._whose(places)
        if not (whose or is_in_costs):
            return
        beyond = [line for line in lines.others if line not in table.rows.leading or is_a_cost(table.labels[line])]
        is_one_list = is_used and not lines.quantities
        unread = beyond if is_in_costs or is_one_list else lines.body + beyond
        if whose and not is_in_costs and len(lines.body) > 1 and self._leads_on(lines, whose, is_used):
            cause = f"{table.address} has routes that join the {whose} to other places."
            self._object(cause, "If goods pass through them, list both stages as lanes under From, To and Cost.")
            return
        if is_used and not is_in_costs and whose == "sources":
            self._check_supply(places, lines)
        for line in unread:
            if is_a_cost(table.labels[line] or (table.title if len(unread) == 1 else "")):
                self._object(f"{lines.describe(line)} could add to the costs.", "If so, add it to those of the routes.")
        plain = [lines.describe(line) for line in unread if not is_a_cost(table.labels[line])]
        plain = [address for address in plain if address not in self.draft.parts.values()]
        # A list of quantities names its own unread lines.
        if plain and (is_in_costs or not is_used):
            self.draft.warnings.append(f"{listing(plain)} {'was' if len(plain) == 1 else 'were'} not read.")

    def _check_supply(self, sources: Side, lines: Side) -> None:
        """What a plan sends to only some of the places is no supply, however it is headed."""
        block, served, destinations = lines.table.block, set(lines.keys), set(self.destinations)
        is_plan = lines.quantities and len(lines.body) > 1 and served <= destinations
        # Another stage stands in line with both the costs and the plan.
        if is_plan and (served < destinations or len(self._lined_up()) > 1):
            sent = block.numbers(lines.body, sources.body).sum(axis=0)
            if np.allclose(sent, block.numbers(lines.quantities[:1], sources.body)):
                cause = f"{lines.describe(lines.quantities[0])} adds up a plan for only some of the places."
                self._object(cause, "If goods pass through, list both stages as lanes under From, To and Cost.")

    def _whose(self, places: Side) -> str | None:
        """Return "sources" or "destinations" if `places` names all of those, or "places" for any of a network."""
        if self.draft.network and not set(places.keys).isdisjoint(map(name_key, self.draft.network.names)):
            return "places"
        for role, keys in (("sources", self.sources), ("destinations", self.destinations)):
            if keys and all(keys) and set(keys) <= set(places.keys) and not all(map(str.isdecimal, keys)):
                return role
        return None

    def _leads_on(self, lines: Side, whose: str, is_used: bool) -> bool:
        """Whether `lines` are places of another stage: they want goods from the destinations, or supply the sources."""
        wanted = headings.Role.SUPPLY if whose == "sources" else headings.Role.DEMAND
        if set(lines.keys) & {*self.sources, *self.destinations}:
            return False
        return any(
            is_used or headings.role_of(other.table.labels[line]) is wanted
            for sides in self.tables
            for side, other in (sides, sides[::-1])
            if set(lines.keys) <= set(side.keys)
            for line in other.quantities
        )


def _lines_of(side: Side, keys: list[str]) -> dict[int, int]:
    """For each of the problem's places that `side` has, its line."""
    if not all(keys):
        return dict(enumerate(side.body))
    line_of = dict(zip(side.keys, side.body, strict=True))
    return {index: line_of[key] for index, key in enumerate(keys) if key in line_of}
