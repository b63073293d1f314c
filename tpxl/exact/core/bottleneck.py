"""Prove that no plan exists, and say where it fails."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from tpxl.model.arrays import Indices, Integers, Mask
from tpxl.model.errors import InfeasibleError
from tpxl.model.units import to_float
from tpxl.model.wording import counted, listing, number

_MAX_MESSAGE = 254
_WORTH_ADDING = 4
"""A balanced problem fails on two sides. The larger is told too if it has no more places than this."""


@dataclass(frozen=True)
class Pseudoflow:
    """A flow that keeps within its routes' limits, but leaves some places with too much and others with too little.

    Quantities are counts of `unit`. A node after the named ones is the dummy.
    """

    names: Sequence[str]
    supply: Sequence[int]
    demand: Sequence[int]
    unit: Fraction
    tails: Indices
    heads: Indices
    flows: Integers
    can_rise: Mask
    can_fall: Mask
    excess: Sequence[int]
    """For each node, what it holds and cannot send on; below 0, what it lacks."""


def raise_if_infeasible(flow: Pseudoflow) -> None:
    """Raise InfeasibleError unless some of what is left over can still be moved to where it is lacking."""
    nodes = len(flow.excess)
    starts = np.concatenate([flow.tails[flow.can_rise], flow.heads[flow.can_fall]])
    ends = np.concatenate([flow.heads[flow.can_rise], flow.tails[flow.can_fall]])
    overfull = _reached([node for node in range(nodes) if flow.excess[node] > 0], starts, ends, nodes)
    starved = _reached([node for node in range(nodes) if flow.excess[node] < 0], ends, starts, nodes)
    if (overfull & starved).any():
        return
    # A side that holds the dummy is only the rest of the network, and explains nothing.
    sides = [
        _Side(flow, inside, sending)
        for inside, sending in ((overfull, True), (starved, False))
        if not inside[len(flow.names) :].any()
    ]
    sides.sort(key=lambda side: int(side.inside.sum()))
    sides[1:] = [side for side in sides[1:] if side.inside.sum() <= _WORTH_ADDING]
    shortfall = to_float(sum(count for count in flow.excess if count > 0), flow.unit)
    messages = (
        f"No plan exists: {'. Also, '.join(side.in_words(most) for side in sides[:told])}. "
        f"The shortfall is {number(shortfall)}."
        for most, told in ((4, 2), (4, 1), (2, 1), (1, 1), (0, 1))
    )
    message = next(text for text in messages if len(text) <= _MAX_MESSAGE)
    raise InfeasibleError(message, sides[0].places(flow.supply), sides[0].places(flow.demand), shortfall)


def _reached(origins: list[int], starts: Indices, ends: Indices, nodes: int) -> Mask:
    order = np.argsort(starts, kind="stable")
    first, ends = np.searchsorted(starts[order], np.arange(nodes + 1)).tolist(), ends[order]
    reached = np.zeros(nodes, dtype=np.bool_)
    reached[origins] = True
    while origins:
        node = origins.pop()
        neighbours = ends[first[node] : first[node + 1]]
        fresh = neighbours[~reached[neighbours]]
        reached[fresh] = True
        origins += set(fresh.tolist())
    return reached


@dataclass(frozen=True)
class _Side:
    """Places that together must send more than can leave them or, if not `sending`, need more than can arrive."""

    flow: Pseudoflow
    inside: Mask
    sending: bool

    def places(self, quantities: Sequence[int]) -> list[str]:
        return [self.flow.names[node] for node in np.flatnonzero(self.inside).tolist() if quantities[node]]

    def in_words(self, most: int) -> str:
        flow = self.flow
        near, far = (flow.tails, flow.heads) if self.sending else (flow.heads, flow.tails)
        duties, means = (flow.supply, flow.demand) if self.sending else (flow.demand, flow.supply)
        crossing = (self.inside[near] != self.inside[far]) & (flow.flows > 0)
        to_dummy = crossing & (far == len(flow.names))
        full, forced = crossing & self.inside[near] & ~to_dummy, crossing & self.inside[far]
        duties = list(duties)
        for node in near[to_dummy].tolist():
            duties[node] = 0

        needs, limits = [], []
        if owing := self.places(duties):
            verb = "must ship" if self.sending else "needs" if len(owing) == 1 else "need"
            needs.append(f"{_listed(owing, most, 'place')} {verb} {self._total(duties)}")
        if forced.any():
            needs.append(f"the minimum on {self._routes(forced, most)} is {self._flow(forced)}")
        if helping := self.places(means):
            side = "demand" if self.sending else "supply"
            limits.append(f"the {side} within reach is only {self._total(means)}, at {_listed(helping, most, 'place')}")
        if full.any():
            limits.append(f"{self._routes(full, most)} can carry only {self._flow(full)}")
        nothing = "no open route leads to any demand" if self.sending else "no open route comes from any supply"
        return f"{' and '.join(needs)}, but {', and '.join(limits) or nothing}"

    def _total(self, quantities: Sequence[int]) -> str:
        return number(to_float(sum(quantities[node] for node in np.flatnonzero(self.inside).tolist()), self.flow.unit))

    def _flow(self, arcs: Mask) -> str:
        return number(to_float(sum(self.flow.flows[arcs].tolist()), self.flow.unit))

    def _routes(self, arcs: Mask, most: int) -> str:
        names = self.flow.names
        ends = zip(self.flow.tails[arcs].tolist(), self.flow.heads[arcs].tolist(), strict=True)
        return _listed([f"{names[tail]}>{names[head]}" for tail, head in ends], most, "route")


def _listed(names: Sequence[str], most: int, noun: str) -> str:
    """The first names or, if even one is too long, how many there are."""
    return listing(names, most) if most else counted(len(names), noun)
