"""Find the places and routes behind a linear model's rows and variables.

A model is a network if each variable stands in two rows, and the rows can be signed so that it leaves one and enters
the other. Rows on a single variable are then that route's limits.
"""

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from tpxl.cells.headings import Role
from tpxl.model.arrays import Floats, Indices
from tpxl.reading.solver.labels import LEFT, UP, Labels, across
from tpxl.reading.solver.model import ConstraintRow, SheetModel


class NotANetwork(Exception):
    """The message says what makes the model more than a transportation problem."""


@dataclass(eq=False)
class Vertex:
    """A place, whose outflow less its inflow must lie between `lower` and `upper`."""

    signs: dict[int, int]
    """1 for each variable that leaves it, and -1 for each that enters."""
    lower: float
    upper: float
    row: ConstraintRow

    @classmethod
    def of(cls, row: ConstraintRow) -> "Vertex | None":
        """None unless the row's coefficients are all of one size. Its first variable leaves."""
        scale = row.terms[min(row.terms)]
        if not all(math.isclose(abs(factor), abs(scale), rel_tol=1e-12) for factor in row.terms.values()):
            return None
        signs = {variable: 1 if factor * scale > 0 else -1 for variable, factor in row.terms.items()}
        lower, upper = sorted((row.lower / scale, row.upper / scale))
        return cls(signs, lower, upper, row)

    @property
    def is_sum(self) -> bool:
        return len(set(self.signs.values())) == 1

    @property
    def quantity(self) -> float:
        """Its supply, or minus its demand."""
        if self.is_sum and -1 in self.signs.values():
            return self.lower if math.isfinite(self.lower) else self.upper
        return self.upper if math.isfinite(self.upper) else self.lower

    def reverse(self) -> None:
        self.signs = {variable: -sign for variable, sign in self.signs.items()}
        self.lower, self.upper = -self.upper, -self.lower


@dataclass
class Graph:
    nodes: list[Vertex]
    routes: Indices
    """The variables that join two nodes. Any other is 0."""
    tails: Indices
    heads: Indices
    minimum: Floats
    capacity: Floats


def sums_by_variable(model: SheetModel) -> list[list[ConstraintRow]]:
    """For each variable, the rows on several variables that it stands in."""
    rows: list[list[ConstraintRow]] = [[] for _ in model.variables]
    for row in model.rows:
        for variable in row.terms if len(row.terms) > 1 else ():
            rows[variable].append(row)
    return rows


def find_graph(model: SheetModel, labels: Labels) -> Graph:
    """Raise NotANetwork, with the cell, if the model has more in it."""
    nodes, singles = _nodes(model)
    ends: list[list[Vertex]] = [[] for _ in model.variables]
    for node in nodes:
        for variable in node.signs:
            ends[variable].append(node)
    minimum, capacity = model.linear.lower.copy(), model.linear.upper.copy()
    for variable, own in singles.items():
        # A place with one route has a row on one variable too. A limit is more often set on the variable cell itself.
        for node in sorted(own, key=lambda node: model.cells.is_variable(node.row.cell)):
            if len(ends[variable]) < 2 and node.quantity > 0:
                ends[variable].append(node)
                nodes.append(node)
            else:
                minimum[variable] = max(minimum[variable], node.lower)
                capacity[variable] = min(capacity[variable], node.upper)
    _require_two_ends(model, ends, minimum, capacity)
    nodes.sort(key=lambda node: min(node.signs))
    for part in _signed_parts(nodes, ends):
        if _forwardness(part, model, labels) < (0, 0, 0, 0):
            for node in part:
                node.reverse()
    index = {node: position for position, node in enumerate(nodes)}
    routes = np.array([variable for variable, pair in enumerate(ends) if len(pair) == 2], dtype=np.intp)
    pairs = [[index[node] for node in ends[route]][:: ends[route][0].signs[route]] for route in routes.tolist()]
    tails, heads = np.array(pairs, dtype=np.intp).reshape(-1, 2).T
    return Graph(nodes, routes, tails, heads, minimum[routes], capacity[routes])


def _nodes(model: SheetModel) -> tuple[list[Vertex], dict[int, list[Vertex]]]:
    """The rows on several variables, with those on the same sum merged; and the rows on each single variable."""
    merged: dict[frozenset[tuple[int, int]], Vertex] = {}
    singles = defaultdict(list)
    for row in (row for row in model.rows if row.terms):
        if (node := Vertex.of(row)) is None:
            raise NotANetwork(f"{row.text} weighs its variables unequally")
        if len(node.signs) == 1:
            singles[min(node.signs)].append(node)
        else:
            same = merged.setdefault(frozenset(node.signs.items()), node)
            same.lower, same.upper = max(same.lower, node.lower), min(same.upper, node.upper)
    nodes = list(merged.values())
    # A row on the grand total is no place. The plan is checked against it later.
    places = [node for node in nodes if len(node.signs) < len(model.variables) or not node.is_sum]
    return places or nodes, singles


def _require_two_ends(model: SheetModel, ends: list[list[Vertex]], minimum: Floats, capacity: Floats) -> None:
    for variable, own in enumerate(ends):
        cell = model.variables[variable]
        if len(own) > 2:
            raise NotANetwork(f"it has side constraints, such as {own[-1].row.text}")
        is_idle = minimum[variable] == 0 and (capacity[variable] == 0 or not own)
        if len(own) < 2 and not is_idle:
            raise NotANetwork(f"{cell} is not limited by both a supply and a demand")
        if minimum[variable] < 0:
            raise NotANetwork(f"{cell} may be negative")


def _signed_parts(nodes: list[Vertex], ends: list[list[Vertex]]) -> list[list[Vertex]]:
    """Reverse nodes until each route leaves one and enters another, and return the connected parts."""
    parts, seen = [], set()
    for first in (node for node in nodes if node not in seen):
        seen.add(first)
        parts.append(part := [first])
        for node in part:
            for variable, sign in node.signs.items():
                for other in (other for other in ends[variable] if other is not node):
                    if other not in seen:
                        seen.add(other)
                        part.append(other)
                        if other.signs[variable] == sign:
                            other.reverse()
                    elif other.signs[variable] == sign:
                        raise NotANetwork(f"{node.row.text} and {other.row.text} are not two ends of a route")
    return parts


def _forwardness(part: list[Vertex], model: SheetModel, labels: Labels) -> tuple[int, ...]:
    """The evidence that goods flow as the signs say, strongest first. The total is the same either way."""
    headings = lanes = limits = layout = 0
    is_list = across(model.variables) == LEFT
    is_assignment = all(abs(node.quantity) == 1 for node in part)
    for node, name in zip(part, labels.of_cells([node.row.cell for node in part]), strict=True):
        variable, sign = next(iter(node.signs.items()))
        if is_list and name in (pair := labels.before(model.variables[variable])) and len(pair) == 2:
            lanes += sign if name == pair[0] else -sign
        side = int(np.sign(node.quantity))
        role = labels.role(node.row.limit) if node.row.limit and node.is_sum else None
        headings += side if role is Role.SUPPLY else -side if role is Role.DEMAND else 0
        if not is_assignment:
            limits += math.isinf(node.lower) - math.isinf(node.upper)
        layout += side if across([model.variables[variable] for variable in node.signs]) == UP else 0
    return lanes, headings, limits, layout
