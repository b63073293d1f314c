"""Lane lists that `tpxl solve` asks about, the hints that settle them, and those with transshipment."""

import json
import re

import pytest

from tests.cli.in_process import run_tpxl
from tests.problem_files import stacked, write_csv

SUPPLY, DEMAND = [["Plant", "Supply"], ["A", 10], ["B", 10]], [["Store", "Demand"], ["C", 10], ["D", 10]]
ROUTES = [["A", "C"], ["A", "D"], ["B", "C"], ["B", "D"]]
COSTS, OTHER = [1, 5, 5, 1], [90, 30, 40, 70]
HUB = [["From", "To", "Cost", "Capacity"], ["A", "Hub", 1], ["B", "Hub", 2], ["Hub", "C", 1], ["Hub", "D", 1, 4]]
HUB += [["B", "D", 7]]


def lanes(**columns):
    header = ["From", "To", *(heading.replace("_", " ") for heading in columns)]
    return [header, *([*route, *row] for route, *row in zip(ROUTES, *columns.values(), strict=True))]


def outcome(path, *flags):
    code, out, err = run_tpxl("solve", str(path), "--json", *flags)
    return " ".join(err.split()) if code else json.loads(out)["total_cost"]


@pytest.mark.parametrize(
    ("rows", "totals"),
    [
        (lanes(Km=OTHER, Per_tonne=COSTS), [700, 20]),
        (lanes(Cost=COSTS, Price=OTHER), [20, 700]),
        (lanes(Cost=COSTS, Min_charge=OTHER), [20]),
        (lanes(Cost=COSTS, Paino=OTHER), [20]),
        (lanes(Cost=COSTS, Fixed_cost=OTHER), [20]),
        (lanes(Cost=COSTS, Status=["new", "old", "old", "new"]), [20]),
        (lanes(Cost=COSTS, **{"": OTHER}), [20]),
    ],
)
def test_each_hint_gives_its_total(rows, totals, save):
    path = save(stacked(rows, SUPPLY, DEMAND))
    hints = re.findall(r"(--(?:cost|ignore)-column) (\w+)", outcome(path))
    assert [outcome(path, *hint) for hint in hints] == totals


def test_choosing_the_cost_does_not_drop_a_fixed_cost_or_an_unknown_column(save):
    for rows in (lanes(Cost=COSTS, Fixed_cost=OTHER), lanes(Cost=COSTS, Paino=OTHER)):
        assert "--ignore-column" in outcome(save(stacked(rows, SUPPLY, DEMAND)), "--cost-column", "cost")


def test_a_column_that_is_not_there_is_refused(save):
    assert "C (Cost)" in outcome(save(stacked(lanes(Cost=COSTS), SUPPLY, DEMAND)), "--cost-column", "Price")


def beside_the_lanes(*sources):
    header, *rows = lanes(Cost=COSTS, Supply=[10] * 4, Demand=[10] * 4)
    return [header, *([source, *row[1:]] for source, row in zip(sources, rows, strict=True))]


@pytest.mark.parametrize("slip", ["Kiel.", "Ki el", "Kíel", "Keil", "Kiell", "Kiel (new)", "<b>Kiel</b>"])
def test_a_respelt_source_is_not_a_second_one(slip, save):
    assert "two spellings of one place" in outcome(save(beside_the_lanes("Kiel", slip, "Oslo", "Oslo")))


def test_like_names_that_are_listed_apart_are_two_places(save, tmp_path):
    path = save(beside_the_lanes("Kiel", "Kiel.", "Oslo", "Oslo"))
    supply = write_csv(tmp_path / "supply.csv", [["Kiel", 4], ["Kiel.", 10], ["Oslo", 10]])
    # C gets 4 from Kiel and 6 from Oslo; D gets Oslo's other 4, and 6 from the other Kiel.
    assert outcome(path, "--supply", str(supply)) == 4 * 1 + 6 * 5 + 4 * 1 + 6 * 5


@pytest.mark.parametrize("names", [("Kiel", "Kiel", "Kiew", "Kiew"), ("Mill 1.1", "Mill 1.1", "Mill 11", "Mill 11")])
def test_like_names_with_lanes_of_their_own_are_two_places(names, save):
    assert outcome(save(beside_the_lanes(*names))) == 20


@pytest.mark.parametrize(
    ("rows", "total"),
    [
        # A's 10 and 4 of B's go through the hub, and B sends 6 straight to D.
        (stacked(HUB, SUPPLY, DEMAND), 10 * 2 + 4 * 3 + 6 * 7),
        (stacked(HUB, [["Plant", "Capacity"], *SUPPLY[1:]], [*DEMAND, ["Hub", 0]]), 74),
        (stacked(HUB, [*SUPPLY, ["Hub", 4]], DEMAND), 10 * 2 + 4 * 1 + 6 * 7),
        (stacked(HUB, [["Place", "Supply", "Demand"], *SUPPLY[1:], ["Hub"], ["C", None, 10], ["D", None, 10]]), 74),
        (stacked([*lanes(Cost=COSTS, Capacity=[6, None, None, None]), ["A", "C", 2]], SUPPLY, DEMAND), 6 + 4 * 2 + 10),
    ],
)
def test_transshipment_and_tiers_are_solved(rows, total, save):
    assert outcome(save(rows)) == total


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (stacked(HUB, SUPPLY, DEMAND, [["Warehouse", "Capacity"], ["Hub", 12]]), "places that goods pass through"),
        (stacked(HUB, SUPPLY, DEMAND, [["Warehouse", "Handling cost"], ["Hub", 2]]), "could add to the costs"),
        (stacked(HUB, [[*SUPPLY[0], "Fixed cost"], ["A", 10, 5], ["B", 10, 7]], DEMAND), "Fixed cost"),
        (stacked(HUB, [["Site", "Capacity"], *SUPPLY[1:], ["Hub", 12]], DEMAND), "places that goods pass through"),
        (stacked([*HUB, ["Hub.", "C", 1]], SUPPLY, DEMAND), "'Hub.' has no supply"),
    ],
)
def test_a_figure_for_a_hub_is_not_dropped_or_taken_for_its_supply(rows, message, save):
    assert message in outcome(save(rows))
