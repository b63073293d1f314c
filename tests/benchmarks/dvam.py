"""Print DVAM's gaps for docs/performance.md: `python -m tests.benchmarks.dvam [DOTMARK.json]`."""

import argparse
import math
import os
import time
from statistics import mean, median

# POT uses one core, so numpy gets one too. This must be set before numpy loads.
os.environ.update(OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1", OMP_NUM_THREADS="1")

import tpxl
from tests.benchmarks.speed import solvers
from tests.benchmarks.speed.problems import FAMILIES, KINDS, arrays, dotmark, family
from tests.oracle import CASES, problem_of

SEEDS = range(5)
"""DVAM was tuned on seeds from 1000 up."""


def timed(solve, problem):
    start = time.process_time()
    return solve(*problem), time.process_time() - start


def row(name, problems):
    """The gaps to POT's optimum in percent, and DVAM's time as a multiple of POT's."""
    gaps, vam_gaps, ratios = [], [], []
    for problem in problems:
        (best, peer), (total, own) = timed(solvers.pot, problem), timed(solvers.method("DVAM"), problem)
        gaps.append(100 * (total / best - 1))
        vam_gaps.append(100 * (solvers.method("VAM")(*problem) / best - 1))
        ratios.append(own / peer)
    m, n = problem[0].shape
    figures = f"{mean(gaps):.2f} | {max(gaps):.2f} | {mean(vam_gaps):,.0f} | {median(ratios):.1f}"
    print(f"| {name} | {m}×{n} | {figures} |", flush=True)


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks.dvam", description=__doc__)
    parser.add_argument("pair", nargs="?", help='a DOTmark pair of 32×32 images, as JSON with "supply" and "demand"')
    pair = parser.parse_args().pair
    for solve in (solvers.pot, solvers.method("DVAM")):
        solve(*arrays(20, 20, KINDS[0]))
    print("| Costs | Size | Mean gap, % | Worst gap, % | VAM's mean gap, % | Time ÷ POT's |\n|---|---|--:|--:|--:|--:|")
    for kind in KINDS:
        row(kind, (arrays(1000, 1000, kind, seed) for seed in SEEDS))
    for name in FAMILIES:
        row(name, (family(name, seed) for seed in SEEDS))
    if pair:
        row("a DOTmark pair", [dotmark(pair)])
    hits = sum(math.isclose(tpxl.solve(problem_of(case), "DVAM").total_cost, case["optimal"]) for case in CASES)
    print(f"\nDVAM is optimal on {hits} of the {len(CASES)} literature problems.")


if __name__ == "__main__":
    main()
