"""A study's tables as a LaTeX document, from which each can be copied into a paper."""

from collections.abc import Iterator, Sequence

from tpxl.drawing.tex_text import font_warning as font_warning
from tpxl.drawing.tex_text import tex, tex_file
from tpxl.workbooks.study.columns import Column, StudyTable

_PACKAGES = r"\usepackage{booktabs}\setlength{\LTcapwidth}{\linewidth}\setcounter{LTchunksize}{200}"
# Widths are in digits of \footnotesize, which are 0.53 em each.
_PAGE_WIDTH, _PADDING, _WIDEST_TEXT, _WIDEST_HEADING, _DIGIT_EM = 113, 1.5, 26, 14, 0.53


def study_latex(description: str, cautions: Sequence[str], tables: Sequence[StudyTable]) -> str:
    """A whole document. A table runs on over pages, and one that is too wide is cut into parts."""
    parts = [tex(f"Problems: {description}."), *map(tex, cautions)]
    parts += [part for table in tables for part in _parts(table)]
    return tex_file("Study of starting heuristics", parts, _PACKAGES)


def _parts(table: StudyTable) -> Iterator[str]:
    texts = table.texts()
    widths = [_column_width(column, [row[place] for row in texts]) for place, column in enumerate(table.columns)]
    blocks = _blocks(widths, table.keys) if texts else []
    for part, places in enumerate(blocks, 1):
        title = f"{table.title} (part {part} of {len(blocks)})" if len(blocks) > 1 else table.title
        layout = "".join(_layout(table.columns[place], widths[place]) for place in places)
        header = " & ".join(_heading(table.columns[place], widths[place]) for place in places)
        lines = [
            rf"{{\footnotesize\setlength{{\tabcolsep}}{{3pt}}\begin{{longtable}}{{@{{}}{layout}@{{}}}}",
            rf"\caption{{{tex(title)}}} \endfirsthead",
            rf"\toprule {header} \\ \midrule\endhead",
            # As a row of the body, the first heading lines up with its columns after a single run of LaTeX.
            rf"\toprule {header} \\ \midrule",
        ]
        for row, cells in enumerate(texts):
            shown = (_cell(table.columns[place], cells[place], (row, place) in table.optimal) for place in places)
            lines.append(" & ".join(shown) + r" \\")
        yield "\n".join([*lines, r"\bottomrule\end{longtable}}"])
    if table.notes:
        yield rf"{{\footnotesize {tex(' '.join(table.notes))}\par}}"


def _width(text: str) -> float:
    """A generous estimate. Beyond the European alphabets, a letter may be printed as its code."""
    return sum(
        8
        if letter >= "\u0530" and letter != "−"
        else 1.6
        if letter.isupper() or letter in "mw%&#@" or letter > "ž"
        else 1
        for letter in text
    )


def _column_width(column: Column, texts: Sequence[str]) -> float:
    """Headings wrap between words, and so does long text."""
    heading = min(max(map(_width, column.heading.split()), default=0), _WIDEST_HEADING)
    widest = max(map(_width, texts), default=0)
    return max(heading, min(widest, _WIDEST_TEXT) if column.is_text else 1.15 * widest)


def _blocks(widths: Sequence[float], keys: int) -> list[list[int]]:
    """The columns of each part. Every part starts with the keys."""
    blocks = [list(range(keys))]
    for place in range(keys, len(widths)):
        if len(blocks[-1]) > keys and sum(widths[each] + _PADDING for each in [*blocks[-1], place]) > _PAGE_WIDTH:
            blocks.append(list(range(keys)))
        blocks[-1].append(place)
    return blocks


def _layout(column: Column, width: float) -> str:
    if not column.is_text:
        return "r"
    return rf">{{\raggedright\arraybackslash}}p{{{width * _DIGIT_EM:.1f}em}}" if width >= _WIDEST_TEXT else "l"


def _heading(column: Column, width: float) -> str:
    if _width(column.heading) <= width:
        return tex(column.heading)
    return rf"\parbox[b]{{{width * _DIGIT_EM:.1f}em}}{{\raggedleft {_breakable(column.heading, width)}\strut}}"


def _cell(column: Column, text: str, optimal: bool) -> str:
    if column.is_text:
        return _breakable(text, _WIDEST_TEXT)
    figure = tex(text).replace(tex("-"), "$-$", 1) if text.startswith("-") else tex(text)
    return rf"\textbf{{{figure}}}" if optimal else figure


def _breakable(text: str, width: float) -> str:
    """The text as LaTeX. A word that is wider than its column may break anywhere."""
    words = (tex(word) if _width(word) <= width else r"\allowbreak{}".join(map(tex, word)) for word in text.split(" "))
    return " ".join(words)
