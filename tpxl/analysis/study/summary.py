"""A study's results as tables."""

import math
from collections.abc import Mapping, Sequence
from statistics import fmean, stdev
from typing import NamedTuple

import numpy as np
import pandas as pd

from tpxl.analysis.study.trial import MethodResult

CONFIDENCE = 0.95


class MethodSummary(NamedTuple):
    """One method over all problems. NaN is a blank."""

    method: str
    solved: int
    optimal: int
    mean_gap_pct: float
    ci_low_pct: float
    ci_high_pct: float
    worst_gap_pct: float
    mean_poc_pct: float
    wins: int
    draws: int
    losses: int
    mean_pivots: float
    mean_seconds: float
    undefined_gaps: int
    failed: int
    note: str


def results_frame(results: Sequence[MethodResult]) -> pd.DataFrame:
    """A row for each run, with every field of `MethodResult`."""
    texts = ("problem", "method", "vs_baseline", "error", "warning")
    types = {
        **dict.fromkeys(texts, "str"),
        **dict.fromkeys(("rows", "columns", "pivots"), "Int64"),
        **dict.fromkeys(
            ("total_cost", "optimum", "gap_pct", "vs_baseline_pct", "seconds", "baseline_total"), "float64"
        ),
        "optimal": "boolean",
        "maximize": "bool",
    }
    return pd.DataFrame(results, columns=list(MethodResult._fields)).fillna(dict.fromkeys(texts, "")).astype(types)


def summary_frame(results: Sequence[MethodResult], caveats: Mapping[str, str]) -> pd.DataFrame:
    """Best mean gap first. A mean that leaves out more problems cannot be compared, so it comes after the others."""
    by_method: dict[str, list[MethodResult]] = {name: [] for name in caveats}
    for result in results:
        by_method[result.method].append(result)
    rows = [_summarise(name, caveat, by_method[name]) for name, caveat in caveats.items()]
    rows.sort(key=lambda each: (each.failed, each.undefined_gaps, np.nan_to_num(each.mean_gap_pct)))
    return pd.DataFrame(rows).set_index("method")


def sizes_frame(results: Sequence[MethodResult], caveats: Mapping[str, str]) -> pd.DataFrame:
    """The summary of each size, fewest cells first. A problem that failed as a whole has no size."""
    by_size: dict[tuple[int, int], list[MethodResult]] = {}
    for result in results:
        if result.rows and result.columns:
            by_size.setdefault((result.rows, result.columns), []).append(result)
    sizes = sorted(by_size, key=lambda size: (math.prod(size), size))
    frames = {f"{m}x{n}": summary_frame(by_size[m, n], caveats) for m, n in sizes}
    return pd.concat(frames or {"": summary_frame([], caveats).iloc[:0]}, names=["size"])


def failures_frame(results: Sequence[MethodResult], method_count: int) -> pd.DataFrame:
    """A row for each problem and cause, so that a bad file is listed once and not once for each method."""
    names: dict[tuple[str, str], list[str]] = {}
    for result in results:
        if result.error is not None:
            names.setdefault((result.problem, result.error), []).append(result.method)
    rows = [
        (problem, "all" if len(failed) == method_count > 1 else ", ".join(failed), error)
        for (problem, error), failed in names.items()
    ]
    return pd.DataFrame(rows, columns=["problem", "methods", "error"])


def mean_interval(values: Sequence[float]) -> tuple[float, float]:
    """Student's t interval for the mean of a sample; NaN for fewer than two values."""
    if len(values) < 2:
        return math.nan, math.nan
    reach = _t_quantile(len(values) - 1) * stdev(values) / math.sqrt(len(values))
    return _mean(values) - reach, _mean(values) + reach


def _summarise(method: str, caveat: str, results: Sequence[MethodResult]) -> MethodSummary:
    solved = [result for result in results if result.error is None]
    gaps = [result.gap_pct for result in solved if result.gap_pct is not None]
    low, high = mean_interval(gaps)
    verdicts = [result.vs_baseline for result in solved]
    return MethodSummary(
        method=method,
        solved=len(solved),
        optimal=sum(bool(result.optimal) for result in solved),
        mean_gap_pct=_mean(gaps),
        ci_low_pct=0.0 if low < 0 else low,  # No gap is negative.
        ci_high_pct=high,
        worst_gap_pct=max(gaps, default=math.nan),
        mean_poc_pct=100 - _mean(gaps),
        wins=verdicts.count("win"),
        draws=verdicts.count("draw"),
        losses=verdicts.count("loss"),
        mean_pivots=_mean([result.pivots for result in solved]),
        mean_seconds=_mean([result.seconds for result in solved]),
        undefined_gaps=len(solved) - len(gaps),
        failed=len(results) - len(solved),
        note=caveat,
    )


def _mean(values: Sequence[float | None]) -> float:
    known = [value for value in values if value is not None]
    return fmean(known) if known else math.nan


def _t_quantile(freedom: int) -> float:
    """Two-sided, without SciPy: with t = √freedom × tan θ, the density of θ is proportional to cos θ^(freedom − 1)."""
    angles = np.linspace(0, min(math.pi / 2, 10 / math.sqrt(freedom)), 20_001)
    density = np.cos(angles) ** (freedom - 1)
    area = np.cumsum(np.concatenate([[0], density[1:] + density[:-1]]))
    return math.sqrt(freedom) * math.tan(np.interp(CONFIDENCE * area[-1], area, angles))
