"""A worksheet in the templates' manner: a title, a few hints, marked inputs and formulas that spill.

One definition serves Excel 2021 and LibreOffice Calc 25.2, so there is no `A1#`, TAKE, DROP, HSTACK or VSTACK. A result
is read through a range with room for the largest. In Calc only TP_ formulas are resized, so every other formula gives a
result of one fixed size.
"""

import re
from collections.abc import Sequence
from typing import Any

from tpxl.cells.addresses import LITERALS, Area, area_at, on_sheet, parse_area
from tpxl.workbooks.templates import styles
from tpxl.workbooks.templates.styles import Style

_NEWER_FUNCTIONS = {
    **dict.fromkeys(["LET", "SEQUENCE", "TEXTJOIN", "UNIQUE", "XLOOKUP"], "_xlfn."),
    **dict.fromkeys(["FILTER", "SORT"], "_xlfn._xlws."),
}
_WORD = re.compile(rf"(?:'[^']*'|\w+)!|{LITERALS}|(?P<word>[A-Za-z_][\w.]*)")


def as_stored(formula: str) -> str:
    """A formula as typed, with the prefixes that it has in a file. Words in lower case are LET's variables."""

    def stored(match: re.Match[str]) -> str:
        word = match["word"] or ""
        return ("_xlpm." if word.islower() else _NEWER_FUNCTIONS.get(word, "")) + match[0]

    return _WORD.sub(stored, formula)


def failure_of(spill: str) -> str:
    """The message of a failed TP_ formula, which is in the cell to the right of `spill`."""
    sheet, mark, address = spill.rpartition("!")
    area = _area(address)
    return f'{sheet}{mark}{area_at(area.top, area.left + 1, 1, 1).absolute}&""'


class Page:
    def __init__(self, book: Any, name: str, title: str, *hints: str, margin: int = 0) -> None:
        """`margin` is the number of columns before the title."""
        self.book, self.sheet = book, book.add_worksheet(name)
        self.sheet.hide_gridlines(2)
        self.sheet.set_landscape()
        self.sheet.set_paper(9)
        self.sheet.fit_to_pages(1, 0)
        self.sheet.set_margins(0.4, 0.4, 0.4, 0.4)
        self.sheet.set_default_row(16)
        self.sheet.set_row(0, 30)
        self._formats: dict[object, Any] = {}
        self.sheet.write_string(0, margin, title, self._format(styles.TITLE))
        for row, hint in enumerate(hints, start=1):
            self.sheet.write_string(row, margin, hint, self._format(styles.HINT))

    def columns(self, letters: str, width: float, *looks: Style) -> None:
        """Cells that a formula spills into take this format unless they have their own."""
        self.sheet.set_column(letters, width, self._format(*looks))

    def fill(self, address: str, *looks: Style) -> None:
        for row, column in _area(address).cells():
            self.sheet.write_blank(row - 1, column - 1, None, self._format(*looks))

    def put(self, address: str, value: object, *looks: Style) -> None:
        self.rows(address, [[value]], *looks)

    def rows(self, address: str, rows: Sequence[Sequence[object]], *looks: Style) -> None:
        """Values from `address` on. Text is never taken for a formula."""
        area = _area(address)
        for row, values in enumerate(rows, start=area.top - 1):
            for column, value in enumerate(values, start=area.left - 1):
                write = self.sheet.write_string if isinstance(value, str) else self.sheet.write
                write(row, column, value, self._format(*looks))

    def formula(self, address: str, formula: str, *looks: Style) -> None:
        """Every formula is marked as one that may spill, as Excel marks those that are typed today.

        Without `looks` it has its column's format.
        """
        self.sheet.write_dynamic_array_formula(address, as_stored(formula), self._format(*looks) if looks else None)

    def link(self, address: str, target: str, text: str, *looks: Style) -> None:
        self.sheet.write_url(address, f"internal:{target}", self._format(styles.LINK, *looks), text)

    def inputs(self, address: str, name: str, rows: Sequence[Sequence[object]], *looks: Style) -> None:
        """A marked, named range of input cells, whose top left holds `rows`."""
        self.fill(address, styles.INPUT, *looks)
        self.rows(address, rows, styles.INPUT, *looks)
        self.name(name, address)

    def choice(self, address: str, name: str, value: str, options: Sequence[str] | str) -> None:
        self.inputs(address, name, [[value]], styles.BOLD, {"valign": "vcenter"})
        self.allow_list(address, options)

    def name(self, name: str, address: str) -> None:
        self.book.define_name(name, "=" + self.address(address))

    def address(self, address: str) -> str:
        """For use on another sheet."""
        return on_sheet(self.sheet.name, _area(address).absolute)

    def allow_list(self, address: str, options: Sequence[str] | str) -> None:
        """`options` may be a formula that gives them."""
        source = options if isinstance(options, str) else list(options)
        self.sheet.data_validation(address, {"validate": "list", "source": source})

    def allow(self, address: str, rule: str, message: str) -> None:
        """`rule` is a formula in which `@` stands for the cell."""
        settings = {"validate": "custom", "value": _for_first_cell(rule, address), "error_message": message}
        self.sheet.data_validation(address, settings | {"error_title": "tpxl"})

    def allow_costs(self, address: str) -> None:
        self.allow(address, '=OR(ISNUMBER(@),@="x",@="-",@="M")', "Enter a number, or x to close the route.")

    def allow_quantities(self, address: str) -> None:
        self.allow(address, "=AND(ISNUMBER(@),@>=0)", "Enter a number, 0 or more.")

    def highlight(self, address: str, rule: str, *looks: Style) -> None:
        """A conditional format; `@` stands for the cell. Of two that hold, the earlier applies."""
        settings = {"type": "formula", "criteria": _for_first_cell(rule, address), "stop_if_true": True}
        self.sheet.conditional_format(address, settings | {"format": self.book.add_format(_merged(looks))})

    def table(self, address: str, *rules: tuple[str, Style]) -> None:
        """Dress a spill of unknown length: a header, then ruled rows, of which `rules` may pick some out."""
        area = _area(address)
        header, body = area._replace(bottom=area.top), area._replace(top=area.top + 1)
        first = "$" + str(body).partition(":")[0]
        self.highlight(str(header), f"=ISERROR({_area(str(header).partition(':')[0]).absolute})", styles.FAULT)
        self.highlight(str(header), "=TRUE", styles.HEADER)
        for rule, look in (*rules, ("=TRUE", {})):
            self.highlight(str(body), f'=AND({first}<>"",{rule[1:]})', styles.RULED, look)

    def explain_failure(self, address: str, spill: str, otherwise: str = '""') -> None:
        """Repeat a failed spill's message where it has room to be read."""
        self.formula(address, f"=IF(ISERROR({spill}),{failure_of(spill)},{otherwise})", styles.FAULT)

    def figure(self, address: str, label: str, formula: str, *looks: Style) -> None:
        """A headline number under its label."""
        area = _area(address)
        self.put(str(area._replace(top=area.top - 1, bottom=area.top - 1)), label, styles.HINT, styles.LEFT)
        self.sheet.set_row(area.top - 1, 24)
        self.formula(address, formula, *looks, styles.FIGURE, {"shrink": True})

    def chart(self, address: str, kind: dict[str, str], title: str, size: tuple[int, int]) -> Any:
        chart = self.book.add_chart(kind)
        chart.set_title({"name": title, "name_font": {"name": "Arial", "size": 11, "color": styles.NAVY}})
        chart.set_legend({"none": True})
        chart.set_chartarea({"border": {"color": styles.LINE}})
        chart.set_size({"width": size[0], "height": size[1]})
        self.sheet.insert_chart(address, chart, {"description": title, "object_position": 2})
        return chart

    def _format(self, *looks: Style) -> Any:
        properties = _merged(looks)
        key = tuple(properties.items())
        if key not in self._formats:
            self._formats[key] = self.book.add_format(properties)
        return self._formats[key]


def _merged(looks: Sequence[Style]) -> Style:
    return {key: value for look in looks for key, value in look.items()}


def _area(address: str) -> Area:
    area = parse_area(address)
    assert area, address
    return area


def _for_first_cell(rule: str, address: str) -> str:
    return rule.replace("@", address.partition(":")[0])
