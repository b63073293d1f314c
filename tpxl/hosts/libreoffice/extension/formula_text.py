"""Read and write formulas as Calc's API spells them: English names, and `;` between arguments."""

from __future__ import annotations

import re
from collections.abc import Container
from functools import lru_cache
from typing import NamedTuple

_TOKEN = re.compile(r""""[^"]*"|'[^']*'|(?P<call>(?<![\w.])(?:tpxl\.Functions\.)?(?P<name>TP_\w+)\()|[(){};]""", re.I)
_BLOCKED = re.compile(r'=IF\(COUNTA\((.*)\)>=0;CHOOSE\(\{1;2\};NA\(\);"tpxl: [^"]*"\)\)', re.DOTALL)
_LET = re.compile(r"\bLET\(", re.IGNORECASE)


class CallText(NamedTuple):
    """A call to a TP_ function in a formula."""

    name: str
    arguments: tuple[str, ...]
    start: int
    end: int


@lru_cache(maxsize=4096)
def calls_in(formula: str) -> tuple[CallText, ...]:
    """Every TP_ call in `formula`, in the order in which they end.

    >>> calls_in('=SUM(TP_VAM({1;2|3;4};A1:A2;IF(1;B1:C1;"TP_NWC(")))')
    (CallText(name='TP_VAM', arguments=('{1;2|3;4}', 'A1:A2', 'IF(1;B1:C1;"TP_NWC(")'), start=5, end=50),)
    """
    calls = []
    brackets: list[list[re.Match[str]]] = []  # Each open bracket, followed by the separators directly inside it.
    for token in _TOKEN.finditer(formula):
        if token["call"] or token[0] in "({":
            brackets.append([token])
        elif token[0] == ";" and brackets:
            brackets[-1].append(token)
        elif token[0] in ")}" and brackets:
            marks = [*brackets.pop(), token]
            if marks[0]["call"]:
                arguments = tuple(formula[marks[i].end() : marks[i + 1].start()].strip() for i in range(len(marks) - 1))
                calls.append(CallText(marks[0]["name"].upper(), arguments, marks[0].start(), token.end()))
    return tuple(calls)


def blocked(formula: str, reason: str) -> str:
    """A formula that gives #N/A with `reason` beside it.

    It still calculates `formula`, because a call is how the extension learns that a document has been opened.
    """
    return f'=IF(COUNTA({formula[1:]})>=0;CHOOSE({{1;2}};NA();"tpxl: {reason}"))'


def unblocked(formula: str) -> str:
    """What `blocked` was given; any other formula as it is.

    >>> unblocked(blocked("=TP_METHODS()", "B2 is not empty."))
    '=TP_METHODS()'
    """
    match = _BLOCKED.fullmatch(formula)
    return "=" + match[1] if match else formula


def comparable(formula: str, grid_functions: Container[str]) -> str | None:
    """`formula` with the text of its TP_ results made anew. None if it has a LET, since Calc gets nested ones wrong.

    Calc compares texts by their place in the document's pool of strings, and never enters an add-in's array there. So
    `=`, SUMIF and VLOOKUP would silently go wrong on a result's names.

    >>> comparable("=SORT(TP_METHODS())", {"TP_METHODS"})
    '=LET(tp;TP_METHODS();SORT(IF(ISTEXT(tp);tp&"";tp)))'
    """
    calls = [call for call in _outermost_calls(formula) if call.name in grid_functions]
    if not calls:
        return formula
    if _LET.search(formula):
        return None
    definitions, body, done = "", "", 1
    for number, call in enumerate(calls):
        definitions += f"{_variable(number)};{formula[call.start : call.end]};"
        body, done = body + formula[done : call.start] + _renewed(number), call.end
    return f"=LET({definitions}{body}{formula[done:]})"


def as_typed(formula: str) -> str:
    """What `comparable` was given; any other formula as it is.

    >>> as_typed(comparable("=TP_METHODS()&TP_EXAMPLE(TP_METHODS())", {"TP_METHODS", "TP_EXAMPLE"}))
    '=TP_METHODS()&TP_EXAMPLE(TP_METHODS())'
    """
    texts, done = [], len("=LET(")
    for number, call in enumerate(_outermost_calls(formula) if formula.startswith("=LET(") else ()):
        if formula[done : call.start] != f"{_variable(number)};":
            break
        texts.append(formula[call.start : call.end])
        done = call.end + 1
    typed = "=" + formula[done:-1]
    for number, text in enumerate(texts):
        typed = typed.replace(_renewed(number), text)
    names = {call.name for text in texts for call in _outermost_calls(text)}
    return typed if texts and comparable(typed, names) == formula else formula


def _outermost_calls(formula: str) -> list[CallText]:
    calls = calls_in(formula)
    return [call for call in calls if not any(other.start < call.start < other.end for other in calls)]


def _variable(number: int) -> str:
    return f"tp_{number + 1}" if number else "tp"


def _renewed(number: int) -> str:
    name = _variable(number)
    return f'IF(ISTEXT({name});{name}&"";{name})'
