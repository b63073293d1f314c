"""A step of a heuristic's working, in the user's numbers and names."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from tpxl.model.arrays import Route
from tpxl.model.display import Displayed, Summary
from tpxl.model.wording import number

MAX_STEP_ROUTES = 10_000
MAX_LISTED_LINES = 1_000
"""With more rows and columns than this, a step holds no figure for every line: they would run to many millions."""

Figure = float | str | None
"""A number; text such as `M-3` where a closed route's cost M is part of it; or None where a line takes no part."""


FigureTable = tuple[tuple[Figure, ...], ...]


def figure_text(figure: Figure) -> str:
    """A figure as text; "" for None."""
    return number(figure) if isinstance(figure, float | int) else figure or ""


@dataclass(frozen=True, repr=False)
class Step(Displayed):
    """One shipment of a heuristic, or one move of a load between two sources.

    A figure is a number, text such as ``"M-3"`` where a closed route's cost M is part of it, or None.

    Attributes
    ----------
    number : int
        From 1.
    row_penalties, column_penalties : tuple of figures
        Before the step, one for each line. Empty if the step used none, or the table has over 1,000 lines.
    line : str
        The name of the chosen row or column; empty if the rule chose a cell directly.
    source, destination : str
        The names of the chosen cell's row and column.
    cell : tuple of int
        Its row and column in the balanced table, from 0.
    quantity : float
        What the step ships or moves.
    unit_cost, running_cost : figure
        The cell's unit cost, and the total after the step.
    source_left, destination_left : float
        After the step. Below 0 while the source is over its supply (JHM, SSM).
    supply_left, demand_left : tuple of float
        After the step, one for each line. Empty if the table has over 1,000 lines.
    reason : str
        Why this cell, with the tie rule if one decided.
    moved_from : str
        The source that gave up the load, if the step is a move.
    donor_left : float or None
        What that source has left.
    loads : dict
        What each cell that the step changed now holds.
    tied : bool
        Whether the rule allowed another cell too.
    by_row : bool
        Whether `line` is a row.
    weights : table of figures, or None
        What the step ranked, unless that is the costs. Only cells of lines that were not yet used up count.

    Examples
    --------
    >>> import tpxl
    >>> step = tpxl.steps(tpxl.Problem([[4, 6], [5, 3]], [30, 20], [25, 25])).steps[0]
    >>> step.cell, step.quantity, step.column_penalties
    ((1, 1), 20.0, (1.0, 3.0))
    """

    number: int
    row_penalties: tuple[Figure, ...]
    column_penalties: tuple[Figure, ...]
    line: str
    source: str
    destination: str
    cell: Route
    quantity: float
    unit_cost: Figure
    source_left: float
    destination_left: float
    supply_left: tuple[float, ...]
    demand_left: tuple[float, ...]
    running_cost: Figure
    reason: str
    moved_from: str = ""
    donor_left: float | None = None
    loads: Mapping[Route, float] = field(default_factory=dict, hash=False)
    tied: bool = False
    by_row: bool = False
    weights: FigureTable | None = None

    def _summary(self) -> Summary:
        return Summary(
            f"Step {self.number}: {number(self.quantity)} on {self.source}>{self.destination}. {self.reason}"
        )
