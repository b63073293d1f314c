"""Complete a loop-free plan to a basis: a spanning tree of the balanced table."""

import math
from collections.abc import Iterable, Mapping

import numpy as np

from tpxl.model.arrays import Floats, Indices, Integers, Route, row_blocks
from tpxl.model.forest import Forest


def completed(
    flows: Mapping[Route, int], costs: Floats | Integers, preferred: Iterable[Route] = ()
) -> dict[Route, int]:
    """Add zeros to loop-free `flows` until they are a basis: on `preferred` cells, then on the cheapest.

    No zero closes a loop. Of equally cheap cells the first is taken, row by row. `costs` must be finite.
    """
    m, n = costs.shape
    forest, basis = Forest(m + n), dict(flows)
    for row, column in flows:
        forest.join(row, m + column)
    while forest.parts > 1:
        for row, column in preferred or _cheapest_links(costs, forest.labels()):
            if forest.parts > 1 and forest.join(row, m + column):
                basis[row, column] = 0
        preferred = ()
    return basis


def _cheapest_links(costs: Floats | Integers, trees: Indices) -> Iterable[Route]:
    """The cheapest cell that leads out of each tree but the largest: one round of Borůvka's algorithm."""
    m, largest = len(costs), np.bincount(trees).argmax()
    barred = np.iinfo(costs.dtype.str).max if costs.dtype.kind == "i" else math.inf
    best: dict[int, tuple[float, Route]] = {}
    for table, own, crossing in ((costs, trees[:m], trees[m:]), (costs.T, trees[m:], trees[:m])):
        outside = np.flatnonzero(own != largest)
        for block in row_blocks((len(outside), len(crossing))):
            lines = outside[block]
            links = np.where(own[lines, None] == crossing, barred, table[lines])
            for at, (line, cross) in enumerate(zip(lines.tolist(), links.argmin(axis=1).tolist(), strict=True)):
                link = links.item(at, cross), (line, cross) if table is costs else (cross, line)
                best[own.item(line)] = min(link, best.get(own.item(line), link))
    return [cell for _, cell in best.values()]
