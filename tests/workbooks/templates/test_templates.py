import io
import itertools
import re
from functools import cache
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from oletools.olevba import VBA_Parser
from scipy.optimize import linprog

from tests.oracle import CASES
from tests.workbooks.recalc.books import optimum, parts
from tpxl.cells.addresses import parse_area, split_sheet
from tpxl.hosts.excel.build import make_live
from tpxl.reading.formats.ooxml.package import Package
from tpxl.reading.formats.ooxml.reader import read_book
from tpxl.workbooks.recalc import Recalculation
from tpxl.workbooks.recalc.writing.sheet_xml import Edit, edited
from tpxl.workbooks.templates import FORMAT_VERSION, TEMPLATES, build_template

FOLDER = Path(__file__).parents[3] / "workbook_templates"
built = cache(build_template)
pytestmark = pytest.mark.filterwarnings("ignore:.*extension is not supported")


def typed_in(content, **inputs):
    """The workbook with each named range cleared and then filled from its top left, as a user in Excel leaves it."""
    book, package = read_book(content, "book"), Package(content, "book")
    for name, rows in inputs.items():
        sheet_name, address = split_sheet(book.names[None, name.lower()])
        area, part = parse_area(address), book.sheets[sheet_name.lower()].part
        blank = dict.fromkeys(range(area.left, area.right + 1), Edit(None))
        edits = dict.fromkeys(range(area.top, area.bottom + 1), blank)
        for row, values in enumerate(rows if isinstance(rows, list) else [[rows]], area.top):
            edits[row] = blank | {column: Edit(value, constant=True) for column, value in enumerate(values, area.left)}
        package.write(part, edited(package.text(part), edits))
    return package.to_bytes()


def sheets_of(content):
    """Every sheet's rows after recalculation, which must give no warning and no error cell."""
    recalculation = Recalculation(content)
    assert [*recalculation.warnings, *(note for result in recalculation.results for note in result.notes)] == []
    book = openpyxl.load_workbook(io.BytesIO(recalculation.workbook()), data_only=True, read_only=True)
    cells = {sheet.title: list(sheet.iter_rows()) for sheet in book}
    assert [cell for rows in cells.values() for row in rows for cell in row if cell.data_type == "e"] == []
    return {name: [[cell.value for cell in row] for row in rows] for name, rows in cells.items()}


def after(rows, label):
    """The cells to the right of the first `label`."""
    return next(row[row.index(label) + 1 :] for row in rows if label in row)


def tableau(m, n, surplus, named=True):
    rng = np.random.default_rng(m * n)
    costs = rng.integers(1, 99, (m, n)).astype(object)
    costs[0, 1], costs[1, 0] = None, None
    supply = rng.integers(20, 60, m)
    demand = rng.multinomial(supply.sum() - surplus, np.full(n, 1 / n))
    problem = costs.tolist(), supply.tolist(), demand.tolist()
    return problem, {
        "Costs": problem[0],
        "Supply": [[quantity] for quantity in problem[1]],
        "Demand": [problem[2]],
        "Sources": [[f"Plant {index}"] for index in range(m)] if named else [],
        "Destinations": [[f"Shop {index}" for index in range(n)]] if named else [],
    }


PROBLEMS = {
    "largest": tableau(20, 20, 0),
    "surplus": tableau(6, 3, 25),
    "shortage": tableau(3, 7, -25),
    "unnamed": tableau(5, 6, 0, named=False),
}


@pytest.mark.parametrize("name", TEMPLATES)
def test_the_committed_template_is_what_the_code_builds(name):
    fresh, committed = parts(built(name)), parts((FOLDER / f"{name}.xlsx").read_bytes())
    stale = [part for part in fresh | committed if fresh.get(part) != committed.get(part)]
    assert not stale, "Run: python -m tpxl.workbooks.templates workbook_templates"


@pytest.mark.parametrize("name", TEMPLATES)
def test_a_template_has_no_error_and_its_saved_results_are_fresh(name):
    sheets_of(built(name))
    assert Recalculation(built(name)).workbook() == built(name)
    properties = openpyxl.load_workbook(io.BytesIO(built(name)), read_only=True).custom_doc_props
    assert properties["tpxl template format"].value == FORMAT_VERSION


def test_a_live_template_carries_the_functions_and_the_results():
    content = build_template("compare", make_live)
    code = "".join(module[3] for module in VBA_Parser("live.xlsm", content).extract_macros())
    assert "Function TP_COMPARE(" in code
    assert after(sheets_of(content)["Comparison"], "Optimal")[0] == optimum()


@pytest.mark.parametrize(("problem", "inputs"), PROBLEMS.values(), ids=PROBLEMS)
def test_compare_follows_its_inputs(problem, inputs):
    sheets = sheets_of(typed_in(built("compare"), **inputs, Method="LCM"))
    rows, (m, n) = sheets["Comparison"], np.shape(problem[0])
    assert rows[4][4] == after(rows, "Optimal")[0] == pytest.approx(optimum(*problem))
    surplus = sum(problem[1]) - sum(problem[2])
    assert (rows[4][8], rows[4][10]) == (max(0, surplus), max(0, -surplus))
    assert rows[4][2] == after(rows[6:], "LCM")[0]
    top = next(index for index, row in enumerate(rows) if row[0] == "LCM" and index > 6)
    for left, total in ((1, rows[4][2]), (n + 3, rows[4][4])):
        plan = itertools.chain(*(row[left : left + n] for row in rows[top + 1 : top + 1 + m]))
        assert (
            sum(units * cost for units, cost in zip(plan, itertools.chain(*problem[0]), strict=True) if cost) == total
        )


@pytest.mark.parametrize(
    ("name", "shape"),
    [("compare", (2, 3, 5)), ("compare", (20, 20, 30)), ("classroom", (4, 5, 9)), ("what_if", (20, 20, 30))],
)
def test_a_template_follows_numbers_put_in_by_openpyxl_beside_the_old_names(name, shape):
    problem, inputs = tableau(*shape)
    book = openpyxl.load_workbook(io.BytesIO(built(name)))
    for role in ("Costs", "Supply", "Demand"):
        ((sheet, address),) = book.defined_names[role].destinations
        for cells, values in itertools.zip_longest(book[sheet][address], inputs[role], fillvalue=()):
            for cell, value in itertools.zip_longest(cells, values):
                cell.value = value
    book.save(content := io.BytesIO())
    sheet, label = {"compare": ("Comparison", "Optimal"), "classroom": ("Check", "Optimal cost")}.get(
        name, ("Scenarios", "Total cost")
    )
    assert next(filter(None, after(sheets_of(content.getvalue())[sheet], label))) == pytest.approx(optimum(*problem))


@pytest.mark.parametrize("name", ["compare", "what_if"])
def test_a_fault_in_the_problem_is_spelt_out_on_its_sheet(name):
    content = Recalculation(typed_in(built(name), Supply=[[7], ["lots"], [18]])).workbook()
    assert (
        "'lots' is not a number" in openpyxl.load_workbook(io.BytesIO(content), data_only=True)["Problem"]["A7"].value
    )


@pytest.mark.parametrize("key", ["largest", "surplus", "shortage"])
def test_what_if_solves_each_scenario(key):
    (costs, supply, demand), inputs = PROBLEMS[key]
    levers = {
        "DemandGrowth": [[0.25]],
        "ClosedPlant": [[None, "Plant 1"]],
        "Surcharge": [[None, None, 0.1]],
        "ClosedFrom": [[None, None, "Plant 2"]],
        "ClosedTo": [[None, None, "Shop 2"]],
    }
    sheets = sheets_of(typed_in(built("what_if"), **inputs, **levers))
    dearer = [[cost and cost * 1.1 for cost in row] for row in costs]
    dearer[2][2] = None
    cases = [
        (costs, supply, demand),
        (costs, supply, [1.25 * quantity for quantity in demand]),
        (costs, [supply[0], 0, *supply[2:]], demand),
        (dearer, supply, demand),
    ]
    rows = sheets["Scenarios"]
    assert after(rows, "Total cost")[1:5] == pytest.approx([optimum(*case) for case in cases])
    assert after(rows, "Unmet demand")[1:5] == pytest.approx([max(0, sum(d) - sum(s)) for _, s, d in cases])
    routes = [(int(row[0][6:]), int(row[1][5:]), row[2:6]) for row in rows[21:] if row[0]]
    for index, case in enumerate(cases):
        total = sum(units[index] * case[0][i][j] for i, j, units in routes if units[index])
        assert total == pytest.approx(optimum(*case))
    for value, total, *_ in sheets["Sweep"][8:19]:
        assert total == pytest.approx(optimum(costs, [value, *supply[1:]], demand))


def test_what_if_sweeps_a_route_and_points_out_a_name_that_matches_nothing():
    (costs, supply, demand), inputs = PROBLEMS["surplus"]
    sheets = sheets_of(typed_in(built("what_if"), **inputs, SweepSource="Plant 2", SweepDestination="Shop 1"))
    assert sheets["Sweep"][5][4] == costs[2][1]
    for value, total, *_ in sheets["Sweep"][8:19]:
        changed = [*costs[:2], [costs[2][0], value, costs[2][2]], *costs[3:]]
        assert total == pytest.approx(optimum(changed, supply, demand))
    assert sheets["Scenarios"][6][7] == "Turin shut: Turin is not in the problem. "


@pytest.mark.parametrize("key", ["largest", "shortage"])
def test_classroom_shows_the_working_and_reaches_the_optimum(key):
    problem, inputs = PROBLEMS[key]
    sheets = sheets_of(typed_in(built("classroom"), **inputs, Method="TOCM-MT", MyPlan=[[1]]))
    assert after(sheets["Steps"], "Total cost")[0] == after(sheets["Plan"], "Total cost")[0]
    assert after(sheets["MODI"], "Total cost")[0] == pytest.approx(optimum(*problem))
    assert sheets["My plan"][5][0] == "Not feasible"
    for name in ("Steps", "MODI"):
        shown, full = [row[1:] for row in sheets[name][6:]], sheets[f"{name} in full"][3:]
        pairs = zip(shown, full, strict=False)
        assert all(a == b or not (a or b) for rows in pairs for a, b in itertools.zip_longest(*rows))
        assert bool(sheets[name][2][1]) == (len(full) > len(shown))


def test_classroom_improves_the_students_own_plan():
    sheets = sheets_of(typed_in(built("classroom"), Start="My plan"))
    by_hand = 5 * 19 + 2 * 30 + 6 * 30 + 3 * 40 + 4 * 70 + 14 * 20
    assert sheets["My plan"][5][:5:2] == ["Feasible", by_hand, optimum()]
    assert after(sheets["MODI"], "Starting cost")[0] == by_hand


@pytest.mark.parametrize(("plants", "customers", "each"), [(3, 4, 20), (20, 40, 20), (5, 12, 45)])
def test_planner_agrees_with_highs(plants, customers, each):
    rng = np.random.default_rng(plants)
    supply, demand = {f"P{i}": 100 for i in range(plants)}, {f"C{i}": each for i in range(customers)}
    ends = list(itertools.product([*supply, "Hub"], [*demand, "Hub"]))[:-1]
    lanes = [[*pair, int(rng.integers(1, 50)), 15 if "Hub" in pair else None] for pair in ends]
    tables = {"Plants": [*map(list, supply.items())], "Customers": [*map(list, demand.items())]}
    rows = sheets_of(typed_in(built("planner"), Lanes=lanes, **tables))["Plan"]

    def sent(places):
        return np.array([[(start == place) - (end == place) for start, end in ends] for place in places])

    sides = [(sent(supply), [*supply.values()]), (-sent(demand), [*demand.values()])]
    loose, (tight, amounts) = sides if 100 * plants >= each * customers else sides[::-1]
    limits = [(0, lane[3]) for lane in lanes]
    best = linprog([lane[2] for lane in lanes], *loose, [*tight, *sent(["Hub"])], [*amounts, 0], limits)
    assert rows[4][0] == pytest.approx(best.fun)
    assert rows[4][2] == max(0, each * customers - 100 * plants)
    shipments = [row[:3] for row in rows[9:] if row[2]]
    for name_at, places, end in ((6, supply, 0), (11, demand, 1)):
        listed = {row[name_at]: row[name_at + 2] for row in rows[9:] if row[name_at]}
        assert listed == {place: sum(lane[2] for lane in shipments if lane[end] == place) for place in places}


def test_papers_agrees_with_the_published_figures_and_explains_the_rest():
    rows = sheets_of(built("papers"))["Results"][12:]
    cases = {case["id"]: case for case in CASES}
    assert {row[0] for row in rows} == {"THP", "IAPC", "TOCM-MT", "TDM-KSAM", "I-TDM"}
    for _, name, method, printed, live, best, verdict, note in rows:
        figure = next(
            f for f in cases[name]["published"] if (f["method"].lower(), f["total"]) == (method.lower(), printed)
        )
        assert best == cases[name]["optimal"]
        assert live in figure.get("reachable", [best])
        assert (verdict == "Same") == (figure["status"] == "default")
        assert note or verdict != "Differs"


def test_papers_follows_a_changed_problem():
    costs, case = [[1, 2, 3], [6, 4, 9], [7, 8, 2]], next(case for case in CASES if case["id"] == "thp-2")
    rows = sheets_of(typed_in(built("papers"), Costs_thp_2=costs))["Results"]
    assert after(rows, "thp-2")[3] == optimum(costs, case["supply"], case["demand"])


@pytest.mark.parametrize("name", TEMPLATES)
def test_a_values_copy_needs_no_function_that_came_with_spills(name):
    copy = parts(Recalculation(built(name)).workbook(values=True))
    sheets = "".join(content.decode() for part, content in copy.items() if "worksheets/sheet" in part)
    assert set(re.findall(r"_xlfn\.([\w.]+)", sheets)) <= {"TEXTJOIN"}
    assert "<f" in sheets
