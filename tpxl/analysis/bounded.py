"""Keep solves within the work that a sheet can wait for. It is counted and not timed, so that a result repeats."""

from collections.abc import Iterator
from contextlib import contextmanager

from tpxl.analysis.solve import solution_of, solve
from tpxl.exact.core.costs import costs_of
from tpxl.heuristics.catalogue import find_method, is_optimal_name
from tpxl.heuristics.engine.work import SECOND, OutOfWorkError, WorkMeter
from tpxl.heuristics.method import Algorithm, Method
from tpxl.heuristics.start import starting_flows
from tpxl.model.arrays import Route
from tpxl.model.errors import LimitError
from tpxl.model.problem import Problem
from tpxl.model.solution import Solution

FORMULA_WORK = round(6.3 * SECOND)
_WORK_PER_ROUTE = 1_000
"""A single plan may take longer as the table grows: this is several times what an ordinary run takes."""


def bounded_solve(
    problem: Problem, name: str | Method, ties: str = "first", meter: WorkMeter | None = None
) -> Solution:
    """`solve`, but a heuristic is stopped with a LimitError when it has used up `meter`, or one plan's work."""
    if is_optimal_name(name) or isinstance((method := find_method(name)).procedure, Algorithm):
        return solve(problem, name, ties)
    with plan_meter(problem, method, meter) as meter:
        return metered_solution(problem, method, starting_flows(problem, method, ties, meter), meter)


def affordable_solves(problem: Problem, extra_work: int = 0) -> int:
    """Return how many times a formula may find the optimum of `problem`, with `extra_work` each time."""
    m, n = problem.shape
    per_route = (400 if costs_of(problem).faithful else 700) + (1_900 if problem.has_route_limits else 0)
    return FORMULA_WORK // (1_100_000 + 30_000 * (m + n) + per_route * m * n + extra_work)


@contextmanager
def plan_meter(problem: Problem, method: Method, meter: WorkMeter | None = None) -> Iterator[WorkMeter]:
    """Yield `meter`, or one that allows one plan's work. Past its limit, raise a LimitError."""
    try:
        yield meter or WorkMeter(FORMULA_WORK + _WORK_PER_ROUTE * problem.costs.size)
    except OutOfWorkError:
        raise LimitError(
            f"{method.name} takes too much work on this table for a formula. "
            f"Ask for the optimum, or run: python -m tpxl solve FILE --method {method.name}"
        ) from None


def metered_solution(problem: Problem, method: Method, flows: dict[Route, int], meter: WorkMeter) -> Solution:
    """`solution_of`, with a charge for the pivots of a repair: about five for each shipment on a closed route."""
    m, n = problem.shape
    real = (cell for cell, count in flows.items() if count and cell[0] < m and cell[1] < n)
    meter.charge(5 * sum(map(problem.closed.item, real)) * pivot_work(problem))
    return solution_of(problem, method, flows)


def pivot_work(problem: Problem) -> int:
    """The work of one MODI pivot on machine integers."""
    return 40_000 + 3 * min(problem.costs.size, 30_000) + 30 * sum(problem.shape)
