"""The assignment problem: a transportation problem in which every quantity is 1."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from tpxl.analysis.solve import solve
from tpxl.model.display import Displayed, Summary
from tpxl.model.errors import InfeasibleError
from tpxl.model.inputs import read_matrix
from tpxl.model.problem import Problem
from tpxl.model.solution import Solution
from tpxl.model.wording import listing, number


@dataclass(frozen=True, eq=False, repr=False)
class Assignment(Displayed):
    """The best one-to-one pairing, as `assign` returns it.

    Attributes
    ----------
    total_cost : float
        The total cost, or the total profit when maximising.
    pairs : tuple of (row label, column label)
        In the order of the rows.
    unassigned : tuple of labels
        Those that are left over on the longer side.
    solution : Solution
        The same pairing, as a plan of 0 and 1.

    Examples
    --------
    >>> assign([[4, 1, 3], [2, None, 5]], sources=["Ana", "Ben"], destinations=["Cut", "Sew", "Pack"])
    Total cost 3
    Row  Column  Cost
    Ana     Sew     1
    Ben     Cut     2
    Unassigned: Pack.
    """

    total_cost: float
    pairs: tuple[tuple[Hashable, Hashable], ...]
    unassigned: tuple[Hashable, ...]
    solution: Solution

    def _summary(self) -> Summary:
        problem = self.solution.problem
        noun, costs = "profit" if problem.maximize else "cost", problem.costs[self.solution.allocation > 0]
        rows = [(*pair, cost) for pair, cost in zip(self.pairs, costs, strict=True)]
        notes = [f"Unassigned: {listing([*map(str, self.unassigned)])}."] if self.unassigned else []
        return Summary(f"Total {noun} {number(self.total_cost)}", [("Row", "Column", noun.title()), *rows], notes)


def assign(
    costs: Any,
    *,
    maximize: bool = False,
    sources: Iterable[Hashable] | None = None,
    destinations: Iterable[Hashable] | None = None,
) -> Assignment:
    """Find the best one-to-one pairing of rows with columns. All of the shorter side is paired.

    Parameters
    ----------
    costs : list of lists, array or DataFrame
        The cost of each pair. None, NaN or infinity closes a pair.
    maximize : bool, default False
        Whether `costs` are profits.
    sources, destinations : iterable of names, optional
        The names of the rows and of the columns. By default a DataFrame's labels, or S1, S2, … and D1, D2, …

    Returns
    -------
    Assignment

    Raises
    ------
    InputError
        If a cost is not usable, or a DataFrame includes a line of totals.
    InfeasibleError
        If closed pairs leave no assignment. It names the rows and columns at fault.

    Examples
    --------
    >>> assign([[4, 1, 3], [2, None, 5]]).pairs
    (('S1', 'D2'), ('S2', 'D1'))
    """
    supply, demand = map(np.ones, read_matrix(costs, "costs")[0].shape)
    problem = Problem(costs, supply, demand, maximize=maximize, sources=sources, destinations=destinations)
    plan, (rows, columns) = best_assignment(problem), problem.frame_labels
    pairs = tuple((rows[row], columns[column]) for row, column in np.argwhere(plan.allocation).tolist())
    labels, left = (rows, plan.unused_supply) if problem.surplus > 0 else (columns, plan.unmet_demand)
    return Assignment(plan.total_cost, pairs, tuple(labels[index] for index in np.flatnonzero(left).tolist()), plan)


def best_assignment(problem: Problem) -> Solution:
    """Return the optimum of a problem with quantities of 1. Raise InfeasibleError in terms of pairs."""
    try:
        return solve(problem)
    except InfeasibleError as error:
        few, many = sorted((error.sources, error.destinations), key=len)
        cause = f"can be paired only with {listing(few, 3)}" if few else "cannot be paired: every pair is closed"
        message = f"No assignment exists: {listing(many, 3)} {cause}."
        raise InfeasibleError(message, error.sources, error.destinations, error.shortfall) from None
