"""Slips that fit in size and so would be solved: totals or quantities among the costs, and swapped quantities."""

from collections.abc import Hashable, Sequence

import numpy as np

from tpxl.model.arrays import Floats
from tpxl.model.vocabulary import DEMAND, SUPPLY, TOTAL, mentions, tokens, word_set

_AVERAGE = word_set("average avg mean")
_ROUNDING = 0.051
"""An average may have been typed to one decimal."""
_EITHER_SIDE = word_set(
    """capacity capacities cap capacité kapazität capacidad capacidade capacità capaciteit kapasite kapasitas stock
    inventory bestand output production available order orders ordered allocation forecast sales"""
)
"""Warehouses have a capacity too, and plants have orders."""


def margin_fault(
    costs: Floats, supply: Floats, demand: Floats, rows: Sequence[Hashable] | None, columns: Sequence[Hashable] | None
) -> str:
    """Return a message if a labelled line of `costs` is a total or holds the quantities; else ""."""
    sides = ("row", rows, costs, supply, demand, "demand"), ("column", columns, costs.T, demand, supply, "supply")
    for kind, labels, lines, own, across, other in sides:
        for index, label in enumerate(map(str, labels or ())):
            if content := _content(label, index, lines, own, across, other):
                return (
                    f"costs: the {kind} {label!r} seems to hold {content}, not costs. Leave it out, with its quantity. "
                    "If it is a place, give the costs without labels."
                )
    return ""


def swapped_headings(of_supply: object, of_demand: object) -> str:
    """Return a message if the supply is headed as a demand, or the reverse, and nothing denies it; else ""."""
    first, second = (heading if isinstance(heading, str) else "" for heading in (of_supply, of_demand))
    is_crossed = mentions(first, DEMAND) and mentions(second, SUPPLY)
    is_plain = mentions(first, DEMAND - _EITHER_SIDE) or mentions(second, SUPPLY - _EITHER_SIDE)
    if mentions(first, SUPPLY) or mentions(second, DEMAND) or not (is_crossed or is_plain):
        return ""
    headed = [f"{name} is headed {text!r:.40}" for name, text in (("supply", first), ("demand", second)) if text]
    return f"{' and '.join(headed)}, so they seem to be swapped. The supply goes with the rows of costs."


def _content(label: str, index: int, lines: Floats, own: Floats, across: Floats, other: str) -> str:
    """Return what line `index` holds, if that is not costs. `own` are the lines' quantities, `across` the `other`."""
    if len(lines) < 2:
        return ""
    if tokens(label) in ((other,), ("total", other)):
        return f"the {other}"
    is_total, is_average = mentions(label, TOTAL), mentions(label, _AVERAGE)
    is_headed = mentions(label, DEMAND if other == "demand" else SUPPLY)
    has_total_quantity = own[index] > 0 and (_same(2 * own[index], own.sum()) or _same(own[index], across.sum()))
    if not (is_total or is_average or is_headed or has_total_quantity):
        return ""
    line, filled = lines[index], np.isfinite(lines[index])
    # One cell may match by chance, so it takes a heading to confirm it.
    if not line[filled].any() or (filled.sum() < 2 and not (is_total or is_headed)):
        return ""
    if _same(line[filled], across[filled]) and (is_total or is_headed or len(set(across)) > 1):
        return f"the {other}"
    others = np.nan_to_num(np.delete(lines, index, axis=0)[:, filled], posinf=0.0, neginf=0.0)
    if is_total and any(_same(line[filled], run) for run in _subtotals(others, index)):
        return "totals"
    if len(others) < 2:
        return ""
    if is_average and np.allclose(line[filled], others.mean(axis=0), rtol=0, atol=_ROUNDING):
        return "averages"
    costs_add_up, quantities_add_up = _same(line[filled], others.sum(axis=0)), _same(2 * own[index], own.sum())
    return "totals" if (is_total and quantities_add_up) or (has_total_quantity and costs_add_up) else ""


def _subtotals(others: Floats, index: int) -> Floats:
    """Return the sum of all the other lines, and of each run of them that ends or starts at `index`."""
    return np.vstack([others.sum(axis=0), others[:index][::-1].cumsum(axis=0), others[index:].cumsum(axis=0)])


def _same(first: Floats | float, second: Floats | float) -> bool:
    return bool(np.all(np.abs(first - second) <= 1e-9 * np.abs(second)))
