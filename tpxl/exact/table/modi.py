"""MODI, the network simplex on a table: from any basis to the proven optimum."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from tpxl.exact.core.costs import WholeCosts, costs_of
from tpxl.exact.core.simplex import ListPricing, TablePricing, pivots
from tpxl.exact.core.tree import Pivot
from tpxl.exact.shortlist.choice import promising_cells
from tpxl.exact.shortlist.proof import improving_cells
from tpxl.exact.shortlist.sampling import merged
from tpxl.exact.table.basis import TableTree
from tpxl.exact.table.stranded import closed_shipments, raise_if_stranded
from tpxl.model.arrays import Indices, Route
from tpxl.model.errors import InputError
from tpxl.model.problem import Problem
from tpxl.model.solution import OPTIMAL, Solution
from tpxl.model.working import MAX_STEP_ROUTES

MAX_TEXTBOOK_ROUTES = 250_000
"""Up to this size the most negative reduced cost enters; above it, the most negative of a list of candidates."""


def improve(problem: Problem, flows: Mapping[Route, int]) -> Solution:
    """The optimum from a basis of the balanced table, with the number of pivots that it took."""
    tree = TableTree(problem.balance.shape, flows)
    count = sum(1 for _ in modi_pivots(problem, tree))
    return replace(Solution.from_flows(problem, OPTIMAL, tree.cells()), pivots=count)


def modi_pivots(problem: Problem, tree: TableTree) -> Iterator[Pivot]:
    """Make `tree` optimal, and yield each pivot once it is made."""
    refuse_route_limits(problem)
    costs, routes = costs_of(problem), problem.costs.size
    if routes > (MAX_TEXTBOOK_ROUTES if costs.faithful else MAX_STEP_ROUTES):
        yield from listed_pivots(tree, costs.quick, promising_cells(costs.quick, problem.balance))
    elif costs.faithful:
        yield from table_pivots(tree, costs.quick)
    yield from finishing_pivots(problem, tree)


def refuse_route_limits(problem: Problem) -> None:
    if problem.has_route_limits:
        raise InputError("MODI does not take a route capacity or minimum. Ask for the optimum instead.")


def finishing_pivots(problem: Problem, tree: TableTree) -> Iterator[Pivot]:
    """Take a tree that is optimal on the quick costs to the optimum on the real ones, or show that no plan exists."""
    costs, shipped = costs_of(problem), sum(problem.balance.supply) - abs(problem.balance.surplus)
    raise_if_stranded(problem, tree)
    if closed_shipments(problem, tree) or not costs.quick_suffices(tree.arc[1:], tree.quantities(), shipped):
        yield from pivots_to_optimum(tree, costs.exact, problem.costs.size <= MAX_STEP_ROUTES)
        raise_if_stranded(problem, tree)


def pivots_to_optimum(tree: TableTree, costs: WholeCosts, textbook: bool) -> Iterator[Pivot]:
    return table_pivots(tree, costs) if textbook else listed_pivots(tree, costs, np.zeros(0, dtype=np.intp))


def table_pivots(tree: TableTree, costs: WholeCosts) -> Iterator[Pivot]:
    tree.price_table(costs.values)
    return pivots(tree, TablePricing(costs.values, costs.noise, tree.unlimited))


def listed_pivots(tree: TableTree, costs: WholeCosts, cells: Indices) -> Iterator[Pivot]:
    """Pivot on the listed cells only; then price the whole table, list what is negative, and go on."""
    tree.price_table(costs.values)
    m, n = tree.shape
    while True:
        capacities = np.broadcast_to(np.array(tree.unlimited, dtype=object), cells.shape)
        pricing = ListPricing(cells, cells // n, m + cells % n, costs.values.take(cells), capacities, costs.noise)
        yield from pivots(tree, pricing)
        missing = improving_cells(costs.values, tree.potentials, costs.noise)
        if not missing.size:
            return
        cells = merged(cells, missing)
