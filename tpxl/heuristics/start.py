"""Run a method from a problem to a starting basis."""

from fractions import Fraction
from typing import TypeAlias

from tpxl.heuristics.engine.basis import basis_of
from tpxl.heuristics.engine.table import BalancedTable
from tpxl.heuristics.engine.work import WorkMeter
from tpxl.heuristics.method import Method
from tpxl.model.arrays import Route
from tpxl.model.errors import InputError
from tpxl.model.problem import Problem

TIE_ORDERS = ("first", "largest")

Finished: TypeAlias = dict[str, dict[Route, int]]
"""The shipments of the rules that have run on one problem, by name."""


def starting_flows(
    problem: Problem,
    method: Method,
    ties: str = "first",
    meter: WorkMeter | None = None,
    finished: Finished | None = None,
) -> dict[Route, int]:
    """A spanning tree of the balanced table, in units of `problem.balance`. It may ship on closed routes.

    Methods that share a rule, as KSAM and its halves do, run it once if they are given the same `finished`.
    """
    table, ties, finished = table_for(problem, method, meter), tie_order(ties), {} if finished is None else finished
    for name, rule in method.parts:
        if name not in finished:
            finished[name] = rule.start(table).finish(ties) if all(table.real) else {}
    plans = [finished[name] for name, _ in method.parts]
    return basis_of(problem, table, min(plans, key=lambda flows: table_cost(table, flows)) if plans[1:] else plans[0])


def table_for(problem: Problem, method: Method, meter: WorkMeter | None = None) -> BalancedTable:
    refuse_limits(problem, method)
    return BalancedTable.of(problem, meter)


def refuse_limits(problem: Problem, method: Method) -> None:
    if problem.has_route_limits:
        raise InputError(
            f"{method.name} cannot respect a route capacity or minimum: no starting heuristic does. "
            "Ask for the optimum, or leave the limits out."
        )


def tie_order(ties: object) -> str:
    if isinstance(ties, str) and (order := ties.strip().lower()) in TIE_ORDERS:
        return order
    raise InputError(f'ties must be "first" or "largest", not {ties!r}.')


def table_cost(table: BalancedTable, flows: dict[Route, int]) -> tuple[int, int | Fraction]:
    """What ranks two plans exactly: the quantity on closed routes, then the cost of the rest."""
    exact = int if table.scale.whole else Fraction
    closed = {cell for cell in flows if table.closed[cell]} if table.closed is not None else set()
    cost = sum(exact(table.costs.item(cell)) * count for cell, count in flows.items() if cell not in closed)
    return sum(flows[cell] for cell in closed), cost
