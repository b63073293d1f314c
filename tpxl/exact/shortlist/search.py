"""The proven optimum of a large table, with its basis."""

from typing import NamedTuple

import numpy as np

from tpxl.exact.core import lemon
from tpxl.exact.shortlist.proof import PricedPlan, Tolerance, WholeTable
from tpxl.exact.shortlist.rounds import optimum_by_rounds
from tpxl.exact.shortlist.spanning import optimal_basis
from tpxl.exact.shortlist.staircase import proven, staircase
from tpxl.model.arrays import Indices, Integers, row_blocks


class BasicPlan(NamedTuple):
    """Flows on cells, given as flat positions. The first m + n − 1 are an optimal basis, and the rest are full."""

    cells: Indices
    flows: Integers


def large_optimum(table: WholeTable, tolerance: Tolerance) -> BasicPlan | None:
    """Return the optimum; None if only pivoting on the whole table can find it, or show that there is no plan."""
    n = len(table.demand)
    rows, columns = np.flatnonzero(table.supply), np.flatnonzero(table.demand)
    if not rows.size:
        return None
    # The search sees only the lines that ship anything, with the shorter side as its rows.
    is_turned = len(rows) > len(columns)
    costs = _part(table.costs, rows, columns, is_turned)
    capacity = None if table.capacity is None else _part(table.capacity, rows, columns, is_turned)
    supply, demand = table.supply[rows], table.demand[columns]
    busy = WholeTable(costs, demand, supply, capacity) if is_turned else WholeTable(costs, supply, demand, capacity)
    if not (plan := _priced_optimum(busy, tolerance)):
        return None
    basis, potentials = optimal_basis(busy, plan)
    cells, flows = _basis_first(plan, basis)
    first, second = np.divmod(cells, costs.shape[1])
    cells = rows[second] * n + columns[first] if is_turned else rows[first] * n + columns[second]
    u = -potentials[len(columns) :] if is_turned else potentials[: len(rows)]
    v = potentials[: len(columns)] if is_turned else -potentials[len(rows) :]
    links = _empty_line_links(table, u, v)
    return BasicPlan(np.append(links, cells), np.append(np.zeros(len(links), dtype=np.int64), flows))


def _priced_optimum(table: WholeTable, tolerance: Tolerance) -> PricedPlan | None:
    start = staircase(table)
    if start and table.capacity is None and (plan := proven(table, start, tolerance)):
        return plan
    if not lemon.can_carry(int(table.supply.sum())):
        return None
    return optimum_by_rounds(table, tolerance, start)


def _part(values: Integers, rows: Indices, columns: Indices, is_turned: bool) -> Integers:
    if len(rows) < values.shape[0]:
        values = values[rows]
    if len(columns) < values.shape[1]:
        values = values.take(columns, axis=1)
    return np.ascontiguousarray(values.T) if is_turned else values


def _basis_first(plan: PricedPlan, basis: Indices) -> BasicPlan:
    """Return the cells of `basis` and then the other cells that ship, with their flows."""
    used = np.flatnonzero(plan.flows)
    cells, first = np.unique(np.append(plan.cells[used], basis), return_index=True)
    flows = np.append(plan.flows[used], np.zeros(len(basis), dtype=np.int64))[first]
    is_outside = np.ones(len(cells), dtype=np.bool_)
    is_outside[np.searchsorted(cells, basis)] = False
    order = np.argsort(is_outside, kind="stable")
    return BasicPlan(cells[order], flows[order])


def _empty_line_links(table: WholeTable, u: Integers, v: Integers) -> Indices:
    """Return a basis cell for each line that ships nothing: its cheapest at the prices `u` and `v` of the others."""
    costs, n = table.costs, len(table.demand)
    rows, empty_rows, empty_columns = (
        np.flatnonzero(mask) for mask in (table.supply, table.supply == 0, table.demand == 0)
    )
    prices, links = np.zeros(n, dtype=np.int64), []
    prices[table.demand > 0] = v
    reduced = costs[rows[:, None], empty_columns] - u[:, None]
    prices[empty_columns] = reduced.min(axis=0)
    links.append(rows[reduced.argmin(axis=0)] * n + empty_columns)
    for block in row_blocks((len(empty_rows), n)):
        links.append(empty_rows[block] * n + (costs[empty_rows[block]] - prices).argmin(axis=1))
    return np.concatenate(links)
