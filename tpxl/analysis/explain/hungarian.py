"""The Hungarian method as it is done by hand: reduce, cover the zeros with lines, adjust, and assign."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import chain
from typing import Any

import numpy as np

from tpxl.analysis.explain.panels import Chapter, Drawn, Margin, Panel
from tpxl.analysis.explain.tableaux import cost_noun, total_in_words
from tpxl.analysis.planning.assign import assign
from tpxl.exact.core.costs import costs_of
from tpxl.model.arrays import Integers, Mask, Route
from tpxl.model.display import Displayed, Summary
from tpxl.model.errors import LimitError
from tpxl.model.problem import DUMMY
from tpxl.model.solution import Solution
from tpxl.model.units import to_float
from tpxl.model.wording import counted, listing, number
from tpxl.model.working import FigureTable

MAX_SIDE = 50


@dataclass(frozen=True, eq=False)
class _Reduced:
    """A square table of whole costs, less what has been taken from each row and column."""

    costs: Integers
    closed: Mask
    unit: Fraction
    from_rows: Integers
    from_columns: Integers

    def values(self) -> Integers:
        values: Integers = self.costs - self.from_rows[:, None] - self.from_columns
        return values

    def less(self, rows: Integers | int, columns: Integers | int) -> "_Reduced":
        return replace(self, from_rows=self.from_rows + rows, from_columns=self.from_columns + columns)

    def minima(self, axis: int) -> Integers:
        values = self.values()
        least: Integers = np.where(self.closed, values.max(), values).min(axis=axis)
        return least

    def shown(self, counts: Integers) -> tuple[float, ...]:
        return tuple(to_float(count, self.unit) for count in counts.tolist())


@dataclass(frozen=True, repr=False)
class HungarianStep(Displayed):
    """A table of the Hungarian method, and what is done to it next.

    Attributes
    ----------
    title, reason : str
        The operation's name, and the operation in words.
    table : tuple of tuples
        The square table before the operation, with "M" on closed pairs.
    row_minima, column_minima : tuple of float
        What a reduction takes from each line; empty in other steps.
    covered_rows, covered_columns : tuple of int
        The fewest lines that cover every zero, from 0; empty in other steps.
    least_uncovered : tuple of int, or None
        The cell whose entry an adjustment subtracts.

    Examples
    --------
    >>> hungarian([[4, 1], [2, 5]]).steps[0].row_minima
    (1.0, 2.0)
    """

    title: str
    reason: str
    _reduced: _Reduced = field(compare=False)
    row_minima: tuple[float, ...] = ()
    column_minima: tuple[float, ...] = ()
    covered_rows: tuple[int, ...] = ()
    covered_columns: tuple[int, ...] = ()
    least_uncovered: Route | None = None

    @property
    def table(self) -> FigureTable:
        """The square table before the operation."""
        reduced = self._reduced
        return tuple(
            tuple("M" if is_closed else figure for figure, is_closed in zip(reduced.shown(row), closed, strict=True))
            for row, closed in zip(reduced.values(), reduced.closed.tolist(), strict=True)
        )

    def _summary(self) -> Summary:
        return Summary(self.title, self.table, [self.reason])


@dataclass(frozen=True, repr=False)
class HungarianWorking(Drawn):
    """Every step of the Hungarian method. It prints as a list of steps; a notebook draws a table for each.

    Attributes
    ----------
    rows, columns : tuple of str
        The lines of the square table, with as many dummies as it needs.
    steps : tuple of HungarianStep
        The reductions, then each cover with its adjustment. The last cover needs a line for every row.
    zeros : tuple of cells
        The chosen zero of each row of the last table, as (row, column) from 0.
    notes : tuple of str
        On dummies and closed pairs.
    solution : Solution
        The assignment, as a plan of 0 and 1.

    Examples
    --------
    >>> hungarian([[4, 1], [2, 5]])
    Hungarian method: total cost 3
    Step           Operation
    1        Reduce the rows
    2     Reduce the columns
    3        Cover the zeros
    Pairs: S1>D2 and S2>D1.
    """

    rows: tuple[str, ...]
    columns: tuple[str, ...]
    steps: tuple[HungarianStep, ...]
    zeros: tuple[Route, ...]
    notes: tuple[str, ...]
    solution: Solution

    def chapter(self) -> Chapter:
        """Describe the tables, for the code that draws them."""
        problem, last = self.solution.problem, self._panel(len(self.steps), self.steps[-1])
        pairs = self._pairs()
        total = total_in_words(problem, dict.fromkeys(pairs, ""), self.solution.total_cost)
        caption = f"Choose one zero in each row and column: {self._pair_names(MAX_SIDE)}. {total}"
        circled = {cell: last.figures[cell] for cell in self.zeros}
        others = {cell: figure for cell, figure in last.figures.items() if cell not in circled}
        result = Panel("Assignment", caption, self.rows, self.columns, problem.shape, circled=circled, figures=others)
        rule = (
            "Taking a number from a whole row or column leaves the best assignment as it is. Do so until one costs 0."
        )
        panels = (self._panel(index, step) for index, step in enumerate(self.steps, 1))
        return Chapter("Hungarian method", rule, panels, len(self.steps), result, self.notes)

    def _panel(self, index: int, step: HungarianStep) -> Panel:
        return Panel(
            f"Step {index}: {step.title.lower()}",
            step.reason,
            self.rows,
            self.columns,
            self.solution.problem.shape,
            figures={(row, column): entry for row, line in enumerate(step.table) for column, entry in enumerate(line)},
            right=[Margin("Least", step.row_minima)] if step.row_minima else (),
            below=[Margin("Least", step.column_minima)] if step.column_minima else (),
            struck_rows=step.covered_rows,
            struck_columns=step.covered_columns,
            chosen=step.least_uncovered,
        )

    def _pairs(self) -> list[Route]:
        return [(row, column) for row, column in np.argwhere(self.solution.allocation).tolist()]

    def _pair_names(self, most: int) -> str:
        return listing([self.solution.problem.route_name(*cell) for cell in self._pairs()], most)

    def _summary(self) -> Summary:
        title = f"Hungarian method: total {cost_noun(self.solution.problem)} {number(self.solution.total_cost)}"
        rows = chain([("Step", "Operation")], enumerate((step.title for step in self.steps), 1))
        return Summary(title, rows, [*self.notes, f"Pairs: {self._pair_names(12)}."])


def hungarian(
    costs: Any,
    *,
    maximize: bool = False,
    sources: Iterable[Hashable] | None = None,
    destinations: Iterable[Hashable] | None = None,
) -> HungarianWorking:
    """Show the Hungarian method on an assignment problem: the reductions, the covering lines and each adjustment.

    Parameters
    ----------
    costs : table
        Of up to 50 rows and columns. It need not be square. None, NaN or infinity closes a pair.
    maximize : bool
        Whether `costs` are profits.
    sources, destinations : list, optional
        Names for the rows and the columns.

    Returns
    -------
    HungarianWorking
        It ends at the pairs that `assign` gives.

    Raises
    ------
    InputError
        If `costs` is not a table of numbers.
    InfeasibleError
        If closed pairs leave no assignment.
    LimitError
        If the table is too large.

    Examples
    --------
    >>> hungarian([[1, 2, 3], [2, 4, 6], [3, 6, 9]]).steps[2].covered_rows
    (0,)
    """
    return hungarian_working(assign(costs, maximize=maximize, sources=sources, destinations=destinations).solution)


def hungarian_working(best: Solution) -> HungarianWorking:
    """The steps that lead to `best`, an optimal assignment. Every such assignment lies on zeros of the last table."""
    problem, (m, n), side = best.problem, best.problem.shape, max(best.problem.shape)
    if side > MAX_SIDE:
        raise LimitError(
            f"The Hungarian method is shown for up to {MAX_SIDE} rows and columns; this table is {m:,} × {n:,}. "
            "TP_ASSIGN without a view, and the command python -m tpxl solve --assign, give the assignment."
        )
    exact = costs_of(problem).exact
    costs, closed = np.zeros((side, side), dtype=object), np.zeros((side, side), dtype=np.bool_)
    costs[:m, :n], closed[:m, :n] = exact.values[:m, :n].astype(object), problem.closed
    nothing = np.zeros(side, dtype=object)
    table, steps = _Reduced(costs, closed, exact.unit, nothing, nothing), []
    if problem.maximize:
        greatest = -costs[~closed].min()
        reason = (
            f"Subtract every profit from the greatest, {number(to_float(greatest, exact.unit))}, and minimise that."
        )
        steps.append(HungarianStep("Turn profits into costs", reason, replace(table, costs=-costs)))
        table = table.less(-greatest, 0)
    steps += _steps(table)
    pairs = [(row, column) for row, column in np.argwhere(best.allocation).tolist()]
    spare = [sorted(set(range(side)) - {pair[axis] for pair in pairs}) for axis in (0, 1)]
    zeros = tuple(sorted([*pairs, *zip(*spare, strict=True)]))
    notes = ["M marks a closed pair. It stays M, and is never chosen."] if closed.any() else []
    if m != n:
        dummies = counted(abs(m - n), "dummy row" if m < n else "dummy column")
        notes.append(f"The table is made square with {dummies} of zeros. What is paired with a dummy is left over.")
    rows, columns = (_with_dummies(names, side) for names in (problem.sources, problem.destinations))
    return HungarianWorking(rows, columns, tuple(steps), zeros, tuple(notes), best)


def _with_dummies(names: tuple[str, ...], side: int) -> tuple[str, ...]:
    count = side - len(names)
    return (*names, DUMMY) if count == 1 else (*names, *(f"{DUMMY} {index + 1}" for index in range(count)))


def _steps(table: _Reduced) -> Iterator[HungarianStep]:
    side, least = len(table.costs), table.minima(axis=1)
    yield HungarianStep("Reduce the rows", "Subtract each row's least entry from it.", table, table.shown(least))
    table = table.less(least, 0)
    least = table.minima(axis=0)
    yield HungarianStep(
        "Reduce the columns", "Subtract each column's least entry from it.", table, (), table.shown(least)
    )
    table, row_of = table.less(0, least), dict[int, int]()
    while True:
        values = table.values()
        rows, columns = _cover((values == 0) & ~table.closed, row_of)
        lines = tuple(np.flatnonzero(rows).tolist()), tuple(np.flatnonzero(columns).tolist())
        reason = f"It takes {counted(len(row_of), 'line')} to cover every zero"
        if len(row_of) == side:
            reason += ", as many as there are rows, so the zeros hold an assignment."
            yield HungarianStep("Cover the zeros", reason, table, (), (), *lines)
            return
        uncovered = np.flatnonzero(~(rows[:, None] | columns | table.closed))
        cell = divmod(uncovered.item(values.take(uncovered).argmin()), side)
        reason += (
            f", fewer than {side}, so subtract the least uncovered entry, "
            f"{number(to_float(values[cell], table.unit))}, from every uncovered entry, "
            "and add it where two lines cross."
        )
        yield HungarianStep("Cover and adjust", reason, table, (), (), *lines, cell)
        table = table.less(values[cell] * (~rows).astype(object), -values[cell] * columns.astype(object))


def _cover(zeros: Mask, row_of: dict[int, int]) -> tuple[Mask, Mask]:
    """The fewest rows and columns that cover `zeros`, by Kőnig's theorem. `row_of`, a matching by column, grows."""
    while True:
        column_of = {row: column for column, row in row_of.items()}
        ticked = [row for row in range(len(zeros)) if row not in column_of]
        reached_from: dict[int, int] = {}
        for row in ticked:
            for column in zeros[row].nonzero()[0].tolist():
                if column not in reached_from:
                    reached_from[column] = row
                    ticked += [row_of[column]] if column in row_of else []
        free = next((column for column in reached_from if column not in row_of), None)
        if free is None:
            lines = np.arange(len(zeros))
            return ~np.isin(lines, ticked), np.isin(lines, list(reached_from))
        while free is not None:
            row_of[free] = reached_from[free]
            free = column_of.get(reached_from[free])
