"""The working of MODI and of the stepping-stone method, recorded from the pivots that `tpxl.modi` makes."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

from tpxl.analysis.explain.history import History, LoggedPivot
from tpxl.analysis.explain.panels import Chapter, Drawn
from tpxl.analysis.explain.tableaux import cost_noun, modi_chapter
from tpxl.analysis.solve import OWN_PLAN, checked, starting_basis
from tpxl.exact.table.duals import Duals, loop_of
from tpxl.heuristics.engine.scale import in_terms_of_m
from tpxl.model.arrays import Route
from tpxl.model.display import Displayed, Summary
from tpxl.model.errors import LimitError
from tpxl.model.problem import Problem
from tpxl.model.solution import OPTIMAL, Solution
from tpxl.model.wording import counted, listing, number
from tpxl.model.working import MAX_STEP_ROUTES, figure_text

Price = float | str
"""A number, or text such as `M-3` where a closed route's cost M is part of it."""


@dataclass(frozen=True, repr=False)
class Move(Displayed):
    """One pivot. A cell is (row, column) in the balanced table, from 0.

    Attributes
    ----------
    entering, leaving : tuple of int
        The cell that joins the basis, and the one that leaves it.
    reduced_cost : float or str
        Of the entering cell. Text such as ``"-M+3"`` where a closed route's cost M is part of it.
    loop : tuple of cells
        The stepping stones from the entering cell, first along its row. They gain and lose in turn.
    quantity : float
        What moves round the loop.
    total_cost : float
        After the move.

    Examples
    --------
    >>> modi_steps(Problem([[4, 1], [2, 3]], [3, 2], [2, 3]), "NWC").iterations[0].move
    (1, 0) enters at -4, 2 moves and (0, 0) leaves: the total becomes 7.
    """

    entering: Route
    reduced_cost: Price
    loop: tuple[Route, ...]
    quantity: float
    leaving: Route
    total_cost: float

    def _summary(self) -> Summary:
        return Summary(
            f"{self.entering} enters at {figure_text(self.reduced_cost)}, {number(self.quantity)} moves and "
            f"{self.leaving} leaves: the total becomes {number(self.total_cost)}."
        )


@dataclass(frozen=True, repr=False)
class Iteration(Displayed):
    """A basic plan, its prices, and the pivot that follows.

    Attributes
    ----------
    shipments : dict
        The quantity on each basis cell, by (row, column) from 0.
    total_cost : float
        Of this plan.
    u, v : tuple of float or str
        u + v is the cost, or the profit, of every basis cell, and the first u is 0. Text where M is part of one.
    move : Move or None
        None in the last iteration, which is the proof.
    reason : str
        The move or the proof, in words.

    Examples
    --------
    >>> modi_steps(Problem([[4, 1], [2, 3]], [3, 2], [2, 3]), "NWC").iterations[-1]
    Iteration 2: total cost 7
        D1  D2  u
    S1       3  0
    S2   2   0  2
    v    0   1
    No reduced cost is negative, so this plan is optimal.
    """

    total_cost: float
    move: Move | None
    reason: str
    _history: History = field(compare=False)
    _index: int

    @cached_property
    def shipments(self) -> dict[Route, float]:
        """The quantity on each basis cell."""
        duals = self._duals()
        return {cell: _amount(duals.problem, count, cell) for cell, count in sorted(duals.flows.items())}

    @cached_property
    def u(self) -> tuple[Price, ...]:
        """The price of each row."""
        return _prices(self._duals(), self._duals().u.tolist())

    @cached_property
    def v(self) -> tuple[Price, ...]:
        """The price of each column."""
        return _prices(self._duals(), self._duals().v.tolist())

    def reduced_costs(self) -> tuple[tuple[Price, ...], ...]:
        """Work out cost − u − v, or profit − u − v, which is also the net change round a cell's loop.

        Returns
        -------
        tuple of tuples
            A figure for every cell of the balanced table.
        """
        duals = self._duals()
        return tuple(_prices(duals, row) for row in duals.reduced.tolist())

    def loops(self) -> list[tuple[Route, ...]]:
        """Trace the stepping-stone loop of every cell outside the basis, row by row.

        Returns
        -------
        list of tuples of cells
            Each loop starts at its empty cell and goes first along the row. Its cells gain and lose in turn.
        """
        duals = self._duals()
        m, n = duals.tree.shape
        return [
            tuple(loop_of(duals.tree, row, column))
            for row in range(m)
            for column in range(n)
            if (row, column) not in duals.flows
        ]

    def _duals(self) -> Duals:
        return self._history.duals(self._index)

    def _summary(self) -> Summary:
        problem = self._history.problem
        rows, columns = problem.balanced_names
        body = (
            [name, *(self.shipments.get((row, column)) for column in range(len(columns))), self.u[row]]
            for row, name in enumerate(rows)
        )
        title = f"Iteration {self._index + 1}: total {cost_noun(problem)} {number(self.total_cost)}"
        return Summary(title, chain([["", *columns, "u"]], body, [["v", *self.v]]), [self.reason])


@dataclass(frozen=True, repr=False)
class ModiWorking(Drawn):
    """Every pivot to the optimum. It prints as a list of pivots; a notebook draws a tableau for each.

    Attributes
    ----------
    start : str
        The method that gave the starting plan, or "Your plan".
    rows, columns : tuple of str
        The lines of the balanced table, with its dummy if it has one.
    iterations : tuple of Iteration
        One more than there are pivots.
    notes : tuple of str
        On the dummy, closed routes and degenerate zeros.
    solution : Solution
        The optimum, with the number of `pivots`.
    alternative : Solution or None
        Another optimal plan; None if `solution` is the only one.
    uniqueness : str
        Whether there is another optimal plan, in words.
    method : {"MODI", "Stepping stone"}
        How the working is worded and drawn.

    Examples
    --------
    >>> modi_steps(Problem([[4, 1], [2, 3]], [3, 2], [2, 3]), "NWC")
    MODI from NWC: total cost 15, then 7 after 1 pivot
    Pivot  Entering  Per unit  Quantity  Leaving  New cost
    1         S2>D1        -4         2    S1>D1         7
    This is the only optimal plan.
    """

    start: str
    rows: tuple[str, ...]
    columns: tuple[str, ...]
    iterations: tuple[Iteration, ...]
    notes: tuple[str, ...]
    solution: Solution
    alternative: Solution | None
    uniqueness: str
    method: str = "MODI"

    def chapter(self) -> Chapter:
        """Describe the tableaux, for the code that draws them."""
        return modi_chapter(self)

    def _summary(self) -> Summary:
        name, noun = self.solution.problem.route_name, cost_noun(self.solution.problem)
        moves = [iteration.move for iteration in self.iterations if iteration.move]
        header = ["Pivot", "Entering", "Per unit", "Quantity", "Leaving", f"New {noun}"]
        rows = (
            [index, name(*move.entering), move.reduced_cost, move.quantity, name(*move.leaving), move.total_cost]
            for index, move in enumerate(moves, 1)
        )
        title = (
            f"{self.method} from {self.start}: total {noun} {number(self.iterations[0].total_cost)}, "
            f"then {number(self.solution.total_cost)} after {counted(len(moves), 'pivot')}"
        )
        return Summary(title, chain([header], rows) if moves else (), (*self.notes, self.uniqueness))


def modi_steps(problem: Problem, start: Any = "VAM") -> ModiWorking:
    """Show each MODI iteration from a starting plan to the proof that a plan is optimal.

    Parameters
    ----------
    problem : Problem
        Of up to 10,000 routes, without route limits.
    start : str, Method, Solution or table
        A heuristic, or a plan of your own. See `modi`.

    Returns
    -------
    ModiWorking
        Recorded from the pivots that `modi` makes.

    Raises
    ------
    InputError
        If the method is unknown, the plan is not feasible, or routes have a capacity or a minimum.
    InfeasibleError
        If closed routes leave no plan.
    LimitError
        If the problem is too large.

    Examples
    --------
    >>> problem = Problem([[19, 30, 50, 10], [70, 30, 40, 60], [40, 8, 70, 20]], [7, 9, 18], [5, 8, 7, 14])
    >>> move = modi_steps(problem, "VAM").iterations[0].move
    >>> move.loop, move.reduced_cost, move.quantity, move.total_cost
    (((1, 1), (1, 3), (2, 3), (2, 1)), -18.0, 2.0, 743.0)
    """
    return _working(problem, *starting_basis(_small_enough(problem), start), by_stones=False)


def stepping_stone(problem: Problem, start: Any = "VAM") -> ModiWorking:
    """Show the stepping-stone method: each empty cell's loop and its net change, in every iteration.

    A net change equals the cell's reduced cost, so the pivots are those of `modi_steps`.

    Parameters
    ----------
    problem : Problem
        Of up to 10,000 routes, without route limits.
    start : str, Method, Solution or table
        A heuristic, or a plan of your own. See `modi`.

    Returns
    -------
    ModiWorking
        Worded and drawn with loops in place of u and v.

    Raises
    ------
    InputError, InfeasibleError, LimitError
        As `modi_steps` does.

    Examples
    --------
    >>> first = stepping_stone(Problem([[4, 1], [2, 3]], [3, 2], [2, 3]), "NWC").iterations[0]
    >>> first.loops(), first.reduced_costs()[1][0]
    ([((1, 0), (1, 1), (0, 1), (0, 0))], -4.0)
    """
    return _working(problem, *starting_basis(_small_enough(problem), start), by_stones=True)


def pivots_from(start: Solution, by_stones: bool) -> ModiWorking:
    """The working from a heuristic's own basis, with its zeros where they stand."""
    return _working(_small_enough(start.problem), start.method, dict(start.flows), (), by_stones)


def _small_enough(problem: Problem) -> Problem:
    if (routes := checked(problem).costs.size) > MAX_STEP_ROUTES:
        raise LimitError(
            f"Pivots are shown for up to {MAX_STEP_ROUTES:,} routes; this problem has {routes:,}. "
            "TP_OPTIMAL and the command python -m tpxl solve give the optimum."
        )
    return problem


def _working(
    problem: Problem, name: str, flows: dict[Route, int], notes: tuple[str, ...], by_stones: bool
) -> ModiWorking:
    method, figure_name = ("Stepping stone", "net change") if by_stones else ("MODI", f"reduced {cost_noun(problem)}")
    history = History(problem, flows)
    duals, totals = history.duals(len(history.pivots)), history.totals()
    improving, iterations = "positive" if problem.maximize else "negative", []
    for index, pivot in enumerate(history.pivots):
        (reduced_cost,), entering = _prices(duals, [pivot.reduced_cost]), pivot.loop[0]
        quantity = _amount(problem, pivot.amount, entering)
        move = Move(entering, reduced_cost, pivot.loop, quantity, pivot.leaving, totals[index + 1])
        reason = _move_in_words(problem, move, pivot, f"{improving} {figure_name}")
        iterations.append(Iteration(totals[index], move, reason, history, index))
    best = replace(Solution.from_flows(problem, OPTIMAL, duals.flows), pivots=len(iterations), notes=notes)
    proof = f"No {figure_name} is {improving}, so this plan is optimal."
    iterations.append(Iteration(totals[-1], None, proof, history, len(iterations)))
    other = duals.other_optimum()
    alternative = None if other is None else Solution.from_flows(problem, OPTIMAL, other)
    notes = (*notes, *_table_notes(problem, flows, name))
    return ModiWorking(
        name, *problem.balanced_names, tuple(iterations), notes, best, alternative, _uniqueness(duals, other), method
    )


def _move_in_words(problem: Problem, move: Move, pivot: LoggedPivot, best: str) -> str:
    entering, leaving = problem.route_name(*move.entering), problem.route_name(*move.leaving)
    rank = "first (to avoid cycling)" if pivot.against_cycling else "most"
    words = f"{entering} enters with the {rank} {best}, {figure_text(move.reduced_cost)}. "
    if move.quantity:
        words += f"The least on a − cell is {number(move.quantity)}, so that much moves and {leaving} leaves."
    else:
        words += f"The − cell {leaving} is empty, so it leaves and nothing moves."
    if pivot.flows[1::2].count(0) > 1:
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


def _table_notes(problem: Problem, flows: dict[Route, int], start: str) -> list[str]:
    notes = []
    if surplus := problem.surplus:
        line, kept = ("column", "unused supply") if surplus > 0 else ("row", "unmet demand")
        notes.append(f"A dummy {line} at no cost takes the {kept} of {number(abs(surplus))}.")
    if problem.closed.any():
        notes.append("M is the cost of a closed route: more than any plan that avoids it.")
    zeros = [problem.route_name(*cell) for cell in sorted(flows) if not _amount(problem, flows[cell], cell)]
    if zeros and start != OWN_PLAN:
        notes.append(f"The starting plan is degenerate, so its basis has a zero on {listing(zeros)}.")
    return notes


def _prices(duals: Duals, counts: list[int]) -> tuple[Price, ...]:
    return tuple(in_terms_of_m(times, rest) if times else rest for times, rest in map(duals.figure, counts))


def _amount(problem: Problem, count: int, cell: Route) -> float:
    return 0.0 if problem.balance.is_dust(count, *cell) else problem.balance.amount(count)
