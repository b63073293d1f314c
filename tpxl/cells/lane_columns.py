"""What each column of a lane list holds, by its heading: the same in a formula, a DataFrame and a file."""

import re
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from tpxl.cells import headings
from tpxl.cells.headings import Role, mentions, says, word_set
from tpxl.model.arrays import Floats
from tpxl.model.errors import InputError
from tpxl.model.wording import listing

_LIMITS = headings.CAPACITY | headings.MINIMUM
_OF_A_LIMIT = headings.QUANTITY | word_set(
    """flow load shipment shipments shipping shipped ship to delivery transport throughput tonnage arc link edge line
    road pipeline carrier limit contract contracted committed commitment allowed permitted required available capacity
    de da do di la teu boxes cartons bags truckloads m3 litres liters gallons barrels mw mwh kwh pcs pieces"""
)
"""The words that may stand beside Max or Min in a limit on the quantity shipped."""
_FIXED = word_set("fixed flat setup fixkosten fixe fixes fijo fixo fisso tetap")
_VEHICLES = word_set("trip truck vehicle container")
_CHARGES = word_set("charge charges fee fees toll tolls surcharge usd eur gbp dollars euros")
_PER_UNIT = word_set("unit per rate")
_LENGTHS = headings.DISTANCE - {"time", "hours"}
_MEASURES = headings.DISTANCE | word_set(
    """hrs days weeks minutes transit lead duration dauer eta stops co2 emission emissions rank rating
    priority reliability service"""
)
_LABELS = headings.NUMBERING | word_set(
    "index ref code zip postcode sku year date lat latitude lon lng longitude phone note notes comment comments"
)
_LONE_LABELS = word_set("lane route line row item product carrier vendor mode zone region contract day week month")
"""Labels only as a whole heading: `Week`, but not `Ceiling per week`."""
_SWITCHES = word_set("active open closed allowed enabled blocked status valid use include")
_SHIPPED = headings.PLAN | headings.QUANTITY | word_set("ship plan planned optimal actual current")


_YEAR = re.compile(r"\b20\d\d\b")


class LaneColumn(NamedTuple):
    """A column of a lane list that is not blank and is not one of its two ends."""

    heading: str
    place: str
    """Where the user finds it, with its heading."""
    numbers: Floats
    """Those of its cells that are numbers; NaN for an error or an unreadable number."""
    is_mixed: bool
    """Whether its cells differ from each other."""
    letter: str = ""
    """Its letter in a file; "" in a formula or a DataFrame, where no flag can choose it."""


def end_of(heading: str) -> str:
    """Return "from" or "to" for a heading of one end of the lanes, and "" if it does not say which."""
    for starts, ends in ((word_set("from"), word_set("to")), (headings.FROM, headings.TO)):
        if mentions(heading, starts) != mentions(heading, ends):
            return "from" if mentions(heading, starts) else "to"
    return ""


def heads_places(heading: str) -> bool:
    """Whether a heading such as `Ship to` or `Depot` stands over the names of places."""
    return says(heading, headings.PLACE - headings.NUMBERING, headings.PLACE | {"ship", "shipping"})


def heads_shipments(heading: str) -> bool:
    return _says_shipped(heading) and meaning_of(heading) == "derived"


def meaning_of(heading: str) -> str:
    """Return what a heading says of its column, or "" if nothing is known.

    Read: "cost", "capacity", "minimum", "supply", "demand". Maybe the cost: "charge", "measure" (a distance or a time).
    Never read, but able to change the answer: "unclear limit", "fixed cost", "switch". Harmless: "derived", "label".
    """
    role = headings.role_of(heading)
    if limit := _limit_in(heading):
        return limit
    if mentions(heading, _FIXED) and not mentions(heading, _PER_UNIT):
        return "fixed cost"
    if mentions(heading, headings.COST):
        return "cost"
    if role in (Role.SUPPLY, Role.DEMAND) and headings.is_heading(heading):
        return role.name.lower()
    if mentions(heading, _LIMITS):
        return "unclear limit"
    return _side_meaning(heading)


def _side_meaning(heading: str) -> str:
    """Return the meaning of a heading that states no cost, limit or quantity."""
    if mentions(heading, _CHARGES) or re.search(r"[$€£¥₹]|kosten|^per\b", heading.casefold()):
        return "charge"
    for meaning, vocabulary in (("measure", _MEASURES), ("label", _LABELS), ("switch", _SWITCHES)):
        if mentions(heading, vocabulary):
            return meaning
    if headings.role_of(heading) in (Role.DERIVED, Role.TOTAL) or _says_shipped(heading):
        return "derived"
    return "label" if heading.strip().casefold() in _LONE_LABELS | {"#"} else ""


def _says_shipped(heading: str) -> bool:
    return says(_YEAR.sub("", heading), _SHIPPED, word_set("shipping to variable variables"))


def _limit_in(heading: str) -> str:
    """Tell a limit on the quantity shipped, such as `Max load`, from `Max km` and `Min (days)`."""
    heading = re.sub(r"(?i)\b[ck]apa[czs]\w*", "capacity", _YEAR.sub("", heading))
    with_unit = re.sub(r"[()\[\]]", " ", heading)
    for limit, vocabulary in (("minimum", headings.MINIMUM), ("capacity", headings.CAPACITY)):
        if says(heading, vocabulary, _OF_A_LIMIT) or says(with_unit, vocabulary, _OF_A_LIMIT):
            in_other_units = mentions(with_unit, _MEASURES | _CHARGES | headings.COST) or re.search("[$€£¥₹%]", heading)
            return "unclear limit" if in_other_units else limit
    return ""


def choose_columns(columns: dict[int, LaneColumn], where: str, cost: int | None = None) -> dict[str, int]:
    """Return the column of the "cost", and of any "capacity", "minimum", "supply" and "demand".

    `cost` is the user's own choice. Raise InputError if the cost is in doubt, or if a column that would be left unread
    could change the answer. `where` names the list.
    """
    found: dict[str, list[int]] = defaultdict(list)
    for index, column in columns.items():
        if index != cost:
            found[_meaning(column)].append(index)
    chosen = {"cost": _cost_column(columns, found, where) if cost is None else cost}
    for meaning in ("capacity", "minimum", "supply", "demand"):
        if len(found[meaning]) > 1:
            both = listing([columns[index].place for index in found[meaning]])
            raise InputError(f"{both} could each be the {meaning} of the lanes. Head only one {meaning.title()}.")
        if found[meaning]:
            chosen[meaning] = found[meaning][0]
    if "capacity" in chosen:
        # Beside a capacity, a column such as Unused capacity is worked out from it.
        unclear = found["unclear limit"]
        unclear[:] = [index for index in unclear if not mentions(columns[index].heading, headings.DERIVED)]
    for meaning, cause in _CAUSES.items():
        for column in (columns[index] for index in found[meaning] if index != chosen["cost"]):
            raise InputError(f"{column.place} {cause}, {_way_to_skip(column)}.")
    return chosen


_HEAD_IT = "Head it Capacity or Minimum if it bounds the quantity shipped; if not"
_CAUSES = {
    "unclear limit": f"seems to limit the lanes. {_HEAD_IT}",
    "": f"holds numbers of unknown meaning. {_HEAD_IT}",
    "fixed cost": "is not a cost per unit. TP_TRUCKS takes it as trip_costs. To plan without it",
    "switch": "may close some lanes. Once the costs of those are blank",
}


def _meaning(column: LaneColumn) -> str:
    """Return the heading's meaning, except that names, zeros and a running number cannot change the answer."""
    meaning, numbers = meaning_of(column.heading), column.numbers
    if meaning == "switch":
        return meaning if column.is_mixed or (numbers > 1).any() else "label"
    if meaning == "cost" and mentions(column.heading, _VEHICLES):
        return "fixed cost"
    is_void = not numbers.size or not (numbers.any() or column.is_mixed)
    if is_void and meaning in ("", "charge", "measure", "fixed cost"):
        return "label"
    is_running = len(numbers) > 2 and numbers[0] in (0, 1) and bool((np.diff(numbers) == 1).all())
    return "label" if is_running and not meaning else meaning


def _cost_column(columns: dict[int, LaneColumn], found: dict[str, list[int]], where: str) -> int:
    candidates = _cost_candidates(columns, found)
    if not candidates:
        raise InputError(f"{where}: the lanes have no column of costs per unit. Head one Cost.")
    first = columns[candidates[0]]
    if len(candidates) > 1:
        flags = " or ".join(f"--cost-column {_flag_value(columns[index])}" for index in candidates[:4])
        cure = f"Choose with {flags}." if first.letter else "Keep only one, headed Cost."
        raise InputError(f"{listing([columns[index].place for index in candidates])} could each be the cost. {cure}")
    for length in (columns[index] for index in found["measure"] if index != candidates[0]):
        if mentions(re.sub(r"[()\[\]]", " ", first.heading), _LENGTHS) and mentions(length.heading, _LENGTHS):
            raise InputError(f"{first.place} seems to be a rate for {length.place}. Give their product, headed Cost.")
    return candidates[0]


def _cost_candidates(columns: dict[int, LaneColumn], found: dict[str, list[int]]) -> list[int]:
    def headed(indices: list[int], vocabulary: frozenset[str]) -> list[int]:
        return [index for index in indices if mentions(columns[index].heading, vocabulary)]

    if costs := found["cost"]:
        if any(heads_shipments(column.heading) for column in columns.values()):
            # Beside a quantity shipped and a unit cost, a plain or a total cost is their product.
            costs = [index for index in costs if index not in headed(costs, headings.TOTAL | headings.DERIVED)] or costs
            costs = (headed(costs, _PER_UNIT) or costs) if len(costs) == 2 else costs
        return sorted(costs + found["charge"])
    per_vehicle = headed(found["fixed cost"], _VEHICLES)
    unread = [index for index in found["derived"] + found["label"] if columns[index].numbers.size]
    return (
        (per_vehicle + found["charge"] if per_vehicle else [])
        or sorted(found["charge"] + found["measure"] + found[""])
        or [index for index in unread if index not in headed(unread, headings.PLAN | _LABELS)]
    )


def _way_to_skip(column: LaneColumn) -> str:
    return f"give --ignore-column {_flag_value(column)}" if column.letter else "leave it out of the list"


def _flag_value(column: LaneColumn) -> str:
    """Return the heading if it needs no quotes in a shell, else the column's letter."""
    return column.heading if column.heading.isalpha() else column.letter
