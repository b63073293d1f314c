"""A table of costs with its supply and demand, in it or elsewhere."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from tpxl.cells import headings
from tpxl.cells.headings import Role
from tpxl.model.arrays import Floats
from tpxl.model.errors import InputError
from tpxl.model.wording import number
from tpxl.reading.detect.draft import Draft
from tpxl.reading.detect.quantities import QuantityList, QuantityLists, UnlistedPlace, unique_quantities
from tpxl.reading.detect.sides import Side, looks_like_a_place
from tpxl.reading.detect.unheaded import corner_is_a_total, quantity_edges, totals, with_unnamed_edge
from tpxl.reading.hints import Question
from tpxl.reading.sheet import BLANK, NUMBER, Sheet

ROLES = (Role.SUPPLY, Role.DEMAND)


@dataclass(frozen=True, eq=False)
class CostTable:
    """A table read as costs, with the lists that give its quantities.

    `sources` are the sheet's columns if the supply runs along the top or bottom.
    """

    sources: Side
    destinations: Side
    supply: list[QuantityList]
    """The lists that have an equal claim to be the supply; none if it is missing."""
    demand: list[QuantityList]
    pool: QuantityLists
    warnings: list[str] = field(default_factory=list)
    """Doubts about which lines hold the quantities."""
    is_assignment: bool = False
    """Every quantity is 1, whatever the lists say."""

    @property
    def sides(self) -> tuple[Side, Side]:
        return self.sources, self.destinations

    @property
    def sheet(self) -> Sheet:
        return self.sources.table.block.sheet

    @property
    def title(self) -> str:
        return self.sources.table.title

    @property
    def has_own_quantities(self) -> bool:
        return sum(len(side.quantities) for side in self.sides) > 1 and all(
            entry.side is None for entry in self.supply[:1] + self.demand[:1]
        )

    @property
    def is_fully_headed(self) -> bool:
        """Whether every place has a name, and a quantity under a heading that says which it is."""
        are_headed = all(headings.role_of(lists[0].heading) in ROLES for lists in (self.supply, self.demand) if lists)
        return are_headed and all(self.sources.names + self.destinations.names) and self.amounts() is not None

    @cached_property
    def coverage(self) -> float:
        """The share of the sources that have a supply, plus that of the destinations that have a demand."""
        if self.is_assignment:
            return 2
        pairs = (self.supply, self.sources), (self.demand, self.destinations)
        return sum(
            lists[0].covers(side.names) / len(side.body) if lists[0].names else 1 for lists, side in pairs if lists
        )

    @cached_property
    def numbers(self) -> Floats:
        """The body, with 0 for all that is not a number."""
        return self.sources.table.block.numbers(self.sources.body, self.destinations.body)

    @property
    def address(self) -> str:
        return self.sources.table.block.span(self.sources.body, self.destinations.body)

    def costs(self) -> Floats:
        block = self.sources.table.block
        lines = [block.lines[line] for line in self.sources.body]
        across = [block.across[place] for place in self.destinations.body]
        return self.sheet.costs(across, lines).T if block.turned else self.sheet.costs(lines, across)

    def quantities(self, role: Role, *, exactly: bool = True) -> tuple[QuantityList, list[float]]:
        """The list that was used, and its values in the order of the costs. If `exactly`, it may have no more."""
        side, other = self.sides if role is Role.SUPPLY else self.sides[::-1]
        chosen = unique_quantities(self.supply if role is Role.SUPPLY else self.demand, role, side.names)
        try:
            return chosen, chosen.for_places(role, side.names, other.names, self.address if exactly else None)
        except UnlistedPlace as error:
            place = side.table.block.place(side.body[error.index], side.table.columns.naming or 0)
            raise self.sheet.fault(place, str(error)) from None

    def amounts(self) -> tuple[Floats, Floats] | None:
        """The supply and the demand; None if they cannot be read."""
        if self.is_assignment:
            return np.ones(len(self.sources.body)), np.ones(len(self.destinations.body))
        try:
            supply, demand = (np.array(self.quantities(role, exactly=False)[1]) for role in ROLES)
        except (InputError, IndexError):
            return None
        return supply, demand

    def draft(self) -> Draft:
        self._refuse_overflow()
        draft = self._assignment() if self.is_assignment else self._with_quantities()
        draft.title, draft.sheet = self.title, self.sheet
        draft.used.insert(0, self.sources.table)
        for side, other in (self.sides, self.sides[::-1]):
            _refuse_places_beyond(side, other)
            draft.warnings += _doubtful_names(side) + _doubtful_sums(side)
        return draft

    def _assignment(self) -> Draft:
        names = [_names(side) for side in self.sides]
        draft = Draft.assignment(self.costs(), *names, parts={"costs": self.address})
        draft.is_sound = bool(3 * np.isinf(draft.costs).sum() <= draft.costs.size) and all(map(_is_plain, self.sides))
        for side, other in (self.sides, self.sides[::-1]):
            stated = [line for line in side.quantities if (side.table.block.numbers([line], other.body) != 1).any()]
            draft.warnings += [
                f"{side.describe(line)} was not read: in an assignment each counts once." for line in stated
            ]
        return draft

    def _with_quantities(self) -> Draft:
        for role, side, lists in zip(ROLES, self.sides, (self.supply, self.demand), strict=True):
            if not lists:
                raise self._lack(role, side)
        (supplies, supply), (demands, demand) = map(self.quantities, ROLES)
        if supplies is demands and set(self.sources.names) & set(self.destinations.names):
            raise InputError(f"{supplies} cannot be both the supply and the demand. Head one list Supply, one Demand.")
        address = f"{self.address} (sources in columns)" if self.sources.table.block.turned else self.address
        warnings = [*self.warnings, *supplies.warnings(), *demands.warnings()]
        return Draft(
            self.costs(),
            supply,
            demand,
            _names(self.sources),
            _names(self.destinations),
            {"costs": address, "supply": str(supplies), "demand": str(demands)},
            warnings=warnings + self._stale_corner() + self._unknown_direction(),
            used=[side.table for side in (supplies.side, demands.side) if side],
        )

    def _lack(self, role: Role, side: Side) -> InputError:
        error = self.pool.lack(role, side.names, side.table.address)
        if self.supply or self.demand or self.pool.given:
            return error
        return Question(str(error), [{"assign": True}], "If each row is to be paired with one column, give")

    def _unknown_direction(self) -> list[str]:
        """Two lists without names fit a square table either way round."""
        are_apart = not (self.sources.quantities and self.destinations.quantities) and self.numbers.size > 1
        by_position = all(entry.names is None for entry in (self.supply[0], self.demand[0]))
        is_square = len(self.sources.body) == len(self.destinations.body)
        has_one_edge = sum(len(side.quantities) for side in self.sides) == 1
        if are_apart and by_position and is_square and not has_one_edge and not _direction(self):
            return [f"The rows of {self.address} were taken for the sources. Nothing in the file says so."]
        return []

    def _stale_corner(self) -> list[str]:
        block = self.sources.table.block
        if not (self.sources.quantities and self.destinations.quantities):
            return []
        corner = self.sources.quantities[0], self.destinations.quantities[0]
        if not block.sheet.values[block.place(*corner)] or corner_is_a_total(self.sources, self.destinations):
            return []
        both = " or ".join(dict.fromkeys(map(number, totals(self.sources, self.destinations))))
        return [f"{self.sheet.address(block.place(*corner))} holds {block.text(*corner)}, but the total is {both}."]

    def _refuse_overflow(self) -> None:
        rows, columns = (self.sources, self.destinations)[:: -1 if self.sources.table.block.turned else 1]
        block, header = rows.table.block, rows.table.rows.naming
        if header is not None:
            beyond = block.across[max(columns.body + columns.quantities)] + 1
            for line in rows.body + rows.quantities:
                self.sheet.require_no_spare_field(block.lines[line], beyond, block.lines[header])


def cost_table(rows: Side, columns: Side, pool: QuantityLists, pointed_at: bool) -> CostTable:
    """A table read as costs. If it lacks a supply or a demand, its draft says so."""
    by_name = _oriented(rows, columns, pool, by_position=False)
    if by_name.coverage == 2:
        return by_name
    if side_by_side := _with_both_lists_on_one_side(rows, columns, pool):
        return side_by_side
    if pairs := quantity_edges(rows, columns, pointed_at):
        by_shape = _with_guess_noted(_oriented(*pairs[0], pool, by_position=True), rows, columns, len(pairs))
        # Lists that name most of the places outrank a doubtful shape.
        is_listed = by_name.coverage > 1 and not any(side.quantities for side in (rows, columns))
        return by_name if is_listed and by_shape.warnings else by_shape
    for down, across in ((with_unnamed_edge(rows), columns), (rows, with_unnamed_edge(columns))):
        if down and across and (half_listed := _oriented(down, across, pool, by_position=False)).coverage == 2:
            return half_listed
    is_a_stray_number = rows.table.size == 1 and not pool.given
    return _oriented(rows, columns, pool, by_position=not is_a_stray_number)


def assignment_table(rows: Side, columns: Side) -> CostTable:
    """A table read as the costs of pairing its rows with its columns."""
    plain = [
        pair for pair in quantity_edges(rows, columns, False) if _are_all_ones(*pair) and _are_all_ones(*pair[::-1])
    ]
    return CostTable(*(plain[0] if plain else (rows, columns)), [], [], QuantityLists(), is_assignment=True)


def _is_plain(side: Side) -> bool:
    """Whether the places stand together, all with a name or all without."""
    lines = [side.table.block.lines[line] for line in side.body]
    return len(set(np.diff(lines))) <= 1 and all(side.names) == any(side.names)


def _are_all_ones(side: Side, other: Side) -> bool:
    return bool((side.table.block.numbers(side.quantities[:1], other.body) == 1).all())


def _oriented(rows: Side, columns: Side, pool: QuantityLists, by_position: bool) -> CostTable:
    """With the sources in rows, unless the headings or the lists of quantities say otherwise."""

    def lists(role: Role, side: Side, other: Side) -> list[QuantityList]:
        sheet = side.table.block.sheet
        named = pool.named(role, side.names, sheet, side.table)
        if other.quantities and role not in pool.given:
            edges = [_edge(other, line, side.body, role) for line in other.quantities]
            # A line headed Total may be a sum gone wrong, so a list that is headed Supply must agree with it.
            is_total = headings.role_of(edges[0].heading) is Role.TOTAL
            return edges + [entry for entry in named if is_total and entry.role and entry.is_a_list]
        return named or (pool.unnamed(role, side.names, sheet, side.table) if by_position else [])

    ways = [
        CostTable(first, second, lists(Role.SUPPLY, first, second), lists(Role.DEMAND, second, first), pool)
        for first, second in ((rows, columns), (columns, rows))
    ]
    return max(ways, key=lambda table: (table.coverage, _agreement(table), _direction(table)))


def _edge(side: Side, line: int, places: list[int], role: Role) -> QuantityList:
    block = side.table.block
    return QuantityList(
        block.sheet, [block.place(line, place) for place in places], None, role, side.table.labels[line]
    )


def _agreement(table: CostTable) -> int:
    """How many of the two lists are headed as the role that they play, less those headed as the other."""
    stated = [
        (headings.role_of(entry.heading) if entry.side is None else entry.role, role)
        for role, entries in zip(ROLES, (table.supply, table.demand), strict=True)
        for entry in entries[:1]
    ]
    return sum(1 if found is role else -1 for found, role in stated if found in ROLES)


def _direction(table: CostTable) -> int:
    """Above 0 if names such as `Plant 1` and `to Porto` agree with the sides that they are on; below 0 if not."""

    def leaning(side: Side) -> int:
        starts, ends = (
            all(headings.mentions(name, end) for name in side.names) for end in (headings.FROM, headings.TO)
        )
        return starts - ends

    return leaning(table.sources) - leaning(table.destinations)


def _with_both_lists_on_one_side(rows: Side, columns: Side, pool: QuantityLists) -> CostTable | None:
    """Supply and Demand as two columns beside the costs, or two rows. Their lengths say which places they go with."""
    for side, other in ((rows, columns), (columns, rows)):
        roles = [headings.role_of(side.table.labels[line]) for line in side.quantities]
        if other.quantities or pool.given or len(roles) != 2 or set(roles) != set(ROLES):
            continue
        kinds, places = side.table.block.kinds, other.table.rows.lines
        supply, demand = (
            _edge(side, line, [place for place in places if kinds[line, place] != BLANK], role)
            for role in ROLES
            for line in [side.quantities[roles.index(role)]]
        )
        priced = replace(other, body=[place for place in other.body if kinds[side.body, place].any()])
        upright = (side, priced) if side is rows else (priced, side)
        ways = [
            CostTable(first, second, [supply], [demand], pool)
            for first, second in (upright, upright[::-1])
            if (len(first.body), len(second.body)) == (len(supply.cells), len(demand.cells))
        ]
        if ways and min(len(side.body), len(priced.body)) > 1:
            return max(ways, key=_direction)
    return None


def _with_guess_noted(tableau: CostTable, rows: Side, columns: Side, ways: int) -> CostTable:
    headed = {(side.table.rows, line) for side in (rows, columns) for line in side.quantities}
    warnings = [
        f"{side.describe(line)} was taken for the {role.value}, though its heading does not say so."
        for side, role in ((tableau.destinations, Role.SUPPLY), (tableau.sources, Role.DEMAND))
        for line in side.quantities
        if (side.table.rows, line) not in headed and side.table.labels[line]
    ]
    for table in (rows.table, columns.table):
        first = table.rows.lines[0]
        has_a_gap = (table.block.kinds[first, table.columns.lines] != NUMBER).any()
        if table.rows.naming is None and has_a_gap and table.rows.counts_from_one(table.columns):
            warnings.append(f"{table.block.span([first], table.columns.lines)} was read as data, but could be names.")
    if ways > 1:
        warnings.append(
            f"The quantities of {rows.table.address} could be on other edges than those read. "
            "Head them Supply and Demand."
        )
    return replace(tableau, warnings=warnings)


def _names(side: Side) -> list[str]:
    block, naming = side.table.block, side.table.columns.naming
    return [block.sheet.label(block.place(line, naming)) if naming is not None else "" for line in side.body]


def _doubtful_names(side: Side) -> list[str]:
    """Numbers that were taken for names though they neither count 1, 2, 3 nor stand under a heading such as Plant."""
    table, naming = side.table, side.table.columns.naming
    if naming is None or (table.block.kinds[side.body, naming] != NUMBER).any():
        return []
    counts = (np.diff(table.block.numbers(side.body, [naming]), axis=0) == 1).all()
    if counts or headings.mentions(table.rows.labels([naming])[naming], headings.PLACE):
        return []
    return [f"The numbers in {table.block.span(side.body, [naming])} were taken for names."]


def _doubtful_sums(side: Side) -> list[str]:
    """Lines that are named like a total but do not add up."""
    end = side.quantities[0] if side.quantities and side.quantities[0] > side.body[0] else side.table.rows.lines[-1] + 1
    left_out = [line for line in side.sums if line < end and looks_like_a_place(side.table, line)]
    kept = [line for line in side.body if headings.is_heading(side.table.labels[line])]
    return [f"{side.describe(line)} was left out as a total, but it does not add up." for line in left_out] + [
        f"{side.describe(line)} was read as a place, since it is not a total of the others." for line in kept
    ]


def _refuse_places_beyond(side: Side, other: Side) -> None:
    for line in side.others if side.quantities and other.quantities else ():
        filled = side.table.block.kinds[line] >= NUMBER
        has_costs = 2 * np.count_nonzero(filled[other.body]) >= len(other.body)
        if line > side.body[0] and filled[other.quantities[0]] and has_costs:
            raise InputError(
                f"{side.describe(line)} has costs and a quantity, but lies beyond {side.describe(side.quantities[0])}. "
                "Move it into the table, or out of the way."
            )
