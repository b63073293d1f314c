"""The worksheet functions through which a linear form can be carried."""

import math
import re
from collections.abc import Callable, Sequence
from decimal import ROUND_DOWN, ROUND_HALF_UP, ROUND_UP, Decimal
from functools import reduce
from itertools import chain
from typing import NamedTuple

from tpxl.reading.solver.forms import (
    COMPARISONS,
    Array,
    Fault,
    LinearForm,
    Value,
    as_number,
    divide,
    error_value,
    match_key,
    multiply,
    not_linear,
    on_constants,
    on_numbers,
    total,
)

_NOT_COUNTED = frozenset({str, bool})
_CRITERION = re.compile(r"(<=|>=|<>|<|>|=|)(.*)", re.DOTALL)
_WILDCARD = re.compile(r"~[*?~]|.", re.DOTALL)


class SheetFunction(NamedTuple):
    apply: Callable[..., Value | Array]
    parameters: str
    """A letter for each: v takes one value, r a range, and a a range or an expression calculated as an array."""
    repeated: int = 0
    """How many of the last parameters may be given again and again."""

    def parameter(self, index: int) -> str:
        spare = index - len(self.parameters)
        if spare < 0:
            return self.parameters[index]
        return self.parameters[spare % self.repeated - self.repeated] if self.repeated else "v"


def _numbers(arrays: Sequence[Array]) -> list[Value]:
    return [value for array in arrays for value in array.values if isinstance(value, float | LinearForm | Fault)]


def _sum(*arrays: Array) -> Value:
    return total(chain.from_iterable(array.values for array in arrays))


def _subtotal(kind: Value, *arrays: Array) -> Value:
    return _sum(*arrays) if kind in (9, 109) else Fault("uses a SUBTOTAL that is not a sum")


def _product_sum(lines: Sequence[list[Value]]) -> Value:
    """The sum of the products across `lines`, in which text and blanks count as 0."""
    nonzero = filter(all, zip(*lines, strict=True))
    return total(reduce(multiply, factors) for factors in nonzero if _NOT_COUNTED.isdisjoint(map(type, factors)))


def _sumproduct(*arrays: Array) -> Value:
    if len({(array.height, array.width) for array in arrays}) != 1:
        return Fault("gives #VALUE!, since the ranges of its SUMPRODUCT differ in size", is_error_value=True)
    return _product_sum([array.values for array in arrays])


def _mmult(left: Array, right: Array) -> Value | Array:
    if left.width != right.height:
        return error_value("#VALUE!")
    rows = [left.row(index).values for index in range(left.height)]
    columns = [right.column(index).values for index in range(right.width)]
    return Array([_product_sum([row, column]) for row in rows for column in columns], right.width)


def _transpose(array: Array) -> Array:
    return Array([value for index in range(array.width) for value in array.column(index).values], array.height)


def _equal_to(array: Array, wanted: Value) -> list[int]:
    """The positions that match `wanted`, in which * and ? are wildcards."""
    if not isinstance(wanted, str) or not re.search("[*?~]", wanted):
        return array.positions.get(match_key(wanted), [])
    pieces = _WILDCARD.findall(re.sub(r"(?<!~)\*+", "*", wanted.casefold()))
    pattern = re.compile("".join({"*": ".*", "?": "."}.get(piece, re.escape(piece[-1])) for piece in pieces), re.DOTALL)
    matches = (found for key, found in array.positions.items() if isinstance(key, str) and pattern.fullmatch(key))
    return sorted(chain.from_iterable(matches))


def _meeting(array: Array, criterion: Value) -> set[int]:
    """The positions that meet a criterion of SUMIF, such as `Lyon`, `3` or `>=3`."""
    sign, wanted = "", 0.0 if criterion is None else criterion
    if isinstance(criterion, str):
        sign, text = _CRITERION.findall(criterion)[0]
        wanted = number if isinstance(number := as_number(text), float) else text
    if sign not in ("", "=", "<>"):
        alike = ((position, value) for position, value in enumerate(array.values) if type(value) is type(wanted))
        return {position for position, value in alike if COMPARISONS[sign](value, wanted)}
    equal = set(_equal_to(array, wanted))
    if isinstance(wanted, float) and sign != "<>":
        equal.update(_equal_to(array, f"{wanted:.15g}"), _equal_to(array, str(criterion)))
    elif wanted == "":
        equal.update(_equal_to(array, None))
    return set(range(len(array.values))) - equal if sign == "<>" else equal


def _sumifs(summed: Array, *conditions: Array | Value) -> Value:
    chosen = []
    for array, criterion in zip(conditions[::2], conditions[1::2], strict=True):
        if not isinstance(array, Array) or (array.height, array.width) != (summed.height, summed.width):
            return error_value("#VALUE!")
        if isinstance(criterion, LinearForm | Array):
            return not_linear("its criterion depends on the variables")
        if fault := criterion if isinstance(criterion, Fault) else array.unknown:
            return fault
        chosen.append(_meeting(array, criterion))
    return total(summed.values[position] for position in sorted(set.intersection(*chosen)))


def _sumif(array: Array, criterion: Value, summed: Array | None = None) -> Value:
    return _sumifs(summed or array, array, criterion)


def _countif(array: Array, criterion: Value) -> Value:
    return _sumifs(Array([1.0] * len(array.values), array.width), array, criterion)


def _index(array: Array, row: Value, column: Value = None) -> Value | Array:
    if column is None and array.height == 1:
        row, column = 1.0, row
    down, across = map(on_numbers(math.floor, "INDEX"), (row, column))
    if not isinstance(down, float) or not isinstance(across, float):
        return across if isinstance(down, float) else down
    if not (0 <= down <= array.height and 0 <= across <= array.width):
        return error_value("#REF!")
    if down and across:
        return array.values[int((down - 1) * array.width + across - 1)]
    return array.row(int(down) - 1) if down else array.column(int(across) - 1) if across else array


def _match(wanted: Value, array: Array, order: Value = 1.0) -> Value:
    def position(wanted: Value, order: float) -> float | Fault:
        if not order:
            found = _equal_to(array, wanted)[:1] if wanted is not None else []
        else:
            within = COMPARISONS["<=" if order > 0 else ">="]
            alike = (index for index, value in enumerate(array.values) if type(value) is type(wanted))
            found = [index for index in alike if within(array.values[index], wanted)]
        return found[-1] + 1 if found else error_value("#N/A")

    return array.unknown or on_constants(position, "looks up")(wanted, as_number(order))


def _vlookup(wanted: Value, table: Array, column: Value, is_sorted: Value = True) -> Value | Array:
    return _index(table, _match(wanted, table.first_column, is_sorted), column)


def _hlookup(wanted: Value, table: Array, row: Value, is_sorted: Value = True) -> Value | Array:
    return _index(table, row, _match(wanted, table.first_row, is_sorted))


def _xlookup(wanted: Value, keys: Array, results: Array, otherwise: Value = None, mode: Value = None) -> Value | Array:
    if mode:
        return Fault("uses XLOOKUP with a match that is not exact, which is not read")
    position = _match(wanted, keys, 0.0)
    if position == error_value("#N/A") and otherwise is not None:
        return otherwise
    return _index(results, position, 0.0) if keys.width == 1 else _index(results, 0.0, position)


def _if(condition: Value, then: Value, otherwise: Value = False) -> Value:
    holds = on_constants(bool, "tests")(as_number(condition))
    if isinstance(holds, Fault):
        return holds
    return then if holds else otherwise


def _choose(index: Value, *choices: Value) -> Value | Array:
    return _index(Array(list(choices), 1), index, 1.0)


def _iferror(value: Value, otherwise: Value) -> Value:
    return otherwise if isinstance(value, Fault) and value.is_error_value else value


def _is(*kinds: type) -> SheetFunction:
    def test(value: Value) -> Value:
        return value if isinstance(value, Fault) and not value.is_error_value else type(value) in kinds

    return SheetFunction(test, "v")


def _aggregate(function: Callable[[Sequence[float]], float], name: str) -> SheetFunction:
    apply = on_numbers(lambda *numbers: function(numbers or [0.0]), name)
    return SheetFunction(lambda *arrays: apply(*_numbers(arrays)), "r", 1)


def _rounding(mode: str) -> Callable[[float, float], Decimal]:
    return lambda value, places: Decimal(f"{value:.15g}").quantize(Decimal(f"1e{-int(places)}"), mode)


_OF_NUMBERS: dict[str, Callable[..., object]] = {
    "ABS": abs,
    "INT": math.floor,
    "LN": math.log,
    "MOD": lambda value, divisor: value % divisor,
    "POWER": math.pow,
    "PI": lambda: math.pi,
    "ROUND": _rounding(ROUND_HALF_UP),
    "ROUNDUP": _rounding(ROUND_UP),
    "ROUNDDOWN": _rounding(ROUND_DOWN),
    "AND": lambda *tests: all(tests),
    "OR": lambda *tests: any(tests),
    "NOT": lambda test: not test,
    "TRUE": lambda: True,
    "FALSE": lambda: False,
    **{name: getattr(math, name.lower()) for name in ("SQRT", "EXP", "SIN", "COS", "ASIN", "ACOS", "RADIANS")},
}

FUNCTIONS = {
    "SUM": SheetFunction(_sum, "r", 1),
    "SUBTOTAL": SheetFunction(_subtotal, "vr", 1),
    "SUMPRODUCT": SheetFunction(_sumproduct, "a", 1),
    "SUMIF": SheetFunction(_sumif, "rvr"),
    "SUMIFS": SheetFunction(_sumifs, "rrv", 2),
    "COUNTIF": SheetFunction(_countif, "rv"),
    "COUNT": SheetFunction(lambda *arrays: float(len(_numbers(arrays))), "r", 1),
    "PRODUCT": SheetFunction(lambda *arrays: reduce(multiply, _numbers(arrays) or [0.0]), "r", 1),
    "AVERAGE": SheetFunction(lambda *arrays: divide(_sum(*arrays), float(len(_numbers(arrays)))), "r", 1),
    "MMULT": SheetFunction(_mmult, "aa"),
    "TRANSPOSE": SheetFunction(_transpose, "a"),
    "INDEX": SheetFunction(_index, "avv"),
    "MATCH": SheetFunction(_match, "vav"),
    "VLOOKUP": SheetFunction(_vlookup, "vavv"),
    "HLOOKUP": SheetFunction(_hlookup, "vavv"),
    "XLOOKUP": SheetFunction(_xlookup, "vaavv"),
    "IF": SheetFunction(_if, "vvv"),
    "CHOOSE": SheetFunction(_choose, "v", 1),
    "IFERROR": SheetFunction(_iferror, "vv"),
    "ISNUMBER": _is(float, LinearForm),
    "ISTEXT": _is(str),
    "ISBLANK": _is(type(None)),
    "MIN": _aggregate(min, "MIN"),
    "MAX": _aggregate(max, "MAX"),
    **{name: SheetFunction(on_numbers(function, name), "v", 1) for name, function in _OF_NUMBERS.items()},
}
