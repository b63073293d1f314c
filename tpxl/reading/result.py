"""What the user asked to read, and what was found in the file."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from tpxl.cells.lane_list import LaneList
from tpxl.model.arrays import Floats, Indices
from tpxl.model.errors import InputError
from tpxl.model.problem import Problem
from tpxl.model.wording import counted, listing, number

if TYPE_CHECKING:
    from tpxl.reading.solver.labels import Labels
    from tpxl.reading.solver.model import SheetModel

_MOST_LISTED = 6


@dataclass(frozen=True)
class Choices:
    """The user's flags, which outrank anything that the file says."""

    sheet: str | None = None
    cells: str | None = None
    maximize: bool = False
    assign: bool = False
    """The table has no quantities: pair its rows with its columns."""
    cost_column: str | None = None
    """The heading or letter of a lane list's column of costs."""
    solver_model: bool | None = None
    """Whether to read the model that Excel Solver saved. None reads it unless it looks like a slip."""
    ignore_columns: tuple[str, ...] = ()
    """The headings or letters of a lane list's columns that have no bearing on the plan."""


class Network(NamedTuple):
    """Lanes that do not fit a table of costs, because goods pass through some places."""

    lanes: LaneList
    maximize: bool = False


class LinearProblem(NamedTuple):
    """A saved Solver model with more in it than routes, supply and demand."""

    model: "SheetModel"
    labels: "Labels"
    reason: str
    """What makes it more than a transportation problem."""


@dataclass(frozen=True)
class SavedModel:
    """The Solver model that a reading came from."""

    model: "SheetModel"
    workbook: bytes
    """The .xlsx or .xlsm file; empty for another format, of which no copy can be made."""
    routes: tuple[Indices, Indices] | None = None
    """The variables that are routes, and each one's position in the flattened table or in the list of lanes."""
    formula: str | None = None
    """The TP_ formula that solves the same problem on the sheet."""

    def values(self, shipped: Floats) -> Floats:
        """A value for each variable cell, from a plan for the reading's content."""
        if self.routes is None:
            return shipped
        values = np.zeros(len(self.model.variables))
        values[self.routes[0]] = shipped.ravel()[self.routes[1]]
        return values


@dataclass(frozen=True)
class Reading:
    """What a file holds, with an account of where each part came from."""

    content: Problem | Network | LinearProblem
    parts: dict[str, str]
    """Where the costs, the supply and so on stand."""
    passed_over: list[str]
    """The other tables on the sheets that were read."""
    warnings: list[str]
    is_assignment: bool = False
    """The content is a Problem whose quantities are all 1, and whose answer is a list of pairs."""
    fixed_costs: Floats | None = None
    """The cost of opening each source of a Problem."""
    coordinates: dict[str, tuple[float, float]] = field(default_factory=dict)
    """Latitude and longitude, by the name that the content gives a place."""
    saved: SavedModel | None = None

    @property
    def problem(self) -> Problem:
        """The content as a table of costs. Raise InputError, with the reason, if it is another kind of problem."""
        if isinstance(self.content, Network):
            reason = self.content.lanes.why_no_table() or "The lanes are too few for their many places."
        elif isinstance(self.content, LinearProblem):
            reason = f"The Solver model is more than a transportation problem: {self.content.reason}."
        else:
            return self.content
        raise InputError(
            f"{reason} This needs one table of costs; `python -m tpxl solve FILE` alone finds the optimum."
        )

    def as_transportation(self) -> "Reading":
        """This reading for work that takes only a Problem. Fixed costs are left out, with a warning."""
        problem = self.problem
        if self.fixed_costs is None:
            return self
        parts = dict(self.parts)
        where = parts.pop("fixed costs", "the file")
        warning = (
            f"The fixed costs in {where} are left out, and every source is open. `python -m tpxl solve` counts them."
        )
        return replace(self, content=problem, parts=parts, fixed_costs=None, warnings=[*self.warnings, warning])

    def summary(self) -> list[str]:
        """What was read, in a few lines."""
        lines = ["Read " + "; ".join(f"{part} from {place}" for part, place in self.parts.items()) + "."]
        if isinstance(self.content, Network):
            lines.append(_network_summary(self.content.lanes))
        elif isinstance(self.content, LinearProblem):
            lines.append(_linear_summary(self.content))
        else:
            lines.append(_problem_summary(self.content, self.is_assignment))
        if self.passed_over:
            lines.append(f"Not read: {listing(self.passed_over, _MOST_LISTED)}.")
        return lines


def _totals(supply: Floats, demand: Floats) -> str:
    return f"Total supply {number(float(supply.sum()))}, total demand {number(float(demand.sum()))}."


def _network_summary(lanes: LaneList) -> str:
    size = f"{counted(len(lanes.costs), 'lane')} between {counted(len(lanes.names), 'place')}."
    return f"{size} {_totals(lanes.supply, lanes.demand)} {lanes.why_no_table()}".rstrip()


def _linear_summary(content: LinearProblem) -> str:
    size = f"{counted(len(content.model.variables), 'variable')} and {counted(len(content.model.rows), 'constraint')}"
    return f"A linear model of {size}. It is more than a transportation problem: {content.reason}."


def _problem_summary(problem: Problem, is_assignment: bool) -> str:
    m, n = problem.shape
    if is_assignment:
        size = f"An assignment of {counted(m, 'row')} to {counted(n, 'column')}."
    else:
        size = f"{counted(m, 'source')} × {counted(n, 'destination')}. {_totals(problem.supply, problem.demand)}"
    closed = np.flatnonzero(problem.closed)
    if not closed.size:
        return f"{size} No closed routes."
    examples = [problem.route_name(*divmod(route, n)) for route in closed[:_MOST_LISTED].tolist()]
    if closed.size > _MOST_LISTED:
        examples.append(f"{closed.size - _MOST_LISTED:,} more")
    return f"{size} {counted(closed.size, 'closed route')}: {listing(examples, len(examples))}."
