"""One tableau as SVG, the way textbooks draw it."""

from collections.abc import Iterator
from itertools import accumulate, pairwise, product

from tpxl.analysis.explain.panels import Margin, Panel
from tpxl.drawing.figures import cell_width, short
from tpxl.drawing.svg import BLUE, HIGHLIGHT, INK, MUTED, RED, RULE, SHADE, element, picture, text, text_width, wrapped
from tpxl.model.arrays import Route

_SIZE, _SMALL, _LEADING = 14, 12, 15
_MARGIN_HEIGHT, _WIDEST_ROW_NAME, _WIDEST_COLUMN_NAME = 28, 150, 104


def tableau_svg(panel: Panel) -> str:
    """The panel as a drawing that can stand alone."""
    layout = _Layout(panel)
    layers = [layout.grounds(), layout.strikes(), layout.loop(), layout.costs(), layout.figures(), layout.shipments()]
    layers += [layout.names(), layout.margins()]
    return picture(layout.width, layout.height, (part for layer in layers for part in layer), panel.title)


class _Layout:
    """Where the parts of a panel stand. Each method yields one layer of elements."""

    def __init__(self, panel: Panel) -> None:
        self.panel = panel
        longest = max(text_width(word, _SIZE) for name in panel.columns for word in name.split() or [""])
        self.cell_width = round(max(cell_width(panel, _SIZE), min(longest, _WIDEST_COLUMN_NAME) + 9))
        self.row_names = [wrapped(name, _WIDEST_ROW_NAME, _SIZE) for name in panel.rows]
        self.column_names = [wrapped(name, self.cell_width - 8, _SIZE, 6) for name in panel.columns]
        self.cell_height = max(60 if panel.costs else 36, _LEADING * max(map(len, self.row_names)) + 6)
        labels = [*(line for name in self.row_names for line in name), *(margin.title for margin in panel.below)]
        self.left = round(max(text_width(label, _SIZE) for label in labels)) + 14
        self.top = _LEADING * max(map(len, self.column_names)) + 12
        self.right = self.left + self.cell_width * len(panel.columns)
        self.bottom = self.top + self.cell_height * len(panel.rows)
        self.edges = list(accumulate(map(_margin_width, panel.right), initial=self.right))
        self.width, self.height = self.edges[-1] + 10, self.bottom + _MARGIN_HEIGHT * len(panel.below) + 10

    def corner(self, cell: Route) -> tuple[float, float]:
        return self.left + self.cell_width * cell[1], self.top + self.cell_height * cell[0]

    def centre(self, cell: Route) -> tuple[float, float]:
        x, y = self.corner(cell)
        return x + self.cell_width / 2, y + self.cell_height / 2 + (2 if self.panel.costs else 0)

    def ground(self, cell: Route) -> str:
        if cell == self.panel.chosen:
            return HIGHLIGHT
        return "white" if cell[0] < self.panel.real[0] and cell[1] < self.panel.real[1] else SHADE

    def grounds(self) -> Iterator[str]:
        panel = self.panel
        for cell in product(range(len(panel.rows)), range(len(panel.columns))):
            yield _box(*self.corner(cell), self.cell_width, self.cell_height, fill=self.ground(cell), stroke=MUTED)
        size = self.right - self.left, self.bottom - self.top
        yield _box(self.left, self.top, *size, fill="none", stroke=INK, stroke_width=1.5)

    def strikes(self) -> Iterator[str]:
        panel, (row, column) = self.panel, self.panel.chosen or (None, None)
        paths = [
            (f"M{self.left - 5} {self.centre((at, 0))[1]}H{self.right + 5}", at == row) for at in panel.struck_rows
        ]
        paths += [
            (f"M{self.centre((0, at))[0]} {self.top - 5}V{self.bottom + 5}", at == column)
            for at in panel.struck_columns
        ]
        for path, is_new in paths:
            # Beside a figure in the middle of a cell, a thin line would read as a minus sign.
            width, opacity = (1.8, 1 if is_new else 0.4) if panel.costs else (16, 0.22)
            yield element("path", d=path, stroke=RED, stroke_width=width, stroke_opacity=opacity)

    def loop(self) -> Iterator[str]:
        corners = [self.centre(cell) for cell in self.panel.loop]
        # A moved load goes from its second cell to its first.
        for (x, y), (to_x, to_y) in pairwise(corners[::-1] if len(corners) == 2 else corners + corners[:1]):
            across, down = (to_x > x) - (to_x < x), (to_y > y) - (to_y < y)
            tip = f"{to_x - across * (self.cell_width / 2 - 10)} {to_y - down * (self.cell_height / 2 - 13)}"
            head = f"M{tip}l{4 * down - 8 * across} {4 * across - 8 * down}l{-8 * down} {-8 * across}z"
            yield element("path", d=f"M{x} {y}L{to_x} {to_y}", stroke=RED, stroke_width=1.8, stroke_linecap="square")
            yield element("path", d=head, fill=RED)
        for cell, sign in self.panel.signs.items():
            x, y = self.corner(cell)
            yield text(x + 11, y + 11, sign, 17, fill=RED, font_weight="bold")

    def costs(self) -> Iterator[str]:
        panel = self.panel
        for row, costs in enumerate(panel.costs):
            for column, cost in enumerate(map(short, costs)):
                (x, y), width = self.corner((row, column)), max(22, round(text_width(cost, _SMALL)) + 7)
                x += self.cell_width - width
                yield element("path", d=f"M{x} {y}v17h{width}", fill="none", stroke=RULE)
                yield text(x + width / 2, y + 9, cost, _SMALL, fill=MUTED if panel.is_struck(row, column) else None)

    def figures(self) -> Iterator[str]:
        panel = self.panel
        for cell, figure in panel.figures.items():
            (x, y), words, weight = self.corner(cell), short(figure), "bold" if cell == panel.chosen else None
            if panel.costs:
                yield text(
                    x + 4, y + self.cell_height - 9, words, _SMALL, "start", font_style="italic", font_weight=weight
                )
            else:
                yield text(*self.centre(cell), words, _SIZE, font_weight=weight)

    def shipments(self) -> Iterator[str]:
        panel = self.panel
        for cell, quantity in panel.circled.items():
            (x, y), words = self.centre(cell), short(quantity)
            width, dashes = max(26, text_width(words, _SIZE) + 12), "3 2" if panel.costs and not quantity else None
            yield _box(x - width / 2, y - 12, width, 24, rx=12, fill="white", stroke=BLUE, stroke_dasharray=dashes)
            yield text(x, y, words, _SIZE, fill=BLUE, font_weight="bold")

    def names(self) -> Iterator[str]:
        for row, lines in enumerate(self.row_names):
            first = self.centre((row, 0))[1] - _LEADING * (len(lines) - 1) / 2
            yield from (text(self.left - 9, first + _LEADING * at, line, _SIZE, "end") for at, line in enumerate(lines))
        for column, lines in enumerate(self.column_names):
            x, first = self.centre((0, column))[0], self.top - _LEADING * len(lines)
            yield from (text(x, first + _LEADING * at, line, _SIZE) for at, line in enumerate(lines))

    def margins(self) -> Iterator[str]:
        for margin, (start, end) in zip(self.panel.right, pairwise(self.edges), strict=True):
            x = (start + end) / 2
            yield text(x, self.top - _LEADING, margin.title, _SMALL, fill=MUTED)
            for row in range(len(self.panel.rows)):
                yield from _margin_figure(margin, row, x, self.centre((row, 0))[1])
        for index, margin in enumerate(self.panel.below):
            y = self.bottom + _MARGIN_HEIGHT * (index + 0.5) + 4
            yield text(self.left - 9, y, margin.title, _SMALL, "end", fill=MUTED)
            for column in range(len(self.panel.columns)):
                yield from _margin_figure(margin, column, self.centre((0, column))[0], y)


def _margin_width(margin: Margin) -> int:
    texts = [f"{short(margin.was.get(line))}  {short(figure)}" for line, figure in enumerate(margin.figures)]
    return round(max(30, text_width(margin.title, _SMALL), *(text_width(words, _SIZE) for words in texts))) + 14


def _margin_figure(margin: Margin, line: int, x: float, y: float) -> Iterator[str]:
    words, chosen = short(margin.figures[line]) or "–", line == margin.chosen
    width = text_width(words, _SIZE)
    if line in margin.was:
        old = short(margin.was[line])
        old_width = text_width(old, _SIZE)
        old_x, x = x - width / 2 - 4, x + old_width / 2 + 4
        yield text(old_x, y, old, _SIZE, fill=MUTED)
        yield element("path", d=f"M{old_x - old_width / 2 - 1:.1f} {y + 5}l{old_width + 2:.1f} -10", stroke=RED)
    if chosen:
        yield _box(x - width / 2 - 6, y - 10, width + 12, 20, fill=HIGHLIGHT, stroke=MUTED)
    yield text(x, y, words, _SIZE, font_weight="bold" if chosen else None)


def _box(x: float, y: float, width: float, height: float, **attributes: object) -> str:
    return element("rect", "", x=x, y=y, width=width, height=height, **attributes)
