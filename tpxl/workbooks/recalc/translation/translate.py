"""Rewrite a parsed formula into one that the engine evaluates as Excel would.

The engine sees only plain ranges, its own functions, and calls back to Python, whose names start with TPXL_.
"""

from difflib import get_close_matches
from functools import reduce
from itertools import groupby

from tpxl.cells.addresses import LAST_COLUMN, LAST_ROW, Area, column_letters, on_sheet
from tpxl.formulas.function import Function
from tpxl.reading.formats import limits
from tpxl.reading.formats.ooxml.book import Formula, Unsupported, Worksheet
from tpxl.reading.formats.ooxml.syntax import Call, Expression, Node, Reference, Variable, only_reference, walk
from tpxl.workbooks.recalc.calls import CallSite, Source
from tpxl.workbooks.recalc.cells import Cells
from tpxl.workbooks.recalc.engine import knows
from tpxl.workbooks.recalc.supplements import REPLACED
from tpxl.workbooks.recalc.translation import signatures
from tpxl.workbooks.recalc.translation.open_ranges import cut_to_data, with_equal_lengths
from tpxl.workbooks.recalc.translation.shapes import TP_FUNCTIONS, Shapes

_ABOUT_THE_FILE = frozenset({"CELL", "INFO", "ISFORMULA", "FORMULATEXT"})
"""The engine is given neither the formats nor the formulas as they were written."""
_COMPARISONS = ("=", "<>", "<", ">", "<=", ">=")
_WHOLE_SHEET = Area(1, 1, LAST_ROW, LAST_COLUMN)
_DEFAULTS = {("TAKE", 1): str(LAST_ROW), ("TAKE", 2): str(LAST_COLUMN), ("SEQUENCE", 0): "1"}
"""For skipped arguments that the engine would take as 0."""
LARGE = 10_000
"""A range of this many cells, with no formula among them, goes to a TP_ function without passing through the engine."""


def means_to_spill(expression: Expression) -> bool:
    """Whether the formula uses something that exists only in an Excel with dynamic arrays."""
    return any(
        (isinstance(node, Reference) and node.spill)
        or (isinstance(node, Call) and (node.name in signatures.SPILLING or node.name.startswith("TP_")))
        for node in walk(expression)
    )


def spill_area(reference: Reference, cells: Cells) -> Area | None:
    """What `A1#` covers just now; None if there is no formula in A1."""
    anchor = reference.sheet.formulas.get((reference.area.top, reference.area.left))
    return cells.areas.get(anchor, anchor.cell) if anchor else None


def address(reference: Reference) -> str:
    area = reference.area
    if area.height == LAST_ROW:
        return on_sheet(reference.sheet.name, f"{column_letters(area.left)}:{column_letters(area.right)}")
    return on_sheet(reference.sheet.name, f"{area.top}:{area.bottom}" if area.width == LAST_COLUMN else area)


def _role(function: str, argument: str, takes_one_value: bool) -> str:
    """The letter that tells `Repeater` how to pass an argument."""
    if not argument:
        return "o"
    return "v" if takes_one_value or function in signatures.SELECTORS else "a"


class Translation:
    """Formula `number` for the engine, with the spills as they lie now."""

    def __init__(self, number: int, formula: Formula, expression: Expression, cells: Cells) -> None:
        self.number, self.cells = number, cells
        self.reads: list[Reference] = []
        self.may_read: list[Reference] = []
        """What OFFSET and INDIRECT can reach."""
        self.reads_anywhere = False
        self.fetches: list[Reference] = []
        """The large ranges that bypass the engine."""
        self.sites: list[CallSite] = []
        self.follows_spills = False
        """Whether it must be made again when a spill changes size."""
        self._shapes = Shapes()
        if matched := with_equal_lengths(expression, cells):
            expression, self.follows_spills = matched, True
        # Before dynamic arrays, a range stood for its one cell in the formula's own row or column.
        self.text = self._expression(expression, intersect=formula.kind != "array" and not means_to_spill(expression))

    def reads_from(self, sheet: Worksheet, area: Area) -> bool:
        return any(read.sheet is sheet and read.area.meets(area) for read in self.reads + self.fetches)

    def _expression(self, expression: Expression, intersect: bool) -> str:
        # These operators bind least, so everything between two of them is one operand.
        for operators in (_COMPARISONS, ("&",)):
            if any(node in operators for node in expression):
                return self._at_15_digits(expression, operators, intersect)
        if ":" not in expression:
            return "".join(self._node(node, intersect) for node in expression)
        reads = len(self.reads)
        text = "".join(self._node(node, False) for node in expression)
        # A1:INDEX(...) reaches the cells between its ends too.
        ends = self.reads[reads:]
        self.may_read += [Reference(end.sheet, reduce(Area.joined, (each.area for each in ends))) for end in ends]
        return f"@({text})" if intersect else text

    def _at_15_digits(self, expression: Expression, operators: tuple[str, ...], intersect: bool) -> str:
        runs = [list(run) for _, run in groupby(expression, lambda node: node in operators)]
        texts = [str(run[0]) if run[0] in operators else self._expression(run, intersect) for run in runs]
        if operators is _COMPARISONS and '""' in texts:
            return "".join(texts)
        is_literal = (len(run) == 1 and isinstance(run[0], str) for run in runs)
        return "".join(text if plain else f"TPXL_DIGITS({text})" for text, plain in zip(texts, is_literal, strict=True))

    def _node(self, node: Node, intersect: bool) -> str:
        if isinstance(node, Reference):
            text = self._reference(node)
            return f"@{text}" if intersect and node.area.size > 1 else text
        if isinstance(node, Variable):
            return f"v_{node.name.encode().hex()}"
        return node if isinstance(node, str) else self._call(node, intersect)

    def _reference(self, reference: Reference) -> str:
        resolved = self._resolved(reference)
        if resolved is None:
            return "#REF!"
        area = resolved.area
        if area.size > limits.MAX_CELLS:
            # The engine stops at the data in whole rows and columns, but fills any other range out in full.
            whole = area.height == LAST_ROW or area.width == LAST_COLUMN
            if (
                not whole
                or Area(area.top, area.left, *self.cells.last_used(resolved.sheet, area)).size > limits.MAX_CELLS
            ):
                raise Unsupported(f"{address(resolved)} is past the limit of {limits.MAX_CELLS:,} cells")
        self.reads.append(resolved)
        return address(resolved)

    def _resolved(self, reference: Reference) -> Reference | None:
        if not reference.spill:
            return reference
        self.follows_spills = True
        area = spill_area(reference, self.cells)
        return Reference(reference.sheet, area) if area else None

    def _call(self, call: Call, intersect: bool) -> str:
        name, arguments = call.name, call.arguments
        if name in TP_FUNCTIONS:
            return self._tp_call(TP_FUNCTIONS[name], arguments)
        self._check_supported(call)
        if (measure := self._measure(call)) is not None:
            return str(measure)
        if name == "LET":
            return f"LET({self._let_arguments(arguments)})"
        return self._excel_call(call, intersect)

    def _excel_call(self, call: Call, intersect: bool) -> str:
        """A call of one of Excel's own functions, with what the engine needs to get it right."""
        name, arguments = call.name, call.arguments
        single = [
            name in signatures.PASS_ARRAYS_ON or signatures.takes_one_value(name, i) for i in range(len(arguments))
        ]
        texts = [self._expression(each, intersect and bool(one)) for each, one in zip(arguments, single, strict=True)]
        texts = [text or _DEFAULTS.get((name, position), "") for position, text in enumerate(texts)]
        whole = only_reference(arguments[0]) if name == "INDEX" and arguments else None
        if whole and whole.area.height == LAST_ROW and not self._shapes.is_array([call], intersect):
            # Written as A:A, the rows below the data would be #REF!.
            texts[0] = on_sheet(whole.sheet.name, whole.area)
        if name == "OFFSET":
            self.may_read += [Reference(read.sheet, _WHOLE_SHEET) for read in self.reads]
        if name == "INDIRECT" and texts:
            self.reads_anywhere = True
            texts[0] = f"TPXL_ADDRESS({self.number},{texts[0]})"
        if name in ("ROW", "COLUMN") and self._shapes.is_array([call], intersect):
            # The engine gives only the first.
            shape = f"ROWS({texts[0]}),1" if name == "ROW" else f"1,COLUMNS({texts[0]})"
            return f"SEQUENCE({shape},{name}({texts[0]}))"
        if not self._shapes.repeats(call, intersect):
            callee = f"TPXL_{name}" if name in REPLACED else name
            return f"{callee}({','.join(texts)})"
        if name == "OFFSET" or None in single:
            raise Unsupported(f"{name} is not supported with an array argument")
        roles = "".join(_role(name, text, bool(one)) for text, one in zip(texts, single, strict=True))
        return f'TPXL_REPEAT("{name}","{roles}",{",".join(text or "0" for text in texts)})'

    def _check_supported(self, call: Call) -> None:
        name = call.name
        is_known = name in ("", *REPLACED) or (name.replace(".", "").isalnum() and knows(name))
        if name in _ABOUT_THE_FILE or not is_known:
            nearest = get_close_matches(name, TP_FUNCTIONS, 1) if name.startswith("TP_") else []
            hint = f" ({nearest[0]} is)" if nearest else ""
            raise Unsupported(f"{name} is not a function that tpxl calc has{hint}")
        hidden_rows = (node.sheet.hides_rows for node in walk([call]) if isinstance(node, Reference))
        if name in ("SUBTOTAL", "AGGREGATE") and any(hidden_rows):
            raise Unsupported(f"{name} is not supported on a sheet with hidden rows")

    def _measure(self, call: Call) -> int | None:
        """ROWS(A$1:A5) and the like read no value, so they are no circular reference when they include their cell."""
        reference = only_reference(call.arguments[0]) if len(call.arguments) == 1 else None
        if reference is None or reference.spill:
            return None
        area = reference.area
        if (call.name, area.height) == ("ROW", LAST_ROW) or (call.name, area.width) == ("COLUMN", LAST_COLUMN):
            raise Unsupported(f"{call.name} of whole columns or rows is not supported")
        return {
            "ROWS": area.height,
            "COLUMNS": area.width,
            "ROW": area.top if area.height == 1 else None,
            "COLUMN": area.left if area.width == 1 else None,
        }.get(call.name)

    def _let_arguments(self, arguments: list[Expression]) -> str:
        texts = []
        for position, argument in enumerate(arguments):
            texts.append(self._expression(argument, False))
            if position % 2 and self._shapes.is_array(argument, False):
                self._shapes.array_variables.update(
                    node.name for node in arguments[position - 1] if isinstance(node, Variable)
                )
        return ",".join(texts)

    def _tp_call(self, function: Function, arguments: list[Expression]) -> str:
        site = CallSite(function, [])
        index = len(self.sites)
        self.sites.append(site)
        fewest, most = sum(not argument.optional for argument in function.arguments), len(function.arguments)
        references = list(map(only_reference, arguments))
        if shorter := cut_to_data(filter(None, references), self.cells):
            self.follows_spills = True
            arguments = [
                [shorter[ref]] if ref in shorter else each for ref, each in zip(references, arguments, strict=True)
            ]
        if not fewest <= len(arguments) <= most:
            names = ", ".join(f"[{each.name}]" if each.optional else each.name for each in function.arguments)
            site.refusal = "#VALUE!", f"The arguments are ({names}), and {len(arguments)} were given."
        for reference in filter(None, map(only_reference, arguments)):
            if reference.area.size > limits.MAX_CELLS:
                extent = on_sheet(reference.sheet.name, reference.area)
                site.refusal = "#NUM!", f"The data spans {extent}, past the limit of {limits.MAX_CELLS:,} cells."
        texts = [str(self.number), str(index)]
        for argument in [] if site.refusal else arguments:
            text, source = self._tp_argument(argument)
            texts.append(text)
            site.sources.append(source)
        return f"TPXL_CALL({','.join(texts)})"

    def _tp_argument(self, argument: Expression) -> tuple[str, Source | None]:
        if not argument:
            return "0", None
        reference = only_reference(argument)
        if reference and reference.area.size >= LARGE and not reference.sheet.formulas_in(reference.area):
            self.fetches.append(reference)
            return f'"{reference.area}"', Source([reference], direct=True, fetched=True)
        reads, guesses = len(self.reads), len(self.may_read)
        text = self._expression(argument, False)
        return text, Source(self.reads[reads:] + self.may_read[guesses:], direct=reference is not None)
