"""Which sources to open, and which one serves each destination."""

import math
from dataclasses import dataclass
from typing import Any, NoReturn

import numpy as np

from tpxl.analysis.measures import exact_sum
from tpxl.analysis.planning.charged_plan import ChargedPlan, budget_for, checked_plan, positive_number, result_fields
from tpxl.analysis.solve import checked
from tpxl.exact.linear.location.search import search_sites
from tpxl.exact.linear.location.sites import Sites
from tpxl.exact.linear.scaled import ScaledProblem
from tpxl.exact.table.optimum import optimum
from tpxl.model.arrays import Floats, Mask
from tpxl.model.display import Summary
from tpxl.model.errors import InfeasibleError, InputError, LimitError
from tpxl.model.line_values import line_values
from tpxl.model.problem import Problem
from tpxl.model.solution import Solution
from tpxl.model.units import NOISE
from tpxl.model.wording import counted, listing, number


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class LocationPlan(ChargedPlan):
    """The sources to open, and what they ship. It is also a `Solution`, without a basis.

    Attributes
    ----------
    open : numpy.ndarray
        A bool for each source. A source is open if it ships anything.
    allocation : numpy.ndarray
        The m × n quantities shipped.
    total_cost : float
        `shipping_cost + fixed_cost`. When the problem maximises, the profit: `shipping_cost - fixed_cost`.
    shipping_cost, fixed_cost : float
    fixed_costs : numpy.ndarray
        What each source costs if it opens.
    proved : bool
        Whether no plan is better, to one part in a billion.
    bound : float
        No plan's total is better than this.
    gap_pct : float
        How far `bound` is from `total_cost`, in percent of the total; 0 when proved.
    status : str
        "Proved optimal", or the gap in words.

    Examples
    --------
    >>> plan = locate(Problem([[4, 6], [5, 3]], [60, 60], [25, 25]), [100, 120])
    >>> plan.open.tolist(), plan.total_cost, plan.proved
    ([False, True], 320.0, True)
    """

    open: Mask
    fixed_costs: Floats

    @property
    def open_sources(self) -> list[str]:
        """The names of the open sources."""
        return _names(self.problem.sources, self.open)

    def _summary(self) -> Summary:
        title, rows, notes = super()._summary()
        return Summary(title, rows, [f"Open: {listing(self.open_sources, 12) or 'none'}", *notes])


def locate(
    problem: Problem,
    fixed_costs: Any = None,
    *,
    single_source: bool = False,
    max_open: int | None = None,
    effort: float = 1,
) -> LocationPlan:
    """Choose the sources to open, for the least total of fixed and shipping costs.

    Parameters
    ----------
    problem : Problem
        A source's supply is what it can ship if it opens. Route limits hold.
    fixed_costs : number, list, dict or pandas.Series, optional
        What opening each source costs; one number stands for all. Labels are matched to the sources' names.
    single_source : bool
        Whether each destination must get all its demand from one source.
    max_open : int, optional
        The most sources that may open.
    effort : float
        How much work the search may do; 1 is up to about 5 seconds. Work is counted, so a result repeats exactly.

    Returns
    -------
    LocationPlan
        The best plan found, and whether it is proved optimal or else its gap.

    Raises
    ------
    InputError
        If an argument is unusable.
    InfeasibleError
        If no plan exists. The message names the cause.
    LimitError
        If the problem is too large for this effort, or the effort ran out before any plan was found.
    TpxlError
        If highspy is not installed.

    Examples
    --------
    >>> locate(Problem([[4, 6], [5, 3]], [60, 60], [25, 25]), {"S2": 120, "S1": 100})
    Optimal: total cost 320
        D1  D2
    S1   0   0
    S2  25  25
    Open: S2
    Shipping cost 200, fixed cost 120
    Unused supply: 70
    Proved optimal
    """
    fixed = _fixed_costs(checked(problem), fixed_costs)
    if single_source not in (True, False):
        raise InputError(f"single_source must be True or False, not {single_source!r:.40}.")
    most = problem.shape[0] if max_open is None else positive_number(max_open, "max_open")
    if most != int(most):
        raise InputError(f"max_open must be a whole number, not {number(most)}.")
    most, budget = min(int(most), problem.shape[0]), budget_for(problem, fixed, effort)
    _refuse_too_few(problem, most)
    searched = _whole_demand_routes(problem) if single_source else problem
    plan: Solution | None
    if problem.surplus < 0 or not problem.demand.any():
        plan, bound = optimum(problem), math.inf
    else:
        best = search_sites(Sites(ScaledProblem.of(searched), fixed, most, single_source), budget)
        plan, bound = checked_plan(problem, best, lambda flows: _decided(searched, flows, single_source)), best.bound
    if plan is None:
        _explain_failure(searched, most, single_source, is_proved=bound == math.inf)
    is_open = plan.allocation.sum(axis=1) > 0
    if is_open.sum() > most or (single_source and np.count_nonzero(plan.allocation, axis=0).max() > 1):
        raise RuntimeError("The search produced an infeasible plan.")
    fields = result_fields(problem, plan, exact_sum(fixed * is_open), bound)
    return LocationPlan(**fields, open=is_open, fixed_costs=fixed)


def _names(names: tuple[str, ...], chosen: Mask) -> list[str]:
    return [names[line] for line in np.flatnonzero(chosen).tolist()]


def _fixed_costs(problem: Problem, given: Any) -> Floats:
    fixed = line_values(problem, "source", 0 if given is None else given, "fixed_costs")
    for source in np.flatnonzero(~np.isfinite(fixed) | (fixed < 0))[:1].tolist():
        cause = "is missing" if np.isnan(fixed[source]) else "must be 0 or more, and finite"
        raise InputError(f"fixed_costs: the cost of {problem.sources[source]} {cause}.")
    return fixed


def _decided(problem: Problem, flows: Floats, single_source: bool) -> Problem:
    """Return the problem that is left when only the sources in use, or only the routes in use, may ship."""
    costs = np.where(flows > 0, problem.costs, np.inf) if single_source else problem.costs
    return problem.replace(costs=costs, supply=problem.supply * flows.any(axis=1))


def _refuse_too_few(problem: Problem, most: int) -> None:
    """Raise InfeasibleError if no `most` sources can ship all that must be shipped."""
    if most >= np.count_nonzero(problem.supply):
        return
    start = f"No plan exists with at most {counted(most, 'source')} open"
    forced = [] if problem.minimum is None else _names(problem.sources, problem.minimum.sum(axis=1) > 0)
    if len(forced) > most:
        raise InfeasibleError(f"{start}: route minimums keep {listing(forced)} open.", forced)
    held = np.sort(problem.supply)[::-1].cumsum()
    demand = exact_sum(problem.demand)
    if problem.surplus < 0 or held[most - 1] < demand * (1 - 1e-9):
        fewest = int(np.searchsorted(held, demand * (1 - 1e-9))) + 1
        advice = f"It takes at least {fewest}." if problem.surplus >= 0 else "Even all of them fall short."
        largest = "the largest holds" if most == 1 else f"the {most} largest hold"
        raise InfeasibleError(
            f"{start}: {largest} {number(held[most - 1])}, and demand is {number(demand)}. {advice}",
            shortfall=demand - float(held[most - 1]),
        )


def _whole_demand_routes(problem: Problem) -> Problem:
    """Return the problem with only those routes open that may be their destination's one source."""
    start = "No plan exists with one source for each destination"
    if problem.surplus < 0:
        short = -problem.surplus
        raise InfeasibleError(f"{start}: demand exceeds supply by {number(short)}.", shortfall=short)
    limits = np.minimum(problem.supply[:, None], np.inf if problem.capacity is None else problem.capacity)
    limits = np.where(problem.closed, 0.0, limits)
    if problem.minimum is not None:
        forced = problem.minimum > 0
        if torn := _names(problem.destinations, forced.sum(axis=0) > 1):
            raise InfeasibleError(f"{start}: route minimums tie {listing(torn)} to several sources.", (), torn)
        optimum(problem)  # Raises if the minimums alone leave no plan.
        limits[forced.any(axis=0) & ~forced] = 0
    fits = limits >= problem.demand * (1 - NOISE)
    if large := _names(problem.destinations, fits.sum(axis=0) == 0):
        first = int(fits.any(axis=0).argmin())
        demand, limit = float(problem.demand[first]), float(limits[:, first].max())
        means = f"no source can send it more than {number(limit)}" if limit else "no open route comes from any supply"
        others = f" Nor can {listing(large[1:], 3)} be served." if large[1:] else ""
        message = f"{start}: {large[0]} needs {number(demand)}, but {means}.{others}"
        raise InfeasibleError(message, (), large, demand - limit)
    return problem.replace(costs=np.where(fits, problem.costs, np.inf), capacity=None, minimum=None)


def _explain_failure(problem: Problem, most: int, single_source: bool, is_proved: bool) -> NoReturn:
    """Raise the error that says why the search found no plan."""
    rules = ["one source for each destination"] if single_source else []
    try:
        optimum(problem)
    except InfeasibleError as error:
        message = str(error).replace("No plan exists", " with ".join(["No plan exists", *rules]), 1)
        raise InfeasibleError(message, error.sources, error.destinations, error.shortfall) from None
    if most < problem.shape[0]:
        rules.append(f"at most {counted(most, 'source')} open")
    if not is_proved:
        wanted = f" with {listing(rules)}" if rules else ""
        raise LimitError(f"No plan{wanted} was found at this effort, though one may exist. Raise effort.")
    if single_source:
        cause = "the demands cannot be packed whole into the supplies that reach them"
    else:
        cause = "closed routes or route limits leave some destination short, whichever sources open"
    raise InfeasibleError(f"No plan exists with {listing(rules)}: {cause}.")
