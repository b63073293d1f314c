"""The one plan with the least expected cost, when it must be shipped before demand is known."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from tpxl.analysis.measures import difference, exact_sum
from tpxl.exact.network.cheapest_flow import cheapest_flow
from tpxl.exact.table.shortage import shortage_prices
from tpxl.model.arrays import Floats
from tpxl.model.display import Displayed, Summary
from tpxl.model.errors import InputError
from tpxl.model.inputs import read_matrix, read_vector
from tpxl.model.labels import positions
from tpxl.model.line_values import line_values
from tpxl.model.problem import Problem
from tpxl.model.solution import route_frame, route_rows
from tpxl.model.units import in_whole_units, on_paper
from tpxl.model.wording import counted, number

if TYPE_CHECKING:
    import pandas as pd

_SUM_TOLERANCE = 1e-6


@dataclass(frozen=True, eq=False, repr=False)
class HedgedPlan(Displayed):
    """The plan with the least expected cost over demand scenarios.

    Attributes
    ----------
    allocation : numpy.ndarray
        The m × n quantities to ship.
    expected_cost : float
        The shipping cost plus the expected cost of shortage and surplus.
    shipping_cost : float
    cost_of_mean_plan : float
        The expected cost of the plan that would be best if each demand were its mean.
    saving : float
        `cost_of_mean_plan` less `expected_cost`.
    problem : Problem
        The problem with the mean demands.

    Examples
    --------
    >>> hedge([[1]], [100], [[10], [30]], shortage_cost=5)
    Hedged plan: expected cost 30
        D1
    S1  30
    Planning for the mean would cost 45.
    """

    allocation: Floats
    expected_cost: float
    shipping_cost: float
    cost_of_mean_plan: float
    saving: float
    problem: Problem

    def to_frame(self) -> "pd.DataFrame":
        """Return the allocation, with the sources as index and the destinations as columns."""
        return route_frame(self.problem, self.allocation)

    def _summary(self) -> Summary:
        note = f"Planning for the mean would cost {number(self.cost_of_mean_plan)}."
        title = f"Hedged plan: expected cost {number(self.expected_cost)}"
        return Summary(title, route_rows(self.problem, self.allocation), [note])


def hedge(
    costs: Any, supply: Any, scenarios: Any, shortage_cost: Any, *, surplus_cost: Any = 0, probabilities: Any = None
) -> HedgedPlan:
    """Find the one plan, shipped before demand is known, that has the least expected cost.

    Parameters
    ----------
    costs, supply
        As for `Problem`. Each source ships at most its supply.
    scenarios : table
        A row of demands for each scenario. A DataFrame's columns are matched to the destinations by name.
    shortage_cost : float or list
        The cost of each unit that a destination lacks: one number, or one for each destination.
    surplus_cost : float or list
        The cost of each unit that it gets too many. Below 0, it is what such a unit can be sold for.
    probabilities : list, optional
        One for each scenario, adding up to 1. By default all are equally likely.

    Returns
    -------
    HedgedPlan

    Raises
    ------
    InputError
        If a demand or a probability is missing or negative, or the sizes do not match.

    Examples
    --------
    >>> plan = hedge([[4, 6], [5, 3]], [30, 20], [[20, 10], [30, 20]], shortage_cost=20, surplus_cost=1)
    >>> plan.allocation.tolist(), plan.expected_cost, plan.cost_of_mean_plan
    ([[30.0, 0.0], [0.0, 20.0]], 190.0, 250.0)
    """
    demands, scenario_labels, labels = read_matrix(scenarios, "scenarios")
    width = read_matrix(costs, "costs")[0].shape[1]
    if demands.shape[1] != width:
        raise InputError(
            f"scenarios has {counted(demands.shape[1], 'column')}, but costs has {width}. "
            "Give a row of demands for each scenario."
        )
    problem = Problem(costs, supply, np.zeros(width) if labels is None else dict.fromkeys(labels, 0.0))
    if order := positions(labels, problem.frame_labels[1], "scenarios"):
        demands = demands[:, order]
    weights = None
    if probabilities is not None:
        weights, weight_labels = read_vector(probabilities, "probabilities")
        if order := positions(weight_labels, scenario_labels, "probabilities"):
            weights = weights[order]
    surplus_prices = line_values(problem, "destination", surplus_cost, "surplus_cost")
    return hedged_plan(problem, demands, shortage_prices(problem, shortage_cost), surplus_prices, weights)


def hedged_plan(
    problem: Problem, demands: Floats, shortage: Floats, surplus: Floats, probabilities: Floats | None
) -> HedgedPlan:
    """Return the hedged plan for the costs and supply of `problem`, whose own demand is not used."""
    _check(problem, demands, shortage, surplus)
    weights = _weights(probabilities, len(demands))

    def costs_of(allocation: Floats) -> tuple[float, float]:
        used = allocation > 0
        shipping = math.fsum((problem.costs[used] * allocation[used]).tolist())
        over = np.array([exact_sum(column[column > 0]) for column in allocation.T]) - demands
        penalties = np.where(over > 0, over * surplus, -over * shortage) * weights[:, None]
        return _tidied(shipping + math.fsum(penalties.ravel().tolist())), _tidied(shipping)

    mean = np.array([_tidied(math.fsum(column.tolist())) for column in demands.T * weights])
    allocation = _best_allocation(problem, demands, weights, shortage, surplus)
    expected, shipping = costs_of(allocation)
    of_mean = costs_of(_best_allocation(problem, mean[None], np.ones(1), shortage, surplus))[0]
    return HedgedPlan(
        allocation, expected, shipping, of_mean, difference(of_mean, expected), problem.replace(demand=mean)
    )


def _best_allocation(problem: Problem, demands: Floats, weights: Floats, shortage: Floats, surplus: Floats) -> Floats:
    """Each further unit delivered is worth less than the last, so the expected cost is that of a flow along tiers.

    All supply runs to one sink: straight, if it stays at its source, or through a destination and one of its tiers.
    """
    m, n = problem.shape
    order = np.argsort(demands, axis=0, kind="stable")
    levels = np.take_along_axis(demands, order, axis=0)
    widths = np.vstack([_steps(levels), np.full(n, np.inf)])
    covered = np.vstack([np.zeros(n), np.cumsum(weights[order], axis=0)]).round(14)
    covered[-1] = 1
    tier_costs = surplus * covered - shortage * (1 - covered)
    tiers = np.nonzero(widths)
    rows, columns = np.nonzero(~problem.closed)
    capacity, minimum = (
        np.full(len(rows), none) if limit is None else limit[rows, columns]
        for limit, none in ((problem.capacity, np.inf), (problem.minimum, 0.0))
    )
    # A supply such as 1e30, for "no limit", would leave the other quantities no digits in the sink's demand.
    needed = np.ceil(2 * (levels[-1].sum() + minimum.sum()))
    supply = np.where((problem.costs + surplus < 0).any(axis=1), problem.supply, np.minimum(problem.supply, needed))
    others = len(tiers[0]) + m
    flow = cheapest_flow(
        (*problem.sources, *problem.destinations, "the scenarios"),
        np.pad(supply, (0, n + 1)),
        np.pad([exact_sum(supply)], (m + n, 0)),
        np.concatenate([rows, m + tiers[1], np.arange(m)]),
        np.concatenate([m + columns, np.full(others, m + n)]),
        np.concatenate([problem.costs[rows, columns], tier_costs[tiers], np.zeros(m)]),
        capacity=np.concatenate([capacity, widths[tiers], np.full(m, np.inf)]),
        minimum=np.pad(minimum, (0, others)),
    )
    allocation = np.zeros((m, n))
    allocation[rows, columns] = flow.shipped[: len(rows)]
    return allocation


def _steps(levels: Floats) -> Floats:
    """The rise from each level to the next, as on paper: 100.3 − 100.2 is 0.1."""
    if found := in_whole_units(levels):
        steps: Floats = np.diff(found[0], axis=0, prepend=0) * found[1].numerator / found[1].denominator
        return steps
    return np.diff(levels, axis=0, prepend=0)


def _tidied(total: float) -> float:
    return float(on_paper(total))


def _check(problem: Problem, demands: Floats, shortage: Floats, surplus: Floats) -> None:
    for row, column in np.argwhere(~((demands >= 0) & (demands < np.inf)))[:1].tolist():
        cause = "is missing" if np.isnan(demands[row, column]) else "is negative or not finite"
        raise InputError(f"scenarios, row {row + 1} ({problem.destinations[column]}): the demand {cause}.")
    for faulty, argument, cause in (
        (~np.isfinite(shortage), "shortage_cost", "a number is needed"),
        (~np.isfinite(surplus), "surplus_cost", "a number is needed"),
        (surplus < -shortage, "surplus_cost", "a unit too many cannot earn more than a unit too few costs"),
    ):
        if faulty.any():
            raise InputError(f"{argument} ({problem.destinations[int(faulty.argmax())]}): {cause}.")


def _weights(probabilities: Floats | None, scenarios: int) -> Floats:
    if probabilities is None:
        return np.full(scenarios, 1 / scenarios)
    if len(probabilities) != scenarios:
        raise InputError(
            f"probabilities has {counted(len(probabilities), 'value')}, but scenarios has {counted(scenarios, 'row')}."
        )
    for position in np.flatnonzero(~((probabilities >= 0) & (probabilities <= 1)))[:1].tolist():
        raise InputError(f"probabilities, position {position + 1}: a number from 0 to 1 is needed.")
    total = math.fsum(probabilities.tolist())
    if abs(total - 1) > _SUM_TOLERANCE:
        raise InputError(f"probabilities add up to {number(total)}, not 1.")
    return probabilities / total
