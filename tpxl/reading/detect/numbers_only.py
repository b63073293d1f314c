"""A text file of numbers as programs read them: perhaps the sizes, then the costs, the supply and the demand."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from tpxl.cells import headings
from tpxl.cells.headings import Role
from tpxl.cells.values import read_cost, read_quantity
from tpxl.model.arrays import Floats
from tpxl.model.errors import InputError
from tpxl.model.inputs import check_size
from tpxl.model.wording import listing
from tpxl.reading.detect.draft import Draft
from tpxl.reading.hints import Question
from tpxl.reading.sheet import BLANK, NUMBER, TEXT, Sheet

_COSTS, _SUPPLY, _DEMAND = "costs", "supply", "demand"
_USUAL_ORDERS = [(_COSTS, _SUPPLY, _DEMAND), (_SUPPLY, _DEMAND, _COSTS)]
_DEMAND_FIRST = [(_COSTS, _DEMAND, _SUPPLY), (_DEMAND, _SUPPLY, _COSTS)]
_AROUND = [(_SUPPLY, _COSTS, _DEMAND), (_DEMAND, _COSTS, _SUPPLY)]
_TABLEAU = ("costs with the supply at the end of each row", _DEMAND)
_EVIDENCE = 5
"""So many of a layout's ranks rest on the file. The others rest on habit."""
_CURE = "Leave an empty line between the parts, or start the lines of quantities with the words Supply and Demand."


class _Layout(NamedTuple):
    """Where each part stands among the file's numbers, counted in reading order."""

    order: tuple[str, ...]
    shape: tuple[int, int]
    start: int
    """How many numbers give the sizes."""
    has_corner: bool = False
    """Whether a 0 or a total follows the demand, where it crosses the supply."""

    def lengths(self) -> list[int]:
        m, n = self.shape
        return [{_COSTS: m * n, _SUPPLY: m, _DEMAND: n}.get(part, m * (n + 1)) for part in self.order]

    def ends(self) -> list[int]:
        return [*accumulate(self.lengths(), initial=self.start)]

    def part(self, name: str) -> np.ndarray:
        ends, (m, n) = self.ends(), self.shape
        if self.order == _TABLEAU and name != _DEMAND:
            table = np.arange(*ends[:2]).reshape(m, n + 1)
            return table[:, :n] if name == _COSTS else table[:, n]
        positions = np.arange(*ends[self.order.index(name) :][:2])
        return positions.reshape(m, n) if name == _COSTS else positions


@dataclass
class NumberStream:
    """The numbers of a text file in reading order. A line may start with a heading, or hold words alone."""

    sheet: Sheet
    rows: np.ndarray
    columns: np.ndarray

    @classmethod
    def of(cls, sheet: Sheet) -> "NumberStream | None":
        kinds = sheet.kinds
        if not sheet.is_text or not (kinds == NUMBER).any():
            return None
        has_numbers = np.count_nonzero(kinds >= NUMBER, axis=1) > 0
        data = kinds[has_numbers]
        labels = (sheet.text(row, 0) for row in np.flatnonzero(has_numbers & (kinds[:, 0] == TEXT)).tolist())
        has_gaps = ((data[:, :-1] == BLANK) & (data[:, 1:] != BLANK)).any()
        has_names = (np.count_nonzero(kinds[~has_numbers], axis=1) > 1).any() or (data[:, 1:] == TEXT).any()
        if has_gaps or has_names or not all(map(headings.is_quantity_heading, labels)):
            return None
        return cls(sheet, *np.nonzero(has_numbers[:, None] & (kinds != BLANK) & (kinds != TEXT)))

    def draft(self, assign: bool) -> Draft | None:
        """The one reading that fits; None if none does, or the file is an ordinary table. Raise if several do."""
        if costs_alone := next((layout for layout in self._sized([(_COSTS,)]) if self._fits(layout)), None):
            if assign:
                return Draft.assignment(
                    self._costs(costs_alone), *self._no_names(costs_alone), parts=self._parts(costs_alone)
                )
            message = f"{self.sheet.name} has the sizes and the costs, but no supply and no demand."
            raise Question(message, [{"assign": True}], "If each row is to be paired with one column, give")
        ranks = {} if assign else {layout: self._rank(layout) for layout in self._fitting_layouts()}
        if not ranks:
            return None
        best, *rivals = sorted(ranks, key=ranks.__getitem__, reverse=True)
        if tied := [layout for layout in rivals if ranks[layout] == ranks[best]]:
            orders = " or as ".join(listing(layout.order) for layout in (best, *tied))
            raise InputError(f"{self.sheet.name} could be read as {orders}. {_CURE}")
        doubtful = [layout for layout in rivals if ranks[layout][:_EVIDENCE] == ranks[best][:_EVIDENCE]]
        if best.order == _TABLEAU and not best.start and not doubtful:
            return None
        draft = self._draft(best)
        if doubtful:
            read, other = ("{}×{} {}".format(*each.shape, listing(each.order)) for each in (best, doubtful[0]))
            draft.warnings.append(f"{self.sheet.name} was read as {read}, but could be {other}. {_CURE}")
        return draft

    def _refuse_wrong_sizes(self) -> None:
        """Raise InputError if the file starts with two sizes that match its longest lines but not its count."""
        m, n = self._values[:2] if min(self._line_ends) == 2 else (0, 0)
        longest = np.diff(sorted(self._line_ends)).max(initial=0)
        if longest > 2 and 0 < m * n < 4 * len(self.rows) and {longest, longest - 1} & {m, n} and not self._roles:
            raise InputError(
                f"{self.sheet.name} starts with the sizes {m:g} and {n:g}, which call for {m * n + m + n:,.0f} "
                f"costs and quantities. It has {len(self.rows) - 2:,}, or its lines break elsewhere."
            )

    def _fitting_layouts(self) -> list[_Layout]:
        orders = [*_USUAL_ORDERS, _TABLEAU, *_DEMAND_FIRST, *_AROUND]
        cornered = [layout._replace(has_corner=True) for layout in self._sized([_TABLEAU])]
        fitting = [*filter(self._fits, [*self._sized(orders), *cornered])]
        if not fitting:
            fitting = [*filter(self._is_evident, self._unsized(orders))]
            if not any(map(self._is_balanced, fitting)):
                self._refuse_wrong_sizes()
        return fitting

    def _rank(self, layout: _Layout) -> tuple[bool, ...]:
        """Empty lines outweigh equal totals, then magnitudes, then habit, which puts the supply before the demand."""
        is_square = layout.shape[0] == layout.shape[1]
        is_reversed = (
            is_square and _DEMAND in layout.order[: layout.order.index(_SUPPLY) if _SUPPLY in layout.order else 0]
        )
        is_table = layout.order == _TABLEAU and not layout.start
        has_sizes_in_order = not layout.start or layout.shape[0] == self._values[0]
        return (
            self._is_set_apart(layout),
            not is_reversed,
            self._is_balanced(layout),
            self._quantities_stand_out(layout),
            has_sizes_in_order,
            is_table,
            layout.order not in _AROUND,
        )

    def _sized(self, orders: list[tuple[str, ...]]) -> Iterator[_Layout]:
        """The layouts in which the first number or two give the sizes."""
        for count in (2, 1):
            sizes = self._values[:count]
            if (
                (count in self._line_ends or len(self._line_ends) == 1)
                and len(sizes) == count
                and (sizes >= 1).all()
                and not (sizes % 1).any()
            ):
                m, n = int(sizes[0]), int(sizes[-1])
                yield from (
                    _Layout(order, shape, count) for shape in dict.fromkeys([(m, n), (n, m)]) for order in orders
                )

    def _unsized(self, orders: list[tuple[str, ...]]) -> Iterator[_Layout]:
        """The layouts in which each row of costs, the supply and the demand have a line to themselves."""
        lengths = np.diff([0, *sorted(self._line_ends)]).tolist()
        for order in orders:
            m = len(lengths) - len(order) + 1
            n = lengths[-1 if order == _TABLEAU else order.index(_COSTS)] if m > 0 else 0
            lines = {_COSTS: [n] * m, _SUPPLY: [m], _DEMAND: [n]}
            expected = [length for part in order for length in lines.get(part, [n + 1] * m)]
            if m > 0 and lengths == expected and self._fits(layout := _Layout(order, (m, n), 0)):
                yield layout

    def _is_evident(self, layout: _Layout) -> bool:
        """Without sizes, lines of one length may be no more than a table of costs."""
        m, n = layout.shape
        is_ragged = (m != n and layout.order not in _AROUND) or layout.order == _TABLEAU
        is_marked = self._is_set_apart(layout) or bool(self._roles) or (self._is_balanced(layout) and n > 2)
        return is_marked or (is_ragged and min(m, n) > 1) or layout.order == _TABLEAU

    def _fits(self, layout: _Layout) -> bool:
        ends = layout.ends()
        if ends[-1] + layout.has_corner != len(self.rows):
            return False
        if layout.order == (_COSTS,):
            return True
        if layout.has_corner:
            totals = [self._values[layout.part(part)].sum() for part in (_SUPPLY, _DEMAND)]
            return ends[1] in self._line_ends and self._values[-1] in (0, *totals)
        line_ends, is_one_run = self._line_ends, len(self._line_ends - {1, layout.start}) == 1
        costs = layout.part(_COSTS)
        row_ends = set((costs[:, -1] + (2 if layout.order == _TABLEAU else 1)).tolist())
        breaks = {end for end in line_ends if costs[0, 0] < end < max(row_ends)}
        # Programs may write all the costs on one line, or wrap the rows.
        keeps_lines = is_one_run or (line_ends >= set(ends[1:]) and (line_ends >= row_ends or not breaks))
        starts = {layout.part(part).flat[0]: part for part in (_COSTS, _SUPPLY, _DEMAND)}
        return keeps_lines and all(starts.get(position) == role.value for position, role in self._roles.items())

    def _is_set_apart(self, layout: _Layout) -> bool:
        """Whether there are empty lines among the numbers, and each lies between two parts."""
        breaks = set((np.flatnonzero(np.diff(self.rows) > 1) + 1).tolist()) - {1, layout.start}
        return bool(breaks) and breaks <= set(layout.ends())

    def _is_balanced(self, layout: _Layout) -> bool:
        supply, demand = (self._values[layout.part(part)].sum() for part in (_SUPPLY, _DEMAND))
        return bool(np.isclose(supply, demand, rtol=1e-9, atol=0))

    def _quantities_stand_out(self, layout: _Layout) -> bool:
        """Whether each quantity exceeds every cost. In two rows of two, the costs could do so as well."""
        least = min(self._values[layout.part(part)].min() for part in (_SUPPLY, _DEMAND))
        return layout.shape != (2, 2) and bool(least > self._values[layout.part(_COSTS)].max())

    @cached_property
    def _values(self) -> Floats:
        values: Floats = self.sheet.values[self.rows, self.columns]
        return values

    @cached_property
    def _line_ends(self) -> set[int]:
        return {*(np.flatnonzero(np.diff(self.rows)) + 1).tolist(), len(self.rows)}

    @cached_property
    def _roles(self) -> dict[int, Role]:
        """For each heading of a supply or a demand, the position of the first number after it."""
        labels = {row: self.sheet.text(row, 0) for row in np.flatnonzero(self.sheet.kinds[:, 0] == TEXT).tolist()}
        roles = {row: headings.role_of(label) for row, label in labels.items() if headings.is_heading(label)}
        return {
            int(np.searchsorted(self.rows, row)): role
            for row, role in roles.items()
            if role in (Role.SUPPLY, Role.DEMAND)
        }

    def _draft(self, layout: _Layout) -> Draft:
        supply, demand = (
            [self.sheet.read(read_quantity, self._place(position)) for position in layout.part(part)]
            for part in (_SUPPLY, _DEMAND)
        )
        draft = Draft(
            self._costs(layout), supply, demand, *self._no_names(layout), self._parts(layout), sheet=self.sheet
        )
        if layout.shape[0] == layout.shape[1] and layout.order != _TABLEAU and not self._roles:
            draft.warnings.append(
                f"{self.sheet.name} was read as {listing(layout.order)}, in that order, which it does not state."
            )
        return draft

    def _costs(self, layout: _Layout) -> Floats:
        check_size(*layout.shape)
        positions = layout.part(_COSTS)
        costs: Floats = self._values[positions]
        for route in np.argwhere(self.sheet.kinds[self.rows, self.columns][positions] != NUMBER).tolist():
            costs[*route] = self.sheet.read(read_cost, self._place(positions[*route]))
        return costs

    def _place(self, position: int) -> tuple[int, int]:
        return int(self.rows[position]), int(self.columns[position])

    def _parts(self, layout: _Layout) -> dict[str, str]:
        names = (_COSTS, _SUPPLY, _DEMAND) if len(layout.order) > 1 else (_COSTS,)
        ends = {name: layout.part(name).flat[[0, -1]] for name in names}
        return {name: self.sheet.address(*map(self._place, pair)) for name, pair in ends.items()}

    @staticmethod
    def _no_names(layout: _Layout) -> tuple[list[str], list[str]]:
        return [""] * layout.shape[0], [""] * layout.shape[1]
