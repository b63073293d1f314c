"""Among tables with the same places, tell the costs from a plan, from cost × quantity, and from limits on routes."""

from collections import Counter
from functools import partial
from itertools import permutations

import numpy as np

from tpxl.cells import headings
from tpxl.cells.table_headings import limit_in
from tpxl.model.arrays import Floats
from tpxl.model.errors import InputError
from tpxl.reading.detect.blocks import indices
from tpxl.reading.detect.cost_table import CostTable
from tpxl.reading.detect.draft import Candidate, Confidence, Draft
from tpxl.reading.detect.sides import Side
from tpxl.reading.sheet import SIGN

_PLAN_TITLE = headings.PLAN | {"plan"}
_MOST_COMPARED = 40
"""Every pair of tables with the same places is tried as the factors of a third, up to this many tables."""


class LookAlikes:
    """The tables of a file that have places on both sides, sorted by what they hold."""

    def __init__(self, tables: list[CostTable], pointed_at: bool) -> None:
        self.tables, self.pointed_at = tables, pointed_at
        whole = [table for table in tables if table.coverage == 2]
        alike = {table: [other for other in tables if _are_alike(table, other)] for table in whole}
        rivals = [table for table in whole if not (alike[table] and _holds_limits(table))]
        self.plans = [table for table in rivals if _holds_a_plan(table) or _is_a_placeholder(table, tables)]
        products = [table for table in rivals if _is_a_product(table, alike[table], self.plans)]
        evidence = {table: _evidence(table) for table in rivals if table not in self.plans + products}
        self.costs = [
            table for table in evidence if not (_is_outranked(table, evidence) or _has_a_misspelt_rival(table, tables))
        ]
        self.workings = self.plans + products + [table for table, score in evidence.items() if score < 0]
        """The tables that hold a plan or follow from one, and so cannot change the answer."""

    def candidates(self) -> list[Candidate]:
        parts = [t for t in self.tables if t.coverage < 2 and (t.coverage or min(t.numbers.shape) > 1)]
        parts.sort(key=lambda table: (-table.coverage, -table.numbers.size))
        nearly = [table for table in parts if table.coverage > 1 and not table.has_own_quantities]
        ranked = [(table, Confidence.DOUBTFUL if table.warnings else Confidence.SOUND) for table in self.costs]
        ranked += [(table, Confidence.PARTIAL) for table in [*nearly, *self.plans, *parts]]
        on_sheet = Counter(table.sheet for table in self.tables)
        return [
            Candidate(t.sheet, t.sources.table.address, t.title, partial(self._draft, t, on_sheet[t.sheet] == 1), rank)
            for t, rank in ranked
        ]

    def _draft(self, table: CostTable, is_alone: bool) -> Draft:
        draft, is_plan = table.draft(), table in self.plans
        has_signs, has_sums = _has_signs(table), _has_sums(table)
        is_model = has_sums and (has_signs or headings.mentions(table.title, headings.PLAN)) and _evidence(table) < 0
        if not self.pointed_at and (is_model or (is_plan and (has_signs or has_sums or not is_alone))):
            raise InputError(
                f"{table.address} looks like a shipping plan, and no table of costs with the same names was found."
            )
        if not self.pointed_at and (is_plan or _evidence(table) < -1):
            draft.doubt(f"{table.address} was read as costs, but looks like a shipping plan.")
        if is_uniform(table.numbers):
            draft.is_sound = False
        return draft


def is_uniform(numbers: Floats) -> bool:
    """Whether a table of four cells or more has one value throughout, as a plan has before it is solved."""
    return numbers.size > 3 and bool((numbers == numbers.flat[0]).all())


def stays_within(shipped: Floats, supply: Floats, demand: Floats) -> bool:
    """Whether a table could be shipped: none of it is negative, and no line exceeds its quantity."""
    slack = 1 + 1e-6
    fits = (shipped.sum(axis=1) <= supply * slack).all() and (shipped.sum(axis=0) <= demand * slack).all()
    return bool(fits and shipped.min() >= 0)


def ships_everything(shipped: Floats, supply: Floats, demand: Floats) -> bool:
    return stays_within(shipped, supply, demand) and shipped.sum() * (1 + 1e-6) >= min(supply.sum(), demand.sum())


def _holds_limits(table: CostTable) -> bool:
    return not table.has_own_quantities and limit_in(table.title) is not None


def _are_alike(one: CostTable, other: CostTable) -> bool:
    """Whether `one` has the places of `other`, but for any lines that it leaves empty."""

    def fits(side: Side, full: Side) -> bool:
        return set(side.keys) <= set(full.keys) and (all(side.keys) or len(side.body) == len(full.body))

    ways = (other.sides, other.sides[::-1]) if any(one.sources.keys) else (other.sides,)
    return one is not other and any(all(map(fits, one.sides, sides)) for sides in ways)


def _have_one_size(one: CostTable, other: CostTable) -> bool:
    return sorted(one.numbers.shape) == sorted(other.numbers.shape)


def _has_a_misspelt_rival(table: CostTable, tables: list[CostTable]) -> bool:
    """Whether another table with as good a claim to hold the costs falls short only by a name or two."""
    return not table.has_own_quantities and any(
        1.4 < other.coverage < 2 and _have_one_size(table, other) and _evidence(other) >= _evidence(table)
        for other in tables
        if not _holds_limits(other) and not is_uniform(other.numbers)
    )


def _holds_a_plan(table: CostTable) -> bool:
    """Whether the numbers are all 0, or ship just what there is to ship."""
    if not table.numbers.any():
        return True
    amounts = table.amounts() if table.numbers.size > 1 else None
    return amounts is not None and ships_everything(table.numbers, *amounts)


def _is_a_placeholder(table: CostTable, tables: list[CostTable]) -> bool:
    """A table of 1s is a problem of its own only if it and the other both have their own quantities."""
    if not is_uniform(table.numbers):
        return False
    alike = [other for other in tables if _are_alike(table, other) or _have_one_size(table, other)]
    others = [other for other in alike if not is_uniform(other.numbers) and not _holds_limits(other)]
    shares = any(not (table.has_own_quantities and other.has_own_quantities) for other in others)
    return shares or (bool(others) and _evidence(table) < 0)


def _is_a_product(table: CostTable, alike: list[CostTable], plans: list[CostTable]) -> bool:
    """Whether each cell is a cost times the quantity of a plan."""
    factors = {
        other: other.numbers if other.sources.keys == table.sources.keys else other.numbers.T
        for other in alike[:_MOST_COMPARED]
    }
    return any(
        (plan in plans or _evidence(plan) < 0)
        and not (plan.numbers == 1).all()
        and factors[costs].shape == factors[plan].shape == table.numbers.shape
        and np.allclose(table.numbers, factors[costs] * factors[plan], rtol=1e-9, atol=0.005)
        for costs, plan in permutations(factors, 2)
    )


def _has_signs(table: CostTable) -> bool:
    """Whether the lines end in `<=` or the like, as the constraints of a Solver model do."""
    return any(
        side.table.block.is_relation(side.body[0], position)
        for side in table.sides
        for position in indices((side.table.block.kinds[side.body] == SIGN).all(axis=0))
    )


def _has_sums(table: CostTable) -> bool:
    return any(side.sums for side in table.sides)


def _evidence(table: CostTable) -> int:
    """Above 0 for costs, below 0 for a plan."""
    if headings.mentions(table.title, headings.COST) and not headings.mentions(table.title, headings.TOTAL):
        title = 2
    else:
        title = -headings.mentions(table.title, _PLAN_TITLE) - headings.mentions(table.title, headings.PLAN)
    return title - 2 * _has_signs(table) - _has_sums(table)


def _is_outranked(table: CostTable, evidence: dict[CostTable, int]) -> bool:
    """Whether a table with the same places has a clearly better claim to hold the costs."""
    if evidence[table] >= 0 and table.has_own_quantities:
        return False
    for other, score in evidence.items():
        lends = other.has_own_quantities and not table.has_own_quantities
        if score - evidence[table] + lends >= 2 and (evidence[table] < 0 or lends) and _are_alike(table, other):
            return True
    return False
