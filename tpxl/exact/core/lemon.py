"""LEMON's network simplex, through pylmcf. Its answer is a start that our own simplex still has to prove."""

from functools import cache
from typing import Any

import numpy as np

from tpxl.model.arrays import Integers

UNLIMITED = 2**63 - 1
MAX_FLOW = 2**62


@cache
def _graph_class() -> Any:
    try:
        from pylmcf import Graph
    except ImportError:
        return None
    return Graph


def can_carry(total: int) -> bool:
    """Whether pylmcf is installed and flows of up to `total` fit its integers."""
    return total <= MAX_FLOW and _graph_class() is not None


def solve(
    tails: Integers, heads: Integers, costs: Integers, net_supply: Integers, capacities: Integers | None = None
) -> tuple[Integers, Integers]:
    """Optimal flows and potentials, signed as in `Tree`. A plan must exist.

    The arcs are sorted by tail and then head, and no cost is negative.
    """
    graph = _graph_class()(len(net_supply), tails.astype(np.int32, copy=False), heads.astype(np.int32, copy=False))
    graph.set_node_supply(net_supply)
    graph.set_edge_capacities(np.full(len(tails), UNLIMITED, dtype=np.int64) if capacities is None else capacities)
    graph.set_edge_costs(costs.astype(np.int64, copy=False))
    graph.solve()
    potentials = graph.raw_potentials()
    if int(potentials.max()) - int(potentials.min()) > 2**61:
        # They still hold the cost of LEMON's artificial arcs.
        potentials = graph.potentials()
    return graph.result(), potentials[0] - potentials


def solve_any(
    tails: Integers, heads: Integers, costs: Integers, net_supply: Integers, capacities: Integers | None = None
) -> tuple[Integers, Integers]:
    """Return what `solve` does, for arcs in any order. One with a finite capacity may have a negative cost."""
    tails, heads, full = tails.astype(np.int32), heads.astype(np.int32), np.flatnonzero(costs < 0)
    # Such an arc starts full, and LEMON sees the way back.
    filled, net_supply = net_supply[:0] if capacities is None else capacities[full], net_supply.copy()
    np.subtract.at(net_supply, tails[full], filled)
    np.add.at(net_supply, heads[full], filled)
    tails[full], heads[full] = heads[full], tails[full]
    order = np.argsort(tails.astype(np.int64) * len(net_supply) + heads, kind="stable")
    flows, capacities = np.empty(len(order), dtype=np.int64), None if capacities is None else capacities[order]
    flows[order], potentials = solve(tails[order], heads[order], np.abs(costs[order]), net_supply, capacities)
    flows[full] = filled - flows[full]
    return flows, potentials


def solve_table(costs: Integers, supply: Integers, demand: Integers) -> tuple[Integers, Integers]:
    """Return the optimal flows of a balanced table, row by row, and its potentials: u and then −v."""
    m, n = costs.shape
    rows, columns = np.divmod(np.arange(m * n, dtype=np.int32), n)
    lowest = int(costs.min())
    flows, potentials = solve(rows, m + columns, costs.ravel() - lowest, np.concatenate([supply, -demand]))
    potentials[m:] -= lowest
    return flows, potentials
