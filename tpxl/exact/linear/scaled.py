"""A problem in the form that the searches use, and its quick solve for any costs."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tpxl.exact.core import lemon
from tpxl.exact.linear.effort import Budget
from tpxl.model.arrays import Floats
from tpxl.model.problem import Problem
from tpxl.model.units import in_whole_units

_MOST_UNITS = 2.0**46
_COST_RANGE = 1e5


class PricedFlows(NamedTuple):
    """The cheapest flows for some costs, with the dual price of a unit at each destination."""

    flows: Floats
    prices: Floats
    error: float
    """The most by which other flows can be cheaper, since the costs were rounded."""


@dataclass(frozen=True)
class ScaledProblem:
    """A problem to minimise, whose quantities are whole numbers of `unit`, held as floats.

    `lower` and `upper` bound each route; a closed route has an upper bound and a cost of 0. `size` is what a trip
    carries. Quantities that share no unit are rounded to about 13 digits, so as to allow more plans and not fewer.
    """

    costs: Floats
    supply: Floats
    demand: Floats
    lower: Floats
    upper: Floats
    size: float
    unit: float

    @classmethod
    def of(cls, problem: Problem, size: float = math.inf) -> "ScaledProblem":
        total = min(problem.supply.sum(), problem.demand.sum())
        upper = np.where(problem.closed, 0.0, np.minimum.outer(problem.supply, problem.demand))
        upper = upper if problem.capacity is None else np.minimum(upper, problem.capacity)
        lower = np.zeros(problem.shape) if problem.minimum is None else problem.minimum
        # A quantity such as 1e15 that stands for "no limit" must not set the unit.
        supply, demand = np.minimum(problem.supply, 2 * total), np.minimum(problem.demand, 2 * total)
        size = min(size, float(upper.max()))
        found = in_whole_units(np.unique(np.concatenate([supply, demand, lower.ravel(), upper.ravel(), [size]])))
        if found and total <= _MOST_UNITS * found[1]:
            unit, slack = float(found[1]), 0
        else:
            unit, slack = 2.0 ** math.ceil(math.log2(total / _MOST_UNITS)), 1
        looser = -slack if problem.surplus < 0 else slack
        supplies, demands = np.rint(supply / unit) + looser, np.rint(demand / unit) - looser
        supplies, demands = (np.where(old > 0, new.clip(0), 0) for old, new in ((supply, supplies), (demand, demands)))
        if not problem.surplus and supplies.sum() < demands.sum():
            demands[demands.argmax()] -= demands.sum() - supplies.sum()
        upper = np.where(upper > 0, np.rint(upper / unit) + slack, 0)
        return cls(
            np.where(upper > 0, problem.costs, 0.0) * (-unit if problem.maximize else unit),
            supplies,
            demands,
            (np.rint(lower / unit) - slack).clip(0),
            np.minimum(upper, np.minimum.outer(supplies, demands)),
            max(round(size / unit) + slack, 1),
            unit,
        )

    @property
    def is_short(self) -> bool:
        """Whether demand exceeds supply, so that every source ships all that it has."""
        return bool(self.supply.sum() < self.demand.sum())

    @property
    def least_shipped(self) -> tuple[Floats, Floats]:
        """The least that each source ships, and that each destination gets, in any plan."""
        spare = self.supply.sum() - self.demand.sum()
        return (self.supply - max(spare, 0)).clip(0), (self.demand - max(-spare, 0)).clip(0)

    @property
    def model_unit(self) -> float:
        """How many units count as 1 in a HiGHS model, whose tolerances suit numbers up to about a million."""
        return 2.0 ** max(math.frexp(self.upper.max())[1] - 20, 0)

    def ship(self, costs: Floats, upper: Floats, budget: Budget) -> PricedFlows | None:
        """Return the cheapest flows at `costs` within `upper`, by LEMON, or None if there are none."""
        sizes = np.abs(costs[(upper > 0) & (costs != 0)])
        ceiling = _COST_RANGE * np.sort(sizes)[len(sizes) // 10] if len(sizes) else math.inf
        if sizes.max(initial=0.0) > ceiling:
            # A cost such as 1e20 that stands for "closed" would leave the others no digits.
            found = self._by_lemon(np.minimum(costs, ceiling), upper, budget)
            if found is None or not found.flows[costs > ceiling].any():
                return found
        return self._by_lemon(costs, upper, budget)

    def _by_lemon(self, costs: Floats, upper: Floats, budget: Budget) -> PricedFlows | None:
        (m, n), room = upper.shape, upper - self.lower
        supply, demand = self.supply - self.lower.sum(axis=1), self.demand - self.lower.sum(axis=0)
        rows, columns = np.nonzero(room > 0)
        budget.spend(280 + 0.03 * m * n + len(rows) * (0.1 + 0.004 * math.sqrt(m + n)) + (m + n) ** 2 / 1000)
        if min(room.min(), supply.min(), demand.min()) < 0:
            return None
        listed = costs[rows, columns]
        lowest = listed.min(initial=0.0)
        longest_path = 2 * min(m, n) + 2
        scale = 2.0 ** (58 - longest_path.bit_length() - math.frexp(listed.max(initial=0.0) - lowest)[1])
        whole = np.rint((listed - lowest) * scale).astype(np.int64)
        rounding = 2 * np.abs(whole - (listed - lowest) * scale).max(initial=0.0)
        # A last node takes what is left over for free, and covers a failure at a cost above that of any path.
        penalty = longest_path * (int(whole.max(initial=0)) + 1)
        keeping, lacking = (penalty, 0) if self.is_short else (0, penalty)
        tails = np.concatenate([rows, np.arange(m), np.full(n, m + n)])
        heads = np.concatenate([m + columns, np.full(m, m + n), m + np.arange(n)])
        order = np.argsort(tails, kind="stable")
        net_supply = np.concatenate([supply, -demand]).astype(np.int64)
        found, potentials = lemon.solve(
            tails[order],
            heads[order],
            np.concatenate([whole, np.full(m, keeping, np.int64), np.full(n, lacking, np.int64)])[order],
            np.append(net_supply, -net_supply.sum()),
            np.concatenate([room[rows, columns], supply + 1, demand + 1]).astype(np.int64)[order],
        )
        carried = np.empty(len(order))
        carried[order] = found
        if (carried[len(rows) : -n] if self.is_short else carried[-n:]).any():
            return None
        flows = self.lower.copy()
        flows[rows, columns] += carried[: len(rows)]
        return PricedFlows(
            flows, (potentials[-1] - potentials[m:-1]) / scale + lowest, float(flows.sum() * rounding / scale)
        )
