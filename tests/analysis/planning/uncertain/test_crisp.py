from datetime import date

import numpy as np
import pandas as pd
import pytest
from scipy.stats import trapezoid

import tpxl
from tests.formulas.calls import call
from tpxl import InputError
from tpxl.cells.values import CellError


@pytest.mark.parametrize(
    ("ranking", "expected"),
    [
        ("yager", [10, 10.75, 10.75]),
        ("centroid", [10, 11, trapezoid(1 / 7, 3 / 7, loc=8, scale=7).mean()]),
        ("graded", [10, 10.5, 10.5]),
        ("Low", [8, 8, 8]),
        ("high", [12, 15, 15]),
    ],
)
def test_each_ranking(ranking, expected):
    texts = ["8..12", "8..10..15", "(8, 9, 11, 15)"]
    assert tpxl.crisp(texts, ranking) == pytest.approx(expected)
    assert tpxl.crisp([(8, 12), (8, 10, 15), (8, 9, 11, 15)], ranking) == pytest.approx(expected)
    assert call("TP_CRISP", texts, ranking) == [pytest.approx(expected)]


def test_decimals_stay_as_on_paper_so_that_ties_do():
    assert tpxl.crisp(["0.1..0.2", "5..5"], "centroid") == [0.15, 5]


def test_the_container_and_its_labels_are_kept():
    frame = tpxl.crisp(pd.DataFrame([["2..4", (1, 2, 3)], [5, None]], index=["A", "B"], columns=["X", "Y"]))
    supply = tpxl.crisp(pd.Series({"B": "4..6", "A": (9, 11)}))
    problem = tpxl.Problem(frame, supply, tpxl.crisp({"Y": "9..11", "X": 5}))
    assert tpxl.solve(problem).total_cost == 10 * 2 + 5 * 5
    assert tpxl.crisp(np.array([["1..3"]])).tolist() == [[2]]
    assert tpxl.crisp((8, 10, 15)) == 10.75


def test_labels_blanks_and_marks_pass_through():
    cells = [[None, "Porto", "007"], ["Lille", "3..5", "x"], ["Gent", None, "(3)"]]
    assert call("TP_CRISP", cells) == [["", "Porto", "007"], ["Lille", 4, "x"], ["Gent", "", "(3)"]]


@pytest.mark.parametrize("cell", [True, date(2026, 3, 4)])
def test_what_is_no_number_does_not_become_one(cell):
    assert call("TP_OPTIMAL", call("TP_CRISP", [[1, cell], [2, 3]]), [1, 1], [1, 1])[0][0] == "#VALUE!"


@pytest.mark.parametrize(
    ("cell", "cause"), [("12..8", "out of order"), ("(100,200,300)", "negative"), (CellError("#N/A"), "error value")]
)
def test_a_fault_names_its_cell(cell, cause):
    [[code, message]] = call("TP_CRISP", [[1, 2], [3, cell]])
    assert (code, message[:24]) == ("#VALUE!", "values, row 2, column 2:")
    assert cause in message


def test_python_faults_name_their_place():
    with pytest.raises(InputError, match=r"values, row 2, column 1: .*out of order"):
        tpxl.crisp([[1], [(3, 2)]])
    with pytest.raises(InputError, match="ranking must be"):
        tpxl.crisp([1], "median")
