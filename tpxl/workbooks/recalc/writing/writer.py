"""Put a calculation's results into a copy of the workbook."""

import re
from collections import defaultdict
from functools import lru_cache
from html import unescape
from itertools import chain
from xml.sax.saxutils import escape

from tpxl.cells.addresses import CELL, LITERALS, Area, on_sheet
from tpxl.reading.formats.ooxml.book import Formula, Unsupported, Worksheet
from tpxl.reading.formats.ooxml.package import Package
from tpxl.reading.formats.ooxml.syntax import only_reference, parse
from tpxl.workbooks.recalc.calculation import Calculation
from tpxl.workbooks.recalc.writing.charts import refresh_charts
from tpxl.workbooks.recalc.writing.metadata import DYNAMIC_MARK, declare_dynamic_arrays
from tpxl.workbooks.recalc.writing.sheet_xml import Edit, Edits, NewFormula, edited, element_pattern

_ANCHOR = rf"(?:(?:'(?:[^']|'')*'|[\w.]+)!)?(?:{CELL}(?![\w.])|[\w.]+)"
_SPILL = re.compile(rf"(?:_xlfn\.)?ANCHORARRAY\(\s*({_ANCHOR})\s*\)|({_ANCHOR})#|{LITERALS}", re.IGNORECASE)


class Writer:
    """`frozen` are the formulas to replace by their results."""

    def __init__(self, package: Package, calculation: Calculation, frozen: set[Formula]) -> None:
        self.package, self.calculation, self.frozen = package, calculation, frozen

    def workbook(self) -> bytes:
        package, book = self.package, self.calculation.book
        for sheet in book.sheets.values():
            if edits := self._edits(sheet):
                package.write(sheet.part, edited(package.text(sheet.part), edits))
        refresh_charts(package, self.calculation)
        if self.frozen:
            self._fix_spill_references()
            # Excel calls a file damaged if its list of formulas names a cell that has none. It makes a new list.
            package.detach("calcChain")
            self._drop_unused_links()
        return package.to_bytes()

    def _edits(self, sheet: Worksheet) -> Edits:
        formulas = list(sheet.formulas.values())
        new = {formula: self._new_formula(formula) for formula in formulas if formula not in self.frozen}
        # The copies of a shared formula get their text from the first, so if one changes, each needs its own.
        changed_groups = {formula.group for formula in formulas if new.get(formula, True)} - {None}
        if any(each and each.dynamic_mark for each in new.values()):
            declare_dynamic_arrays(self.package)
        edits: Edits = defaultdict(dict)
        # Most of a large plan is zeros, which can share one edit.
        edit = lru_cache(maxsize=1000, typed=True)(Edit)
        for row, column in chain.from_iterable(formula.saved for formula in filter(self._rewrites, formulas)):
            edits[row][column] = edit(None)
        for formula in formulas:
            replacement = new.get(formula) or (NewFormula(formula.text) if formula.group in changed_groups else None)
            if self._rewrites(formula):
                frozen, area = formula in self.frozen, self.calculation.cells.areas[formula]
                block = self.calculation.cells.values(sheet, area)
                for row, values in enumerate(block, start=area.top):
                    edits[row].update(enumerate((edit(value, False, frozen) for value in values), start=area.left))
                edits[area.top][area.left] = Edit(block[0][0], not frozen and (replacement or True), frozen)
            elif replacement:
                edits[formula.row][formula.column] = Edit(formula.saved.get((formula.row, formula.column)), replacement)
        return edits

    def _rewrites(self, formula: Formula) -> bool:
        return formula in self.frozen or formula not in self.calculation.kept

    def _new_formula(self, formula: Formula) -> NewFormula | None:
        """None if the formula can stay exactly as the file has it."""
        text = self._without_frozen_spills(formula.text, formula)
        area = self.calculation.cells.areas[formula] if self._rewrites(formula) else formula.saved_area
        is_array = formula.kind == "array" or area.size > 1 or formula in self.calculation.blocked
        mark = formula.dynamic_mark
        if is_array and self._rewrites(formula) and self.calculation.spills(formula):
            mark = mark or DYNAMIC_MARK
        if (text, area, mark) == (formula.text, formula.saved_area, formula.dynamic_mark):
            return None
        return NewFormula(text, area if is_array else None, mark)

    def _without_frozen_spills(self, text: str, host: Formula) -> str:
        """Once A1 holds a value, `A1#` is an error, so it becomes the range that it stood for."""

        def fixed(match: re.Match[str]) -> str:
            try:
                reference = (
                    only_reference(parse(match[1] or match[2], self.calculation.book, host))
                    if match.lastindex
                    else None
                )
            except Unsupported:
                return match[0]
            anchor = reference.sheet.formulas.get(reference.area[:2]) if reference else None
            if anchor is None or anchor not in self.frozen:
                return match[0]
            return on_sheet(anchor.sheet.name, self.calculation.cells.areas[anchor].absolute)

        return _SPILL.sub(fixed, text) if self.frozen else text

    def _fix_spill_references(self) -> None:
        """Names, validation lists and conditional formats may use `A1#` too."""
        sheets = list(self.calculation.book.sheets.values())
        for part, sheet in [(self.package.workbook, sheets[0]), *((sheet.part, sheet) for sheet in sheets)]:
            host = Formula(sheet, 1, 1, "", Area(1, 1, 1, 1))

            def fixed(element: re.Match[str], host: Formula = host) -> str:
                text = element[3]
                if not text or "<" in text:
                    return element[0]
                return element[0].replace(f">{text}<", f">{escape(self._without_frozen_spills(unescape(text), host))}<")

            if "ANCHORARRAY" in (xml := self.package.text(part)):
                self.package.write(part, element_pattern("definedName|formula[12]?").sub(fixed, xml))

    def _drop_unused_links(self) -> None:
        """Excel stores a call to an add-in as a link to it, and would go on asking for the add-in."""
        package = self.package
        if not package.related(package.workbook, "externalLink"):
            return
        users = (part for part in package.parts() if part.endswith(".xml") and "externallink" not in part)
        if not any(re.search(rb"\[[1-9]\d*\]", package.xml(part)) for part in users):
            package.detach("externalLink")
            package.write(
                package.workbook, element_pattern("externalReferences").sub("", package.text(package.workbook))
            )
