"""What a calculation has to tell the user."""

from collections import defaultdict, deque
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from tpxl.cells.values import CellError
from tpxl.model.wording import counted, listing
from tpxl.reading.formats.ooxml.book import Block, Formula
from tpxl.reading.formats.ooxml.syntax import Call, calls_tp, mentions_tp, walk
from tpxl.workbooks.recalc.calculation import Calculation
from tpxl.workbooks.recalc.translation.signatures import SPILLING


@dataclass(frozen=True)
class Result:
    """A formula that calls a TP_ function, and the cells that it fills."""

    place: str
    formula: str
    options: dict[str, str]
    """Those that come from cells, such as {"method": "VAM"}."""
    values: Block
    notes: tuple[str, ...]
    """Why it failed, or why it should not be trusted as it stands."""


def tp_formulas(calculation: Calculation) -> list[Formula]:
    parsed = calculation.expressions
    return [f for f in calculation.book.formulas() if (calls_tp(parsed[f]) if f in parsed else mentions_tp(f.text))]


def formulas_to_freeze(calculation: Calculation) -> set[Formula]:
    """The TP_ formulas, and those that rework their results with functions which older programs show as #NAME?."""
    own = tp_formulas(calculation)
    return set(own) | {
        formula
        for formula in _resting_on(calculation, own)
        if any(
            isinstance(node, Call) and node.name in SPILLING for node in walk(calculation.expressions.get(formula, []))
        )
    }


def results(calculation: Calculation) -> list[Result]:
    rests_on = _resting_on(calculation, calculation.kept)
    found = []
    for formula in tp_formulas(calculation):
        translation = calculation.translations.get(formula)
        sites = translation.sites if translation else []
        notes = [note for site in sites for note in site.notes]
        notes += filter(None, [calculation.blocked.get(formula), calculation.cut.get(formula)])
        if formula in calculation.kept:
            notes.append(f"Not recalculated: {calculation.kept[formula]}. {_shown_instead(formula)}")
        elif formula in rests_on:
            notes.append(f"May be out of date: it depends on {rests_on[formula].place}, which was not recalculated.")
        values: Block = [
            [0.0 if value is None else value for value in row] for row in calculation.cells.blocks[formula]
        ]
        options = sites[0].options if len(sites) == 1 else {}
        found.append(Result(formula.place, "=" + formula.text, options, values, tuple(dict.fromkeys(notes))))
    return found


def warnings(calculation: Calculation) -> list[str]:
    """About the formulas that call no TP_ function, and the workbook as a whole."""
    reported = set(tp_formulas(calculation))
    kept: dict[tuple[str, str], list[str]] = defaultdict(list)
    blocked, errors = [], []
    for formula in calculation.book.formulas():
        if formula in reported:
            continue
        values = (value for row in calculation.cells.blocks[formula] for value in row)
        if formula in calculation.kept:
            kept[calculation.kept[formula], _shown_instead(formula)].append(formula.place)
        elif formula in calculation.blocked:
            blocked.append(f"{formula.place}: {calculation.blocked[formula]}")
        elif error := next((value for value in values if isinstance(value, CellError)), None):
            errors.append(f"{formula.place} ({error.code})")
    lines = [f"{listing(places)}: Not recalculated: {why}. {shown}" for (why, shown), places in kept.items()] + blocked
    if errors:
        lines.append(f"There is an error value in {counted(len(errors), 'formula')}: {listing(errors)}.")
    if calculation.book.rounds_as_shown:
        lines.append("The workbook sets precision as displayed. tpxl calc does not round, so Excel may differ.")
    return lines


def _shown_instead(formula: Formula) -> str:
    return "The saved value is kept." if formula.saved else "The file holds no value for it, so it counts as #NAME?."


def _resting_on(calculation: Calculation, sources: Collection[Formula]) -> dict[Formula, Formula]:
    """For each formula that is one of `sources` or reads one, directly or not, that source."""
    if not sources:
        return {}
    readers, bounds = defaultdict(list), defaultdict(list)
    for formula, translation in calculation.translations.items():
        for read in translation.reads + translation.may_read + translation.fetches:
            readers[read.sheet].append(formula)
            bounds[read.sheet].append(read.area)
    edges = {sheet: np.array(areas, dtype=np.int64).T.copy() for sheet, areas in bounds.items()}
    origin = {formula: formula for formula in sources}
    waiting = deque(origin)
    while waiting:
        formula = waiting.popleft()
        if formula.sheet in edges:
            area, (tops, lefts, bottoms, rights) = calculation.cells.areas[formula], edges[formula.sheet]
            meets = (tops <= area.bottom) & (bottoms >= area.top) & (lefts <= area.right) & (rights >= area.left)
            for reader in (readers[formula.sheet][index] for index in np.flatnonzero(meets)):
                if reader not in origin:
                    origin[reader] = origin[formula]
                    waiting.append(reader)
    return origin
