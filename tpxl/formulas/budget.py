"""How many solves one formula may make. The work is counted and not timed, so that a result repeats."""

from tpxl.model.problem import Problem

_BUDGET = 4_500_000
"""About microseconds of one core."""


def affordable_solves(problem: Problem, heuristic: bool = False) -> int:
    """Return how many times a formula may solve `problem`, for its optimum or by the slowest heuristic."""
    m, n = problem.shape
    if heuristic:
        return int(_BUDGET / (1000 + 130 * (m + n) + 0.3 * m * n))
    return int(_BUDGET / (700 + 20 * (m + n) + (1.5 if problem.has_route_limits else 0.25) * m * n))
