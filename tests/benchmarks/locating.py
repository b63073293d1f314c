"""`locate` and `trucks` on public instances with known optima, beside CBC on the plain model.

    python -m tests.benchmarks.locating FOLDER [--sets cflp sscflp fctp] [--cbc-every 8] [--linked]

FOLDER holds index.json, which lists each instance's `file` and its `published` optimum. Times are processor seconds.
"""

import argparse
import json
import os
import re
import tempfile
import time
from pathlib import Path

import numpy as np
import pulp

import tpxl

SETS = ("cflp", "sscflp", "fctp")
CBC_SECONDS = 5


def read(path):
    """Return the problem, and the fixed costs of its sources or of its routes."""
    data = json.loads(path.read_text(encoding="utf-8"))
    if "route_cost" in data:
        return tpxl.Problem(data["unit_cost"], data["supply"], data["demand"]), np.array(data["route_cost"])
    costs = np.array(data["whole_demand_cost"]) / data["demand"]
    return tpxl.Problem(costs, data["supply"], data["demand"]), np.array(data["open_cost"])


def by_tpxl(kind, problem, fixed):
    start = time.process_time()
    plan = (
        tpxl.trucks(problem, fixed) if kind == "fctp" else tpxl.locate(problem, fixed, single_source=kind == "sscflp")
    )
    return plan.total_cost, plan.proved, time.process_time() - start


def by_cbc(kind, problem, fixed, linked):
    """Solve the textbook model. Only CBC's own process is timed, so building the model is free."""
    model, (m, n) = pulp.LpProblem(), problem.shape
    category = "Binary" if kind == "sscflp" else "Continuous"
    shares = np.array([model.add_variable(f"x{k}", 0, 1, category) for k in range(m * n)]).reshape(m, n)
    used = np.array([model.add_variable(f"y{k}", 0, 1, "Binary") for k in range(fixed.size)]).reshape(fixed.shape)
    flows = shares * problem.demand
    model += pulp.lpSum((problem.costs * flows).flat) + pulp.lpSum((fixed * used).flat)
    for column in shares.T:
        model += pulp.lpSum(column) == 1
    for row, supply in enumerate(problem.supply):
        model += pulp.lpSum(flows[row]) <= (supply if kind == "fctp" else supply * used[row])
        for column, demand in enumerate(problem.demand):
            if kind == "fctp":
                model += flows[row, column] <= min(supply, demand) * used[row, column]
            elif linked:
                model += shares[row, column] <= used[row]
    with tempfile.TemporaryDirectory() as folder:
        log, start = Path(folder, "cbc.log"), os.times()
        model.solve(pulp.PULP_CBC_CMD(msg=False, timeLimit=CBC_SECONDS, timeMode="cpu", logPath=str(log)))
        end, stopped = os.times(), re.search(r"Partial search - best objective (\S+)", log.read_text())
    seconds = end.children_user + end.children_system - start.children_user - start.children_system
    if stopped:
        # Out of time, CBC may hand back the relaxation's values, so its best total is taken from its log.
        return float(stopped[1]), False, seconds
    proved = model.sol_status == pulp.LpSolutionOptimal
    return pulp.value(model.objective) if proved else np.inf, proved, seconds


def report(kind, solver, results, optima):
    totals, proved, seconds = np.array(results).T
    above = np.round(100 * (totals / optima - 1), 5) + 0.0
    counts = f"{len(totals)} | {(above <= 0).sum()} | {proved.sum():.0f}"
    times = f"{seconds.sum():.1f} s | {seconds.max():.1f} s"
    print(f"| {kind} | {solver} | {counts} | {above.mean():.3f}% | {above.max():.3f}% | {times} |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--sets", nargs="+", choices=SETS, default=SETS)
    parser.add_argument("--cbc-every", type=int, default=1, help="beyond cflp, give CBC only every Nth instance")
    parser.add_argument("--linked", action="store_true", help="tie each route to its source's switch in CBC's model")
    options = parser.parse_args()
    index = json.loads((options.folder / "index.json").read_text(encoding="utf-8"))
    tpxl.trucks(tpxl.Problem([[1]], [1], [1]), 1)  # Imports are not timed.
    print("| Set | Solver | Instances | At the optimum | Proved | Mean above it | Worst | Time in all | Longest |")
    print("|---" * 9 + "|")
    for kind in options.sets:
        entries = [entry for entry in index if entry["file"].startswith(f"{kind}/")]
        instances = [read(options.folder / entry["file"]) for entry in entries]
        optima = np.array([entry["published"] for entry in entries])
        ours = [by_tpxl(kind, *instance) for instance in instances]
        report(kind, "tpxl", ours, optima)
        every = 1 if kind == "cflp" else options.cbc_every
        if every > 1:
            report(kind, "tpxl, sample", ours[::every], optima[::every])
        report(kind, "CBC", [by_cbc(kind, *each, options.linked) for each in instances[::every]], optima[::every])


if __name__ == "__main__":
    main()
