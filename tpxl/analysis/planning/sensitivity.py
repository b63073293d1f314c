"""Reduced costs, shadow prices and the ranges in which they hold, with the signs of Excel Solver's report."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from tpxl.analysis.measures import exact_sum
from tpxl.analysis.planning.price_tree import Basis, PriceTree
from tpxl.analysis.planning.pricing_basis import pricing_basis
from tpxl.analysis.solve import solve
from tpxl.exact.core.costs import costs_of
from tpxl.model.arrays import Floats, Integers
from tpxl.model.display import Displayed, Summary
from tpxl.model.problem import Problem
from tpxl.model.solution import Solution
from tpxl.model.units import to_float, to_floats
from tpxl.model.wording import number

if TYPE_CHECKING:
    import pandas as pd

Columns: TypeAlias = dict[str, list[Any]]

DEGENERATE = "Degenerate plan: other prices are valid too, and a range may be wider than shown."
BALANCED = "Balanced: no supply is spare, so no demand can rise and no supply can fall."


@dataclass(frozen=True, eq=False, repr=False)
class Sensitivity(Displayed):
    """The sensitivity report. Each range holds for a change to that one input, with all others as they are.

    Attributes
    ----------
    solution : Solution
        The optimum.
    routes : pandas.DataFrame
        For each open route: source, destination, shipped, cost, reduced_cost, allowable_increase and
        allowable_decrease. With route limits, also capacity, capacity_price, minimum and minimum_price.
    sources, destinations : pandas.DataFrame
        For each: name, quantity, used, shadow_price, allowable_increase and allowable_decrease.
    degenerate : bool
        Whether a route of the basis is at a limit. Every range still holds, but may not be the widest.
    notes : tuple of str

    Examples
    --------
    >>> sensitivity(Problem([[4, 6], [5, 3]], [30, 20], [20, 25]))
    Sensitivity of the optimum, 170. See .routes, .sources and .destinations.
    Place  Quantity  Used  Shadow price  May rise  May fall
    S1           30    25             0       inf         5
    S2           20    20            -3         5         5
    D1           20    20             4         5        20
    D2           25    25             6         5         5
    """

    solution: Solution
    degenerate: bool
    notes: tuple[str, ...]
    _tables: dict[str, Columns]

    @cached_property
    def routes(self) -> "pd.DataFrame":
        return self._frame("routes")

    @cached_property
    def sources(self) -> "pd.DataFrame":
        return self._frame("sources")

    @cached_property
    def destinations(self) -> "pd.DataFrame":
        return self._frame("destinations")

    def _frame(self, report: str) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(self._tables[report])

    def columns(self, report: str) -> Columns:
        """Return "routes", "sources" or "destinations" as plain lists, without pandas."""
        return self._tables[report]

    def _summary(self) -> Summary:
        rows = (zip(*self._tables[side].values(), strict=True) for side in ("sources", "destinations"))
        header = "Place", "Quantity", "Used", "Shadow price", "May rise", "May fall"
        title = (
            f"Sensitivity of the optimum, {number(self.solution.total_cost)}. See .routes, .sources and .destinations."
        )
        return Summary(title, chain([header], *rows), self.notes)


def sensitivity(problem: Problem) -> Sensitivity:
    """Find the reduced costs and shadow prices of the optimum, and the ranges in which they hold.

    The model is "each source ships at most its supply, and each demand is met". In a shortage it is "all supply is
    shipped, and each destination gets at most its demand". A price is the change in the total for one more unit.

    Parameters
    ----------
    problem : Problem
        Its route capacities and minimums are kept to, and priced.

    Returns
    -------
    Sensitivity
        A range without limit is infinite.

    Raises
    ------
    InfeasibleError
        If there is no plan.

    Examples
    --------
    >>> report = sensitivity(Problem([[4, 6], [5, 3]], [30, 20], [20, 25]))
    >>> report.sources.shadow_price.tolist(), report.destinations.shadow_price.tolist()
    ([0.0, -3.0], [4.0, 6.0])
    """
    plan = solve(problem)
    costs, basis, quantity_unit = pricing_basis(plan)
    tree, unit = PriceTree(costs, basis), costs_of(problem).exact.unit * (-1 if problem.maximize else 1)
    # A balanced table has one empty cell in its last column, which the plan's own basis does not have.
    at_limits = sum(not room.fall or room.rise == 0 for room in basis.cells.values())
    degenerate = at_limits > (0 if problem.surplus else 1)
    notes = ([DEGENERATE] if degenerate else []) + ([] if problem.surplus else [BALANCED])
    tables = {"routes": _routes(plan, basis, tree, unit), **_lines(plan, tree, unit, quantity_unit)}
    return Sensitivity(plan, degenerate, tuple(notes), tables)


def _routes(plan: Solution, basis: Basis, tree: PriceTree, unit: Fraction) -> Columns:
    problem = plan.problem
    rows, columns = np.nonzero(~problem.closed)
    cells = (columns, rows) if problem.surplus < 0 else (rows, columns)
    rise, fall = tree.cost_ranges()[:: -1 if problem.maximize else 1]
    reduced = tree.reduced[cells]
    if not problem.has_route_limits:
        reduced = np.maximum(reduced, 0)  # Below 0 is only the last digits of unrounded costs.
    table = {
        "source": [problem.sources[row] for row in rows.tolist()],
        "destination": [problem.destinations[column] for column in columns.tolist()],
        "shipped": plan.allocation[rows, columns].tolist(),
        "cost": problem.costs[rows, columns].tolist(),
        "reduced_cost": _figures(reduced, unit, tree.never),
        "allowable_increase": _figures(rise[cells], abs(unit), tree.never),
        "allowable_decrease": _figures(fall[cells], abs(unit), tree.never),
    }
    if not problem.has_route_limits:
        return table
    capacity = np.full(len(rows), np.inf) if problem.capacity is None else problem.capacity[rows, columns]
    minimum = np.zeros(len(rows)) if problem.minimum is None else problem.minimum[rows, columns]
    return table | {
        "capacity": capacity.tolist(),
        "capacity_price": _figures(np.where(basis.can_rise[cells], 0, np.minimum(reduced, 0)), unit, tree.never),
        "minimum": minimum.tolist(),
        "minimum_price": _figures(np.where(minimum > 0, np.maximum(reduced, 0), 0), unit, tree.never),
    }


def _lines(plan: Solution, tree: PriceTree, unit: Fraction, quantity_unit: Fraction) -> dict[str, Columns]:
    problem = plan.problem
    send, take = (
        np.array([math.inf if room is None else to_float(room, quantity_unit) for room in rooms])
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
    figures, is_finite = np.full(len(counts), np.inf), counts != never
    figures[is_finite] = to_floats(counts[is_finite].tolist(), unit)
    values: list[float] = figures.tolist()
    return values
