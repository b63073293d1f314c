"""Move a starting plan off closed routes, and change no more than that takes."""

from collections.abc import Mapping
from dataclasses import replace

from tpxl.exact.core.costs import WholeCosts, costs_of
from tpxl.exact.table.basis import TableTree
from tpxl.exact.table.modi import pivots_to_optimum
from tpxl.exact.table.stranded import closed_shipments, is_closed, raise_if_stranded, ships_on_closed
from tpxl.model.arrays import Route
from tpxl.model.problem import Problem
from tpxl.model.working import MAX_STEP_ROUTES


def off_closed_routes(problem: Problem, flows: Mapping[Route, int]) -> dict[Route, int]:
    """The basis after the pivots that empty its closed routes. Raises InfeasibleError if none can."""
    tree = TableTree(problem.balance.shape, flows)
    if closed_shipments(problem, tree):
        _relieve(problem, tree, costs_of(problem).quick)
    if closed_shipments(problem, tree):
        _relieve(problem, tree, costs_of(problem).exact)
    return tree.cells()


def _relieve(problem: Problem, tree: TableTree, costs: WholeCosts) -> None:
    """Enter only cells whose loop takes flow off closed routes, the cheapest first, until they are empty."""
    n = tree.shape[1]
    watched = [arc for arc in tree.arc[1:] if is_closed(problem, *divmod(arc, n))]
    relieving = replace(costs, noise=costs.closed_cost // 2)
    for pivot in pivots_to_optimum(tree, relieving, problem.costs.size <= MAX_STEP_ROUTES):
        if is_closed(problem, *divmod(pivot.leaving, n)):
            watched.remove(pivot.leaving)
        if is_closed(problem, *divmod(pivot.entering, n)):
            watched.append(pivot.entering)
        if not any(ships_on_closed(problem, tree, arc) for arc in watched):
            return
    raise_if_stranded(problem, tree)
