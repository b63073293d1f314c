"""Seeded problems with fixed charges, and their optima from a plain model that shares no code with tpxl's."""

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from tpxl import Problem


def seeded(seed, most=(5, 7), spare=(1, 1.3, 2, 4, 0.8)):
    """A problem that may have closed routes, unequal totals, decimals, zeros, route limits or profits."""
    random = np.random.default_rng(seed)
    m, n = (int(random.integers(1, limit + 1)) for limit in most)
    unit = random.choice([1, 1, 0.1, 0.25, 1 / 3, np.pi])
    demand = random.integers(0, 12, n)
    supply = random.multinomial(round(demand.sum() * random.choice(spare)), random.dirichlet(np.full(m, 4)))
    costs = random.uniform(random.choice([0, 0, -10]), 20, (m, n)).round(random.choice([0, 2, 15]))
    closed = random.random((m, n)) < random.choice([0, 0.25])
    limits = {}
    if random.random() < 0.3:
        limits["capacity"] = np.where(random.random((m, n)) < 0.4, random.integers(2, 9, (m, n)) * unit, np.nan)
    if random.random() < 0.2:
        limits["minimum"] = np.where((random.random((m, n)) < 0.08) & ~closed, unit, 0)
    costs[closed] = np.nan
    return Problem(costs, supply * unit, demand * unit, maximize=random.random() < 0.3, **limits), unit, random


def plain_optimum(problem, route_charges=0, size=None, source_charges=0, single_source=False, max_open=np.inf):
    """The best total, or None. The variables are the flows, the trips on each route, and the sources' switches."""
    (m, n), sign = problem.shape, -1 if problem.maximize else 1
    count, big = m * n, problem.demand.sum() + 1
    by_row, by_column, each = np.kron(np.eye(m), np.ones(n)), np.kron(np.ones(m), np.eye(n)), np.eye(count)

    def rows(lower, upper, flows=None, trips=None, switches=None):
        height = len(next(part for part in (flows, trips, switches) if part is not None))
        parts = zip((flows, trips, switches), (count, count, m), strict=True)
        blocks = [np.zeros((height, width)) if part is None else part for part, width in parts]
        return LinearConstraint(np.hstack(blocks), lower, upper)

    short = problem.surplus < 0
    constraints = [
        rows(problem.supply * short, problem.supply, by_row),
        rows(problem.demand * (not short), problem.demand, by_column),
        rows(-np.inf, 0, each, -(size or big) * each),
        rows(-np.inf, 0, by_row, switches=-big * np.eye(m)),
        rows(0, max_open, switches=np.ones((1, m))),
        rows(0, 1 if single_source else np.inf, trips=by_column),
    ]
    upper = np.where(problem.closed, 0, np.inf if problem.capacity is None else problem.capacity)
    lower = np.zeros(count) if problem.minimum is None else problem.minimum
    unit_costs = sign * np.where(problem.closed, 0, problem.costs)
    result = milp(
        np.r_[unit_costs.ravel(), (np.zeros((m, n)) + route_charges).ravel(), np.zeros(m) + source_charges],
        constraints=constraints,
        integrality=np.r_[np.zeros(count), np.ones(count + m)],
        bounds=Bounds(np.r_[lower.ravel(), np.zeros(count + m)], np.r_[upper.ravel(), [1000] * count, [1] * m]),
        options={"mip_rel_gap": 0},
    )
    return sign * result.fun if result.success else None
