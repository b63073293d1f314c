"""Headings of the lines and tables that stand around a problem: fixed costs, coordinates, route limits, dummies."""

import re

from tpxl.cells import headings
from tpxl.cells.headings import tokens


def _pattern(*phrases: str) -> re.Pattern[str]:
    """Match any of `phrases` as whole words of a heading in lower case and without accents."""
    return re.compile(rf"\b(?:{'|'.join(phrases)})\b")


_FIXED = _pattern(r"fixed|fixes?|fij[oa]s?|fix[oa]s?|fiss[oi]|vaste|stal[ey]|tetap|sabit|opening|set ?up|overheads?")
_FIXED_ALONE = re.compile(r"fixed|fixkosten|overheads?|固定\w*|(?:fixed|opening|set ?up) (?:charge|fee|expense)s?")
_COORDINATES = {
    "latitude": re.compile(r"lat|latitude?|latitudine|breite|breitengrad|breedtegraad|широта|纬度|緯度"),
    "longitude": re.compile(r"lon|long|lng|longitude?|longitudine|lange|langengrad|lengtegraad|долгота|经度|経度"),
}
_DUMMY = _pattern(r"dummy|fictitious|fictive?|fictif|fictici[oa]|fittizi[oa]|fiktiv\w*|artificial|phantom")
_NUMBERING = re.compile(r"(?:(?:s|sl|sr|serial|row|line|lfd) )?(?:no|nr|n|num|number)|sno|id|index|idx|pos|rank")
_LIMITS = (
    ("minimum", _pattern("at least|no less than|not (?:less than|below)|mindest\\w*|untergrenzen?|au moins|al menos")),
    ("minimum", _pattern("pelo menos|almeno|ten minste|minim[aoi]s?|minimal(?:es?)?|minimaux")),
    ("capacity", _pattern("at most|no more than|not (?:more than|above|exceed)|up to|hochst\\w*|obergrenzen?|au plus")),
    ("capacity", _pattern("al massimo|maxim[aoi]s?|massim[aoi]|maximal(?:es?)?|maximaux|limites?|ceilings?")),
)
_PROMISED = _pattern("committed|commitments?|contracted|guaranteed|mandatory|compulsory|obligations?|floors?|must")
_MORE_COSTS = re.compile(r"\w+kosten|\b(?:charges?|fees?|tax|taxes|duty|tolls?)\b")
_WORKED_OUT = _pattern("shadow|reduced|dual|opportunity|marginal")


def _plain(text: str) -> str:
    return " ".join(tokens(text))


def is_fixed_cost(text: str) -> bool:
    """Whether `text` heads the cost of opening a site: `Fixed cost`, `Annual opening cost`, `Fixkosten`."""
    plain = _plain(text)
    return bool(_FIXED_ALONE.fullmatch(plain) or (_FIXED.search(plain) and is_a_cost(text)))


def is_a_cost(text: str) -> bool:
    """Whether `text` heads a cost or price that is given, unlike `Total cost` and `Shadow price`."""
    plain = _plain(text)
    is_worked_out = headings.role_of(text) in (headings.Role.TOTAL, headings.Role.DERIVED) or _WORKED_OUT.search(plain)
    return bool(headings.mentions(text, headings.COST) or _MORE_COSTS.search(plain)) and not is_worked_out


def coordinate_in(text: str) -> str | None:
    """Return "latitude" or "longitude" if `text` heads one."""
    plain = re.sub(r" (?:deg|degrees|n|e)$", "", _plain(text))
    return next((name for name, pattern in _COORDINATES.items() if pattern.fullmatch(plain)), None)


def is_dummy(text: str) -> bool:
    """Whether `text` names the place that a textbook adds to balance a problem."""
    return bool(_DUMMY.search(_plain(text)))


def is_numbering(text: str) -> bool:
    """Whether `text` heads a running number: `#`, `No.`, `Sl. no`."""
    return text.strip() in ("#", "№", "N°", "Nº") or bool(_NUMBERING.fullmatch(_plain(text)))


def limit_in(title: str) -> str | None:
    """Return "minimum" or "capacity" if a table's title says that it limits the routes."""
    if headings.mentions(title, headings.COST):
        return None
    plain = _plain(re.sub(r"[()\[\]]", " ", title))
    if stated := next((limit for limit, pattern in _LIMITS if pattern.search(plain)), None):
        return stated
    if headings.mentions(title, headings.MINIMUM) or "≥" in title or ">=" in title:
        return "minimum"
    if headings.mentions(title, headings.CAPACITY) or "≤" in title or "<=" in title:
        return "capacity"
    return "minimum" if _PROMISED.search(plain) else None
