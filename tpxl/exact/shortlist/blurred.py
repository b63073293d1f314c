"""Improve row prices by Sinkhorn scaling, which spreads the plan over all routes that are nearly the best."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from tpxl.exact.shortlist.sampling import quantile, sample
from tpxl.heuristics.sinkhorn import scalings
from tpxl.model.arrays import Floats, Integers, row_blocks

Singles: TypeAlias = NDArray[np.float32]

_SHARPNESS = 6.0
"""The reduced costs of the routes that share the plan span this many temperatures."""
_OVERSHOOT = 0.75


class BlurredPlan(NamedTuple):
    """Cell (i, j) ships `kernel[i, j] * rows[i] * columns[j]`, as a share of the total."""

    kernel: Singles
    rows: Singles
    columns: Singles
    prices: Integers
    """One for each row."""
    blur: float
    """The reduced cost up to which a route has a part in the plan."""


def blurred_plan(
    costs: Integers, supply: Floats, demand: Floats, prices: Integers, share: float, span: float, sweeps: int
) -> BlurredPlan:
    """Return a plan spread over about `share` of the cells, starting from row `prices`.

    `supply` and `demand` are shares of 1. A reduced cost above `span` is that of a route to avoid.
    """
    kernel = np.empty(costs.shape, dtype=np.float32)
    np.subtract(costs, prices[:, None], out=kernel, casting="unsafe")
    kernel -= kernel.min(axis=0)
    reduced = sample(kernel)
    ordinary = reduced[(reduced > 0) & (reduced <= 2 * span)]
    blur = float(quantile(ordinary, min(share * len(reduced) / len(ordinary), 0.5))) if ordinary.size else 1.0
    temperature = blur / _SHARPNESS
    for block in row_blocks(kernel.shape):
        part = kernel[block]
        part *= np.float32(-1 / temperature)
        np.exp(np.maximum(part, -40, out=part), out=part)
    with np.errstate(all="ignore"):
        rows, columns = scalings(kernel, supply.astype(np.float32), demand.astype(np.float32), sweeps, _OVERSHOOT)
        changes = temperature * np.log(rows / supply)
        if not (np.isfinite(changes).all() and np.isfinite(columns).all()):
            return BlurredPlan(kernel, supply.astype(np.float32), demand.astype(np.float32), prices, blur)
    changes = np.clip(changes - changes.mean(), -(2.0**58), 2.0**58)
    return BlurredPlan(kernel, rows, columns, prices + np.rint(changes).astype(np.int64), blur)
