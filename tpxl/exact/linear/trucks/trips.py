"""A problem with a cost for each trip, and its mixed-integer model."""

from dataclasses import dataclass

import numpy as np

from tpxl.exact.linear.model import LinearModel
from tpxl.exact.linear.scaled import ScaledProblem
from tpxl.model.arrays import Floats, Mask


@dataclass(frozen=True)
class Trips:
    """Each route pays its entry of `charges` for every `problem.size` units that it carries, or part of them."""

    problem: ScaledProblem
    charges: Floats

    def needed(self, flows: Floats) -> Floats:
        """Return the number of trips that carry `flows`."""
        return -(-flows // self.problem.size)

    def total(self, flows: Floats) -> float:
        return float((self.problem.costs * flows + self.charges * self.needed(flows)).sum())

    def model(self, routes: Mask) -> LinearModel:
        """Return the model on the given routes. Its variables are their flows, row by row, and then their trips."""
        problem, (m, n), (rows, columns) = self.problem, routes.shape, np.nonzero(routes)
        lower, upper, unit, model = problem.lower[routes], problem.upper[routes], problem.model_unit, LinearModel()
        flows = model.add_variables(problem.costs[routes] * unit, lower / unit, upper / unit)
        trips = model.add_variables(self.charges[routes], self.needed(lower), self.needed(upper), integer=True)
        links = np.arange(len(rows))
        model.add_rows(
            len(links), [(links, flows, 1), (links, trips, -np.minimum(upper, problem.size) / unit)], upper=0
        )
        spare = problem.supply.sum() - problem.demand.sum()
        for count, lines, most, unused in ((m, rows, problem.supply, spare), (n, columns, problem.demand, -spare)):
            least = (most - max(unused, 0)).clip(0)
            model.add_rows(count, [(lines, flows, 1)], least / unit, most / unit)
            # Implied in whole numbers, but the relaxation would otherwise pay for part of a truck.
            model.add_rows(count, [(lines, trips, 1)], lower=self.needed(least))
        return model
