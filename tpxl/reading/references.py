"""The sheet and the ranges that the user names with --sheet and --cells."""

import re

from tpxl.cells.addresses import Area, parse_reference
from tpxl.model.errors import InputError
from tpxl.model.wording import listing
from tpxl.reading.sheet import Book, Sheet

_REFERENCE = re.compile(r"(?:'[^']*'|[^,;'])+")


def sheet_named(book: Book, name: str) -> Sheet:
    for spelling in (str, lambda text: text.strip().casefold()):
        for sheet in book.sheets:
            if spelling(sheet.name) == spelling(name):
                return sheet
    if book.sheets and book.sheets[0].is_text:
        raise InputError(f"{book.name} is a text file, so it has no sheet {name!r}.")
    names = listing([repr(sheet.name) for sheet in book.sheets], 12)
    raise InputError(f"{book.name} has no sheet {name!r}. It has {names}.")


def only_sheet(book: Book) -> Sheet:
    filled = [sheet for sheet in book.sheets if sheet.kinds.any() and not sheet.hidden]
    if len(filled) != 1:
        names = listing([repr(sheet.name) for sheet in book.sheets], 12)
        raise InputError(f"Say with --sheet which sheet the cells are on. {book.name} has {names}.")
    return filled[0]


def read_references(book: Book, cells: str | None, chosen: Sheet | None) -> list[tuple[Sheet | None, Area]]:
    """A range without a sheet's name is on the sheet of the one before it."""
    if cells is None:
        return []
    references = []
    for text in _REFERENCE.findall(cells):
        sheet, area = parse_reference(text)
        if area is None:
            raise InputError(f"{text.strip()!r} is not a range of cells. Write one like B2:F6 or Sheet1!B2:F6.")
        chosen = sheet_named(book, sheet) if sheet else chosen
        references.append((chosen, area))
    if len(references) not in (1, 3):
        raise InputError(f"Give one range for the whole table, or three for costs, supply and demand; not {cells!r}.")
    return references
