"""Cut a sheet into blocks, each with one table in it.

A block is cut where a line of names starts a new table, or at an empty line after a table has ended. Other empty lines
are passed over. Rows and columns are treated alike, in turn, until nothing more can be cut.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from tpxl.cells.headings import COST, PLACE, TOTAL, Role, is_heading, is_quantity_heading, mentions, role_of, says
from tpxl.model.arrays import Mask
from tpxl.reading.sheet import BLANK, MARK, NUMBER, SIGN, TEXT, Place, Sheet


@dataclass(frozen=True, eq=False)
class Block:
    """Some rows and columns of a sheet, seen as lines that run across. If `turned`, the lines are the columns."""

    sheet: Sheet
    lines: list[int]
    across: list[int]
    kinds: np.ndarray
    """One row for each of `lines`. Cells that belong to something else are blank."""
    turned: bool = False

    def turn(self) -> "Block":
        return Block(self.sheet, self.across, self.lines, self.kinds.T, not self.turned)

    def place(self, line: int, position: int) -> Place:
        """The sheet's cell for indices into this block."""
        place = self.lines[line], self.across[position]
        return place[::-1] if self.turned else place

    def text(self, line: int, position: int) -> str:
        return self.sheet.text(*self.place(line, position)) if self.kinds[line, position] != BLANK else ""

    def is_relation(self, line: int, position: int) -> bool:
        """Whether a cell holds `<=` or the like. A rule such as ----- is a SIGN too."""
        return bool(self.kinds[line, position] == SIGN) and len(self.text(line, position)) < 3

    def texts(self, line: int) -> list[str]:
        return [self.text(line, position) for position in indices(self.kinds[line] == TEXT)]

    def numbers(self, lines: list[int], positions: list[int]) -> np.ndarray:
        """The values where `lines` cross `positions`; 0 where there is none."""
        values = self.sheet.values.T if self.turned else self.sheet.values
        return values[np.ix_([self.lines[line] for line in lines], [self.across[place] for place in positions])]

    def span(self, lines: list[int], positions: list[int]) -> str:
        return self.sheet.address(self.place(min(lines), min(positions)), self.place(max(lines), max(positions)))

    def part(self, start: int, stop: int) -> "Block":
        """Some of the lines, without those that are empty in either direction."""
        kinds = self.kinds[start:stop]
        lines, across = indices(kinds.any(axis=1)), indices(kinds.any(axis=0))
        return Block(
            self.sheet,
            [self.lines[start + line] for line in lines],
            [self.across[position] for position in across],
            kinds[np.ix_(lines, across)],
            self.turned,
        )


def indices(mask: np.ndarray | np.bool_) -> list[int]:
    return [*np.flatnonzero(mask).tolist()]


def find_blocks(sheet: Sheet, kinds: np.ndarray) -> Iterator[Block]:
    """The blocks with numbers in them, from the top left. `kinds` has blanks for the cells to pass over."""
    height, width = kinds.shape
    waiting = [Block(sheet, list(range(height)), list(range(width)), kinds).part(0, height)]
    while waiting:
        block = waiting.pop()
        if not (block.kinds >= NUMBER).any():
            continue
        parts = _Cutter(block).parts() or [part.turn() for part in _Cutter(block.turn()).parts()]
        waiting += reversed(parts)
        if not parts:
            yield block


class _Cutter:
    """Walks down the lines of a block, and keeps what it has seen of the current table."""

    def __init__(self, block: Block) -> None:
        self.block = block
        self.filled: Mask = block.kinds >= NUMBER
        self.counts: list[int] = self.filled.sum(axis=1).tolist()
        self._start_table()

    def parts(self) -> list[Block]:
        cuts = []
        for line, count in enumerate(self.counts):
            if self.value_lines and (self._follows_an_end(line) if count else self._heads_a_table(line)):
                cuts.append(line)
                self._start_table()
            if count:
                self.value_lines.append(line)
                self.seen |= self.filled[line]
            elif not self.value_lines:
                self.named |= np.isin(self.block.kinds[line], (TEXT, MARK))
        return [self.block.part(*ends) for ends in pairwise([0, *cuts, len(self.counts)])] if cuts else []

    def _start_table(self) -> None:
        self.value_lines: list[int] = []
        self.seen: Mask = np.zeros(len(self.block.across), dtype=bool)
        self.named: Mask = self.seen.copy()

    @property
    def _width(self) -> int:
        return int(self.seen.sum())

    def _has_names(self) -> bool:
        return bool(2 * (self.named & self.seen).sum() > self.seen.sum())

    def _gap_between(self, first: int, last: int) -> bool:
        return self.block.lines[last] - self.block.lines[first] > last - first

    def _heads_a_table(self, line: int) -> bool:
        """Whether a line without numbers holds the names of a new table."""
        below = next((later for later in range(line, min(line + 5, len(self.counts))) if self.counts[later]), None)
        spots = self.seen if below is None else self.seen | self.filled[below]
        texts = [self.block.text(line, position) for position in indices(spots & (self.block.kinds[line] == TEXT))]
        gap = self._gap_between(self.value_lines[-1], line)
        if not texts:
            is_over_one_number = gap and below is not None and self.counts[below] == 1
            letters = self._letters(line, spots)
            return len(letters) >= (1 if is_over_one_number else 2) or bool(self._width == 1 and self._heading_of(line))
        if self._width == spots.sum() == 1 and not gap and self._has_names():
            # One word in a list of numbers is more likely a bad entry, to be named as a fault, than a new table.
            texts += self.block.texts(line)
            return any(role_of(text) or says(text, PLACE) for text in texts)
        if below is None:
            # The only names may stand to the right of the numbers.
            return gap or self._has_names() or not self.block.turned
        if self._has_names() or len(self.value_lines) > (1 if gap else 2):
            return True
        # Quantities may stand before the names that they belong to.
        shared = (self.seen & self.filled[below]).sum()
        return bool(shared < max(self.counts[below] / 2, min(2, self.counts[below] - 1)))

    def _letters(self, line: int, spots: Mask) -> set[str]:
        """X and M close routes, but they are names too."""
        marks = indices(spots & (self.block.kinds[line] == MARK))
        return {self.block.text(line, position).casefold() for position in marks} & {"x", "m"}

    def _follows_an_end(self, line: int) -> bool:
        """Whether a line with numbers belongs to something other than the current table."""
        last = self.value_lines[-1]
        if len(self.value_lines) > 1 and (self._starts_supply_and_demand(line) or self._is_a_result(line)):
            return True
        if not self._gap_between(last, line):
            return False
        if (self.filled[line] & (self.block.kinds[last] == TEXT)).any() and not (self.filled[line] & self.seen).any():
            return True
        if self._width == 1 and not self._has_names():
            return self.counts[line] > 2
        if not self._has_ended():
            return False
        following = self._run_from(line)
        is_too_long_for_quantities = following == 2 or self.counts[line] == 1 < self.counts[last]
        return following == 3 or (is_too_long_for_quantities and not self._heading_of(line))

    def _has_ended(self) -> bool:
        """A table ends with its quantities: a line that says so, or one with no name and an empty corner."""
        last = self.value_lines[-1]
        if len(self.value_lines) < (2 if self._has_names() else 3):
            return False
        has_a_name = any(role_of(text) is None for text in self.block.texts(last))
        is_a_place = has_a_name or MARK in self.block.kinds[last] or self.filled[last, indices(self.seen)[-1]]
        return bool(self._heading_of(last)) or not is_a_place

    def _run_from(self, line: int) -> int:
        """How many lines with numbers, up to three, stand together from `line` on."""
        stop = min(line + 3, len(self.counts))
        return sum(bool(self.counts[later]) and not self._gap_between(line, later) for later in range(line, stop))

    def _is_a_result(self, line: int) -> bool:
        """A lone figure under a full table, such as `Total cost 194`. It is not a place with one open route."""
        if self.block.turned or self.counts[line] > 1 or self._width < 2 or self._heading_of(line):
            return False
        kinds, texts = self.block.kinds[line], self.block.texts(line)
        if MARK in kinds or any(self.counts[earlier] < self._width - 1 for earlier in self.value_lines):
            return False
        is_total = any(mentions(text, TOTAL | COST) for text in texts)
        is_last = max(self.counts[line : line + 3]) == 1
        is_far = self.block.lines[line] - self.block.lines[line - 1] > 1 and is_last
        could_be_a_quantity = self.filled[line, indices(self.seen)[-1]] or self.filled[line, indices(self.seen)[0]]
        return (is_total and is_last) or (is_far and not (could_be_a_quantity and self._has_quantities()))

    def _has_quantities(self) -> bool:
        """Whether some line across is headed Supply or the like, or has numbers but no name."""
        headers = range(max(self.value_lines[0] - 3, 0), self.value_lines[-1])
        texts = [self.block.text(line, place) for line in headers[:6] for place in indices(self.seen & self.named)]
        return bool((self.seen & ~self.named).any()) or any(map(is_quantity_heading, texts))

    def _starts_supply_and_demand(self, line: int) -> bool:
        """Both written the same way, one under the other: they cannot both go with the names above."""
        if line + 1 == len(self.counts) or not self.counts[line + 1]:
            return False
        for position in indices(self.block.kinds[line] == TEXT)[:1]:
            texts = filter(is_heading, (self.block.text(either, position) for either in (line, line + 1)))
            return set(map(role_of, texts)) == {Role.SUPPLY, Role.DEMAND}
        return False

    def _heading_of(self, line: int) -> Role | None:
        headings = filter(is_quantity_heading, self.block.texts(line))
        return next(map(role_of, headings), None)
