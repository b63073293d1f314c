"""One tableau as a LaTeX tabular. It needs only packages that every installation has."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from tpxl.analysis.explain.panels import Margin, Panel
from tpxl.drawing.figures import cell_width, short
from tpxl.drawing.svg import text_width, wrapped
from tpxl.drawing.tex_text import tex
from tpxl.model.arrays import Route

_SIZE, _RULE = 9, 0.4

MACROS = r"""\definecolor{tpblue}{rgb}{0.08,0.33,0.61}
\definecolor{tpred}{rgb}{0.70,0.15,0.12}
\definecolor{tpgrey}{gray}{0.45}
\newsavebox{\tpbox}
% tptableau{cell width}{cell height}, in points. A table that is too large for the page shrinks.
\newenvironment{tptableau}[2]
  {\def\tpw{#1}\def\tph{#2}\setlength{\unitlength}{1pt}\setlength{\tabcolsep}{0pt}\setlength{\fboxsep}{1pt}%
   \renewcommand{\arraystretch}{0}\begin{lrbox}{\tpbox}\small}
  {\end{lrbox}\sbox{\tpbox}{\raisebox{\depth}{\usebox{\tpbox}}}%
   \ifdim\wd\tpbox>\linewidth\sbox{\tpbox}{\resizebox{\linewidth}{!}{\usebox{\tpbox}}}\fi
   \ifdim\ht\tpbox>.8\textheight\resizebox{!}{.8\textheight}{\usebox{\tpbox}}\else\usebox{\tpbox}\fi}
% \tpcell{top right}{middle}{bottom left}{top left}
\newcommand{\tpcell}[4]{\begin{picture}(\tpw,\tph)%
  \put(-2,-2){\makebox(\tpw,\tph)[tr]{\footnotesize#1}}\put(0,0){\makebox(\tpw,\tph){#2}}%
  \put(2,2){\makebox(0,0)[bl]{\scriptsize\itshape#3}}%
  \put(2,-2){\makebox(\tpw,\tph)[tl]{\color{tpred}\boldmath#4}}\end{picture}}
\newcommand{\tpside}[1]{\hspace{5pt}\raisebox{\dimexpr(\tph pt-\height+\depth)/2\relax}{#1}\hspace{5pt}}
\newcommand{\tpedge}[1]{\hspace{3pt}\rule[-5pt]{0pt}{16pt}#1\hspace{3pt}}
\newcommand{\tpfit}[1]{\sbox2{\tpedge{#1}}\ifdim\wd2>\tpw pt\resizebox{\tpw pt}{!}{\usebox2}\else\usebox2\fi}
\newcommand{\tpname}[2]{{\renewcommand{\arraystretch}{0.9}\begin{tabular}[b]{#1}\rule{0pt}{10pt}#2\end{tabular}}}
\newcommand{\tpcover}{\color[rgb]{0.93,0.80,0.79}\linethickness{11pt}}
\newcommand{\tpship}[2]{\begin{picture}(0,0)%
  \put(0,0){\makebox(0,0){\color{white}\rule{\dimexpr#1pt-1pt\relax}{13pt}}}%
  \color{tpblue}\put(0,0){\oval(#1,14)}\put(0,0){\makebox(0,0){\bfseries#2}}\end{picture}}
\newcommand{\tpzero}{\colorbox{white}{\color{tpblue}\dashbox{1.5}(12,12){\bfseries0}}}
\newcommand{\tpwas}[1]{\sbox0{\color{tpgrey}#1}\rlap{\usebox0}{\color{tpred}\rule[2.6pt]{\wd0}{.5pt}}\ }
\newcommand{\tpchosen}{\begin{picture}(0,0)\linethickness{1.3pt}\put(0,0){\framebox(\tpw,\tph){}}\end{picture}}
\newcommand{\tplines}[1]{\begin{picture}(0,0)\color{tpred}\thicklines#1\end{picture}}"""


def tableau_tex(panel: Panel) -> str:
    """The panel as a tabular, written with `MACROS`."""
    longest = max(text_width(word, _SIZE) for name in panel.columns for word in name.split() or [""])
    width = round(max(cell_width(panel, _SIZE), min(longest, 66) + 7))
    row_names = [wrapped(name, 100, _SIZE) for name in panel.rows]
    height = max(38 if panel.costs else 22, 10 * max(map(len, row_names)) + 4)
    n, signs = len(panel.columns), panel.signs
    heads = [_name(wrapped(name, width - 6, _SIZE, 6), "c") for name in panel.columns]
    lines = [_edge_row("", heads, [tex(margin.title) for margin in panel.right])]
    for row, name in enumerate(row_names):
        cells = [_cell(panel, (row, column), signs.get((row, column), "")) for column in range(n)]
        if not row and (strokes := "".join(_strokes(panel, width, height))):
            cells[0] = f"\\tplines{{{strokes}}}{cells[0]}"
        sides = [f"\\tpside{{{words}}}" for words in (_name(name, "r"), *(_figure(m, row) for m in panel.right))]
        lines.append(" & ".join([sides[0], *cells, *sides[1:]]) + r" \\ \hline")
    for margin in panel.below:
        figures = [_figure(margin, column) for column in range(n)]
        lines.append(_edge_row(tex(margin.title), figures, [""] * len(panel.right)))
    layout = "|r|" + "c|" * (n + len(panel.right))
    opening = f"\\begin{{tptableau}}{{{width}}}{{{height}}}\\begin{{tabular}}{{{layout}}} \\hline"
    return "\n".join([opening, *lines, r"\end{tabular}\end{tptableau}"])


def _edge_row(first: str, middle: Sequence[str], last: Sequence[str]) -> str:
    """A row above or below the body. Its middle may not widen a column, or the strokes would miss their cells."""
    cells = [
        f"\\tpedge{{{first}}}",
        *(f"\\tpfit{{{cell}}}" for cell in middle),
        *(f"\\tpedge{{{cell}}}" for cell in last),
    ]
    return " & ".join(cells) + r" \\ \hline"


def _name(lines: Sequence[str], alignment: str) -> str:
    if len(lines) == 1:
        return tex(lines[0])
    return f"\\tpname{{{alignment}}}{{" + r"\\".join(map(tex, lines)) + "}"


def _figure(margin: Margin, line: int) -> str:
    words = tex(short(margin.figures[line])) or "--"
    if line == margin.chosen:
        return f"\\fbox{{\\bfseries {words}}}"
    return f"\\tpwas{{{tex(short(margin.was[line]))}}}{words}" if line in margin.was else words


def _cell(panel: Panel, cell: Route, sign: str) -> str:
    cost, figure = tex(short(panel.costs[cell[0]][cell[1]])) if panel.costs else "", tex(short(panel.figures.get(cell)))
    middle = ""
    if cell in panel.circled:
        words = short(panel.circled[cell])
        width = max(16, round(text_width(words, _SIZE)) + 8)
        middle = r"\tpzero" if panel.costs and not panel.circled[cell] else f"\\tpship{{{width}}}{{{tex(words)}}}"
    elif not panel.costs:
        middle, figure = figure, ""
    frame = r"\tpchosen" if cell == panel.chosen else ""
    return f"{frame}\\tpcell{{{cost}}}{{{middle}}}{{{figure}}}{{{'$+$' if sign == '+' else tex(sign)}}}"


def _strokes(panel: Panel, width: int, height: int) -> Iterator[str]:
    """Struck lines and the loop, in points from the bottom left of the first cell."""
    across, down = width + _RULE, height + _RULE

    def stroke(kind: str, start: tuple[float, float], end: tuple[float, float]) -> str:
        x, y = width / 2 + start[1] * across, height / 2 - start[0] * down
        right, up = (end[1] > start[1]) - (end[1] < start[1]), (end[0] < start[0]) - (end[0] > start[0])
        length = abs(end[1] - start[1]) * across + abs(end[0] - start[0]) * down
        return f"\\put({x:.1f},{y:.1f}){{\\{kind}({right},{up}){{{length:.1f}}}}}"

    if not panel.costs and (panel.struck_rows or panel.struck_columns):
        yield r"\tpcover"
    yield from (stroke("line", (row, -0.5), (row, len(panel.columns) - 0.5)) for row in panel.struck_rows)
    yield from (stroke("line", (-0.5, column), (len(panel.rows) - 0.5, column)) for column in panel.struck_columns)
    loop = list(panel.loop)
    for start, end in pairwise(loop[::-1] if len(loop) == 2 else loop + loop[:1]):
        row, column = (to + 0.35 * ((at > to) - (at < to)) for at, to in zip(start, end, strict=True))
        yield stroke("line", start, end) + stroke("vector", start, (row, column))
