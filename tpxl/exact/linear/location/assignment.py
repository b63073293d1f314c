"""Heuristics that give each destination one source, within the sources' supplies."""

import numpy as np

from tpxl.exact.linear.effort import Budget
from tpxl.exact.linear.location.sites import Sites
from tpxl.model.arrays import Floats, Indices

_SOURCES_TRIED = 6
_MOVES_PAIRED = 8
_TENURE = 3


def complete_greedily(sites: Sites, flows: Floats, budget: Budget) -> Floats | None:
    """Keep the destinations that `flows` serve whole, and place the others; return None if one does not fit.

    The largest goes first, to the cheapest source with room. A source opens only if none that is open has room.
    """
    problem = sites.problem
    is_open, flows = flows.any(axis=1), np.where(flows == problem.demand, flows, 0)
    room, waiting = problem.supply - flows.sum(axis=1), np.flatnonzero(flows.sum(axis=0) < problem.demand)
    budget.spend(100 + 0.01 * flows.size + len(waiting) * (20 + 0.02 * len(room)))
    for column in waiting[np.argsort(-problem.demand[waiting], kind="stable")].tolist():
        demand = problem.demand[column]
        fits = (room >= demand) & (problem.upper[:, column] > 0)
        if (fits & is_open).any() or np.count_nonzero(is_open) >= sites.max_open:
            fits &= is_open
        if not fits.any():
            return None
        source = int(np.where(fits, problem.costs[:, column] * demand + sites.fixed * ~is_open, np.inf).argmin())
        flows[source, column], room[source] = demand, room[source] - demand
        is_open = is_open | (np.arange(len(room)) == source)
    return flows


class AssignmentSearch:
    """A tabu search. A move shifts one destination, or one and then another out of the source that took it.

    Overloads are allowed, and charged for at rates that rise while they last and fall when there is none. `costs` and
    `reduced` are the cost and the reduced cost of a destination's whole demand, infinite where a route is closed.
    """

    def __init__(self, costs: Floats, reduced: Floats, supply: Floats, demand: Floats) -> None:
        self.costs, self.reduced, self.supply, self.demand = costs, reduced, supply, demand
        m, n = costs.shape
        targets = np.argsort(reduced, axis=0, kind="stable")[: max(_SOURCES_TRIED, 1000 // n)].ravel()
        movers = np.arange(len(targets)) % n
        kept = np.argsort(reduced[targets, movers], kind="stable")[: n + 100 * m]
        kept = kept[np.isfinite(costs[targets[kept], movers[kept]])]
        # The shifts that may be made: destination movers[k] to source targets[k].
        self.targets, self.movers = targets[kept], movers[kept]

    def run(self, start: Indices, budget: Budget, random: np.random.Generator) -> Indices | None:
        """Return each destination's source in the cheapest plan found, or None. `start` may overload sources."""
        costs, targets, movers, (m, n) = self.costs, self.targets, self.movers, self.costs.shape
        sources, everyone, frozen_until = start.copy(), np.arange(n), np.zeros(n)
        typical = np.abs(costs[targets, movers] - costs[sources[movers], movers]).mean() / self.demand.mean()
        rates, new_reduced = np.full(m, 0.2 * typical or 1.0), self.reduced[targets, movers]
        best, best_total, step = None, np.inf, 0
        while budget.left > 0:
            step += 1
            excess, total = np.bincount(sources, self.demand, m) - self.supply, costs[sources, everyone].sum()
            overloaded = excess > 0
            if not overloaded.any() and total < best_total:
                best, best_total = sources.copy(), total
            shifts = np.flatnonzero((sources[movers] != targets) & (frozen_until[movers] < step))
            budget.spend(170 + 0.2 * len(shifts) + 0.03 * n + 0.07 * m * _MOVES_PAIRED**2)
            if not len(shifts):
                continue
            origins = sources[movers[shifts]]
            promise = (new_reduced[shifts] - self.reduced[origins, movers[shifts]]) * random.uniform(
                0.2, 1, len(shifts)
            )
            shifts = shifts[np.lexsort((promise, origins))]
            changes, firsts, seconds = self._moves(shifts, sources, excess, rates)
            picks = np.flatnonzero(changes < 0)
            if len(picks) <= m // 20:
                rates = np.where(overloaded, rates * 1.3, rates) if overloaded.any() else rates * 0.6
                rates = rates.clip(1e-150, 1e150)
            # With many sources, several improvements that touch different ones are made at once.
            picks = picks[np.argsort(changes[picks], kind="stable")[: 1 + 12 * (m // 20)]]
            picks = picks if len(picks) else np.array([changes.argmin()])
            touched: set[int] = set()
            for made in np.column_stack([firsts[picks], seconds[picks]]):
                involved = {*sources[movers[made]].tolist(), *targets[made].tolist()}
                budget.spend(5)
                if touched.isdisjoint(involved):
                    touched |= involved
                    sources[movers[made]] = targets[made]
                    frozen_until[movers[made]] = step + random.integers(1, _TENURE + 1)
        return best

    def _moves(
        self, shifts: Indices, sources: Indices, excess: Floats, rates: Floats
    ) -> tuple[Floats, Indices, Indices]:
        """Return each move's change in the charged total, and its two shifts, which are the same for a single one.

        `shifts` are sorted by the source that they leave, and the most promising out of each come first.
        """
        movers, target = self.movers[shifts], self.targets[shifts]
        origin, size, charges = sources[movers], self.demand[movers], rates * excess.clip(0)

        def recharge(source: Indices, added: Floats) -> Floats:
            return np.asarray(rates[source] * np.maximum(excess[source] + added, 0) - charges[source])

        extra = self.costs[target, movers] - self.costs[origin, movers]
        leaving, arriving = recharge(origin, -size), recharge(target, size)
        starts = np.searchsorted(origin, np.arange(len(rates) + 1))
        leading = np.flatnonzero(np.arange(len(origin)) - starts[origin] < _MOVES_PAIRED)
        following = starts[target[leading], None] + np.arange(_MOVES_PAIRED)
        exists = following < starts[target[leading] + 1, None]
        first, second = np.repeat(leading, exists.sum(axis=1)), following[exists]
        net, home = size[first] - size[second], origin[first]
        ends = np.where(target[second] == home, recharge(home, -net), leaving[first] + arriving[second])
        chained = extra[first] + extra[second] + recharge(target[first], net) + ends
        changes = np.append(extra + leaving + arriving, chained)
        return changes, np.append(shifts, shifts[first]), np.append(shifts, shifts[second])
