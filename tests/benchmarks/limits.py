"""Formulas on their hardest inputs, from cells to grid: `python -m tests.benchmarks.limits`. Unix only."""

import os
import resource
import time
from concurrent.futures import ProcessPoolExecutor

os.environ.update(OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1", OMP_NUM_THREADS="1")

import numpy as np

from tests.benchmarks.speed.problems import arrays
from tests.formulas.calls import BY_NAME

STOPPED = ("Not solved", "not run", "not counted", "Incomplete", "Partial", "Not proved", "Only the last", "has time")
CALLS = [
    ("TP_MODI", "from NWC", (10, 1000), "uniform", ["NWC"]),
    ("TP_MODI", "from NWC", (2, 5000), "uniform", ["NWC"]),
    ("TP_MODI", "from NWC, stepping stone", (100, 100), "uniform", ["NWC", None, "stepping stone"]),
    ("TP_COMPARE", "all", (1000, 1000), "equal", ["all"]),
    ("TP_COMPARE", "all", (100, 100), "half 1e32", ["all"]),
    ("TP_COMPARE", "all", (2, 5000), "equal", ["all"]),
    *(("TP_SOLVE", name, (1000, 1000), "equal", [name]) for name in ("THP", "JHM", "TOCM-MT", "I-TDM")),
    ("TP_TIES", "THP", (2, 400), "equal", ["THP"]),
    ("TP_WHATIF", "1,000 values", (100, 100), "uniform", ["S1", np.linspace(0, 500, 1000).round(2).tolist()]),
    ("TP_WHATIF", "10,000 values", (3, 4), "uniform", ["S1", np.linspace(0, 500, 10_000).round(2).tolist()]),
    ("TP_WHATIF", "100 values by THP", (1000, 1000), "uniform", ["S1", [*range(100)], "THP"]),
    ("TP_SENSITIVITY", "", (100, 100), "uniform", []),
    ("TP_SENSITIVITY", "", (1000, 1000), "uniform", []),
    ("TP_LOCATE", "", (100, 1000), "spare supply", [50_000]),
    ("TP_TRUCKS", "", (100, 100), "uniform", [500, 20]),
]


def measured(name, shape, kind, rest):
    """Processor seconds, the process's peak memory in MB, and whether the answer is marked as partial."""
    costs, supply, demand = arrays(*shape, "uniform, whole")
    if kind == "equal":
        costs[:] = 7
    elif kind == "half 1e32":
        costs[np.random.default_rng(0).random(shape) < 0.5] = 1e32
    elif kind == "spare supply":
        supply *= 3
    cells, start = (costs.tolist(), supply[:, None].tolist(), [demand.tolist()]), time.process_time()
    grid = BY_NAME[name](*cells, *rest)
    seconds, peak = time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    assert len(grid) > 1, grid
    texts = {cell for row in grid for cell in row if isinstance(cell, str)}
    return seconds, peak, any(mark in text for text in texts for mark in STOPPED)


if __name__ == "__main__":
    print("| Formula | Table | Seconds | Peak MB | Answer |\n|---|---|--:|--:|---|")
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        for name, what, shape, kind, rest in CALLS:
            seconds, peak, is_partial = pool.submit(measured, name, shape, kind, rest).result()
            call, answer = f"`{name}` {what}".strip(), "Partial, and says so" if is_partial else "Whole"
            print(f"| {call} | {shape[0]}×{shape[1]}, {kind} | {seconds:.2f} | {peak:.0f} | {answer} |", flush=True)
