"""The cheapest choice of sources that hold enough and are not too many, or a bound on it."""

import math

import numpy as np

from tpxl.model.arrays import Floats, Mask

_CORE = 10
_SUBSETS = (np.arange(2**_CORE)[:, None] >> np.arange(_CORE) & 1).astype(float)
_SUBSET_SIZES = _SUBSETS.sum(axis=1)


class SourceChoice:
    """Choose at most `most` of some sources, whose `supply` must add up to `needed`.

    Two relaxations bound the cost: one keeps only how many sources it takes, and the other is a knapsack.
    """

    def __init__(self, supply: Floats, needed: float, most: int) -> None:
        self.supply, self.needed, self.most = supply, needed, min(most, len(supply))
        self.fewest = int(np.searchsorted(np.append(0, np.sort(supply)[::-1]).cumsum(), needed))

    @property
    def is_possible(self) -> bool:
        return self.fewest <= self.most

    def cheapest(self, costs: Floats) -> tuple[float, Mask]:
        """Return a bound on the cost of a choice, and a choice that attains it or comes close."""
        value, chosen = self._by_count(costs)
        if self.supply @ chosen >= self.needed:
            return value, chosen
        relaxed, reduced = self._by_supply(costs)
        # Try every subset of the sources in most doubt. Reversing any other costs at least its reduced cost.
        order = np.argsort(np.abs(reduced), kind="stable")
        core, packed = order[:_CORE], reduced < 0
        packed[core] = False
        subsets = _SUBSETS[: 2 ** len(core), : len(core)]
        fits = subsets @ self.supply[core] >= self.needed - self.supply @ packed
        fits &= _SUBSET_SIZES[: len(fits)] <= self.most - np.count_nonzero(packed)
        totals = np.where(fits, subsets @ costs[core], np.inf) + costs @ packed
        pick = int(totals.argmin())
        bound = min(totals[pick], relaxed + abs(reduced[order[_CORE]]) if len(order) > _CORE else math.inf)
        if not fits[pick]:
            return (value, chosen) if value >= relaxed else (relaxed, reduced <= 0)
        packed[core] = subsets[pick] > 0
        return (value, chosen) if value > bound else (float(bound), packed)

    def forced(self, costs: Floats) -> tuple[Floats, Floats]:
        """Return, for each source, a bound on the cost of the choices that take it, and of those that do not."""
        value, chosen = self._by_count(costs)
        dearest, cheapest = costs[chosen].max(initial=-math.inf), costs[~chosen].min(initial=math.inf)
        count = np.count_nonzero(chosen)
        taking = value + np.where(chosen, 0, costs - (dearest if count == self.most else max(dearest, 0)))
        leaving = value + np.where(chosen, (cheapest if count == self.fewest else min(cheapest, 0)) - costs, 0)
        if self.needed <= 0:
            return taking, leaving
        relaxed, reduced = self._by_supply(costs)
        return np.maximum(taking, relaxed + reduced.clip(0)), np.maximum(leaving, relaxed + (-reduced).clip(0))

    def _by_count(self, costs: Floats) -> tuple[float, Mask]:
        chosen = np.zeros(len(costs), dtype=bool)
        count = min(max(int(np.count_nonzero(costs < 0)), self.fewest), self.most)
        chosen[np.argsort(costs, kind="stable")[:count]] = True
        return float(costs @ chosen), chosen

    def _by_supply(self, costs: Floats) -> tuple[float, Floats]:
        """Return the least cost if part of a source may be taken, and the sources' reduced costs."""
        ratios = costs / self.supply
        order = np.argsort(ratios, kind="stable")
        price = max(ratios[order[np.searchsorted(self.supply[order].cumsum(), self.needed)]], 0.0)
        reduced = (ratios - price) * self.supply
        return float(price * self.needed + reduced[reduced < 0].sum()), reduced
