"""`tpxl solve` on assignments, transshipment and fixed costs; and its page."""

import itertools
import re
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest

import tpxl
from tests.cli.in_process import run_tpxl
from tests.problem_files import write_csv
from tests.solver_books import best_total, refusal, solved, textbook, write_model
from tpxl.drawing.network import Location, Shipment, flow_columns, flow_map

COSTS, FIXED, DEMAND = [[4, 6, 9], [5, 3, 2], [7, 7, 1]], [100, 160, 40], [20, 25, 15]
SITES = [
    ["", "Porto", "Graz", "Lund", "Supply", "Fixed cost"],
    *([name, *row, 40, fixed] for name, row, fixed in zip(["Lille", "Lyon", "Turin"], COSTS, FIXED, strict=True)),
    ["Demand", *DEMAND, "", ""],
]


@pytest.fixture
def sites(tmp_path):
    return write_csv(tmp_path / "sites.csv", SITES)


@pytest.fixture
def hub(tmp_path):
    lanes = [["From", "To", "Cost", "Capacity"], ["A", "<b>Hub", 1, ""], ["<b>Hub", "B", 2, 6], ["A", "B", 5, ""]]
    supply, demand = write_csv(tmp_path / "s.csv", [["A", 12]]), write_csv(tmp_path / "d.csv", [["B", 10]])
    return write_csv(tmp_path / "lanes.csv", lanes), "--supply", supply, "--demand", demand


def test_assign(tmp_path):
    file = write_csv(tmp_path / "a.csv", [["", "Cut", "Sew", "Pack"], ["Ana", 4, 1, 3], ["Ben", 2, "x", 5]])
    assert "--assign" in refusal(file)
    data, _ = solved(file, "--assign")
    assert (data["total_cost"], data["pairs"], data["unassigned"]) == (3, [["Ana", "Sew"], ["Ben", "Cut"]], ["Pack"])
    assert solved(file, "--assign", "--maximize")[0]["total_cost"] == 9


def test_transshipment(hub, tmp_path):
    data, _ = solved(*hub, "-o", tmp_path / "out.xlsx")
    assert (data["total_cost"], data["unused_supply"], data["transshipment"]) == (6 * 3 + 4 * 5, {"A": 2}, ["<b>Hub"])
    assert openpyxl.load_workbook(tmp_path / "out.xlsx")["Routes"]["B4"].value == 38
    assert "transshipment" in refusal(*hub, "-m", "VAM")


def test_fixed_costs_choose_the_sources(sites):
    choices = [np.array(each) for each in itertools.product((0, 1), repeat=3) if sum(each) > 1]
    totals = {tuple(each == 1): best_total(COSTS, 40 * each, DEMAND) + each @ FIXED for each in choices}
    data, _ = solved(sites)
    assert data["total_cost"] == min(totals.values()) == totals[tuple(data["open"])]
    assert "Proved optimal" in run_tpxl("solve", str(sites))[1]


def test_single_source(sites):
    totals = [
        sum(COSTS[source][end] * DEMAND[end] for end, source in enumerate(each)) + sum(FIXED[i] for i in set(each))
        for each in itertools.product(range(3), repeat=3)
        if np.bincount(each, DEMAND).max() <= 40
    ]
    assert solved(sites, "--single-source")[0]["total_cost"] == min(totals)
    assert run_tpxl("solve", str(sites), "--single-source", "-m", "VAM")[0] == 2


def test_fixed_costs_are_never_dropped_silently(sites):
    for arguments in (("solve", "-m", "VAM"), ("solve", "--steps"), ("compare",)):
        assert re.search("Warning: The fixed costs in .*F2:F4.* are left out", run_tpxl(*arguments, str(sites))[2])
    with pytest.warns(UserWarning, match="fixed costs"):
        tpxl.read_problem(sites)


def test_the_page_draws_each_flow_and_keeps_names_as_text(hub, tmp_path):
    solved(*hub, "-o", tmp_path / "out.html")
    html = (tmp_path / "out.html").read_text(encoding="utf-8")
    drawing = ElementTree.fromstring(re.search("<svg.*</svg>", html)[0])
    tips = [title.text for title in drawing.iterfind("{*}path/{*}title")]
    assert sorted(tips) == ["<b>Hub → B: 6", "A → <b>Hub: 6", "A → B: 4"]
    assert "<b>" not in html


@pytest.mark.parametrize("ending", ["html", "xlsx", "csv"])
def test_a_linear_model_is_written_as_its_variables(tmp_path, ending):
    book = write_model(tmp_path / "book.xlsx", textbook(B16="=SUMPRODUCT(B2:E4,B9:E11)+7"))
    out = tmp_path / f"out.{ending}"
    assert solved(book, "-o", out)[0]["total_cost"] == best_total() + 7
    text = str([*openpyxl.load_workbook(out).active.values]) if ending == "xlsx" else out.read_text("utf-8")
    assert "Dinant, Narvik" in text


def test_coordinates_in_the_file_give_a_map(tmp_path):
    names = "Lille", "Lyon", "Turin", "Porto", "Graz", "Lund"
    places = [["Place", "Latitude", "Longitude"], *([name, 44 + at, 2 * at] for at, name in enumerate(names))]
    solved(write_csv(tmp_path / "a.csv", [*SITES, [], [], *places]), "-o", tmp_path / "out.html")
    assert "flows on a map" in (tmp_path / "out.html").read_text(encoding="utf-8")


def test_a_map_has_north_up_and_keeps_the_date_line_together():
    coordinates = {"Suva": (-18.1, 178.4), "Apia": (-13.8, -171.8)}
    drawing = ElementTree.fromstring(flow_map([Shipment(Location("Suva"), Location("Apia", True), 1)], [], coordinates))
    x, y, end_x, end_y = map(float, re.findall(r"[\d.]+", drawing.find("{*}path").get("d")))
    assert (end_x - x) / (y - end_y) == pytest.approx(9.8 * np.cos(np.radians(15.95)) / 4.3, rel=0.01)
    assert end_x > x


def test_a_loop_of_flows_is_drawn():
    a, b = Location("A"), Location("B")
    assert flow_columns([Shipment(a, b, 2), Shipment(b, a, 1)]).count("<path") == 2
