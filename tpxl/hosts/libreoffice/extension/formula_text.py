"""Read and write formulas as Calc's API spells them: English names, and `;` between arguments."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

_TOKEN = re.compile(r""""[^"]*"|'[^']*'|(?P<call>(?<![\w.])(?:tpxl\.Functions\.)?(?P<name>TP_\w+)\()|[(){};]""", re.I)
_BLOCKED = re.compile(r'=IF\(1;CHOOSE\(\{1;2\};NA\(\);"tpxl: (?:[^"]|"")*"\);(.*)\)', re.DOTALL)


class Call(NamedTuple):
    """A call to a TP_ function in a formula."""

    name: str
    arguments: tuple[str, ...]
    is_whole_formula: bool


@lru_cache(maxsize=4096)
def calls_in(formula: str) -> tuple[Call, ...]:
    """Every TP_ call in `formula`, with the text of its arguments.

    >>> calls_in('=SUM(TP_VAM({1;2|3;4};A1:A2;IF(1;B1:C1;"TP_NWC(")))')
    (Call(name='TP_VAM', arguments=('{1;2|3;4}', 'A1:A2', 'IF(1;B1:C1;"TP_NWC(")'), is_whole_formula=False),)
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
                is_whole = marks[0].start() <= 1 and token.end() == len(formula)
                calls.append(Call(marks[0]["name"].upper(), arguments, is_whole))
    return tuple(calls)


def blocked(formula: str, reason: str) -> str:
    """A formula that gives #N/A with `reason` beside it, and holds `formula` without calculating it."""
    text = reason.replace('"', '""')
    return f'=IF(1;CHOOSE({{1;2}};NA();"tpxl: {text}");{formula[1:]})'


def unblocked(formula: str) -> str:
    """What `blocked` was given; any other formula as it is.

    >>> unblocked(blocked("=TP_METHODS()", 'Clear "B2".'))
    '=TP_METHODS()'
    """
    match = _BLOCKED.fullmatch(formula)
    return "=" + match[1] if match else formula
