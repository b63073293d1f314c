"""Turn a plan that a user typed into a basis that MODI can start from."""

from typing import Any

import numpy as np

from tpxl.exact.core.costs import costs_of
from tpxl.exact.core.tree import Entering
from tpxl.exact.table.basis import TableTree
from tpxl.exact.table.modi import refuse_route_limits
from tpxl.exact.table.stranded import is_closed
from tpxl.model.arrays import Route
from tpxl.model.basis import completed
from tpxl.model.errors import InputError
from tpxl.model.forest import Forest
from tpxl.model.plan_check import given_plan, violations, with_dummy
from tpxl.model.problem import Problem
from tpxl.model.units import count_quantities
from tpxl.model.wording import counted, listing


def flows_of_plan(problem: Problem, plan: Any) -> tuple[dict[Route, int], tuple[str, ...]]:
    """A basis that costs no more than the feasible `plan`, and notes on what was changed. See `given_plan`."""
    refuse_route_limits(problem)
    given = given_plan(problem, plan)
    if violation := next(violations(problem, given), None):
        raise InputError(f"plan: {violation}")
    table = with_dummy(problem, given)
    rows, columns = np.nonzero(table)
    counts = count_quantities(table[rows, columns])[0]
    shipped = dict(zip(zip(rows.tolist(), columns.tolist(), strict=True), counts, strict=True))
    loop_free = _without_loops(problem, shipped)
    costs = costs_of(problem).quick.values
    typed = [(row, column) for row, column in np.argwhere(given.zeros).tolist()]
    flows = _exact_flows(problem, completed(loop_free, costs, sorted(typed, key=costs.item)))
    notes = []
    if emptied := [problem.route_name(*cell) for cell in shipped if cell not in loop_free]:
        notes.append(
            "The plan was not basic: its routes formed a loop. "
            f"Moving flow the way that does not worsen the total emptied {listing(emptied)}."
        )
    zeros = [cell for cell in sorted(flows) if not flows[cell]]
    if dropped := [problem.route_name(*cell) for cell in typed if cell not in flows]:
        notes.append(f"Your zero on {listing(dropped)} would close a loop, so it is left out of the basis.")
    if added := [problem.route_name(*cell) for cell in sorted(set(zeros) - set(typed))]:
        notes.append(
            f"The plan is degenerate: it uses {counted(len(flows) - len(zeros), 'route')} and a basis has "
            f"{len(flows)}, so a zero was placed on {listing(added)}."
        )
    return flows, tuple(notes)


def _without_loops(problem: Problem, shipped: dict[Route, int]) -> dict[Route, int]:
    """Move flow around each loop, in the direction that costs no more, until one of its cells is empty."""
    m, n = problem.balance.shape
    forest = Forest(m + n)
    extra = {cell: count for cell, count in shipped.items() if not forest.join(cell[0], m + cell[1])}
    if not extra:
        return shipped
    prepared = costs_of(problem)
    costs = (prepared.quick if prepared.faithful else prepared.exact).values
    loop_free = {cell: count for cell, count in shipped.items() if cell not in extra}
    tree = TableTree((m, n), completed(loop_free, costs), sum(extra.values()))
    tree.price_table(costs)
    for (row, column), count in extra.items():
        reduced = costs.item(row, column) - tree.potentials.item(row) + tree.potentials.item(m + column)
        room = tree.unlimited - count
        if reduced < 0:
            tree.pivot(Entering(row * n + column, row, m + column, reduced, room), count)
        else:
            tree.pivot(Entering(row * n + column, m + column, row, -reduced, count), room)
    return {cell: count for cell, count in tree.cells().items() if count}


def _exact_flows(problem: Problem, basis: dict[Route, int]) -> dict[Route, int]:
    """The flows that the problem's own quantities put on the cells of `basis`."""
    balance, m = problem.balance, problem.balance.shape[0]
    while True:
        tree = TableTree(balance.shape, basis)
        net, flows = [*balance.supply, *(-count for count in balance.demand)], {}
        for node in tree.order[:0:-1].tolist():
            flows[divmod(tree.arc[node], tree.shape[1])] = net[node] if node < m else -net[node]
            net[tree.parent[node]] += net[node]
        if min(flows.values()) >= 0:
            return flows
        # Rounding has left a speck below zero where the plan is degenerate, so a cell across the same cut takes its
        # place. Taking the first such cell each time is Bland's rule for the dual simplex, which cannot cycle.
        _, (row, column) = min((is_closed(problem, *cell), cell) for cell, count in flows.items() if count < 0)
        del basis[row, column]
        forest = Forest(len(net))
        for other_row, other_column in basis:
            forest.join(other_row, m + other_column)
        parts = forest.labels()
        rows, columns = np.flatnonzero(parts[:m] != parts[row]), np.flatnonzero(parts[m:] == parts[row])
        costs = costs_of(problem).quick
        closed = costs.values[np.ix_(rows, columns)] == costs.closed_cost
        first_row, first_column = divmod(int(closed.argmin()), len(columns))
        basis[rows.item(first_row), columns.item(first_column)] = 0
