"""Choose between a workbook's saved models and its tables."""

from collections.abc import Collection
from contextlib import suppress
from copy import copy
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from tpxl.cells.addresses import Area, parse_reference
from tpxl.model.errors import InputError, LimitError, TpxlError
from tpxl.model.problem import Problem
from tpxl.model.wording import listing
from tpxl.reading.detect.ranges import named_candidates
from tpxl.reading.formats.ooxml.book import Worksheet
from tpxl.reading.formats.ooxml.package import Package
from tpxl.reading.formats.ooxml.syntax import Reference
from tpxl.reading.hints import Question
from tpxl.reading.result import Choices, Reading
from tpxl.reading.search import find_problem, other_problems
from tpxl.reading.sheet import Book

# The reader of models loads only for a workbook that has one.
if TYPE_CHECKING:
    from tpxl.reading.solver.model import SheetModel

_MARK = "solver_adj"
_MOST_SEARCHED = 10_000
"""Beside a model, a sheet that spans more cells than this is not also searched for tables."""


def read_model_or_tables(book: Book, choices: Choices) -> Reading:
    """The saved model if there is a sound one, and otherwise the tables, with the reason why."""
    if not _has_model(book):
        return find_problem(book, choices, {})
    from tpxl.reading.solver.names import sheets_with_models

    assert book.ooxml
    if book.definitions and not book.definitions.names:
        cause = f"{book.name} holds a Solver model in the format of Excel 95 or older. Save it as .xlsx."
        return _tables_instead(book, choices, [cause])
    sheets = sheets_with_models(book.ooxml)
    if choices.sheet is not None:
        sheets = [sheet for sheet in sheets if sheet.name.strip().casefold() == choices.sheet.strip().casefold()]
    if not sheets:
        return find_problem(book, choices, {})
    outcomes = [_read_sheet(book, sheet, choices) for sheet in sheets]
    faults = [outcome for outcome in outcomes if isinstance(outcome, str)]
    readings = [outcome for outcome in outcomes if isinstance(outcome, Reading)]
    if not readings:
        return _tables_instead(book, choices, faults)
    first = readings[0]
    names = [sheet.name for sheet, outcome in zip(sheets, outcomes, strict=True) if isinstance(outcome, Reading)]
    if not all(_same_model(first, other) for other in readings[1:]):
        message = f"{book.name} has Solver models on the sheets {listing([*map(repr, names)], 12)}."
        raise Question(message, [{"sheet": name} for name in names]).with_hints(choices, lambda _: True)
    others = _other_problems(book, first.saved.model, choices, names) if first.saved else []
    return replace(first, warnings=[*book.warnings, *first.warnings, *others, *faults])


def _has_model(book: Book) -> bool:
    """Look only at the names, so that a large workbook without a model is not parsed again."""
    if book.definitions:
        names = [name for _, name in book.definitions.names] or [name for name, _, _ in book.names]
    else:
        names = [name for name, _, _ in Package(book.content, book.name).defined_names()] if book.content else []
    return _MARK in map(str.lower, names)


def _read_sheet(book: Book, sheet: Worksheet, choices: Choices) -> Reading | str:
    """The reading of one sheet's model, or a sentence on why there is none."""
    from tpxl.reading.solver.account import DoubtedModel, read_model
    from tpxl.reading.solver.model import build_model
    from tpxl.reading.solver.names import ModelFault, read_setup

    subject, goal = f"The Solver model on sheet {sheet.name!r}", ""
    try:
        assert book.ooxml
        model = build_model(book.ooxml, read_setup(book.ooxml, sheet))
        if model.setup.maximize and not choices.maximize:
            goal = " It maximises, and --maximize does so for the tables."
        used = _areas_in_use(model)
        tables = _tables_over(_part_of(book, used), replace(choices, sheet=sheet.name), used)
        table = tables.content if tables and isinstance(tables.content, Problem) else None
        reading = read_model(model, choices, b"" if book.definitions else book.content, table)
    except DoubtedModel as doubt:
        return f"{subject} looks wrong: {doubt}. --solver-model solves it as it stands.{goal}"
    except (ModelFault, LimitError) as fault:
        return f"{subject} cannot be used: {fault}.{goal}"
    if choices.assign and not reading.is_assignment:
        return f"{subject} is not an assignment."
    if tables and any(found.sheet.name == sheet.name for found in named_candidates(book)):
        reading = _named_ranges_first(reading, tables)
    return reading


def _other_problems(book: Book, model: "SheetModel", choices: Choices, copies: list[str]) -> list[str]:
    """A warning if the workbook has tables that the model does not use. `copies` are the sheets that repeat it."""
    used, others = _areas_in_use(model), []
    with suppress(LimitError):
        for sheet in book.sheets:
            is_rival = choices.sheet is None and not sheet.hidden and sheet.name not in copies
            if (sheet.name in used or is_rival) and (part := _part_of(book, [sheet.name])).sheets:
                found = other_problems(part, sheet.name, used.get(sheet.name, []))
                others += [address for address in found if not model.depends_on_plan(address)]
    if not others:
        return []
    return [f"The Solver model was solved. {listing(others)} may hold another problem; see --sheet and --cells."]


def _part_of(book: Book, names: Collection[str]) -> Book:
    """The book with only some sheets, and of those only the ones that are small enough to search."""
    part = copy(book)
    part.sheets = [sheet for sheet in book.sheets if sheet.name in names and sheet.kinds.size <= _MOST_SEARCHED]
    return part


def _areas_in_use(model: "SheetModel") -> dict[str, list[Area]]:
    references = [*model.setup.variables, *(each for found in model.cells.references.values() for each in found)]
    sides = [[constraint.left, *constraint.right] for constraint in model.setup.constraints]
    references += [node for side in sides for node in side if isinstance(node, Reference)]
    used: dict[str, list[Area]] = {}
    for reference in dict.fromkeys(references):
        used.setdefault(reference.sheet.name, []).append(reference.area)
    return used


def _tables_over(book: Book, choices: Choices, used: dict[str, list[Area]]) -> Reading | None:
    """The reading without the model, if there is one and its costs are among the model's cells."""
    try:
        tables = find_problem(book, choices, {})
    except TpxlError:
        return None
    sheet, area = parse_reference(tables.parts.get("lanes") or tables.parts.get("costs", ""))
    return tables if sheet and area and any(map(area.meets, used.get(sheet, []))) else None


def _named_ranges_first(reading: Reading, named: Reading) -> Reading:
    """Ranges named Costs, Supply and Demand outrank a model that is a table of other figures."""
    ours, theirs = reading.content, named.content
    if not isinstance(ours, Problem) or not isinstance(theirs, Problem):
        return reading
    if np.array_equal(ours.supply, theirs.supply) and np.array_equal(ours.demand, theirs.demand):
        return reading
    warning = "The ranges named Costs, Supply and Demand were read. The Solver model has other quantities."
    return replace(named, warnings=[*named.warnings, warning])


def _same_model(first: Reading, other: Reading) -> bool:
    """Whether a sheet is a copy of another."""
    if first.saved is None or other.saved is None:
        return False

    def figures(model: "SheetModel") -> tuple[object, ...]:
        linear = model.linear
        columns = (part.tolist() for part in (linear.costs, linear.lower, linear.upper, linear.integer))
        return linear.maximize, linear.offset, *columns, [row[:3] for row in model.rows]

    return figures(first.saved.model) == figures(other.saved.model)


def _tables_instead(book: Book, choices: Choices, causes: list[str]) -> Reading:
    if choices.solver_model:
        raise InputError(" ".join(causes))
    try:
        reading = find_problem(book, choices, {})
    except InputError as error:
        raise type(error)(f"{' '.join(causes)}\nWithout the model: {error}") from None
    warnings = [*causes[:-1], f"{causes[-1]} The tables were read without it."]
    return replace(reading, warnings=[*warnings, *reading.warnings])
