"""A lower bound on a location problem, from putting a price on each destination's demand.

With the demand rows priced, each source on its own fills its supply with the routes that pay best, and the sources
that then pay best are opened. The prices are raised by the volume algorithm, a subgradient method that also gives how
often each source is open.
"""

import math
from typing import NamedTuple

import numpy as np

from tpxl.exact.linear.effort import Budget
from tpxl.exact.linear.location.sites import Sites
from tpxl.model.arrays import Floats, Mask


class Relaxed(NamedTuple):
    """The relaxation's optimum at some prices. The arrays after `prices` have an entry for each source."""

    bound: float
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
        reach = np.append(0, np.sort(problem.supply[free])[::-1]).cumsum()
        self.fewest = int(np.searchsorted(reach, problem.demand.sum() - problem.supply[opened].sum()))
        self.most = min(sites.max_open - int(opened.sum()), len(self.choices))
        budget.spend(100 + 0.015 * self.costs.size)

    def at(self, prices: Floats) -> Relaxed:
        """Return the optimum at the given prices. There must be one: `fewest <= most`."""
        n, count = len(prices), len(self.live)
        cells = np.flatnonzero(self.costs < prices)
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
        self.budget.spend(70 + 0.001 * self.costs.size + 0.03 * len(cells) + 0.15 * len(over) + 0.01 * n)
        worth = self.fixed.copy()
        worth[self.live] += np.bincount(rows, gains * amounts, count)
        ranked = self.choices[np.argsort(worth[self.choices], kind="stable")]
        chosen = self.opened.copy()
        chosen[ranked[: min(max(np.count_nonzero(worth[ranked] < 0), self.fewest), self.most)]] = True
        unmet = self.demand - np.bincount(columns, amounts * chosen[self.live][rows], n)
        paid = prices * self.demand
        rounding = 1e-14 * np.abs(paid).sum()
        return Relaxed(
            float(self.offset + paid.sum() + worth[chosen].sum() - rounding), prices, chosen, worth, rent, unmet
        )

    def ascend(self, prices: Floats, target: float, cutoff: float, steps: int) -> tuple[Relaxed, Floats]:
        """Raise the bound towards `target`, until it reaches `cutoff`. Return the best, and how open each source is."""
        best = self.at(prices)
        direction, openness = best.unmet, best.chosen.astype(float)
        weights, pace, stalled = 1 / np.maximum(self.demand, 1), 0.5, 0
        for _ in range(steps):
            step = direction * weights
            length = float(step @ direction)
            if best.bound >= cutoff or not length or pace < 1e-3 or self.budget.left <= 0:
                break
            aim = max(target - best.bound, 1e-4 * abs(target))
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

    def reversal_costs(self, relaxed: Relaxed) -> Floats:
        """Return, for each free source, how much the bound rises if its choice is reversed; 0 for the others."""
        worth, taken, left = relaxed.worth, relaxed.chosen & self.free, ~relaxed.chosen & self.free
        dearest, cheapest = worth[taken].max(initial=-math.inf), worth[left].min(initial=math.inf)
        count = np.count_nonzero(taken)
        shutting = (cheapest if count == self.fewest else min(cheapest, 0)) - worth
        opening = worth - (dearest if count == self.most else max(dearest, 0))
        return np.where(taken, shutting, np.where(left, opening, 0.0))

    def route_costs(self, relaxed: Relaxed) -> Floats:
        """Return the least by which the bound rises for each unit that a route carries above its minimum."""
        rises = np.full((len(self.fixed), len(self.demand)), np.inf)
        rises[self.live] = (self.costs - relaxed.prices + relaxed.rent[self.live, None]).clip(0)
        return rises
