"""Methods that a researcher writes as plain functions."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from tpxl.heuristics.catalogue import add_method
from tpxl.heuristics.engine.loop import Axis, FillRule, LiveTableau
from tpxl.heuristics.engine.run import Reason, Rule
from tpxl.heuristics.engine.scale import ROUNDING, Scale
from tpxl.heuristics.engine.table import BalancedTable
from tpxl.heuristics.engine.weights import Weights
from tpxl.heuristics.families.scans import LeastWeight
from tpxl.heuristics.families.top_penalty import TopPenalty
from tpxl.heuristics.method import Algorithm, Method
from tpxl.heuristics.penalties import Penalty
from tpxl.model.arrays import Floats, Indices, largest_size
from tpxl.model.errors import InputError
from tpxl.model.problem import Problem

TableFunction = Callable[[Floats, Floats, Floats], Any]
"""Takes costs, supply and demand."""


def register_method(
    name: str,
    *,
    penalty: Callable[[Floats], Any] | None = None,
    weights: TableFunction | None = None,
    axis: Axis = "both",
    choose: TableFunction | None = None,
    description: str = "",
    source: str = "",
    algorithm: Callable[[Problem], Any] | None = None,
) -> Method:
    """Add your own heuristic to `solve`, `compare` and `study`, and unless it is an `algorithm`, to `steps` and ties.

    Give `penalty`, `weights` or both; or `choose`; or `algorithm`. The first three see a balanced table to minimise,
    with a large cost on closed routes.

    Parameters
    ----------
    name : str
        Registering a name again replaces the earlier method.
    penalty : callable, optional
        ``penalty(entries)`` gets a line's live entries in rising order and returns a number. The least entry of the
        line with the top penalty is filled.
    weights : callable, optional
        ``weights(costs, supply, demand)`` returns a matrix to use in place of the costs. Alone, it makes a method that
        always fills the cell of least weight.
    axis : {"both", "rows", "columns"}
        The lines that get a penalty.
    choose : callable, optional
        ``choose(costs, supply, demand)`` gets the live part of the table and returns the (row, column) in it to fill.
    description, source : str
        What `methods` shows as the rule and its source.
    algorithm : callable, optional
        ``algorithm(problem)`` gets the `Problem` as it was given, and returns a `Solution` or a table of shipments,
        with or without the dummy line. The plan is checked, and its total is worked out afresh.

    Returns
    -------
    Method
        It joins the default comparison until `unregister_method` is called.

    Raises
    ------
    InputError
        If the name is taken or the functions do not go together; and when the method runs, if a function returns
        something unusable, such as a plan that is not feasible.

    Examples
    --------
    >>> import tpxl
    >>> def best_of_two(problem):
    ...     return min((tpxl.solve(problem, name) for name in ("VAM", "THP")), key=lambda plan: plan.total_cost)
    >>> method = register_method("Best of two", algorithm=best_of_two)
    >>> tpxl.compare(tpxl.examples["thp-2"], ["VAM", method]).total_cost.to_dict()
    {'VAM': 5125.0, 'Best of two': 4525.0, 'Optimal': 4525.0}
    >>> tpxl.unregister_method("Best of two")
    """
    if not isinstance(name, str):
        raise InputError(f"A method's name must be text, not {name!r}.")
    given = [function for function in (penalty, weights, choose, algorithm) if function is not None]
    stands_alone = choose is not None or algorithm is not None
    if not given or (stands_alone and len(given) > 1) or not all(map(callable, given)):
        raise InputError(
            f"{name} needs a penalty function, a weights function or both; or a choose function; or an algorithm."
        )
    if axis not in ("rows", "columns", "both"):
        raise InputError(f'axis must be "rows", "columns" or "both", not {axis!r}.')
    rule: Rule | Algorithm
    if algorithm is not None:
        rule = Algorithm(algorithm)
    elif choose is not None:
        rule = _OwnChoice(name, choose)
    elif penalty is not None:
        rule = TopPenalty(Penalty("penalty", _OwnPenalty(name, penalty), summed=True), _OwnWeights(name, weights), axis)
    else:
        rule = LeastWeight(_OwnWeights(name, weights))
    method = Method(name.strip(), name.strip(), description, rule, source, "registered from Python", default=True)
    add_method(method)
    return method


def _in_users_units(table: BalancedTable) -> tuple[Floats, Floats, Floats]:
    supply, demand, unit = table.quantities()
    return table.costs * table.scale.unit, supply.ravel() * unit, demand * unit


def _finite(name: str, role: str, result: Any, shape: tuple[int, ...]) -> Floats:
    try:
        values = np.array(result, dtype=np.float64)
    except (TypeError, ValueError):
        values = np.array(np.nan)
    if values.shape != shape or not np.isfinite(values).all():
        wanted = f"a {shape[0]} × {shape[1]} matrix of finite numbers" if shape else "one finite number"
        raise InputError(f"The {role} function of {name} must return {wanted}, not {repr(result)[:80]}.")
    return values


@dataclass(frozen=True)
class _OwnWeights:
    name: str
    function: TableFunction | None

    def __call__(self, table: BalancedTable) -> Weights:
        costs, supply, demand = _in_users_units(table)
        values = costs if self.function is None else self.function(costs, supply, demand)
        values = _finite(self.name, "weights", values, table.shape)
        scale = Scale(noise=ROUNDING * largest_size(values[table.open_routes]))
        if self.function is None:
            return Weights(values, replace(scale, big=table.scale.big * table.scale.unit))
        return Weights(values, scale, f"From the weights function of {self.name}")


@dataclass(frozen=True)
class _OwnPenalty:
    name: str
    function: Callable[[Floats], Any]

    def __call__(self, tableau: LiveTableau) -> Floats:
        figures = np.zeros(tableau.m + tableau.n, dtype=np.float64)
        for line in filter(tableau.live.__getitem__, tableau.ranked):
            entries = np.sort(tableau.live_entries(line))[: tableau.live_counts[line < tableau.m]]
            figures[line] = _finite(self.name, "penalty", self.function(entries), ())
        return figures


@dataclass(frozen=True)
class _OwnChoice(FillRule):
    name: str
    function: TableFunction

    def lines(self, tableau: LiveTableau) -> Iterable[int]:
        return [tableau.tracker(_Chosen).cell(self, tableau)[0]]

    def cells(self, tableau: LiveTableau, line: int) -> Indices:
        return np.array([tableau.m + tableau.tracker(_Chosen).cell(self, tableau)[1]], dtype=np.intp)

    def reason(self, tableau: LiveTableau, line: int) -> Reason:
        return Reason("The method's own function chooses {cell}", by_line=False)


class _Chosen:
    """Asks the user's function once for each step."""

    def __init__(self, tableau: LiveTableau) -> None:
        self._cell: tuple[int, int] | None = None

    def drop(self, tableau: LiveTableau, line: int) -> None:
        self._cell = None

    def cell(self, rule: _OwnChoice, tableau: LiveTableau) -> tuple[int, int]:
        if self._cell is None:
            table, left = tableau.table, tableau.left.astype(np.float64) * tableau.table.quantity_unit
            rows, columns = left[tableau.rows].nonzero()[0], left[tableau.columns].nonzero()[0]
            costs = table.costs[np.ix_(rows, columns)] * table.scale.unit
            answer = rule.function(costs, left[rows], left[tableau.m + columns])
            try:
                row, column = answer
                self._cell = rows.item(row), columns.item(column)
            except (TypeError, ValueError, IndexError):
                raise InputError(
                    f"The choose function of {rule.name} must return a (row, column) within the {len(rows)} × "
                    f"{len(columns)} table that it was given, not {repr(answer)[:80]}."
                ) from None
        return self._cell
