"""Drive a run to its end, writing down each step in the user's numbers and names."""

import math
from collections import Counter
from fractions import Fraction
from itertools import islice

from tpxl.heuristics.engine.run import Choice, Reason, Run
from tpxl.heuristics.engine.scale import in_terms_of_m
from tpxl.heuristics.engine.weights import Weights
from tpxl.model.arrays import Floats, Route
from tpxl.model.problem import Problem
from tpxl.model.units import on_paper, to_float
from tpxl.model.wording import listing, number
from tpxl.model.working import MAX_LISTED_LINES, Figure, FigureTable, Step

_TIE_ORDER = {"first": "the first is taken", "largest": "the first with the largest shipment is taken"}
_COUNTED_TIES = 20


class Recorder:
    """Drives `run` to its end, and keeps its `steps`."""

    def __init__(self, problem: Problem, run: Run, ties: str) -> None:
        self.problem, self.run, self.ties = problem, run, ties
        table, (rows, columns) = run.table, problem.balanced_names
        self.rows = rows[: problem.shape[0] + (run.m > table.real[0])]
        self.columns = columns[: problem.shape[1] + (run.n > table.real[1])]
        self.steps: list[Step] = []
        self.notes: list[str] = []
        self._supply = list(problem.balance.supply[: len(self.rows)])
        self._demand = list(problem.balance.demand[: len(self.columns)])
        self._cost, self._closed_flow = Fraction(0), 0
        self._lists_lines = len(self.rows) + len(self.columns) <= MAX_LISTED_LINES
        self._first_weights = run.weights
        self._shown_weights: tuple[Weights | None, FigureTable | None] = None, None
        self._loads: Counter[Route] = Counter()
        while self._take_step():
            pass

    def weights(self) -> tuple[str, FigureTable | None]:
        """The name and figures of the matrix that the method starts from, unless that is the user's own."""
        return self._weight_name(self._first_weights), self._weight_table(self._first_weights)

    def _weight_name(self, weights: Weights) -> str:
        return weights.name or ("Greatest profit − profit" if self.problem.maximize else "")

    def _weight_table(self, weights: Weights) -> FigureTable | None:
        if self._weight_name(weights) and self._shown_weights[0] is not weights:
            table, blank = self.run.table, (None,) * len(self.columns)
            by_row = dict(zip(table.rows, weights.values, strict=True))
            figures = tuple(
                _spread(by_row[row], table.columns, len(blank), weights, 1) if row in by_row else blank
                for row in range(len(self.rows))
            )
            self._shown_weights = weights, figures
        return self._shown_weights[1] if self._weight_name(weights) else None

    def _take_step(self) -> bool:
        run, table = self.run, self.run.table
        run.deciders.clear()
        if (choice := run.pick(self.ties)) is None:
            return False
        deciders, reason, weights = list(dict.fromkeys(run.deciders)), run.reason(choice), run.weights
        if reason.weights:
            weights = self._first_weights = reason.weights
        row, column = table.rows[choice.row], table.columns[choice.column]
        donor = None if choice.donor is None else table.rows[choice.donor]
        names = _names(self.problem, run, choice)
        allowed = {(*other[:2], other.donor) for other in islice(run.choices(), 2 * _COUNTED_TIES + 1)}
        text = reason_in_words(self.problem, run, choice, reason) + self._tie_words(deciders, len(allowed))
        penalties = self._penalties(reason, weights)
        self._ship(choice, row, column, donor)
        balance = self.problem.balance
        self.steps.append(
            Step(
                len(self.steps) + 1,
                *penalties,
                line=names["line"] if reason.by_line else "",
                source=self.rows[row],
                destination=self.columns[column],
                cell=(row, column),
                quantity=balance.amount(choice.quantity),
                unit_cost=cost if math.isfinite(cost := self._unit_cost((row, column))) else self._with_m(1, 0),
                source_left=balance.amount(self._supply[row]),
                destination_left=balance.amount(self._demand[column]),
                supply_left=self._listed(self._supply),
                demand_left=self._listed(self._demand),
                running_cost=self._running_cost(),
                reason=text,
                moved_from=names["donor"],
                donor_left=None if donor is None else balance.amount(self._supply[donor]),
                loads={(at, column): balance.amount(self._loads[at, column]) for at in (row, donor) if at is not None},
                tied=len(allowed) > 1,
                by_row=reason.by_line and choice.line < run.m,
                weights=self._weight_table(weights),
            )
        )
        return True

    def _ship(self, choice: Choice, row: int, column: int, donor: int | None) -> None:
        weights = self.run.weights
        self.run.apply(choice)
        self._supply[row] -= choice.quantity
        self._charge((row, column), choice.quantity)
        if donor is None:
            self._demand[column] -= choice.quantity
        else:
            self._supply[donor] += choice.quantity
            self._charge((donor, column), -choice.quantity)
        if self.run.weights is not weights:
            self.notes.append(f"After step {len(self.steps) + 1} the weights are estimated again on what is left.")

    def _tie_words(self, deciders: list[str], allowed: int) -> str:
        words = f" A tie is settled by {listing(deciders)}." if deciders else ""
        if allowed > 1:
            count = allowed if allowed <= _COUNTED_TIES else "many"
            words += f" The rule leaves a tie of {count} cells open; {_TIE_ORDER[self.ties]}."
        return words

    def _penalties(self, reason: Reason, weights: Weights) -> tuple[tuple[Figure, ...], tuple[Figure, ...]]:
        if reason.penalties is None or not self._lists_lines:
            return (), ()
        m, table = self.run.m, self.run.table
        rows = _spread(reason.penalties[:m], table.rows, len(self.rows), weights, reason.degree)
        columns = _spread(reason.penalties[m:], table.columns, len(self.columns), weights, reason.degree)
        return rows if rows.count(None) < len(rows) else (), columns if columns.count(None) < len(columns) else ()

    def _unit_cost(self, cell: Route) -> float:
        m, n = self.problem.shape
        return self.problem.costs.item(cell) if cell[0] < m and cell[1] < n else 0.0

    def _charge(self, cell: Route, count: int) -> None:
        self._loads[cell] += count
        if self.problem.balance.is_dust(abs(count), *cell):
            return
        if math.isfinite(cost := self._unit_cost(cell)):
            self._cost += on_paper(cost) * count
        else:
            self._closed_flow += count

    def _running_cost(self) -> Figure:
        balance = self.problem.balance
        total = to_float(1, self._cost * balance.unit)
        return self._with_m(balance.amount(self._closed_flow), total) if self._closed_flow else total

    def _listed(self, counts: list[int]) -> tuple[float, ...]:
        return tuple(map(self.problem.balance.amount, counts)) if self._lists_lines else ()

    def _with_m(self, quantity: float, total: float) -> str:
        return in_terms_of_m(-quantity if self.problem.maximize else quantity, total)


def reason_in_words(problem: Problem, run: Run, choice: Choice, reason: Reason) -> str:
    """Why the rule allows `choice` next, as a sentence."""
    figure = (reason.weights or run.weights).scale.shown(float(reason.figure), reason.degree)
    return reason.text.format(**_names(problem, run, choice), figure=_short(figure)) + "."


def _names(problem: Problem, run: Run, choice: Choice) -> dict[str, str]:
    table, (rows, columns) = run.table, problem.balanced_names
    row, column = table.rows[choice.row], table.columns[choice.column]
    return {
        "line": rows[table.rows[choice.line]] if choice.line < run.m else columns[column],
        "cell": problem.route_name(row, column),
        "donor": "" if choice.donor is None else rows[table.rows[choice.donor]],
    }


def _spread(figures: Floats, places: list[int], length: int, weights: Weights, degree: int) -> tuple[Figure, ...]:
    """Figures of the lines that take part, each in its place among all the lines."""
    shown: list[Figure] = [None] * length
    for place, figure in zip(places, figures.tolist(), strict=True):
        if math.isfinite(figure):
            shown[place] = weights.scale.shown(figure, degree)
    return tuple(shown)


def _short(figure: Figure) -> str:
    if isinstance(figure, float):
        return number(figure if figure.is_integer() else float(f"{figure:.6g}"))
    return str(figure)
