"""The matrices that methods rank cells by. Each is computed once, from the balanced table."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from tpxl.heuristics.engine.scale import Scale, dominant
from tpxl.heuristics.engine.table import BalancedTable
from tpxl.model.arrays import Floats, largest_size


@dataclass(frozen=True, eq=False)
class Weights:
    values: Floats
    scale: Scale
    name: str = ""
    """What the values are, in words; empty for the costs themselves."""


Weigher: TypeAlias = Callable[[BalancedTable], Weights]


def plain_costs(table: BalancedTable) -> Weights:
    return Weights(table.costs, table.scale)


def total_opportunity_cost(table: BalancedTable) -> Weights:
    costs = table.costs
    values = costs - costs.min(axis=1, keepdims=True)
    values += costs - costs.min(axis=0)
    return Weights(values, table.scale, "Total opportunity cost: (cost − row minimum) + (cost − column minimum)")


def gap_between_minima(table: BalancedTable) -> Weights:
    values = np.abs(table.costs.min(axis=1, keepdims=True) - table.costs.min(axis=0))
    return Weights(values, table.scale, "|row minimum − column minimum|")


def dear_dummy(table: BalancedTable) -> Weights:
    if table.real == table.shape:
        return plain_costs(table)
    values = _with_dummy(table, table.costs.copy(), _greatest_open(table, table.costs))
    return Weights(values, table.scale, "Cost, with the dummy priced at the greatest real cost")


# Each ratio below is one division of exact products, so weights that are equal on paper are equal floats.


def by_demand_over_supply(table: BalancedTable) -> Weights:
    supply, demand, _ = table.quantities()
    return _ratios(table, _not_negative(table) * demand / supply, table.scale.unit, "cost × demand ÷ supply")


def by_supply_over_demand(table: BalancedTable) -> Weights:
    supply, demand, _ = table.quantities()
    return _ratios(table, _not_negative(table) * supply / demand, table.scale.unit, "cost × supply ÷ demand")


def by_both_ratios(table: BalancedTable) -> Weights:
    supply, demand, _ = table.quantities()
    values = _not_negative(table) * (demand * demand + supply * supply)
    values /= supply * demand
    return _ratios(table, values, table.scale.unit, "cost × (demand ÷ supply + supply ÷ demand)")


def by_possible_shipment(table: BalancedTable) -> Weights:
    supply, demand, unit = table.quantities()
    values = table.costs * np.minimum(supply, demand)
    return _ratios(table, values, table.scale.unit * unit, "cost × the lesser of supply and demand")


def relative_to_minima(table: BalancedTable) -> Weights:
    costs = _not_negative(table)
    positive = np.where((costs > 0) & table.open_routes, costs, np.inf)
    of_rows, of_columns = (_line_minima(positive, axis) for axis in (1, 0))
    values = np.multiply(costs, of_rows + of_columns, out=positive)
    values /= of_rows * of_columns
    if table.real != table.shape:
        _with_dummy(table, values, _greatest_open(table, values) + 1)
    return _ratios(table, values, 1.0, "cost ÷ row minimum + cost ÷ column minimum")


def _line_minima(positive: Floats, axis: int) -> Floats:
    least = positive.min(axis, keepdims=True)
    # The floor keeps the product of two minima from vanishing.
    return np.where(least < np.inf, np.maximum(least, 1e-100), 1.0)


def _not_negative(table: BalancedTable) -> Floats:
    least = table.costs.min()
    return table.costs if least >= 0 else np.where(table.open_routes, table.costs - least, table.costs)


def _greatest_open(table: BalancedTable, values: Floats) -> float:
    usable = values[table.open_routes]
    return float(usable.max()) if usable.size else 0.0


def _with_dummy(table: BalancedTable, values: Floats, weight: float) -> Floats:
    values[table.real[0] :] = values[:, table.real[1] :] = weight
    return values


def _ratios(table: BalancedTable, values: Floats, unit: float, formula: str) -> Weights:
    step, huge_unit = table.scale.tier
    scale = Scale(unit, tier=(step, huge_unit and huge_unit * (unit / table.scale.unit)))
    if table.closed is not None:
        # A small ratio must not make a closed route look cheaper than an open one.
        multiples = values[table.closed] / table.scale.big
        big = dominant(largest_size(values[~table.closed]) / min(multiples.min(), 1.0), sum(table.shape))
        values[table.closed] = multiples * big
        scale = replace(scale, big=big)
    return Weights(values, scale, formula)
