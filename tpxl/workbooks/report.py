"""A plan or a comparison as tables, for the terminal, a .csv file and an .xlsx report."""

import io
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from tpxl.analysis.compare import Row
from tpxl.formulas.function import Grid, Value, as_grid
from tpxl.formulas.functions.compare import comparison_header
from tpxl.model.problem import Problem
from tpxl.model.wording import number
from tpxl.reading.result import Reading
from tpxl.workbooks.answer import Answer, plan_grid
from tpxl.workbooks.csv_output import csv_bytes
from tpxl.workbooks.templates import styles

MAX_TABLE_ROUTES = 40_000
"""A report of a larger problem lists the routes in use, and leaves out the table of all routes."""

_PLAN_MARGIN = 3
_WIDEST_COLUMN = 70


@dataclass(frozen=True)
class Report:
    title: str
    figures: Grid
    """Labels and values, for the top of the first sheet."""
    notes: list[str]
    tables: dict[str, Grid]
    """By sheet name, each with a header row. The first stands under the figures."""
    for_csv: Grid
    working: Grid | None = None

    def as_file(self, ending: str) -> bytes:
        return csv_bytes(self.for_csv) if ending == ".csv" else self._as_xlsx()

    def _as_xlsx(self) -> bytes:
        import xlsxwriter

        content = io.BytesIO()
        with xlsxwriter.Workbook(content, {"in_memory": True, "default_format_properties": styles.BASE}) as book:
            for index, (name, table) in enumerate(self.tables.items()):
                page = _Page(book, name)
                if index == 0:
                    page.put(0, 0, self.title, styles.TITLE)
                    page.figures(self.figures, top=2)
                top = 0 if index else len(self.figures) + 3
                page.table(table, top)
                for row, note in enumerate(() if index else self.notes, top + len(table) + 1):
                    page.note(row, note)
            if self.working:
                _Page(book, "Steps").working(self.working)
        return content.getvalue()


def comparison_grid(problem: Problem, rows: Sequence[Row]) -> Grid:
    """With percentages to two places, unless that would make a small gap look like none."""

    def rounded(value: float | None) -> float | None:
        return value if value is None else round(value, 2) if abs(value) >= 0.005 else float(f"{value:.1g}")

    shown = [[*row[:2], *map(rounded, row[2:5]), *row[5:]] for row in rows]
    return as_grid([comparison_header(problem), *shown])


def answer_report(reading: Reading, answer: Answer) -> Report:
    tables = {}
    if answer.plan and answer.plan.allocation.size <= MAX_TABLE_ROUTES and answer.plan.allocation.shape[1] < 1000:
        tables["Plan"] = plan_grid(answer.plan)
    tables[f"{answer.row_noun.capitalize()}s"] = answer.rows
    notes = [*answer.notes, *answer.advice, *account(reading)]
    return Report(answer.title, answer.figures, notes, tables, answer.rows, answer.working)


def comparison_report(reading: Reading, rows: Sequence[Row]) -> Report:
    problem = reading.problem
    tables, exact = {"Comparison": comparison_grid(problem, rows)}, as_grid([comparison_header(problem), *rows])
    return Report(
        "Heuristics beside the optimum", as_grid([["Optimum", rows[-1].total_cost]]), account(reading), tables, exact
    )


def account(reading: Reading) -> list[str]:
    """What was read, and the warnings."""
    return [*reading.summary(), *(f"Warning: {warning}" for warning in reading.warnings)]


class _Page:
    def __init__(self, book: Any, name: str) -> None:
        self.book, self.sheet, self.name = book, book.add_worksheet(name), name
        self.formats: dict[str, Any] = {}
        self.widths: dict[int, int] = {}
        self.sheet.hide_gridlines(2)
        self.sheet.set_landscape()
        self.sheet.fit_to_pages(1, 0)

    def put(self, row: int, column: int, value: object, style: styles.Style) -> None:
        if (key := repr(style)) not in self.formats:
            self.formats[key] = self.book.add_format(style)
        # `write` would take a name such as =SUM(A1) for a formula, and one with :// for a link.
        write = self.sheet.write_string if isinstance(value, str) and value else self.sheet.write
        write(row, column, value, self.formats[key])

    def figures(self, figures: Grid, top: int) -> None:
        for row, (label, value) in enumerate(figures, top):
            self.put(row, 0, label, styles.HINT)
            self.put(row, 1, value, styles.BOLD | styles.RIGHT | _number_format([value]))
            self._widen(0, label)
            self._widen(1, value)

    def table(self, table: Grid, top: int) -> None:
        for column, values in enumerate(zip(*table, strict=True)):
            is_text = all(isinstance(value, str) and value != "-" for value in values)
            look = ({"align": "left", "indent": int(column > 0)} if is_text else styles.RIGHT) | _number_format(values)
            for row, value in enumerate(values):
                self.put(top + row, column, value, look | self._style(table, row, column))
                self._widen(column, value)
        if not top:
            self.sheet.freeze_panes(1, 0)
            self.sheet.autofilter(0, 0, len(table) - 1, len(table[0]) - 1)

    def working(self, grid: Grid) -> None:
        """Several tables, one under another. A sentence at the end of a row runs on over the empty cells."""
        for row, values in enumerate(grid):
            weight = styles.BOLD if row and not any(grid[row - 1]) else {}
            filled = [(column, value) for column, value in enumerate(values) if value != ""]
            for column, value in filled:
                runs_on = column == filled[-1][0] and len(str(value)) > 20
                align = styles.LEFT if column == 0 else styles.AFTER_NUMBER if runs_on else styles.RIGHT
                self.put(row, column, value, weight | align)
                if not runs_on:
                    self._widen(column, value)

    def note(self, row: int, text: str) -> None:
        """Wrapped to the table's width."""
        last = min(max(self.widths), 12)
        room = sum(min(self.widths[column], _WIDEST_COLUMN) + 3 for column in range(last + 1))
        self.sheet.merge_range(row, 0, row, last, "")
        self.put(row, 0, text, styles.HINT | styles.WRAPPED)
        self.sheet.set_row(row, 3 + 13 * (1 + len(text) // room))

    def _style(self, table: Grid, row: int, column: int) -> styles.Style:
        if row == 0:
            return styles.HEADER
        if self.name != "Plan":
            return styles.RULED
        if column == 0:
            return styles.SUBHEADER | styles.RULED
        if row >= len(table) - _PLAN_MARGIN or column >= len(table[0]) - _PLAN_MARGIN:
            return styles.RULED
        return (styles.FADED if table[row][column] in (0, "-") else styles.IN_USE) | styles.RULED

    def _widen(self, column: int, value: Value) -> None:
        length = len(value) if isinstance(value, str) else len(number(value)) + 4
        if length > self.widths.get(column, 0):
            self.widths[column] = max(length, 8)
            self.sheet.set_column(column, column, min(self.widths[column], _WIDEST_COLUMN) + 3)


def _number_format(values: Sequence[object]) -> styles.Style:
    """As many decimals as the values need, up to six."""
    numbers = [value for value in values if isinstance(value, float)]
    for places in range(7):
        if all(round(value, places) == value for value in numbers):
            return {"num_format": f"#,##0.{'0' * places}".rstrip(".")}
    return {}
