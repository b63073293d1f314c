"""The benchmark's tables. Each yields its header, then its rows."""

import math
import sys
import time
from statistics import geometric_mean, median

import tpxl
from tests.benchmarks.speed import memory, solvers
from tests.benchmarks.speed.problems import (
    CAPACITIES,
    FAMILIES,
    KINDS,
    arrays,
    capacities,
    dotmark,
    family,
    special_cases,
)
from tpxl import udfs

SIZES = ((10, 10), (100, 100), (30, 1000), (300, 300), (1000, 1000), (3000, 3000))
SLOW_PEER_ROUTES = 300 * 300
DEFAULT_METHODS = [method.name for method in tpxl.methods() if method.default]


def race(*entries, budget=1.5):
    """Run (solver, problem) entries in turn, so that drift in the machine's speed touches all alike.

    Returns the median time and the result of each, from up to 30 rounds: at least 3 unless they are very slow.
    """
    rounds = []
    while len(rounds) < 30 and sum(map(sum, rounds)) < (budget if len(rounds) > 2 else 8):
        times, results = [], []
        for solve, problem in entries:
            start = time.perf_counter()
            results.append(solve(*problem))
            times.append(time.perf_counter() - start)
        rounds.append(times)
    return list(map(median, zip(*rounds, strict=True))), results


def short(figure):
    return f"{figure:,.0f}" if figure >= 20 else f"{figure:.1f}" if figure >= 1 else f"{figure:.2f}"


def optimum():
    """The optimum: tpxl's time, and each peer's as a multiple of it. All totals agree."""
    yield "Problem", "tpxl, ms", "POT", "OR-Tools", "HiGHS"
    for m, n in SIZES:
        peers = [solvers.pot, solvers.or_tools] + [solvers.highs] * (m * n <= SLOW_PEER_ROUTES)
        for kind in KINDS:
            problem, times, ratios = arrays(m, n, kind), [], []
            for peer in peers:
                (own, other), totals = race((solvers.method("Optimal"), problem), (peer, problem))
                assert math.isclose(*totals, rel_tol=1e-7), (peer, totals)
                times.append(own)
                ratios.append(short(other / own))
            yield f"{m}×{n} {kind}", short(1000 * times[0]), *[*ratios, ""][:3]


def against_pot(problem):
    """The optimum's time in seconds, and POT's as a multiple of it."""
    (own, other), totals = race((solvers.method("Optimal"), problem), (solvers.pot, problem), budget=0.8)
    assert math.isclose(*totals, rel_tol=1e-7), totals
    return own, other / own


def real_costs(dotmark_file=None):
    """The optimum on the costs that real tables have: POT's time as a multiple of tpxl's, over five seeds."""
    yield "Costs", "Size", "tpxl, ms", "POT, mean", "POT, least"
    means = []
    for name, (_, (m, n)) in FAMILIES.items():
        times, ratios = zip(*(against_pot(family(name, seed)) for seed in range(5)), strict=True)
        means.append(geometric_mean(ratios))
        yield name, f"{m}×{n}", short(1000 * median(times)), short(means[-1]), short(min(ratios))
    yield "geometric mean", "", "", short(geometric_mean(means)), ""
    for name, problem in (special_cases() | ({"DOTmark pair": dotmark(dotmark_file)} if dotmark_file else {})).items():
        seconds, ratio = against_pot(problem)
        yield name, "×".join(map(str, problem[0].shape)), short(1000 * seconds), short(ratio), ""


def route_capacities():
    """At 1000×1000: the time as a multiple of that without capacities, and the peak memory in cost matrices."""
    yield "Capacities", *KINDS
    for limits in CAPACITIES:
        cells = []
        for kind in KINDS:
            problem = arrays(1000, 1000, kind)
            limited = (solvers.limited, (*problem, capacities(problem, limits)))
            (plain, own), _ = race((solvers.method("Optimal"), problem), limited)
            peak = short(memory.peak(limits, 1000, kind)) if sys.platform == "linux" else "-"
            cells.append(f"{short(own / plain)}, {peak}")
        yield limits, *cells


def heuristics():
    """At 1000×1000, as multiples of POT's time; then the worst ratio of 3000×3000 to 1000×1000."""
    yield "Method", *KINDS, "Growth"
    problems = [(arrays(1000, 1000, kind), arrays(3000, 3000, kind)) for kind in KINDS]
    for name in ["Optimal", "MODI from VAM", *DEFAULT_METHODS]:
        solve, ratios, growths = solvers.modi if name == "MODI from VAM" else solvers.method(name), [], []
        for small, large in problems:
            (own, other), (total, best) = race((solve, small), (solvers.pot, small))
            assert math.isclose(total, best, rel_tol=1e-9) or (name in DEFAULT_METHODS and total > best), name
            ratios.append(f"{own / other:.2f}")
            (before, after), _ = race((solve, small), (solve, large))
            growths.append(after / before)
        yield name, *ratios, short(max(growths))


def vam():
    """VAM: tpxl's time on whole uniform costs, ottools' as a multiple of it, and how many of four totals agree."""
    yield "Size", "tpxl, ms", "OTTools", "Same total"
    for m, n in SIZES:
        if m * n <= SLOW_PEER_ROUTES:
            problems = [arrays(m, n, kind) for kind in KINDS]
            (own, other), _ = race((solvers.method("VAM"), problems[0]), (solvers.ottools_vam, problems[0]))
            same = sum(math.isclose(solvers.method("VAM")(*each), solvers.ottools_vam(*each)) for each in problems)
            yield f"{m}×{n}", short(1000 * own), short(other / own), f"{same} of {len(problems)}"


def formulas():
    """From cells to grid, in ms."""
    yield "Formula", *KINDS
    for name in ("TP_VAM", "TP_OPTIMAL", "TP_COMPARE"):
        for size in (10, 100):
            cells = ([part.tolist() for part in arrays(size, size, kind)] for kind in KINDS)
            times, grids = race(*((getattr(udfs, name), each) for each in cells))
            assert all(len(grid) > 1 for grid in grids), "The formula failed."
            yield f"{name}, {size}×{size}", *(short(1000 * seconds) for seconds in times)


def peak_memory():
    """Peak memory at 1000×1000, in multiples of the cost matrix."""
    yield "Solver", *KINDS
    if sys.platform == "linux":
        for name in ("Optimal", "MODI from VAM", "VAM", "POT", "OR-Tools"):
            yield name, *(short(memory.peak(name, 1000, kind)) for kind in KINDS)
        worst = (max((memory.peak(name, 1000, kind), name) for name in DEFAULT_METHODS) for kind in KINDS)
        yield "Hungriest method", *(f"{short(multiple)} ({name})" for multiple, name in worst)


TABLES = {
    table.__name__: table for table in (optimum, real_costs, route_capacities, heuristics, vam, formulas, peak_memory)
}
