"""Among tables with the same places, tell the costs from a plan and from limits on the routes."""

from collections import Counter
from collections.abc import Sequence
from functools import partial
from itertools import product

import numpy as np

from tpxl.cells import headings as words
from tpxl.cells.names import name_key
from tpxl.model.errors import InputError, TpxlError
from tpxl.reading.detect.cost_table import ROLES, CostTable
from tpxl.reading.detect.draft import Candidate, Confidence, Draft
from tpxl.reading.detect.sides import Side
from tpxl.reading.sheet import SIGN

_PLAN_TITLE = words.PLAN | {"plan"}


def cost_candidates(tableaus: list[CostTable], pointed_at: bool) -> list[Candidate]:
    """The tables that may hold costs. If `pointed_at`, the user has pointed at the cells."""
    whole = [tableau for tableau in tableaus if tableau.coverage == 2]
    bounds = [tableau for tableau in whole if _bound_in(tableau) and any(_are_alike(tableau, t) for t in whole)]
    rivals = [tableau for tableau in whole if tableau not in bounds]
    plans = [tableau for tableau in rivals if _holds_a_plan(tableau)]
    kept = [tableau for tableau in rivals if tableau not in plans]
    evidence = {tableau: _evidence(tableau) for tableau in kept}
    kept = [tableau for tableau in kept if not _is_outranked(tableau, evidence)]
    on_sheet = Counter(tableau.sheet for tableau in tableaus)

    def candidate(tableau: CostTable, confidence: Confidence) -> Candidate:
        alone = on_sheet[tableau.sheet] == 1
        draft = partial(_draft, tableau, bounds, pointed_at, alone)
        return Candidate(tableau.sheet, tableau.sources.table.address, tableau.title, draft, confidence)

    parts = [t for t in tableaus if t not in whole and (t.coverage or min(t.numbers.shape) > 1)]
    parts.sort(key=lambda tableau: (-tableau.coverage, -tableau.numbers.size))
    nearly = [tableau for tableau in parts if tableau.coverage > 1 and not tableau.has_own_quantities]
    return [candidate(tableau, Confidence.DOUBTFUL if tableau.warnings else Confidence.SOUND) for tableau in kept] + [
        candidate(tableau, Confidence.PARTIAL) for tableau in [*nearly, *plans, *parts]
    ]


def _draft(tableau: CostTable, bounds: list[CostTable], pointed_at: bool, alone: bool) -> Draft:
    draft = tableau.draft()
    is_plan, has_checks = _holds_a_plan(tableau), _has_signs(tableau) or _has_sums(tableau)
    is_model = _has_sums(tableau) and (_has_signs(tableau) or words.mentions(tableau.title, words.PLAN))
    if not pointed_at and ((is_plan and (has_checks or not alone)) or (is_model and _evidence(tableau) < 0)):
        raise InputError(
            f"{tableau.address} looks like a shipping plan, and no table of costs with the same names was found. "
            "Give --cells COSTS,SUPPLY,DEMAND to say where they are."
        )
    if not pointed_at and (is_plan or _evidence(tableau) < -1):
        draft.warnings.append(f"{tableau.address} was read as costs, but looks like a shipping plan.")
    for bound in bounds:
        if _are_alike(bound, tableau):
            _add_bound(draft, bound)
    return draft


def _add_bound(draft: Draft, bound: CostTable) -> None:
    kind = _bound_in(bound)
    if kind in draft.parts:
        raise InputError(f"Both {draft.parts[kind]} and {bound.address} could be the {kind} of the routes.")
    lines: list[Sequence[int | None]] = []
    for side, names in ((bound.sources, draft.sources), (bound.destinations, draft.destinations)):
        line_of = dict(zip(map(name_key, side.names), side.body, strict=True))
        lines.append([line_of.get(name_key(name)) for name in names] if all(names) else side.body)
    block = bound.sources.table.block
    values = np.full(draft.costs.shape, np.nan)
    for (source, row), (destination, column) in product(*map(enumerate, lines)):
        if row is not None and column is not None:
            values[source, destination] = bound.sheet.bound(block.place(row, column), kind)
    setattr(draft, kind, values)
    draft.parts[kind] = bound.address
    draft.used.append(bound.sources.table)


def _bound_in(tableau: CostTable) -> str:
    """`capacity` or `minimum` if the title says that the table holds one."""
    if tableau.has_own_quantities or words.mentions(tableau.title, words.COST):
        return ""
    if words.mentions(tableau.title, words.MINIMUM):
        return "minimum"
    return "capacity" if words.mentions(tableau.title, words.CAPACITY) else ""


def _are_alike(one: CostTable, other: CostTable) -> bool:
    """Whether `one` has the places of `other`, but for any lines that it leaves empty."""

    def fits(side: Side, full: Side) -> bool:
        names = set(map(name_key, side.names))
        return names <= set(map(name_key, full.names)) and (all(names) or len(side.body) == len(full.body))

    return one is not other and all(map(fits, _sides(one), _sides(other)))


def _holds_a_plan(tableau: CostTable) -> bool:
    """Whether the numbers are all 0, or ship just what there is to ship."""
    shipped = tableau.numbers
    if not shipped.any():
        return True
    if shipped.size == 1 or shipped.min() < 0:
        return False
    try:
        supply, demand = (np.array(tableau.quantities(role, exactly=False)[1]) for role in ROLES)
    except TpxlError:
        return False
    slack = 1 + 1e-6
    within = (shipped.sum(axis=1) <= supply * slack).all() and (shipped.sum(axis=0) <= demand * slack).all()
    return bool(within and shipped.sum() * slack >= min(supply.sum(), demand.sum()))


def _has_signs(tableau: CostTable) -> bool:
    """Whether the lines end in `<=` or the like, as the constraints of a Solver model do."""
    return any((side.table.block.kinds[side.body] == SIGN).any(axis=1).all() for side in _sides(tableau))


def _has_sums(tableau: CostTable) -> bool:
    return any(side.sums for side in _sides(tableau))


def _sides(tableau: CostTable) -> tuple[Side, Side]:
    return tableau.sources, tableau.destinations


def _evidence(tableau: CostTable) -> int:
    """Above 0 for costs, below 0 for a plan."""
    if words.mentions(tableau.title, words.COST) and not words.mentions(tableau.title, words.TOTAL):
        title = 2
    else:
        title = -words.mentions(tableau.title, _PLAN_TITLE) - words.mentions(tableau.title, words.PLAN)
    return title - 2 * _has_signs(tableau) - _has_sums(tableau)


def _is_outranked(tableau: CostTable, evidence: dict[CostTable, int]) -> bool:
    """Whether a table with the same places has a clearly better claim to hold the costs."""
    if evidence[tableau] >= 0 and tableau.has_own_quantities:
        return False
    for other, score in evidence.items():
        lends = other.has_own_quantities and not tableau.has_own_quantities
        if score - evidence[tableau] + lends >= 2 and (evidence[tableau] < 0 or lends) and _are_alike(tableau, other):
            return True
    return False
