"""A list of lanes with its places, checked so that a slip in a name cannot pass for another network."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from tpxl.cells.headings import TOTAL, mentions
from tpxl.cells.names import distinguishing_marks, name_key
from tpxl.cells.targets import suggestion
from tpxl.model.arrays import Floats, Mask
from tpxl.model.errors import InputError
from tpxl.model.inputs import check_size
from tpxl.model.problem import Problem
from tpxl.model.wording import listing

Amounts: TypeAlias = Iterable[tuple[str, float]]

_VERY_LIKE = 0.75
_MOST_COMPARED = 50
"""Looking for a like name takes a pass over all names, so only this many get one."""


class Lanes(NamedTuple):
    """The columns of a lane list. A cost that is not finite closes its lane, and a limit of NaN is none."""

    sources: Sequence[str]
    destinations: Sequence[str]
    costs: Floats
    capacity: Floats
    minimum: Floats
    rows: Sequence[int] = ()
    """The row of each lane, if they are not 1, 2, 3, …"""
    row_place: Callable[[int], str] = "lanes, row {}".format
    """How a message names one of `rows`."""

    def place(self, lane: int) -> str:
        return self.row_place(self.rows[lane] if self.rows else lane + 1)

    def name(self, lane: int) -> str:
        return f"{self.sources[lane]}>{self.destinations[lane]}"

    def are_numbered_alike(self) -> bool:
        """Whether plant 1 and store 1 are two places: only numbers are at both ends, and a lane joins 1 to 1."""
        shared = set(map(name_key, set(self.sources))) & set(map(name_key, set(self.destinations)))
        return bool(shared) and all(map(str.isdecimal, shared)) and any(map(str.__eq__, *self[:2]))


class LaneList:
    """A network of lanes as arrays. Places are numbered as they first appear: in supply, in demand, then in the lanes.

    With `two_sided`, a source and a destination of one name are two places. `notes` are those of the lanes' reader.
    """

    def __init__(
        self, lanes: Lanes, supply: Amounts, demand: Amounts, notes: Sequence[str] = (), two_sided: bool = False
    ) -> None:
        self.lanes = lanes
        self.names: list[str] = []
        self.costs = np.where(np.isfinite(lanes.costs), lanes.costs, np.inf)
        self.capacity = np.where(np.isnan(lanes.capacity), np.inf, lanes.capacity)
        self.minimum = np.where(np.isnan(lanes.minimum), 0.0, lanes.minimum)
        starts: dict[str, int] = {}
        ends = {} if two_sided or self._charges_for_like_numbers() else starts
        offered, wanted = self._amounts(supply, starts, "supply"), self._amounts(demand, ends, "demand")
        self._listed = len(self.names)
        """How many places have a supply or a demand."""
        self.tails, self.heads = self._places(lanes.sources, starts), self._places(lanes.destinations, ends)
        self.sources, self.destinations = list(offered), list(wanted)
        self.supply, self.demand = np.zeros((2, len(self.names)))
        self.supply[self.sources], self.demand[self.destinations] = list(offered.values()), list(wanted.values())
        self.is_loop = self.tails == self.heads
        self.is_open = np.isfinite(self.costs) & ~self.is_loop
        self.sends, self.receives = self._ends_of(~self.is_loop)
        self._check_figures()
        self._check_dead_ends()
        self._tiered = self._tiers()
        tiers = f"Repeated lanes are read as tiers, whose capacities add up: {listing(self._tiered)}."
        self.notes = (*notes, *([tiers] if self._tiered else []), *self._unconnected(), *self._like_names())

    @property
    def transshipment(self) -> tuple[str, ...]:
        """The places that have an open lane in and an open lane out."""
        return tuple(self.names[place] for place in np.flatnonzero(np.logical_and(*self._ends_of(self.is_open))))

    def why_no_table(self) -> str:
        """Return the reason why the lanes do not make a table of sources by destinations, or "" if they do."""
        if through := self.transshipment or self.names[self._listed :]:
            return f"Goods may pass through {listing(through)}, which is transshipment."
        return f"The lanes have tiers: {listing(self._tiered)}." if self._tiered else ""

    def problem(self, maximize: bool = False) -> Problem:
        """Return the lanes as a table, in which a route without a lane is closed."""
        if reason := self.why_no_table():
            raise InputError(f"{reason} That has no table of costs; TP_LANES and tpxl.solve_lanes find its optimum.")
        check_size(len(self.sources), len(self.destinations))
        row_of, column_of = np.full((2, len(self.names)), -1, dtype=np.intp)
        row_of[self.sources], column_of[self.destinations] = range(len(self.sources)), range(len(self.destinations))
        self._refuse(self.is_open & (row_of[self.tails] < 0), "its start is in demand, but not in supply.")
        self._refuse(self.is_open & (column_of[self.heads] < 0), "its end is in supply, but not in demand.")
        routes = row_of[self.tails[self.is_open]], column_of[self.heads[self.is_open]]

        def table(values: Floats, without_lane: float) -> Floats:
            full = np.full((len(self.sources), len(self.destinations)), without_lane)
            full[routes] = values[self.is_open]
            return full

        costs, serves_itself = table(self.costs, np.inf), (row_of >= 0) & (column_of >= 0)
        costs[row_of[serves_itself], column_of[serves_itself]] = 0.0
        return Problem(
            costs,
            self.supply[self.sources],
            self.demand[self.destinations],
            maximize=maximize,
            sources=[self.names[place] for place in self.sources],
            destinations=[self.names[place] for place in self.destinations],
            capacity=table(self.capacity, np.inf) if np.isfinite(self.capacity).any() else None,
            minimum=table(self.minimum, 0.0) if self.minimum.any() else None,
        )

    def _charges_for_like_numbers(self) -> bool:
        pairs = zip(self.lanes.sources, self.lanes.destinations, self.costs, strict=True)
        return self.lanes.are_numbered_alike() and any(a == b and 0 < abs(cost) < math.inf for a, b, cost in pairs)

    def _places(self, names: Sequence[str], known: dict[str, int]) -> np.ndarray:
        """Return the number of each name's place. New places are added to `known` and to `self.names`."""
        numbers = {}
        for name in dict.fromkeys(names):
            numbers[name] = known.setdefault(name_key(name), len(self.names))
            if numbers[name] == len(self.names):
                self.names.append(name)
        return np.fromiter(map(numbers.__getitem__, names), np.intp, len(names))

    def _amounts(self, amounts: Amounts, known: dict[str, int], argument: str) -> dict[int, float]:
        entries, found = list(amounts), dict[int, float]()
        for place, (name, amount) in zip(self._places([name for name, _ in entries], known), entries, strict=True):
            if place in found:
                raise InputError(f"{argument} lists {name!r} twice. Give each place one quantity.")
            found[int(place)] = amount
        if not found:
            raise InputError(f"{argument} is empty: it needs at least one name with a quantity.")
        return found

    def _ends_of(self, chosen: Mask) -> tuple[Mask, Mask]:
        """Return for each place whether one of the chosen lanes leaves it, and whether one reaches it."""
        leaves, reaches = (np.bincount(end[chosen], minlength=len(self.names)) > 0 for end in (self.tails, self.heads))
        return leaves, reaches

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
            lane = int(faulty.argmax())
            raise InputError(f"{self.lanes.place(lane)} ({self.lanes.name(lane)}): {cause}")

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
        """Return the lanes that are repeated as tiers: at different costs, and with a capacity on all but one."""
        pairs = self.tails.astype(np.int64) * len(self.names) + self.heads
        ordered = np.sort(pairs)
        repeats = defaultdict(list)
        for lane in np.flatnonzero(np.isin(pairs, ordered[1:][np.diff(ordered) == 0])).tolist():
            repeats[pairs[lane]].append(lane)
        for same in repeats.values():
            if len(set(self.costs[same])) < len(same) or np.isinf(self.capacity[same]).sum() > 1:
                raise InputError(
                    f"{self.lanes.place(same[-1])}: the lane {self.lanes.name(same[0])} is repeated from "
                    f"{self.lanes.place(same[0])}. Keep one row. Tiers of one lane need different costs, and a "
                    "capacity on all but one."
                )
        return [self.lanes.name(same[0]) for same in repeats.values()]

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
        if is_sum or mentions(self.names[place], TOTAL):
            return " If it is a total, leave it out; if it is a place, give it a lane, which may be closed."
        return self._like(place, self.names[self._listed :])

    def _like_names(self) -> list[str]:
        """A name that is misspelt the same way on a lane in and a lane out looks like a transshipment point."""
        places = range(self._listed, len(self.names))[:_MOST_COMPARED]
        hints = ((self.names[place], self._like(place, self.names[:place])) for place in places)
        return [f"{name!r} is read as a place of its own.{hint}" for name, hint in hints if hint]

    def _like(self, place: int, others: Sequence[str]) -> str:
        """Return a question that offers the one of `others` that is very like the place's name, or ""."""
        marks = distinguishing_marks(self.names[place])
        comparable = (other for other in others if distinguishing_marks(other) == marks)
        return suggestion(self.names[place], comparable, _VERY_LIKE)
