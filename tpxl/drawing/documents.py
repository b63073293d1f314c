"""Chapters of tableaux as an HTML page, a notebook's output, or a LaTeX document."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from tpxl.analysis.explain.panels import Chapter, Panel
from tpxl.drawing.figures import key, short, with_minus
from tpxl.drawing.page import page, paragraph, table
from tpxl.drawing.svg import escaped
from tpxl.drawing.tableau import tableau_svg
from tpxl.drawing.tex_tableau import MACROS, tableau_tex
from tpxl.drawing.tex_text import tex, tex_file
from tpxl.model.errors import LimitError

MAX_LINES = 30
_DOCUMENT_CELLS, _NOTEBOOK_CELLS = 80_000, 10_000
_STONES_HEADER = ("Empty cell", "Loop", "Sum", "Net change")


def refuse_large(rows: int, columns: int) -> None:
    """Raise LimitError for a table that no page can hold."""
    if max(rows, columns) > MAX_LINES:
        raise LimitError(
            f"Tableaux are drawn for up to {MAX_LINES} rows and {MAX_LINES} columns; this table is {rows:,} × "
            f"{columns:,}. python -m tpxl solve --steps lists the working of a larger one."
        )


def html_document(title: str, chapters: Sequence[Chapter]) -> str:
    """One page with inline SVG."""
    return page(title, (part for chapter in chapters for part in _html(chapter, _DOCUMENT_CELLS)))


def html_fragment(chapter: Chapter) -> str:
    """The same drawings without a page round them, for a notebook."""
    # The classes keep MathJax from taking the text between two $ signs for a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(_html(chapter, _NOTEBOOK_CELLS))}</div>'


def latex_document(title: str, chapters: Sequence[Chapter]) -> str:
    """A whole document for pdfLaTeX or LuaLaTeX."""
    parts = (part for chapter in chapters for part in _latex(chapter))
    return tex_file(title, parts, MACROS)


def _panels(chapter: Chapter, cells: int) -> list[Panel]:
    """As many panels as fit. The last says so if any are left out."""
    refuse_large(*chapter.result.real)
    (*steps, result), left_out = chapter.within(cells)
    return [*steps, replace(result, caption=f"{result.caption} {left_out}") if left_out else result]


def _stones(panel: Panel) -> list[tuple[str, ...]]:
    return [
        (stones.cell, stones.loop, with_minus(stones.arithmetic), short(stones.net_change)) for stones in panel.stones
    ]


def _html(chapter: Chapter, cells: int) -> Iterator[str]:
    panels = _panels(chapter, cells)
    heading = f"<h2>{escaped(chapter.title)}</h2>" + "".join(map(paragraph, (chapter.rule, *chapter.notes)))
    if marks := key(chapter, panels):
        heading += f"<p><small>{escaped(marks)}</small></p>"
    yield "<section>"
    for panel in panels:
        caption = f"<figcaption><b>{escaped(panel.title)}.</b> {escaped(with_minus(panel.caption))}</figcaption>"
        yield f'<div style="break-inside:avoid">{heading}<figure>{caption}{tableau_svg(panel)}</figure></div>'
        heading = ""
        if panel.stones:
            yield table(_STONES_HEADER, _stones(panel))
    yield from map(paragraph, chapter.conclusions)
    yield "</section>"


def _latex(chapter: Chapter) -> Iterator[str]:
    panels = _panels(chapter, _DOCUMENT_CELLS)
    heading = f"\\medskip\\section*{{{tex(chapter.title)}}}\n"
    heading += "".join(f"{tex(words)}\\par\\smallskip\n" for words in (chapter.rule, *chapter.notes))
    if marks := key(chapter, panels):
        heading += f"{{\\footnotesize {tex(marks)}\\par}}\\medskip\n"
    for panel in panels:
        caption = f"\\textbf{{{tex(panel.title)}.}} {tex(with_minus(panel.caption))}\\par\\smallskip"
        # A minipage keeps a heading, a caption and its table on one page.
        opening = r"\medskip\begin{minipage}[b]{\linewidth}\raggedright"
        yield "\n".join([opening, heading + caption, tableau_tex(panel), r"\end{minipage}"])
        heading = ""
        if panel.stones:
            layout = "".join(
                f">{{\\raggedright\\arraybackslash}}p{{{share}\\linewidth}}" for share in (0.15, 0.42, 0.22)
            )
            header, *rows = (" & ".join(map(tex, row)) + r" \\" for row in (_STONES_HEADER, *_stones(panel)))
            opening = f"{{\\small\\setlength{{\\extrarowheight}}{{2pt}}\\begin{{longtable}}[l]{{@{{}}{layout}r@{{}}}}"
            yield "\n".join([opening, rf"{header} \hline\endhead", *rows, r"\end{longtable}}"])
    yield from map(tex, chapter.conclusions)
