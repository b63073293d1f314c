"""Compare methods problem by problem. Each function takes a `results_frame`, or the table that `costs_table` makes."""

import math
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pandas as pd

from tpxl.analysis.measures import same_total


def by_problem(results: pd.DataFrame, measure: str) -> pd.DataFrame:
    """One column of the results as a table of problems by methods, both in the order in which they were run."""
    table = results.pivot(index="problem", columns="method", values=measure)
    return table.reindex(index=results.problem.unique(), columns=results.method.unique())


def of_problems(results: pd.DataFrame, column: str) -> "pd.Series[float]":
    """A column that holds one value for each problem, such as the optimum."""
    return results.groupby("problem", sort=False)[column].first()


def costs_table(results: pd.DataFrame, baseline: str | None = None) -> pd.DataFrame:
    """Totals by problem and method, with profits negated so that less is better, and NaN for a failed run.

    Totals that differ only by rounding are made equal. `baseline` gets a column even if it has no runs of its own.
    """
    table = by_problem(results, "total_cost")
    if baseline is not None:
        table[baseline] = of_problems(results, "baseline_total")
    costs = table.to_numpy(dtype=float) * np.where(of_problems(results, "maximize"), -1, 1)[:, None]
    for row in costs:
        order = row.argsort().tolist()
        for lower, higher in pairwise(order):
            if same_total(row[lower], row[higher]):
                row[higher] = row[lower]
    return pd.DataFrame(costs, index=table.index, columns=table.columns)


def ranks_table(costs: pd.DataFrame) -> pd.DataFrame:
    """Ranks from 1 on the problems that every method solved; ties share their mean. Methods that solved none go."""
    return costs.dropna(axis="columns", how="all").dropna().rank(axis="columns")


def signed_ranks(first: "pd.Series[float]", second: "pd.Series[float]", optima: "pd.Series[float]") -> list[float]:
    """Rank the differences in gap by size, with a plus where `first` is better. Draws and failed runs are dropped.

    The differences are exact, so rounding neither makes nor breaks a tie. Where the optimum is 0, a difference is
    larger than any other.
    """
    sizes: list[Fraction | float] = []
    signs = []
    for ours, theirs, optimum in zip(first.tolist(), second.tolist(), optima.tolist(), strict=True):
        if ours < theirs or ours > theirs:
            difference = abs(Fraction(repr(ours)) - Fraction(repr(theirs)))
            sizes.append(difference / abs(Fraction(repr(optimum))) if optimum else math.inf)
            signs.append(1 if ours < theirs else -1)
    places = {size: place for place, size in enumerate(sorted(set(sizes)))}
    return list(pd.Series([places[size] for size in sizes], dtype=float).rank() * signs)


def profile_table(results: pd.DataFrame) -> pd.DataFrame:
    """For each gap that occurs, the share of the problems on which each method's gap is no larger.

    A failed run, or a missed optimum of 0, is within no gap. A problem that failed as a whole does not count.
    """
    gaps = by_problem(results, "gap_pct")[of_problems(results, "optimum").notna()]
    steps = np.unique(np.append(gaps.fillna(0).to_numpy(dtype=float), 0)) if len(gaps) else np.empty(0)
    shares = {method: np.sort(gaps[method].dropna()).searchsorted(steps, "right") / len(gaps) for method in gaps}
    return pd.DataFrame(shares, index=pd.Index(steps, name="gap_pct"))
