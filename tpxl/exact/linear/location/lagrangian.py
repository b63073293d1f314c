"""A lower bound on a location problem, from putting a price on each destination's demand.

With the demand rows priced, each source on its own fills its supply with the routes that pay best, and the sources
that then pay best are opened. The prices are raised by the volume algorithm, a subgradient method that also gives how
often each source is open.
"""

from typing import NamedTuple

import numpy as np

from tpxl.exact.linear.effort import Budget
from tpxl.exact.linear.location.choice import SourceChoice
from tpxl.exact.linear.location.sites import Sites
from tpxl.model.arrays import Floats, Indices, Mask


class Relaxed(NamedTuple):
    """The relaxation's optimum at some prices. The arrays after `prices` have an entry for each source."""

    bound: float
    base: float
    """The bound without the free sources' part."""
    prices: Floats
    chosen: Mask
    worth: Floats
    """What opening the source adds to the bound."""
    rent: Floats
    """What one more unit of its supply would save."""
    unmet: Floats
    """For each destination, its demand less what the chosen sources send: the subgradient."""


class Relaxation:
    """The relaxation of the plans in which the sources `opened` are open, and all but those and the `free` are shut."""

    def __init__(self, sites: Sites, opened: Mask, free: Mask, budget: Budget) -> None:
        problem = sites.problem
        self.opened, self.free, self.budget = opened, free, budget
        self.live = np.flatnonzero(opened | free)
        lower = problem.lower[self.live]
        self.room = problem.upper[self.live] - lower
        self.costs = np.where(self.room > 0, problem.costs[self.live], np.inf)
        self.supply, self.demand = problem.supply[self.live] - lower.sum(axis=1), problem.demand - lower.sum(axis=0)
        self.fixed, self.offset = sites.fixed, float((problem.costs[self.live] * lower).sum())
        self.choices = np.flatnonzero(free)
        needed = problem.demand.sum() - problem.supply[opened].sum()
        self.choice = SourceChoice(problem.supply[free], needed, sites.max_open - int(opened.sum()))
        self.is_possible = self.choice.is_possible and bool((self.room.sum(axis=0) >= self.demand).all())
        # About as many routes as fill the largest source.
        self.shortlist = int(1.2 * len(self.demand) * self.supply.max(initial=0) / max(self.demand.sum(), 1)) + 4
        budget.spend(100 + 0.015 * self.costs.size)

    def at(self, prices: Floats) -> Relaxed:
        """Return the optimum at the given prices. The relaxation must be possible."""
        n, count = len(prices), len(self.live)
        cells = self._paying_routes(prices)
        rows, columns = np.divmod(cells, n)
        gains, amounts = self.costs.take(cells) - prices[columns], self.room.take(cells)
        loads, rent = np.bincount(rows, amounts, count), np.zeros(len(self.fixed))
        over = np.flatnonzero((loads > self.supply)[rows])
        if len(over):
            over = over[np.lexsort((gains[over], rows[over]))]
            wanted, owners = amounts[over], rows[over]
            before = wanted.astype(np.int64).cumsum() - wanted.astype(np.int64)
            left = self.supply[owners] - (before - before[np.searchsorted(owners, owners)])
            amounts[over] = np.minimum(wanted, left).clip(0)
            last = (left >= 0) & (left < wanted)
            rent[self.live[owners[last]]] = -gains[over[last]]
        self.budget.spend(120 + 0.002 * self.costs.size + 0.03 * len(cells) + 0.25 * len(over) + 0.01 * n)
        worth = self.fixed.copy()
        worth[self.live] += np.bincount(rows, gains * amounts, count)
        chosen = self.opened.copy()
        value, chosen[self.choices] = self.choice.cheapest(worth[self.choices])
        unmet = self.demand - np.bincount(columns, amounts * chosen[self.live][rows], n)
        paid = prices * self.demand
        rounding = 1e-14 * np.abs(paid).sum()
        base = float(self.offset + paid.sum() + worth[self.opened].sum() - rounding)
        return Relaxed(base + value, base, prices, chosen, worth, rent, unmet)

    def _paying_routes(self, prices: Floats) -> Indices:
        """Return the flat indices of the routes that cost less than their price, but for many that no source takes."""
        pays = self.costs < prices
        if np.count_nonzero(pays) > 2 * len(pays) * self.shortlist + 1000:
            self.budget.spend(0.012 * pays.size)
            gains = self.costs - prices
            leading = gains <= np.partition(gains, self.shortlist, axis=1)[:, self.shortlist, None]
            pays &= leading | (np.einsum("ij,ij->i", leading, self.room) <= self.supply)[:, None]
        return np.flatnonzero(pays)

    def ascend(self, prices: Floats, target: float, cutoff: float, steps: int) -> tuple[Relaxed, Floats]:
        """Raise the bound towards `target`, stopping at `cutoff`. Return the best, and how open each source is."""
        best = self.at(prices)
        direction, openness = best.unmet, best.chosen.astype(float)
        weights, pace, stalled = 1 / np.maximum(self.demand, 1), 0.5, 0
        size = max(abs(best.bound), abs(target) if target < np.inf else 0.0) or 1.0
        for _ in range(steps):
            step = direction * weights
            length = float(step @ direction)
            if best.bound >= cutoff or not length or pace < 1e-3 or self.budget.left <= 0:
                break
            aim = max(min(target - best.bound, 0.1 * size), 1e-4 * size)
            trial = self.at(best.prices + step * (pace * aim / length))
            change = trial.unmet - direction
            spread = float((change * weights) @ change)
            blend = min(max(-float(step @ change) / spread, 0.03), 0.3) if spread else 0.3
            direction, openness = direction + blend * change, openness + blend * (trial.chosen - openness)
            if trial.bound > best.bound:
                best, stalled = trial, 0
                pace = min(pace * 1.2, 2.0) if step @ trial.unmet >= 0 else pace
            elif (stalled := stalled + 1) == 4:
                pace, stalled = pace * 0.66, 0
        return best, openness

    def forced(self, relaxed: Relaxed) -> tuple[Floats, Floats]:
        """Return, for each source, a bound on the plans that open it, and on those that do not."""
        if_open, if_shut = np.where(self.opened, -np.inf, np.inf), np.where(self.opened, np.inf, -np.inf)
        if_open[self.choices], if_shut[self.choices] = self.choice.forced(relaxed.worth[self.choices])
        return np.maximum(relaxed.base + if_open, relaxed.bound), np.maximum(relaxed.base + if_shut, relaxed.bound)

    def route_costs(self, relaxed: Relaxed) -> Floats:
        """Return the least by which the bound rises for each unit that a route carries above its minimum."""
        rises = np.full((len(self.fixed), len(self.demand)), np.inf)
        rises[self.live] = (self.costs - relaxed.prices + relaxed.rent[self.live, None]).clip(0)
        return rises
