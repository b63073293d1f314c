"""How figures and the key read in a drawn tableau, in SVG and LaTeX alike."""

import re
from collections.abc import Iterator, Sequence

from tpxl.analysis.explain.panels import Chapter, Panel
from tpxl.drawing.svg import text_width
from tpxl.model.working import Figure, figure_text

_LONG_DECIMAL = re.compile(r"\d+\.\d{5,}(e[-+]\d+)?")


def short(figure: Figure) -> str:
    """A figure with a true minus sign. A long decimal is rounded, and then starts with ≈."""
    text = figure_text(figure)
    rounded = _LONG_DECIMAL.sub(lambda found: _rounded(float(found[0])), text)
    return (text if len(rounded) + 1 >= len(text) else f"≈{rounded}").replace("-", "−")


def with_minus(sentence: str) -> str:
    """A sentence with a true minus sign on its negative numbers."""
    return re.sub(r"(?<=[ (])-(?=\d|M)", "−", sentence)


def _rounded(value: float) -> str:
    return f"{value:.2f}" if 10 <= value < 1e15 else f"{value:.3g}"


def cell_width(panel: Panel, size: float) -> float:
    """The width that the cells need for type of `size`. Corner figures keep clear of a line down the middle."""
    corners = [*(cost for row in panel.costs for cost in row), *panel.figures.values()]
    middles = [*panel.circled.values(), *(figure for margin in panel.below for figure in margin.figures)]
    widths = [(1.7 if panel.costs else 1) * _widest(corners, size) + 1.4 * size, _widest(middles, size) + 2 * size]
    changes = (f"{short(old)}  {short(m.figures[line])}" for m in panel.below for line, old in m.was.items())
    return max((5 if panel.costs else 3.6) * size, *widths, *(text_width(text, size) + 6 for text in changes))


def key(chapter: Chapter, panels: Sequence[Panel]) -> str:
    """What the marks in these panels mean; empty if they need no key."""
    return " ".join(_key_parts(chapter, panels)) if chapter.cost_name else ""


def _key_parts(chapter: Chapter, panels: Sequence[Panel]) -> Iterator[str]:
    yield f"Top right of a cell: {chapter.cost_name}. Circled: shipment."
    if any(panel.figures for panel in panels):
        yield f"Bottom left: {chapter.figure_name}."
    if any(0 in panel.circled.values() for panel in panels):
        yield "A dashed outline marks a degenerate zero."
    if any(panel.struck_rows or panel.struck_columns for panel in panels):
        yield "A line that is used up is struck out."
    if any(panel.loop for panel in panels):
        yield "Cells marked + gain what cells marked − lose."


def _widest(figures: Sequence[Figure], size: float) -> float:
    return max((text_width(short(figure), size) for figure in set(figures)), default=0)
