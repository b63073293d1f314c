"""Find the one problem that a file holds."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from tpxl.cells.addresses import Area, parse_reference
from tpxl.cells.headings import Role
from tpxl.model.errors import InputError
from tpxl.model.wording import listing
from tpxl.reading.detect.blocks import find_blocks
from tpxl.reading.detect.cost_table import cost_table
from tpxl.reading.detect.draft import Candidate, Confidence
from tpxl.reading.detect.lane_lists import LaneList, headed_lists, unheaded_list
from tpxl.reading.detect.lanes import lane_draft
from tpxl.reading.detect.look_alikes import cost_candidates
from tpxl.reading.detect.own_plans import own_plans
from tpxl.reading.detect.quantities import Quantities, QuantityLists, lists_in
from tpxl.reading.detect.ranges import PARTS, Range, named_candidates, range_draft
from tpxl.reading.detect.sides import Side
from tpxl.reading.detect.table import DataTable
from tpxl.reading.result import Choices, Reading
from tpxl.reading.sheet import BLANK, Book, Sheet

_REFERENCE = re.compile(r"(?:'[^']*'|[^,;'])+")


@dataclass
class _Contents:
    """The tables on some sheets, or in a range."""

    lanes: list[LaneList] = field(default_factory=list)
    tables: list[tuple[Side, Side]] = field(default_factory=list)

    @classmethod
    def of(cls, sheets: Iterable[Sheet], area: Area | None = None) -> "_Contents":
        contents = cls()
        for sheet in sheets:
            kinds = np.zeros_like(sheet.kinds)
            window = tuple(slice(lines.start, lines.stop) for lines in sheet.within(area)) if area else ()
            kinds[window] = sheet.kinds[window]
            for plan in () if area else own_plans(sheet):
                kinds[plan] = BLANK
            contents.lanes += headed_lists(sheet, kinds)
            for table in map(DataTable.of, find_blocks(sheet, kinds)):
                if lanes := unheaded_list(table):
                    contents.lanes.append(lanes)
                else:
                    contents.tables.append((Side.of(table), Side.of(table.turn())))
        return contents

    def quantities(self, role: Role | None = None) -> list[Quantities]:
        return [entry for sides in self.tables for pair in (sides, sides[::-1]) for entry in lists_in(*pair, role)]

    def candidates(self, pool: QuantityLists, pointed_at: bool) -> list[Candidate]:
        found = [cost_table(*sides, pool, pointed_at) for sides in self.tables if all(side.body for side in sides)]
        # A list that says what is shipped is a plan, if there is another list.
        lists = [
            Candidate(lanes.sheet, lanes.address, "", partial(lane_draft, lanes, pool), confidence)
            for lanes in self.lanes
            for confidence in [Confidence.DOUBTFUL if lanes.has_shipments else Confidence.SOUND]
        ]
        return lists + cost_candidates(found, pointed_at)


def find_problem(book: Book, choices: Choices, given: dict[Role, Book]) -> Reading:
    """`given` has the files that the user named as the supply and the demand."""
    sheet, cells, maximize = choices.sheet, choices.cells, choices.maximize
    warnings = [*book.warnings, *(warning for other in given.values() for warning in other.warnings)]
    chosen = None if sheet is None else _sheet_named(book, sheet)
    references = _references(book, cells, chosen)
    if len(references) == len(PARTS):
        if given:
            raise InputError("Three ranges in --cells already give the supply and the demand. Leave out the files.")
        ranges = [Range(home or _only_sheet(book), area) for home, area in references]
        return range_draft(dict(zip(PARTS, ranges, strict=True))).reading(maximize, [], warnings)
    named = [] if references or given else [found for found in named_candidates(book) if chosen in (None, found.sheet)]
    if named:
        return _best_candidate(named, book, chosen).draft().reading(maximize, [], warnings)

    contents = _Contents.of(book.sheets)
    pool = QuantityLists(contents.quantities())
    for role, other in given.items():
        pool.given[role] = other.name, _Contents.of(other.sheets).quantities(role)
    if references:
        chosen, area = references[0]
        contents = _Contents.of([chosen] if chosen else book.sheets, area)
        pool.prefer(contents.quantities())
    candidates = [found for found in contents.candidates(pool, bool(references)) if chosen in (None, found.sheet)]
    candidate = _best_candidate(candidates, book, chosen)
    if rivals := [str(other) for other in candidates if other is not candidate and other.confidence]:
        warnings.append(f"{candidate} was read. {listing(rivals)} may hold a problem too; see --sheet and --cells.")
    if candidate.sheet.hidden and not chosen:
        warnings.append(f"The sheet {candidate.sheet.name!r}, which was read, is hidden.")
    if candidate.sheet.hides_cells:
        warnings.append(f"The sheet {candidate.sheet.name!r} has hidden rows or columns. They are read like the rest.")
    tables = [rows.table for rows, _ in contents.tables if rows.table.block.sheet is candidate.sheet]
    return candidate.draft().reading(maximize, tables, warnings)


def other_problems(book: Book, sheet: str, used: Iterable[Area]) -> list[str]:
    """The addresses of the whole problems on a sheet whose tables meet none of the areas `used`."""
    contents, used = _Contents.of([_sheet_named(book, sheet)]), list(used)
    found = [
        entry.address for entry in contents.candidates(QuantityLists(contents.quantities()), False) if entry.confidence
    ]
    areas = [parse_reference(address)[1] for address in found]
    return [address for address, area in zip(found, areas, strict=True) if area and not any(map(area.meets, used))]


def _best_candidate(candidates: list[Candidate], book: Book, chosen: Sheet | None) -> Candidate:
    def rank(candidate: Candidate) -> tuple[bool, bool, int]:
        return candidate.confidence > Confidence.PARTIAL, not candidate.sheet.hidden, candidate.confidence

    best = max(map(rank, candidates), default=None)
    whole = [candidate for candidate in candidates if rank(candidate) == best and candidate.confidence]
    if len(addresses := [*map(str, whole)]) > 1:
        option = "--sheet NAME" if len({candidate.sheet for candidate in whole}) == len(whole) else "--cells RANGE"
        raise InputError(f"{book.name} has {len(addresses)} problems: {listing(addresses, 12)}. Choose with {option}.")
    if candidates:
        return (whole or candidates)[0]
    where = book.name if chosen is None or chosen.is_text else f"Sheet {chosen.name!r} of {book.name}"
    if not any(sheet.kinds.any() for sheet in ([chosen] if chosen else book.sheets)):
        raise InputError(f"{where} is empty.")
    raise InputError(
        f"{where}: found no table of costs with supply and demand, and no list of lanes under From, To and Cost. "
        "Give --cells COSTS,SUPPLY,DEMAND to say where the problem is."
    )


def _sheet_named(book: Book, name: str) -> Sheet:
    for spelling in (str, lambda text: text.strip().casefold()):
        for sheet in book.sheets:
            if spelling(sheet.name) == spelling(name):
                return sheet
    if book.sheets and book.sheets[0].is_text:
        raise InputError(f"{book.name} is a text file, so it has no sheet {name!r}.")
    names = listing([repr(sheet.name) for sheet in book.sheets], 12)
    raise InputError(f"{book.name} has no sheet {name!r}. It has {names}.")


def _only_sheet(book: Book) -> Sheet:
    filled = [sheet for sheet in book.sheets if sheet.kinds.any() and not sheet.hidden]
    if len(filled) != 1:
        names = listing([repr(sheet.name) for sheet in book.sheets], 12)
        raise InputError(f"Say with --sheet which sheet the cells are on. {book.name} has {names}.")
    return filled[0]


def _references(book: Book, cells: str | None, chosen: Sheet | None) -> list[tuple[Sheet | None, Area]]:
    """A range without a sheet's name is on the sheet of the one before it."""
    if cells is None:
        return []
    references = []
    for text in _REFERENCE.findall(cells):
        sheet, area = parse_reference(text)
        if area is None:
            raise InputError(f"{text.strip()!r} is not a range of cells. Write one like B2:F6 or Sheet1!B2:F6.")
        chosen = _sheet_named(book, sheet) if sheet else chosen
        references.append((chosen, area))
    if len(references) not in (1, len(PARTS)):
        raise InputError(f"Give one range for the whole table, or three for costs, supply and demand; not {cells!r}.")
    return references
