"""Reduced costs, shadow prices and the ranges in which they hold, with the signs of Excel Solver's report."""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from tpxl.analysis.measures import exact_sum
from tpxl.analysis.planning.price_tree import PriceTree
from tpxl.analysis.solve import checked, solve
from tpxl.exact.table.duals import Duals
from tpxl.model.arrays import Floats, Integers
from tpxl.model.errors import InputError
from tpxl.model.problem import Problem
from tpxl.model.solution import Solution
from tpxl.model.units import to_float

if TYPE_CHECKING:
    import pandas as pd

Columns: TypeAlias = dict[str, list[Any]]

DEGENERATE = "Degenerate plan: other prices are valid too, and a range may be wider than shown."
BALANCED = "Balanced: no supply is spare, so no demand can rise and no supply can fall."


@dataclass(frozen=True, eq=False)
class Sensitivity:
    """Each range holds for a change to that one input, with all others as they are."""

    solution: Solution
    degenerate: bool
    """Whether the plan uses fewer routes than a basis has. Every range still holds, but may not be the widest."""
    notes: tuple[str, ...]
    _tables: dict[str, Columns] = field(repr=False)

    @cached_property
    def routes(self) -> "pd.DataFrame":
        """For each open route: source, destination, shipped, cost, reduced_cost, and how far the cost can move."""
        return self._frame("routes")

    @cached_property
    def sources(self) -> "pd.DataFrame":
        """For each source: name, quantity, used, shadow_price, and how far the supply can move at that price."""
        return self._frame("sources")

    @cached_property
    def destinations(self) -> "pd.DataFrame":
        """As `sources`, for each demand."""
        return self._frame("destinations")

    def _frame(self, report: str) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(self._tables[report])


def sensitivity(problem: Problem) -> Sensitivity:
    """The report for "each source ships at most its supply, each demand is met".

    In a shortage, the model is "all supply is shipped, each destination gets at most its demand". A shadow price is
    the change in the total for one more unit. A range without limit is infinite.

    >>> report = sensitivity(Problem([[4, 6], [5, 3]], [30, 20], [20, 25]))
    >>> report.sources.shadow_price.tolist(), report.destinations.shadow_price.tolist()
    ([0.0, -3.0], [4.0, 6.0])
    """
    plan, tables = sensitivity_tables(problem)
    return Sensitivity(plan, is_degenerate(plan), notes_on(plan, "sources"), tables)


def sensitivity_tables(problem: Problem) -> tuple[Solution, dict[str, Columns]]:
    """The optimum, and the three reports as plain lists."""
    if checked(problem).has_route_limits:
        raise InputError("The sensitivity report does not take a route capacity or minimum. what_if does.")
    plan = solve(problem)
    duals = Duals(problem, plan.flows)
    tree = _price_tree(plan, duals)
    unit = -duals.costs.unit if problem.maximize else duals.costs.unit
    return plan, {"routes": _routes(plan, tree, unit), **_lines(plan, tree, unit)}


def is_degenerate(plan: Solution) -> bool:
    return any(plan.problem.balance.is_dust(count, *cell) for cell, count in plan.flows.items())


def notes_on(plan: Solution, report: str) -> tuple[str, ...]:
    return (DEGENERATE,) * is_degenerate(plan) + (BALANCED,) * (report != "routes" and not plan.problem.surplus)


def _price_tree(plan: Solution, duals: Duals) -> PriceTree:
    """A shortage is turned on its side, so that the rows are always the upper limits."""
    problem, balance = plan.problem, plan.problem.balance
    flows = {cell: count for cell, count in plan.flows.items() if not balance.is_dust(count, *cell)}
    kind = object if duals.costs.values.dtype == object else np.int64
    costs, reduced, is_open = duals.costs.values.astype(kind), duals.reduced.astype(kind), ~problem.closed
    if balance.surplus < 0:
        costs, reduced, is_open = costs.T, reduced.T, is_open.T
        flows = {(column, row): count for (row, column), count in flows.items()}
    if not balance.surplus:
        costs = np.column_stack([costs, np.zeros(len(costs), dtype=kind)])
        reduced = np.column_stack([reduced, duals.u.max() - duals.u])
    return PriceTree(costs, np.column_stack([is_open, np.ones(len(costs), dtype=np.bool_)]), reduced, flows)


def _routes(plan: Solution, tree: PriceTree, unit: Fraction) -> Columns:
    problem = plan.problem
    rows, columns = np.nonzero(~problem.closed)
    cells = (columns, rows) if problem.surplus < 0 else (rows, columns)
    rise, fall = tree.cost_ranges()[:: -1 if problem.maximize else 1]
    return {
        "source": [problem.sources[row] for row in rows.tolist()],
        "destination": [problem.destinations[column] for column in columns.tolist()],
        "shipped": plan.allocation[rows, columns].tolist(),
        "cost": problem.costs[rows, columns].tolist(),
        "reduced_cost": _figures(tree.reduced[cells], unit, tree.never),
        "allowable_increase": _figures(rise[cells], abs(unit), tree.never),
        "allowable_decrease": _figures(fall[cells], abs(unit), tree.never),
    }


def _lines(plan: Solution, tree: PriceTree, unit: Fraction) -> dict[str, Columns]:
    problem = plan.problem
    send, take = (
        np.array([math.inf if room is None else problem.balance.amount(room) for room in rooms])
        for rooms in tree.quantity_ranges()
    )
    rows, columns = tree.row_nodes, tree.column_nodes[:-1]
    limits = tree.row_prices, send[rows], take[rows]
    duties = tree.column_prices[:-1], take[columns], send[columns]
    of_supply, of_demand = (duties, limits) if problem.surplus < 0 else (limits, duties)

    def table(names: tuple[str, ...], quantities: Floats, shipped: Floats, figures: tuple[Integers, ...]) -> Columns:
        return {
            "name": list(names),
            "quantity": quantities.tolist(),
            "used": [exact_sum(line[line > 0]) for line in shipped],
            "shadow_price": _figures(figures[0], unit, tree.never),
            "allowable_increase": figures[1].tolist(),
            "allowable_decrease": figures[2].tolist(),
        }

    return {
        "sources": table(problem.sources, problem.supply, plan.allocation, of_supply),
        "destinations": table(problem.destinations, problem.demand, plan.allocation.T, of_demand),
    }


def _figures(counts: Integers, unit: Fraction, never: float) -> list[float]:
    values = counts.tolist()
    figures = {count: math.inf if count == never else to_float(count, unit) for count in set(values)}
    return [figures[count] for count in values]
