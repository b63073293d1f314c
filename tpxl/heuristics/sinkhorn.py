"""Scale the rows and columns of a positive matrix until its line sums match supply and demand."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from tpxl.model.arrays import Floats, row_blocks


def scalings(
    kernel: NDArray[Any],
    supply: NDArray[Any],
    demand: NDArray[Any],
    sweeps: int,
    overshoot: float,
    tolerance: float = 0.0,
) -> tuple[NDArray[Any], NDArray[Any]]:
    """Row and column factors by Sinkhorn's sweeps, in the precision of the arguments.

    The sweeps go further than plain scaling would, by the fraction `overshoot`, which takes far fewer of them. With a
    `tolerance` they end once the column sums miss the demands by less than that in all, and the fraction starts low,
    because an easy table settles sooner that way.
    """
    rows, columns = np.ones_like(supply), np.ones_like(demand)
    # A block is used twice in a sweep, the second time from the cache.
    blocks = row_blocks(kernel.shape, 1 << 18)
    for sweep in range(sweeps):
        power = overshoot if 0 < sweep < sweeps - 1 else 0.0
        if tolerance:
            power = min(power, sweep / (sweep + 5))
        arriving = np.zeros_like(demand)
        for block in blocks:
            rows[block] = _overshot(rows[block], supply[block] / (kernel[block] @ columns), power)
            arriving += rows[block] @ kernel[block]
        if tolerance and np.abs(columns * arriving - demand).sum() < tolerance:
            return rows, demand / arriving
        columns = _overshot(columns, demand / arriving, power)
    return rows, columns


def _overshot(before: NDArray[Any], after: NDArray[Any], power: float) -> NDArray[Any]:
    """`after`, carried on from `before` by a bounded amount."""
    return after * np.minimum(np.maximum(after / before, 0.2), 5.0) ** power if power else after


def newton_scalings(
    kernel: Floats, supply: Floats, demand: Floats, steps: int, tolerance: float
) -> tuple[Floats, Floats]:
    """The same factors by Newton's method, which settles what sweeps would take thousands of rounds for.

    A step solves one equation for each line of the shorter side, so it suits only small or thin tables.
    """
    if len(supply) > len(demand):
        return newton_scalings(kernel.T, demand, supply, steps, tolerance)[::-1]
    rows, columns = scalings(kernel, supply, demand, 4, 0.5)
    for _ in range(steps):
        leaving = rows * (kernel @ columns)
        missing = supply - leaving
        if np.abs(missing).sum() < tolerance:
            break
        links = kernel * rows[:, None]
        links *= columns / np.sqrt(demand)
        # The damping keeps a step short where a group of lines has almost no link to the rest.
        hessian = np.diag(leaving * (1 + 1e-6) + np.abs(missing) / 20) - links @ links.T
        step = np.clip(np.linalg.solve(hessian, missing), -15, 15)
        for _ in range(8):
            next_rows = rows * np.exp(step)
            next_columns = demand / (next_rows @ kernel)
            if supply @ step + demand @ np.log(next_columns / columns) > missing @ step / 10:
                break
            step /= 2
        rows, columns = next_rows, next_columns
    return rows, columns
