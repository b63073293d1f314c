"""Costs on a scale where floats compare as numbers do on paper, and the way back to the user's numbers."""

import math
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from tpxl.model.arrays import Floats, largest_size
from tpxl.model.units import in_whole_units
from tpxl.model.wording import number
from tpxl.model.working import Figure

ROUNDING = 1e-14
"""Figures that are not whole numbers tie when they are this close, relative to their size."""

Size = TypeVar("Size", float, Floats)


@dataclass(frozen=True)
class Scale:
    """How a table of figures stands for the user's numbers."""

    unit: float = 1.0
    whole: bool = False
    """Whether all figures are whole numbers, so that sums and differences are exact."""
    noise: float = 0.0
    """The absolute rounding error that a figure may carry."""
    big: float = math.inf
    """The figure that stands for M, the cost of a closed route."""
    tier: tuple[float, float] = (math.inf, 0.0)
    """Where some costs dwarf the rest: the figure that stands for their unit, and that unit."""

    def slack(self, size: Size) -> Size | float:
        """How far apart two figures of about `size` may be and still tie."""
        return 0.0 if self.whole else self.noise + ROUNDING * abs(size)

    def shown(self, figure: float, degree: int = 1) -> Figure:
        """A figure in the user's numbers; `degree` is 2 if it is made of squares."""
        times, rest = _split(figure, math.prod([self.big] * degree))
        if degree > 1 and not times:
            times, rest, degree = (*_split(figure, self.big), 1) if abs(figure) >= self.big / 2 else (0, figure, degree)
        huge, rest = _split(rest, math.prod([self.tier[0]] * degree))
        value = rest * math.prod([self.unit] * degree) + (huge and huge * math.prod([self.tier[1]] * degree))
        value = float(f"{value:.14g}") + 0.0
        if not times:
            return value if math.isfinite(value) else "huge"
        return in_terms_of_m(times, value, "²" if degree > 1 else "")


def in_terms_of_m(times: float, rest: float, power: str = "") -> str:
    """`2M-3`."""
    factor = {1: "", -1: "-"}.get(times, f"{times:.6g}")  # type: ignore[call-overload]
    tail = f"{'+' * (rest > 0)}{number(rest)}" if rest and not power else ""
    return f"{factor}M{power}{tail}"


def dominant(span: float, lines: int) -> float:
    """A round figure that outweighs every sum or mean of figures up to `span`, and if possible stays exact."""
    span = span or 1.0
    wanted = max(min(1e4 * lines * lines * span, 1e14 / lines), 10 * lines * span)
    return float(10.0 ** math.ceil(math.log10(wanted)))


def rescale(costs: Floats) -> tuple[Floats, Scale]:
    """Finite costs as whole numbers where they have a common unit; multiplying them all then changes nothing."""
    figures, scale = _one_tier(costs)
    lines = sum(costs.shape)
    if scale.whole and largest_size(figures) * lines < 2**40:
        return figures, scale
    return _two_tiers(costs, lines) or (figures, scale)


def _one_tier(costs: Floats) -> tuple[Floats, Scale]:
    if found := in_whole_units(costs):
        return found[0], Scale(float(found[1]), whole=True)
    size = largest_size(costs)
    figures = costs / size
    # Costs too large to count, such as 2e20 and 3e20, may still be simple multiples of each other.
    if size > 2**53 and (found := in_whole_units(figures)):
        return found[0], Scale(float(found[1]) * size, whole=True)
    return figures, Scale(size, noise=ROUNDING)


def _two_tiers(costs: Floats, lines: int) -> tuple[Floats, Scale] | None:
    """Bring costs such as 1e32 down to where they still outweigh the rest but no longer round it away."""
    sizes = np.abs(costs)
    if not ((sizes < sizes.max() / 1e9) & (sizes > 0)).any():
        return None
    exponents = np.unique(np.frexp(sizes[sizes > 0])[1])
    huge = sizes >= math.ldexp(0.5, int(exponents[np.diff(exponents).argmax() + 1]))
    figures, low = _one_tier(np.where(huge, 0.0, costs))
    upper, high = _one_tier(costs[huge])
    step = dominant(largest_size(figures), lines)
    if not high.whole or high.unit < step * low.unit:
        return None
    figures[huge] = upper * step
    return figures, Scale(low.unit, low.whole, low.noise, tier=(step, high.unit))


def _split(figure: float, big: float) -> tuple[float, float]:
    """`figure` as a multiple of `big` and a rest. A fractional multiple, as in a mean, leaves no rest."""
    if big == math.inf or not math.isfinite(figure):
        return 0, figure
    times = figure / big
    return (round(times), figure - round(times) * big) if abs(times - round(times)) < 5e-5 else (times, 0.0)
