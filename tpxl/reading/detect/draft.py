"""The ways in which a file might be read, before one is chosen and checked."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import cache

import numpy as np

from tpxl.cells import headings
from tpxl.cells.addresses import split_sheet
from tpxl.cells.lane_list import LaneList
from tpxl.cells.names import name_key
from tpxl.model.arrays import Floats
from tpxl.model.errors import InputError
from tpxl.model.margins import margin_fault
from tpxl.model.problem import Problem
from tpxl.model.wording import listing
from tpxl.reading.detect.table import DataTable
from tpxl.reading.hints import Flags, Question
from tpxl.reading.result import Network, Reading
from tpxl.reading.sheet import Book, Sheet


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
    """The tables that were read. If one holds the costs, it is the first."""
    network: LaneList | None = None
    """Lanes on which goods pass through some places. They take the place of the costs and the quantities."""
    sheet: Sheet | None = None
    """Where the costs stand."""
    is_assignment: bool = False
    fixed_costs: Floats | None = None
    coordinates: dict[str, tuple[float, float]] = field(default_factory=dict)
    passed_over: list[str] = field(default_factory=list)
    is_sound: bool = True
    """False if there is reason to think that this is not the user's problem. No hint leads to such a reading."""

    @classmethod
    def assignment(cls, costs: Floats, *names: list[str], parts: dict[str, str]) -> "Draft":
        """`names` are those of the rows and of the columns."""
        rows, columns = names
        return cls(costs, [1] * len(rows), [1] * len(columns), rows, columns, parts, is_assignment=True)

    def doubt(self, warning: str) -> None:
        self.warnings.append(warning)
        self.is_sound = False

    def is_copy_of(self, other: "Draft") -> bool:
        """Whether the two state one problem, perhaps with the places in another order or on the other axis."""
        if self.network or other.network or self.costs.size != other.costs.size:
            return False
        are_named = all(self.sources + self.destinations + other.sources + other.destinations)
        by_name = are_named and sorted(map(name_key, self.sources)) == sorted(map(name_key, other.sources))
        pairs = zip(self._numbers(by_name), other._numbers(by_name), strict=True)
        return all(np.array_equal(*pair, equal_nan=True) for pair in pairs)

    def _numbers(self, by_name: bool) -> list[np.ndarray]:
        """All that decides the answer, in the order of the places or of their names."""
        rows, columns = (
            np.argsort([*map(name_key, names)], kind="stable") if by_name else np.arange(len(names))
            for names in (self.sources, self.destinations)
        )
        tables = [self.costs, self.capacity, self.minimum]
        return [
            np.array(self.supply, float)[rows],
            np.array(self.demand, float)[columns],
            np.zeros(0) if self.fixed_costs is None else self.fixed_costs[rows],
            *(np.zeros(0) if table is None else table[np.ix_(rows, columns)] for table in tables),
        ]

    def reading(self, maximize: bool) -> Reading:
        warnings, maximize = [*self.warnings], maximize or self.maximize
        if headings.mentions(self.title, headings.PROFIT) and not maximize:
            warnings.append(f"The table is headed {self.title!r} but is minimised. For profits, give --maximize.")
        for names, side in ((self.sources, "sources"), (self.destinations, "destinations")):
            if repeated := [repr(name) for name, count in Counter(names).items() if name and count > 1]:
                warnings.append(f"The {side} repeat {listing(repeated)}. Each was read as a place of its own.")
        return Reading(
            Network(self.network, maximize) if self.network else self._problem(maximize),
            self.parts,
            self.passed_over,
            list(dict.fromkeys(warnings)),
            is_assignment=self.is_assignment,
            fixed_costs=self.fixed_costs,
            coordinates=self.coordinates,
        )

    def _problem(self, maximize: bool) -> Problem:
        problem = Problem(
            self.costs,
            self.supply,
            self.demand,
            maximize=maximize,
            sources=_completed(self.sources, "S"),
            destinations=_completed(self.destinations, "D"),
            capacity=self.capacity,
            minimum=self.minimum,
        )
        labels = (names if any(names) else None for names in (self.sources, self.destinations))
        if "lanes" not in self.parts and (
            fault := margin_fault(problem.costs, problem.supply, problem.demand, *labels)
        ):
            raise InputError(self.parts["costs"] + fault.removeprefix("costs"))
        return problem


class Confidence(IntEnum):
    """How well the file supports a candidate. Only the best supported compete."""

    PARTIAL = 0
    """Not a problem, but its draft says what is missing."""
    DOUBTFUL = 1
    SOUND = 2


@dataclass(frozen=True)
class Candidate:
    """One way to read a file. Its cells are checked only when its draft is asked for."""

    sheet: Sheet
    address: str
    title: str
    draft: Callable[[], Draft]
    confidence: Confidence = Confidence.SOUND

    def __str__(self) -> str:
        return f"{self.address} ({self.title[:40]})" if self.title else self.address

    def then(self, complete: Callable[[Draft], None]) -> "Candidate":
        """This candidate, with `complete` applied to its draft."""

        @cache
        def completed() -> Draft:
            draft = self.draft()
            complete(draft)
            return draft

        return replace(self, draft=completed)


def chosen_candidate(candidates: list[Candidate], book: Book) -> Candidate:
    """The best supported candidate. Raise Question if several that differ have the same support."""

    def rank(candidate: Candidate) -> tuple[bool, bool, int]:
        return candidate.confidence > Confidence.PARTIAL, not candidate.sheet.hidden, candidate.confidence

    best = max(map(rank, candidates))
    whole = _without_copies([candidate for candidate in candidates if rank(candidate) == best and candidate.confidence])
    if len(whole) < 2:
        return (whole or candidates)[0]
    on_sheet = Counter(candidate.sheet for candidate in whole)
    raise Question(
        f"{book.name} has {len(whole)} problems: {listing([*map(str, whole)], 12)}.",
        [_flags(candidate, book, on_sheet[candidate.sheet] == 1) for candidate in whole],
        otherwise="If one limits the routes, title it Minimum or Capacity. If not, name the costs with --cells.",
    )


def _without_copies(candidates: list[Candidate]) -> list[Candidate]:
    """Copies of a problem are no further problems, and nor are several ways into a sheet's faults."""
    if len(candidates) == 1:
        return candidates
    kept: list[tuple[Candidate, Draft | str]] = []
    for candidate in candidates:
        try:
            draft: Draft | str = candidate.draft()
        except InputError as error:
            draft = str(error)
        if not any(_are_the_same(draft, other) for _, other in kept):
            kept.append((candidate, draft))
    are_all_faulty = all(isinstance(draft, str) for _, draft in kept)
    return (
        candidates[:1] if are_all_faulty and len({found.sheet for found in candidates}) == 1 else [c for c, _ in kept]
    )


def _are_the_same(one: Draft | str, other: Draft | str) -> bool:
    return one.is_copy_of(other) if isinstance(one, Draft) and isinstance(other, Draft) else one == other


def _flags(candidate: Candidate, book: Book, is_alone_on_its_sheet: bool) -> Flags:
    sheet = {"sheet": candidate.sheet.name} if len(book.sheets) > 1 else {}
    return sheet if is_alone_on_its_sheet else {**sheet, "cells": split_sheet(candidate.address)[1]}


def _completed(names: list[str], letter: str) -> list[str]:
    return [name or f"{letter}{index}" for index, name in enumerate(names, 1)]
