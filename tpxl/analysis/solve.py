"""A problem and a method's name in, a plan out."""

from dataclasses import replace
from typing import Any

from tpxl.analysis.own_algorithm import algorithm_solution
from tpxl.exact.table.modi import improve, refuse_route_limits
from tpxl.exact.table.optimum import optimum
from tpxl.exact.table.plans import flows_of_plan
from tpxl.exact.table.repair import off_closed_routes
from tpxl.exact.table.shortage import optimum_with_shortage
from tpxl.exact.table.stranded import is_stranded
from tpxl.heuristics.catalogue import find_method, is_optimal_name
from tpxl.heuristics.method import Algorithm, Method
from tpxl.heuristics.start import starting_flows, tie_order
from tpxl.model.arrays import Route
from tpxl.model.errors import InputError
from tpxl.model.problem import Problem
from tpxl.model.solution import Solution

__all__ = ["OWN_PLAN", "checked", "is_optimal_name", "modi", "solution_of", "solve", "starting_basis"]

OWN_PLAN = "Your plan"
REPAIRED = "Repaired: the rule shipped on a closed route, and pivots moved that flow away."


def solve(
    problem: Problem, method: str | Method = "optimal", ties: str = "first", *, shortage_cost: Any = None
) -> Solution:
    """Find the proven optimum, or the plan of a starting heuristic.

    Parameters
    ----------
    problem : Problem
        Costs, supply and demand.
    method : str or Method
        "optimal", or one of `methods()`.
    ties : {"first", "largest"}
        Settles what the method's own tie rules leave open. "first" takes rows before columns and then the lowest
        index; "largest" takes the larger shipment.
    shortage_cost : number or list, optional
        The price of a unit of unmet demand: one number, or one for each destination. A destination with None, NaN
        or infinity must be served in full. The total includes these charges. Only for the optimum.

    Returns
    -------
    Solution
        The plan and its total.

    Raises
    ------
    InputError
        If the method is unknown, or a heuristic is given route limits or a `shortage_cost`.
    InfeasibleError
        If closed routes or route limits leave no plan.

    Examples
    --------
    >>> problem = Problem([[19, 30, 50, 10], [70, 30, 40, 60], [40, 8, 70, 20]], [7, 9, 18], [5, 8, 7, 14])
    >>> solve(problem, "VAM").total_cost, solve(problem).total_cost
    (779.0, 743.0)
    """
    problem, ties = checked(problem), tie_order(ties)
    if is_optimal_name(method):
        return optimum(problem) if shortage_cost is None else optimum_with_shortage(problem, shortage_cost)
    if shortage_cost is not None:
        raise InputError("A starting heuristic takes no shortage_cost. Ask for the optimum.")
    method = find_method(method)
    if isinstance(method.procedure, Algorithm):
        return algorithm_solution(problem, method, method.procedure)
    return solution_of(problem, method, starting_flows(problem, method, ties))


def modi(problem: Problem, start: Any = "VAM") -> Solution:
    """Reach the optimum by MODI pivots from a starting plan, and count them.

    Parameters
    ----------
    problem : Problem
        Without route limits.
    start : str, Method, Solution or table
        A heuristic, or a feasible plan of your own, with or without the dummy line. None and NaN ship nothing. "ε",
        or a 0 among such blanks, stays in the basis unless it closes a loop.

    Returns
    -------
    Solution
        The optimum. `pivots` is the count, and `notes` say what was done to make your plan a basis.

    Raises
    ------
    InputError
        If the method is unknown, the plan is not feasible, or routes have a capacity or a minimum.
    InfeasibleError
        If closed routes leave no plan.

    Examples
    --------
    >>> problem = Problem([[19, 30, 50, 10], [70, 30, 40, 60], [40, 8, 70, 20]], [7, 9, 18], [5, 8, 7, 14])
    >>> modi(problem, "VAM").pivots
    1
    """
    _, flows, notes = starting_basis(problem, start)
    return replace(improve(problem, flows), notes=notes)


def starting_basis(problem: Problem, start: Any) -> tuple[str, dict[Route, int], tuple[str, ...]]:
    """The name of the plan that MODI starts from, its basis, and notes on it."""
    refuse_route_limits(checked(problem))
    if isinstance(start, str | Method):
        plan = solve(problem, start)
        return plan.method, dict(plan.flows), plan.notes
    return OWN_PLAN, *flows_of_plan(problem, start)


def solution_of(problem: Problem, method: Method, flows: dict[Route, int]) -> Solution:
    """A heuristic's basis as a plan, repaired if it ships on a closed route."""
    repaired = problem.closed.any() and any(is_stranded(problem, *cell, count) for cell, count in flows.items())
    plan = Solution.from_flows(problem, method.name, off_closed_routes(problem, flows) if repaired else flows)
    notes = [REPAIRED] if repaired else []
    if method.caveat:
        notes.append(f"{method.name} is a {method.sourcing}, so its authors' totals may differ.")
    return replace(plan, repaired=bool(repaired), notes=tuple(notes)) if notes else plan


def checked(problem: object) -> Problem:
    if not isinstance(problem, Problem):
        raise InputError(f"Expected a tpxl.Problem(costs, supply, demand), not {type(problem).__name__}.")
    return problem
