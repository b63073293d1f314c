"""A linear or mixed-integer model, built a block of variables or rows at a time."""

import numpy as np
from numpy.typing import ArrayLike

from tpxl.model.arrays import Floats, Indices, Mask


class LinearModel:
    """Minimise or maximise `costs @ x + offset`, with bounds on each variable and on each row of a sparse matrix.

    >>> model = LinearModel(maximize=True)
    >>> x = model.add_variables([3, 2], upper=4, integer=True)
    >>> model.add_row(x, [2, 2], upper=9)
    >>> model.activities(np.array([4.0, 0.0]))
    array([8.])
    """

    def __init__(self, *, maximize: bool = False, offset: float = 0.0) -> None:
        self.maximize = maximize
        self.offset = offset
        self.costs: Floats = np.empty(0)
        self.lower: Floats = np.empty(0)
        self.upper: Floats = np.empty(0)
        self.integer: Mask = np.empty(0, dtype=bool)
        self.row_lower: list[float] = []
        self.row_upper: list[float] = []
        self._blocks: list[tuple[Indices, Indices, Floats]] = [
            (np.empty(0, np.intp), np.empty(0, np.intp), np.empty(0))
        ]

    def add_variables(
        self, costs: ArrayLike, lower: ArrayLike = 0.0, upper: ArrayLike = np.inf, integer: ArrayLike = False
    ) -> Indices:
        """Add a variable for each cost and return their indices. The other arguments are scalars or one for each."""
        added = np.asarray(costs, dtype=float).ravel()
        first = len(self.costs)
        self.costs = np.append(self.costs, added)
        self.lower = np.append(self.lower, _floats(lower, len(added)))
        self.upper = np.append(self.upper, _floats(upper, len(added)))
        self.integer = np.append(self.integer, _floats(integer, len(added)) != 0)
        return np.arange(first, len(self.costs))

    def add_row(
        self, variables: ArrayLike, coefficients: ArrayLike, lower: float = -np.inf, upper: float = np.inf
    ) -> None:
        """Require `lower <= coefficients @ x[variables] <= upper`."""
        self.add_rows(1, [(0, variables, coefficients)], lower, upper)

    def add_rows(
        self,
        count: int,
        terms: list[tuple[ArrayLike, ArrayLike, ArrayLike]],
        lower: ArrayLike = -np.inf,
        upper: ArrayLike = np.inf,
    ) -> None:
        """Add `count` rows. Each term holds rows (from 0), variables and coefficients, which broadcast together."""
        first = len(self.row_lower)
        for term in terms:
            rows, variables, coefficients = (part.ravel() for part in np.broadcast_arrays(*term))
            self._blocks.append((rows.astype(np.intp) + first, variables.astype(np.intp), coefficients.astype(float)))
        self.row_lower += _floats(lower, count).tolist()
        self.row_upper += _floats(upper, count).tolist()

    def entries(self) -> tuple[Indices, Indices, Floats]:
        """Return the row, variable and value of each non-zero entry, sorted by row. Repeated entries are added up."""
        rows, variables, values = (np.concatenate(parts) for parts in zip(*self._blocks, strict=True))
        width = max(len(self.costs), 1)
        places, inverse = np.unique(rows.astype(np.int64) * width + variables, return_inverse=True)
        sums = np.bincount(inverse, values, len(places)).astype(float)
        places = places[sums != 0]
        return (places // width).astype(np.intp), (places % width).astype(np.intp), sums[sums != 0]

    def activities(self, values: Floats) -> Floats:
        """Return each row's left-hand side at the given values of the variables."""
        rows, variables, coefficients = self.entries()
        return np.bincount(rows, coefficients * values[variables], len(self.row_lower)).astype(float)


def _floats(values: ArrayLike, count: int) -> Floats:
    return np.broadcast_to(np.asarray(values, dtype=float), count)
