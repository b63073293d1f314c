"""Users' text as LaTeX: nothing in it is a command, and no letter stops pdfLaTeX."""

# ruff: noqa: RUF001, SIM905

import unicodedata
from collections.abc import Iterable

from tpxl.drawing.svg import printable
from tpxl.model.wording import listing

_PREAMBLE = r"""\documentclass[a4paper]{article}
\usepackage[margin=20mm]{geometry}
\usepackage{array,color,graphicx,iftex,longtable}
\IfFileExists{pict2e.sty}{\usepackage{pict2e}}{}
\ifPDFTeX
  \usepackage[T1]{fontenc}
  \usepackage[utf8]{inputenc}
  \usepackage{textcomp}
  \IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
  \newcommand{\tpletter}[3]{\ifcsname u8:\detokenize{#1}\endcsname\else\DeclareUnicodeCharacter{#2}{#3}\fi}
\else
  \usepackage{fontspec} % For names in another script, add \setmainfont with a font that has it.
  \newcommand{\tpletter}[3]{}
\fi
\setlength{\parindent}{0pt}
\setlength{\parskip}{4pt}"""
_ESCAPES = {
    **{letter: f"\\{letter}" for letter in "#$%&_{}"},
    **{letter: f"{{{letter}}}" for letter in "[]*"},
    # The kern keeps pairs such as -- and << from joining into one sign.
    **{letter: f"{letter}\\kern0pt{{}}" for letter in "-<"},
    ">": r">\allowbreak{}",
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "`": r"\textasciigrave{}",
    '"': r"\textquotedbl{}",
    "−": "$-$",
    "×": r"$\times$",
    "÷": r"$\div$",
    "→": r"$\to$",
    "≈": r"$\approx$",
}
_GREEK = dict(
    zip(
        "αβγδεζηθικλμνξπρςστυφχψωΓΔΘΛΞΠΣΥΦΨΩ",
        "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho varsigma sigma tau upsilon "
        "varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega".split(),
        strict=True,
    )
)
_SPELT = dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True)) | dict(
    zip(
        "абвгдеёжзийклмнопрстуфхцчшщъыьэюяіїєґ",
        "a b v g d e yo zh z i y k l m n o p r s t u f kh ts ch sh shch ' y ' e yu ya i yi ye g".split(),
        strict=True,
    )
)


def tex(words: str) -> str:
    """Plain text as LaTeX."""
    return "".join(_ESCAPES.get(letter, letter) for letter in unicodedata.normalize("NFC", printable(words)))


def tex_file(title: str, parts: Iterable[str], macros: str) -> str:
    """A whole document for pdfLaTeX or LuaLaTeX. `title` is plain text; `parts` and `macros` are LaTeX."""
    body = "\n\n".join([f"{{\\LARGE\\bfseries {tex(title)}\\par}}", *parts])
    return "\n".join([_PREAMBLE, *fallbacks(body), macros, r"\begin{document}\raggedright", body, "\\end{document}\n"])


def fallbacks(document: str) -> list[str]:
    """A `\\tpletter` line for each letter beyond ASCII, which says what to print if pdfLaTeX does not know it."""
    letters = sorted(letter for letter in set(document) if not letter.isascii())
    return [f"\\tpletter{{{letter}}}{{{ord(letter):04X}}}{{{_stand_in(letter)}}}" for letter in letters]


def font_warning(names: Iterable[str]) -> str | None:
    """What to tell the user if pdfLaTeX may not print some of these names as they are written."""
    foreign = [name for name in names if any(map(_is_beyond_pdflatex, tex(name)))]
    if not foreign:
        return None
    return (
        f"pdfLaTeX lacks letters of {listing(foreign)}, and prints stand-ins. To keep the names, "
        "use LuaLaTeX with a font that has them."
    )


def _is_beyond_pdflatex(letter: str) -> bool:
    return letter > "ž" and letter not in "ȘșȚț–—‘’“”…€" and letter not in _GREEK


def _stand_in(letter: str) -> str:
    if unicodedata.category(letter) in ("Mn", "Cf"):
        return ""
    if letter in _GREEK:
        return f"\\ensuremath{{\\{_GREEK[letter]}}}"
    if spelt := _SPELT.get(letter) or _SPELT.get(letter.lower(), "").capitalize():
        return spelt
    base = unicodedata.normalize("NFKD", letter)
    if base != letter and letter.isalpha() and unicodedata.east_asian_width(letter) != "W":
        return "".join(tex(part) if part.isascii() else _stand_in(part) for part in base)
    return f"{{\\tiny[U+{ord(letter):04X}]}}"
