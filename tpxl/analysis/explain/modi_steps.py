"""MODI's working, recorded from the pivots that `tpxl.modi` makes."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from tpxl.analysis.solve import OWN_PLAN, checked, starting_basis
from tpxl.exact.core.tree import Pivot
from tpxl.exact.table.basis import TableTree
from tpxl.exact.table.duals import Duals
from tpxl.exact.table.modi import modi_pivots
from tpxl.heuristics.engine.scale import in_terms_of_m
from tpxl.model.arrays import Route
from tpxl.model.errors import LimitError
from tpxl.model.problem import Problem
from tpxl.model.solution import OPTIMAL, Solution
from tpxl.model.wording import listing, number
from tpxl.model.working import MAX_STEP_ROUTES

Price = float | str
"""A number, or text such as `M-3` where a closed route's cost M is part of it."""


@dataclass(frozen=True)
class Move:
    """One pivot. Cells are (row, column) in the balanced table, from 0."""

    entering: Route
    reduced_cost: Price
    loop: tuple[Route, ...]
    """The stepping stones from the entering cell, first along its row. They gain and lose in turn."""
    quantity: float
    leaving: Route
    total_cost: float
    """After the move."""


@dataclass(frozen=True)
class Iteration:
    """A basic plan, its prices, and what MODI does next."""

    shipments: dict[Route, float]
    """The quantity on each basis cell."""
    total_cost: float
    u: tuple[Price, ...]
    """u + v is the cost, or the profit, of every basis cell, and the first u is 0."""
    v: tuple[Price, ...]
    move: Move | None
    """None in the last iteration, which is the proof."""
    reason: str
    _duals: Duals = field(repr=False, compare=False)

    def reduced_costs(self) -> tuple[tuple[Price, ...], ...]:
        """cost − u − v, or profit − u − v, for every cell."""
        return tuple(_prices(self._duals, row) for row in self._duals.reduced.tolist())


@dataclass(frozen=True)
class ModiWorking:
    """Everything that MODI did to reach `solution`."""

    start: str
    """The method that gave the starting plan, or "Your plan"."""
    rows: tuple[str, ...]
    """The rows of the balanced table, with its dummy if it has one."""
    columns: tuple[str, ...]
    iterations: tuple[Iteration, ...]
    """One more than there are pivots."""
    notes: tuple[str, ...]
    solution: Solution
    alternative: Solution | None
    """Another optimal plan; None if `solution` is the only one."""
    uniqueness: str
    """Whether there is another optimal plan, in words."""


def modi_steps(problem: Problem, start: Any = "VAM") -> ModiWorking:
    """Each MODI iteration from `start`, a method's name or an m × n plan, to the proof that a plan is optimal.

    >>> problem = Problem([[19, 30, 50, 10], [70, 30, 40, 60], [40, 8, 70, 20]], [7, 9, 18], [5, 8, 7, 14])
    >>> move = modi_steps(problem, "VAM").iterations[0].move
    >>> move.loop, move.reduced_cost, move.quantity, move.total_cost
    (((1, 1), (1, 3), (2, 3), (2, 1)), -18.0, 2.0, 743.0)
    """
    if (routes := checked(problem).costs.size) > MAX_STEP_ROUTES:
        raise LimitError(f"MODI steps are shown for up to {MAX_STEP_ROUTES:,} routes; this problem has {routes:,}.")
    name, flows, notes = starting_basis(problem, start)
    tree = TableTree(problem.balance.shape, flows)
    duals, total, iterations = Duals(problem, flows), _total(problem, flows), []
    for pivot in modi_pivots(problem, tree):
        flows = tree.cells()
        move = _move(duals, pivot, _total(problem, flows))
        iterations.append(_iteration(duals, total, move, _move_in_words(duals, move, pivot)))
        duals, total = Duals(problem, flows), move.total_cost
    best = replace(Solution.from_flows(problem, OPTIMAL, flows), pivots=len(iterations), notes=notes)
    gain = "reduced profit is positive" if problem.maximize else "reduced cost is negative"
    iterations.append(_iteration(duals, total, None, f"No {gain}, so this plan is optimal."))
    other = duals.other_optimum()
    alternative = None if other is None else Solution.from_flows(problem, OPTIMAL, other)
    notes = (*notes, *_table_notes(problem, iterations[0], name))
    return ModiWorking(
        name, *problem.balanced_names, tuple(iterations), notes, best, alternative, _uniqueness(duals, other)
    )


def _iteration(duals: Duals, total: float, move: Move | None, reason: str) -> Iteration:
    shipments = {cell: _amount(duals.problem, count, cell) for cell, count in sorted(duals.flows.items())}
    return Iteration(
        shipments, total, _prices(duals, duals.u.tolist()), _prices(duals, duals.v.tolist()), move, reason, duals
    )


def _move(duals: Duals, pivot: Pivot, total: float) -> Move:
    n = duals.tree.shape[1]
    entering, leaving = divmod(pivot.entering, n), divmod(pivot.leaving, n)
    (reduced_cost,) = _prices(duals, [duals.reduced_at(*entering)])
    quantity = _amount(duals.problem, pivot.amount, entering)
    return Move(entering, reduced_cost, tuple(duals.loop(*entering)), quantity, leaving, total)


def _move_in_words(duals: Duals, move: Move, pivot: Pivot) -> str:
    problem = duals.problem
    entering, leaving = problem.route_name(*move.entering), problem.route_name(*move.leaving)
    best = "positive reduced profit" if problem.maximize else "negative reduced cost"
    figure = move.reduced_cost if isinstance(move.reduced_cost, str) else number(move.reduced_cost)
    rank = "first (to avoid cycling)" if pivot.against_cycling else "most"
    words = f"{entering} enters with the {rank} {best}, {figure}. "
    if move.quantity:
        words += f"The least on a − cell is {number(move.quantity)}, so that much moves and {leaving} leaves."
    else:
        words += f"The − cell {leaving} is empty, so it leaves and nothing moves."
    if sum(duals.flows[cell] == pivot.amount for cell in move.loop[1::2]) > 1:
        words += " Of the tied − cells the first leaves; the others stay at 0."
    return words


def _uniqueness(duals: Duals, other: dict[Route, int] | None) -> str:
    problem = duals.problem
    if other is not None:
        new = [
            problem.route_name(*cell)
            for cell, count in sorted(other.items())
            if _amount(problem, count, cell) and not _amount(problem, duals.flows.get(cell, 0), cell)
        ]
        return f"Another optimal plan exists. It also uses {listing(new)}, at the same total."
    if np.count_nonzero(duals.reduced == 0) > len(duals.flows):
        return "This is the only optimal plan: a 0 outside the basis leads to no other, as nothing can move there."
    return "This is the only optimal plan."


def _table_notes(problem: Problem, first: Iteration, start: str) -> list[str]:
    notes = []
    if surplus := problem.surplus:
        line, kept = ("column", "unused supply") if surplus > 0 else ("row", "unmet demand")
        notes.append(f"A dummy {line} at no cost takes the {kept} of {number(abs(surplus))}.")
    if problem.closed.any():
        notes.append("M is the cost of a closed route: more than any plan that avoids it.")
    zeros = [problem.route_name(*cell) for cell, quantity in first.shipments.items() if not quantity]
    if zeros and start != OWN_PLAN:
        notes.append(f"The starting plan is degenerate, so its basis has a zero on {listing(zeros)}.")
    return notes


def _prices(duals: Duals, counts: list[int]) -> tuple[Price, ...]:
    return tuple(in_terms_of_m(times, rest) if times else rest for times, rest in map(duals.figure, counts))


def _amount(problem: Problem, count: int, cell: Route) -> float:
    return 0.0 if problem.balance.is_dust(count, *cell) else problem.balance.amount(count)


def _total(problem: Problem, flows: dict[Route, int]) -> float:
    return Solution.from_flows(problem, OPTIMAL, flows).total_cost
