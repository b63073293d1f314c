"""Parse a formula into calls and references, with its names and table columns replaced by what they stand for."""

import re
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from tpxl.cells.addresses import LITERALS, Area, moved, parse_area, split_sheet
from tpxl.reading.formats.ooxml.book import Formula, Unsupported, Workbook, Worksheet
from tpxl.reading.formats.ooxml.tables import table_area

_PREFIXES = re.compile(r"^(?:_xlfn\.|_xlws\.|_xludf\.|_xldudf_|_xll\.)+", re.IGNORECASE)


@dataclass(frozen=True)
class Reference:
    sheet: Worksheet
    area: Area
    spill: bool = False
    """Whether it is `A1#`."""


@dataclass(frozen=True)
class Call:
    name: str
    """In upper case, without prefixes; "" for plain parentheses."""
    arguments: list["Expression"]


@dataclass(frozen=True)
class Variable:
    name: str


Node: TypeAlias = Reference | Call | Variable | str
"""A string is an operator or a constant."""
Expression: TypeAlias = list[Node]


def parse(text: str, book: Workbook, host: Formula, within: tuple[str, ...] = ()) -> Expression:
    """`text` as it reads from the cell of `host`. `within` lists the names whose definitions led to it."""
    try:
        import formualizer  # Some platforms have no build of it, and files without formulas are read there too.
    except ImportError:
        raise Unsupported("the formualizer package is not installed here") from None
    try:
        formualizer.parse("=" + text)
        tokens = formualizer.tokenize("=" + text).tokens()
        plain = [_Token(str(token.token_type), str(token.subtype), token.value) for token in tokens]
        return _Parser(plain, book, host, within).arguments("", frozenset())[0]
    except (formualizer.TokenizerError, formualizer.ParserError, RecursionError):
        raise Unsupported("the formula cannot be read") from None


def walk(expression: Expression) -> Iterator[Node]:
    for node in expression:
        yield node
        if isinstance(node, Call):
            for argument in node.arguments:
                yield from walk(argument)


def calls_tp(expression: Expression) -> bool:
    return any(isinstance(node, Call) and node.name.startswith("TP_") for node in walk(expression))


def mentions_tp(text: str) -> bool:
    """The same for a formula that could not be parsed."""
    return bool(re.search(r"(?<![A-Za-z0-9])TP_\w+\(", re.sub(LITERALS, "", text), re.IGNORECASE))


def only_reference(expression: Expression) -> Reference | None:
    return expression[0] if len(expression) == 1 and isinstance(expression[0], Reference) else None


def function_name(spelling: str) -> str:
    """`TP_VAM` from `[1]!tp_vam`, `'C:\\tpxl.xlam'!TP_VAM`, `_xludf.TP_VAM` and the like."""
    name = _PREFIXES.sub("", spelling.rpartition("!")[2]).upper()
    if "_xldudf_" in spelling.lower() and "_TP_" in name:
        # A web add-in's functions are stored under its namespace.
        return name[name.index("_TP_") + 1 :]
    return name if name.startswith("TP_") or "!" not in spelling else spelling


class _Token(NamedTuple):
    kind: str
    subtype: str
    value: str


class _Parser:
    def __init__(self, tokens: list[_Token], book: Workbook, host: Formula, within: tuple[str, ...]) -> None:
        self.tokens = deque(token for token in tokens if token.kind != "Whitespace")
        self.book, self.host, self.within = book, host, within

    def arguments(self, function: str, variables: frozenset[str]) -> list[Expression]:
        """Everything up to the closing parenthesis."""
        arguments: list[Expression] = [[]]
        while self.tokens:
            token = self.tokens.popleft()
            kind, current = token.kind, arguments[-1]
            if kind == "Array":
                current.append(self._array_constant())
            elif token.subtype == "Close":
                break
            elif token.subtype == "Open":
                current.append(self._call(function_name(token.value[:-1]), variables))
            elif kind == "Sep":
                arguments.append([])
            elif token.subtype == "Range":
                declares = function == "LET" and len(arguments) % 2 and not current and self._comma_follows()
                if declares:
                    variables |= {token.value.lower().removeprefix("_xlpm.")}
                current.append(self._operand(token.value, variables))
            elif kind == "OpInfix" and token.value.strip() in ("", ","):
                raise Unsupported("unions and intersections of ranges are not supported")
            elif token.value == "#":
                current[-1] = _spill_of(current[-1:])
            else:
                current.append(token.value)
        return [_with_ranges_joined(argument) for argument in arguments]

    def _array_constant(self) -> str:
        text = "{"
        while (token := self.tokens.popleft()).kind != "Array":
            text += token.value
        return text + "}"

    def _comma_follows(self) -> bool:
        return self.tokens[0].kind == "Sep"

    def _call(self, name: str, variables: frozenset[str]) -> Node:
        if name == "LAMBDA":
            raise Unsupported("LAMBDA is not supported")
        arguments = self.arguments(name, variables)
        if (name == "LET" and (len(arguments) < 3 or len(arguments) % 2 == 0)) or (
            name == "TAKE" and len(arguments) > 3
        ):
            raise Unsupported(f"{name} has the wrong number of arguments")
        if name == "ANCHORARRAY":
            return _spill_of(arguments[0])
        if name == "SINGLE":
            return Call("", [["@", Call("", arguments)]])
        if name == "" and len(arguments[0]) == 1:
            return arguments[0][0]
        return Call(name, [] if arguments == [[]] else arguments)

    def _operand(self, text: str, variables: frozenset[str]) -> Node:
        sheet_name, rest = split_sheet(text)
        if sheet_name == "[0]":
            sheet_name = None
        if sheet_name is not None and sheet_name.lower() not in self.book.sheets:
            if "[" in sheet_name:
                raise Unsupported("links to other workbooks are not followed")
            spans = ":" in sheet_name
            raise Unsupported("ranges across sheets are not supported" if spans else f"there is no sheet {sheet_name}")
        sheet = self.host.sheet if sheet_name is None else self.book.sheets[sheet_name.lower()]
        if area := parse_area(rest):
            return Reference(sheet, area)
        key = rest.lower()
        if key.removeprefix("_xlpm.") in variables:
            return Variable(key.removeprefix("_xlpm."))
        definition = self.book.names.get((sheet, key)) or self.book.names.get((None, key))
        if definition:
            if key in self.within:
                raise Unsupported(f"the name {rest} refers to itself")
            seen_from_host = moved(definition, self.host.row - 1, self.host.column - 1)
            meaning = parse(seen_from_host, self.book, self.host, (*self.within, key))
            return meaning[0] if len(meaning) == 1 else Call("", [meaning])
        if "[" in key or key in self.book.tables:
            return Reference(*table_area(rest, self.book, self.host))
        raise Unsupported(f"the name {rest} is not defined")


def _spill_of(expression: Expression) -> Reference:
    anchor = only_reference(expression)
    if anchor is None or anchor.area.size > 1:
        raise Unsupported("# is supported only after a cell or its name")
    return Reference(anchor.sheet, anchor.area, spill=True)


def _with_ranges_joined(expression: Expression) -> Expression:
    """`Plan!A1:Plan!B2` and `First:Last` become one reference."""
    joined: Expression = []
    for node in expression:
        match [*joined[-2:], node]:
            case [Reference(sheet, start, False), ":", Reference(other, end, False)] if sheet is other:
                joined[-2:] = [Reference(sheet, start.joined(end))]
            case _:
                joined.append(node)
    return joined
