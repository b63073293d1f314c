"""A location problem, and its mixed-integer model."""

from dataclasses import dataclass

import numpy as np

from tpxl.exact.linear.model import LinearModel
from tpxl.exact.linear.scaled import ScaledProblem
from tpxl.model.arrays import Floats, Mask


@dataclass(frozen=True)
class Sites:
    """Meet all demand from at most `max_open` sources, each of which costs `fixed` if it ships.

    With `single_source`, only routes that can carry their destination's whole demand have an upper bound above 0.
    """

    problem: ScaledProblem
    fixed: Floats
    max_open: int
    single_source: bool

    def total(self, flows: Floats) -> float:
        return float((self.problem.costs * flows).sum() + self.fixed[flows.any(axis=1)].sum())

    def model(self, routes: Mask, opened: Mask) -> LinearModel:
        """Return the model on the given routes, in which the sources `opened` are open.

        Its first variables are the shares of their upper bounds that the routes carry, row by row.
        """
        problem, (m, n), (rows, columns) = self.problem, routes.shape, np.nonzero(routes)
        upper, unit, model = problem.upper[routes], problem.model_unit, LinearModel()
        shares = model.add_variables(
            problem.costs[routes] * upper, problem.lower[routes] / upper, 1, self.single_source
        )
        is_open = model.add_variables(self.fixed, opened, opened | routes.any(axis=1), integer=True)
        needed = problem.demand > 0
        model.add_rows(n, [(columns, shares, upper / problem.demand[columns])], needed, needed)
        supply = np.minimum(problem.supply, np.bincount(rows, upper, m)) / unit
        model.add_rows(m, [(rows, shares, upper / unit), (np.arange(m), is_open, -supply)], upper=0)
        # The supply rows imply these in whole numbers, but they make the relaxation far tighter.
        linked = np.flatnonzero(~opened[rows])
        links = np.arange(len(linked))
        model.add_rows(len(links), [(links, shares[linked], 1), (links, is_open[rows[linked]], -1)], upper=0)
        model.add_row(is_open, supply, lower=problem.demand.sum() / unit)
        model.add_row(is_open, 1, upper=self.max_open)
        return model
