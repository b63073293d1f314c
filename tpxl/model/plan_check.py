"""Read a plan that a user brings, and list the rules that it breaks."""

import sys
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from tpxl.model.arrays import Floats, Mask
from tpxl.model.errors import InputError
from tpxl.model.inputs import read_matrix
from tpxl.model.labels import positions
from tpxl.model.problem import DUMMY, Problem
from tpxl.model.solution import Solution
from tpxl.model.units import on_paper
from tpxl.model.wording import number

TOLERANCE = 1e-8
"""How far a quantity may be from its limit, relative to it."""
EPSILON = sys.float_info.min
"""What a typed ε is read as: a basis cell that ships nothing."""
_EPSILON_MARKS = frozenset({"ε", "ɛ", "∈", "e", "eps", "epsilon", "δ"})


class GivenPlan(NamedTuple):
    """A user's plan. It need not be feasible."""

    shipped: Floats
    """m × n."""
    dummy: Floats | None
    """The dummy line, if the user filled it in."""
    zeros: Mask
    """The cells that the user put in the basis with nothing to ship."""


def epsilon_as_number(cell: object) -> object:
    """EPSILON for a cell that holds ε, and any other cell as it is."""
    return EPSILON if isinstance(cell, str) and cell.strip().casefold() in _EPSILON_MARKS else cell


def given_plan(problem: Problem, plan: Any) -> GivenPlan:
    """Read a Solution, or a table of shipments with or without the dummy line. None and NaN ship 0."""
    table, (m, n) = _table(problem, plan.allocation if isinstance(plan, Solution) else plan), problem.shape
    for row, column in np.argwhere(np.abs(table) > 1e300)[:1].tolist():
        raise InputError(f"plan: the shipment on {problem.route_name(row, column)} is not finite, or is too large.")
    blank = np.isnan(table)
    # Solver and other float code leave specks such as -1e-15 on unused routes.
    sizes = [np.where(each > 0, each, each.max()) for each in (problem.supply, problem.demand)]
    sizes = [np.append(each, each.max())[:count] for each, count in zip(sizes, table.shape, strict=True)]
    empty = np.abs(table) <= np.maximum(1e-12 * np.minimum.outer(*sizes), EPSILON)
    zeros = empty if (blank[:m, :n] & ~problem.closed).any() else table == EPSILON
    table[blank | empty] = 0
    dummy = np.s_[m:] if len(table) > m else np.s_[:, n:]
    return GivenPlan(table[:m, :n], None if blank[dummy].all() else table[dummy].ravel(), zeros)


def violations(problem: Problem, plan: GivenPlan) -> Iterator[str]:
    """Each rule that the plan breaks, as a sentence."""
    shipped, surplus = plan.shipped, problem.surplus
    for names, totals, quantities, may_remain, verb, noun in (
        (problem.sources, shipped.sum(axis=1), problem.supply, surplus > 0, "ships", "supply"),
        (problem.destinations, shipped.sum(axis=0), problem.demand, surplus < 0, "receives", "demand"),
    ):
        if may_remain and plan.dummy is not None:
            totals, may_remain, verb = totals + plan.dummy, False, f"{verb}, with the dummy,"
        misses = totals - quantities if may_remain else np.abs(totals - quantities)
        for line in np.flatnonzero(misses > TOLERANCE * quantities).tolist():
            total, quantity = totals.item(line), quantities.item(line)
            how = f"{number(float(abs(on_paper(total) - on_paper(quantity))))} {'more' if total > quantity else 'less'}"
            yield f"{names[line]} {verb} {number(total)}, which is {how} than its {noun} of {number(quantity)}."

    def of_routes(table: Floats, faulty: Mask, cause: str, limits: Floats | None = None) -> Iterator[str]:
        for row, column in np.argwhere(faulty):
            limit = "" if limits is None else f" of {number(limits[row, column])}"
            yield f"{problem.route_name(row, column)} ships {number(table[row, column])}, {cause}{limit}."

    whole = shipped if plan.dummy is None else with_dummy(problem, plan)
    yield from of_routes(whole, whole < 0, "which is negative")
    yield from of_routes(shipped, problem.closed & (shipped > 0), "but the route is closed")
    if (capacity := problem.capacity) is not None:
        yield from of_routes(shipped, shipped > capacity * (1 + TOLERANCE), "above its capacity", capacity)
    if (minimum := problem.minimum) is not None:
        yield from of_routes(
            shipped, (shipped < minimum * (1 - TOLERANCE)) & (minimum > 0), "below its minimum", minimum
        )


def with_dummy(problem: Problem, plan: GivenPlan) -> Floats:
    """The plan on the balanced table. A dummy line that was not given takes what is left over."""
    if not problem.surplus:
        return plan.shipped
    axis, quantities = (1, problem.supply) if problem.surplus > 0 else (0, problem.demand)
    left = quantities - plan.shipped.sum(axis=axis)
    dummy = np.where(left > TOLERANCE * quantities, left, 0) if plan.dummy is None else plan.dummy
    return np.concatenate([plan.shipped, np.expand_dims(dummy, axis)], axis=axis)


def _table(problem: Problem, plan: Any) -> Floats:
    """The plan in the problem's order, with NaN for blanks."""
    if hasattr(plan, "iloc"):
        plan = plan.map(epsilon_as_number)
    elif isinstance(plan, list | tuple):
        plan = [list(map(epsilon_as_number, row)) if isinstance(row, list | tuple) else row for row in plan]
    table, *given = read_matrix(plan, "plan")
    if table.shape != problem.balance.shape:
        return problem.route_table(plan, "plan")
    for axis, (labels, wanted) in enumerate(zip(given, problem.frame_labels, strict=True)):
        if order := positions(labels, [*wanted, DUMMY][: table.shape[axis]], "plan"):
            table = table.take(order, axis)
    return table
