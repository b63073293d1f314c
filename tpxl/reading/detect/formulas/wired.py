"""A problem whose costs are known from the formulas, with the quantities around them or in lists."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tpxl.cells import headings
from tpxl.cells.headings import Role
from tpxl.model.arrays import Floats
from tpxl.model.errors import InputError
from tpxl.reading.detect.draft import Candidate, Draft
from tpxl.reading.detect.formulas.grids import Grid
from tpxl.reading.detect.formulas.margins import Claim, Margins
from tpxl.reading.detect.formulas.objectives import Objective, Wiring
from tpxl.reading.detect.quantities import QuantityList, QuantityLists, unique_quantities
from tpxl.reading.sheet import NUMBER, TEXT

_ROLES = (Role.SUPPLY, Role.DEMAND)
_GREATEST = frozenset({"max", "maximum", "maximise", "maximize", "maximised", "maximized"}) | headings.PROFIT


@dataclass(frozen=True, eq=False)
class WiredProblem:
    objective: Objective
    wiring: Wiring
    pool: QuantityLists
    is_assignment: bool

    def candidate(self) -> Candidate | None:
        """None if the quantities are not to be found."""
        if not (self.objective.extended_in or self.is_assignment or all(self._orientation[1])):
            return None
        return Candidate(self.objective.costs.sheet, str(self.objective.costs), self.title, self.draft)

    @property
    def names(self) -> list[str]:
        return self._margins[0].names + self._margins[1].names

    @cached_property
    def title(self) -> str:
        """The text in the corner of the costs and above them."""
        top, left, _, right = self.objective.costs.area
        sheet, texts = self.objective.costs.sheet, []
        for row in range(top - 1, max(top - 4, 0), -1):
            places = filter(None, (sheet.place_of(row, column) for column in range(max(left - 2, 1), right + 1)))
            kinds = {place: sheet.kinds[place] for place in places}
            if NUMBER in kinds.values() and row < top - 1:
                break
            texts += [sheet.text(*place) for place, kind in kinds.items() if kind == TEXT]
        return " / ".join(text for text in texts if text not in self._margins[1].names)

    def draft(self) -> Draft:
        objective, (turned, lists) = self.objective, self._orientation
        if objective.extended_in:
            raise InputError(
                f"{objective.extended_in} adds more to the total than a table of costs × its plan, "
                "such as a second stage or costs at the sources. Set the model up in Solver and save the workbook, so "
                "that it can be read in full; or list every stage as lanes under From, To and Cost."
            )
        if self.is_assignment:
            names = (margins.names for margins in self._margins)
            draft = Draft.assignment(self._costs(), *names, parts={"costs": str(objective.costs)})
        else:
            draft = self._with_quantities(turned, lists)
        draft.sheet, draft.title = objective.costs.sheet, self.title
        if objective.altered_in:
            draft.warnings.append(f"{objective.altered_in} holds more than costs × plan. Only that product is counted.")
        return draft

    def goal_warnings(self) -> list[str]:
        """For an objective whose label says that it is to be as large as possible."""
        for cell in self.objective.cells[-3:]:
            row, column = cell.area[:2]
            for place in filter(None, (cell.sheet.place_of(row, column - 1), cell.sheet.place_of(row - 1, column))):
                if headings.mentions((label := cell.sheet.text(*place)).replace("(", " "), _GREATEST):
                    return [f"{cell} is labelled {label!r} but is minimised. For the largest total, give --maximize."]
        return []

    def _with_quantities(self, turned: bool, candidates: list[list[QuantityList]]) -> Draft:
        sources, destinations = (margins.names for margins in self._margins[:: -1 if turned else 1])
        lists = [*map(unique_quantities, candidates, _ROLES, (sources, destinations))]
        (supplies, demands), costs = lists, str(self.objective.costs)
        return Draft(
            self._costs().T if turned else self._costs(),
            supplies.for_places(Role.SUPPLY, sources, destinations, costs),
            demands.for_places(Role.DEMAND, destinations, sources, costs),
            sources,
            destinations,
            {
                "costs": f"{costs} (sources in columns)" if turned else costs,
                "supply": str(supplies),
                "demand": str(demands),
            },
            warnings=[warning for entry in lists if entry.side for warning in entry.warnings()],
            used=[entry.side.table for entry in lists if entry.side],
        )

    def _costs(self) -> Floats:
        grid = self.objective.costs
        rows, columns = grid.sheet.lines_of(grid.area)
        if (len(rows), len(columns)) != (grid.area.height, grid.area.width):
            raise InputError(
                f"{grid} is multiplied by the plan in {self.objective.plan}, but its last costs are missing."
            )
        return grid.sheet.costs(rows[:: grid.lines.step], columns[:: grid.across.step])

    @cached_property
    def _margins(self) -> tuple[Margins, Margins]:
        """Those of the rows, and of the columns."""
        costs, plan = self.objective.costs, self.objective.plan
        return Margins(costs.turn(), plan.turn(), self.wiring), Margins(costs, plan, self.wiring)

    @cached_property
    def _orientation(self) -> tuple[bool, list[list[QuantityList]]]:
        """Whether the sources are the columns; and the lists with the best claim to be the supply, and the demand."""
        edges = [(margins, margins.quantities()) for margins in self._margins]

        def lists(turned: bool) -> list[list[QuantityList]]:
            return [self._best(role, *edge) for role, edge in zip(_ROLES, edges[:: -1 if turned else 1], strict=True)]

        def support(turned: bool) -> tuple[int, int]:
            found = [(entries, role) for entries, role in zip(lists(turned), _ROLES, strict=True) if entries]
            stated = [entry.role is role for entries, role in found for entry in entries if entry.role]
            return len(found), int(np.sign(2 * sum(stated) - len(stated)))

        turned = max((False, True), key=support)
        return turned, lists(turned)

    def _best(self, role: Role, margins: Margins, edges: list[tuple[Claim, QuantityList]]) -> list[QuantityList]:
        costs: Grid = self.objective.costs
        listed = [entry for entry in self.pool.named(role, margins.names, costs.sheet) if _is_apart(entry, edges)]
        if role in self.pool.given:
            return listed or self.pool.unnamed(role, margins.names, costs.sheet, None)
        complete = [entry for entry in listed if entry.covers(margins.names) == len(margins.names)]
        claims = edges + [(Claim.HEADING if entry.role else Claim.POSITION, entry) for entry in complete]
        best = max((claim for claim, _ in claims), default=None)
        # A list that lacks a name is the reading in which to say so.
        return [entry for claim, entry in claims if claim is best] or listed


def _is_apart(entry: QuantityList, edges: list[tuple[Claim, QuantityList]]) -> bool:
    return not any(entry.sheet is edge.sheet and edge.cells[0] in entry.cells for _, edge in edges)
