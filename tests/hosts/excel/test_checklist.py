"""The five-minute checklist of docs/excel.md, through the built VBA."""

import re
from pathlib import Path

import pytest
from pyopenvba.interpreter._values import VBAErrorValue

from tests.hosts.excel.simulated_excel import VALUE_ERROR, Excel
from tests.oracle import highs_total
from tpxl import Problem

PAGE = (Path(__file__).parents[3] / "docs" / "excel.md").read_text(encoding="utf-8")
TABLEAU = [[float(cell) for cell in re.findall(r"\d+", row)] for row in re.findall(r"^\| \d \|(.*)", PAGE, re.M)]
FORMULAS = dict(re.findall(r"^\| `=(.+?)` \| (.+?) \|", PAGE, re.M))


def shown(addin, formula, tableau=TABLEAU):
    excel = Excel(addin)
    for top, row in enumerate(tableau, start=1):
        excel.fill([row], top)
    call, otherwise = re.fullmatch(r'(?:IFERROR\()?(TP_.*?\))(?:, "(\w+)"\))?', formula).groups()
    result = excel.evaluate(re.sub(r"[A-Z]\d:[A-Z]\d", r'Range("\g<0>")', call))
    while isinstance(result, list):
        result = result[0]
    if isinstance(result, VBAErrorValue):
        return otherwise or {VALUE_ERROR: "#VALUE!"}[result]
    return result if isinstance(result, str) else f"{result:g}"


def optimum(tableau, maximize=False):
    *rows, demand = tableau
    return highs_total(Problem([row[:-1] for row in rows], [row[-1] for row in rows], demand, maximize=maximize))


@pytest.mark.parametrize(("formula", "expected"), FORMULAS.items())
def test_each_formula_shows_what_the_page_says(addin, formula, expected):
    assert shown(addin, formula) == expected


def test_the_changed_cost_gives_what_the_page_says(addin):
    cost, total = re.search(r"Change D1 to (\d+)\. G1 shows (\d+)", PAGE).groups()
    changed = [[*TABLEAU[0][:3], float(cost), TABLEAU[0][4]], *TABLEAU[1:]]
    assert shown(addin, next(iter(FORMULAS)), changed) == total
    assert optimum(changed) == pytest.approx(int(total))


def test_the_page_s_optima_are_those_of_highs():
    least, _, most, *_ = FORMULAS.values()
    assert [optimum(TABLEAU), optimum(TABLEAU, maximize=True)] == pytest.approx([int(least), int(most)])


def test_the_page_tells_a_blank_from_a_zero():
    totals = re.search(r"clear D1\. G1 must show (\d+)\. If it shows (\d+)", PAGE).groups()
    tableaux = [[[*TABLEAU[0][:3], cell, TABLEAU[0][4]], *TABLEAU[1:]] for cell in (None, 0.0)]
    assert list(map(optimum, tableaux)) == pytest.approx(list(map(int, totals)))
