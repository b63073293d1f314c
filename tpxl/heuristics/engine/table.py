"""The table that a heuristic works on: balanced, minimising, and without the lines that start at zero."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tpxl.heuristics.engine.scale import Scale, dominant, rescale
from tpxl.heuristics.engine.work import WorkMeter
from tpxl.model.arrays import Floats, Mask, largest_size
from tpxl.model.problem import Problem


@dataclass(frozen=True, eq=False)
class BalancedTable:
    costs: Floats
    """On `scale`, with `scale.big` on closed routes and 0 on the dummy line."""
    scale: Scale
    closed: Mask | None
    supply: list[int]
    demand: list[int]
    quantity_unit: float
    rows: list[int]
    """Where each row stands in the problem's balanced table."""
    columns: list[int]
    real: tuple[int, int]
    """How many rows and columns are not the dummy, which comes last."""
    meter: WorkMeter
    """Counts the work of every run on this table."""

    @classmethod
    def of(cls, problem: Problem, meter: WorkMeter | None = None) -> "BalancedTable":
        balance, meter = problem.balance, meter or WorkMeter()
        meter.charge(10 * problem.costs.size + 5_000 * sum(problem.shape))
        rows = [row for row, count in enumerate(balance.supply) if count]
        columns = [column for column, count in enumerate(balance.demand) if count]
        m, n = len(rows) - (balance.surplus < 0), len(columns) - (balance.surplus > 0)
        costs, closed = problem.costs, problem.closed
        if (m, n) != problem.shape:
            taking_part = np.ix_(rows[:m], columns[:n])
            costs, closed = costs[taking_part], closed[taking_part]
        any_closed = bool(closed.any())
        costs, scale = rescale(np.where(closed, 0.0, costs) if any_closed else costs)
        if problem.maximize:
            costs = costs.max(where=~closed, initial=-largest_size(costs)) - costs
        if any_closed:
            scale = replace(scale, big=dominant(2 * largest_size(costs), m + n))
            costs = np.where(closed, scale.big, costs)
        if balance.surplus:
            costs, closed = (padded(part, len(rows), len(columns)) for part in (costs, closed))
        supply, demand = [balance.supply[row] for row in rows], [balance.demand[column] for column in columns]
        unit = balance.amount(1)
        return cls(costs, scale, closed if any_closed else None, supply, demand, unit, rows, columns, (m, n), meter)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.columns)

    @property
    def open_routes(self) -> Mask:
        """The cells that are neither closed nor on the dummy line."""
        usable = padded(np.ones(self.real, dtype=np.bool_), *self.shape)
        return usable if self.closed is None else usable & ~self.closed

    def cut(self, m: int, n: int) -> "BalancedTable":
        """The first `m` rows and `n` columns, for a method that does without a dummy."""
        return replace(
            self,
            costs=self.costs[:m, :n],
            closed=None if self.closed is None else self.closed[:m, :n],
            supply=self.supply[:m],
            demand=self.demand[:n],
            rows=self.rows[:m],
            columns=self.columns[:n],
        )

    def quantities(self) -> tuple[Floats, Floats, float]:
        """Supply as a column and demand as a row, as floats that are safe to multiply, and their unit."""
        values, divisor = as_floats(self.supply + self.demand)
        return values[: len(self.supply), None], values[len(self.supply) :], self.quantity_unit * divisor


def as_floats(counts: list[int]) -> tuple[Floats, float]:
    """Positive counts, divided if need be so that products and ratios of them stay finite, and the divisor."""
    divisor = 1 << max(0, max(counts).bit_length() - 53)
    return np.array([max(count / divisor, 1e-40) for count in counts], dtype=np.float64), float(min(divisor, 2**1000))


def padded(part: NDArray[Any], m: int, n: int) -> NDArray[Any]:
    """`part` with zeros added to make it m × n."""
    whole = np.zeros((m, n), dtype=part.dtype)
    whole[: part.shape[0], : part.shape[1]] = part
    return whole
