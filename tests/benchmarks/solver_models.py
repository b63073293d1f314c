"""Time the reading of saved Solver models, and score a folder of workbooks.

    python -m tests.benchmarks.solver_models [FOLDER]

FOLDER holds workbooks and an expected.json with each file's `total` and whether it has a `saved_solver_model`.
"""

import json
import math
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np

import tpxl
from tests.cli.in_process import run_tpxl
from tests.solver_books import random_layout, write_model


def measure(path: Path, layout: str, size: int) -> tuple[float, float]:
    """The CPU seconds and the peak megabytes of Python objects that reading a size × size model takes."""
    rng = np.random.default_rng(1)
    costs, demand = rng.integers(1, 1000, size=(size, size)).astype(float), rng.integers(10, 90, size=size).tolist()
    supply = [quantity + 5 for quantity in demand[::-1]]
    cells, setup = random_layout(rng, costs, supply, demand, ("<=", ">="), layout)
    write_model(path, cells, **setup)
    start = time.process_time()
    problem = tpxl.read_problem(path, solver_model=True)
    seconds = time.process_time() - start
    assert tpxl.solve(problem).total_cost == tpxl.solve(tpxl.Problem(costs, supply, demand)).total_cost
    tracemalloc.start()
    tpxl.read_problem(path, solver_model=True)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak / 1e6


def score(folder: Path) -> None:
    expected = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    for name, entry in expected.items():
        if entry["saved_solver_model"]:
            code, out, err = run_tpxl("solve", str(folder / name), "--json")
            total = None if code else json.loads(out)["total_cost"]
            is_right = None not in (total, entry["total"]) and math.isclose(total, entry["total"])
            verdict = "right" if is_right else "refused" if code else f"{total}, expected {entry['total']}"
            print(f"{name}: {verdict}{', with a warning' if 'Warning:' in err else ''}")


def main() -> None:
    if sys.argv[1:]:
        score(Path(sys.argv[1]))
        return
    print("| Layout | 2,500 variables | 10,000 variables |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.xlsx")
        measure(path, "above", 3)  # Loads the libraries.
        for layout in ("above", "interleaved", "lanes", "matrix"):
            figures = ("{:.1f} s, {:.0f} MB".format(*measure(path, layout, size)) for size in (50, 100))
            print(f"| {layout} | {' | '.join(figures)} |", flush=True)


if __name__ == "__main__":
    main()
