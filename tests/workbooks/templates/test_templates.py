import io
import itertools
import re
from datetime import datetime
from functools import cache

import numpy as np
import openpyxl
import pytest
from oletools.olevba import VBA_Parser
from scipy.optimize import linprog

from tests.oracle import CASES
from tests.workbooks.recalc.books import optimum, parts
from tests.workbooks.templates.editing import FOLDER, FORMAT_1, PROBLEMS, after, network, sheets_of, tableau, typed_in
from tpxl.hosts.excel.build import make_live
from tpxl.workbooks.recalc import Recalculation
from tpxl.workbooks.templates import FORMAT_VERSION, TEMPLATES, build_template

built = cache(build_template)
pytestmark = pytest.mark.filterwarnings("ignore:.*extension is not supported")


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


@pytest.mark.parametrize(
    ("name", "cell"), [*itertools.product(["compare", "what_if"], ["B12", "D10", "C11"]), ("classroom", "B12")]
)
def test_a_typed_date_reaches_no_solver_as_a_number(name, cell):
    book = openpyxl.load_workbook(io.BytesIO(built(name)))
    book["Problem"][cell], book["Problem"][cell].number_format = datetime(2026, 3, 4), "d-mmm"
    book.save(content := io.BytesIO())
    result = openpyxl.load_workbook(io.BytesIO(Recalculation(content.getvalue()).workbook()), data_only=True)
    assert "is a date" in result["Problem"]["A7"].value
    if name == "what_if":
        assert after([*result["Scenarios"].values], "Total cost")[1:5] == ("No plan",) * 4


def test_a_workbook_of_format_1_still_calculates():
    problem, inputs = PROBLEMS["surplus"]
    rows = sheets_of(typed_in(FORMAT_1.read_bytes(), **inputs))["Comparison"]
    assert rows[4][4] == after(rows, "Optimal")[0] == pytest.approx(optimum(*problem))


@pytest.mark.parametrize("name", ["compare", "what_if"])
def test_a_fault_in_the_problem_is_spelt_out_on_its_sheet(name):
    content = Recalculation(typed_in(built(name), Supply=[[7], ["lots"], [18]])).workbook()
    assert (
        "'lots' is not a number" in openpyxl.load_workbook(io.BytesIO(content), data_only=True)["Problem"]["A7"].value
    )


def with_shortage(costs, supply, demand, price):
    """The optimum with one more source, which has enough for everybody at `price`."""
    return optimum([*costs, [price] * len(demand)], [*supply, sum(demand)], demand)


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
    price = 2 * max(cost or 0 for row in costs for cost in row)
    totals = [with_shortage(*case, price) for case in cases]
    assert after(rows, "Total cost")[1:5] == pytest.approx(totals)
    assert after(rows, "Unmet demand")[1:5] == pytest.approx([max(0, sum(d) - sum(s)) for _, s, d in cases])
    routes = [(int(row[0][6:]), int(row[1][5:]), row[2:6]) for row in rows[24:] if (row[0] or "").startswith("Plant")]
    for index, case in enumerate(cases):
        total = sum(units[index] * case[0][i][j] for i, j, units in routes if units[index])
        assert total == pytest.approx(optimum(*case)) == after(rows, "Shipping cost")[1 + index]
    for value, total, *_ in sheets["Sweep"][8:19]:
        assert total == pytest.approx(with_shortage(costs, [value, *supply[1:]], demand, price))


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
        shown, full = sheets[name][11:], sheets[f"{name} in full"][7:]
        start = next(index for index, row in enumerate(full) if not any(row))
        sentences = [at for at in range(start + 1, min(len(full), 290)) if not any(full[at - 1]) and not full[at][1]]
        for at, end in itertools.pairwise([*sentences, min(len(full), sentences[-1] + 6)]):
            assert "".join(row[1] or "" for row in shown[at:end]) == full[at][0]
            for mine, theirs in zip(shown[at + 1 : end], full[at + 1 : end], strict=True):
                assert all(a == b or not (a or b) for a, b in itertools.zip_longest(mine[2:], theirs))
        assert bool(sheets[name][2][1]) == (len(full) > len(shown))


def test_classroom_improves_the_students_own_plan():
    sheets = sheets_of(typed_in(built("classroom"), Start="My plan"))
    by_hand = 5 * 19 + 2 * 30 + 6 * 30 + 3 * 40 + 4 * 70 + 14 * 20
    assert sheets["My plan"][5][:5:2] == ["Feasible", by_hand, optimum()]
    assert after(sheets["MODI"], "Total cost")[0] == optimum()
    assert any(f"total cost is {by_hand}" in (row[1] or "") for row in sheets["MODI"])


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


def test_network_agrees_with_trying_every_set_of_depots():
    inputs = network(4, 7)
    sheets = sheets_of(typed_in(built("network"), **inputs, CostPerKm=0.2))

    def direction(place):
        north, east = np.radians(place[1:])
        return np.array([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])

    costs = [
        [0.2 * 6371 * np.arccos(direction(a) @ direction(b)) for b in inputs["Customers"]] for a in inputs["Sites"]
    ]
    totals = {
        chosen: sum(inputs["FixedCosts"][i][0] for i in chosen)
        + optimum([costs[i] for i in chosen], [84] * count, [demand for [demand] in inputs["Demands"]])
        for count in (2, 3, 4)
        for chosen in itertools.combinations(range(4), count)
    }
    rows = sheets["Depots"]
    assert rows[4][0] == pytest.approx(min(totals.values()), rel=1e-5)
    assert tuple(i for i in range(4) if rows[31 + i][1]) == min(totals, key=totals.get)
    assert rows[31][9] == "Too little capacity"
    for most in (2, 3, 4):
        best = min(total for chosen, total in totals.items() if len(chosen) <= most)
        assert rows[30 + most][7] == pytest.approx(best, rel=1e-5)
    points = sheets["Map points"][5:]
    positions = {row[at]: row[at + 1 : at + 3] for row in points for at in (0, 5)}
    routes = [row[3:5] for row in sheets["Details"][5:] if row[3]]
    assert len(routes) >= 7
    for index, ends in enumerate(routes):
        assert [row[8:10] for row in points[3 * index : 3 * index + 2]] == [positions[end] for end in ends]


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
