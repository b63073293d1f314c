"""Supply and demand as exact whole numbers with equal totals."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from tpxl.model.arrays import Floats
from tpxl.model.units import count_quantities, to_float, to_floats

BALANCE_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Balance:
    """The quantities of the balanced table, counted in `unit`. A dummy is the last row or the last column."""

    supply: tuple[int, ...]
    demand: tuple[int, ...]
    unit: Fraction
    surplus: int
    """Real supply − real demand: above 0 there is a dummy column, below 0 a dummy row."""
    dust: int
    """The most units that rounding, or a difference too small to count as imbalance, can leave over."""

    @classmethod
    def of(cls, supply: Floats, demand: Floats) -> "Balance":
        """Return the balance of the user's quantities."""
        return cls.of_counts(len(supply), *count_quantities(np.concatenate([supply, demand])))

    @classmethod
    def of_counts(cls, sources: int, counts: list[int], unit: Fraction, dust: int) -> "Balance":
        """Return the balance of `counts`: the supplies of so many `sources`, and then the demands."""
        supplies, demands = counts[:sources], counts[sources:]
        dust += absorb_rounding(supplies, demands)
        surplus = sum(supplies) - sum(demands)
        if surplus:
            (demands if surplus > 0 else supplies).append(abs(surplus))
        return cls(tuple(supplies), tuple(demands), unit, surplus, dust)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.supply), len(self.demand)

    def amount(self, count: int) -> float:
        """A count of units as the user's quantity."""
        return to_float(count, self.unit)

    def amounts(self, counts: Sequence[int]) -> Floats:
        return to_floats(counts, self.unit)

    def is_dust(self, count: int, row: int, column: int) -> bool:
        """Whether a shipment is only a rounding remainder, negligible to both of its lines."""
        return count <= self.dust and count * 10**8 <= min(self.supply[row], self.demand[column])


def absorb_rounding(supplies: list[int], demands: list[int]) -> int:
    """If the totals are within the tolerance, take their difference off the largest quantity, and return it."""
    larger = max(supplies, demands, key=sum)
    difference = abs(sum(supplies) - sum(demands))
    if not difference or difference * round(1 / BALANCE_TOLERANCE) > sum(larger):
        return 0
    larger[larger.index(max(larger))] -= difference
    return difference
