"""A copy of a Solver workbook with a plan in its variable cells."""

from collections import defaultdict

from tpxl.model.arrays import Floats
from tpxl.model.errors import InputError
from tpxl.reading.formats.ooxml.package import CONTENT_TYPES, Package
from tpxl.reading.result import SavedModel
from tpxl.workbooks.recalc import Recalculation
from tpxl.workbooks.recalc.writing.sheet_xml import Edit, Edits, edited


def solved_copy(saved: SavedModel, shipped: Floats, name: str) -> tuple[bytes, list[str]]:
    """The workbook with its formulas recalculated for the plan and all else intact, and any warnings about that."""
    package = Package(saved.workbook, name)
    ending = ".xlsm" if b"macroEnabled.main" in package.read(CONTENT_TYPES) else ".xlsx"
    if not name.lower().endswith(ending):
        raise InputError(f"The name of the copy must end in {ending}, or Excel will not open it.")
    edits: dict[str, Edits] = defaultdict(lambda: defaultdict(dict))
    for cell, value in zip(saved.model.variables, saved.values(shipped).tolist(), strict=True):
        if cell[1:] in cell.sheet.formulas:
            raise InputError(f"The variable cell {cell} holds a formula, which a copy would lose. Clear it first.")
        edits[cell.sheet.part][cell.row][cell.column] = Edit(value, constant=True)
    for part, changes in edits.items():
        package.write(part, edited(package.text(part), changes))
    recalculation = Recalculation(package.to_bytes(), name)
    return recalculation.workbook(), list(map(str, recalculation.warnings))
