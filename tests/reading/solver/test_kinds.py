"""Saved models that are more than a table of costs, and the copy with the optimum in it."""

import itertools
import re
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import tpxl
from tests.cli.in_process import run_tpxl
from tests.solver_books import (
    CONSTRAINTS,
    COSTS,
    SUPPLY,
    best_total,
    block,
    refusal,
    solved,
    textbook,
    write_model,
)

FIXED = [100, 400, 150]
NORTH_WEST = [[5, 4, 0, 0], [0, 4, 7, 1], [0, 0, 0, 13]]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "book.xlsx"


def test_a_cost_at_the_sources_is_solved_as_it_stands_and_refused_elsewhere(path):
    write_model(path, textbook(B16="=SUMPRODUCT(B2:E4,B9:E11)+SUMPRODUCT(F9:F11,{30;1;2})"))
    data, err = solved(path)
    assert (data["kind"], data["total_cost"]) == ("linear", best_total(np.add(COSTS, [[30], [1], [2]])))
    for message in (err, refusal(path, command="compare"), refusal(path, "-m", "VAM"), refusal(path, "--steps")):
        assert "Plan!B16 counts more than one cost for a route" in message
    with pytest.raises(tpxl.InputError, match="more than a transportation problem"):
        tpxl.read_problem(path)


@pytest.mark.parametrize("big", [30, 1e7])
def test_open_or_shut_cells(path, big):
    cells = textbook(B16="=SUMPRODUCT(B2:E4,B9:E11)+SUMPRODUCT(J9:J11,K9:K11)", H9=30, H10=30, H11=30)
    cells |= block("J9", [[0, fixed, f"=F{row}-{big}*J{row}"] for row, fixed in enumerate(FIXED, 9)])
    constraints = [*CONSTRAINTS, ("L9:L11", "<=", 0), ("J9:J11", "bin", "binary")]
    data, err = solved(write_model(path, cells, variables="B9:E11,J9:J11", constraints=constraints))
    choices = [np.array(each) for each in itertools.product((0, 1), repeat=3) if sum(each) > 1]
    assert data["total_cost"] == min(best_total(supply=30 * each) + each @ FIXED for each in choices)
    assert data["proved"]
    assert "yes-or-no cells, such as Plan!J9" in err
    assert "Warning" not in err


def test_very_small_costs(path):
    cells = textbook(B16="=(SUMPRODUCT(B2:E4,B9:E11)+F9)/1E12")
    assert solved(write_model(path, cells))[0]["total_cost"] * 1e12 == pytest.approx(
        best_total(np.add(COSTS, [[1], [0], [0]]))
    )


def test_a_side_constraint(path):
    write_model(path, textbook(K1="=E9+E11"), constraints=[*CONSTRAINTS, ("K1", "<=", 10)])
    data, err = solved(path)
    assert "side constraints, such as Plan!K1 <= 10" in err
    assert data["total_cost"] == best_total(bounds=[(4 * (route == 7), None) for route in range(12)])


def test_at_most_on_both_sides_need_not_ship_the_smaller_total(path):
    profits = [[5, -9, 2, -1], [4, -3, 6, -2], [1, -7, 3, -8]]
    cells = textbook() | block("B2", profits)
    data, _ = solved(write_model(path, cells, typ=1, constraints=[CONSTRAINTS[0], ("B12:E12", "<=", "B14:E14")]))
    assert (data["kind"], data["total_cost"]) == ("linear", 5 * 5 + 7 * 6)


def test_all_supply_forced_out_past_the_demand(path):
    data, _ = solved(write_model(path, constraints=[("F9:F11", "=", "H9:H11"), CONSTRAINTS[1]]))
    assert (data["kind"], data["total_cost"]) == ("linear", best_total(signs=("=", ">=")))


def test_a_source_without_a_limit_is_no_slip(path):
    write_model(path, textbook(F4=None, G11=None, H11=None), constraints=[("F9:F10", "<=", "H9:H10"), CONSTRAINTS[1]])
    data, err = solved(path)
    assert (data["total_cost"], "Warning" in err) == (best_total(supply=[9, 12, 99]), False)


def test_a_square_table_of_flows_between_all_places(path):
    places = ["Mill", "Hub", "Town"]
    costs, limits = [[0, 1, 5], [1, 0, 2], [5, 2, 0]], [[0, 9, 9], [9, 0, 6], [9, 9, 0]]
    cells = block("B2", costs) | block("B12", limits) | block("B5", [places]) | {"H1": "=SUMPRODUCT(B2:D4,B6:D8)"}
    for row, x, name, net in zip((6, 7, 8), "BCD", places, (10, 0, -10), strict=True):
        cells |= block(f"A{row}", [[name, 0, 0, 0, f"=SUM(B{row}:D{row})-{x}9", "=", net]])
        cells[f"{x}9"] = f"=SUM({x}6:{x}8)"
    constraints = [("E6:E8", "=", "G6:G8"), ("B6:D8", "<=", "B12:D14")]
    data, err = solved(write_model(path, cells, variables="B6:D8", objective="H1", constraints=constraints))
    assert (data["total_cost"], "Warning" in err) == (6 * 3 + 4 * 5, False)
    assert [(lane["from"], lane["to"]) for lane in data["lanes"]] == [
        ("Mill", "Hub"),
        ("Mill", "Town"),
        ("Hub", "Town"),
    ]


def test_whole_shipments_of_fractional_quantities(path):
    data, _ = solved(write_model(path, textbook(B14=4.5), constraints=[*CONSTRAINTS, ("B9:E11", "int", "integer")]))
    assert (data["kind"], data["total_cost"]) == ("linear", best_total())


def test_a_lower_bound_of_its_own_lets_a_variable_be_negative(path):
    data, _ = solved(write_model(path, constraints=[*CONSTRAINTS, ("D11", ">=", -2)]))
    assert data["total_cost"] == best_total(bounds=[(-2 * (route == 10), None) for route in range(12)])


def test_several_periods(path):
    """Demand is 10, 30 and 20; 25 can be made in each period at 5, 9 and 6, and stock costs 1."""
    rows = [
        [f"Month {row}", 0, cost, demand, f"={f'E{row - 1}+' if row > 1 else ''}B{row}-D{row}"]
        for row, (cost, demand) in enumerate([(5, 10), (9, 30), (6, 20)], 1)
    ]
    cells = block("A1", rows) | {"G1": "=SUMPRODUCT(B1:B3,C1:C3)+SUM(E1:E3)"}
    write_model(path, cells, variables="B1:B3", objective="G1", constraints=[("B1:B3", "<=", 25), ("E1:E3", ">=", 0)])
    data, err = solved(path)
    assert data["variables"] == {"Plan!B1": 25, "Plan!B2": 15, "Plan!B3": 20}
    assert (data["total_cost"], "Warning" in err) == (25 * 5 + 15 + 15 * 9 + 20 * 6, False)


@pytest.mark.parametrize(("out", "into", "relation", "sign"), [("A", "B", "<=", 1), ("B", "A", ">=", -1)])
def test_net_flow_rows_are_transshipment(path, out, into, relation, sign):
    lanes = [["Mill", "Hub", 1, 0], ["Hub", "Town", 2, 0], ["Mill", "Town", 5, 0], ["Town", "Port", 1, 0]]
    places = [
        [name, f"=SUMIF({out}:{out},F{row},D:D)-SUMIF({into}:{into},F{row},D:D)", sign * quantity]
        for row, (name, quantity) in enumerate([("Mill", 20), ("Hub", 0), ("Town", -8), ("Port", -2)], 1)
    ]
    cells = block("A1", lanes) | block("F1", places) | {"J1": "=SUMPRODUCT(C1:C4,D1:D4)"}
    constraints = [("G1:G4", relation, "H1:H4"), ("D2", "<=", 6)]
    data, _ = solved(write_model(path, cells, variables="D1:D4", objective="J1", constraints=constraints))
    assert (data["kind"], data["total_cost"]) == ("transshipment", 6 * 3 + 4 * 5 + 2)
    assert data["lanes"][0] == {"from": "Mill", "to": "Hub", "quantity": 6, "unit_cost": 1}
    assert "transshipment" in refusal(path, command="compare")


def test_maximize_outranks_the_goal_of_the_model(path):
    data, err = solved(write_model(path), "--maximize")
    assert data["total_cost"] == best_total(signs=("<=", "="), maximize=True)
    assert "It is maximised, as was asked" in err


def test_the_saved_answer_is_shown_and_the_copy_holds_the_optimum(path, tmp_path):
    write_model(path, textbook() | block("B9", NORTH_WEST))
    _, out, _ = run_tpxl("solve", str(path))
    assert f"Saved in the sheet {np.sum(np.multiply(COSTS, NORTH_WEST))}" in " ".join(out.split())
    assert "--copy NEW.xlsx" in out

    copy = tmp_path / "NEW.xlsx"
    solved(path, "--copy", copy)
    sheet = openpyxl.load_workbook(copy, data_only=True)["Plan"]
    plan = np.array([[cell.value for cell in row] for row in sheet["B9:E11"]])
    assert sheet["B16"].value == np.sum(plan * COSTS) == best_total() == solved(copy)[0]["saved_total"]
    assert (plan.sum(axis=1) <= SUPPLY).all()
    assert openpyxl.load_workbook(copy)["Plan"]["B16"].value == textbook()["B16"]
    with zipfile.ZipFile(path) as before, zipfile.ZipFile(copy) as after:
        assert [part for part in before.namelist() if before.read(part) != after.read(part)] == [
            "xl/worksheets/sheet1.xml"
        ]
    assert "Saved in the sheet" not in run_tpxl("solve", str(copy))[1]


def test_a_copy_that_would_lose_something_is_refused(path, tmp_path):
    assert "is an input" in refusal(write_model(path), "--copy", path)
    assert "must end in .xlsx" in refusal(path, "--copy", tmp_path / "new.xlsm")
    assert "none was read" in refusal(path, "--no-solver-model", "--copy", tmp_path / "new.xlsx")
    assert "Plan!B9 holds a formula" in refusal(write_model(path, textbook(B9="=1")), "--copy", tmp_path / "new.xlsx")
    assert [each.name for each in tmp_path.iterdir()] == ["book.xlsx"]


def test_the_example_in_the_docs(path):
    page = (Path(__file__).parents[3] / "docs" / "solver.md").read_text(encoding="utf-8")
    shown = re.search(r"\$ tpxl solve .*?\n(.*?)```", page, re.DOTALL)[1]
    printed = run_tpxl("solve", str(write_model(path, textbook() | block("B9", NORTH_WEST))))[1]
    assert re.fullmatch(".*".join(map(re.escape, shown.split("...\n"))), printed, re.DOTALL)
