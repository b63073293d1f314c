"""The values that a formula can have when some cells are unknowns, and Excel's operators on them."""

import math
import operator
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

from tpxl.model.arrays import Floats


@dataclass(slots=True, eq=False)
class LinearForm:
    """`constant`, plus each variable times its coefficient. A form is never changed once it is made."""

    terms: dict[int, float]
    constant: float = 0.0
    repeats: bool = False
    """Whether some variable was added in twice, as when a cost at the source is added to the freight."""

    def at(self, values: Floats) -> float:
        return math.fsum([self.constant, *(values.item(variable) * factor for variable, factor in self.terms.items())])


@dataclass(frozen=True)
class Fault:
    """Why a cell has no linear form. It spreads as an error value does, and matters only if the model uses it."""

    cause: str
    """Worded to follow the cell's address."""
    place: str = ""
    is_error_value: bool = False
    """Whether Excel shows an error here too, so that IFERROR catches it."""


Value: TypeAlias = float | str | bool | LinearForm | Fault | None
"""None is a blank."""


@dataclass(eq=False)
class Array:
    """The values of a range or an array, row by row."""

    values: list[Value]
    width: int

    @property
    def height(self) -> int:
        return len(self.values) // self.width

    @cached_property
    def positions(self) -> dict[object, list[int]]:
        """Where each `match_key` stands, so that a thousand lookups cost one pass."""
        found = defaultdict(list)
        for position, value in enumerate(self.values):
            found[match_key(value)].append(position)
        return dict(found)

    @cached_property
    def unknown(self) -> Fault | None:
        """Why the array cannot be searched, if it holds a variable or a cell that could not be read."""
        for value in self.values:
            if isinstance(value, LinearForm):
                return not_linear("it searches cells that depend on the variables")
            if isinstance(value, Fault) and not value.is_error_value:
                return value
        return None

    @cached_property
    def first_row(self) -> "Array":
        return self.row(0)

    @cached_property
    def first_column(self) -> "Array":
        return self.column(0)

    def row(self, index: int) -> "Array":
        return Array(self.values[index * self.width : (index + 1) * self.width], self.width)

    def column(self, index: int) -> "Array":
        return Array(self.values[index :: self.width], 1)

    def stretched(self, height: int, width: int) -> list[Value]:
        """The values at another size: a single row or column repeats, and anything else runs out as #N/A."""
        if (self.height, self.width) == (height, width):
            return self.values
        if len(self.values) == 1:
            return self.values * (height * width)
        rows = [0] * height if self.height == 1 else range(height)
        columns = [0] * width if self.width == 1 else range(width)
        size, missing = len(self.values), error_value("#N/A")
        return [
            self.values[position] if (position := row * self.width + column) < size and column < self.width else missing
            for row in rows
            for column in columns
        ]


def error_value(code: str) -> Fault:
    return Fault(f"gives {code}", is_error_value=True)


def not_linear(cause: str) -> Fault:
    return Fault(f"is not linear: {cause}")


def match_key(value: Value) -> object:
    """What a lookup compares: text ignores case, and TRUE is not 1."""
    if isinstance(value, str):
        return value.casefold()
    return (value,) if isinstance(value, bool) else value


def as_number(value: Value) -> float | LinearForm | Fault:
    """An operand of arithmetic: a blank is 0, TRUE is 1, and text must spell a number."""
    if isinstance(value, float | LinearForm | Fault):
        return value
    try:
        number = 0.0 if value is None else float(value)
    except ValueError:
        return error_value("#VALUE!")
    return number if math.isfinite(number) else error_value("#VALUE!")


def total(values: Iterable[Value]) -> float | LinearForm | Fault:
    """The sum as SUM takes it from a range, without text and logical values."""
    terms: dict[int, float] = {}
    constant, repeats = 0.0, False
    for value in values:
        if type(value) is float:
            constant += value
        elif type(value) is LinearForm:
            constant += value.constant
            repeats |= value.repeats
            if terms.keys().isdisjoint(value.terms.keys()):
                terms.update(value.terms)
                continue
            repeats = True
            for variable, factor in value.terms.items():
                terms[variable] = terms.get(variable, 0.0) + factor
                if abs(terms[variable]) <= 1e-14 * abs(factor):
                    del terms[variable]
        elif type(value) is Fault:
            return value
    return LinearForm(terms, constant, repeats) if terms else constant


def add(left: Value, right: Value) -> Value:
    return total((as_number(left), as_number(right)))


def subtract(left: Value, right: Value) -> Value:
    return add(left, multiply(-1.0, right))


def multiply(left: Value, right: Value) -> Value:
    if left is False or right is False:
        return 0.0
    if type(left) is not float or type(right) is not LinearForm:
        left, right = as_number(left), as_number(right)
        if isinstance(left, Fault) or isinstance(right, Fault):
            return left if isinstance(left, Fault) else right
        if isinstance(left, LinearForm):
            left, right = right, left
        if isinstance(left, LinearForm):
            return not_linear("it multiplies variable cells together")
        if isinstance(right, float):
            return left * right
    if left == 0:
        return 0.0
    if left == 1:
        return right
    terms = {variable: left * factor for variable, factor in right.terms.items()}
    return LinearForm(terms, left * right.constant, right.repeats)


def divide(left: Value, right: Value) -> Value:
    left, right = as_number(left), as_number(right)
    if isinstance(right, LinearForm):
        return not_linear("it divides by a variable cell")
    if isinstance(right, Fault):
        return right
    if right == 0:
        return error_value("#DIV/0!")
    return left / right if isinstance(left, float) else multiply(1 / right, left)


def on_constants(function: Callable[..., Any], action: str) -> Callable[..., Value]:
    """`function` for arguments that hold no variable. `action` says what it does to one, for the fault."""

    def apply(*arguments: Value) -> Value:
        for argument in arguments:
            if type(argument) is Fault:
                return argument
            if type(argument) is LinearForm:
                return not_linear(f"it {action} a cell that depends on the variables")
        try:
            result = function(*arguments)
        except (ArithmeticError, TypeError, ValueError):
            return error_value("#VALUE!")
        return result if isinstance(result, bool | str | Fault) else float(result)

    return apply


def on_numbers(function: Callable[..., Any], name: str) -> Callable[..., Value]:
    apply = on_constants(function, f"takes {name} of")
    return lambda *arguments: apply(*map(as_number, arguments))


def _comparison(test: Callable[[Any, Any], bool]) -> Callable[..., Value]:
    def rank(value: Value, other: Value) -> tuple[int, object]:
        """Numbers sort before text, and text before logical values. A blank is the other side's kind of nothing."""
        if value is None:
            value = "" if isinstance(other, str) else False if isinstance(other, bool) else 0.0
        return (1, value.casefold()) if type(value) is str else (2 if type(value) is bool else 0, value)

    return on_constants(lambda left, right: test(rank(left, right), rank(right, left)), "tests")


def _joined(*values: Value) -> str:
    return "".join(f"{value:.15g}" if isinstance(value, float) else str(value) for value in values if value is not None)


def _power(base: Value, exponent: Value) -> Value:
    return as_number(base) if exponent == 1 else on_numbers(math.pow, "a power")(base, exponent)


COMPARISONS = {
    "<=": _comparison(operator.le),
    ">=": _comparison(operator.ge),
    "<>": _comparison(operator.ne),
    "<": _comparison(operator.lt),
    ">": _comparison(operator.gt),
    "=": _comparison(operator.eq),
}
OPERATORS: dict[str, tuple[int, Callable[[Value, Value], Value]]] = {
    "^": (4, _power),
    "*": (3, multiply),
    "/": (3, divide),
    "+": (2, add),
    "-": (2, subtract),
    "&": (1, on_constants(_joined, "joins text to")),
    **{sign: (0, compare) for sign, compare in COMPARISONS.items()},
}
"""Each infix operator's precedence and meaning."""
