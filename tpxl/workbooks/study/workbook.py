"""A study as an .xlsx: the summary, its charts, and its other tables."""

import io
import math
from collections.abc import Sequence
from typing import Any

import pandas as pd
import xlsxwriter
from xlsxwriter.utility import xl_range_abs

from tpxl.cells.addresses import LAST_ROW
from tpxl.workbooks.study.columns import LEGEND, StudyTable
from tpxl.workbooks.templates import styles

ROWS_PER_SHEET = LAST_ROW - 1
_BLUE, _GREY, _ORANGE = styles.BLUE, styles.LINE, "#ED9B40"
_CHART_WIDTH, _ROW_HEIGHT = 680, 20


def study_workbook(
    description: str, cautions: Sequence[str], summary: pd.DataFrame, baseline: str, tables: Sequence[StudyTable]
) -> bytes:
    """A sheet for the summary, one for its charts, and one for each of `tables` that has something to say."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True, "default_format_properties": styles.BASE}) as book:
        sheet, summary = _sheet(book, "Summary"), summary.reset_index()
        sheet.write_string(0, 0, "Study of starting heuristics", book.add_format(styles.TITLE))
        sheet.write_string(1, 0, f"Problems: {description}")
        warning = book.add_format(styles.FAULT)
        for row, caution in enumerate(cautions, 2):
            sheet.write_string(row, 0, caution, warning)
        _write_table(book, sheet, StudyTable.of("", summary, LEGEND, baseline=baseline), len(cautions) + 3)
        _add_charts(book, _chart_data(summary), baseline)
        for table in tables:
            for page, start in enumerate(range(0, len(table.rows) or len(table.notes[:1]), ROWS_PER_SHEET), 1):
                sheet = _sheet(book, table.title if page == 1 else f"{table.title} {page}")
                _write_table(book, sheet, table, 0, start)
                sheet.freeze_panes(1, 0)
    return content.getvalue()


def _sheet(book: Any, title: str) -> Any:
    sheet = book.add_worksheet(title)
    sheet.hide_gridlines(2)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    return sheet


def _write_table(book: Any, sheet: Any, table: StudyTable, top: int, start: int = 0) -> None:
    """Write as many rows from `start` as a sheet holds, with the notes beneath."""
    rows = table.rows[start : start + ROWS_PER_SHEET]
    for place, column in enumerate(table.columns):
        values = [row[place] for row in rows]
        align = styles.RIGHT if not column.is_text else styles.AFTER_NUMBER if place else styles.LEFT
        figures = "General" if column.decimals is None else "#,##0." + "0" * column.decimals
        look = align | styles.RULED | {"num_format": "[<0.0001]0.0E+00;0.0000" if column.is_p_value else figures}
        usual, bold = book.add_format(look), book.add_format(look | {"bold": True})
        sheet.write_string(top, place, column.heading, book.add_format(align | styles.HEADER))
        for row, value in enumerate(values):
            style = bold if (start + row, place) in table.optimal else usual
            # `write` would take a name such as =1+1 for a formula, and one with :// for a link.
            (sheet.write_string if isinstance(value, str) else sheet.write)(top + 1 + row, place, value, style)
        sheet.set_column(place, place, min(max(map(len, [column.heading, *map(column.text, values)])) + 4, 110))
    for row, note in enumerate(table.notes, top + len(rows) + 2):
        sheet.write_string(row, 0, note, book.add_format(styles.HINT))


def _add_charts(book: Any, data: pd.DataFrame, baseline: str) -> None:
    """The charts draw a copy of their data that stands beneath them, so sorting the summary cannot disturb them."""
    sheet, height = _sheet(book, "Charts"), len(data) + 7
    top = 2 * (height + 1)
    sheet.fit_to_pages(1, 1)
    table = StudyTable.of("", data, baseline=baseline)
    headings = {name: column.heading for name, column in zip(data, table.columns, strict=True)}
    _write_table(book, sheet, table, top)

    def cells(name: str) -> str:
        place = list(data.columns).index(name)
        return f"=Charts!{xl_range_abs(top + 1, place, top + len(data), place)}"

    def bars(title: str, colours: dict[str, str], end: float | None = None, **options: object) -> Any:
        chart = book.add_chart({"type": "bar", "subtype": "stacked"} if len(colours) > 1 else {"type": "bar"})
        for name, colour in colours.items():
            series = {"name": headings[name], "categories": cells("method"), "values": cells(name)}
            chart.add_series({**series, "fill": {"color": colour}, "gap": 40, **options})
        chart.set_title({"name": title, "name_font": styles.CHART_FONT | {"size": 11, "color": styles.NAVY}})
        chart.set_legend({"position": "bottom"} if len(colours) > 1 else {"none": True})
        # For a bar chart XlsxWriter calls the axis of the methods y.
        chart.set_y_axis({"reverse": True, "interval_unit": 1, **styles.AXIS})
        lines = {"visible": True, "line": {"color": styles.LINE}}
        chart.set_x_axis({"min": 0, "max": end, "major_gridlines": lines, "num_format": "General", **styles.AXIS})
        return chart

    errors: dict[str, object] = {"type": "custom", "plus_values": cells("above"), "minus_values": cells("below")}
    errors |= {"plus_data": data.above.fillna(0).tolist(), "minus_data": data.below.fillna(0).tolist()}
    # Not every viewer makes room for the error bars by itself.
    end = math.ceil((data.mean_gap_pct.fillna(0) + data.above.fillna(0)).max()) or 1
    charts = [
        bars("Mean gap, %, with its 95% interval", {"mean_gap_pct": _BLUE}, end, x_error_bars=errors),
        bars("Times optimal", {"optimal": _BLUE}),
        bars(f"Against {baseline}", {"wins": _BLUE, "draws": _GREY, "losses": _ORANGE}),
    ]
    if data.mean_pivots.notna().any():
        charts.append(bars("Mean MODI pivots to the optimum", {"mean_pivots": _BLUE}))
    for place, chart in enumerate(charts):
        chart.set_size({"width": _CHART_WIDTH, "height": height * _ROW_HEIGHT})
        sheet.insert_chart(place // 2 * (height + 1), 0, chart, {"x_offset": place % 2 * (_CHART_WIDTH + _ROW_HEIGHT)})


def _chart_data(summary: pd.DataFrame) -> pd.DataFrame:
    # A label that wraps can make a chart leave out its neighbours, so the space does not break.
    labels = [f"{name}\xa0({note})" if note else name for name, note in zip(summary.method, summary.note, strict=True)]
    mean = summary.mean_gap_pct
    data = summary.assign(method=labels, below=mean - summary.ci_low_pct, above=summary.ci_high_pct - mean)
    return data[["method", "mean_gap_pct", "below", "above", "optimal", "wins", "draws", "losses", "mean_pivots"]]
