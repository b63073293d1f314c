"""A broken model is named, with its cell, and never gives a total without a warning."""

import re
import sys

import pytest

from tests.solver_books import (
    CONSTRAINTS,
    COSTS,
    best_total,
    block,
    refusal,
    solved,
    solver_names,
    textbook,
    write_book,
    write_model,
)
from tpxl.reading.solver import evaluation

EQUAL = [(left, "=", right) for left, _, right in CONSTRAINTS]
UNSIGNED = block("G9", [[None] * 2] * 3) | block("A13", [[None] * 5] * 2)
SUPPLIED, DEMANDED = ("F9:F11", "<=", "F2:F4"), ("B12:E12", "=", "B5:E5")
BROKEN = [
    ({}, {"variables": "#REF!"}, "#REF! as the variable cells"),
    ({}, {"rhs2": "Plan!#REF!"}, "#REF! as the right side of constraint 2 (Plan!B12:E12)"),
    ({}, {"lhs2": None}, "does not give constraint 2"),
    ({}, {"objective": None}, "does not give the objective"),
    ({}, {"objective": "K1"}, "objective cell, Plan!K1, is empty"),
    ({}, {"objective": "B2"}, "Plan!B2, does not depend on the variable cells"),
    ({}, {"typ": 3}, "seeks a given value"),
    ({}, {"constraints": EQUAL}, "no plan meets all its constraints. The nearest misses Plan!"),
    ({}, {"neg": 2}, "its variables may be negative"),
    ({}, {"rhs1": "H9:H10"}, "constraint on Plan!F9:F11 differ in size"),
    ({}, {"constraints": [*CONSTRAINTS, ("B9:E9", "dif", 0)]}, "all-different"),
    ({}, {"constraints": [*CONSTRAINTS, ("F9", "int", 0)]}, "marks Plan!F9 as integer"),
    ({"B16": "=B9*C9"}, {}, "Plan!B16 is not linear: it multiplies"),
    ({"B16": "=K1+C9", "K1": "=IF(B9>0,5,0)"}, {}, "Plan!K1 is not linear: it tests"),
    ({"B16": "=MAX(B9:E11)"}, {}, "Plan!B16 is not linear: it takes MAX"),
    ({"B16": "=IFERROR(B9/C9,0)+D9"}, {}, "Plan!B16 is not linear: it divides"),
    ({"B16": "=SUM(OFFSET(A1,8,1,3,4))+B9"}, {}, "OFFSET hides which cells it uses"),
    ({"B16": "=K1+B9", "K1": "=B16"}, {}, "circular reference"),
    ({"B16": "=SUMPRODUCT(B2:E3,B9:E11)"}, {}, "differ in size"),
    ({"B16": "=STDEV(B9:E11)"}, {}, "Plan!B16 uses STDEV"),
    ({"B16": ("=SUMPRODUCT(B2:E4,B9:E11)", 77)}, {}, "Plan!B16 was saved as 77, but its formula gives 0"),
    ({}, {"variables": "B9:ZZ999"}, "and the limit is 250,000"),
    ({"B16": "=SUM(J20:ZZ999999)+B9"}, {}, "more than 20,000,000 cells and terms"),
]
DOUBTED = [
    ({}, {"constraints": CONSTRAINTS[1:]}, "the sheet shows Plan!F9 <= Plan!H9, but that is not among"),
    (UNSIGNED, {"constraints": [DEMANDED]}, "no constraint uses the sum in Plan!F9"),
    (UNSIGNED, {"constraints": [SUPPLIED, ("B12:D12", "=", "B5:D5")]}, "uses the sum in Plan!E12"),
    ({"F9": "=SUM(B9:D9)"}, {}, "the sum in Plan!F9 is not over one whole row or column"),
    ({"C12": "=SUM(B9:C11)"}, {}, "the sum in Plan!C12 is not over one whole row or column"),
    (
        UNSIGNED,
        {"constraints": [SUPPLIED, DEMANDED], "rhs2": "B15:E15"},
        "the sum in Plan!B12 with Plan!B15, which is empty",
    ),
    ({}, {"neg": 2, "constraints": [*CONSTRAINTS, ("B9:E11", "<=", 20)]}, "a negative quantity in Plan!"),
    ({"D2": "50"}, {}, "the cost in Plan!D2 is not a number"),
    ({"C12": "=SUM(B9:B11)"}, {}, "Plan!C9"),
    (UNSIGNED, {"constraints": [SUPPLIED, ("B12:E12", "<=", "B5:E5")]}, "ships nothing"),
]
TABLE = {address: value for address, value in textbook().items() if int(address[1:]) < 7}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "book.xlsx"


@pytest.mark.parametrize(("changes", "setup", "cause"), BROKEN + DOUBTED, ids=lambda value: str(value)[:40])
def test_the_tables_are_read_instead_with_the_cause(path, changes, setup, cause):
    data, err = solved(write_model(path, textbook(**changes), **setup))
    assert re.search(f"Warning: The Solver model .*{re.escape(cause)}.*The tables were read without it", err), err
    assert data["total_cost"] == best_total()


def test_without_sound_tables_it_is_a_refusal(path):
    cells = block("A1", [[0, 0], [3, 4]]) | {"D1": "=A1*B1"}
    err = refusal(write_model(path, cells, variables="A1:B1", objective="D1", constraints=[]))
    assert "Plan!D1 is not linear" in err
    assert "Without the model:" in err


def test_the_hint_solves_a_doubted_model_as_it_stands(path):
    write_model(path, constraints=CONSTRAINTS[1:])
    assert "--solver-model solves it" in solved(path)[1]
    data, err = solved(path, "--solver-model")
    assert data["total_cost"] == best_total(supply=[99, 99, 99])
    assert "solved as it stands, but the sheet shows" in err


def test_the_hint_for_unequal_totals_ships_the_smaller(path):
    write_model(path, textbook(H11=20), constraints=EQUAL)
    err = refusal(path, "--solver-model")
    assert "supply totals 41 but demand 34" in err
    assert solved(path, "--cells", re.search("--cells '(.*?)'", err)[1])[0]["total_cost"] == best_total(
        supply=[9, 12, 20]
    )


def test_a_blank_cost_that_the_saved_plan_uses_is_0_with_a_warning(path):
    data, err = solved(write_model(path, textbook(D2=None, D9=7)))
    assert "as it stands, but its best plan ships in Plan!D9 for nothing" in err
    assert data["total_cost"] == best_total([[19, 30, 0, 10], *COSTS[1:]])


def test_an_objective_that_stops_short_of_the_plan(path):
    write_model(path, textbook(B16="=SUMPRODUCT(B2:D4,B9:D11)"))
    assert "Plan!B16, leaves out Plan!E9 and its cost in Plan!E2" in solved(path, "--solver-model")[1]


def test_a_constraint_that_faces_the_other_way_is_a_warning(path):
    data, err = solved(write_model(path, rel1=3))
    assert "as it stands, but the sheet shows Plan!F" in err
    assert data["total_cost"] == best_total(signs=(">=", ">="))


def test_the_hint_maximises_the_tables_of_a_broken_model(path):
    write_model(path, constraints=EQUAL, typ=1)
    assert "--maximize does so" in solved(path)[1]
    assert solved(path, "--maximize")[0]["total_cost"] == best_total(signs=("<=", "="), maximize=True)


@pytest.mark.parametrize("mark", ["x", None])
def test_a_closed_route_is_not_a_free_one(path, mark):
    data, err = solved(write_model(path, textbook(D2=mark)))
    assert "the cost in Plan!D2 is not a number" in err
    assert data["total_cost"] == best_total(bounds=[(0, 0 if route == 2 else None) for route in range(12)])


def test_limits_wired_to_other_cells_are_a_warning(path):
    write_model(path, textbook(G9=None, G10=None, G11=None) | block("K1", [[30], [30], [30]]), rhs1="K1:K3")
    assert "The model's quantities are not those that the tables show. --no-solver-model" in solved(path)[1]
    assert solved(path, "--no-solver-model")[0]["total_cost"] == best_total()


def test_a_model_for_another_problem_on_the_sheet(path):
    mix = block("K1", [[0, 0], [3, 2]]) | {"N1": "=SUMPRODUCT(K1:L1,K2:L2)", "N2": "=2*K1+L1"}
    write_model(path, TABLE | mix, variables="K1:L1", objective="N1", typ=1, constraints=[("N2", "<=", 10)])
    data, err = solved(path)
    assert data["total_cost"] == 20
    other = re.search(r"Warning: .* (Plan!\S+) may hold another problem", err)[1]
    assert solved(path, "--cells", other)[0]["total_cost"] == best_total()


def test_models_on_several_sheets_are_listed_unless_they_are_copies(path):
    sheets = {"May": (textbook(), solver_names()), "May (2)": (textbook(), solver_names())}
    assert solved(write_book(path, sheets))[0]["total_cost"] == best_total()
    write_book(path, sheets | {"June": (textbook(B2=1), solver_names())})
    assert "on the sheets 'May', 'May (2)' and 'June'. Choose with --sheet May or" in refusal(path)
    assert solved(path, "--sheet", "june")[0]["total_cost"] == best_total([[1, *COSTS[0][1:]], *COSTS[1:]])


def test_named_ranges_outrank_a_table_with_other_quantities(path):
    write_model(path, textbook(H9=30), {"Costs": "B2:E4", "Supply": "F2:F4", "Demand": "B5:E5"})
    data, err = solved(path)
    assert (data["total_cost"], "The Solver model has other quantities" in err) == (best_total(), True)


def test_a_sheet_on_which_solver_was_only_opened(path):
    data, err = solved(write_book(path, {"Plan": (TABLE, solver_names(None, "A1", []))}))
    assert (data["total_cost"], "Warning" in err) == (best_total(), False)


def test_too_many_formulas(path, monkeypatch):
    monkeypatch.setattr(evaluation, "MAX_FORMULAS", 5)
    assert "more than 5 formulas" in refusal(write_model(path), "--solver-model")


def test_without_formualizer(path, monkeypatch):
    write_model(path, textbook())
    monkeypatch.setitem(sys.modules, "formualizer", None)
    assert "formualizer package is not installed here" in solved(path)[1]
