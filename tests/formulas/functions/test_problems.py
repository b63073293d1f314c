import pytest

import tpxl
from tests.formulas.calls import call
from tests.oracle import CASES, highs_total
from tpxl.analysis.generators import KINDS
from tpxl.cells.values import CellError


def selections(grid):
    """Costs, supply and demand: as the reference selects them, without the margins' corner, and as bare numbers."""
    labelled = [row[:-1] for row in grid[:-1]]
    yield labelled, [row[-1:] for row in grid], grid[-1:]
    yield labelled, [row[-1:] for row in grid[:-1]], [grid[-1][:-1]]
    yield [row[1:] for row in labelled[1:]], [row[-1:] for row in grid[1:-1]], [grid[-1][1:-1]]


def test_the_parts_of_every_example_give_its_optimum():
    for entry in CASES:
        grid = call("TP_EXAMPLE", entry["id"])
        assert ("max" in grid[0][0]) == entry["maximize"]
        for parts in selections(grid):
            total = call("TP_COST", *parts, None, "max" if entry["maximize"] else "min")
            assert total == pytest.approx(entry["optimal"]), entry["id"]


def test_the_default_example_is_a_labelled_tableau():
    assert call("TP_EXAMPLE") == [
        ["Cost", "D1", "D2", "D3", "D4", "Supply"],
        ["S1", 19, 30, 50, 10, 7],
        ["S2", 70, 30, 40, 60, 9],
        ["S3", 40, 8, 70, 20, 18],
        ["Demand", 5, 8, 7, 14, ""],
    ]


def test_list_names_every_example():
    header, *rows = call("TP_EXAMPLE", "List")
    assert header == ["Name", "Rows", "Columns", "Goal", "Optimum", "Source"]
    assert [(row[0], row[4]) for row in rows] == [(entry["id"], entry["optimal"]) for entry in CASES]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("shape", [(1, 1), (1, 3), (3, 1), (2, 2), (4, 6)])
def test_the_parts_of_a_random_tableau_are_the_problem_of_that_seed(shape, kind):
    optimum = highs_total(tpxl.random_problem(*shape, 7, kind))
    for parts in selections(call("TP_RANDOM", [[float(shape[0])]], str(shape[1]), 7.0, kind.upper())):
        assert call("TP_COST", *parts) == pytest.approx(optimum)


def test_blank_options_mean_seed_0_and_uniform():
    assert call("TP_RANDOM", 2, 3, "", 0) == call("TP_RANDOM", 2, 3) == call("TP_RANDOM", 2, 3, 0, "uniform")


@pytest.mark.parametrize(
    ("formula", "code", "message"),
    [
        (("TP_EXAMPLE", "deshmuk"), "#VALUE!", "nearest names are deshmukh"),
        (("TP_RANDOM", None, 3), "#VALUE!", "rows must be a whole number"),
        (("TP_RANDOM", 3, "many"), "#VALUE!", "columns: 'many' is not a number"),
        (("TP_RANDOM", 3, 3, 0.5), "#VALUE!", "seed must be a whole number of at least 0, not 0.5"),
        (("TP_RANDOM", 3, 3, CellError("#REF!")), "#VALUE!", "seed: #REF!"),
        (("TP_RANDOM", 3, 3, 1, "hard"), "#VALUE!", "kind must be"),
        (("TP_RANDOM", 1, 20_000), "#NUM!", "16,382"),
        (("TP_RANDOM", 6000, 6000), "#NUM!", "25,000,000"),
    ],
)
def test_a_bad_argument_is_named(formula, code, message):
    ((found, text),) = call(*formula)
    assert found == code
    assert message in text
