"""Flow that a basis of the table still has on closed routes."""

import numpy as np

from tpxl.exact.core.bottleneck import Pseudoflow, raise_if_infeasible
from tpxl.exact.table.basis import TableTree
from tpxl.model.problem import Problem


def is_closed(problem: Problem, row: int, column: int) -> bool:
    """Whether a cell of the balanced table is a closed route."""
    m, n = problem.shape
    return row < m and column < n and problem.closed.item(row, column)


def is_stranded(problem: Problem, row: int, column: int, count: int) -> bool:
    """Whether a shipment is on a closed route, and is more than a rounding remainder."""
    return is_closed(problem, row, column) and not problem.balance.is_dust(count, row, column)


def ships_on_closed(problem: Problem, tree: TableTree, arc: int) -> bool:
    return is_stranded(problem, *divmod(arc, tree.shape[1]), tree.quantity(arc))


def closed_shipments(problem: Problem, tree: TableTree) -> list[int]:
    """The closed arcs that carry more than a rounding remainder."""
    if not problem.closed.any():
        return []
    return [arc for arc in tree.arc[1:] if ships_on_closed(problem, tree, arc)]


def raise_if_stranded(problem: Problem, tree: TableTree) -> None:
    """Raise InfeasibleError if `tree` ships on closed routes and no plan can ship less on them."""
    if not closed_shipments(problem, tree):
        return
    balance, (m, n) = problem.balance, problem.shape
    is_open = np.ones(balance.shape, dtype=np.bool_)
    is_open[:m, :n] = ~problem.closed
    # The real rows, then the real columns, then the dummy.
    row_nodes, column_nodes = np.append(np.arange(m), m + n), m + np.arange(n + 1)
    flows, excess = np.zeros(balance.shape, dtype=object), [0] * sum(balance.shape)
    for (row, column), count in tree.cells().items():
        flows[row, column] = count
        if not is_open[row, column]:
            excess[row] += count
            excess[m + column] -= count
    rows, columns = np.nonzero(is_open)
    flows = flows[rows, columns]
    flow = Pseudoflow(
        names=problem.sources + problem.destinations,
        supply=balance.supply[:m] + (0,) * n,
        demand=(0,) * m + balance.demand[:n],
        unit=balance.unit,
        tails=row_nodes[rows],
        heads=column_nodes[columns],
        flows=flows,
        can_rise=np.ones(len(rows), dtype=np.bool_),
        can_fall=flows.astype(np.bool_),
        excess=excess,
    )
    raise_if_infeasible(flow)
