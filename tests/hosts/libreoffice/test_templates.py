import itertools

import openpyxl
import pytest

from tests.hosts.calls import BY_NAME, assert_same
from tests.workbooks.recalc.books import optimum
from tests.workbooks.templates.editing import FOLDER, FORMAT_1, PROBLEMS, after, network, sheets_of, typed_in
from tpxl.workbooks.templates import TEMPLATES
from tpxl.workbooks.templates.tableau import TEXTBOOK

pytestmark = pytest.mark.filterwarnings("ignore:.*extension is not supported")

EDITS = {
    "compare": PROBLEMS["largest"][1],
    "what_if": PROBLEMS["shortage"][1] | {"ClosedPlant": [[None, "Plant 1"]]},
    "classroom": PROBLEMS["surplus"][1] | {"MyPlan": [[1]]},
    "planner": {"Plants": [["Lille", 100], ["Turin", 450], ["Gdansk", 400]]},
    "network": network(8, 20),
    "papers": {"Costs_thp_2": [[1, 2, 3], [6, 4, 9], [7, 8, 2]]},
}


def add_a_source(calc):
    """Change a cost, and type a fourth source, in the compare template. Returns the problem."""
    calc.type("Problem.D11", "3")
    for column, text in zip("ABCDEF", ["Graz", "6", "12", "25", "9", "31"], strict=True):
        calc.type(f"Problem.{column}14", text)
    costs = [[19, 3, 50, 10], *TEXTBOOK.costs[1:], [12, 25, 9, 31]]
    return costs, [*TEXTBOOK.supply.values(), 6], [*TEXTBOOK.demand.values()]


def saved_values(path):
    return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(path, data_only=True, read_only=True)}


def assert_same_cells(sheets, expected):
    for name, rows in expected.items():
        for number, pair in enumerate(itertools.zip_longest(sheets[name], rows, fillvalue=()), start=1):
            cells = [["" if cell is None else cell for cell in each] for each in itertools.zip_longest(*pair)]
            assert [a for a, _ in cells] == pytest.approx([b for _, b in cells]), f"{name}, row {number}"


def test_compare_follows_a_changed_cost_and_a_fourth_source_whole(calc):
    calc.open(FOLDER / "compare.xlsx")
    assert (calc.read("Comparison.C5:E5"), calc.is_modified()) == ([[779, "", 743]], False)
    costs, supply, demand = problem = add_a_source(calc)
    named = costs, [*zip([*TEXTBOOK.supply, "Graz"], supply, strict=True)], [[*TEXTBOOK.demand], demand]
    plan, table = calc.read("Plans.A5"), calc.read("Comparison.F7")
    assert_same(plan, BY_NAME["TP_VAM"](*named, "table"))
    assert_same(table, BY_NAME["TP_COMPARE"](*named))
    total = sum(plan[1 + i][1 + j] * costs[i][j] for i in range(4) for j in range(4))
    assert (plan[4][0], plan[-1][:2], after(table, "VAM")[0]) == ("Graz", ["Total cost", total], total)
    assert table[-1][:2] == ["Optimal", optimum(*problem)]
    assert (calc.read("Comparison.C5:E5"), calc.errors()) == ([[total, "", optimum(*problem)]], [])


@pytest.mark.parametrize("name", TEMPLATES)
def test_a_template_calculates_as_in_tpxl_calc(calc, name):
    path = FOLDER / f"{name}.xlsx"
    calc.open(path)
    assert_same_cells(calc.sheets(), saved_values(path))
    calc.recalculate()
    assert (calc.errors(), calc.has_notice()) == ([], False)
    calc.fill(EDITS[name])
    assert (calc.errors(), calc.has_notice()) == ([], False)
    assert_same_cells(calc.sheets(), sheets_of(typed_in(path.read_bytes(), **EDITS[name])))


@pytest.mark.parametrize("suffix", [".ods", ".xlsx"])
def test_a_copy_saved_by_calc_opens_live(calc, tmp_path, suffix):
    calc.open(FOLDER / "compare.xlsx")
    calc.save(copy := tmp_path / f"copy{suffix}")
    calc.open(copy)
    best = optimum(*add_a_source(calc))
    assert (calc.read("Plans.A32")[-1][:2], calc.read("Comparison.E5")) == (["Total cost", best], [[best]])
    assert calc.errors() == []
    if suffix == ".xlsx":
        assert sheets_of(typed_in(copy.read_bytes(), **PROBLEMS["surplus"][1]))["Comparison"][4][4] == optimum(
            *PROBLEMS["surplus"][0]
        )


def test_a_typed_date_is_refused_in_every_scenario(calc):
    calc.open(FOLDER / "what_if.xlsx")
    calc.type("Problem.B12", "3/4")
    assert "is a date" in calc.read("Problem.A7")[0][0]
    assert calc.read("Scenarios.C14:F14") == [["No plan"] * 4]


def test_a_workbook_of_format_1_shows_a_notice_but_no_stale_number_and_refuses_a_date(calc):
    calc.open(FORMAT_1)
    best = optimum(*add_a_source(calc))
    assert calc.read("Plans.A32")[-1][:2] == ["Total cost", best]
    shown = [cell for address in ("A5:K5", "A27:K31") for row in calc.read(f"Comparison.{address}") for cell in row]
    assert ([cell for cell in shown if isinstance(cell, float)], calc.has_notice()) == ([], True)
    calc.type("Problem.B12", "3/4")
    assert "is a date" in calc.read("Plans.A32")[0][1]
