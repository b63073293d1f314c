"""The names and the quantities that stand along the edges of a plan and its costs."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property
from itertools import count, islice

import numpy as np

from tpxl.cells import headings
from tpxl.cells.headings import Role
from tpxl.cells.table_headings import coordinate_in, is_a_cost, is_fixed_cost, is_numbering
from tpxl.reading.detect.formulas.grids import Grid
from tpxl.reading.detect.formulas.objectives import Wiring
from tpxl.reading.detect.look_alikes import is_uniform
from tpxl.reading.detect.quantities import QuantityList
from tpxl.reading.sheet import BLANK, MARK, NUMBER, SIGN, TEXT

_REACH = 7
"""How many lines from a table its quantities may stand."""
_WIDEST_GAP = 2


class Claim(IntEnum):
    """Why a line is thought to hold the quantities."""

    POSITION = 1
    HEADING = 2
    SIGN = 3
    """A sign such as `<=` ties it to the plan's sums."""


@dataclass(frozen=True)
class Margins:
    """The lines that run along the costs and the plan, with a cell for each of their positions across."""

    costs: Grid
    plan: Grid
    wiring: Wiring

    @cached_property
    def names(self) -> list[str]:
        line = next(filter(None, map(self._names_of, (self.costs, self.plan))), None)
        return (
            [line.sheet.label(place) if place else "" for place in line.places] if line else [""] * self.costs.shape[1]
        )

    def quantities(self) -> list[tuple[Claim, QuantityList]]:
        """Each line that could hold the quantities of the places across."""
        found = []
        for table, step in ((self.plan, 1), (self.plan, -1), (self.costs, 1), (self.costs, -1)):
            lines = [*self._outwards(table, step)]
            for index, line in enumerate(lines):
                if self._holds_inputs(line) and (entry := self._claim(line, lines[max(index - 2, 0) : index + 3])):
                    found.append(entry)
        return found

    def _outwards(self, table: Grid, step: int) -> Iterator[Grid]:
        """The lines on one side of `table` that are not empty, up to where another table starts."""
        others = [grid for objective in self.wiring.objectives for grid in (objective.costs, objective.plan)]
        own_names, gap, is_past_names = self._names_of(table), 0, False
        for number in islice(count(table.lines[-1 if step > 0 else 0] + step, step), _REACH):
            line = table.line(number)
            gap = 0 if any(line.kinds) else gap + 1
            if number < 1 or any(map(line.meets, others)) or gap > (0 if is_past_names else _WIDEST_GAP):
                return
            if line == own_names:
                is_past_names = True
            elif _is_text(line):
                return
            elif not gap and not (step < 0 and is_past_names and _is_text(table.line(number + step))):
                yield line

    def _names_of(self, table: Grid) -> Grid | None:
        before = [table.line(table.lines[0] - distance) for distance in (1, 2, 3) if table.lines[0] > distance]
        for line in before:
            if _is_text(line):
                return line
            if not any(line.kinds) and line is not before[0]:
                break
        return next((line for line in before[:2] if self._numbers_the_places(line)), None)

    def _numbers_the_places(self, line: Grid) -> bool:
        heading = _heading(line)
        if set(line.kinds) != {NUMBER} or self._is_result(line) or headings.role_of(heading):
            return False
        return bool((np.diff(line.numbers) == 1).all()) or is_numbering(heading)

    def _is_result(self, line: Grid) -> bool:
        return any((line.sheet, place) in self.wiring.results for place in line.places)

    def _holds_inputs(self, line: Grid) -> bool:
        numbers = sum(kind >= NUMBER for kind in line.kinds)
        is_full = numbers == len(line.kinds) or (numbers > 0 and headings.is_quantity_heading(_heading(line)))
        return is_full and None not in line.places and not self._is_result(line)

    def _claim(self, line: Grid, around: list[Grid]) -> tuple[Claim, QuantityList] | None:
        heading = _heading(line)
        role = headings.role_of(heading)
        entry = QuantityList(line.sheet, [place for place in line.places if place], None, None, heading)
        entry = replace(entry, role=role) if role in (Role.SUPPLY, Role.DEMAND) else entry
        index = around.index(line)
        for sign, sums in ((index - 1, index - 2), (index + 1, index + 2)):
            if 0 <= sums < len(around) and set(around[sign].kinds) == {SIGN} and self._is_result(around[sums]):
                return Claim.SIGN, entry
        if entry.role:
            return Claim.HEADING, entry
        is_something_else = (
            role is Role.DERIVED or is_a_cost(heading) or is_fixed_cost(heading) or coordinate_in(heading)
        )
        shipped = self.plan.numbers.sum(axis=0)
        is_kept_to = is_uniform(self.plan.numbers) or (shipped <= line.numbers[0] * (1 + 1e-6)).all()
        if is_something_else or not line.numbers.any() or not is_kept_to or self._numbers_the_places(line):
            return None
        return Claim.POSITION, entry


def _is_text(line: Grid) -> bool:
    """Whether the line could name the places. X and M are marks of closed routes too."""
    return all(kind in (TEXT, MARK) for kind in line.kinds) and TEXT in line.kinds


def _heading(line: Grid) -> str:
    """The text just before a line."""
    for distance in (1, 2, 3):
        place = line.place(line.lines[0], line.across[0] - distance)
        kind = BLANK if place is None else line.sheet.kinds[place]
        if place and kind == TEXT:
            return line.sheet.text(*place)
        if kind != BLANK:
            break
    return ""
