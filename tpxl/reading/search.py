"""Find the one problem that a file holds, by the strongest evidence that it gives.

The user's ranges come first; then named ranges, the formulas that tie a plan to the costs, headings, and shape.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import cast

from tpxl.cells.addresses import Area, parse_reference
from tpxl.cells.headings import Role
from tpxl.cells.names import name_key
from tpxl.model.errors import InputError
from tpxl.model.wording import listing
from tpxl.reading.detect.attributes import read_coordinates, read_fixed_costs
from tpxl.reading.detect.contents import Contents
from tpxl.reading.detect.cost_table import CostTable, assignment_table, cost_table
from tpxl.reading.detect.draft import Candidate, Confidence, Draft, chosen_candidate
from tpxl.reading.detect.formulas.objectives import Objective, Wiring, wiring_of
from tpxl.reading.detect.formulas.wired import WiredProblem
from tpxl.reading.detect.lanes import lane_draft
from tpxl.reading.detect.look_alikes import LookAlikes
from tpxl.reading.detect.numbers_only import NumberStream
from tpxl.reading.detect.quantities import QuantityLists
from tpxl.reading.detect.ranges import PARTS, Range, named_candidates, range_draft
from tpxl.reading.detect.surroundings import Surroundings
from tpxl.reading.detect.unheaded import Sides
from tpxl.reading.hints import Question
from tpxl.reading.references import only_sheet, read_references, sheet_named
from tpxl.reading.result import Choices, Reading
from tpxl.reading.sheet import Book, Sheet


def find_problem(book: Book, choices: Choices, given: dict[Role, Book]) -> Reading:
    """Read the problem in `book`. `given` has the files that the user named as the supply and the demand."""

    def is_sound(tried: Choices) -> bool:
        try:
            draft = _Search(book, tried, given).draft()
            draft.reading(tried.maximize)
        except InputError:
            return False
        return draft.is_sound

    try:
        draft = _Search(book, choices, given).draft()
    except Question as question:
        raise question.with_hints(choices, is_sound) from None
    draft.warnings[:0] = [warning for file in (book, *given.values()) for warning in file.warnings]
    if choices.solver_model is False and any(name.lower().startswith("solver_") for name, _, _ in book.names):
        draft.warnings.append("The saved Solver model was not read. It may have another goal, or further constraints.")
    return draft.reading(choices.maximize)


def other_problems(book: Book, sheet: str, used: Iterable[Area]) -> list[str]:
    """The addresses of the whole problems on a sheet whose tables meet none of the areas `used`."""
    search, used = _Search(book, Choices(sheet), {}), list(used)
    found = [candidate.address for candidate in search.candidates if candidate.confidence is Confidence.SOUND]
    return [address for address in found if not any(map(_area(address).meets, used))]


@dataclass
class _Search:
    book: Book
    choices: Choices
    given: dict[Role, Book]

    def __post_init__(self) -> None:
        self.sheet = None if self.choices.sheet is None else sheet_named(self.book, self.choices.sheet)
        self.references = read_references(self.book, self.choices.cells, self.sheet)
        if len(self.references) == 1:
            self.sheet = self.references[0][0]

    def draft(self) -> Draft:
        if self.given and self.choices.assign:
            raise InputError("An assignment has no quantities. Leave out --assign, or --supply and --demand.")
        if len(self.references) == len(PARTS):
            return self._from_three_ranges()
        return self._from_names() or self._from_numbers_alone() or self._from_tables()

    def _from_three_ranges(self) -> Draft:
        if self.given or self.choices.assign:
            flag = "--assign" if self.choices.assign else "the files"
            raise InputError(f"Three ranges in --cells already give the supply and the demand. Leave out {flag}.")
        ranges = [Range(home or only_sheet(self.book), area) for home, area in self.references]
        draft, costs = range_draft(dict(zip(PARTS, ranges, strict=True))), ranges[0]
        tables = self.everything.tables
        draft.used = [
            sides[0].table for sides in tables if any(_lies_on(sides, part.sheet, part.area) for part in ranges)
        ]
        draft.used.sort(key=lambda table: not table.area.meets(costs.area))
        read_fixed_costs(draft, [], tables)
        Surroundings(
            draft, [sides for sides in tables if sides[0].table not in draft.used], set(), True
        ).account_for_the_rest()
        return draft

    def _from_names(self) -> Draft | None:
        if self.references or self.given or self.choices.assign:
            return None
        named = [found for found in named_candidates(self.book) if self.sheet in (None, found.sheet)]
        return chosen_candidate(named, self.book).draft() if named else None

    def _from_numbers_alone(self) -> Draft | None:
        stream = None if self.references or self.given or not self.book.sheets else NumberStream.of(self.book.sheets[0])
        return stream.draft(self.choices.assign) if stream else None

    def _from_tables(self) -> Draft:
        if not self.candidates:
            raise self._nothing_found()
        candidate = chosen_candidate(self.candidates, self.book)
        draft, sheet = candidate.draft(), candidate.sheet
        doubtful = [
            other for other in self.candidates if other.confidence is Confidence.DOUBTFUL and other is not candidate
        ]
        if doubtful:
            draft.warnings.append(f"{candidate} was read. {listing([*map(str, doubtful)])} may hold a problem too.")
        if sheet.hidden and not self.sheet:
            draft.warnings.append(f"The sheet {sheet.name!r}, which was read, is hidden.")
        if sheet.hides_cells:
            draft.warnings.append(f"The sheet {sheet.name!r} has hidden rows or columns. They are read like the rest.")
        for problem in self.wired:
            if str(problem.objective.costs) == candidate.address and not self.choices.maximize:
                draft.warnings += problem.goal_warnings()
            if any(
                table.sources.table.address == candidate.address for table in self._larger_tables(problem.objective)
            ):
                draft.warnings.append(f"The formulas count only {problem.objective.costs}. The whole table was read.")
        return draft

    def _nothing_found(self) -> InputError:
        book, sheet = self.book, self.sheet
        where = book.name if sheet is None or sheet.is_text else f"Sheet {sheet.name!r} of {book.name}"
        if not any(found.kinds.any() for found in ([sheet] if sheet else book.sheets)):
            return InputError(f"{where} is empty.")
        return InputError(
            f"{where}: found no table of costs with supply and demand, and no list of lanes under From, To and Cost. "
            "Say where the problem is with --cells COSTS,SUPPLY,DEMAND."
        )

    @cached_property
    def wiring(self) -> Wiring:
        return wiring_of(self.book)

    @cached_property
    def everything(self) -> Contents:
        """The whole book, less the plans that formulas use and what follows from them."""
        plans = [objective.plan for objective in self.wiring.objectives]
        cells = {(plan.sheet, place) for plan in plans for place in plan.places if place}
        return Contents.of(self.book.sheets, cells | self.wiring.results)

    @cached_property
    def searched(self) -> Contents:
        """The part of the book in which the costs are looked for."""
        if not self.references:
            return self.everything
        return Contents.within([self.sheet] if self.sheet else self.book.sheets, self.references[0][1])

    @cached_property
    def given_contents(self) -> dict[Role, Contents]:
        return {role: Contents.of(book.sheets) for role, book in self.given.items()}

    @cached_property
    def pool(self) -> QuantityLists:
        pool = QuantityLists(self.everything.quantities())
        for role, contents in self.given_contents.items():
            pool.given[role] = self.given[role].name, contents.quantities(role)
        if self.references:
            pool.prefer(self.searched.quantities())
        return pool

    @cached_property
    def wired(self) -> list[WiredProblem]:
        objectives = self.wiring.objectives
        if self.references:
            area = self.references[0][1]
            objectives = [objective for objective in objectives if objective.costs.area == area]
        return [WiredProblem(objective, self.wiring, self.pool, self.choices.assign) for objective in objectives]

    @cached_property
    def look_alikes(self) -> LookAlikes:
        pointed_at = bool(self.references)
        tables = [sides for sides in self.searched.tables if all(side.body for side in sides)]
        if self.choices.assign:
            grids = [sides for sides in tables if min(len(side.body) for side in sides) > 1] or tables
            return LookAlikes([assignment_table(*sides) for sides in grids], pointed_at)
        return LookAlikes([cost_table(*sides, self.pool, pointed_at) for sides in tables], pointed_at)

    @cached_property
    def candidates(self) -> list[Candidate]:
        complete = [problem for problem in self.wired if not self._larger_tables(problem.objective)]
        wired = [candidate for problem in complete if (candidate := problem.candidate())]
        lanes = [
            # A list that says what is shipped is a plan, if there is another list.
            Candidate(lanes.sheet, lanes.address, "", partial(lane_draft, lanes, self.pool, self.choices), confidence)
            for lanes in self.searched.lanes
            for confidence in [Confidence.DOUBTFUL if lanes.has_shipments else Confidence.SOUND]
        ]
        tables = self.look_alikes.candidates()
        if wired := [found for found in wired if self.sheet in (None, found.sheet)]:
            apart = {table.sources.table.address for table in self.look_alikes.costs if self._stands_apart(table)}
            tables = [found for found in tables if found.address in apart and found.confidence is Confidence.SOUND]
            lanes = [found for found in lanes if found.confidence is Confidence.SOUND]
        found = [candidate for candidate in wired + lanes + tables if self.sheet in (None, candidate.sheet)]
        return [candidate.then(partial(self._complete, candidate)) for candidate in found]

    def _larger_tables(self, objective: Objective) -> list[CostTable]:
        """The whole problems of which a formula multiplies only a part, as it does after a place has been added."""
        costs = objective.costs
        return [
            table
            for table in self.look_alikes.costs
            if _lies_on(table.sides, costs.sheet, costs.area) and table.numbers.size > costs.area.size
            if not (objective.extended_in or table.is_assignment) and table.is_fully_headed
        ]

    def _stands_apart(self, table: CostTable) -> bool:
        """Whether a table is a problem of its own beside those that the formulas show."""
        grids = [grid for objective in self.wiring.objectives for grid in (objective.costs, objective.plan)]
        if any(_lies_on(table.sides, grid.sheet, grid.area) for grid in grids):
            return False
        known = {name_key(name) for problem in self.wired for name in problem.names}
        is_dense = min(table.numbers.shape) > 1 and int((table.numbers != 0).sum()) > 2 / 3 * table.numbers.size
        return is_dense and (table.has_own_quantities or not known | {""} >= set(table.sources.keys))

    def _complete(self, candidate: Candidate, draft: Draft) -> None:
        """Add to a candidate's draft what the tables around its costs say."""
        draft.sheet, costs = candidate.sheet, (candidate.sheet, _area(candidate.address))
        sheets = self._sheets_around(draft)
        nearby = [sides for sides in self.everything.tables if sides[0].table.block.sheet in sheets]
        own = [] if "lanes" in draft.parts else [sides for sides in self.searched.tables if _lies_on(sides, *costs)]
        around = [sides for sides in nearby if not _lies_on(sides, *costs)]
        given = [sides for contents in self.given_contents.values() for sides in contents.tables]
        draft.used[:0] = [rows.table for rows, _ in own]
        used = {table.address for table in draft.used}
        listed = [sides for sides in around if not self.references or sides[0].table.address in used]
        read_fixed_costs(draft, given + own + listed, nearby)
        read_coordinates(draft, given + own + around)
        surroundings = Surroundings(draft, own + around + given, self.workings, bool(self.references))
        surroundings.read_limits()
        surroundings.account_for_the_rest()

    def _sheets_around(self, draft: Draft) -> set[Sheet | None]:
        """The sheets that may say more about a problem. One with a problem of its own speaks only of that."""
        read = {draft.sheet, *(table.block.sheet for table in draft.used)}
        taken = {table.sheet for table in self.look_alikes.costs if table.has_own_quantities}
        return read if self.sheet else read | ({sheet for sheet in self.book.sheets if not sheet.hidden} - taken)

    @cached_property
    def workings(self) -> set[str]:
        """The addresses of the tables that hold a plan or follow from one."""
        grids = [grid for objective in self.wiring.objectives for grid in objective.workings]
        wired = [sides for sides in self.everything.tables if any(_lies_on(sides, g.sheet, g.area) for g in grids)]
        return {sides[0].table.address for sides in wired + [table.sides for table in self.look_alikes.workings]}


def _area(address: str) -> Area:
    return cast(Area, parse_reference(address)[1])


def _lies_on(sides: Sides, sheet: Sheet, area: Area) -> bool:
    table = sides[0].table
    return table.block.sheet is sheet and table.area.meets(area)
