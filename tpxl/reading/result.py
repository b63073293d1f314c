"""A problem as it was found in a file, with an account of where each part came from."""

from dataclasses import dataclass

import numpy as np

from tpxl.model.problem import Problem
from tpxl.model.wording import counted, listing, number

_MOST_LISTED = 6


@dataclass(frozen=True)
class Reading:
    problem: Problem
    parts: dict[str, str]
    """Where the costs, the supply and so on stand."""
    passed_over: list[str]
    """The other tables on the sheets that were read."""
    warnings: list[str]

    def summary(self) -> list[str]:
        """What was read, in a few lines."""
        problem = self.problem
        (m, n), closed = problem.shape, int(problem.closed.sum())
        first = np.flatnonzero(problem.closed)[:_MOST_LISTED].tolist()
        examples = [problem.route_name(*divmod(route, n)) for route in first]
        examples += [f"{closed - len(first):,} more"] * (closed > len(first))
        supply, demand = (number(float(quantities.sum())) for quantities in (problem.supply, problem.demand))
        lines = [
            "Read " + "; ".join(f"{part} from {place}" for part, place in self.parts.items()) + ".",
            f"{counted(m, 'source')} × {counted(n, 'destination')}. Total supply {supply}, total demand {demand}. "
            + (
                f"{counted(closed, 'closed route')}: {listing(examples, len(examples))}."
                if closed
                else "No closed routes."
            ),
        ]
        return lines + [f"Not read: {listing(self.passed_over, _MOST_LISTED)}."] * bool(self.passed_over)
