"""Solve again for each value of one cost, supply or demand."""

import math
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from tpxl.analysis.measures import difference
from tpxl.analysis.solve import checked, solve
from tpxl.cells.targets import Target, find_target
from tpxl.exact.network.cheapest_flow import Flow, cheapest_flow
from tpxl.heuristics.method import Method
from tpxl.model.arrays import Floats, Mask
from tpxl.model.errors import InfeasibleError, InputError
from tpxl.model.inputs import read_vector
from tpxl.model.problem import Problem
from tpxl.model.solution import OPTIMAL, Solution
from tpxl.model.units import NOISE

if TYPE_CHECKING:
    import pandas as pd

INFEASIBLE, INVALID = "Infeasible", "Invalid"


class Outcome(NamedTuple):
    status: str
    """"OK", INFEASIBLE or INVALID. Only the first has figures."""
    note: str = ""
    total_cost: float | None = None
    change: float | None = None
    surplus: float | None = None
    routes_changed: bool | None = None


def what_if(problem: Problem, target: Any, values: Iterable[Any], method: str | Method = "optimal") -> "pd.DataFrame":
    """A row for each of `values`: value, total_cost, change, surplus, routes_changed, status, note.

    `target` is a source, a destination, or a route as "Lille>Porto" or ("Lille", "Porto"). None, NaN or infinity
    closes a route. `surplus` is unused supply, or below 0, unmet demand. A value that is invalid or leaves no plan has
    NaN for its figures, and the cause in `note`.

    >>> what_if(Problem([[4, 6], [5, 3]], [30, 20], [20, 25]), "S2", [20, 25]).change.tolist()
    [0.0, -15.0]
    """
    import pandas as pd

    sweep = Sweep(problem, target, method)
    if isinstance(values, Mapping) or getattr(values, "ndim", 1) > 1:
        raise InputError("values must be a list of numbers.")
    is_list = np.iterable(values) and not isinstance(values, str)
    tried: list[Any] = list(values) if is_list else [values]
    frame = pd.DataFrame([sweep.outcome(value) for value in tried], columns=list(Outcome._fields))
    kinds = {**dict.fromkeys(("total_cost", "change", "surplus"), "float64"), "routes_changed": "boolean"}
    return frame.astype(kinds).assign(value=tried)[["value", *kinds, "status", "note"]]


class Sweep:
    """One input of a problem, and the present plan to compare with."""

    def __init__(self, problem: Problem, target: object, method: str | Method) -> None:
        self.problem, self.method = checked(problem), method
        self.target = find_target(problem, target)
        try:
            self.now: Solution | None = solve(problem, method)
        except InfeasibleError:
            self.now = None

    def outcome(self, value: object) -> Outcome:
        try:
            plan = solve(_changed(self.problem, self.target, value), self.method)
        except InfeasibleError as error:
            return Outcome(INFEASIBLE, str(error))
        except InputError as error:
            return Outcome(INVALID, str(error))
        total, surplus = plan.total_cost, plan.problem.surplus
        if self.now is None:
            return Outcome("OK", "The problem as it stands has no plan to compare with.", total, None, surplus)
        change = difference(total, self.now.total_cost)
        return Outcome("OK", " ".join(plan.notes), total, change, surplus, _routes_changed(self.now, plan))


def _changed(problem: Problem, target: Target, value: object) -> Problem:
    numbers = read_vector([value], "value")[0]
    if len(numbers) != 1:
        raise InputError(f"{value!r:.40} is not one number.")
    name = "costs" if target.is_route else "supply" if target.column is None else "demand"
    changed = getattr(problem, name).copy()
    changed[tuple(index for index in target if index is not None)] = numbers[0]
    return problem.replace(**{name: changed})


def _routes_changed(now: Solution, plan: Solution) -> bool:
    """For the optimum: whether no optimal plan uses just the routes of `now`. The solver's choice proves nothing."""
    used = now.allocation > 0
    if np.array_equal(used, plan.allocation > 0):
        return False
    if plan.method != OPTIMAL or plan.problem.closed[used].any():
        return True
    problem = plan.problem
    minimum = np.zeros(used.sum()) if problem.minimum is None else problem.minimum[used]
    capacity = np.full(used.sum(), np.inf) if problem.capacity is None else problem.capacity[used]
    try:
        flow = _flow_on(problem, used, capacity, minimum)
        if (idle := flow.shipped == 0).any():
            # An amount so small that, if the idle routes can be used at no extra cost, all can carry it at once.
            rooms = [flow.shipped - minimum, capacity - flow.shipped, flow.unused_supply, flow.unmet_demand]
            least = min(room[room > 0].min(initial=1e300) for room in rooms)
            trickle = 10.0 ** math.floor(math.log10(least / idle.sum()))
            flow = _flow_on(problem, used, capacity, np.where(idle, trickle, minimum))
    except InfeasibleError:
        return True
    return bool(abs(flow.total_cost - plan.total_cost) > NOISE / 10 * (np.abs(problem.costs[used]) @ flow.shipped))


def _flow_on(problem: Problem, routes: Mask, capacity: Floats, minimum: Floats) -> Flow:
    (m, n), (rows, columns) = problem.shape, np.nonzero(routes)
    return cheapest_flow(
        problem.sources + problem.destinations,
        np.pad(problem.supply, (0, n)),
        np.pad(problem.demand, (m, 0)),
        rows,
        m + columns,
        problem.costs[routes],
        capacity=capacity,
        minimum=minimum,
        maximize=problem.maximize,
    )
