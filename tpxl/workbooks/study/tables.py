"""Lay out a study's frames as the tables that papers print."""

from collections.abc import Sequence

import pandas as pd

from tpxl.analysis.study.ranks import by_problem, of_problems
from tpxl.workbooks.study.columns import COLUMNS, Column, StudyTable, rows_of


def summary_table(title: str, summary: pd.DataFrame, baseline: str, notes: Sequence[str] = ()) -> StudyTable:
    """A summary, of all problems or by size, without the columns that have nothing to say."""
    unused = [name for name in ("undefined_gaps", "failed", "note") if not summary[name].astype(bool).any()]
    frame = summary.drop(columns=unused).dropna(axis="columns", how="all").reset_index()
    return StudyTable.of(title, frame, notes, baseline=baseline, keys=summary.index.nlevels)


def problem_table(results: pd.DataFrame, measure: str) -> StudyTable:
    """Each method's "total_cost" or "gap_pct" on each problem, with the size and the optimum."""
    values, keys = by_problem(results, measure), [COLUMNS[name] for name in ("problem", "size", "optimum")]
    problems = pd.DataFrame({name: of_problems(results, name) for name in ("rows", "columns", "optimum", "maximize")})
    rows = [
        [name, m and f"{m}x{n}{' max' if maximize else ''}", optimum, *cells]
        for (name, m, n, optimum, maximize), cells in zip(rows_of(problems.reset_index()), rows_of(values), strict=True)
    ]
    optimal = by_problem(results, "optimal").fillna(False).to_numpy(dtype=bool)
    marked = frozenset((int(row), len(keys) + int(column)) for row, column in zip(*optimal.nonzero(), strict=True))
    notes = ["Marked entries are optimal."]
    if measure == "total_cost":
        rows.append(["Times optimal", None, None, *optimal.sum(axis=0).tolist()])
    if problems.maximize.any():
        notes.append("In a problem marked max, the totals are profits.")
    if values.isna().any(axis=None):
        notes.append(f"A blank is a failed run{'' if measure == 'total_cost' else ', or a missed optimum of 0'}.")
    columns = [*keys, *(Column(str(method), COLUMNS[measure].decimals) for method in values)]
    return StudyTable("Totals" if measure == "total_cost" else "Gaps in %", columns, rows, notes, len(keys), marked)
