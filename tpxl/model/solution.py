"""A shipping plan and its total."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import chain
from typing import TYPE_CHECKING

import numpy as np

from tpxl.model.arrays import Floats, Indices, Integers, Route
from tpxl.model.balance import Balance
from tpxl.model.display import Displayed, Summary
from tpxl.model.problem import Problem
from tpxl.model.units import exact_total
from tpxl.model.wording import number

if TYPE_CHECKING:
    import pandas as pd

OPTIMAL = "Optimal"
"""The method's name on a plan that is proven optimal."""


@dataclass(frozen=True, eq=False, repr=False)
class Solution(Displayed):
    """A feasible shipping plan and its total.

    Attributes
    ----------
    problem : Problem
    method : str
        The heuristic's name, or "Optimal".
    total_cost : float
        The total profit when the problem maximises.
    allocation : numpy.ndarray
        The m × n quantities shipped, without the dummy.
    unused_supply, unmet_demand : numpy.ndarray
        What each source keeps, and what each destination lacks.
    basis : tuple of (row, column)
        A spanning tree of the balanced table. Row m or column n is the dummy; degenerate cells ship 0.
    pivots : int or None
        How many MODI pivots led here from the starting plan; None unless `tpxl.modi` made it.
    repaired : bool
        Whether the heuristic shipped on a closed route, and pivots moved that flow away.
    notes : tuple of str
        What you should know about how the plan came about.
    flows : mapping
        The exact quantity on each basis cell, in units of `problem.balance`. Empty with route limits.
    shortage_cost : numpy.ndarray or None
        The price of a unit unmet at each destination, if one was given. `total_cost` then includes those charges,
        and `basis` and `flows` are empty.

    Examples
    --------
    >>> import tpxl
    >>> tpxl.solve(tpxl.Problem([[4, 6], [5, 3]], [30, 20], [25, 25]))
    Optimal: total cost 190
        D1  D2
    S1  25   5
    S2   0  20
    """

    problem: Problem
    method: str
    total_cost: float
    allocation: Floats
    unused_supply: Floats
    unmet_demand: Floats
    basis: tuple[Route, ...]
    pivots: int | None = None
    repaired: bool = False
    notes: tuple[str, ...] = ()
    flows: Mapping[Route, int] = field(default_factory=dict)
    shortage_cost: Floats | None = None

    def __post_init__(self) -> None:
        for array in (self.allocation, self.unused_supply, self.unmet_demand):
            array.flags.writeable = False

    @classmethod
    def from_flows(cls, problem: Problem, method: str, flows: Mapping[Route, int]) -> "Solution":
        """The plan whose basis cells carry `flows`, after an exact check that it is feasible."""
        balance = problem.balance
        rows, columns = np.fromiter(chain.from_iterable(flows), np.intp, 2 * len(flows)).reshape(-1, 2).T
        counts = np.array([*flows.values()], dtype=np.int64 if sum(map(abs, flows.values())) < 2**63 else object)
        figures = plan_figures(problem, balance, rows, columns, counts)
        return cls(problem, method, *figures, tuple(sorted(flows)), flows=flows)

    def to_frame(self) -> "pd.DataFrame":
        """The allocation, with the sources as index and the destinations as columns."""
        return route_frame(self.problem, self.allocation)

    def _summary(self) -> Summary:
        total = f"total {'profit' if self.problem.maximize else 'cost'} {number(self.total_cost)}"
        leftovers = {"Unused supply": self.unused_supply.sum(), "Unmet demand": self.unmet_demand.sum()}
        notes = [f"{name}: {number(amount)}" for name, amount in leftovers.items() if amount]
        return Summary(f"{self.method}: {total}", route_rows(self.problem, self.allocation), [*notes, *self.notes])


def plan_figures(
    problem: Problem, balance: Balance, rows: Indices, columns: Indices, counts: Integers
) -> tuple[float, Floats, Floats, Floats]:
    """Return the total, allocation, unused supply and unmet demand of distinct cells that ship `counts` of the unit.

    The plan is checked exactly. If it is not feasible, that is a fault in tpxl.
    """
    (m, n), is_feasible = problem.shape, counts.min() >= 0
    for lines, quantities in ((rows, balance.supply), (columns, balance.demand)):
        sums = np.zeros(len(quantities), dtype=counts.dtype)
        np.add.at(sums, lines, counts)
        is_feasible &= tuple(sums.tolist()) == quantities
    is_kept = counts > balance.dust
    for place in np.flatnonzero(~is_kept).tolist() if balance.dust else ():
        is_kept[place] = not balance.is_dust(counts.item(place), rows.item(place), columns.item(place))
    is_real = is_kept & (rows < m) & (columns < n)
    used, shipped = (rows[is_real], columns[is_real]), counts[is_real].tolist()
    if not is_feasible or problem.closed[used].any():
        raise RuntimeError("A solver produced an infeasible plan.")
    allocation, unused, unmet = np.zeros((m, n)), np.zeros(m), np.zeros(n)
    allocation[used] = balance.amounts(shipped)
    if balance.surplus:
        left, lines = (unused, rows) if balance.surplus > 0 else (unmet, columns)
        left[lines[is_kept & ~is_real]] = balance.amounts(counts[is_kept & ~is_real].tolist())
    return exact_total(problem.costs[used], shipped, balance.unit), allocation, unused, unmet


def route_frame(problem: Problem, figures: Floats) -> "pd.DataFrame":
    """Return a copy of an m × n table of figures under the labels that the problem was given."""
    import pandas as pd

    rows, columns = problem.frame_labels
    return pd.DataFrame(figures.copy(), index=pd.Index(rows), columns=pd.Index(columns))


def route_rows(problem: Problem, figures: Floats) -> Iterator[list[object]]:
    """Yield an m × n table of figures under the problem's names, for a `Summary`."""
    yield ["", *problem.destinations]
    for source, row in zip(problem.sources, figures, strict=True):
        yield [source, *row.tolist()]
