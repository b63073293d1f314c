"""Estimate the optimal dual prices u and v with no exact solver, and take them off the costs.

At a temperature T, scaling the rows and columns of exp(−reduced cost ÷ T) to match supply and demand gives the prices
of a blurred problem. They approach the true ones as T falls.
"""

import math
from typing import NamedTuple

import numpy as np

from tpxl.heuristics.engine.work import WorkMeter
from tpxl.heuristics.sinkhorn import newton_scalings, scalings
from tpxl.model.arrays import Floats, row_blocks

_SAMPLE = 20_000
_COOLING = 4
_NEWTON_WORK = 3_000_000
"""Newton's method is used where a step takes at most this many multiplications."""
_GRID = 64
"""Prices are rounded to the temperature divided by this."""


class CostLevels(NamedTuple):
    """Two sizes of a table's positive costs, after each row's and then each column's least is taken off."""

    near: float
    """That of the few cheap cells in each line among which a good plan chooses."""
    mean: float
    """That of any cell: about what a unit pays if a poor fill strands it."""


def cost_levels(costs: Floats, closed_cost: float) -> CostLevels:
    """The levels of the open routes, from a sample if the table is large."""
    reduced = _less_line_minima(costs).ravel()
    stride = reduced.size // _SAMPLE + 1
    while math.gcd(stride, costs.shape[1]) > 1:
        stride += 1
    for step in (stride, 1):
        sample = reduced[::step]
        if positive := np.sort(sample[(sample > 1e-13) & (sample < closed_cost / 2)]).tolist():
            rank = min(sum(costs.shape) // step, len(positive) // 4)
            # The second figure holds where nearly all costs are a typed big M.
            near = min(positive[rank], 16 * positive[rank // 8])
            return CostLevels(near, math.fsum(positive) / len(positive))
    # All plans that avoid the closed routes cost the same, so any temperature will do.
    return CostLevels(1.0, 1.0)


def reduced_costs(costs: Floats, supply: Floats, demand: Floats, levels: CostLevels, meter: WorkMeter) -> Floats:
    """cost − u − v for a balanced table. The lower a cell's figure, the more the blurred plan ships on it."""
    # The more a stranded unit costs, and the less work a stage takes, the further the cooling goes.
    stakes = min(max(levels.mean / levels.near, 30), 250)
    depth = min(max(1500 * stakes * stakes / costs.size, 12), 10_000)
    temperatures = [min(levels.near / depth, levels.mean / 400)]
    while temperatures[-1] < levels.mean / 20:
        temperatures.append(temperatures[-1] * _COOLING)
    meter.charge(len(temperatures) * (400_000 + (10 + round(stakes / 3)) * costs.size))
    reduced = _less_line_minima(costs)
    _add_noise(reduced, min(0.03 * levels.near, 10 * temperatures[0]))
    _subtract_prices(reduced, supply / supply.sum(), demand / demand.sum(), temperatures[::-1], 4 / (depth * stakes))
    return reduced


def _less_line_minima(costs: Floats) -> Floats:
    reduced: Floats = costs - costs.min(axis=1, keepdims=True)
    reduced -= reduced.min(axis=0)
    return reduced


def _add_noise(reduced: Floats, size: float) -> None:
    """Make one of many equally good plans the best, since a blend of them all says little about which cell to fill.

    The logarithm's long tail keeps a line's least entries about `size` apart, however many of them tie.
    """
    stream = np.random.PCG64(0)
    for block in row_blocks(reduced.shape):
        part = reduced[block]
        draws = stream.random_raw(part.size // 4 + 1).view(np.uint16)[: part.size].reshape(part.shape)
        # Rounding drops the last digits of the logarithm, which differ between processors.
        part += np.log((draws + 0.5) / 65536).astype(np.float32) * np.float64(size)


def _subtract_prices(
    reduced: Floats, supply: Floats, demand: Floats, temperatures: list[float], tolerance: float
) -> None:
    """Find the prices at each temperature in turn, starting from a forecast by those before."""
    m, kernel = len(supply), np.empty_like(reduced)
    forecast = change = np.zeros(sum(reduced.shape))
    for stage, temperature in enumerate(temperatures):
        for block in row_blocks(reduced.shape):
            part = reduced[block]
            part -= change[block, None]
            part -= change[m:]
            part = np.multiply(part, -1 / temperature, out=kernel[block])
            np.exp(np.clip(part, -100, 100, out=part), out=part)
        logs = np.log(np.concatenate(_scaled(kernel, supply, demand, tolerance)))
        # The last digits differ between processors and would settle ties, so each stage ends on a coarser grid. The
        # odd offset keeps round figures away from the points where rounding turns.
        correction = np.floor(logs * _GRID + 0.382) * (temperature / _GRID)
        # Prices are nearly linear in the temperature, so the next stage moves them a fixed share of this one's way.
        forecast = (forecast + correction) / _COOLING if stage else forecast
        change = correction + forecast
    reduced -= correction[:m, None]
    reduced -= correction[m:]


def _scaled(kernel: Floats, supply: Floats, demand: Floats, tolerance: float) -> tuple[Floats, Floats]:
    if kernel.size * min(kernel.shape) <= _NEWTON_WORK:
        return newton_scalings(kernel, supply, demand, 12, tolerance)
    return scalings(kernel, supply, demand, min(max(100_000_000 // kernel.size, 30), 150), 0.95, tolerance)
