"""A problem gives the same total however its Solver model is laid out or spelled."""

import zipfile

import numpy as np
import pytest

import tpxl
from tests.solver_books import (
    CONSTRAINTS,
    COSTS,
    DEMAND,
    DESTINATIONS,
    SOURCES,
    SUPPLY,
    best_total,
    block,
    random_layout,
    solved,
    solver_names,
    textbook,
    write_book,
    write_model,
)
from tpxl.reading.formats.ooxml.reader import read_book
from tpxl.workbooks.recalc import Recalculation


@pytest.fixture
def path(tmp_path):
    return tmp_path / "book.xlsx"


@pytest.mark.parametrize("seed", range(40))
def test_a_random_layout_gives_the_total_of_highs(path, seed):
    rng = np.random.default_rng(seed)
    m, n = rng.integers(2, 6, size=2).tolist()
    costs = rng.integers(-5 if seed % 5 == 0 else 1, 400, size=(m, n)) / 4
    demand = rng.integers(5, 60, size=n)
    signs, spare = [(("<=", ">="), 20), (("<=", "="), 20), (("=", "="), 0), (("=", "<="), -4), (("<=", "<="), 9)][
        seed % 5
    ]
    supply = rng.multinomial(demand.sum() + spare - m, np.full(m, 1 / m)) + 1
    maximize = signs == ("<=", "<=") or seed % 3 == 0
    cells, setup = random_layout(rng, costs, supply.tolist(), demand.tolist(), signs)
    data, _ = solved(write_model(path, cells, typ=1 if maximize else 2, **setup))
    assert data["total_cost"] == pytest.approx(best_total(costs, supply, demand, signs, maximize))
    if signs[1] != ">=" or not (maximize or costs.min() < 0):
        names = {tuple(f"S{i}x" for i in range(m)), tuple(f"D{j}x" for j in range(n))}
        assert {tuple(data["sources"]), tuple(data["destinations"])} == names


def test_a_model_becomes_a_problem_with_the_names_of_the_sheet(path):
    problem = tpxl.read_problem(write_model(path))
    assert (list(problem.sources), list(problem.destinations)) == (SOURCES, DESTINATIONS)
    assert (problem.costs.tolist(), problem.supply.tolist(), problem.demand.tolist()) == (COSTS, SUPPLY, DEMAND)


LOOKUPS = [
    "INDEX($B$2:$E$4,{i},{j})",
    "VLOOKUP(A{row},$A$2:$E$4,{j}+1,FALSE)",
    "HLOOKUP({x}8,$B$1:$E$4,{i}+1,0)",
    "INDEX($B$2:$E$4,MATCH(A{row},$A$2:$A$4,0),MATCH({x}8,$B$1:$E$1,0))",
    "XLOOKUP(A{row},$A$2:$A$4,{x}2:{x}4)",
    "IF({x}{cost}>0,ROUND(SQRT({x}{cost}^2),1),MAX(1,2))",
    'IFERROR(1/0,SUMIFS({x}2:{x}4,A2:A4,A{row},F2:F4,">0"))',
    "--{x}{cost}*200%/2",
]


@pytest.mark.parametrize("cost", LOOKUPS)
def test_a_cost_may_be_looked_up_beside_its_variable(path, cost):
    products = [
        [f"={x}{i + 8}*" + cost.format(i=i, j=j, x=x, row=i + 8, cost=i + 1) for j, x in enumerate("BCDE", 1)]
        for i in (1, 2, 3)
    ]
    data, _ = solved(write_model(path, textbook(B16="=SUM(K9:N11)") | block("K9", products)))
    assert (data["total_cost"], data["saved_total"]) == (best_total(), None)


@pytest.mark.parametrize(
    "changes",
    [
        {"B16": "=SUMPRODUCT(B2:E4*B9:E11)"},
        {"B16": "=SUMPRODUCT(Rates,Shipments)"},
        {"B16:B16": "{=SUM(B2:E4*B9:E11)}"},
        {"B16": "=SUMPRODUCT(TRANSPOSE(B2:E4),TRANSPOSE(B9:E11))"},
        {"B16": "=SUMPRODUCT(INDEX(Rates,1,0),INDEX(Shipments,1,0))+SUMPRODUCT(B3:E4,B10:E11)"},
        {"F9:F11": "{=MMULT(B9:E11,{1;1;1;1})}"},
        {"B12:E12": "{=MMULT(TRANSPOSE(F2:F4^0),Shipments)}"},
        {f"F{row}": "=SUMPRODUCT((A9:A11=A" + f"{row})*Shipments)" for row in (9, 10, 11)},
        {f"{x}12": f'=SUMIF($A$9:$A$11,"<>Total",{x}9)' for x in "BCDE"},
        {f"H{row}": "=SUMIF(A2:A4,Names,F2:F4)" for row in (9, 10, 11)},
    ],
    ids=str,
)
def test_other_spellings_of_the_sums(path, changes):
    names = {"Rates": "B2:E4", "Shipments": "B9:E11", "Names": "A9:A11"}
    data, err = solved(write_model(path, textbook(**changes), names, variables="Shipments"))
    assert (data["total_cost"], data["formula"]) == (best_total(), "=TP_OPTIMAL(B2:E4, H9:H11, B14:E14)")
    assert "Warning" not in err


@pytest.mark.parametrize(
    "setup",
    [
        {"variables": "B9:E9,B10:E11"},
        {"variables": "B9:E9", "adj1": "B10:E11"},
        {"constraints": [*CONSTRAINTS, ("B9:E11", "int", '"ganzzahlig"')]},
        {"constraints": [*CONSTRAINTS, ("B9:E11", "int", "integer")]},
        {"constraints": [*CONSTRAINTS, ("B9:E11", ">=", 0)], "neg": 2},
        {"constraints": [*CONSTRAINTS, ("B9", ">=", 999)], "num": 2},
        {"constraints": [*CONSTRAINTS, ("F12", "=", 34)]},
        {"constraints": [("F9:F11", "<=", "F2:F4*1"), *CONSTRAINTS[1:]]},
    ],
    ids=str,
)
def test_other_spellings_of_the_names(path, setup):
    data, err = solved(write_model(path, textbook(F12="=SUM(F9:F11)"), **setup))
    assert (data["total_cost"], data["sources"], "Warning" in err) == (best_total(), SOURCES, False)


def test_data_on_another_sheet_and_names_of_the_whole_workbook(path):
    plan = {address: value for address, value in textbook().items() if int(address[1:]) > 7}
    plan["B16"] = "=SUMPRODUCT(Data!B2:E4,B9:E11)"
    names = solver_names(constraints=[("F9:F11", "<=", "Data!F2:F4"), ("B12:E12", "=", "Data!B5:E5")])
    data = {address: value for address, value in textbook().items() if int(address[1:]) < 7}
    data, _ = solved(write_book(path, {"Plan": (plan, {}), "Data": (data, {})}, names))
    assert (data["total_cost"], data["formula"]) == (best_total(), "=TP_OPTIMAL(Data!B2:E4, Data!F2:F4, Data!B5:E5)")


def test_shared_formulas(path, tmp_path):
    shared = {b"<f>SUM(B9:E9)</f>": b'<f t="shared" ref="F9:F11" si="0">SUM(B9:E9)</f>'}
    shared |= {b"<f>SUM(B%d:E%d)</f>" % (row, row): b'<f t="shared" si="0"/>' for row in (10, 11)}
    with zipfile.ZipFile(write_model(tmp_path / "plain.xlsx")) as plain, zipfile.ZipFile(path, "w") as copy:
        for part in plain.namelist():
            xml = plain.read(part)
            for old in [old for old in shared if old in xml]:
                xml = xml.replace(old, shared.pop(old))
            copy.writestr(part, xml)
    assert not shared
    assert solved(path)[0]["formula"] == "=TP_OPTIMAL(B2:E4, H9:H11, B14:E14)"


def test_a_constant_keeps_its_saved_value_whatever_its_function(path):
    cells = textbook(B2=("=NORMSINV(0.5)+1", 1), B9=5, F9=("=SUM(B9:E9)", 5), B12=("=SUM(B9:B11)", 5))
    cells |= {"B16": (cells["B16"], 5)}
    assert solved(write_model(path, cells))[0]["total_cost"] == best_total([[1, *COSTS[0][1:]], *COSTS[1:]])


def test_a_long_chain_of_cells(path):
    chain = {"K1": "=SUMPRODUCT(B2:E4,B9:E11)"} | {f"K{row}": f"=K{row - 1}" for row in range(2, 2001)}
    assert solved(write_model(path, textbook(B16="=K2000") | chain))[0]["formula"]


@pytest.mark.parametrize(
    ("changes", "setup"),
    [
        ({}, {}),
        ({}, {"typ": 1, "constraints": [CONSTRAINTS[0], ("B12:E12", "=", "B14:E14")]}),
        ({}, {"constraints": [*CONSTRAINTS, ("B9:E11", "<=", 6)]}),
        ({"E2": "x"}, {"constraints": [*CONSTRAINTS, ("E9", "=", 0)]}),
        (
            {"F1": "Demand", "A5": "Supply", "A14": "Stock", "H8": "Demand"},
            {"constraints": [("F9:F11", "<=", "H9:H11"), ("B12:E12", "=", "B14:E14")]},
        ),
        ({}, {"constraints": [("F9:F11", "=", 1), ("B12:E12", "<=", 1), ("B9:E11", "bin", "binary")]}),
    ],
)
def test_the_printed_formula_gives_the_same_total(path, changes, setup):
    data, _ = solved(write_model(path, textbook(**changes), **setup))
    write_model(path, textbook(**changes, K1=data["formula"]), **setup)
    with_formula = Recalculation(path.read_bytes()).workbook(values=True)
    sheet = read_book(with_formula, "book").sheets["plan"]
    totals = [line[12] for line in sheet.constants.values() if line.get(11) in ("Total cost", "Total profit")]
    assert totals == [data["total_cost"]]
