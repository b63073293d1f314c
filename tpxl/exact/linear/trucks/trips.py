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
        used = flows > 0
        return float(self.problem.costs[used] @ flows[used] + self.charges[used] @ self.needed(flows[used]))

    def slopes(self, charges: Floats) -> Floats:
        """Return what a unit costs on each route if its trips are full, which is the least that it can cost."""
        loads: Floats = np.minimum(self.problem.upper, self.problem.size).clip(1)
        return self.problem.costs + charges / loads

    def model(self, routes: Mask) -> LinearModel:
        """Return the model on the given routes. Its variables are their flows, row by row, and then their trips."""
        problem, (rows, columns) = self.problem, np.nonzero(routes)
        lower, upper, unit, model = problem.lower[routes], problem.upper[routes], problem.model_unit, LinearModel()
        flows = model.add_variables(problem.costs[routes] * unit, lower / unit, upper / unit)
        trips = model.add_variables(self.charges[routes], self.needed(lower), self.needed(upper), integer=True)
        links = np.arange(len(rows))
        model.add_rows(
            len(links), [(links, flows, 1), (links, trips, -np.minimum(upper, problem.size) / unit)], upper=0
        )
        for lines, least, most in zip(
            (rows, columns), problem.least_shipped, (problem.supply, problem.demand), strict=True
        ):
            model.add_rows(len(most), [(lines, flows, 1)], least / unit, most / unit)
            # Implied in whole numbers, but the relaxation would otherwise pay for part of a truck.
            model.add_rows(len(most), [(lines, trips, 1)], lower=self.needed(least))
        return model
