"""Lite's `main.py` in Pyodide, whose numpy has 32-bit indices and default integers."""

from pathlib import Path

import numpy as np
import pytest

import tpxl
from tests.hosts.calls import CALLS, call_of, is_failure
from tests.oracle import HARD_CASES

METHODS = [method.name for method in tpxl.methods()]


def ranges(costs, supply, demand):
    closed_as_blank = np.where(np.isfinite(np.array(costs, dtype=float)), costs, None)
    return closed_as_blank.tolist(), [[float(quantity)] for quantity in supply], [list(map(float, demand))]


def table(rows, columns, kind="uniform", cost_factor=1, quantity_factor=1, closed_share=0):
    problem = tpxl.random_problem(rows, columns, 1, kind)
    closed = np.random.default_rng(1).random(problem.shape) < closed_share
    costs = np.where(closed, np.inf, problem.costs * cost_factor)
    return ranges(costs, problem.supply * quantity_factor, problem.demand * quantity_factor)


def lanes(costs, supply, demand):
    listed = [[f"S{i}", f"D{j}", cost] for i, row in enumerate(costs) for j, cost in enumerate(row) if cost is not None]
    return listed, [[f"S{i}", *row] for i, row in enumerate(supply)], [[f"D{j}", d] for j, d in enumerate(demand[0])]


SMALL = {
    "degenerate": table(6, 7, "degenerate"),
    "closed": table(7, 6, "unbalanced", closed_share=0.2),
    "sums past 32 bits": table(6, 7, cost_factor=2 * 10**6, quantity_factor=10**7),
    "values past 32 bits": table(6, 7, "unbalanced", 10**9 + 7, 10**10 + 1, closed_share=0.2),
    "unrounded": table(6, 7, "distance", 2**0.5, 3**0.5),
    **{case["id"]: ranges(case["costs"], case["supply"], case["demand"]) for case in HARD_CASES},
}
# Past the sizes at which the solvers turn to shortlists and to blocks of rows.
LARGE = table(260, 270, "distance", quantity_factor=10**7)
MEDIUM = table(40, 45, "unbalanced", 10**5, 10**7, closed_share=0.1)


def stressing_calls():
    for label, problem in SMALL.items():
        yield call_of(label, "TP_COMPARE", *problem, "all")
        for name in ("TP_STEPS", "TP_MODI", "TP_SENSITIVITY", "TP_ASSIGN"):
            yield call_of(label, name, *problem[: 1 if name == "TP_ASSIGN" else 3])
        yield call_of(label, "TP_LANES", *lanes(*problem))
    yield call_of("large", "TP_COMPARE", *LARGE, "all")
    for method in METHODS:
        yield call_of(method, "TP_TIES", *table(3, 4, "degenerate", 10**7, 10**8), method)
    yield call_of("medium", "TP_OPTIMAL", *MEDIUM, "routes", "max", 4 * 10**8)
    yield call_of("medium", "TP_SENSITIVITY", *MEDIUM)
    yield call_of("medium", "TP_LANES", *lanes(*MEDIUM))
    yield call_of("medium", "TP_WHATIF", *MEDIUM, "S1", [0, 10**9, 10**10])
    for kind in ("uniform", "distance", "degenerate", "unbalanced"):
        yield call_of(kind, "TP_RANDOM", 20, 30, 2**40, kind)


STRESSING = list(stressing_calls())


@pytest.fixture(scope="module")
def report(node, pyodide, run_script):
    return run_script([node, Path(__file__).with_name("pyodide.mjs"), pyodide], CALLS + STRESSING)


def test_each_call_gives_the_native_result(report, assert_as_native, subtests):
    assert report["index_bytes"] == 4
    for call in CALLS + STRESSING:
        with subtests.test(call.id):
            assert_as_native(call, report["results"][call.id])
    large = [call for call in STRESSING if call.kind.startswith(("large", "medium"))]
    assert [call.id for call in large if is_failure(report["results"][call.id])] == []
