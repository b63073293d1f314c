"""Sort a table's lines into places, quantities and the rest, by their headings."""

from bisect import bisect_left
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from tpxl.cells import headings
from tpxl.cells.headings import Role
from tpxl.cells.names import name_key
from tpxl.cells.table_headings import coordinate_in, is_fixed_cost, is_numbering
from tpxl.reading.detect.blocks import indices
from tpxl.reading.detect.table import DataTable
from tpxl.reading.sheet import BLANK, NUMBER, SIGN

FIXED_COSTS = "fixed costs"
_STATED = (Role.SUPPLY, Role.DEMAND, Role.QUANTITY)
_WORKED_OUT = (Role.TOTAL, Role.DERIVED)


@dataclass(frozen=True)
class Side:
    """The rows of `table`. For its columns, the table is turned."""

    table: DataTable
    body: list[int]
    """The lines of places."""
    quantities: list[int] = field(default_factory=list)
    """The lines that hold the other side's quantities, such as the row of demands. The first is the one to use."""
    sums: list[int] = field(default_factory=list)
    """The lines that are worked out from the others."""
    attributes: dict[int, str] = field(default_factory=dict)
    """The lines that hold the fixed costs, latitude, longitude or running number of the other side's places."""

    @classmethod
    def of(cls, table: DataTable) -> "Side":
        attributes = _attribute_lines(table)
        lines = [line for line in table.rows.lines if line not in attributes]
        quantities = _quantity_lines(table, lines)
        sums = _sum_lines(table, lines, quantities)
        excluded = {*quantities, *sums, *table.rows.leading}
        body = [line for line in lines if line not in excluded]
        if quantities and body and quantities[0] > body[0]:
            body = [line for line in body if line < quantities[0]]
        return cls(table, body, quantities, sums, attributes)

    @property
    def names(self) -> list[str]:
        return [self.table.labels[line] for line in self.body]

    @cached_property
    def keys(self) -> list[str]:
        """The names as they are compared."""
        return [name_key(name) for name in self.names]

    @property
    def others(self) -> list[int]:
        """The lines that are none of these, such as a column of notes."""
        known = {*self.body, *self.quantities, *self.sums, *self.attributes}
        return [line for line in self.table.rows.lines if line not in known]

    def with_quantities(self, line: int) -> "Side":
        return replace(self, body=[kept for kept in self.body if kept != line], quantities=[line])

    def describe(self, line: int) -> str:
        """`Sheet1!G2:G4 (Fixed cost)`."""
        label = self.table.labels[line]
        filled = [place for place in self.table.columns.lines if self.table.block.kinds[line, place] != BLANK]
        address = self.table.block.span([line], filled or self.table.columns.lines)
        return f"{address} ({label})" if label else address


def looks_like_a_place(table: DataTable, line: int) -> bool:
    """Whether a line has a quantity as well as costs, and is not the sum of the lines before it."""
    across = table.turn().labels
    headed = [place for place, label in across.items() if headings.is_quantity_heading(label)]
    has_number = table.block.kinds[line] == NUMBER
    is_full = has_number[(headed or table.columns.lines[-1:])[0]] and 2 * has_number.sum() > len(across)
    return bool(is_full) and not _adds_up(table, line)


def _attribute_lines(table: DataTable) -> dict[int, str]:
    coordinates = {line: name for line, label in table.labels.items() if (name := coordinate_in(label))}
    fixed = {line: FIXED_COSTS for line, label in table.labels.items() if is_fixed_cost(label)}
    numbering = {line: "number" for line in table.rows.lines[:2] if _is_a_running_number(table, line)}
    # Alone, Lon or Long may be a place.
    return fixed | numbering | (coordinates if len(set(coordinates.values())) == 2 else {})


def _is_a_running_number(table: DataTable, line: int) -> bool:
    filled = table.block.kinds[line, table.columns.lines] == NUMBER
    numbers = table.block.numbers([line], table.columns.lines)[0][filled]
    return is_numbering(table.labels[line]) and len(numbers) > 1 and bool((np.diff(numbers) == 1).all())


def _certain_roles(table: DataTable, lines: list[int]) -> dict[int, Role | None]:
    """The role of each line whose label cannot be a name."""
    return {line: headings.role_of(table.labels[line]) for line in lines if headings.is_heading(table.labels[line])}


def _quantity_lines(table: DataTable, lines: list[int]) -> list[int]:
    certain = _certain_roles(table, lines)
    headed = [line for line, role in certain.items() if role in (Role.SUPPLY, Role.DEMAND)]
    if found := headed or _loosely_headed(table, lines, certain) or _after_signs(table):
        return found
    # Many textbooks head the quantities Total.
    last = [line for line in lines if certain.get(line) is not Role.DERIVED][-1:]
    return [line for line in last if certain.get(line) is Role.TOTAL and not _adds_up(table, line)]


def _sum_lines(table: DataTable, lines: list[int], quantities: list[int]) -> list[int]:
    labels, certain = table.labels, _certain_roles(table, lines)
    most_are_named = 2 * sum(map(bool, labels.values())) > len(labels)

    def is_a_sum(line: int) -> bool:
        could_be = headings.role_of(labels[line]) in _WORKED_OUT or (most_are_named and not labels[line])
        return line in certain or (could_be and _adds_up(table, line))

    sums = [line for line in lines if line not in quantities and is_a_sum(line)]
    # A place may be called Total or Balance. It has a quantity, is no sum, and other places follow it.
    last_place = max({*lines} - {*sums, *quantities}, default=0)
    return [line for line in sums if line > last_place or not looks_like_a_place(table, line)]


def _loosely_headed(table: DataTable, lines: list[int], certain: dict[int, Role | None]) -> list[int]:
    """An outer line such as `Supply in March`, unless it is one of several like `Supply 1` and `Supply 2`."""
    roles = {line: headings.role_of(label) for line, label in table.labels.items()}
    lines = [line for line in lines if certain.get(line) not in _WORKED_OUT]
    for line in [*lines[-1:], *table.rows.leading, *(line for line in lines if line in certain)]:
        is_unique = line in certain or [*roles.values()].count(roles[line]) == 1
        if roles[line] in _STATED and is_unique and not _has_a_quantity(table, line):
            return [line]
    return []


def _has_a_quantity(table: DataTable, line: int) -> bool:
    """Whether the line crosses the other side's quantities in a number that is not a grand total."""
    for place, label in table.turn().labels.items():
        if headings.is_quantity_heading(label) and table.block.kinds[line, place] == NUMBER:
            crossing = table.block.numbers([line], [place]).item()
            sums = (
                table.block.numbers(table.rows.lines, [place]).sum(),
                table.block.numbers([line], table.columns.lines).sum(),
            )
            return not np.isclose(sums, 2 * crossing, rtol=1e-9, atol=0).any()
    return False


def _after_signs(table: DataTable) -> list[int]:
    """The right-hand sides of a Solver model: the last line, if it follows one of `<=` or `>=`."""
    last = table.rows.lines[-1]
    signs = indices(table.block.kinds[last - 1] == SIGN)
    is_tied = all(table.block.is_relation(last - 1, place) for place in signs)
    is_tied = is_tied and headings.role_of(table.labels[last]) not in _WORKED_OUT
    return [last] if last and signs and (is_tied or not table.labels[last]) else []


def _adds_up(table: DataTable, line: int) -> bool:
    """Whether the line is the sum of some that stand just before it, in more than half of its cells."""
    position = bisect_left(table.rows.lines, line)
    filled = table.block.kinds[line, table.columns.lines] == NUMBER
    own, earlier = table.numbers[position, filled], table.numbers[:position, filled]
    if position < 2 or not filled.any() or not (own.any() or table.labels[line]):
        return False
    sums = np.vstack([earlier[::-1].cumsum(axis=0)[1:], earlier[table.has_no_role[:position]].sum(axis=0)])
    matches = np.isclose(sums, own, rtol=1e-9, atol=0).sum(axis=1).max()
    # Where the line crosses the other side's quantities it may hold anything.
    nearly = matches >= max(2, len(own) - 2, len(own) / 2 + 0.5)
    could_be_quantities = line == table.rows.lines[-1] and headings.role_of(table.labels[line]) in (None, Role.TOTAL)
    return bool(matches == len(own) or (nearly and not could_be_quantities))
