"""A list of lanes with its places, checked so that a slip in a name cannot pass for another network."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from tpxl.cells.targets import spelling, suggestion
from tpxl.model.arrays import Floats, Mask
from tpxl.model.errors import InputError
from tpxl.model.wording import listing, number

Amounts: TypeAlias = Iterable[tuple[str, float]]

COLUMNS = ("From", "To", "Cost", "Capacity", "Minimum")
_HEADINGS = {
    "Cost": r".*\b(cost|price|rate|profit|margin|freight)",
    "Minimum": r".*\b(min(imum|imal)?|lower|least)\b",
    "Capacity": r".*\b([ck]apa[cz]|cap\b|max|limit|upper|most\b)",
    "From": r"(ship )?(from|source|origin)\b",
    "To": r"(ship )?(to\b|dest)",
}
_VERY_LIKE = 0.75
_MOST_COMPARED = 50
"""Looking for a like name takes a pass over all names, so only this many get one."""


class Lane(NamedTuple):
    row: int
    """Where the user finds it, from 1."""
    source: str
    destination: str
    cost: float
    """Infinite if the lane is closed."""
    capacity: float
    minimum: float

    @property
    def name(self) -> str:
        return f"{self.source}>{self.destination}"


def column_order(headings: Sequence[str]) -> list[int | None]:
    """Where each of COLUMNS stands. A heading that says so decides; otherwise the position does."""
    if not 3 <= len(headings) <= len(COLUMNS):
        raise InputError(f"lanes needs 3 to 5 columns ({', '.join(COLUMNS)}), but has {len(headings)}.")
    places: dict[str, int] = {}
    unknown = []
    for place, heading in enumerate(headings):
        words = spelling(heading).replace("_", " ")
        role = next((role for role, pattern in _HEADINGS.items() if re.match(pattern, words)), None)
        if role is None:
            unknown.append(place)
        elif places.setdefault(role, place) != place:
            raise InputError(f"lanes has two columns for {role}: {headings[places[role]]!r} and {heading!r}.")
    for place in unknown:
        role = next(role for role in COLUMNS if role not in places)
        if role in COLUMNS[3:] and headings[place]:
            raise InputError(
                f"lanes, column {place + 1}: {headings[place]!r} is not one of {', '.join(COLUMNS)}. "
                "Rename it, or leave it out."
            )
        places[role] = place
    if missing := [role for role in COLUMNS[:3] if role not in places]:
        raise InputError(f"lanes has no column for {listing(missing)}.")
    return [places.get(role) for role in COLUMNS]


class LaneList:
    """Lanes as arrays. Places are numbered as they first appear: in supply, in demand, then in the lanes."""

    def __init__(self, lanes: Sequence[Lane], supply: Amounts, demand: Amounts) -> None:
        if not lanes:
            raise InputError("lanes is empty.")
        self.lanes = lanes
        self.names: list[str] = []
        self._places: dict[str, int] = {}
        offered, wanted = self._amounts(supply, "supply"), self._amounts(demand, "demand")
        self._listed = len(self.names)
        """How many places have a supply or a demand."""
        ends = np.array([(self._place(lane.source), self._place(lane.destination)) for lane in lanes], dtype=np.intp)
        self.tails, self.heads = ends.T
        self.costs, self.capacity, self.minimum = np.array([lane[3:] for lane in lanes], dtype=np.float64).T
        self.sources, self.destinations = list(offered), list(wanted)
        self.supply, self.demand = np.zeros((2, len(self.names)))
        self.supply[self.sources], self.demand[self.destinations] = list(offered.values()), list(wanted.values())
        self.is_loop = self.tails == self.heads
        self.sends, self.receives = (np.bincount(end[~self.is_loop], minlength=len(self.names)) > 0 for end in ends.T)
        self._check_figures()
        self._check_dead_ends()
        self.notes = (*self._tiers(), *self._unconnected(), *self._like_names())

    def _place(self, name: str) -> int:
        place = self._places.get(name)
        if place is None:
            place = self._places[name] = self._places.setdefault(spelling(name), len(self.names))
            if place == len(self.names):
                self.names.append(name)
        return place

    def _amounts(self, amounts: Amounts, argument: str) -> dict[int, float]:
        found: dict[int, float] = {}
        for name, amount in amounts:
            if self._place(name) in found:
                raise InputError(f"{argument} lists {name!r} twice. Give each place one quantity.")
            if not 0 <= amount < math.inf:
                cause = "the quantity is missing" if math.isnan(amount) else f"{number(amount)} is not a quantity"
                raise InputError(f"{argument} ({name}): {cause}.")
            found[self._place(name)] = amount
        if not found:
            raise InputError(f"{argument} is empty: it needs at least one name with a quantity.")
        return found

    def _check_figures(self) -> None:
        is_open = np.isfinite(self.costs)
        self._refuse(self.capacity < 0, "the capacity is negative.")
        self._refuse((self.minimum < 0) | np.isinf(self.minimum), "the minimum is not a quantity.")
        self._refuse(self.minimum > self.capacity, "the minimum is above the capacity.")
        self._refuse(~is_open & (self.minimum > 0), "the lane is closed, but has a minimum.")
        self._refuse(
            self.is_loop & is_open & ((self.costs != 0) | (self.minimum > 0) | (self.capacity < np.inf)),
            "a place serves its own demand freely. To charge or limit that, give its two roles different names.",
        )

    def _refuse(self, faulty: Mask, cause: str) -> None:
        if faulty.any():
            lane = self.lanes[int(faulty.argmax())]
            raise InputError(f"lanes, row {lane.row} ({lane.name}): {cause}")

    def _check_dead_ends(self) -> None:
        """A place without a quantity can only pass goods on, so it needs a lane in and a lane out."""
        dead = ~(self.sends & self.receives)
        dead[: self._listed] = False
        if dead.any():
            place = int(dead.argmax())
            name, lacks = self.names[place], ("supply", "to") if self.sends[place] else ("demand", "from")
            hint = suggestion(name, (other for other, is_dead in zip(self.names, dead, strict=True) if not is_dead))
            cause = f"{name!r} is not in {lacks[0]}, and no lane leads {lacks[1]} it.{hint}"
            self._refuse((self.tails == place) | (self.heads == place), cause)

    def _tiers(self) -> list[str]:
        """A lane may be repeated only as tiers: at different costs, and with a capacity on all but one."""
        pairs = self.tails.astype(np.int64) * len(self.names) + self.heads
        _, which, counts = np.unique(pairs, return_inverse=True, return_counts=True)
        repeats = defaultdict(list)
        for index in np.flatnonzero(counts[which] > 1).tolist():
            repeats[which[index]].append(self.lanes[index])
        for same in repeats.values():
            if len({lane.cost for lane in same}) < len(same) or sum(lane.capacity == math.inf for lane in same) > 1:
                raise InputError(
                    f"lanes, rows {listing([str(lane.row) for lane in same])}: {same[0].name} is repeated. Keep one "
                    "row. Tiers of one lane need different costs, and a capacity on all but one."
                )
        tiered = listing([same[0].name for same in repeats.values()])
        return [f"Repeated lanes are read as tiers, whose capacities add up: {tiered}."] * bool(tiered)

    def _unconnected(self) -> list[str]:
        notes = []
        sides = ("supply", self.supply, self.sends, "from"), ("demand", self.demand, self.receives, "to")
        for argument, amounts, has_lane, way in sides:
            cut_off = np.flatnonzero((amounts > 0) & ~has_lane & ~((self.supply > 0) & (self.demand > 0)))
            if cut_off.size:
                notes.append(f"No lane leads {way} {listing([self.names[place] for place in cut_off.tolist()])}.")
            for place in np.flatnonzero((amounts > 0) & ~self.sends & ~self.receives)[:_MOST_COMPARED].tolist():
                if hint := self._slip(place, amounts):
                    raise InputError(f"{argument} lists {self.names[place]!r}, which is on no lane.{hint}")
        return notes

    def _slip(self, place: int, amounts: Floats) -> str:
        """What else a place on no lane may be: the table's total, or another spelling of a place on the lanes."""
        is_sum = np.count_nonzero(amounts) > 2 and math.isclose(2 * amounts[place], amounts.sum())
        if is_sum or re.search(r"\b(total|sum)\b", spelling(self.names[place])):
            return " If it is a total, leave it out; if it is a place, give it a lane, which may be closed."
        return self._like(place, self.names[self._listed :])

    def _like_names(self) -> list[str]:
        """A name that is misspelt the same way on a lane in and a lane out looks like a transshipment point."""
        places = range(self._listed, len(self.names))[:_MOST_COMPARED]
        hints = ((self.names[place], self._like(place, self.names[:place])) for place in places)
        return [f"{name!r} is read as a place of its own.{hint}" for name, hint in hints if hint]

    def _like(self, place: int, others: Sequence[str]) -> str:
        """Names that differ in a number or a lone letter, as Hub 1 and Hub 2 do, are meant to."""
        marks = re.compile(r"\d+|\b\w\b|(?<=[a-z])[A-Z]$").findall
        name = self.names[place]
        return suggestion(name, (other for other in others if marks(other) == marks(name)), _VERY_LIKE)
