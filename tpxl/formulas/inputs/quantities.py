"""The ways in which a supply or demand range can be read. The cost table decides between them."""

from collections.abc import Iterator
from dataclasses import dataclass

from tpxl.cells.names import count_numbers, is_heading, name_keys
from tpxl.cells.ranges import Cells, Rows, all_blank, trimmed
from tpxl.cells.values import is_blank


@dataclass(frozen=True)
class Quantities:
    """A line of quantities without its heading and trailing blanks, and the names beside it."""

    cells: Cells
    names: Cells | None
    room: int
    """How many quantities the range could hold."""
    start: int = 0
    """1 if the range begins with a heading, or with a blank beside the labels of costs."""
    doubtful: bool = False
    """The names are numbers, so they may as well be a second line of quantities."""
    starts_blank: bool = False
    """What `start` skips is blank. Only a line of labels in costs can account for that."""
    heading: object = None

    def is_named_like(self, labels: Cells) -> bool:
        """Whether every quantity has a name, and the names are `labels` in some order."""
        if self.names is None or any(
            is_blank(a) and not is_blank(b) for a, b in zip(self.names, self.cells, strict=True)
        ):
            return False
        return sorted(name_keys(self.names)) == sorted(name_keys(labels))


def readings_of(rows: Rows) -> list[Quantities]:
    """Every reading, the likeliest first; none if the range is not a line of quantities with or without names."""
    block = trimmed(rows)
    if not block:
        return [Quantities((), None, max(len(rows), len(rows[0])))]
    ways: list[tuple[Rows, int]] = []
    if len(block[0]) <= 2:
        ways.append((list(zip(*block, strict=True)), len(rows)))
    if len(block) <= 2:
        ways.append((block, len(rows[0])))
    ways.sort(key=lambda way: (-len(way[0]), -way[1]))
    return [reading for lines, room in ways for reading in _readings_along(lines, room)]


def _readings_along(lines: Rows, room: int) -> Iterator[Quantities]:
    if len(lines) == 1 or all_blank(lines[0]):
        cells = lines[-1]
        yield Quantities(cells, None, room)
        if len(cells) > 1 and (is_blank(cells[0]) or is_heading(cells[0])):
            yield Quantities(cells[1:], None, room - 1, start=1, starts_blank=is_blank(cells[0]), heading=cells[0])
        return
    for names, cells, names_lead in ((lines[0], lines[1], True), (lines[1], lines[0], False)):
        headed = len(cells) > 1 and (is_heading(cells[0]) or all_blank([names[0], cells[0]]))
        for start in range(1 + headed):
            numbers, numeric_names = count_numbers(cells[start:]), count_numbers(names[start:])
            if numbers > numeric_names == 0 or (names_lead and numbers):
                doubtful = numeric_names >= numbers and not _count_from_one(names[start:])
                starts_blank = bool(start) and is_blank(cells[0])
                heading = cells[0] if start else None
                yield Quantities(cells[start:], names[start:], room - start, start, doubtful, starts_blank, heading)


def _count_from_one(names: Cells) -> bool:
    keys = name_keys(names)
    return len(keys) > 2 and keys == [str(number) for number in range(1, len(keys) + 1)]
