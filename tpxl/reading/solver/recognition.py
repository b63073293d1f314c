"""Restate a saved model as one of tpxl's own problems, where that changes nothing.

A Problem ships the smaller total in full, which a model need not ask. So the two are taken as one only if every plan of
the Problem is allowed by the model, and their optima are equal.
"""

import math
from collections import Counter
from typing import NamedTuple

import numpy as np

from tpxl.analysis.planning.lanes import best_flow
from tpxl.analysis.solve import solve
from tpxl.cells.lane_list import LaneList, Lanes
from tpxl.cells.names import name_key
from tpxl.model.arrays import Floats, Indices
from tpxl.model.errors import TpxlError
from tpxl.model.problem import Problem
from tpxl.reading.result import Network
from tpxl.reading.solver.graph import Graph, NotANetwork, Vertex, find_graph
from tpxl.reading.solver.labels import Labels, across
from tpxl.reading.solver.model import SheetModel

_EMPTIEST_TABLE = 50
"""Routes that fill less than one cell in this many of a large table stay a list of lanes."""
_SMALL_TABLE = 1_000_000


class Recognised(NamedTuple):
    content: Problem | Network
    variables: Indices
    """The variables that are routes."""
    routes: Indices
    """For each of those, its position in the flattened table or in the list of lanes."""
    sources: list[Vertex]
    destinations: list[Vertex]


def recognise(model: SheetModel, labels: Labels, optimum: float) -> Recognised:
    """`optimum` is the model's own, without its integer marks. Raise NotANetwork if the model has more in it."""
    graph = find_graph(model, labels)
    if not graph.routes.size:
        raise NotANetwork("none of its variables joins a supply to a demand")
    _require_plain_objective(model)
    _require_whole_quantities(model, graph)
    _require_same_plans(graph)
    try:
        found = as_table(model, graph, labels) or _as_network(model, graph, labels)
        if isinstance(found.content, Problem):
            shipped = solve(found.content).allocation.ravel()
        else:
            shipped = best_flow(*found.content).shipped
    except TpxlError:
        raise NotANetwork("its limits do not let the smaller of supply and demand be shipped in full") from None
    values = np.zeros(len(model.variables))
    values[found.variables] = shipped[found.routes]
    if broken := next((row for row in model.rows if not row.is_met(values)), None):
        raise NotANetwork(f"it has side constraints, such as {broken.text}")
    loss = (model.objective.at(values) - optimum) * (-1 if model.linear.maximize else 1)
    if loss > 1e-9 * float(np.abs(model.linear.costs) @ values):
        raise NotANetwork("its best plan ships more or less than the smaller of supply and demand")
    return found


def _require_plain_objective(model: SheetModel) -> None:
    cell = model.setup.objective
    if model.objective.repeats:
        raise NotANetwork(f"{cell} counts more than one cost for a route, such as a cost at its source")
    if model.objective.constant:
        raise NotANetwork(f"{cell} adds a fixed amount to the cost of the routes")


def _require_whole_quantities(model: SheetModel, graph: Graph) -> None:
    """With whole quantities the best plan is whole by itself, and integer marks say nothing."""
    figures = np.array([*(node.quantity for node in graph.nodes), *graph.minimum, *graph.capacity])
    if model.linear.integer.any() and (figures != figures.round()).any():
        raise NotANetwork("it asks for whole shipments of quantities that are not whole")


def _require_same_plans(graph: Graph) -> None:
    """On the side with the larger total, a Problem lets each place use any part of its quantity."""
    quantities = [node.quantity for node in graph.nodes]
    surplus = math.fsum(quantities)
    is_balanced = abs(surplus) <= 1e-9 * math.fsum(map(abs, quantities)) / 2
    for node in graph.nodes:
        if node.lower < node.upper and all(math.isfinite(end) and end for end in (node.lower, node.upper)):
            raise NotANetwork(f"{node.row.cell} has both a least and a greatest quantity")
        if not is_balanced and node.quantity * surplus > 0 and not node.lower <= 0 <= node.upper:
            raise NotANetwork(f"{node.row.text} must be met although supply and demand differ")


def as_table(model: SheetModel, graph: Graph, labels: Labels) -> Recognised | None:
    """None if goods pass through a place, or two routes join the same places."""
    (starts, rows), (ends, columns) = (np.unique(end, return_inverse=True) for end in (graph.tails, graph.heads))
    shape, routes = (len(starts), len(ends)), rows * len(ends) + columns
    if np.intersect1d(starts, ends).size or len(np.unique(routes)) < len(routes):
        return None
    if math.prod(shape) > max(_SMALL_TABLE, _EMPTIEST_TABLE * len(routes)):
        return None
    sources, destinations = ([graph.nodes[index] for index in side] for side in (starts, ends))
    supply = np.array([node.quantity for node in sources])
    demand = np.array([0.0 - node.quantity for node in destinations])

    def table(values: Floats, elsewhere: float) -> Floats:
        full = np.full(shape, elsewhere)
        full[rows, columns] = values
        return full

    # Limits that no route could pass, such as the binary marks of an assignment, would only bar the heuristics.
    is_open = graph.capacity > 0
    has_limits = (graph.capacity < np.minimum(supply[rows], demand[columns]))[is_open].any()
    problem = Problem(
        table(np.where(is_open, model.linear.costs[graph.routes], np.inf), np.inf),
        supply,
        demand,
        maximize=model.linear.maximize,
        sources=_side_names(model, sources, labels),
        destinations=_side_names(model, destinations, labels),
        capacity=table(np.where(is_open, graph.capacity, np.inf), np.inf) if has_limits else None,
        minimum=table(graph.minimum, 0.0),
    )
    return Recognised(problem, graph.routes, routes, sources, destinations)


def _side_names(model: SheetModel, nodes: list[Vertex], labels: Labels) -> list[str] | None:
    """From the plan's own headings if each place is a line of it; else from beside the sums, or their limits."""
    firsts = [model.variables[min(node.signs)] for node in nodes]
    along = across([model.variables[variable] for variable in nodes[0].signs])
    if along not in (None, across(firsts)) and (names := labels.of_line(firsts)):
        return names
    limits = [node.row.limit for node in nodes if node.row.limit]
    for cells in ([node.row.cell for node in nodes], limits):
        names = labels.of_line(cells) or labels.of_cells(cells)
        if len(set(names) - {""}) == len(nodes):
            return names
    return None


def _as_network(model: SheetModel, graph: Graph, labels: Labels) -> Recognised:
    cells = [node.row.cell for node in graph.nodes]
    found = labels.of_cells(cells)
    counts = Counter(map(name_key, found))
    names = [
        name if name and counts[name_key(name)] == 1 else f"{name} ({cell})" if name else str(cell)
        for name, cell in zip(found, cells, strict=True)
    ]
    lanes = Lanes(
        [names[tail] for tail in graph.tails],
        [names[head] for head in graph.heads],
        model.linear.costs[graph.routes],
        graph.capacity,
        graph.minimum,
    )
    sends, receives = set(graph.tails.tolist()), set(graph.heads.tolist())
    places = list(enumerate(graph.nodes))
    sources = [index for index, node in places if node.quantity > 0 or (node.quantity == 0 and index not in receives)]
    ends = [index for index, node in places if node.quantity < 0 or (node.quantity == 0 and index not in sends)]
    supply, demand = ([(names[index], abs(graph.nodes[index].quantity)) for index in side] for side in (sources, ends))
    try:
        network = Network(LaneList(lanes, supply, demand), model.linear.maximize)
    except TpxlError:
        raise NotANetwork("its routes repeat, or do not lead from a supply to a demand") from None
    # The formulas say which places are the same, so no name can be a slip.
    network.lanes.notes = ()
    sides = ([graph.nodes[index] for index in side] for side in (sources, ends))
    return Recognised(network, graph.routes, np.arange(len(graph.routes)), *sides)
