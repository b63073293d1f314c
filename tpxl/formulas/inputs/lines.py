"""The sources or the destinations: their names and quantities, and where each stands in the cost table."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from tpxl.cells.names import name_key, name_keys
from tpxl.cells.ranges import Cells, Faults, all_blank
from tpxl.cells.values import is_blank, read_label, read_quantity, shown
from tpxl.formulas.inputs.quantities import Quantities
from tpxl.model.wording import listing


@dataclass(frozen=True)
class SideWords:
    """The words by which messages name the sources or the destinations."""

    argument: str
    line: str
    letter: str


SOURCES = SideWords("supply", "row", "S")
DESTINATIONS = SideWords("demand", "column", "D")


@dataclass(frozen=True)
class Lines:
    """The sources or the destinations of a tableau, after blank lines are left out."""

    labels: Cells | None
    """The label cell of each line of costs up to the last in use, blank lines included; None if it has no labels."""
    places: list[int]
    """For each source or destination, which line of costs it is, counted from 0 after any labels."""
    names: list[str] | None
    """From costs or from the quantities; None if neither has any."""
    quantities: list[float]

    @property
    def extent(self) -> int:
        """How many lines of costs they span."""
        return self.places[-1] + 1 if self.places else 0

    def name_at(self, place: int) -> str:
        return self.names[self.places.index(place)] if self.names and place in self.places else ""


@dataclass(frozen=True)
class CostLines:
    """The rows or the columns of costs, after any labels."""

    role: SideWords
    start: int
    used: int
    room: int
    labels: Cells | None
    costs_of: Callable[[int], Cells]

    def is_empty(self, place: int) -> bool:
        if place >= self.used:
            return True
        return (self.labels is None or is_blank(self.labels[place])) and all_blank(self.costs_of(place))

    def goes_by_name(self, given: Quantities) -> bool:
        """Whether quantities are matched to these lines by name, and not by position."""
        return given.names is not None and self.labels is not None and not all_blank(self.labels)

    def has_room_for(self, given: Quantities) -> bool:
        return self.goes_by_name(given) or (len(given.cells) <= self.room and self.used <= given.room)

    def where(self, place: int) -> str:
        return f"{self.role.line} {self.start + place + 1}"


def read_lines(costs: CostLines, given: Quantities | None, faults: Faults) -> Lines:
    """Pair each line of costs with its quantity. Without quantities, each line that is not blank has 1."""
    role = costs.role
    pairs = _pairs(costs, given, faults)
    names: list[str] = []
    quantities: list[float] = []
    for place, position in pairs:
        name, quantity = "", 1.0
        if costs.labels is not None and place < costs.used:
            name = faults.read(read_label, costs.labels[place], lambda: f"costs, label of {costs.where(place)}", "")  # noqa: B023
        if given is not None and position is not None:
            name, quantity = _read_entry(given, position, name, role, faults)
        names.append(name)
        quantities.append(quantity)
    filled = [name or f"{role.letter}{number}" for number, name in enumerate(names, 1)]
    return Lines(costs.labels, [place for place, _ in pairs], filled if any(names) else None, quantities)


def match_names(given: Cells, wanted: Cells, argument: str, faults: Faults) -> dict[int, int]:
    """Map the index of each name in `wanted` to its index in `given`. Mismatches are added to `faults`."""
    own = {index: name_key(cell) for index, cell in enumerate(given) if not is_blank(cell)}
    other = {index: name_key(cell) for index, cell in enumerate(wanted) if not is_blank(cell)}
    if list(own.values()) == list(other.values()):
        return dict(zip(other, own, strict=True))
    for owner, cells, keys in ((argument, given, own), ("costs", wanted, other)):
        counts = Counter(keys.values())
        if repeated := {key: shown(cells[index]) for index, key in keys.items() if counts[key] > 1}:
            faults.add(f"{argument} cannot be matched by name: {owner} repeats {listing([*repeated.values()])}.")
    position, known = {key: index for index, key in own.items()}, set(other.values())
    causes = []
    if missing := [shown(wanted[index]) for index, key in other.items() if key not in position]:
        causes.append(f"has nothing for {listing(missing, 3)}")
    if unknown := [shown(given[index]) for index, key in own.items() if key not in known]:
        causes.append(f"names {listing(unknown, 3)}, which costs does not")
    if causes:
        faults.add(f"{argument} {', and '.join(causes)}.")
    return {index: position[key] for index, key in other.items() if key in position}


def _pairs(costs: CostLines, given: Quantities | None, faults: Faults) -> list[tuple[int, int | None]]:
    """Return each line that has a label, a cost or a quantity, with the position of its quantity."""
    if given is None:
        return [(place, None) for place in range(costs.used) if not costs.is_empty(place)]
    if costs.goes_by_name(given):
        return _pairs_by_name(costs, given, faults)
    count, argument = len(given.cells), costs.role.argument
    if costs.labels is not None and name_keys(costs.labels):
        for place in range(min(count, costs.room)):
            if costs.is_empty(place) and not is_blank(given.cells[place]):
                faults.add(
                    f"{argument}, position {given.start + place + 1}: {shown(given.cells[place])} belongs to "
                    f"{costs.where(place)} of costs, which has no label and no costs. Is it a total?"
                )

    return [
        (place, place if place < given.room else None)
        for place in range(max(count, costs.used))
        if (place < count and not is_blank(given.cells[place])) or not costs.is_empty(place)
    ]


def _pairs_by_name(costs: CostLines, given: Quantities, faults: Faults) -> list[tuple[int, int | None]]:
    labels, names, argument = costs.labels or (), given.names or (), costs.role.argument
    positions = match_names(names, labels, argument, faults)
    for position, (name, cell) in enumerate(zip(names, given.cells, strict=True)):
        if is_blank(name) and not is_blank(cell):
            faults.add(f"{argument}, position {given.start + position + 1}: {shown(cell)} has no name.")
    places = [place for place in range(costs.used) if not costs.is_empty(place)]
    for place in places:
        if is_blank(labels[place]):
            faults.add(f"costs, {costs.where(place)} has no label, so {argument} cannot be matched to it by name.")
    return [(place, positions.get(place)) for place in places]


def _read_entry(given: Quantities, position: int, label: str, role: SideWords, faults: Faults) -> tuple[str, float]:
    name = label
    cell = given.cells[position] if position < len(given.cells) else None

    def place() -> str:
        return f"{role.argument}, position {given.start + position + 1}" + (f" ({name})" if name else "")

    if given.names is not None and position < len(given.names) and not label:
        name = faults.read(read_label, given.names[position], place, "")
    return name, faults.read(read_quantity, cell, place, 0.0)
