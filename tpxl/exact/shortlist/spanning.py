"""Find the basis of a plan that prices have proven optimal."""

import numpy as np

from tpxl.exact.shortlist.proof import PricedPlan, WholeTable
from tpxl.model.arrays import Indices, Integers
from tpxl.model.forest import Forest


def tight_forest(table: WholeTable, plan: PricedPlan) -> Indices:
    """Return positions in `plan.cells`: the cells between their bounds, then others with no reduced cost.

    None closes a loop. They are a basis if there are m + n − 1 of them.
    """
    m, n = table.costs.shape
    is_between = (plan.flows > 0) & ~plan.is_full(table)
    between = np.flatnonzero(is_between)
    if len(between) == m + n - 1:
        return between
    spare = np.flatnonzero(~is_between & (plan.reduced_costs(table.costs) == 0))
    parts, (rows, columns) = _parts(plan.cells[between], m, n), np.divmod(plan.cells[spare], n)
    return np.append(between, spare[Forest(parts.max() + 1).grow(parts[rows], parts[m + columns])])


def optimal_basis(table: WholeTable, plan: PricedPlan) -> tuple[Indices, Integers]:
    """Return the cells of a basis whose own potentials prove the plan, and those potentials.

    Where the cells with no reduced cost leave a group of lines apart, its prices are moved until one more cell has
    none. That is the cell whose reduced cost is nearest to 0, so no other changes its sign.
    """
    costs, (m, n) = table.costs, table.costs.shape
    basis = plan.cells[tight_forest(table, plan)]
    if len(basis) == m + n - 1:
        return basis, plan.potentials
    parts, potentials, links = _parts(basis, m, n), plan.potentials.copy(), []
    sizes = np.bincount(parts)
    for _ in range(len(sizes) - 1):
        part = sizes.argmin()
        inside = parts == part
        rows, columns = np.flatnonzero(inside[:m]), np.flatnonzero(inside[m:])
        leaving = costs[rows] + potentials[m:] - potentials[rows, None]
        arriving = costs[:, columns].T + potentials[m + columns, None] - potentials[:m]
        gap_out, row, column = _nearest(leaving, columns)
        gap_in, own_column, other_row = _nearest(arriving, rows)
        if abs(gap_out) <= abs(gap_in):
            shift, other, cell = gap_out, parts[m + column], rows[row] * n + column
        else:
            shift, other, cell = -gap_in, parts[other_row], other_row * n + columns[own_column]
        potentials[inside] += shift
        parts[inside] = other
        sizes[other], sizes[part] = sizes[other] + sizes[part], m + n + 1
        links.append(cell)
    return np.append(basis, links), potentials


def _nearest(reduced: Integers, barred: Indices) -> tuple[int, int, int]:
    """Return the value nearest to 0 outside the `barred` columns, with its row and column; a huge one if none is."""
    far = np.iinfo(np.int64).max
    if not reduced.size:
        return far, 0, 0
    reduced[:, barred] = far
    row, column = divmod(int(np.abs(reduced).argmin()), reduced.shape[1])
    return reduced.item(row, column), row, column


def _parts(cells: Indices, m: int, n: int) -> Indices:
    """Return a number from 0 up for each line, which it shares with just the lines that `cells` join it to."""
    labels, rows, columns = np.arange(m + n), cells // n, m + cells % n
    while (is_apart := rows != columns).any():
        rows, columns = rows[is_apart], columns[is_apart]
        np.minimum.at(labels, np.maximum(rows, columns), np.minimum(rows, columns))
        while ((further := labels[labels]) != labels).any():
            labels = further
        rows, columns = labels[rows], labels[columns]
    numbers: Indices = (labels == np.arange(m + n)).cumsum() - 1
    return numbers[labels]
