"""Each solver from arrays to a total, building its own model on the way."""

import contextlib
import io

import numpy as np

import tpxl


def method(name):
    return lambda *arrays: tpxl.solve(tpxl.Problem(*arrays), name).total_cost


def limited(costs, supply, demand, capacity):
    return tpxl.solve(tpxl.Problem(costs, supply, demand, capacity=capacity)).total_cost


def modi(*arrays):
    """Pure numpy: VAM, then pivots. It never calls pylmcf."""
    return tpxl.modi(tpxl.Problem(*arrays), "VAM").total_cost


def pot(costs, supply, demand):
    import ot

    _, log = ot.emd(supply, demand, costs, numItermax=10**9, log=True)
    assert log["warning"] is None, log["warning"]
    return log["cost"]


def or_tools(costs, supply, demand):
    from ortools.graph.python import min_cost_flow

    m, n = costs.shape
    # It takes only whole costs, so floats are rounded to millionths.
    whole = costs if np.array_equal(costs[0], np.rint(costs[0])) else np.rint(costs * 1e6)
    tails, heads = np.repeat(np.arange(m, dtype=np.int32), n), np.tile(np.arange(m, m + n, dtype=np.int32), m)
    flow = min_cost_flow.SimpleMinCostFlow()
    capacities = np.minimum.outer(supply, demand).astype(np.int64).ravel()
    arcs = flow.add_arcs_with_capacity_and_unit_cost(tails, heads, capacities, whole.astype(np.int64).ravel())
    flow.set_nodes_supplies(np.arange(m + n), np.concatenate([supply, -demand]).astype(np.int64))
    assert flow.solve() == flow.OPTIMAL
    return flow.flows(arcs) @ costs.ravel()


def highs(*arrays):
    from tests.oracle import highs_total

    return highs_total(tpxl.Problem(*arrays))


def ottools_vam(costs, supply, demand):
    # It prints an example as it loads.
    with contextlib.redirect_stdout(io.StringIO()), np.errstate(invalid="ignore"):
        from OTTools import TransportationProblem

        return (TransportationProblem(costs, supply, demand).solve("VAM") * costs).sum()
