"""Text as VBA source. The source stays ASCII, because Excel reads it in the computer's own code page."""

import re
import textwrap
import unicodedata

from tpxl.formulas.function import MAX_TEXT

_PIECE = re.compile(r"[ -~]{1,80}|.", re.DOTALL)
_PIECES_A_LINE = 5
_LOOK_ALIKES = str.maketrans({"×": "x", "−": "-", "–": "-", "’": "'", "“": '"', "”": '"', "≤": "<=", "≥": ">="})


def assignment(variable: str, text: str) -> str:
    """Statements that set `variable` to exactly `text`, each well inside VBA's 1,023 characters a line."""
    pieces = [expression for piece in _PIECE.findall(text) for expression in _expressions(piece)] or ['""']
    lines = [" & ".join(pieces[at : at + _PIECES_A_LINE]) for at in range(0, len(pieces), _PIECES_A_LINE)]
    return "\n".join([f"    {variable} = {lines[0]}", *(f"    {variable} = {variable} & {line}" for line in lines[1:])])


def help_literal(text: str) -> str:
    """Help as one string literal, no longer than Excel takes. Signs and accents become their nearest ASCII."""
    plain = unicodedata.normalize("NFKD", text.translate(_LOOK_ALIKES)).encode("ascii", "ignore").decode()
    return _quoted(textwrap.shorten(plain, MAX_TEXT, placeholder="..."))


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def _expressions(piece: str) -> list[str]:
    if piece.isascii() and piece.isprintable():
        return [_quoted(piece)]
    units = memoryview(piece.encode("utf-16", "surrogatepass")).cast("H")[1:]  # Past the byte-order mark.
    return [f"ChrW({unit})" for unit in units]
