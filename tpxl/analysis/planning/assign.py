"""The assignment problem: a transportation problem in which every quantity is 1."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from tpxl.analysis.solve import solve
from tpxl.model.errors import InfeasibleError
from tpxl.model.inputs import read_matrix
from tpxl.model.problem import Problem
from tpxl.model.solution import Solution
from tpxl.model.wording import listing


@dataclass(frozen=True, eq=False)
class Assignment:
    total_cost: float
    pairs: tuple[tuple[Hashable, Hashable], ...]
    """(row label, column label), in the order of the rows."""
    unassigned: tuple[Hashable, ...]
    """The labels that are left over on the longer side."""
    solution: Solution = field(repr=False)
    """The same, as a plan of 0 and 1."""


def assign(
    costs: Any,
    *,
    maximize: bool = False,
    sources: Iterable[Hashable] | None = None,
    destinations: Iterable[Hashable] | None = None,
) -> Assignment:
    """The best one-to-one pairing in which all of the shorter side is paired. The arguments are those of `Problem`.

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
    """The optimum of a problem with quantities of 1, or its bottleneck in terms of pairs."""
    try:
        return solve(problem)
    except InfeasibleError as error:
        few, many = sorted((error.sources, error.destinations), key=len)
        cause = f"can be paired only with {listing(few, 3)}" if few else "cannot be paired: every pair is closed"
        message = f"No assignment exists: {listing(many, 3)} {cause}."
        raise InfeasibleError(message, error.sources, error.destinations, error.shortfall) from None
