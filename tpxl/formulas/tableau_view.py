"""A working as textbook tableaux in cells, one under another."""

from collections.abc import Sequence
from typing import TypeAlias

from tpxl.analysis.explain.panels import Chapter, Margin, Panel
from tpxl.formulas.function import MAX_SPILL, Grid, Value, as_grid
from tpxl.formulas.views import total_label
from tpxl.model.solution import Solution
from tpxl.model.working import Figure, figure_text

Section: TypeAlias = list[Sequence[Value | None]]
_USED_UP = "×"


def tableau_grid(chapter: Chapter, solution: Solution) -> Grid:
    """The method, the total and a key; then for each step a blank row, its sentence and its table."""
    panels, left_out = chapter.within(MAX_SPILL)
    rows: Section = [
        ["Method", chapter.title],
        ["Rule", chapter.rule],
        [total_label(solution.problem), solution.total_cost],
        ["Key", _key(chapter, panels)],
        *(["Note", note] for note in (left_out, *chapter.notes, *chapter.conclusions) if note),
    ]
    if left_out:
        rows.insert(5, ["Note", "The command python -m tpxl solve --steps lists every step."])
    for panel in panels:
        rows += [[], [f"{panel.title}. {panel.caption}"], *_table(panel)]
        if panel.stones:
            rows += [["Empty cell", "Net change", "Sum", "Loop"]]
            rows += [[stones.cell, stones.net_change, stones.arithmetic, stones.loop] for stones in panel.stones]
    return as_grid(rows)


def _key(chapter: Chapter, panels: Sequence[Panel]) -> str:
    if not chapter.cost_name:
        return "* marks the least uncovered entry, and (0) a chosen zero."
    parts = [f"{chapter.cost_name.capitalize()} (shipment)"]
    if chapter.figure_name:
        parts[0] += f" [{chapter.figure_name}]"
    parts.append("* marks the chosen cell")
    if any(panel.loop for panel in panels):
        parts.append("+ and − mark the cells that gain and lose")
    if any(panel.struck_rows or panel.struck_columns for panel in panels):
        parts.append(f"{_USED_UP} is a cell of a used-up line")
    return ". ".join(parts) + "."


def _table(panel: Panel) -> Section:
    right, below, columns, signs = list(panel.right), list(panel.below), range(len(panel.columns)), panel.signs
    if not panel.costs and panel.struck_rows:
        right.append(Margin("Line", ["covered" if row in panel.struck_rows else None for row in columns]))
    if not panel.costs and panel.struck_columns:
        below.append(Margin("Line", ["covered" if column in panel.struck_columns else None for column in columns]))
    table: Section = [["", *panel.columns, *(margin.title for margin in right)]]
    for row, name in enumerate(panel.rows):
        cells = (_cell(panel, row, column, signs.get((row, column))) for column in columns)
        table.append([name, *cells, *(margin.figures[row] for margin in right)])
    return table + [[margin.title, *margin.figures] for margin in below]


def _cell(panel: Panel, row: int, column: int, sign: str | None) -> Figure:
    """A bare figure stays a number."""
    cell = row, column
    figure, marks = panel.figures.get(cell), []
    if cell in panel.circled:
        marks.append(f"({figure_text(panel.circled[cell])})")
    if panel.costs:
        if figure is not None:
            marks.append(f"[{figure_text(figure)}]")
        figure = _USED_UP if not marks and panel.is_struck(row, column) else panel.costs[row][column]
    if sign:
        marks.append(sign)
    if cell == panel.chosen:
        marks.append("*")
    return " ".join([figure_text(figure), *marks]).strip() if marks else figure
