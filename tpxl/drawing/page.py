"""One HTML page that needs no network and prints well."""

from collections.abc import Iterable, Sequence

from tpxl.drawing.svg import FONT, INK, MUTED, RULE, escaped

_STYLE = f"""
body {{ font: 15px/1.45 {FONT}; color: {INK}; background: white; max-width: 60rem; margin: 2rem auto; padding: 0 1rem;
  overflow-wrap: anywhere }}
h1 {{ font-size: 1.6em; margin: 0 0 .4em }}
h2 {{ font-size: 1.25em; margin: 1.6em 0 .5em; border-bottom: 1px solid {RULE} }}
h1, h2, h2 + p {{ break-after: avoid }}
p {{ margin: .4em 0 }}
figure {{ margin: 1.2em 0; break-inside: avoid }}
figcaption {{ margin-bottom: .4em }}
small {{ color: {MUTED} }}
table {{ border-collapse: collapse; margin: .6em 0; font-size: .93em }}
th, td {{ text-align: left; vertical-align: top; padding: .2em 1.2em .2em 0; border-bottom: 1px solid {RULE} }}
th, td {{ overflow-wrap: break-word }}
tr {{ break-inside: avoid }}
@page {{ margin: 16mm }}
@media print {{
  body {{ font-size: 10pt; max-width: none; margin: 0; padding: 0 }}
  svg {{ zoom: .8; max-height: 270mm; print-color-adjust: exact }}
}}
"""


def page(title: str, body: Iterable[str]) -> str:
    """A whole page. `title` is plain text and heads the page; `body` is markup."""
    return "\n".join(
        [
            '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>{escaped(title)}</title>\n<style>{_STYLE}</style>\n</head>\n<body>\n<h1>{escaped(title)}</h1>",
            *body,
            "</body>\n</html>\n",
        ]
    )


def paragraph(words: str) -> str:
    """Plain text as a paragraph."""
    return f"<p>{escaped(words)}</p>"


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Plain text as a table."""

    def line(cells: Sequence[str], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{escaped(cell)}</{tag}>" for cell in cells) + "</tr>"

    return (
        f"<table><thead>{line(header, 'th')}</thead><tbody>{''.join(line(row, 'td') for row in rows)}</tbody></table>"
    )
