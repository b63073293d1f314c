"""The time of each view of TP_MODI from NWC, beside that of the pivots alone: python -m tests.benchmarks.working"""

from time import process_time

import tpxl
from tpxl.formulas.functions.modi import tp_modi


def timed(work, *arguments):
    start = process_time()
    result = work(*arguments)
    return process_time() - start, result


if __name__ == "__main__":
    print("| Table | View | Seconds | Times the pivots alone | Cells |\n|---|---|---|---|---|")
    for m, n in (10, 1000), (2, 5000), (100, 100):
        problem = tpxl.random_problem(m, n)
        cells = problem.costs.tolist(), problem.supply[:, None].tolist(), [problem.demand.tolist()]
        bare, _ = timed(tpxl.modi, problem, "NWC")
        for view in "default", "tableau", "stepping stone":
            seconds, grid = timed(tp_modi, *cells, "NWC", None, view)
            print(f"| {m}×{n} | {view} | {seconds:.1f} | {seconds / bare:.0f} | {len(grid) * len(grid[0]):,} |")
