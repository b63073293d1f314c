"""The network simplex on a lane list: first to a feasible flow, then to a proven one."""

from fractions import Fraction

import numpy as np

from tpxl.exact.core import lemon
from tpxl.exact.core.bottleneck import raise_if_infeasible
from tpxl.exact.core.costs import WholeCosts
from tpxl.exact.core.simplex import ListPricing, pivots
from tpxl.exact.core.tree import Pivot, Tree
from tpxl.exact.network.arcs import Arcs
from tpxl.model.arrays import Indices, Integers, Mask
from tpxl.model.errors import InputError
from tpxl.model.forest import Forest
from tpxl.model.wording import listing

_SHIFT_PASSES = 30


class UnboundedError(InputError):
    """A loop of lanes without capacity improves the total each time round."""


class FlowSearch:
    """A basic flow on `arcs`. It starts with everything on the artificial arcs."""

    def __init__(self, arcs: Arcs) -> None:
        self._arcs = arcs
        self.flows = np.zeros_like(arcs.capacities)
        self.flows[arcs.real :] = np.abs(arcs.net_supply[:-1])
        self.basis = np.arange(arcs.real, len(self.flows))
        """The arcs of the tree; after LEMON, which keeps its tree to itself, all arcs with no reduced cost."""
        self.potentials: Integers = np.zeros(arcs.nodes, dtype=np.int64)
        self.unit = Fraction(1)
        """What `potentials` are counted in."""

    def optimise(self, costs: WholeCosts) -> bool:
        """Make the flow optimal on `costs`. False if they charge too little for artificial arcs to empty them."""
        arcs = self._arcs
        if arcs.pseudoflow(self.flows):
            if not self._by_lemon(costs.values):
                self._by_simplex(costs, len(self.flows))
            if flow := arcs.pseudoflow(self.flows):
                raise_if_infeasible(flow)
                return False
        self._by_simplex(costs, arcs.real)
        if not arcs.is_feasible(self.flows):
            raise RuntimeError("The optimal flow is infeasible.")
        return True

    def _by_lemon(self, costs: Integers) -> bool:
        arcs = self._arcs
        if costs.dtype == object or not lemon.can_carry(arcs.unlimited // 2):
            return False
        # LEMON takes no negative cost. Potentials remove them, except on loops that gain: there, arcs start full.
        shifted = _shifted(costs, arcs, mend=True)
        if shifted is None:
            shifted = _shifted(costs, arcs, mend=arcs.capacities == arcs.unlimited)
        if shifted is None:
            return False
        self.flows[:], potentials = lemon.solve_any(arcs.tails, arcs.heads, shifted, arcs.net_supply, arcs.capacities)
        self.basis = np.flatnonzero(shifted == potentials[arcs.tails] - potentials[arcs.heads])
        return True

    def _by_simplex(self, costs: WholeCosts, usable: int) -> None:
        """Pivot on the first `usable` arcs. The others only tie together parts that have no lane between them."""
        arcs, basis = self._arcs, self._spanning(usable)
        tails, heads, capacities = arcs.tails, arcs.heads, arcs.capacities
        tree = Tree(basis.tolist(), *(values[basis].tolist() for values in (tails, heads, self.flows, capacities)))
        ties = np.arange(len(tails)) >= usable
        tree.price(np.where(ties, 0, costs.values)[tree.arc[1:]], tails[tree.arc[1:]])
        full = (self.flows == capacities)[:usable]
        pricing = ListPricing(
            np.arange(usable),
            np.where(full, heads[:usable], tails[:usable]),
            np.where(full, tails[:usable], heads[:usable]),
            np.where(full, -costs.values[:usable], costs.values[:usable]),
            capacities,
            costs.noise,
        )
        for pivot in pivots(tree, pricing):
            if pivot.amount > arcs.most:
                raise self._unbounded(tree, pivot)
            if pricing.heads[pivot.leaving] == pivot.blocked_head:
                pricing.turn(pivot.leaving)
                full[pivot.leaving] ^= True
        self.basis = np.array(tree.arc[1:], dtype=np.intp)
        self.flows[:usable] = np.where(full, capacities[:usable], 0)
        self.flows[self.basis] = tree.flows(tails[self.basis].tolist())
        self.potentials, self.unit = tree.potentials, costs.unit

    def _spanning(self, usable: int) -> Indices:
        """A tree with every arc that is between its bounds, and as much of the last basis as fits."""
        arcs, flows = self._arcs, self.flows[:usable]
        between = np.flatnonzero((flows > 0) & (flows < arcs.capacities[:usable]))
        candidates = np.concatenate([between, self.basis[self.basis < usable], np.arange(len(self.flows))])
        return candidates[Forest(arcs.nodes).grow(arcs.tails[candidates], arcs.heads[candidates])]

    def _unbounded(self, tree: Tree, pivot: Pivot) -> UnboundedError:
        arcs = self._arcs
        sides = tree.loop(arcs.tails.item(pivot.leaving), arcs.heads.item(pivot.leaving))
        loop = [pivot.leaving, *(tree.arc[node] for node in sides[1] + sides[0][::-1])]
        ends = [(arcs.tails.item(arc), arcs.heads.item(arc)) for arc in loop if arc < arcs.lane_part.stop]
        lanes = listing([f"{arcs.names[tail]}>{arcs.names[head]}" for tail, head in ends])
        return UnboundedError(
            f"The total has no limit, since every trip round a loop {'earns more' if arcs.maximize else 'lowers it'}. "
            f"Give one of its lanes a capacity: {lanes}."
        )


def _shifted(costs: Integers, arcs: Arcs, mend: Mask | bool) -> Integers | None:
    """Costs with the same optimal flows that are not negative where `mend`; None if Bellman and Ford find none soon."""
    distances, shifted = np.zeros(arcs.nodes, dtype=np.int64), costs
    for _ in range(_SHIFT_PASSES):
        negative = np.flatnonzero((shifted < 0) & mend)
        if not negative.size:
            return shifted
        np.minimum.at(distances, arcs.heads[negative], distances[arcs.tails[negative]] + costs[negative])
        shifted = costs + distances[arcs.tails] - distances[arcs.heads]
    return None
