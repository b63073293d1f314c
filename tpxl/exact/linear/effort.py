"""The work that a search may do, and the best plans that it has found."""

import math
from dataclasses import dataclass, field

import numpy as np

from tpxl.model.arrays import Floats
from tpxl.model.units import in_whole_units

TOLERANCE = 1e-9
"""A plan is proved when no other can be better by more than this share of its total."""


@dataclass
class Budget:
    """Work left, in ticks. A tick is about a microsecond, but is worked out from sizes and counts, never timed."""

    left: float
    parent: "Budget | None" = None

    def spend(self, ticks: float) -> None:
        self.left -= ticks
        if self.parent:
            self.parent.spend(ticks)

    def part(self, share: float, most: float = math.inf) -> "Budget":
        """Return a budget of a share of what is left. What it spends is also taken from this one."""
        return Budget(min(self.left * share, most), self)


@dataclass
class Incumbent:
    """The plans found so far, each better than the one before, and a bound below which no total lies.

    The best plan's total is a multiple of `step`, or `step` is 0.
    """

    step: float
    total: float = math.inf
    bound: float = -math.inf
    plans: list[Floats] = field(default_factory=list)

    @classmethod
    def for_sums_of(cls, *terms: Floats) -> "Incumbent":
        """Start a search in which every total is a sum of whole multiples of `terms`."""
        found = in_whole_units(np.concatenate(terms))
        return cls(float(found[1]) if found and found[0].any() else 0.0)

    @property
    def cutoff(self) -> float:
        """The highest total that would still be an improvement."""
        if not self.plans:
            return math.inf
        noise = TOLERANCE / 10 * abs(self.total)
        return self.total - max(0.99 * self.step - noise, noise)

    @property
    def is_proved(self) -> bool:
        return self.bound >= self.cutoff

    def offer(self, total: float, flows: Floats) -> None:
        if total < self.total:
            # The earlier plans stand by in case the exact check refuses the last.
            self.total, self.plans = total, [*self.plans[-3:], flows]

    def raise_bound(self, bound: float) -> None:
        """Record that every improvement has a total of at least `bound`."""
        self.bound = max(self.bound, self.total if bound >= self.cutoff else bound)
