"""Expected values that do not come from tpxl: published figures, and HiGHS."""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import linprog

import tpxl

CASES = json.loads((Path(tpxl.__file__).parent / "analysis/data/literature.json").read_text(encoding="utf-8"))
HARD_CASES = json.loads((Path(__file__).parent / "data/hard_cases.json").read_text(encoding="utf-8"))


def case(name):
    return next(entry for entry in CASES + HARD_CASES if entry["id"] == name)


def problem_of(entry):
    entry = case(entry) if isinstance(entry, str) else entry
    return tpxl.Problem(entry["costs"], entry["supply"], entry["demand"], maximize=entry.get("maximize", False))


def highs_total(problem):
    """The optimum by HiGHS, or None if there is no plan. The side with the smaller total ships in full."""
    m, n = problem.shape
    sign = -1 if problem.maximize else 1
    rows, columns = sparse.kron(sparse.eye(m), np.ones((1, n))), sparse.kron(np.ones((1, m)), sparse.eye(n))
    sides = [(rows, problem.supply), (columns, problem.demand)]
    loose, tight = sides if problem.supply.sum() >= problem.demand.sum() else sides[::-1]
    lower = np.zeros((m, n)) if problem.minimum is None else problem.minimum
    upper = np.where(problem.closed, 0, np.inf if problem.capacity is None else problem.capacity)
    costs = sign * np.where(problem.closed, 0, problem.costs).ravel()
    result = linprog(costs, *loose, *tight, bounds=np.column_stack([lower.ravel(), upper.ravel()]))
    assert result.status in (0, 2), result.message
    return sign * result.fun if result.status == 0 else None


def checked_solve(solve, problem, expected, **tolerance):
    """The plan from `solve`, which must be feasible with the `expected` total. If that is None, it must refuse."""
    if expected is None:
        with pytest.raises(tpxl.InfeasibleError):
            solve(problem)
        return None
    plan = solve(problem)
    assert plan.total_cost == pytest.approx(expected, **tolerance)
    assert_feasible(plan)
    return plan


def assert_feasible(plan):
    problem, shipped = plan.problem, plan.allocation
    assert shipped.shape == problem.shape
    assert shipped.min() >= 0
    assert not shipped[problem.closed].any()
    assert shipped.sum(axis=1) + plan.unused_supply == pytest.approx(problem.supply, rel=1e-8)
    assert shipped.sum(axis=0) + plan.unmet_demand == pytest.approx(problem.demand, rel=1e-8)
    assert not (plan.unused_supply.any() and plan.unmet_demand.any())
    used = shipped > 0
    assert plan.total_cost == pytest.approx((problem.costs[used] * shipped[used]).sum(), rel=1e-9, abs=1e-9)


def assert_basic(plan):
    """The basis is a spanning tree of the balanced table, and holds every shipment."""
    m, n = plan.problem.shape
    rows, columns = m + plan.unmet_demand.any(), n + plan.unused_supply.any()
    assert len(set(plan.basis)) == len(plan.basis) == rows + columns - 1
    tails, heads = np.array(plan.basis).T
    tree = sparse.coo_array((np.ones(len(tails)), (tails, heads + rows)), shape=(rows + columns,) * 2)
    assert sparse.csgraph.connected_components(tree, directed=False)[0] == 1
    used = {tuple(cell) for cell in np.argwhere(plan.allocation).tolist()}
    used |= {(row, n) for row in np.flatnonzero(plan.unused_supply)}
    used |= {(m, column) for column in np.flatnonzero(plan.unmet_demand)}
    assert used <= set(plan.basis)
