from itertools import cycle, islice

import numpy as np
from scipy.optimize import linear_sum_assignment

from tpxl.exact.core.simplex import TablePricing, pivots, reduced_costs
from tpxl.exact.core.tree import Entering
from tpxl.exact.table.basis import TableTree

COSTS = np.array([[5, 6, -3, 0, -4], [0, -2, -2, 2, 0], [-4, 5, 2, 4, 0], [4, 3, 0, -3, 3], [1, 0, -3, -2, 2]])
START = {(1, 1): 0, (2, 0): 0, (3, 0): 0, (4, 3): 0, (1, 0): 1, (4, 1): 1, (3, 2): 1, (0, 3): 1, (2, 4): 1}
CYCLE = [18, 0, 20, 19, 22, 4, 12, 2, 8, 7, 16, 6, 15]
"""Cells with a negative reduced cost that, entered in turn, lead from START back to START."""


class CyclingPricing(TablePricing):
    def improving(self, potentials):
        for arc in cycle(CYCLE):
            reduced = reduced_costs(self.costs, potentials).item(arc)
            if reduced >= 0:
                break
            yield Entering(arc, arc // 5, 5 + arc % 5, reduced, self.unlimited)
        yield from super().improving(potentials)


def test_a_cycle_of_degenerate_pivots_is_broken():
    tree = TableTree((5, 5), START)
    tree.price_table(COSTS)
    run = pivots(tree, CyclingPricing(COSTS, 0, tree.unlimited))
    assert not any(pivot.amount or pivot.against_cycling for pivot in islice(run, len(CYCLE)))
    assert tree.cells() == START
    rest = list(islice(run, 100))
    assert rest[0].against_cycling
    assert len(rest) < 100
    assert sum(COSTS[cell] * count for cell, count in tree.cells().items()) == COSTS[linear_sum_assignment(COSTS)].sum()
