"""The optimum when demand may go unmet at a price: the price is the cost of an extra source that never runs out."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from tpxl.exact.table.optimum import optimum
from tpxl.model.arrays import Floats
from tpxl.model.errors import InputError
from tpxl.model.line_values import line_values
from tpxl.model.problem import Problem
from tpxl.model.solution import Solution
from tpxl.model.wording import number

SHORTAGE = "Shortage"


def shortage_prices(problem: Problem, shortage_cost: Any) -> Floats:
    """Return the price of a unit unmet at each destination; infinity where the demand must be met."""
    return checked_prices(line_values(problem, "destination", shortage_cost, "shortage_cost"), problem.destinations)


def checked_prices(prices: Floats, names: Sequence[str]) -> Floats:
    """Return `prices` with infinity for NaN. Raise InputError if one is negative."""
    if (prices < 0).any():
        place = int((prices < 0).argmax())
        raise InputError(
            f"shortage_cost ({names[place]}): {number(max(prices[place], -1e308))} is negative. "
            "Give it as a cost, also when maximising."
        )
    return np.where(np.isnan(prices), np.inf, prices)


def ample_supply(demand: Floats) -> float:
    """Return a round quantity that exceeds the total of `demand`, or 0 if that is 0."""
    return 10.0 ** math.ceil(math.log10(2 * math.fsum(demand.tolist()))) if demand.any() else 0.0


def with_shortage_source(problem: Problem, prices: Floats) -> Problem:
    """Return `problem` with a last source, whose shipments are the unmet demand."""
    limits = {"capacity": problem.capacity, "minimum": problem.minimum}
    return Problem(
        np.vstack([problem.costs, -prices if problem.maximize else prices]),
        np.append(problem.supply, ample_supply(problem.demand)),
        problem.demand,
        maximize=problem.maximize,
        sources=(*problem.sources, SHORTAGE),
        destinations=problem.destinations,
        **{
            name: np.pad(limit, ((0, 1), (0, 0)), constant_values=np.nan)
            for name, limit in limits.items()
            if limit is not None
        },
    )


def optimum_with_shortage(problem: Problem, shortage_cost: Any) -> Solution:
    """Return the plan with the best total of shipping and shortage costs. It has no basis in `problem`'s table."""
    prices = shortage_prices(problem, shortage_cost)
    plan = optimum(with_shortage_source(problem, prices))
    return replace(
        plan,
        problem=problem,
        allocation=plan.allocation[:-1],
        unused_supply=plan.unused_supply[:-1],
        unmet_demand=plan.allocation[-1],
        basis=(),
        flows={},
        shortage_cost=prices,
    )
