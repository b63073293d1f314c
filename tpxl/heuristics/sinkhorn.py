"""Estimate the optimal dual prices by Sinkhorn scaling, with no exact solver.

At a temperature T, scaling the rows and columns of exp(−reduced cost ÷ T) to match supply and demand gives the prices
of a blurred problem. They approach the true ones as T falls.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tpxl.model.arrays import Floats, row_blocks

_LEAST_STAGES, _MOST_STAGES = 7, 36
_COOLING = 3
_SWEEPS = 30
_OVERSHOOT = 0.8
_SAMPLE = 20_000


def estimate_prices(costs: Floats, supply: Floats, demand: Floats, closed_cost: float) -> tuple[Floats, Floats]:
    """Prices u and v for a balanced table."""
    u = costs.min(axis=1)
    kernel = costs - u[:, None]
    v = kernel.min(axis=0)
    kernel -= v
    temperatures = _schedule(kernel, closed_cost)
    supply, demand = supply / supply.sum(), demand / demand.sum()
    for temperature in temperatures:
        for block in row_blocks(costs.shape):
            part = np.subtract(u[block, None], costs[block], out=kernel[block])
            part += v
            part /= temperature
            np.exp(np.clip(part, -100, 100, out=part), out=part)
        rows, columns = scalings(kernel, supply, demand, _SWEEPS, _OVERSHOOT)
        u, v = u + temperature * np.log(rows), v + temperature * np.log(columns)
    if not temperatures:
        return u, v
    # The last digits differ between processors and would settle ties, so the prices go on a coarser grid. The odd
    # offset keeps round prices away from the points where rounding turns.
    grid = math.ldexp(1.0, math.frexp(temperatures[-1])[1] - 6)
    return np.floor(u / grid + 0.382) * grid, np.floor(v / grid + 0.382) * grid


def _schedule(reduced: Floats, closed_cost: float) -> list[float]:
    """From an eighth of the mean reduced cost down to well below the small reduced costs, which decide the plan."""
    stride = reduced.size // _SAMPLE + 1
    while math.gcd(stride, reduced.shape[1]) > 1:
        stride += 1
    sample = reduced.ravel()[::stride]
    sample = sample[sample < closed_cost / 2]
    positive = np.sort(sample[sample > 1e-13])
    if not positive.size:
        # Either all plans cost the same, or only the closed routes matter and any temperature will do.
        return [1.0] * _LEAST_STAGES if reduced.any() else []
    hottest = float(sample.mean()) / 8
    # Huge costs raise the mean, but neither the lower quartile nor the rank that a plan's cells have.
    quartile = len(positive) // 4
    coldest = min(positive[quartile] / 2500, positive[min(sum(reduced.shape) // stride, quartile)] / 16)
    stages = min(max(_LEAST_STAGES, 1 + math.ceil(math.log(hottest / coldest, _COOLING))), _MOST_STAGES)
    return [hottest / _COOLING**stage for stage in range(stages)]


def scalings(
    kernel: NDArray[Any], supply: NDArray[Any], demand: NDArray[Any], sweeps: int, overshoot: float
) -> tuple[NDArray[Any], NDArray[Any]]:
    """Row and column factors that bring the line sums of `kernel` towards `supply` and `demand`, in its precision.

    Each sweep but the first and the last goes further than plain scaling would, by the fraction `overshoot`, which
    takes far fewer sweeps.
    """
    rows, columns = np.ones_like(supply), np.ones_like(demand)
    # A block is used twice in a sweep, the second time from the cache.
    blocks = row_blocks(kernel.shape, 1 << 18)
    for sweep in range(sweeps):
        power, arriving = overshoot if 0 < sweep < sweeps - 1 else 0.0, np.zeros_like(demand)
        for block in blocks:
            rows[block] = _overshot(rows[block], supply[block] / (kernel[block] @ columns), power)
            arriving += rows[block] @ kernel[block]
        columns = _overshot(columns, demand / arriving, power)
    return rows, columns


def _overshot(before: NDArray[Any], after: NDArray[Any], power: float) -> NDArray[Any]:
    """`after`, carried on from `before` by a bounded amount."""
    return after * np.minimum(np.maximum(after / before, 0.2), 5.0) ** power if power else after
