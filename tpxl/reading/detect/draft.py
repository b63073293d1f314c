"""The ways in which a file might be read, before one is chosen and checked."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from itertools import product

from tpxl.cells import headings as words
from tpxl.cells.lane_list import LaneList
from tpxl.model.arrays import Floats
from tpxl.model.problem import Problem
from tpxl.model.wording import listing
from tpxl.reading.detect.table import DataTable
from tpxl.reading.result import Network, Reading
from tpxl.reading.sheet import Sheet


@dataclass
class Draft:
    """The parts of a problem, before they are checked as a whole."""

    costs: Floats
    supply: Sequence[float]
    demand: Sequence[float]
    sources: list[str]
    destinations: list[str]
    parts: dict[str, str]
    title: str = ""
    maximize: bool = False
    capacity: Floats | None = None
    minimum: Floats | None = None
    warnings: list[str] = field(default_factory=list)
    used: list[DataTable] = field(default_factory=list)
    network: LaneList | None = None
    """Lanes on which goods pass through some places. They take the place of the costs and the quantities."""

    def reading(self, maximize: bool, tables: Sequence[DataTable], warnings: list[str]) -> Reading:
        warnings, maximize = [*warnings, *self.warnings], maximize or self.maximize
        if words.mentions(self.title, words.PROFIT) and not maximize:
            warnings.append(f"The table is headed {self.title!r} but is minimised. For profits, give --maximize.")
        for names, side in ((self.sources, "sources"), (self.destinations, "destinations")):
            if repeated := [repr(name) for name, count in Counter(names).items() if name and count > 1]:
                warnings.append(f"The {side} repeat {listing(repeated)}. Each was read as a place of its own.")
        content = (
            Network(self.network, maximize)
            if self.network
            else Problem(
                self.costs,
                self.supply,
                self.demand,
                maximize=maximize,
                sources=_completed(self.sources, "S"),
                destinations=_completed(self.destinations, "D"),
                capacity=self.capacity,
                minimum=self.minimum,
            )
        )
        used = {table.address for table in self.used}
        others = [table for table in tables if table.address not in used]
        for table, other in product([table.upright() for table in self.used], others):
            if other.continues(table) or other.turn().continues(table.turn()):
                warnings.append(f"{other.address} was not read, but lines up with {table.address}. Is it part of it?")
        passed_over = [table.address for table in others if table.size > 1]
        return Reading(content, self.parts, passed_over, list(dict.fromkeys(warnings)))


class Confidence(IntEnum):
    """Only the candidates of the best confidence compete."""

    PARTIAL = 0
    """Not a problem, but its draft says what is missing."""
    DOUBTFUL = 1
    SOUND = 2


@dataclass(frozen=True)
class Candidate:
    """One way to read a file. Its cells are checked only if it is chosen."""

    sheet: Sheet
    address: str
    title: str
    draft: Callable[[], Draft]
    confidence: Confidence = Confidence.SOUND

    def __str__(self) -> str:
        return self.address + f" ({self.title[:40]})" * bool(self.title)


def _completed(names: list[str], letter: str) -> list[str]:
    return [name or f"{letter}{index}" for index, name in enumerate(names, 1)]
