"""Solve a LinearModel with HiGHS, which is imported on first use."""

import copy
import math
import signal
import threading
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from tpxl.exact.linear.effort import Budget, Incumbent
from tpxl.exact.linear.model import LinearModel
from tpxl.model.arrays import Floats
from tpxl.model.errors import TpxlError

Status = Literal["optimal", "stopped", "infeasible", "unbounded"]

# HiGHS's default relative gap is 1e-4, at which "optimal" would not be true. Its serial search can be stopped sooner.
_OPTIONS = {"output_flag": False, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0, "parallel": "off"}

# HiGHS reports no count during this work, or it makes the time for a node hard to foresee.
_COUNTABLE = {
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_find_analytic_centre": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pscost_minreliable": 0,
    "mip_detect_symmetry": False,
    "mip_pool_soft_limit": 100,
}


@dataclass(frozen=True)
class LinearResult:
    """The outcome of a solve. `values` is None, and `objective` is nan, where no feasible point was found.

    No feasible point is better than `bound`. The status is "stopped" when a limit on the work was reached first.
    """

    status: Status
    values: Floats | None
    objective: float
    bound: float


def require_highs() -> Any:
    """Return the highspy module. Raise TpxlError where it is not installed."""
    try:
        import highspy
    except ImportError:
        raise TpxlError(
            "This needs the HiGHS solver (the highspy package), which is not installed here. "
            "xlwings Lite runs without it; elsewhere, run: pip install highspy"
        ) from None
    return highspy


def load(model: LinearModel, **options: object) -> Any:
    """Return a silent `highspy.Highs` that holds the model, with the given HiGHS options."""
    highspy = require_highs()
    highs = highspy.Highs()
    for name, value in (_OPTIONS | options).items():
        highs.setOptionValue(name, value)
    rows, variables, values = model.entries()
    status = highs.passModel(
        len(model.costs),
        len(model.row_lower),
        len(values),
        int(highspy.MatrixFormat.kRowwise),
        -1 if model.maximize else 1,
        model.offset,
        model.costs,
        model.lower,
        model.upper,
        np.array(model.row_lower, dtype=float),
        np.array(model.row_upper, dtype=float),
        np.searchsorted(rows, np.arange(len(model.row_lower))).astype(np.int32),
        variables.astype(np.int32),
        values,
        model.integer.astype(np.int32),
    )
    if status == highspy.HighsStatus.kError:
        raise TpxlError("HiGHS cannot take this model: a coefficient is 1e15 or more in size, or is not a number.")
    return highs


def solve_linear(model: LinearModel, *, node_limit: int | None = None) -> LinearResult:
    """Solve the model to a gap of zero, or until `node_limit` branch-and-bound nodes. The same model repeats exactly.

    >>> model = LinearModel(maximize=True)
    >>> x = model.add_variables([3, 2], upper=3, integer=True)
    >>> model.add_row(x, [2, 2], upper=9)
    >>> solve_linear(model)
    LinearResult(status='optimal', values=array([3., 1.]), objective=11.0, bound=11.0)
    """
    highs = load(model) if node_limit is None else load(model, mip_max_nodes=node_limit)
    _run(highs)
    return _outcome(model, highs)


def can_afford(size: int, budget: Budget, rounds: int = 10) -> bool:
    """Return whether the budget lets HiGHS get anywhere on a model of `size` variables and rows together."""
    return budget.left >= rounds * _round_ticks(size)


def _round_ticks(size: int) -> float:
    """Return the work of one round of cuts at the root."""
    return 500 + 15 * size


def improve(model: LinearModel, best: Incumbent, budget: Budget) -> tuple[Floats | None, float]:
    """Search a model to minimise for a total below the cutoff, within the budget.

    Returns the best values found, or None, and a bound on the totals that are below the cutoff.
    """
    size = len(model.costs) + len(model.row_lower)
    cut_round, node = _round_ticks(size), 400 + 1.2 * size
    # HiGHS's tolerances are absolute, so the total is brought to about a million.
    typical = abs(best.total) if best.plans and best.total else float(np.abs(model.costs * model.upper).max())
    scale = 2.0 ** min(20 - math.frexp(typical)[1], 50 - math.frexp(np.abs(model.costs).max())[1])
    model = copy.copy(model)
    model.costs, model.offset = model.costs * scale, model.offset * scale
    highs = load(
        model,
        **_COUNTABLE,
        mip_heuristic_run_feasibility_jump=not best.plans,
        objective_bound=best.cutoff * scale,
        mip_max_nodes=int(min(budget.left / node, 1e9)),
    )
    spent, last_bound = 3000.0, math.nan

    def count(event: Any) -> None:
        """Charge for the root. A check that finds the bound moved follows a round of cuts; the others cost less."""
        nonlocal spent, last_bound
        nodes, bound = event.data_out.mip_node_count, event.data_out.mip_dual_bound
        if not nodes:
            spent, last_bound = spent + (2 * node if bound == last_bound else cut_round), bound
        if spent + nodes * node > budget.left:
            event.interrupt()

    highs.cbMipInterrupt.subscribe(count)
    _run(highs)
    budget.spend(spent + max(highs.getInfo().mip_node_count, 0) * node)
    try:
        result = _outcome(model, highs)
    except TpxlError:  # The caller's own plan and bound still stand.
        return None, -math.inf
    return result.values, result.bound / scale


def _run(highs: Any) -> None:
    """Run so that Ctrl-C stops the search. HiGHS would finish first, or swallow the exception in a callback."""
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        highs.run()
        return
    signals: list[int] = []
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt() if signals else None)
    signal.signal(signal.SIGINT, lambda number, _: signals.append(number))
    try:
        highs.run()
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    if signals:
        raise KeyboardInterrupt


def _outcome(model: LinearModel, highs: Any) -> LinearResult:
    """Read the result of a run."""
    best = np.inf if model.maximize else -np.inf
    status = highs.getModelStatus().name
    if status == "kUnboundedOrInfeasible":
        # With no objective a model cannot be unbounded, so a second run tells the two apart.
        count = len(model.costs)
        highs.changeColsCost(count, np.arange(count, dtype=np.int32), np.zeros(count))
        highs.run()
        status = highs.getModelStatus().name
        if status != "kInfeasible":
            return LinearResult("unbounded" if status == "kOptimal" else "stopped", None, np.nan, best)
    if status == "kInfeasible":
        return LinearResult("infeasible", None, np.nan, -best)
    if status == "kUnbounded":
        return LinearResult("unbounded", None, np.nan, best)
    if status not in ("kOptimal", "kSolutionLimit", "kIterationLimit", "kInterrupt"):
        raise TpxlError(f"HiGHS could not solve the model: {highs.modelStatusToString(highs.getModelStatus())}.")
    info = highs.getInfo()
    bound = info.mip_dual_bound if model.integer.any() else best
    if status != "kOptimal" and info.primal_solution_status != int(require_highs().kSolutionStatusFeasible):
        return LinearResult("stopped", None, np.nan, bound)
    values = np.array(highs.getSolution().col_value)
    values = np.where(model.integer, values.round(), values) + 0.0
    objective = float(model.costs @ values + model.offset)
    if status == "kOptimal":
        return LinearResult("optimal", values, objective, objective)
    return LinearResult("stopped", values, objective, bound)
