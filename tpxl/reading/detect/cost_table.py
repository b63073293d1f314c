"""A table of costs with its supply and demand, in it or elsewhere."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from tpxl.cells import headings as words
from tpxl.cells.headings import Role
from tpxl.cells.names import name_key
from tpxl.model.arrays import Floats
from tpxl.model.errors import InputError
from tpxl.model.wording import listing, number
from tpxl.reading.detect.draft import Draft
from tpxl.reading.detect.quantities import Quantities, QuantityLists, unique_quantities
from tpxl.reading.detect.sides import Side, corner_is_a_total, guessed, looks_like_a_place, totals
from tpxl.reading.sheet import NUMBER, Sheet

ROLES = (Role.SUPPLY, Role.DEMAND)


@dataclass(frozen=True, eq=False)
class CostTable:
    """`sources` are the sheet's columns if the supply runs along the top or bottom."""

    sources: Side
    destinations: Side
    supply: list[Quantities]
    """The lists that have an equal claim to be the supply; none if it is missing."""
    demand: list[Quantities]
    pool: QuantityLists
    warnings: list[str] = field(default_factory=list)
    """Doubts about which lines hold the quantities."""

    @property
    def sheet(self) -> Sheet:
        return self.sources.table.block.sheet

    @property
    def title(self) -> str:
        return self.sources.table.title

    @property
    def has_own_quantities(self) -> bool:
        return bool(self.sources.quantities and self.destinations.quantities)

    @cached_property
    def coverage(self) -> float:
        """The share of the sources that have a supply, plus that of the destinations that have a demand."""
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

    def quantities(self, role: Role, *, exactly: bool = True) -> tuple[Quantities, list[float]]:
        """The list that was used, and its values in the order of the costs. If `exactly`, it may have no more."""
        side, other, lists = (
            (self.sources, self.destinations, self.supply)
            if role is Role.SUPPLY
            else (self.destinations, self.sources, self.demand)
        )
        chosen = unique_quantities(lists, role)
        if chosen.names is None:
            return chosen, chosen.in_order(side.names)
        entries, keys = chosen.by_name(other.names), [name_key(name) for name in side.names]
        values = []
        for line, key, name in zip(side.body, keys, side.names, strict=True):
            if key not in entries:
                place = side.table.block.place(line, side.table.columns.naming or 0)
                raise self.sheet.fault(place, f"{name!r} has no {role.value} in {chosen}, or has it for another line.")
            values.append(chosen.read(entries.pop(key)[1], name))
        others = set(map(name_key, other.names))
        for key, (name, cell) in entries.items():
            if exactly and key not in others:
                raise chosen.sheet.fault(cell, f"{name!r} has no costs in {self.address}.")
        return chosen, values

    def draft(self) -> Draft:
        self._refuse_overflow()
        for role, side, lists in zip(ROLES, (self.sources, self.destinations), (self.supply, self.demand), strict=True):
            if not lists:
                raise self.pool.lack(role, side.names, side.table.address)
        (supplies, supply), (demands, demand) = map(self.quantities, ROLES)
        if supplies is demands and set(self.sources.names) & set(self.destinations.names):
            raise InputError(f"{supplies} cannot be both the supply and the demand. Head one list Supply, one Demand.")
        turned = " (sources in columns)" * self.sources.table.block.turned
        draft = Draft(
            self.costs(),
            supply,
            demand,
            _names(self.sources),
            _names(self.destinations),
            {"costs": self.address + turned, "supply": str(supplies), "demand": str(demands)},
            self.title,
            warnings=[*self.warnings, *supplies.warnings(), *demands.warnings()],
            used=[side.table for side in (self.sources, supplies.side, demands.side) if side],
        )
        for side, other in ((self.sources, self.destinations), (self.destinations, self.sources)):
            draft.warnings += _unread_lines(side, other) + _doubtful_names(side) + _doubtful_sums(side)
        if self.has_own_quantities:
            draft.warnings += self._stale_corner()
        return draft

    def _stale_corner(self) -> list[str]:
        block = self.sources.table.block
        corner = self.sources.quantities[0], self.destinations.quantities[0]
        if block.kinds[corner] != NUMBER or corner_is_a_total(self.sources, self.destinations):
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
    if pairs := guessed(rows, columns, pointed_at):
        return _with_guess_noted(_oriented(*pairs[0], pool, by_position=True), rows, columns, len(pairs))
    is_a_stray_number = rows.table.size == 1 and not pool.given
    return _oriented(rows, columns, pool, by_position=not is_a_stray_number)


def _oriented(rows: Side, columns: Side, pool: QuantityLists, by_position: bool) -> CostTable:
    """With the sources in rows, unless the headings or the lists of quantities say otherwise."""

    def lists(role: Role, side: Side, other: Side) -> list[Quantities]:
        sheet, block = side.table.block.sheet, other.table.block
        if other.quantities and role not in pool.given:
            return [
                Quantities(
                    sheet, [block.place(line, place) for place in side.body], None, role, other.table.labels[line]
                )
                for line in other.quantities
            ]
        named = pool.named(role, side.names, sheet, side.table)
        return named or (pool.unnamed(role, side.names, sheet, side.table) if by_position else [])

    def agreement(tableau: CostTable) -> float:
        stated = [
            (words.role_of(entry.heading) if entry.side is None else entry.role, role)
            for role, entries in zip(ROLES, (tableau.supply, tableau.demand), strict=True)
            for entry in entries[:1]
        ]
        return sum(1 if found is role else -1 for found, role in stated if found in ROLES)

    ways = [
        CostTable(first, second, lists(Role.SUPPLY, first, second), lists(Role.DEMAND, second, first), pool)
        for first, second in ((rows, columns), (columns, rows))
    ]
    return max(ways, key=lambda tableau: (tableau.coverage, agreement(tableau)))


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
            "Head them Supply and Demand, or give --cells COSTS,SUPPLY,DEMAND."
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
    if counts or words.mentions(table.rows.labels([naming])[naming], words.PLACE):
        return []
    return [f"The numbers in {table.block.span(side.body, [naming])} were taken for names."]


def _doubtful_sums(side: Side) -> list[str]:
    """Lines that are named like a total but do not add up."""
    end = side.quantities[0] if side.quantities and side.quantities[0] > side.body[0] else side.table.rows.lines[-1] + 1
    left_out = [line for line in side.sums if line < end and looks_like_a_place(side.table, line)]
    kept = [line for line in side.body if words.is_heading(side.table.labels[line])]
    return [f"{side.describe(line)} was left out as a total, but it does not add up." for line in left_out] + [
        f"{side.describe(line)} was read as a place, since it is not a total of the others." for line in kept
    ]


def _unread_lines(side: Side, other: Side) -> list[str]:
    block = side.table.block
    for line in side.others:
        filled = block.kinds[line] >= NUMBER
        has_quantity = bool(other.quantities) and filled[other.quantities[0]]
        if line > side.body[0] and has_quantity and 2 * np.count_nonzero(filled[other.body]) >= len(other.body):
            raise InputError(
                f"{side.describe(line)} has costs and a quantity, but lies beyond {side.describe(side.quantities[0])}. "
                "Move it into the table, or leave it out with --cells."
            )
    unread = [side.describe(line) for line in side.others if line > side.body[0]]
    return [f"{listing(unread)} {'was' if len(unread) == 1 else 'were'} not read."] if unread else []
