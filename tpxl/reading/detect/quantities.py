"""Lists of supplies and demands, and which of them belongs to a set of places."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product

from tpxl.cells import headings
from tpxl.cells.headings import Role
from tpxl.cells.names import name_key
from tpxl.cells.table_headings import is_a_cost
from tpxl.cells.values import CellFault, read_quantity
from tpxl.model.errors import InputError
from tpxl.model.wording import listing
from tpxl.reading.detect.sides import Side
from tpxl.reading.detect.table import DataTable
from tpxl.reading.sheet import BLANK, NUMBER, Place, Sheet


class UnlistedPlace(InputError):
    """A list has no quantity for the place at `index`."""

    def __init__(self, index: int, message: str) -> None:
        super().__init__(message)
        self.index = index


@dataclass(frozen=True, eq=False)
class QuantityList:
    """A line of cells that may hold the supplies or the demands."""

    sheet: Sheet
    cells: list[Place]
    names: list[str] | None
    """One for each cell; None if they go by position."""
    role: Role | None = None
    heading: str = ""
    side: Side | None = None
    """The lines among which this is one."""
    is_a_list: bool = True
    """False if it is the edge of a table that has quantities on both sides."""

    @cached_property
    def keys(self) -> list[str]:
        return [name_key(name) for name in self.names or ()]

    def __str__(self) -> str:
        address = self.sheet.address(self.cells[0], self.cells[-1])
        return f"{address} ({self.heading})" if self.heading else address

    def covers(self, names: Sequence[str]) -> int:
        """How many of `names` it has an entry for."""
        keys = set(self.keys) - {""}
        return sum(name_key(name) in keys for name in names)

    def in_order(self, names: Sequence[str]) -> list[float]:
        return [self.read(cell, name) for cell, name in zip(self.cells, names, strict=True)]

    def read(self, cell: Place, name: str) -> float:
        def reader(value: object, decimal_mark: str | None) -> float:
            try:
                return read_quantity(value, decimal_mark)
            except CellFault as fault:
                raise CellFault(f"{fault} It belongs to {name!r}." if name else str(fault)) from None

        is_plain = self.sheet.kinds[cell] == NUMBER and self.sheet.values[cell] >= 0
        return float(self.sheet.values[cell]) if is_plain else self.sheet.read(reader, cell)

    def by_name(self, other_side: Sequence[str]) -> dict[str, tuple[str, Place]]:
        """For each name's key, its spelling and its cell."""
        entries: dict[str, tuple[str, Place]] = {}
        others = set(map(name_key, other_side))
        for key, name, cell in zip(self.keys, self.names or (), self.cells, strict=True):
            kind = self.sheet.kinds[cell]
            if not key and kind >= NUMBER:
                raise self.sheet.fault(cell, f"the quantity {self.sheet.text(*cell)} has no name beside it.")
            if key and not (kind == BLANK and key in others):
                if key in entries:
                    first = self.sheet.address(entries[key][1])
                    raise self.sheet.fault(cell, f"{name!r} has a second quantity here; the first is in {first}.")
                entries[key] = name, cell
        return entries

    def for_places(self, role: Role, names: Sequence[str], other_side: Sequence[str], costs: str | None) -> list[float]:
        """The quantity of each of `names`. If the address of their `costs` is given, the list may have no more."""
        if self.names is None:
            return self.in_order(names)
        entries, values = self.by_name(other_side), []
        for index, name in enumerate(names):
            if name_key(name) not in entries:
                raise UnlistedPlace(index, f"{name!r} has no {role.value} in {self}, or has it for another line.")
            values.append(self.read(entries.pop(name_key(name))[1], name))
        others = set(map(name_key, other_side))
        for key, (name, cell) in entries.items():
            if costs and key not in others:
                raise self.sheet.fault(cell, f"{name!r} has no costs in {costs}.")
        return values

    def warnings(self) -> list[str]:
        found = []
        if self.role is None and self.heading and not headings.role_of(self.heading):
            found.append(f"{self} was taken for quantities, though its heading does not say so.")
        if self.side and self.is_a_list:
            unread = [line for line in self.side.body + self.side.others if line not in self.side.table.rows.leading]
            found += [f"{self.side.describe(line)} was not read." for line in unread]
        return found


def lists_in(rows: Side, columns: Side, role: Role | None = None) -> Iterator[QuantityList]:
    """The rows of a table that may be quantities. `role` is given if the user has said what the file holds."""
    table, block = rows.table, rows.table.block
    lines, places, namings = rows.quantities, columns.body, list[int | None](table.rows.headers)
    if not lines and len(rows.body) == 2 and role and not namings:
        namings, rows = [rows.body[0]], replace(rows, body=rows.body[1:], sums=rows.body[:1])
    if not lines and len(rows.body) == 1 and not _lists_costs(rows):
        lines, rows = rows.body, rows.with_quantities(rows.body[0])
    stated = {line: headings.role_of(table.labels[line]) for line in lines}
    for line, naming in product(lines, namings or [None]):
        names = None if naming is None else [block.text(naming, place) for place in places]
        last = max((place for place in places if names or block.kinds[line, place] != BLANK), default=-1)
        known = stated[line] if stated[line] in (Role.SUPPLY, Role.DEMAND) else role or _implied_role(table, naming)
        if cells := [block.place(line, place) for place in places if place <= last]:
            yield QuantityList(block.sheet, cells, names, known, table.labels[line], rows, not columns.quantities)


def _lists_costs(rows: Side) -> bool:
    """Whether a table's one line has a heading such as `Making cost`, or has none and stands under such a title."""
    table, label = rows.table, rows.table.labels[rows.body[0]]
    if label:
        return headings.mentions(label, headings.COST)
    return is_a_cost(table.title) and not headings.mentions(table.title, headings.SUPPLY | headings.DEMAND)


def _implied_role(table: DataTable, naming: int | None) -> Role | None:
    """From the heading of the names, the title or the sheet's name."""
    heading = "" if naming is None else table.columns.labels([naming])[naming]
    for text in (heading, table.title, table.block.sheet.name):
        supply, demand = (
            headings.mentions(text, headings.SUPPLY | headings.FROM),
            headings.mentions(text, headings.DEMAND | headings.TO),
        )
        if supply != demand:
            return Role.SUPPLY if supply else Role.DEMAND
    return None


@dataclass
class QuantityLists:
    """Every list of quantities that a problem may draw on."""

    found: list[QuantityList] = field(default_factory=list)
    given: dict[Role, tuple[str, list[QuantityList]]] = field(default_factory=dict)
    """The name and the lists of the files given as supply and demand, which take the place of any others."""
    _index: dict[str, set[int]] = field(default_factory=dict)
    """For each name's key, which of `found` have it."""

    def prefer(self, lists: list[QuantityList]) -> None:
        """Put `lists` in the place of the others that have their role."""
        roles = {entry.role for entry in lists} - {None}
        self.found = lists + [entry for entry in self.found if entry.role not in roles]
        self._index.clear()

    def _with_any_of(self, names: Sequence[str]) -> list[QuantityList]:
        if not self._index:
            for position, entry in enumerate(self.found):
                for key in filter(None, entry.keys):
                    self._index.setdefault(key, set()).add(position)
        positions = set[int]().union(*(self._index.get(name_key(name), ()) for name in names))
        return [self.found[position] for position in sorted(positions)]

    def named(
        self, role: Role, names: Sequence[str], near: Sheet, besides: DataTable | None = None
    ) -> list[QuantityList]:
        """The lists that have the most of `names`, and the best claim to `role`."""
        lists = self.given[role][1] if role in self.given else self._with_any_of(names)
        ranks = {
            entry: (count, entry.role is role, not entry.sheet.hidden, entry.sheet is near)
            for entry in lists
            if entry.role in (role, None) and not _is_in(entry, besides) and (count := entry.covers(names))
        }
        best = max(ranks.values(), default=None)
        return [entry for entry, rank in ranks.items() if rank == best]

    def unnamed(self, role: Role, names: Sequence[str], near: Sheet, besides: DataTable | None) -> list[QuantityList]:
        """The lists of the right length, for when they or the costs have no names."""
        lists = self.given[role][1] if role in self.given else [entry for entry in self.found if entry.sheet is near]
        return [
            replace(entry, names=None)
            for entry in lists
            if entry.role is role
            and len(entry.cells) == len(names)
            and not (entry.names and any(names))
            and not _is_in(entry, besides)
        ]

    def lack(self, role: Role, names: Sequence[str], place: str) -> InputError:
        """The error for places of which no list knows."""
        whom = listing([repr(name) for name in names if name], 3) or f"its {len(names)} lines"
        if role in self.given:
            return InputError(f"{place}: {self.given[role][0]} has no {role.value} for {whom}.")
        cure = f"Head it {role.name.capitalize()}, or name a file that lists it with --{role.value}."
        return InputError(f"{place}: found no {role.value} for {whom}. {cure}")


def unique_quantities(lists: list[QuantityList], role: Role, names: Sequence[str] = ()) -> QuantityList:
    """Return the first candidate list. Raise InputError if another differs. A list without names goes with `names`."""

    def content(entry: QuantityList) -> object:
        values = [entry.sheet.values[cell] for cell in entry.cells]
        keys = entry.keys or [*map(name_key, names)]
        return dict(zip(keys, values, strict=True)) if entry.names or len(set(keys)) == len(values) else values

    if other := next((entry for entry in lists[1:] if content(entry) != content(lists[0])), None):
        raise InputError(
            f"Both {lists[0]} and {other} could be the {role.value}, and they differ. Remove or rename one."
        )
    return lists[0]


def _is_in(entry: QuantityList, table: DataTable | None) -> bool:
    return bool(table and entry.side and entry.side.table.rows in (table.rows, table.columns))
