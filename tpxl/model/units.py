"""Recover the numbers that the user meant, as whole multiples of one unit.

0.1 + 0.2 is not 0.3 in floats, but 1 + 2 is 3 in tenths. The solvers count in such units, so what is equal on paper
is equal to them.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import starmap
from operator import mul

import numpy as np

from tpxl.model.arrays import Floats, Integers, largest_size, row_blocks
from tpxl.model.errors import LimitError

NOISE = 1e-13
"""The relative error that a few spreadsheet operations leave on a number."""

_LARGEST_EXACT = 2**53
_SAMPLE = 256
_MANY_BOUNDS = 1000


def in_whole_units(values: Floats) -> tuple[Floats, Fraction] | None:
    """Finite `values` as whole numbers without a common factor, and their unit; None if no unit fits in 53 bits.

    >>> in_whole_units(np.array([0.1 + 0.2, 1.5]))
    (array([1., 5.]), Fraction(3, 10))
    """
    if not values.size:
        return values, Fraction(1)
    denominator = 1
    # A sample finds the unit, or that there is none, for far less than a pass over a large table.
    for part in (values.flat[:_SAMPLE], values) if values.size > _SAMPLE else (values,):
        largest = largest_size(part)
        while True:
            if denominator > 1e300 or largest * denominator > _LARGEST_EXACT:
                return None
            whole, stray = _round_off(part, denominator)
            if stray is None:
                break
            finer = math.lcm(denominator, _denominator(stray))
            if finer == denominator:
                return None
            denominator = finer
    factor = math.gcd(*map(int, whole.flat[:_SAMPLE].tolist()))
    if factor != 1:
        factor = int(np.gcd.reduce(whole.astype(np.int64), axis=None)) or 1
        whole = whole / factor
    return whole, Fraction(factor, denominator)


def on_paper(value: float) -> Fraction:
    """One number as a short decimal or a simple fraction, or else exactly as it is."""
    if value.is_integer() and abs(value) <= _LARGEST_EXACT:
        return Fraction(int(value))
    decimal = Fraction(f"{value:.12g}")
    if abs(value - decimal) <= NOISE * abs(value):
        return decimal
    simple = Fraction(value).limit_denominator(100_000)
    return simple if abs(value - simple) <= NOISE / 100 * abs(value) else Fraction(repr(value))


def count_quantities(quantities: Floats) -> tuple[list[int], Fraction, int]:
    """Quantities as Python ints, their unit, and the number of units by which their sums may be off."""
    if found := in_whole_units(quantities):
        return found[0].astype(np.int64).tolist(), found[1], 0
    values = quantities.tolist()
    if all(float(f"{value:.12g}") == value for value in values):
        decimals = [Fraction(repr(value)) for value in values]
        denominator = math.lcm(*(decimal.denominator for decimal in decimals))
        return [int(decimal * denominator) for decimal in decimals], Fraction(1, denominator), 0
    # The sum fills 61 bits, unless that would leave the smallest quantity fewer than 34.
    largest, smallest = max(values), min(value for value in values if value)
    sum_bits = math.frexp(largest)[1] + math.frexp(math.fsum(value / largest for value in values))[1]
    exponent = min(sum_bits - 61, math.frexp(smallest)[1] - 34)
    unit = Fraction(2) ** exponent
    counts = [round(Fraction(value) / unit) for value in values]
    return counts, unit, len(counts) + (sum(counts) >> 50)


def count_with_bounds(values: Floats, quantities: int, total: float) -> tuple[Integers, Fraction, int]:
    """Return `count_quantities`, as an array, for so many supplies and demands followed by the bounds on routes.

    `total` is the most that any sum of the counts has to hold.
    """
    if found := in_whole_units(values):
        return found[0].astype(np.int64), found[1], 0
    needed = values[:quantities][values[:quantities] > 0]
    if len(values) > quantities + _MANY_BOUNDS and total < np.inf and needed.min(initial=total) > total / 2**29:
        # Keeping every digit of the smallest of many unrounded bounds would push the counts past 64 bits.
        exponent = math.frexp(total)[1] - 59
        scaled = np.ldexp(values, -exponent)
        return np.rint(scaled, out=scaled).astype(np.int64), Fraction(2) ** exponent, len(values) + 2**9
    counts, unit, dust = count_quantities(values)
    return np.array(counts, dtype=object), unit, dust


def to_float(count: int, unit: Fraction) -> float:
    """`count` units, rounded once."""
    try:
        return count * unit.numerator / unit.denominator
    except OverflowError:
        raise LimitError("A total is too large to show (above 1.8e308). Use smaller costs or quantities.") from None


def to_floats(counts: Sequence[int], unit: Fraction) -> Floats:
    """Return `to_float` of each count."""
    (top, bottom), largest = unit.as_integer_ratio(), max(max(counts, default=1), -min(counts, default=0), 1)
    if max(largest * abs(top), bottom) <= _LARGEST_EXACT:
        return np.array(counts, dtype=np.float64) * top / bottom + 0.0
    to_float(largest, unit)  # Raises if any is too large.
    return np.array([count * top / bottom for count in counts], dtype=np.float64)


def exact_total(costs: Floats, counts: Sequence[int], unit: Fraction) -> float:
    """The sum of cost × quantity, rounded once. The quantities are `counts` of `unit`."""
    if found := in_whole_units(costs):
        whole, cost_unit = found[0].astype(np.int64).tolist(), found[1]
    elif largest_size(costs) <= _LARGEST_EXACT:
        digits, cost_unit = bit_for_bit(costs)
        whole = digits.tolist()
    else:
        # 1e32 means a power of ten, not the nearest float to it.
        ratios = [(Fraction(repr(c)) if abs(c) > _LARGEST_EXACT else c).as_integer_ratio() for c in costs.tolist()]
        finest = max(denominator for _, denominator in ratios)
        whole, cost_unit = [top * (finest // bottom) for top, bottom in ratios], Fraction(1, finest)
    return to_float(sum(starmap(mul, zip(whole, counts, strict=True))), cost_unit * unit)


def bit_for_bit(values: Floats) -> tuple[Integers, Fraction]:
    """Return floats exactly, as Python ints and their unit, which is a power of 2."""
    mantissas, exponents = np.frexp(values)
    lowest = int(exponents.min())
    digits = np.ldexp(mantissas, 53).astype(np.int64).astype(object)
    return digits << (exponents - lowest).astype(object), Fraction(2) ** (lowest - 53)


def _round_off(values: Floats, denominator: int) -> tuple[Floats, float | None]:
    """Return `values` × `denominator` rounded, and the first value that this moves by more than noise."""
    whole = values if denominator == 1 else values * float(denominator)
    for rows in row_blocks(values.shape):
        scaled = whole[rows]
        rounded = np.rint(scaled)
        if (rounded == scaled).all():
            continue
        strays = np.abs(scaled - rounded) > np.minimum(NOISE * np.abs(scaled), 1e-3)
        if strays.any():
            return whole, values[rows].item(int(strays.argmax()))
        whole = values.copy() if whole is values else whole
        whole[rows] = rounded
    return whole, None


def _denominator(value: float) -> int:
    return on_paper(value).denominator
