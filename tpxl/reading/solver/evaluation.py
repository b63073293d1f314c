"""Carry linear forms from the variable cells through a workbook's formulas.

A formula that does not depend on a variable keeps its saved value. One that does is calculated here, and that it can
be calculated proves it linear.
"""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from tpxl.cells.addresses import LAST_COLUMN, LAST_ROW, Area, area_at, cell_name, on_sheet
from tpxl.cells.values import CellError
from tpxl.model.errors import LimitError
from tpxl.reading.formats.ooxml.book import Cell, Formula, Scalar, Unsupported, Workbook, Worksheet
from tpxl.reading.formats.ooxml.syntax import Call, Expression, Node, Reference, only_reference, parse, walk
from tpxl.reading.solver.forms import OPERATORS, Array, Fault, LinearForm, Value, error_value, match_key
from tpxl.reading.solver.functions import FUNCTIONS

MAX_FORMULAS = 100_000
MAX_STEPS = 20_000_000
"""A step is one cell of a range or one term of a form that a formula handles."""

_HIDDEN_REFERENCES = frozenset({"OFFSET", "INDIRECT"})
_ARRAY_ITEM = re.compile(r'("(?:[^"]|"")*"|[^,;{}]+)([,;}])')


class Address(NamedTuple):
    """One cell of a workbook."""

    sheet: Worksheet
    row: int
    column: int

    def __str__(self) -> str:
        return on_sheet(self.sheet.name, cell_name(self.row, self.column))

    def shifted(self, rows: int, columns: int) -> "Address":
        return Address(self.sheet, self.row + rows, self.column + columns)


def addresses(reference: Reference) -> list[Address]:
    return [Address(reference.sheet, *cell) for cell in reference.area.cells()]


class _CellIndex:
    """A sheet's constants and some other cells, so that a range costs only as much as the cells in use within it."""

    def __init__(self, sheet: Worksheet, others: list[Cell]) -> None:
        self.by_row: dict[int, list[int]] = defaultdict(list)
        self.by_column: dict[int, list[int]] = defaultdict(list)
        for row, column in sorted(
            {*others, *((row, column) for row, line in sheet.constants.items() for column in line)}
        ):
            self.by_row[row].append(column)
            self.by_column[column].append(row)

    def within(self, area: Area) -> list[Cell]:
        def between(line: list[int], first: int, last: int) -> list[int]:
            return line[bisect_left(line, first) : bisect_right(line, last)]

        top, left, bottom, right = area
        if area.height <= area.width:
            rows = filter(self.by_row.__contains__, range(top, bottom + 1))
            return [(row, column) for row in rows for column in between(self.by_row[row], left, right)]
        columns = filter(self.by_column.__contains__, range(left, right + 1))
        return [(row, column) for column in columns for row in between(self.by_column[column], top, bottom)]


class Evaluator:
    """The value of any cell of `book`, as a form in `variables` where it depends on them."""

    def __init__(self, book: Workbook, variables: Sequence[Address]) -> None:
        self.book = book
        self._steps = 0
        self.references: dict[Formula, list[Reference]] = {}
        """What each formula that was calculated refers to."""
        self._values: dict[Worksheet, dict[Cell, Value]] = {sheet: {} for sheet in book.sheets.values()}
        self._variables: dict[Worksheet, set[Cell]] = {sheet: set() for sheet in self._values}
        for index, (sheet, row, column) in enumerate(variables):
            self._values[sheet][row, column] = LinearForm({index: 1.0})
            self._variables[sheet].add((row, column))
        self._owners = {sheet: self._formulas_by_cell(sheet) for sheet in self._values}
        self._varies: dict[Formula | Reference, bool] = {}
        self._expressions: dict[Formula, Expression | Fault] = {}
        self._range = lru_cache(maxsize=32)(self._read_range)
        self._in_use = {
            sheet: _CellIndex(sheet, [*self._owners[sheet], *self._values[sheet]]) for sheet in self._values
        }
        self._last_row = max(max(index.by_row, default=1) for index in self._in_use.values())
        self._last_column = max(max(index.by_column, default=1) for index in self._in_use.values())
        results = {value for sheet in self._values for each in sheet.formulas.values() for value in each.saved.values()}
        # Programs that cannot calculate, such as XlsxWriter, store 0 for every formula.
        self._has_saved_values = not results <= {0.0, "", None}

    def cell(self, address: Address) -> Value:
        return self.array([Reference(address.sheet, area_at(address.row, address.column))], address.sheet).values[0]

    def array(self, expression: Expression, sheet: Worksheet) -> Array:
        """The values of an expression that stands in no cell, such as one side of a constraint."""
        for reference in self._references_in(expression):
            self._calculate_through(reference)
        return _as_array(self._expression(expression, name_host(sheet), True))

    def saved(self, address: Address) -> Scalar:
        """What the file holds for a cell; None for a formula that was saved without its value."""
        formula = address.sheet.formulas.get(address[1:]) or self._owners[address.sheet].get(address[1:])
        if formula is None:
            return address.sheet.constant(address.row, address.column)
        return formula.saved.get(address[1:]) if self._has_saved_values else None

    def is_variable(self, address: Address) -> bool:
        return address[1:] in self._variables[address.sheet]

    def _formulas_by_cell(self, sheet: Worksheet) -> dict[Cell, Formula]:
        self._spend(sum(formula.saved_area.size for formula in sheet.formulas.values()))
        owners = {cell: formula for formula in sheet.formulas.values() for cell in formula.saved_area.cells()}
        return {cell: formula for cell, formula in owners.items() if cell not in self._variables[sheet]}

    def _spend(self, steps: int) -> None:
        self._steps += steps
        if self._steps > MAX_STEPS:
            raise LimitError(f"its formulas handle more than {MAX_STEPS:,} cells and terms, which is the limit")

    def _calculate_through(self, start: Reference) -> None:
        """Calculate all that `start` depends on, precedents first. A chain of cells may be of any length."""
        if start in self._varies:
            return
        path: dict[Formula | Reference, tuple[list[Formula] | list[Reference], Iterator[Formula | Reference]]] = {}

        def enter(node: Formula | Reference) -> None:
            precedents = self._precedents(node)
            path[node] = precedents, iter(precedents)

        enter(start)
        while path:
            node = next(reversed(path))
            precedents, waiting = path[node]
            following = next((each for each in waiting if each not in self._varies and each not in path), None)
            if following is not None:
                enter(following)
                continue
            del path[node]
            is_circular = any(each not in self._varies for each in precedents)
            varies = is_circular or any(self._varies[each] for each in precedents)
            if isinstance(node, Formula):
                self._varies[node] = self._calculate(node, varies)
            else:
                self._varies[node] = varies or bool(self._inside(self._variables[node.sheet], node))

    def _precedents(self, node: Formula | Reference) -> list[Formula] | list[Reference]:
        if isinstance(node, Reference):
            owners = self._owners[node.sheet]
            return list(dict.fromkeys(owners[cell] for cell in self._inside(owners, node)))
        if len(self.references) >= MAX_FORMULAS:
            raise LimitError(f"it runs through more than {MAX_FORMULAS:,} formulas, which is the limit")
        expression = self._expressions[node] = self._parsed(node)
        self.references[node] = [] if isinstance(expression, Fault) else self._references_in(expression)
        return self.references[node]

    def _parsed(self, formula: Formula) -> Expression | Fault:
        try:
            expression = parse(formula.text, self.book, formula)
        except Unsupported as reason:
            return Fault(f"cannot be followed: {reason}")
        for call in (node for node in walk(expression) if isinstance(node, Call)):
            if call.name in _HIDDEN_REFERENCES:
                return Fault(f"cannot be followed: {call.name} hides which cells it uses")
            if call.name == "SUMIF" and len(call.arguments) == 3:
                # Excel takes only the corner of the range to add up, and its size from the range to test.
                tested, summed = only_reference(call.arguments[0]), only_reference(call.arguments[2])
                if tested and summed and not (tested.spill or summed.spill):
                    size = self._area(tested)
                    call.arguments[2] = [Reference(summed.sheet, area_at(*summed.area[:2], size.height, size.width))]
        return expression

    def _references_in(self, expression: Expression) -> list[Reference]:
        return [node for node in walk(expression) if isinstance(node, Reference)]

    def _area(self, reference: Reference) -> Area:
        """The cells of a reference, with whole rows and columns cut where the workbook's cells end."""
        area = reference.area
        if reference.spill and (anchor := reference.sheet.formulas.get(area[:2])):
            return anchor.saved_area
        if area.bottom == LAST_ROW:
            area = area._replace(bottom=max(area.top, self._last_row))
        if area.right == LAST_COLUMN:
            area = area._replace(right=max(area.left, self._last_column))
        return area

    def _inside(self, cells: Collection[Cell], reference: Reference) -> list[Cell]:
        used = self._in_use[reference.sheet].within(self._area(reference))
        self._spend(len(used))
        return [cell for cell in used if cell in cells]

    def _calculate(self, formula: Formula, varies: bool) -> bool:
        """Store the values of a formula's cells, and return whether they may depend on the variables."""
        expression, area = self._expressions.pop(formula), formula.saved_area
        values: list[Value]
        if isinstance(expression, Fault):
            values, varies = [expression] * area.size, True
        elif not varies and self._has_saved_values and formula.saved:
            values = [_value(formula.saved.get(cell)) for cell in area.cells()]
        else:
            is_array = formula.kind == "array"
            result = self._expression(expression, formula, is_array, is_operand=True)
            values = [0.0 if value is None else value for value in _as_array(result).stretched(area.height, area.width)]
        for cell, value in zip(area.cells(), values, strict=True):
            if isinstance(value, Fault) and not value.place:
                value = replace(value, place=formula.place)
            if cell in self._owners[formula.sheet]:
                self._values[formula.sheet][cell] = value
        return varies

    def _read_range(self, sheet: Worksheet, area: Area) -> Array:
        self._spend(area.size)
        known, owners = self._values[sheet], self._owners[sheet]
        values: list[Value] = [None] * area.size
        top, left, width = area.top, area.left, area.width
        for row, column in [area[:2]] if len(values) == 1 else self._in_use[sheet].within(area):
            if (row, column) in known:
                value = known[row, column]
            elif (row, column) in owners:
                value = Fault("is part of a circular reference", str(Address(sheet, row, column)))
            elif isinstance(constant := sheet.constant(row, column), CellError):
                value = replace(error_value(constant.code), place=str(Address(sheet, row, column)))
            else:
                value = constant
            values[(row - top) * width + column - left] = value
        return Array(values, area.width)

    def _expression(
        self, expression: Expression, host: Formula, is_array: bool, is_operand: bool = False
    ) -> Value | Array:
        """Apply the operators by precedence. Outside an array formula, an operand that is a range gives one cell."""
        if len(expression) <= 1:
            return self._node(expression[0], host, is_array, is_operand) if expression else None
        operands: list[Value | Array] = []
        pending: list[str] = []
        signs: list[str] = []

        def reduce_while(precedence: int) -> None:
            while pending and OPERATORS[pending[-1]][0] >= precedence:
                operands[-2:] = [self._operate(pending.pop(), *operands[-2:])]

        for node in expression:
            expects_operand = len(operands) == len(pending)
            if expects_operand and node in ("+", "-", "@"):
                signs.append(str(node))
            elif expects_operand:
                value = self._node(node, host, is_array and "@" not in signs, True)
                for _ in range(signs.count("-")):
                    value = self._operate("*", -1.0, value)
                operands.append(value)
                signs.clear()
            elif node == "%":
                operands[-1] = self._operate("/", operands[-1], 100.0)
            elif isinstance(node, str) and node in OPERATORS:
                reduce_while(OPERATORS[node][0])
                pending.append(node)
            else:
                return Fault("cannot be followed: it builds a range from a formula")
        reduce_while(0)
        return operands[0]

    def _operate(self, sign: str, left: Value | Array, right: Value | Array) -> Value | Array:
        for array, key in ((left, right), (right, left)) if sign == "=" else ():
            # (From=A2)*Flow is how a long list of lanes is added up, once for each place.
            if isinstance(array, Array) and isinstance(key, str | float) and key and not array.unknown:
                self._spend(len(array.values))
                tests: list[Value] = [False] * len(array.values)
                for position in array.positions.get(match_key(key), ()):
                    tests[position] = True
                return Array(tests, array.width)
        return self._each(OPERATORS[sign][1], [left, right])

    def _node(self, node: Node, host: Formula, is_array: bool, is_operand: bool) -> Value | Array:
        if isinstance(node, Reference):
            area = self._area(node)
            if is_operand and not is_array and area.size > 1:
                row = area.top if area.height == 1 else host.row
                column = area.left if area.width == 1 else host.column
                if not area.holds(row, column):
                    return error_value("#VALUE!")
                area = area_at(row, column)
            return self._read_range(node.sheet, area).values[0] if area.size == 1 else self._range(node.sheet, area)
        if isinstance(node, Call):
            return self._call(node, host, is_array)
        return _constant(node) if isinstance(node, str) else Fault("uses LET, which is not read")

    def _call(self, call: Call, host: Formula, is_array: bool) -> Value | Array:
        if not call.name:
            return self._expression(call.arguments[0], host, is_array)
        if call.name not in FUNCTIONS:
            return Fault(f"uses {call.name}, which is not among the functions that tpxl follows")
        function = FUNCTIONS[call.name]
        arguments: list[Value | Array] = []
        singles = []
        for index, expression in enumerate(call.arguments):
            kind = function.parameter(index)
            value = self._expression(expression, host, is_array or kind == "a", kind == "v")
            arguments.append(value if kind == "v" else _as_array(value))
            if kind == "v":
                singles.append(index)
        arrays = [argument for argument in arguments if isinstance(argument, Array)]
        # A search goes through an index, which is built once for a range.
        steps = 1 if singles and call.name != "SUBTOTAL" else sum(len(array.values) for array in arrays)
        if call.name == "MMULT" and arrays:
            steps = len(arrays[0].values) * arrays[-1].width

        def apply(*values: Value) -> Value | Array:
            self._spend(steps)
            for index, value in zip(singles, values, strict=True):
                arguments[index] = value
            try:
                result = function.apply(*arguments)
            except (TypeError, ValueError):
                return Fault(f"gives {call.name} arguments that are not read")
            return result.values[0] if isinstance(result, Array) and len(result.values) == 1 else result

        return self._each(apply, [arguments[index] for index in singles])

    def _each(self, function: Callable[..., Value | Array], arguments: list[Value | Array]) -> Value | Array:
        """Call `function` once, or for each element if some arguments are arrays."""
        arrays = [argument for argument in arguments if isinstance(argument, Array)]
        if not arrays:
            result = function(*arguments)
            self._spend(len(result.terms) if isinstance(result, LinearForm) else 1)
            return result
        height, width = max(array.height for array in arrays), max(array.width for array in arrays)
        self._spend(height * width)
        values = []
        for each in map(function, *(_as_array(argument).stretched(height, width) for argument in arguments)):
            if type(each) is LinearForm:
                self._spend(len(each.terms))
            values.append(each.values[0] if isinstance(each, Array) else each)
        return Array(values, width)


def name_host(sheet: Worksheet) -> Formula:
    """The cell from which a defined name is read."""
    return Formula(sheet, 1, 1, "", area_at(1, 1))


def _as_array(value: Value | Array) -> Array:
    return value if isinstance(value, Array) else Array([value], 1)


def _value(scalar: Scalar) -> Value:
    return error_value(scalar.code) if isinstance(scalar, CellError) else scalar


def _constant(text: str) -> Value | Array:
    """A number, text, a logical value, an error or an array, as a formula spells it."""
    if text.startswith("{"):
        items = _ARRAY_ITEM.findall(text)
        height = 1 + sum(end == ";" for _, end in items)
        return Array([_as_array(_constant(item)).values[0] for item, _ in items], len(items) // height)
    if text.startswith('"'):
        return text[1:-1].replace('""', '"')
    if text.upper() in ("TRUE", "FALSE"):
        return text.upper() == "TRUE"
    try:
        return float(text)
    except ValueError:
        return error_value("#" + text.rpartition("#")[2])
