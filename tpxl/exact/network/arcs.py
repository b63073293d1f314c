"""A lane list in the form that the simplex takes: whole quantities, no minimums, and a plan that always exists."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tpxl.exact.core.bottleneck import Pseudoflow
from tpxl.model.arrays import Floats, Indices, Integers, Mask, plain_sum
from tpxl.model.balance import absorb_rounding
from tpxl.model.units import count_with_bounds


class LaneArrays(NamedTuple):
    tails: Indices
    heads: Indices
    costs: Floats
    capacity: Floats
    """0 on a closed lane, infinite where there is no limit."""
    minimum: Floats


class Arcs:
    """The nodes are the places, a dummy if the totals differ, and a hub. The arcs come in three parts.

    Lanes whose flow is not fixed carry what they ship above their minimum. Slack arcs to or from the dummy carry
    unused supply or unmet demand. Artificial arcs, one between each node and the hub, carry what has no other way;
    they cost what a closed route does.
    """

    def __init__(self, names: Sequence[str], supply: Floats, demand: Floats, lanes: LaneArrays, maximize: bool) -> None:
        self.names, self.maximize, self._lanes = names, maximize, lanes
        sends, receives = (np.bincount(ends, minlength=len(names)) > 0 for ends in (lanes.tails, lanes.heads))
        limited, lane_capacities = self._count(supply, demand, may_loop=bool((sends & receives).any()))
        self.free_lanes = free = np.flatnonzero(~limited | (lane_capacities > self._minimums))
        self.surplus = sum(self.supply) - sum(self.demand)
        dummy, hub = len(names), len(names) + bool(self.surplus)
        self.nodes = hub + 1

        net = [have - want for have, want in zip(self.supply, self.demand, strict=True)]
        net += [-self.surplus, 0] if self.surplus else [0]
        self.net_supply = np.array(net, dtype=self._minimums.dtype)
        forced = np.flatnonzero(self._minimums)
        np.subtract.at(self.net_supply, lanes.tails[forced], self._minimums[forced])
        np.add.at(self.net_supply, lanes.heads[forced], self._minimums[forced])

        if self.surplus >= 0:
            self.slack_places, slack_capacities = self._slack(self.supply, sends, receives | (demand > 0))
        else:
            self.slack_places, slack_capacities = self._slack(self.demand, receives, sends | (supply > 0))
        slack_ends = (self.slack_places, np.full(len(self.slack_places), dummy))[:: -1 if self.surplus < 0 else 1]
        others, gives = np.arange(hub), self.net_supply[:hub] >= 0

        self.lane_part = slice(0, len(free))
        self.slack_part = slice(len(free), len(free) + len(self.slack_places))
        self.real = self.slack_part.stop
        """How many arcs come before the artificial ones."""
        self.tails = np.concatenate([lanes.tails[free], slack_ends[0], np.where(gives, others, hub)]).astype(np.intp)
        self.heads = np.concatenate([lanes.heads[free], slack_ends[1], np.where(gives, hub, others)]).astype(np.intp)
        self.costs = np.concatenate([lanes.costs[free], np.zeros(len(self.slack_places)), np.full(hub, np.inf)])
        self.capacities = np.full(len(self.costs), self.unlimited, dtype=self._minimums.dtype)
        np.copyto(self.capacities[self.lane_part], (lane_capacities - self._minimums)[free], where=limited[free])
        self.capacities[self.slack_part] = slack_capacities

    def _count(self, supply: Floats, demand: Floats, may_loop: bool) -> tuple[Mask, Integers]:
        """Count all quantities in one unit. Returns the lanes with a capacity that can bind, and the capacities."""
        lanes, places = self._lanes, len(supply)
        limited = lanes.capacity < np.inf
        gaining = (lanes.costs > 0 if self.maximize else lanes.costs < 0) & (lanes.capacity > 0)
        if not (may_loop and gaining.any()):
            # Nothing goes round in circles, so a capacity such as 1e30 would only make the counts long.
            limited &= lanes.capacity / 2 <= plain_sum(supply) + plain_sum(lanes.minimum)
        forced = lanes.minimum > 0
        values = np.concatenate([supply, demand, lanes.capacity[limited], lanes.minimum[forced]])
        counts, self.unit, dust = count_with_bounds(values, 2 * places, plain_sum(values))
        quantities, capacities, minimums = np.split(counts, [2 * places, 2 * places + int(limited.sum())])
        self.supply, self.demand = quantities[:places].tolist(), quantities[places:].tolist()
        self._dust = dust + absorb_rounding(self.supply, self.demand)
        self.most = max(sum(self.supply), sum(self.demand)) + 2 * sum(minimums.tolist())
        self.most = max(self.most + (sum(capacities.tolist()) if may_loop else 0), int(capacities.max(initial=0)))
        """No arc carries more than this in any basis."""
        self.unlimited = 2 * self.most + 1
        self._minimums = np.zeros(len(limited), dtype=np.int64 if self.unlimited < 2**63 else object)
        self._minimums[forced] = minimums
        lane_capacities = np.zeros_like(self._minimums)
        lane_capacities[limited] = capacities
        return limited, lane_capacities

    def _slack(self, quantities: list[int], has_lanes: Mask, has_other_role: Mask) -> tuple[Indices, list[int]]:
        """The places that may fall short of `quantities`, and by how much. Most need no limit: they have no more."""
        has_quantity = np.array([count > 0 for count in quantities], dtype=np.bool_)
        places = np.flatnonzero((has_quantity | (has_lanes & ~has_other_role)) & bool(self.surplus))
        return places, [quantities[place] if has_other_role[place] else self.unlimited for place in places.tolist()]

    def lane_flows(self, flows: Integers) -> Integers:
        """What every lane ships, its minimum included."""
        shipped = self._minimums.copy()
        shipped[self.free_lanes] += flows[self.lane_part]
        return shipped

    def is_feasible(self, flows: Integers) -> bool:
        """Whether every node balances exactly and every arc is within its bounds."""
        used, unsent = np.flatnonzero(flows), self.net_supply.copy()
        np.subtract.at(unsent, self.tails[used], flows[used])
        np.add.at(unsent, self.heads[used], flows[used])
        return not (unsent.any() or (flows < 0).any() or (flows > self.capacities).any())

    def is_dust(self, flows: Integers) -> Mask:
        """The flows that are only a rounding remainder, negligible to all that passes either of their ends."""
        if not self._dust:
            return np.zeros(len(flows), dtype=np.bool_)
        traffic = np.array([*map(max, self.supply, self.demand), self.unlimited, self.unlimited], dtype=object)
        shipped = self.lane_flows(flows)
        used = np.flatnonzero(shipped)
        for ends in (self._lanes.tails, self._lanes.heads):
            np.maximum.at(traffic, ends[used], shipped[used].astype(object))
        small = np.flatnonzero((flows > 0) & (flows <= self._dust))
        negligible = np.zeros(len(flows), dtype=np.bool_)
        negligible[small] = flows[small] <= np.minimum(traffic[self.tails[small]], traffic[self.heads[small]]) // 10**8
        return negligible

    def pseudoflow(self, flows: Integers) -> Pseudoflow | None:
        """What is left on the artificial arcs, with the flow that leaves it; None if nothing is."""
        artificial = flows[self.real :]
        if not artificial[~self.is_dust(flows)[self.real :]].any():
            return None
        lanes, slack = len(self._minimums), self.slack_part
        free = np.concatenate([self.free_lanes, lanes + np.arange(len(self.slack_places))])
        can_rise, can_fall = np.zeros((2, lanes + len(self.slack_places)), dtype=np.bool_)
        can_rise[free], can_fall[free] = (flows < self.capacities)[: self.real], flows[: self.real] > 0
        return Pseudoflow(
            names=self.names,
            supply=self.supply,
            demand=self.demand,
            unit=self.unit,
            tails=np.concatenate([self._lanes.tails, self.tails[slack]]),
            heads=np.concatenate([self._lanes.heads, self.heads[slack]]),
            flows=np.concatenate([self.lane_flows(flows), flows[slack]]),
            can_rise=can_rise,
            can_fall=can_fall,
            excess=np.where(self.net_supply[:-1] >= 0, artificial, -artificial).tolist(),
        )
