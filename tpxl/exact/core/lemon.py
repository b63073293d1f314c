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
