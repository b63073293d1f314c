"""The outcome for each value of one cost, supply or demand, from as few solves as prove them all."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from tpxl.analysis.bounded import bounded_solve
from tpxl.analysis.measures import difference
from tpxl.analysis.solve import checked, is_optimal_name
from tpxl.cells.targets import find_target
from tpxl.exact.network.cheapest_flow import Flow, cheapest_flow
from tpxl.exact.table.shortage import shortage_prices, with_shortage_source
from tpxl.heuristics.engine.work import OutOfWorkError, WorkMeter
from tpxl.heuristics.method import Method
from tpxl.model.arrays import Floats, Mask
from tpxl.model.errors import InfeasibleError, InputError
from tpxl.model.problem import Problem
from tpxl.model.solution import Solution
from tpxl.model.units import NOISE, on_paper, to_float

OK, INFEASIBLE, INVALID, NOT_SOLVED = "OK", "Infeasible", "Invalid", "Not solved"


class Outcome(NamedTuple):
    status: str
    """OK, INFEASIBLE, INVALID or NOT_SOLVED. Only the first has figures."""
    note: str = ""
    total_cost: float | None = None
    change: float | None = None
    surplus: float | None = None
    routes_changed: bool | None = None


@dataclass
class _Point:
    """One value, solved."""

    outcome: Outcome
    kept_total: float | None = None
    """The best total on the present routes alone; None if they leave no plan."""


class Sweep:
    """One input of a problem, and the present plan to compare with. A heuristic does at most `max_work` in all."""

    def __init__(
        self,
        problem: Problem,
        target: object,
        method: str | Method,
        shortage_cost: Any = None,
        max_work: float = math.inf,
    ) -> None:
        self._meter = WorkMeter(max_work)
        self.problem, self.method, self.is_optimal = checked(problem), method, is_optimal_name(method)
        self.target = find_target(problem, target)
        if shortage_cost is not None and not self.is_optimal:
            raise InputError("Only the optimum takes a shortage_cost, so leave the method out.")
        self._prices = None if shortage_cost is None else shortage_prices(problem, shortage_cost)
        try:
            self.now: Solution | None = self._solve(problem)
        except InfeasibleError:
            self.now = None

    def outcomes(self, values: Sequence[float], most_solves: float = math.inf) -> list[Outcome]:
        """Return an outcome for each value. NaN and infinity close a route."""
        values = [math.inf if math.isnan(value) and self.target.is_route else value for value in values]
        points: dict[float, _Point] = {}
        solves = 0

        def point(value: float) -> _Point:
            nonlocal solves
            if value not in points:
                solves += 1
                points[value] = self._solved(value) if solves <= most_solves else _Point(Outcome(NOT_SOLVED))
            return points[value]

        # The optimum is piecewise linear in any one input, so halve the values until each stretch is straight.
        stretches = [sorted({value for value in values if math.isfinite(value)})] if self.is_optimal else []
        for stretch in stretches:
            if len(stretch) > 3:
                half = len(stretch) // 2
                samples = stretch[0], stretch[half], stretch[-1]
                solved = [point(value) for value in samples]
                if self._is_straight(samples, solved):
                    points = {value: self._between(value, samples, solved) for value in stretch} | points
                elif solves < most_solves:
                    stretches += [stretch[: half + 1], stretch[half:]]
        return [point(value).outcome for value in values]

    @cached_property
    def _used(self) -> Mask | None:
        return None if self.now is None else self.now.allocation > 0

    def _solve(self, problem: Problem) -> Solution:
        table = problem if self._prices is None else with_shortage_source(problem, self._prices)
        return bounded_solve(table, self.method, meter=self._meter)

    def _solved(self, value: float) -> _Point:
        name = "costs" if self.target.is_route else "supply" if self.target.column is None else "demand"
        try:
            self._meter.charge(0 if self.is_optimal else 600_000 + 30 * self.problem.costs.size)
            changed = getattr(self.problem, name).copy()
            changed[tuple(index for index in self.target if index is not None)] = value
            problem = self.problem.replace(**{name: changed})
            plan = self._solve(problem)
        except InfeasibleError as error:
            return _Point(Outcome(INFEASIBLE, str(error)))
        except (InputError, OutOfWorkError) as error:
            is_spent = self._meter.spent > self._meter.limit
            return _Point(Outcome(NOT_SOLVED) if is_spent else Outcome(INVALID, str(error)))
        total = plan.total_cost
        if self.now is None or self._used is None:
            note = "The problem as it stands has no plan to compare with."
            return _Point(Outcome(OK, note, total, None, problem.surplus))
        kept_total: float | None
        if np.array_equal(self._used, plan.allocation > 0):
            kept_total, routes_changed = total, False
        else:
            kept_total, routes_changed = _on_routes(self._used, plan) if self.is_optimal else (None, True)
        change = difference(total, self.now.total_cost)
        return _Point(Outcome(OK, " ".join(plan.notes), total, change, problem.surplus, routes_changed), kept_total)

    def _is_straight(self, values: Sequence[float], points: Sequence[_Point]) -> bool:
        """Whether both the optimum and the best total on the present routes are linear between the outer values.

        Each is convex or concave while the same side is short, so three points on a line prove it. If the present
        routes leave no plan at either end, they leave none between: more supply, or less demand, never takes one away.
        """
        if any(point.outcome.status != OK for point in points):
            return False
        first, _, last = (point.outcome.surplus or 0.0 for point in points)
        if self._prices is None and min(first, last) < 0 < max(first, last):
            return False
        kept = [point.kept_total for point in points]
        return _on_a_line(values, [point.outcome.total_cost for point in points]) and (
            kept == [None] * 3 or _on_a_line(values, kept)
        )

    def _between(self, value: float, values: Sequence[float], points: Sequence[_Point]) -> _Point:
        first, middle, last = (point.outcome for point in points)
        share = _share(value, values)
        total = to_float(1, _interpolated(share, first.total_cost or 0.0, last.total_cost or 0.0))
        surplus = to_float(1, _interpolated(share, first.surplus or 0.0, last.surplus or 0.0))
        change = None if self.now is None else difference(total, self.now.total_cost)
        return _Point(middle._replace(total_cost=total, change=change, surplus=surplus))


def _share(value: float, values: Sequence[float]) -> Fraction:
    first, last = on_paper(values[0]), on_paper(values[-1])
    return (on_paper(value) - first) / (last - first) if last != first else Fraction(0)


def _interpolated(share: Fraction, first: float, last: float) -> Fraction:
    return (1 - share) * Fraction(repr(first)) + share * Fraction(repr(last))


def _on_a_line(values: Sequence[float], totals: Sequence[float | None]) -> bool:
    """The tolerance shrinks as the middle value nears an end, where a bend shows less."""
    first, middle, last = totals
    if first is None or middle is None or last is None:
        return False
    share = _share(values[1], values)
    tolerance = NOISE / 10 * min(share, 1 - share) * _interpolated(share, abs(first), abs(last))
    return 0 < share < 1 and abs(_interpolated(share, first, last) - Fraction(repr(middle))) <= tolerance


def _on_routes(used: Mask, plan: Solution) -> tuple[float | None, bool]:
    """The best total on the `used` routes alone, and whether no optimal plan uses just these, and all of them.

    The plan that the solver happened to choose proves nothing.
    """
    problem = plan.problem
    if problem.closed[used].any():
        return None, True
    minimum = np.zeros(used.sum()) if problem.minimum is None else problem.minimum[used]
    capacity = np.full(used.sum(), np.inf) if problem.capacity is None else problem.capacity[used]
    kept_total = None
    try:
        flow = _flow_on(problem, used, capacity, minimum)
        kept_total = flow.total_cost
        if (idle := flow.shipped == 0).any():
            # An amount so small that, if the idle routes can be used at no extra cost, all can carry it at once.
            rooms = [flow.shipped - minimum, capacity - flow.shipped, flow.unused_supply, flow.unmet_demand]
            least = min(room[room > 0].min(initial=1e300) for room in rooms)
            trickle = 10.0 ** math.floor(math.log10(least / idle.sum()))
            flow = _flow_on(problem, used, capacity, np.where(idle, trickle, minimum))
    except InfeasibleError:
        return kept_total, True
    gross = np.abs(problem.costs[used]) @ flow.shipped
    return kept_total, bool(abs(flow.total_cost - plan.total_cost) > NOISE / 10 * gross)


def _flow_on(problem: Problem, routes: Mask, capacity: Floats, minimum: Floats) -> Flow:
    (m, n), (rows, columns) = problem.shape, np.nonzero(routes)
    return cheapest_flow(
        problem.sources + problem.destinations,
        np.pad(problem.supply, (0, n)),
        np.pad(problem.demand, (m, 0)),
        rows,
        m + columns,
        problem.costs[routes],
        capacity=capacity,
        minimum=minimum,
        maximize=problem.maximize,
    )
