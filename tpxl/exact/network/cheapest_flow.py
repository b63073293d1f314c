"""The cheapest flow along a list of lanes, with capacities, minimums and transshipment."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tpxl.exact.core.costs import Costs
from tpxl.exact.network.arcs import Arcs, LaneArrays
from tpxl.exact.network.flow_search import FlowSearch, UnboundedError
from tpxl.model.arrays import Floats, Indices, Mask
from tpxl.model.units import exact_total, to_float, to_floats


@dataclass(frozen=True, eq=False)
class Flow:
    """An optimal flow, with the basis and the duals that prove it."""

    total_cost: float
    """The total profit when maximising."""
    shipped: Floats
    """One for each lane."""
    unused_supply: Floats
    """One for each place."""
    unmet_demand: Floats
    basic: Mask
    """The lanes of the basis. Every other lane ships its minimum or its capacity."""
    basic_slack: Mask
    """The places whose unused supply or unmet demand is in the basis."""
    prices: Floats
    """A lane's reduced cost is `cost - prices[tail] + prices[head]`. A place with basic slack has price 0."""


def cheapest_flow(
    names: Sequence[str],
    supply: Floats,
    demand: Floats,
    tails: Indices,
    heads: Indices,
    costs: Floats,
    *,
    capacity: Floats | None = None,
    minimum: Floats | None = None,
    maximize: bool = False,
) -> Flow:
    """Ship `supply` to `demand`, one of each for every place in `names`, along lanes from `tails` to `heads`.

    Any place may pass goods on. If the totals differ, the smaller one is shipped in full, and each quantity of the
    other is an upper limit. An infinite cost closes a lane, and an infinite capacity is none. The caller has checked
    that quantities are finite and not negative, and that each minimum fits its lane.

    Raises InfeasibleError with the bottleneck, or InputError if a loop of lanes gains without limit.
    """
    closed = ~np.isfinite(costs)
    capacity = np.where(closed, 0.0, np.inf if capacity is None else capacity)
    minimum = np.zeros(len(costs)) if minimum is None else minimum
    arcs = Arcs(names, supply, demand, LaneArrays(tails, heads, costs, capacity, minimum), maximize)
    prepared = Costs(arcs.costs, np.isinf(arcs.costs), maximize, arcs.nodes, arcs.costs.shape)
    search = FlowSearch(arcs)
    try:
        proven = search.optimise(prepared.quick) and prepared.quick_is_exact
    except UnboundedError:
        proven = False  # Rounded costs can make a loop gain that does not.
    if not proven and not search.optimise(prepared.exact):
        raise RuntimeError("Neither a flow nor a bottleneck was found.")
    return _flow(arcs, search, costs, maximize)


def _flow(arcs: Arcs, search: FlowSearch, costs: Floats, maximize: bool) -> Flow:
    places = len(arcs.names)
    flows = np.where(arcs.is_dust(search.flows), 0, search.flows)
    counts = arcs.lane_flows(flows)
    used = np.flatnonzero(counts)
    shipped, slack = np.zeros(len(costs)), np.zeros(places)
    shipped[used] = to_floats(counts[used].tolist(), arcs.unit)
    slack[arcs.slack_places] = to_floats(flows[arcs.slack_part].tolist(), arcs.unit)
    in_tree = np.zeros(len(flows), dtype=np.bool_)
    in_tree[search.basis] = True
    basic, basic_slack = np.zeros(len(costs), dtype=np.bool_), np.zeros(places, dtype=np.bool_)
    basic[arcs.free_lanes], basic_slack[arcs.slack_places] = in_tree[arcs.lane_part], in_tree[arcs.slack_part]
    potentials = search.potentials.tolist()
    origin, unit = potentials[places if arcs.surplus else 0], -search.unit if maximize else search.unit
    return Flow(
        total_cost=exact_total(costs[used], counts[used].tolist(), arcs.unit),
        shipped=shipped,
        unused_supply=slack if arcs.surplus > 0 else np.zeros(places),
        unmet_demand=slack if arcs.surplus < 0 else np.zeros(places),
        basic=basic,
        basic_slack=basic_slack,
        prices=np.array([to_float(potential - origin, unit) for potential in potentials[:places]]),
    )
