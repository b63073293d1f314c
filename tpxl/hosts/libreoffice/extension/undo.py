"""Make the extension's changes go with the user's edits in a document's undo history."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from typing import Any


class UndoHistory:
    """The undo history of the document `model`."""

    def __init__(self, model: Any) -> None:
        self._model = model
        self._redone: list[tuple[Any, str]] = []

    @contextmanager
    def unrecorded(self) -> Iterator[None]:
        """Keep one change out of the history. Calc switches recording on again once it has entered a formula."""
        manager = self._model.getUndoManager()
        manager.lock()
        try:
            yield
        finally:
            manager.unlock()

    @contextmanager
    def entering(self, sheet: Any, address: str, formula: str) -> Iterator[None]:
        """Let one Undo take back both the user's last edit and the entry of an array formula that follows from it."""
        manager = self._model.getUndoManager()
        if not manager.isUndoPossible():
            with self.unrecorded():
                yield
            return
        manager.enterHiddenUndoContext()
        try:
            yield
            action = _action_type()()
            action.redo = lambda: self._redone.append((sheet.getCellRangeByName(address), formula))
            action.undo = self._redone.clear
            manager.addUndoAction(action)
        finally:
            manager.leaveUndoContext()

    def mend_redone(self) -> None:
        """Redo reads an API formula in the user's own syntax, which turns `{1;2}` on its side. Enter those again."""
        while self._redone:
            cells, formula = self._redone.pop(0)
            if cells.getArrayFormula():
                with self.unrecorded():
                    cells.setArrayFormula(formula)


@cache
def _action_type() -> Any:
    interface = import_module("uno").getClass("com.sun.star.document.XUndoAction")
    return type("Redone", (import_module("unohelper").Base, interface), {"Title": "Resize"})
