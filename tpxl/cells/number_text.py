"""Numbers stored as text: `1 250`, `$4.50`, `1.234,5 €`, `(3)`, `12%`."""

import math
import re
from collections.abc import Iterable

from tpxl.model.errors import InputError

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))
_SPELLINGS = _INVISIBLE | str.maketrans("−–\uff0d\uff0e\uff0c’\u00a0\u202f\u2009", "---.,'   ")
_SYMBOL = r"(?:US|CA|AU|NZ|HK|MX|NT|[ACRS])?\$|[¢£¤¥৳฿\u20a0-\u20c0\uff04\uffe1\uffe5円元]"
_CODE = (
    "USD|EUR|GBP|JPY|CNY|INR|CHF|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|BRL|MXN|ZAR|NGN|IDR|PKR|BDT|TRY|Rs|Rp|Tk|kr|zł|Kč"
)
# A letter code needs a gap before the digits, or a name such as "KR1" would be a number.
_BEFORE = rf"{_SYMBOL}|(?:{_CODE})[. ]"
_AFTER = rf"{_SYMBOL}|(?:{_CODE})\.?"
_NUMBER = re.compile(
    rf"(?P<lead>[-+(]?) *(?P<currency>{_BEFORE})? *(?P<sign>[-+(]?) *"
    r"(?P<digits>[.,]?\d(?:[\d.,' ]*[\d.,])?)(?P<exponent>[eE][-+]?\d{1,3})?"
    rf" *(?P<close>\)?) *(?:(?P<percent>%)|{_AFTER})? *(?P<trail>[-)]?)"
)
_ACCOUNTING_ZERO = re.compile(rf"(?:{_BEFORE}) *-|- *(?:{_AFTER})")
_SIGNS = {"": 1, "+": 1, "-": -1, "()": -1}
# Thousands are in threes, or in twos before the last three as in India.
_DIGITS = {
    mark: re.compile(
        rf"(?P<whole>\d*|[1-9]\d{{0,2}}(?P<gap>[{other}' ])(?:(?:\d{{3}}(?P=gap))*|(?:\d\d(?P=gap))+)\d{{3}})"
        rf"(?:[{mark}](?P<fraction>\d*))?"
    )
    for mark, other in (".,", ",.")
}
# The short way through a file of a million plain decimals. The first choice is the ambiguous shape.
_PLAIN_DECIMAL = re.compile(r" ?-?(?:[1-9]\d{0,2}[.,]\d{3}|\d+(?P<mark>[.,])\d+)")
_PLAIN_NUMBER = re.compile(r" ?[0-9]{1,15}(?P<cents>\.[0-9]{1,2})?")
_LONGEST = 100
_BRACKETED = re.compile(r"\((.*)\)|\[(.*)\]")
ESTIMATE_OR_NEGATIVE = re.compile(
    r"\((?:[1-9]\d{0,2}(?:,[1-9]\d\d){1,2}|[1-9]\d{0,2}(?:,[1-9]\d){1,2}),[1-9]\d\d(?:\.\d+)?\)"
)
"""`(100,200,300)`: three corners, or an accountant's negative number. No corner is written `000` or `050`."""


class AmbiguousNumberError(InputError):
    """Text such as `1,234`, which is one number with a decimal point and another with a decimal comma."""


def parse_number(text: str, decimal_mark: str | None = None) -> float | None:
    """The finite number that `text` spells, or None if it spells none.

    `decimal_mark`, "." or ",", decides text that could be read either way; without it such text raises
    AmbiguousNumberError. `decimal_mark_of` finds the mark from neighbouring cells.

    >>> parse_number("1.234,5 €"), parse_number("1,234", "."), parse_number("Lille")
    (1234.5, 1234.0, None)
    """
    readings = {} if ESTIMATE_OR_NEGATIVE.fullmatch(text.strip()) else _readings(text)
    if len(set(readings.values())) < 2:
        return next(iter(readings.values()), None)
    if decimal_mark is None:
        small, large = sorted(readings.values(), key=abs)
        raise AmbiguousNumberError(f"{text.strip()!r} could mean {small:g} or {large:g}")
    return readings[decimal_mark]


def estimate_parts(text: str) -> tuple[str, ...] | None:
    """Split an estimate such as `8..12` or `(8, 10, 15)` into its numbers. Return None for any other text."""
    text = text.strip()
    if len(text) > _LONGEST or parse_number(text, ".") is not None:
        return None
    bracketed = _BRACKETED.fullmatch(text)
    inner = text[1:-1] if bracketed else text
    parts = re.split(r"\.\.|…", inner)
    if bracketed and len(parts) == 1:
        parts = inner.split(";" if ";" in inner else ",")
    # In 0...5 the third dot may belong to either number.
    if len(parts) < 2 or "..." in inner or not all(map(_readings, parts)):
        return None
    return tuple(part.strip() for part in parts)


def decimal_marks_in(texts: Iterable[str]) -> set[str]:
    """The decimal marks that some of `texts` prove: `2,5` and `1.000.000` prove a comma, `1,234` proves nothing."""
    marks: set[str] = set()
    proven = other = ""
    for text in texts:
        # Text with no mark, or with one that is proven already, can show nothing new.
        if ("." not in text and "," not in text) or (proven and text.count(proven) == 1 and other not in text):
            continue
        if plain := _PLAIN_DECIMAL.fullmatch(text):
            marks.update(plain["mark"] or "")
        elif len(readings := _readings(text)) == 1:
            marks.update(readings)
        if len(marks) == 2:
            break
        if marks:
            proven, other = (".", ",") if "." in marks else (",", ".")
    return marks


def decimal_mark_of(texts: Iterable[str]) -> str | None:
    """The decimal mark that `texts` use; None if they show neither or both."""
    marks = decimal_marks_in(texts)
    return marks.pop() if len(marks) == 1 else None


def _readings(text: str) -> dict[str, float]:
    """The value under each decimal mark that fits."""
    if plain := _PLAIN_NUMBER.fullmatch(text):
        return dict.fromkeys("." if plain["cents"] else ".,", float(text))
    text = re.sub("  +", " ", text.translate(_SPELLINGS).strip())
    match = _NUMBER.fullmatch(text) if len(text) <= _LONGEST else None
    if not match:
        return dict.fromkeys(".,", 0.0) if _ACCOUNTING_ZERO.fullmatch(text) else {}
    sign = _SIGNS.get("".join(match.group("lead", "sign", "close", "trail")))
    exponent = int((match["exponent"] or "e0")[1:]) - (2 if match["percent"] else 0)
    readings = {}
    for mark, pattern in _DIGITS.items():
        parts = pattern.fullmatch(match["digits"])
        if sign and parts and not (parts["gap"] and match["exponent"]):
            whole = parts["whole"].replace(parts["gap"] or " ", "")
            value = sign * float(f"0{whole}.{parts['fraction'] or 0}e{exponent}")
            if math.isfinite(value):
                readings[mark] = value
    # Where these signs lead the amount, a comma before three digits separates thousands.
    if len(readings) == 2 and "," in match["digits"] and match["currency"] in ("$", "£", "¥", "₹"):
        del readings[","]
    return readings
