"""Write SVG elements. Styles are attributes, so a drawing looks the same alone, in a page and in a notebook."""

import unicodedata
from collections.abc import Iterable
from html import escape

INK, MUTED, RULE, SHADE = "#1a1a1a", "#5f6368", "#b8bcc2", "#f1f2f4"
BLUE, RED, HIGHLIGHT = "#14549c", "#b3261e", "#fff3c4"
FONT = "Helvetica, Arial, sans-serif"


def printable(words: str) -> str:
    """Text on one line, without the control characters that XML and TeX refuse."""
    return "".join(
        " " if unicodedata.category(c) in ("Cc", "Cs", "Zl", "Zp") or c in "\ufffe\uffff" else c for c in words
    )


def escaped(words: str) -> str:
    """A user's text, safe as the content or an attribute of an HTML or SVG element."""
    return escape(printable(words))


def element(name: str, content: str = "", **attributes: object) -> str:
    """An element around `content`, which is markup. `stroke_width=2` gives `stroke-width="2"`; None is left out."""
    written = "".join(
        f' {key.replace("_", "-")}="{escaped(str(round(value, 2) if isinstance(value, float) else value))}"'
        for key, value in attributes.items()
        if value is not None
    )
    return f"<{name}{written}>{content}</{name}>" if content else f"<{name}{written}/>"


def text(x: float, y: float, words: str, size: float = 14, anchor: str = "middle", **attributes: object) -> str:
    """One line of plain text, centred vertically on `y`. `anchor` is "start", "middle" or "end"."""
    return element("text", escaped(words), x=x, y=y + 0.35 * size, font_size=size, text_anchor=anchor, **attributes)


def picture(width: float, height: float, elements: Iterable[str], description: str) -> str:
    """A whole drawing, which shrinks to fit a narrow page. Screen readers speak `description`."""
    return element(
        "svg",
        element("rect", width=width, height=height, fill="white") + "".join(elements),
        xmlns="http://www.w3.org/2000/svg",
        viewBox=f"0 0 {width:g} {height:g}",
        width=width,
        height=height,
        style="max-width:100%;height:auto",
        font_family=FONT,
        fill=INK,
        role="img",
        aria_label=description,
    )


def text_width(words: str, size: float = 14) -> float:
    """A generous estimate of the width of a line of text, since the reader's font is not known."""
    return size * sum(map(_letter_width, words))


def wrapped(words: str, width: float, size: float = 14, most_lines: int = 4) -> list[str]:
    """Text broken into lines that fit `width`, at spaces where it can be. What passes `most_lines` ends in …"""
    lines = [""]
    for letter in " ".join(printable(words).split()):
        if letter != " " and lines[-1] and text_width(lines[-1] + letter, size) > width:
            if len(lines) == most_lines:
                return [*lines[:-1], lines[-1][:-1] + "…"]
            cut = max(lines[-1].rfind(" "), lines[-1].rfind("-")) + 1 or len(lines[-1])
            lines[-1:] = lines[-1][:cut].rstrip(), lines[-1][cut:]
        lines[-1] += letter
    return lines


def _letter_width(letter: str) -> float:
    if unicodedata.combining(letter):
        return 0
    if letter in "MWmw@%…" or unicodedata.east_asian_width(letter) in "WF":
        return 1
    if letter in " iljtfr.,:;'|!()-/I":
        return 0.36
    return 0.74 if letter.isupper() or letter in "&#" else 0.6
