"""Keep solves within the work that a sheet can wait for. It is counted and not timed, so that a result repeats."""

from collections.abc import Iterator
from contextlib import contextmanager

from tpxl.analysis.solve import solution_of, solve
from tpxl.heuristics.catalogue import find_method, is_optimal_name
from tpxl.heuristics.engine.work import SECOND, OutOfWorkError, WorkMeter
from tpxl.heuristics.method import Algorithm, Method
from tpxl.heuristics.start import starting_flows
from tpxl.model.arrays import Route
from tpxl.model.errors import LimitError
from tpxl.model.problem import Problem
from tpxl.model.solution import Solution

FORMULA_WORK = 7 * SECOND
_WORK_PER_ROUTE = 1_000
"""A single plan may take longer as the table grows: this is several times what an ordinary run takes."""


def bounded_solve(problem: Problem, name: str, ties: str = "first") -> Solution:
    """`solve`, but a heuristic whose work is out of all proportion to the table is stopped with a LimitError."""
    if is_optimal_name(name) or isinstance((method := find_method(name)).procedure, Algorithm):
        return solve(problem, name, ties)
    with plan_meter(problem, method) as meter:
        return metered_solution(problem, method, starting_flows(problem, method, ties, meter), meter)


def affordable_solves(problem: Problem, heuristic: bool = False) -> int:
    """Return how many times a formula may solve `problem`, for its optimum or by the slowest heuristic."""
    m, n = problem.shape
    if heuristic:
        return FORMULA_WORK // (1_500_000 + 200_000 * (m + n) + 450 * m * n)
    return FORMULA_WORK // (1_100_000 + 30_000 * (m + n) + (2_300 if problem.has_route_limits else 400) * m * n)


@contextmanager
def plan_meter(problem: Problem, method: Method) -> Iterator[WorkMeter]:
    """A meter that allows one plan's work, and past that raises a LimitError."""
    try:
        yield WorkMeter(FORMULA_WORK + _WORK_PER_ROUTE * problem.costs.size)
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
