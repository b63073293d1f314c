"""The hidden names in which Excel Solver and OpenSolver save a sheet's model."""

import re
from dataclasses import dataclass
from enum import Enum

from tpxl.cells.addresses import LITERALS, on_sheet, split_sheet
from tpxl.model.errors import InputError, LimitError
from tpxl.reading.formats.ooxml.book import Unsupported, Workbook, Worksheet
from tpxl.reading.formats.ooxml.syntax import Expression, Reference, only_reference, parse
from tpxl.reading.solver.evaluation import Address, addresses, name_host

MAX_VARIABLES = 250_000

_VARIABLES = re.compile(r"solver_adj\d*")
_LISTED = re.compile(rf"(?:{LITERALS}|[^,])+")


class ModelFault(InputError):
    """The saved model cannot be used. The message is worded to follow a colon, and names the cell."""


class Relation(Enum):
    AT_MOST = 1
    EQUAL = 2
    AT_LEAST = 3
    INTEGER = 4
    BINARY = 5


SIGNS = {Relation.AT_MOST: "<=", Relation.EQUAL: "=", Relation.AT_LEAST: ">="}


@dataclass(frozen=True)
class Constraint:
    """One line of Solver's list of constraints."""

    left: Reference
    relation: Relation
    right: Expression
    """Empty for the marks integer and binary."""


@dataclass(frozen=True)
class Setup:
    """What Solver's dialog shows for one sheet."""

    sheet: Worksheet
    objective: Address
    maximize: bool
    variables: list[Reference]
    constraints: list[Constraint]
    non_negative: bool
    ignores_integers: bool


def place(reference: Reference) -> str:
    return on_sheet(reference.sheet.name, reference.area)


def sheets_with_models(book: Workbook) -> list[Worksheet]:
    """A sheet on which Solver was only opened has some of the names, but no variables."""
    homes = {scope or _home(book, text) for (scope, name), text in book.names.items() if name == "solver_adj" and text}
    return [sheet for sheet in book.sheets.values() if sheet in homes]


def _home(book: Workbook, text: str) -> Worksheet:
    """The sheet of a model whose names belong to the whole workbook."""
    name = split_sheet(text)[0] or ""
    return book.sheets.get(name.lower()) or next(iter(book.sheets.values()))


def read_setup(book: Workbook, sheet: Worksheet) -> Setup:
    """Raise ModelFault if a name is missing or points nowhere."""
    names = _Names(book, sheet)
    parts = sorted(filter(_VARIABLES.fullmatch, names.own))
    variables = [area for name in parts for area in names.areas(name, "the variable cells")]
    if (count := sum(reference.area.size for reference in variables)) > MAX_VARIABLES:
        raise LimitError(f"it has {count:,} variable cells, and the limit is {MAX_VARIABLES:,}")
    objective, *others = names.areas("solver_opt", "the objective")
    if others or objective.area.size > 1:
        raise ModelFault(f"its objective, {place(objective)}, is not one cell")
    goal = names.setting("solver_typ", 0)
    if goal not in (1, 2):
        raise ModelFault(f"it neither minimises nor maximises {place(objective)}, but seeks a given value")
    # Names past solver_num are left over from constraints that were deleted.
    count = names.setting("solver_num", sum(name.startswith("solver_lhs") for name in names.own))
    return Setup(
        sheet,
        addresses(objective)[0],
        goal == 1,
        variables,
        [constraint for index in range(1, count + 1) for constraint in names.constraints(index)],
        non_negative=names.setting("solver_neg", 1) == 1,
        ignores_integers=names.setting("solver_rlx", 2) == 1,
    )


class _Names:
    def __init__(self, book: Workbook, sheet: Worksheet) -> None:
        self.book, self.sheet = book, sheet
        scope = sheet if (sheet, "solver_adj") in book.names else None
        self.own = {name: text.strip() for (home, name), text in book.names.items() if home is scope}

    def setting(self, name: str, default: int) -> int:
        text = self.own.get(name, str(default)).strip('"')
        if not (text.isdecimal() and len(text) < 10):
            raise ModelFault(f"its setting {name} is {text[:40]!r}, which is not a whole number")
        return int(text)

    def constraints(self, index: int) -> list[Constraint]:
        role, code = f"constraint {index}", self.setting(f"solver_rel{index}", 0)
        areas = self.areas(f"solver_lhs{index}", role)
        if code not in range(1, len(Relation) + 1):
            kind = "is an all-different constraint, which is not linear" if code == 6 else "has no relation"
            raise ModelFault(f"{role}, on {place(areas[0])}, {kind}")
        relation, right = Relation(code), []
        if relation in SIGNS:
            role = f"the right side of {role} ({place(areas[0])})"
            right = self._parsed(self._text(f"solver_rhs{index}", role), role)
        return [Constraint(area, relation, right) for area in areas]

    def areas(self, name: str, role: str) -> list[Reference]:
        return self._areas(self._text(name, role), role, frozenset())

    def _areas(self, text: str, role: str, within: frozenset[str]) -> list[Reference]:
        """A list of ranges, in which a name may stand for another list."""
        found = []
        for item in _LISTED.findall(text):
            item = item.strip().removeprefix("(").removesuffix(")")
            scope, name = split_sheet(item.lower())
            home = self.book.sheets.get(scope or "", self.sheet)
            meaning = self.book.names.get((home, name)) or self.book.names.get((None, name))
            if meaning and name not in within:
                found += self._areas(meaning, role, within | {name})
            elif reference := only_reference(self._parsed(item, role)):
                found.append(reference)
            else:
                raise ModelFault(f"it gives {item[:60]} as {role}, which is not a range")
        if not found:
            raise ModelFault(f"it does not give {role}")
        return found

    def _text(self, name: str, role: str) -> str:
        if not self.own.get(name):
            raise ModelFault(f"it does not give {role}")
        return self.own[name]

    def _parsed(self, text: str, role: str) -> Expression:
        if "#REF!" in text:
            raise ModelFault(f"it gives #REF! as {role}, since those cells were deleted")
        try:
            return parse(text, self.book, name_host(self.sheet))
        except Unsupported as reason:
            raise ModelFault(f"{role} cannot be read: {reason}") from None
