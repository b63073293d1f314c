"""A local search that gives each destination one source, within the supplies of the open sources."""

import numpy as np

from tpxl.exact.linear.effort import Budget
from tpxl.model.arrays import Floats, Indices

_SOURCES_TRIED = 6
_MOVES_PAIRED = 8
_TENURE = 3


def assign(
    costs: Floats,
    reduced: Floats,
    supply: Floats,
    demand: Floats,
    start: Indices,
    budget: Budget,
    random: np.random.Generator,
) -> Indices | None:
    """Return the cheapest assignment found that overloads no source, or None.

    `costs` and `reduced` are the cost and the reduced cost of a destination's whole demand, infinite where a route is
    closed. `start` may overload sources. A step moves one destination, or one and then another out of the source that
    took it. Overloads are charged for, at rates that rise while they last and fall when there is none.
    """
    m, n = costs.shape
    targets = np.argsort(reduced, axis=0, kind="stable")[:_SOURCES_TRIED].ravel()
    movers = np.arange(len(targets)) % n
    usable = np.isfinite(costs[targets, movers])
    targets, movers = targets[usable], movers[usable]
    new_costs, new_reduced, sizes = costs[targets, movers], reduced[targets, movers], demand[movers]
    sources, everyone, frozen_until = start.copy(), np.arange(n), np.zeros(n)
    typical = np.abs(new_costs - costs[sources[movers], movers]).mean() / demand.mean()
    rates = np.full(m, 0.2 * typical or 1.0)
    best, best_total, step = None, np.inf, 0
    while budget.left > 0:
        step += 1
        excess, paid = np.bincount(sources, demand, m) - supply, costs[sources, everyone]
        overloaded = excess > 0
        if not overloaded.any() and paid.sum() < best_total:
            best, best_total = sources.copy(), paid.sum()
        origins = sources[movers]
        moves = np.flatnonzero((origins != targets) & (frozen_until[movers] < step))
        budget.spend(170 + 0.2 * len(moves) + 0.05 * m * _MOVES_PAIRED**2)
        if not len(moves):
            if frozen_until.max() < step:
                break
            continue
        promise = (new_reduced[moves] - reduced[origins[moves], movers[moves]]) * random.uniform(0.2, 1, len(moves))
        moves = moves[np.lexsort((promise, origins[moves]))]
        origin, target, size = origins[moves], targets[moves], sizes[moves]
        charge = rates * excess.clip(0)
        extra = new_costs[moves] - paid[movers[moves]]
        leaving = extra + rates[origin] * (excess[origin] - size).clip(0) - charge[origin]
        arriving = rates[target] * (excess[target] + size).clip(0) - charge[target]
        first, second = _pairs(origin, target, m)
        middle, home, net = target[first], origin[first], size[first] - size[second]
        swapped = extra[first] + rates[home] * (excess[home] - net).clip(0) - charge[home]
        chained = np.where(target[second] == home, swapped, leaving[first] + arriving[second])
        chained += extra[second] + rates[middle] * (excess[middle] + net).clip(0) - charge[middle]
        changes = np.concatenate([leaving + arriving, chained])
        pick = int(changes.argmin())
        if changes[pick] >= 0:
            rates = (np.where(overloaded, rates * 1.3, rates) if overloaded.any() else rates * 0.6).clip(1e-200, 1e200)
        made = moves[[pick]] if pick < len(moves) else moves[[first[pick - len(moves)], second[pick - len(moves)]]]
        sources[movers[made]] = targets[made]
        frozen_until[movers[made]] = step + random.integers(1, _TENURE + 1)
    return best


def _pairs(origin: Indices, target: Indices, m: int) -> tuple[Indices, Indices]:
    """Pair the leading moves out of each source with those out of the source they lead to. `origin` is sorted."""
    starts = np.searchsorted(origin, np.arange(m + 1))
    leading = np.flatnonzero(np.arange(len(origin)) - starts[origin] < _MOVES_PAIRED)
    following = starts[target[leading], None] + np.arange(_MOVES_PAIRED)
    exists = following < starts[target[leading] + 1, None]
    return np.repeat(leading, exists.sum(axis=1)), following[exists]
