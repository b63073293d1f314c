"""One open spreadsheet that uses the functions: its calls, and keeping its blocks the size of their results."""

from __future__ import annotations

import struct
from contextlib import suppress
from typing import Any

from .blocks import ArrayBlock, LockedError, address, blocks_of, formulas_with, has_readers
from .connection import Connection, WorkerError
from .formula_text import calls_in
from .typed_cells import TypedCells, is_literal, range_of
from .undo import UndoHistory

# To Calc, a NaN that carries an error's number is that error.
_ERRORS = {
    code: struct.unpack("<d", struct.pack("<Q", 0x7FF8 << 48 | number))[0]
    for code, number in {"#VALUE!": 519, "#N/A": 32767, "#NUM!": 503}.items()
}
_MOST_ROUNDS = 20
"""A chain of blocks that feed each other takes a round a link."""
_NOTICE, _WARNING = "tpxl", 2  # An infobar's id, and com.sun.star.frame.InfobarType.
_SPILL_REFERENCES = (
    "This workbook refers to results as A1#, which this Calc lacks, "
    "so cells that depend on them show errors, nothing or 0. "
    "If it was made from a tpxl template, copy its inputs into a new one from: python -m tpxl new"
)


class Document:
    """`model` is Calc's document; `functions` has `single_value` and `required` for each function's name."""

    def __init__(self, model: Any, connection: Connection, functions: dict[str, Any]) -> None:
        self.model, self._connection, self._functions = model, connection, functions
        self._grid_functions = {name for name, function in functions.items() if not function["single_value"]}
        self.is_fitting = False
        self._history = UndoHistory(model)
        self._sizes: dict[str, set[tuple[int, int]]] = {}
        """The sizes of each function's results since the last fitting."""
        self._typed = TypedCells()
        self._locked: set[tuple[int, int, int]] = set()
        self._first_cells: dict[tuple[int, int, int], str] = {}
        self._standing_notices: list[str] | None = None
        self._notice = ""

    def call(self, name: str, arguments: tuple[Any, ...]) -> tuple[tuple[Any, ...], ...]:
        """A function's result as Calc takes it. A failure is a true error, with its reason beside it."""
        cells = [self._typed.restore(name, position, argument) for position, argument in enumerate(arguments)]
        try:
            rows = self._connection.call(name, cells)
        except WorkerError as error:
            rows = [["#VALUE!", f"tpxl's Python failed ({error}). Run: python -m tpxl doctor --libreoffice"]]
        if name not in self._grid_functions:
            rows = [rows[0][:1]]
        rows[0][0] = _ERRORS.get(rows[0][0], rows[0][0])
        self._sizes.setdefault(name, set()).add((len(rows), len(rows[0])))
        return tuple(tuple(float(value) if type(value) is int else value for value in row) for row in rows)

    def fit(self) -> None:
        """Resize every block whose result has changed size, and show a notice about those that cannot be."""
        if self.is_fitting:
            return
        self.is_fitting = True
        was_modified = self.model.isModified()
        try:
            if self.model.isReadonly():
                self.model.IsChangeReadOnlyEnabled = True
            notices = self._fit_blocks()
        except Exception as error:  # Calc would swallow it, and a result could be left cut off in silence.
            notices = [f"Results may be cut off, because resizing them failed ({type(error).__name__}: {error})."]
        try:
            if self.model.isReadonly():
                self.model.IsChangeReadOnlyEnabled = False
            if self.model.isModified() and not was_modified:
                self.model.setModified(False)
            self._show(notices)
        finally:
            self.is_fitting = False

    def _fit_blocks(self) -> list[str]:
        self._history.mend_redone()
        for _ in range(_MOST_ROUNDS):
            blocks = blocks_of(self.model, self._history)
            typed = TypedCells.of(self.model, blocks, self._functions)
            if typed != self._typed:
                self._typed = typed
                self.model.calculateAll()
            for block in blocks if has_readers(self.model, blocks) else ():
                block.make_comparable(self._grid_functions)
            sizes = self._calculate(blocks)
            self._locked &= {block.place for block in blocks if not any(call.name in sizes for call in block.calls)}
            if not any([self._fit(block) for block in blocks if self._may_not_fit(block, sizes)]):  # noqa: C419
                # Measuring wakes formulas such as RAND. Left for later, their calls would start the fitting again.
                self._calculate(blocks)
                return [block.problem for block in blocks if block.problem] + self._notices_on_names()
        return ["Results may be cut off, because their sizes keep changing."]

    def _notices_on_names(self) -> list[str]:
        owners = [self.model, *self.model.getSheets()]
        return [
            f"Cells that use the name {name.getName()} are not resized, and may be cut off. Put its formula in a cell."
            for owner in owners
            for name in owner.NamedRanges
            if any(call.name in self._grid_functions for call in calls_in(name.getContent()))
        ]

    def _calculate(self, blocks: list[ArrayBlock]) -> dict[str, set[tuple[int, int]]]:
        """Bring the blocks up to date, which Calc puts off until they are seen. Returns the new results' sizes."""
        for block in blocks:
            block.anchor.getValue()
        sizes, self._sizes = self._sizes, {}
        return sizes

    def _may_not_fit(self, block: ArrayBlock, sizes: dict[str, set[tuple[int, int]]]) -> bool:
        if block.needs_new_formula or block.place in self._locked:
            return True
        was_called = any(call.name in sizes for call in block.calls)
        if not block.is_array and (was_called or block.anchor.getError()) and self._has_computed_argument(block):
            return True
        if block.is_bare_call:
            return was_called and sizes.get(block.calls[-1].name) != {block.size}
        if not any(call.name in self._grid_functions for call in block.calls):
            return False
        # An IF around the call may have turned to its other branch.
        before, self._first_cells[block.place] = self._first_cells.get(block.place), block.anchor.getString()
        return was_called or before != self._first_cells[block.place]

    def _has_computed_argument(self, block: ArrayBlock) -> bool:
        arguments = (argument for call in block.calls for argument in call.arguments if not is_literal(argument))
        return any(range_of(self.model, block.sheet, argument) is None for argument in arguments)

    def _fit(self, block: ArrayBlock) -> bool:
        self._locked.discard(block.place)
        try:
            return block.fit()
        except LockedError:
            self._locked.add(block.place)
            block.problem = f"{address(block.anchor)} may be cut off or misread, because its sheet is protected."
            return False

    def _show(self, notices: list[str]) -> None:
        if self._standing_notices is None:
            lacking = any(formulas_with(sheet, "_xlfn.anchorarray") for sheet in self.model.getSheets())
            self._standing_notices = [_SPILL_REFERENCES] if lacking else []
        more = [f"There are {len(notices) - 2} more."] if len(notices) > 2 else []
        notice = " ".join([*notices[:2], *more, *self._standing_notices])
        if notice == self._notice:
            return
        with suppress(Exception):  # A document without a window has no place for an infobar.
            view = self.model.getCurrentController()
            if view.hasInfobar(_NOTICE):
                view.removeInfobar(_NOTICE)
            if notice:
                view.appendInfobar(_NOTICE, "tpxl", notice, _WARNING, (), True)
            self._notice = notice
