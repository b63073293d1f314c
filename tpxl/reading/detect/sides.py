"""Sort a table's lines into places, quantities and the rest."""

from bisect import bisect_left
from dataclasses import dataclass, field, replace
from itertools import product

import numpy as np

from tpxl.cells import headings as words
from tpxl.cells.headings import Role
from tpxl.reading.detect.table import DataTable
from tpxl.reading.sheet import BLANK, MARK, NUMBER, SIGN

_STATED = (Role.SUPPLY, Role.DEMAND, Role.QUANTITY)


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

    @classmethod
    def of(cls, table: DataTable) -> "Side":
        """By the headings alone."""
        labels, lines = table.labels, table.rows.lines
        roles = {line: role for line in lines if (role := words.role_of(labels[line]))}
        certain = {line: role for line, role in roles.items() if words.is_heading(labels[line])}
        quantities = [line for line, role in certain.items() if role in (Role.SUPPLY, Role.DEMAND)]
        quantities = quantities or _loosely_headed(table, roles, certain) or _after_signs(table)
        if not quantities and (last := [line for line in lines if certain.get(line) is not Role.DERIVED][-1:]):
            is_total = certain.get(last[0]) is Role.TOTAL and not _adds_up(table, last[0])
            quantities = last * is_total
        named = 2 * sum(map(bool, labels.values())) > len(lines)
        doubtful = [
            line for line in lines if roles.get(line) in (Role.TOTAL, Role.DERIVED) or named > bool(labels[line])
        ]
        sums = [line for line in {*doubtful, *certain} - {*quantities} if line in certain or _adds_up(table, line)]
        # A place may be called Total or Balance. It has a quantity, is no sum, and other places follow it.
        last_place = max({*lines} - {*sums, *quantities}, default=0)
        sums = [line for line in sums if line > last_place or not looks_like_a_place(table, line)]
        excluded = {*quantities, *sums, *table.rows.leading}
        body = [line for line in lines if line not in excluded]
        if quantities and body and quantities[0] > body[0]:
            body = [line for line in body if line < quantities[0]]
        return cls(table, body, quantities, sums)

    @property
    def names(self) -> list[str]:
        return [self.table.labels[line] for line in self.body]

    @property
    def others(self) -> list[int]:
        """The lines that are none of these, such as a column of notes or of fixed costs."""
        known = {*self.body, *self.quantities, *self.sums}
        return [line for line in self.table.rows.lines if line not in known]

    def with_quantities(self, line: int) -> "Side":
        return replace(self, body=[kept for kept in self.body if kept != line], quantities=[line])

    def describe(self, line: int) -> str:
        """`Sheet1!G2:G4 (Fixed cost)`."""
        label = self.table.labels[line]
        filled = [place for place in self.table.columns.lines if self.table.block.kinds[line, place] != BLANK]
        return self.table.block.span([line], filled or self.table.columns.lines) + f" ({label})" * bool(label)


def guessed(rows: Side, columns: Side, pointed_at: bool) -> list[tuple[Side, Side]]:
    """The ways to take an outer line for the quantities, on each side that has no heading for them; the best first.

    The two lines of quantities cross in a corner, which must be empty or hold their total. A line that has a name of
    its own may be the last place of a table that was cut off, so it needs more evidence unless `pointed_at`.
    """
    fitting = [pair for pair in product(_outer_lines(rows), _outer_lines(columns)) if _corner_fits(*pair)]
    complete = [pair for pair in fitting if _is_complete(*pair) and _is_complete(*pair[::-1])]
    # With a quantity missing, the usual layout is still the reading in which to name the fault.
    usual = [pair for pair in fitting if all(side.quantities[0] > side.body[0] for side in pair)]
    plausible = [
        pair
        for pair in complete or usual
        if pointed_at or is_balanced(*pair) or _cannot_be_places(pair, (rows, columns))
    ]
    plausible = [pair for pair in plausible if not any(_takes_a_name(pair, (rows, columns)))] or plausible
    return sorted(plausible, key=lambda pair: (not is_balanced(*pair), pair not in usual))


def totals(rows: Side, columns: Side) -> tuple[float, float]:
    """The total of the rows' quantities, and of the columns'."""
    block = rows.table.block
    down, across = block.numbers(rows.body, columns.quantities[:1]), block.numbers(rows.quantities[:1], columns.body)
    return float(down.sum()), float(across.sum())


def is_balanced(rows: Side, columns: Side) -> bool:
    return bool(np.isclose(*totals(rows, columns), rtol=1e-9, atol=0))


def corner_is_a_total(rows: Side, columns: Side) -> bool:
    """Whether the cell where the quantities cross is the total of either."""
    corner = rows.table.block.numbers(rows.quantities[:1], columns.quantities[:1]).item()
    return bool(np.isclose(totals(rows, columns), corner, rtol=1e-9, atol=0).any())


def _corner(rows: Side, columns: Side) -> int:
    return int(rows.table.block.kinds[rows.quantities[0], columns.quantities[0]])


def _corner_fits(rows: Side, columns: Side) -> bool:
    return bool(rows.body and columns.body) and (_corner(rows, columns) < NUMBER or corner_is_a_total(rows, columns))


def _is_complete(rows: Side, columns: Side) -> bool:
    return bool((rows.table.block.kinds[rows.quantities[0], columns.body] > MARK).all())


def _outer_lines(side: Side) -> list[Side]:
    if side.quantities:
        return [side]
    # A first line with a name of its own is a place; quantities there stand before the names or have none.
    first = [line for line in side.body[:1] if not side.table.labels[line]]
    return [side.with_quantities(line) for line in dict.fromkeys([*side.body[-1:], *side.table.rows.leading, *first])]


def _takes_a_name(pair: tuple[Side, Side], before: tuple[Side, Side]) -> list[bool]:
    """For each side, whether the line taken for quantities stands among the places and has a name."""
    return [
        new.quantities[0] in old.body and bool(new.table.labels[new.quantities[0]])
        for new, old in zip(pair, before, strict=True)
    ]


def _cannot_be_places(pair: tuple[Side, Side], before: tuple[Side, Side]) -> bool:
    (rows, columns), named = pair, _takes_a_name(pair, before)
    if not any(named) or _corner(rows, columns) == NUMBER or (before[0].quantities and not named[0]):
        return True
    # Two unknown words, as in another language, around costs that have no other gap than the corner.
    costs = rows.table.block.kinds[np.ix_(rows.body, columns.body)]
    return all(named) and _corner(rows, columns) == BLANK and bool((costs != BLANK).all())


def _loosely_headed(table: DataTable, roles: dict[int, Role], certain: dict[int, Role]) -> list[int]:
    """An outer line such as `Supply in March`, unless it is one of several like `Supply 1` and `Supply 2`."""
    lines = [line for line in table.rows.lines if certain.get(line) not in (Role.TOTAL, Role.DERIVED)]
    for line in [*lines[-1:], *table.rows.leading, *(line for line in lines if line in certain)]:
        if (
            roles.get(line) in _STATED
            and (line in certain or [*roles.values()].count(roles[line]) == 1)
            and not _has_a_quantity(table, line)
        ):
            return [line]
    return []


def looks_like_a_place(table: DataTable, line: int) -> bool:
    """Whether a line has a quantity as well as costs, and is not the sum of the lines before it."""
    across = table.turn().labels
    headed = [place for place, label in across.items() if words.is_quantity_heading(label)]
    has_number = table.block.kinds[line] == NUMBER
    is_full = has_number[(headed or table.columns.lines[-1:])[0]] and 2 * has_number.sum() > len(across)
    return bool(is_full) and not _adds_up(table, line)


def _has_a_quantity(table: DataTable, line: int) -> bool:
    """Whether the line crosses the other side's quantities in a number that is not a grand total."""
    for place, label in table.turn().labels.items():
        if words.is_quantity_heading(label) and table.block.kinds[line, place] == NUMBER:
            crossing = table.block.numbers([line], [place]).item()
            sums = (
                table.block.numbers(table.rows.lines, [place]).sum(),
                table.block.numbers([line], table.columns.lines).sum(),
            )
            return not np.isclose(sums, 2 * crossing, rtol=1e-9, atol=0).any()
    return False


def _after_signs(table: DataTable) -> list[int]:
    """The right-hand sides of a Solver model: an unnamed line after one of `<=` or `>=`."""
    last = table.rows.lines[-1]
    return [last] if last and not table.labels[last] and (table.block.kinds[last - 1] == SIGN).any() else []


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
    could_be_quantities = line == table.rows.lines[-1] and words.role_of(table.labels[line]) in (None, Role.TOTAL)
    return bool(matches == len(own) or (nearly and not could_be_quantities))
