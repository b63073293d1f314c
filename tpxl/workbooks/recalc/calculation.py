"""Evaluate every formula of a workbook.

The engine orders and evaluates the formulas, but never spills: its spills have a size limit and know nothing of merged
cells or fixed arrays. Each formula hands its result to `_receive`, which lays it out in `Cells`. The spilled values go
back in as constants, and the engine runs again until nothing changes.
"""

from collections.abc import Callable
from typing import Any

import formualizer

from tpxl.cells.addresses import area_at
from tpxl.cells.values import CellError
from tpxl.model.errors import InputError
from tpxl.reading.formats import limits
from tpxl.reading.formats.ooxml.book import Block, Formula, Scalar, Unsupported, Workbook
from tpxl.reading.formats.ooxml.syntax import Expression, Reference, only_reference, parse
from tpxl.workbooks.recalc import engine, supplements
from tpxl.workbooks.recalc.cells import Cells
from tpxl.workbooks.recalc.feed import Feed
from tpxl.workbooks.recalc.translation.translate import Translation, address, means_to_spill, spill_area

MOST_PASSES = 100
"""A chain of spills that feed each other takes a pass a link."""

_CIRCULAR = "circular references are not supported"


def calculate(book: Workbook) -> "Calculation":
    """Calculate `book`. A formula that cannot be calculated keeps its saved values, and the rest use those."""
    expressions: dict[Formula, Expression] = {}
    kept: dict[Formula, str] = {}
    for formula in book.formulas():
        try:
            if formula.kind == "dataTable":
                raise Unsupported("data tables are not supported")
            expressions[formula] = parse(formula.text, book, formula)
        except Unsupported as reason:
            kept[formula] = str(reason)
    while True:
        calculation = Calculation(book, expressions, kept)
        failed = calculation.run()
        if not failed:
            return calculation
        kept = kept | failed


class Calculation:
    """One attempt at the workbook. `kept` has the formulas that keep their saved values, each with the reason."""

    def __init__(self, book: Workbook, expressions: dict[Formula, Expression], kept: dict[Formula, str]) -> None:
        self.book, self.expressions, self.kept = book, expressions, kept
        self.cells = Cells(book)
        self.translations: dict[Formula, Translation] = {}
        self.blocked: dict[Formula, str] = {}
        """Why a spill is #SPILL!."""
        self.cut: dict[Formula, str] = {}
        """How a result is larger than its fixed array."""
        self._live = [formula for formula in expressions if formula not in kept]
        self._changed: set[Formula] = set()
        self._received: set[Formula] = set()
        self._fault: BaseException | None = None
        self._engine = engine.new_engine(from_1904=book.epoch.year == 1904)

    def spills(self, formula: Formula) -> bool:
        """Whether the result takes as many cells as it needs.

        Excel marks such formulas. openpyxl and LibreOffice drop the mark, so there it is told from the formula itself.
        """
        if formula.dynamic_mark:
            return True
        fixed_on_purpose = self.book.saved_by_excel and formula.saved_area.size > 1
        return not fixed_on_purpose and means_to_spill(self.expressions.get(formula, []))

    def run(self) -> dict[Formula, str]:
        """Returns the formulas that cannot be calculated, with the reason; the results are final if there are none."""
        for formula in self.kept:
            self.cells.keep(formula)
        if failed := self._translate():
            return failed
        feed = Feed(self._engine, self.cells, self.translations.values())
        feed.constants()
        self._register_callbacks()
        submitted: dict[Formula, str] = {}
        for _ in range(MOST_PASSES):
            for formula, translation in self.translations.items():
                if submitted.get(formula) != translation.text or self._must_run_again(formula):
                    submitted[formula] = translation.text
                    text = f"=TPXL_RESULT({translation.number},{translation.text})"
                    self._engine.set_formula(formula.sheet.name, formula.row, formula.column, text)
            feed.changes()
            self._evaluate()
            if failed := self._failures() or self._translate():
                return failed
            if not self._changed:
                return {}
        return dict.fromkeys(self._changed, _CIRCULAR)

    def _translate(self) -> dict[Formula, str]:
        failed = {}
        for number, formula in enumerate(self._live):
            before = self.translations.get(formula)
            if before is None or before.follows_spills:
                try:
                    translation = Translation(number, formula, self.expressions[formula], self.cells)
                except Unsupported as reason:
                    failed[formula] = str(reason)
                    continue
                if translation.reads_from(formula.sheet, formula.cell):
                    failed[formula] = _CIRCULAR
                elif before is None or before.text != translation.text:
                    self.translations[formula] = translation
        return failed

    def _must_run_again(self, formula: Formula) -> bool:
        """Whether an input that the engine cannot see may have changed: a spill's obstacle, or a fetched range."""
        fetches = self.translations[formula].fetches
        return formula in self.blocked or any(
            each.sheet is sheet and each.area.meets(area) for each in fetches for sheet, area in self.cells.changes
        )

    def _register_callbacks(self) -> None:
        callbacks: dict[str, Callable[..., object]] = {
            "RESULT": self._receive,
            "CALL": self._call,
            "ADDRESS": self._address,
            "REPEAT": engine.Repeater(from_1904=self.book.epoch.year == 1904),
            "DIGITS": supplements.to_15_digits,
            **supplements.REPLACED,
        }
        for name, callback in callbacks.items():
            self._engine.register_function(f"TPXL_{name}", self._guarded(callback))

    def _guarded(self, callback: Callable[..., object]) -> Callable[..., object]:
        """Wrap `callback` to save its exception, which the engine would turn into a quiet #VALUE!, even Ctrl+C."""

        def guarded(*arguments: object) -> object:
            try:
                return None if self._fault else callback(*arguments)
            except BaseException as fault:
                self._fault = fault
                return None

        return guarded

    def _evaluate(self) -> None:
        self._changed.clear()
        self._received.clear()
        try:
            self._engine.evaluate_all()
        except (formualizer.ExcelEvaluationError, RuntimeError) as error:
            raise InputError(f"{self.book.name} cannot be calculated: {error}") from None
        if self._fault:
            raise self._fault
        # Some errors end a formula before it can hand anything over.
        for formula in self._live:
            if formula not in self._received:
                value = engine.from_engine(self._engine.get_value(formula.sheet.name, formula.row, formula.column))
                if formula not in self.cells.blocks or (isinstance(value, CellError) and value != self._first(formula)):
                    self._lay_out(formula, [[value]])

    def _failures(self) -> dict[Formula, str]:
        reasons: dict[Scalar, str] = {engine.CIRCULAR: _CIRCULAR, engine.NOT_IMPLEMENTED: "it is not supported"}
        failed = {}
        for formula in self._changed:
            block, area = self.cells.blocks[formula], self.cells.areas[formula]
            if odd := next(
                (value for row in block for value in row if type(value) is CellError and value in reasons), None
            ):
                failed[formula] = reasons[odd]
            elif self.translations[formula].reads_from(formula.sheet, area):
                failed[formula] = _CIRCULAR
        # A formula that got as far as a result may only have inherited the error.
        return {formula: reason for formula, reason in failed.items() if formula not in self._received} or failed

    def _receive(self, number: float, value: Any) -> object:
        formula = self._live[int(number)]
        self._received.add(formula)
        for site in self.translations[formula].sites:
            site.finish()
        self._lay_out(formula, engine.block_from_engine(value))
        return engine.to_engine(self._first(formula))

    def _first(self, formula: Formula) -> Scalar:
        return self.cells.value(formula.sheet, formula.row, formula.column)

    def _lay_out(self, formula: Formula, block: Block) -> None:
        area = area_at(formula.row, formula.column, len(block), len(block[0]))
        limits.check_cell_count(area.size, f"The result of {formula.place}")
        self.blocked.pop(formula, None)
        self.cut.pop(formula, None)
        if area.size == formula.saved_area.size == 1:
            pass
        elif not self.spills(formula):
            fixed = formula.saved_area
            limits.check_cell_count(fixed.size, f"The array formula in {formula.place}")
            if area.joined(fixed) != fixed:
                self.cut[formula] = f"The result needs {area}, but is cut to the array formula's fixed range, {fixed}."
            area = fixed
            block = [[engine.element(block, i, j) for j in range(fixed.width)] for i in range(fixed.height)]
        elif area.size > 1 and (obstacle := self.cells.obstacle(formula, area)):
            self.blocked[formula] = f"#SPILL!: the result needs {area}, and {obstacle}."
            area, block = formula.cell, [[CellError("#SPILL!")]]
        if self.cells.put(formula, area, block):
            self._changed.add(formula)

    def _call(self, number: float, site: float, *values: object) -> object:
        block = self.translations[self._live[int(number)]].sites[int(site)].call(self.cells, *values)
        return engine.block_to_engine(block) if len(block) * len(block[0]) > 1 else engine.to_engine(block[0][0])

    def _address(self, number: float, text: object) -> object:
        """Return INDIRECT's text as a plain address. The engine has no names, table columns or `A1#`."""
        formula = self._live[int(number)]
        reference = self.range_of(text, formula) if isinstance(text, str) else None
        if reference is None:
            return text
        self.translations[formula].may_read.append(reference)
        return address(reference)

    def range_of(self, text: str, host: Formula) -> Reference | None:
        """The cells that `text` stands for, if it is a range, a name for one, or a spill."""
        try:
            reference = only_reference(parse(text, self.book, host))
        except Unsupported:
            return None
        if reference and reference.spill:
            area = spill_area(reference, self.cells)
            return Reference(reference.sheet, area) if area else None
        return reference
