"""How a study's tables are shown to people: in the terminal, a notebook, a workbook and LaTeX."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import pandas as pd

from tpxl.model.display import Summary
from tpxl.model.wording import number

Value: TypeAlias = str | float | None

LEGEND = (
    "Gap % = 100 × (total − optimum) ÷ |optimum|, turned round when maximising. PoC = 100 − gap.",
    "The interval is Student's t for the mean gap. Pivots are MODI's, from the method's plan to the optimum.",
)


class Column(NamedTuple):
    heading: str
    decimals: int | None = None
    is_text: bool = False
    is_p_value: bool = False

    def text(self, value: Value) -> str:
        if value is None or isinstance(value, str):
            return value or ""
        if self.is_p_value:
            return p_text(value)
        return number(value) if self.decimals is None else f"{value:.{self.decimals}f}"


COLUMNS = {
    "method": Column("Method", is_text=True),
    "solved": Column("Solved"),
    "optimal": Column("Optimal"),
    "mean_gap_pct": Column("Mean gap %", 2),
    "ci_low_pct": Column("95% CI low", 2),
    "ci_high_pct": Column("95% CI high", 2),
    "below": Column("CI below", 2),
    "above": Column("CI above", 2),
    "worst_gap_pct": Column("Worst gap %", 2),
    "mean_poc_pct": Column("Mean PoC %", 2),
    "wins": Column("Wins vs {baseline}"),
    "draws": Column("Draws"),
    "losses": Column("Losses"),
    "mean_pivots": Column("Mean pivots", 1),
    "mean_seconds": Column("Mean seconds", 4),
    "undefined_gaps": Column("Undefined gaps"),
    "failed": Column("Failed"),
    "note": Column("Note", is_text=True),
    "problem": Column("Problem", is_text=True),
    "rows": Column("Rows"),
    "columns": Column("Columns"),
    "total_cost": Column("Total"),
    "optimum": Column("Optimum"),
    "gap_pct": Column("Gap %", 2),
    "vs_baseline": Column("vs {baseline}", is_text=True),
    "vs_baseline_pct": Column("vs {baseline} %", 2),
    "pivots": Column("MODI pivots"),
    "seconds": Column("Seconds", 4),
    "methods": Column("Methods", is_text=True),
    "error": Column("Error", is_text=True),
    "warning": Column("Warning", is_text=True),
    "size": Column("Size", is_text=True),
    "mean_rank": Column("Mean rank", 2),
    "against": Column("Against", is_text=True),
    "problems": Column("Problems"),
    "won": Column("Won"),
    "drawn": Column("Drawn"),
    "lost": Column("Lost"),
    "rank_sum_won": Column("R+", 1),
    "rank_sum_lost": Column("R−", 1),
    "p_value": Column("p", is_p_value=True),
    "p_holm": Column("Holm p", is_p_value=True),
    "variant": Column("Variant", is_text=True),
    "better": Column("Better", is_text=True),
}


@dataclass(frozen=True)
class StudyTable:
    """A table with its headings and notes, ready for any output."""

    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Value]]
    notes: Sequence[str] = ()
    keys: int = 1
    """How many columns at the left say what a row is about."""
    optimal: frozenset[tuple[int, int]] = frozenset()
    """The row and column of each cell to mark as optimal."""

    @classmethod
    def of(
        cls, title: str, frame: pd.DataFrame, notes: Sequence[str] = (), *, baseline: str = "", keys: int = 1
    ) -> "StudyTable":
        """From a frame whose columns are named in COLUMNS."""
        named = (COLUMNS[name] for name in frame.columns)
        columns = [column._replace(heading=column.heading.format(baseline=baseline)) for column in named]
        return cls(title, columns, rows_of(frame), notes, keys)

    def texts(self) -> list[list[str]]:
        return [[column.text(value) for column, value in zip(self.columns, row, strict=True)] for row in self.rows]

    def summary(self) -> Summary:
        return Summary(self.title, [[column.heading for column in self.columns], *self.texts()], self.notes)


def p_text(p_value: float) -> str:
    return "<0.0001" if p_value < 0.0001 else f"{p_value:.4f}"


def rows_of(frame: pd.DataFrame) -> list[list[Value]]:
    """Python's own values, with None for a blank."""
    columns = ([None if pd.isna(value) or value == "" else value for value in frame[name].tolist()] for name in frame)
    return [list(row) for row in zip(*columns, strict=True)]
