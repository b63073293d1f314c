"""The optimum of a table whose routes have a capacity or a minimum."""

import numpy as np

from tpxl.exact.network.cheapest_flow import Flow, cheapest_flow
from tpxl.model.basis import completed
from tpxl.model.problem import Problem
from tpxl.model.solution import OPTIMAL, Solution


def table_flow(problem: Problem) -> Flow:
    """The optimum as a flow. The places are the sources and then the destinations; the lanes go row by row."""
    m, n = problem.shape
    return cheapest_flow(
        problem.sources + problem.destinations,
        np.concatenate([problem.supply, np.zeros(n)]),
        np.concatenate([np.zeros(m), problem.demand]),
        np.repeat(np.arange(m), n),
        np.tile(m + np.arange(n), m),
        problem.costs.ravel(),
        capacity=None if problem.capacity is None else problem.capacity.ravel(),
        minimum=None if problem.minimum is None else problem.minimum.ravel(),
        maximize=problem.maximize,
    )


def limited_optimum(problem: Problem) -> Solution:
    """The optimum. Routes outside its basis ship their minimum or their capacity."""
    flow, (m, n), (rows, columns) = table_flow(problem), problem.shape, problem.balance.shape
    cells = [divmod(lane, n) for lane in np.flatnonzero(flow.basic).tolist()]
    cells += [(place, n) if place < m else (m, place - m) for place in np.flatnonzero(flow.basic_slack).tolist()]
    basis = completed(
        {}, np.zeros((rows, columns), dtype=np.int8), [c for c in cells if c[0] < rows and c[1] < columns]
    )
    allocation, unused, unmet = flow.shipped.reshape(m, n), flow.unused_supply[:m], flow.unmet_demand[m:]
    return Solution(problem, OPTIMAL, flow.total_cost, allocation, unused, unmet, tuple(sorted(basis)))
