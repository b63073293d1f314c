"""Solve a shortlist with LEMON, add the cells that its prices show to be missing, and repeat until none is.

A shortlist need not be able to carry the supply. A hub takes from or gives to any row at a toll, which also keeps each
row's price within that toll of its estimate. The toll rises until the hub is out of use.
"""

import numpy as np

from tpxl.exact.core import lemon
from tpxl.exact.shortlist.choice import shortlist
from tpxl.exact.shortlist.proof import PricedPlan, Tolerance, WholeTable, improving_cells
from tpxl.exact.shortlist.sampling import merged, sample
from tpxl.exact.shortlist.saturation import column_reduced, saturated, undecided
from tpxl.model.arrays import Indices, Integers

_FIRST_TOLL, _FIRST_TOLL_WITH_CAPACITIES = 3, 1
"""In multiples of the largest reduced cost on the shortlist."""
_HIGHEST_TOLL = 2**57
"""With this bound on tolls and estimated prices, LEMON's potentials fit 64 bits."""


def optimum_by_rounds(table: WholeTable, tolerance: Tolerance, start: PricedPlan | None) -> PricedPlan | None:
    """Return the proven optimum of a table with no empty line and no more rows than columns.

    `start` is a plan that is nearly optimal but for any capacities. Returns None if the hub stays in use, as it does
    when capacities leave no plan, or if most cells would be listed.
    """
    costs, (m, n), total = table.costs, table.costs.shape, table.supply.sum()
    full_cells = 0.0 if table.capacity is None else _full_cells(table.capacity, float(total))
    if full_cells > costs.size / 4:
        return None
    estimate = start.potentials[:m] if start else None
    listed = shortlist(costs, table.supply / total, table.demand / total, True, full_cells, estimate)
    if start:
        listed = listed._replace(cells=merged(listed.cells, start.cells))
    if table.capacity is not None:
        listed = saturated(table, table.capacity, listed)
    cells, prices, blur, full = listed
    toll, is_pruned = int((_FIRST_TOLL if table.capacity is None else _FIRST_TOLL_WITH_CAPACITIES) * blur) + 1, False
    while True:
        plan, uses_hub = _solved(table, cells, full, prices, min(toll, _HIGHEST_TOLL))
        reduced, noise = plan.reduced_costs(costs), tolerance(costs.take(plan.cells), plan.flows)
        is_dear = reduced[len(cells) :] > 0
        missing = improving_cells(costs, plan.potentials, noise, np.sort(plan.cells[plan.is_full(table)]))
        missing, full = np.append(missing, full[is_dear]), full[~is_dear]
        if not missing.size and not uses_hub:
            return plan.narrowed(table)
        more = merged(cells, missing)
        if len(more) == len(cells) and (not uses_hub or toll >= _HIGHEST_TOLL):
            return None
        if uses_hub:
            toll *= 2 if missing.size else 8
        elif not is_pruned:
            # These prices are nearly right, so half of the list will do. Pruning only once rules out a cycle.
            cells, full = undecided(plan.cells, reduced, n, len(cells) // 2)
            more, is_pruned = merged(cells, missing), True
        cells, prices = more, np.append(plan.potentials[:m], -plan.potentials[m:])


def _full_cells(capacity: Integers, total: float) -> float:
    """Return about how many cells it takes to ship everything, if each carries its capacity."""
    return total / max(float(np.minimum(sample(capacity), total / len(capacity)).mean()), 1.0)


def _solved(table: WholeTable, cells: Indices, full: Indices, prices: Integers, toll: int) -> tuple[PricedPlan, bool]:
    """Return the best plan on `cells` and the hub that fills the cells `full`, and whether it uses the hub."""
    m, n = table.costs.shape
    rows, columns = np.divmod(cells, n)
    u = np.clip(prices[:m] - prices[0], -_HIGHEST_TOLL, _HIGHEST_TOLL)
    costs, v = column_reduced(table.costs.take(cells) - u[rows], columns, n)
    supply, demand, flows = table.supply.copy(), table.demand.copy(), table.demand[columns]
    if table.capacity is None:
        # A column with one listed cell has no choice, so LEMON need not see it. Most columns of a thin table are such.
        has_choice, filled = np.bincount(columns, minlength=n) > 1, flows[:0]
        served, capacities = np.arange(m), None
    else:
        has_choice, filled = np.ones(n, dtype=np.bool_), table.capacity.take(full)
        np.subtract.at(supply, full // n, filled)
        np.subtract.at(demand, full % n, filled)
        raised = np.clip(prices[m:] + prices[0] - v, 0, _HIGHEST_TOLL)
        costs, v, served = costs - raised[columns], v + raised, np.arange(m + n)
        capacities = np.append(table.capacity.take(cells), np.full(2 * (m + n), lemon.UNLIMITED))
    free, forced = np.flatnonzero(has_choice[columns]), np.flatnonzero(~has_choice[columns])
    np.subtract.at(supply, rows[forced], flows[forced])

    # The nodes are the rows, the columns that have a choice, and the hub.
    nodes = m - 1 + has_choice.cumsum()
    hub = np.full(len(served), nodes[-1] + 1)
    tails, heads = np.concatenate([rows[free], served, hub]), np.concatenate([nodes[columns[free]], hub, served])
    costs = np.append(costs[free], np.full(2 * len(hub), toll))
    net_supply = np.concatenate([supply, -demand[has_choice], [0]])
    found, potentials = lemon.solve_any(tails, heads, costs, net_supply, capacities)

    flows[free] = found[: len(free)]
    column_potentials = potentials[nodes]
    column_potentials[columns[forced]] = potentials[rows[forced]]
    potentials = np.concatenate([potentials[:m] + u, column_potentials - v])
    return PricedPlan(np.append(cells, full), np.append(flows, filled), potentials), bool(found[len(free) :].any())
