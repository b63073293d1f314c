"""Costs as whole numbers to minimise, so that pivots and proofs are free of rounding."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from tpxl.model.arrays import Floats, Indices, Integers, Mask, largest_size, row_blocks
from tpxl.model.problem import Problem
from tpxl.model.units import bit_for_bit, in_whole_units, on_paper
from tpxl.model.working import MAX_STEP_ROUTES

GAP_TOLERANCE = 1e-9
"""How far above the optimum a plan found on rounded costs may be, relative to its gross cost."""

_ROOM = 2**60
"""The most that the costs around a loop may add up to. LEMON needs the rest of int64 for its artificial routes."""
_DWARFING = 2.0**20
_HUGE = 2.0**13
"""A cost this many times the next lower one is a big M."""
_SAMPLE = 10_000


@dataclass(frozen=True)
class WholeCosts:
    """Costs (or minus the profits) counted in `unit`, as int32, int64 or Python ints."""

    values: Integers
    unit: Fraction
    closed_cost: int
    """What `values` holds on a closed route."""
    noise: int = 0
    """A reduced cost within this many units of 0 is 0: it comes from rounding."""


class Costs:
    """Real costs in two forms: `quick` fits machine integers, and `exact` loses nothing. Most often they are one.

    `longest_loop` is the most routes that a loop can have. `shape` may add a dummy line, which costs nothing.
    """

    def __init__(self, real: Floats, closed: Mask, maximize: bool, longest_loop: int, shape: tuple[int, ...]) -> None:
        self._closed = closed if closed.any() else None
        self._real = real if self._closed is None else np.where(closed, 0.0, real)
        self._maximize, self._longest_loop, self._shape = maximize, longest_loop, shape
        # A closed route then outweighs the difference between any two loops of open ones.
        self._closed_factor = 1 if self._closed is None else 2 * longest_loop + 1
        found = in_whole_units(self._real)
        largest = int(largest_size(found[0])) if found else _ROOM + 1
        self.quick_is_exact = largest * self._closed_factor * longest_loop <= _ROOM
        if found and self.quick_is_exact:
            self.quick = self.exact = self._finished(*found, largest, self._closed_factor)
            self.faithful = True
            """Whether `quick` is `exact` but for the last digits of unrounded floats."""
        else:
            largest_real = largest_size(self._real)
            self.quick = self._rounded(min(largest_real, self._ceiling))
            self.faithful = not found and largest_real <= self._ceiling

    @cached_property
    def exact(self) -> WholeCosts:
        dwarfing = np.abs(self._real) > self._ceiling
        parts = [(part, *_exactly(self._real[part])) for part in (~dwarfing, dwarfing) if part.any()]
        units = [unit for _, _, unit in parts]
        unit = Fraction(math.gcd(*(u.numerator for u in units)), math.lcm(*(u.denominator for u in units)))
        values = np.empty(self._real.shape, dtype=object)
        for part, whole, own_unit in parts:
            values[part] = whole if own_unit == unit else whole * int(own_unit / unit)
        return self._finished(values, unit, max(values.max(), -values.min()), self._closed_factor)

    def with_huge_closed(self) -> "Costs":
        """Return costs in which a big M that takes the digits of the others is a closed route; else these costs.

        No route costs more there than here, so a basis that is optimal there, with no closed route, is optimal here.
        """
        if self.quick_is_exact:
            return self
        sizes = self._sizes
        jumps = np.flatnonzero(sizes[1:] / _HUGE > sizes[:-1])
        if not (jumps := jumps[jumps >= (len(sizes) - 1) // 2]).size:
            return self
        limit = float(sizes[jumps[0]]) * math.sqrt(_HUGE)
        is_huge = self._real < -limit if self._maximize else self._real > limit
        if not is_huge.any():
            return self
        closed = is_huge if self._closed is None else is_huge | self._closed
        if not np.any(self._real, where=~closed):
            return self
        lowered = Costs(self._real, closed, self._maximize, self._longest_loop, self._shape)
        least = float(np.abs(self._real[is_huge]).min())
        return lowered if lowered.quick.closed_cost * lowered.quick.unit <= least else self

    def quick_suffices(self, arcs: Sequence[int] | Indices, flows: Sequence[int] | Integers, shipped: int) -> bool:
        """Whether a plan that is optimal on `quick` is thereby optimal on the real costs."""
        if self.quick_is_exact or not self.faithful:
            return self.quick_is_exact
        return self._affordable_noise(self.quick.values.take(arcs), flows, shipped) >= self.quick.noise

    def proves(self, cells: Indices, flows: Integers, shipped: int) -> bool:
        """Whether a basis that is optimal on `quick` needs no more work: it has no closed route, and enough digits."""
        has_closed = (self.quick.values.take(cells) == self.quick.closed_cost).any()
        return not has_closed and self.quick_suffices(cells, flows, shipped)

    def tolerance(self, costs: Integers, flows: Integers, shipped: int) -> int:
        """Return how far below 0 a reduced cost on `quick` may be, for a plan that ships `flows` at `costs`.

        Rounding turns ties into differences of a few units, which would take many rounds to settle.
        """
        if self.quick_is_exact:
            return 0
        return max(min(self._affordable_noise(costs, flows, shipped), self._longest_loop), 0)

    def _affordable_noise(self, costs: Integers, flows: Sequence[int] | Integers, shipped: int) -> int:
        """Return the most noise that keeps a plan within `GAP_TOLERANCE`; below 0 if rounding alone may not.

        Rounding moves the total of any plan by at most half a unit for each of the `shipped`, which bounds the gap.
        """
        if not shipped:
            return self._longest_loop
        sizes = np.abs(costs, dtype=np.float64)
        if self._closed is not None:
            sizes[costs == self.quick.closed_cost] = 0
        shares = flows / shipped if isinstance(flows, np.ndarray) else [min(flow, shipped) / shipped for flow in flows]
        return math.floor((float(sizes @ shares) * GAP_TOLERANCE - 1) / 2)

    @cached_property
    def _sizes(self) -> Floats:
        """The distinct absolute values of a sample of the costs, ascending and without 0."""
        sample = self._real.reshape(-1)[:: self._real.size // _SAMPLE | 1]
        sizes = np.sort(np.abs(sample))
        return sizes[np.diff(sizes, prepend=0) > 0]

    @cached_property
    def _ceiling(self) -> float:
        """Costs above this dwarf the ordinary ones, as 1e32 for a route to avoid does."""
        return float(self._sizes[len(self._sizes) // 10]) * _DWARFING if self._sizes.size else math.inf

    def _rounded(self, largest: float) -> WholeCosts:
        # A smaller charge for closed routes leaves more digits. If it proves too small, `exact` takes over.
        closed_factor = min(self._closed_factor, 512)
        steps = min(2**48, _ROOM // (closed_factor * self._longest_loop))

        def in_steps(part: Floats) -> Floats:
            scaled = np.clip(part, -largest, largest)
            scaled /= largest
            scaled *= float(steps)
            return np.rint(scaled, out=scaled)

        noise = self._longest_loop if self._real.size <= MAX_STEP_ROUTES else 0
        return self._finished(self._real, Fraction(largest) / steps, steps, closed_factor, noise, in_steps)

    def _finished(
        self,
        whole: Integers,
        unit: Fraction,
        largest: int,
        closed_factor: int,
        noise: int = 0,
        made_whole: Callable[[Floats], Floats] = np.asarray,
    ) -> WholeCosts:
        closed_cost = largest * closed_factor + 1
        narrow = closed_cost * self._longest_loop < 2**28
        values = np.zeros(self._shape, dtype=object if whole.dtype == object else np.int32 if narrow else np.int64)
        real_part = values[tuple(map(slice, whole.shape))]
        for block in row_blocks(whole.shape):
            real_part[block] = made_whole(whole[block])
        if self._maximize:
            np.negative(real_part, out=real_part)
        if self._closed is not None:
            real_part[self._closed] = closed_cost
        values.flags.writeable = False
        return WholeCosts(values, unit, closed_cost, noise)


_prepared: WeakKeyDictionary[Problem, Costs] = WeakKeyDictionary()


def costs_of(problem: Problem) -> Costs:
    """The costs of the balanced table, prepared once for each problem."""
    if problem not in _prepared:
        shape = problem.balance.shape
        _prepared[problem] = Costs(problem.costs, problem.closed, problem.maximize, 2 * min(shape) + 1, shape)
    return _prepared[problem]


def _exactly(values: Floats) -> tuple[Integers, Fraction]:
    """`values` as Python ints and their unit: as on paper where that can be told, and else bit for bit."""
    if found := in_whole_units(values):
        return found[0].astype(np.int64).astype(object), found[1]
    distinct = np.unique(values)
    if len(distinct) <= 64:
        fractions = [on_paper(value) for value in distinct.tolist()]
        denominator = math.lcm(*(fraction.denominator for fraction in fractions))
        whole = np.array([int(fraction * denominator) for fraction in fractions], dtype=object)
        return whole[np.searchsorted(distinct, values)], Fraction(1, denominator)
    return bit_for_bit(values)
