import pytest

from tests.formulas.calls import call
from tpxl.cells.values import CellError

HEADER = ["From", "To", "Cost", "Capacity", "Minimum"]
LANES = [["Lille", "Hub", 1, 20, None], ["Hub", "Porto", 2, None, "-"], ["Lille", "Porto", 5, "inf", None]]
SUPPLY, DEMAND = [["Lille", 30]], [["Porto", 25]]
RESULT = [
    ["From", "To", "Quantity", "Unit cost", "Cost"],
    ["Lille", "Hub", 20, 1, 20],
    ["Hub", "Porto", 20, 2, 40],
    ["Lille", "Porto", 5, 5, 25],
    ["Total cost", 85, "", "", ""],
    ["Unused supply", 5, "", "", ""],
    ["Unused at Lille", 5, "", "", ""],
    ["Transshipment", "Hub", "", "", ""],
]


@pytest.mark.parametrize(
    "lanes",
    [
        LANES,
        [HEADER, *LANES],
        [row[:4] for row in LANES],
        [["Von", "Nach", "Kosten", "Kapazität", "Mindestmenge"], *LANES],
        [row[::-1] for row in [HEADER, *LANES]],
        [[*row, None, ""] for row in [[None] * 5, HEADER, LANES[0], [""] * 5, *LANES[1:], [None] * 5]],
        [*LANES[:2], [" LILLE", "porto", "€5", None, None], ["Porto", "Lille", None, None, None]],
    ],
)
def test_a_lane_list_is_read_as_people_keep_it(lanes):
    assert call("TP_LANES", lanes, SUPPLY, DEMAND) == RESULT


@pytest.mark.parametrize(
    "supply",
    [
        [["Plant", "Supply"], ["Lille", 30]],
        [["Plant", "Lille"], ["Supply", 30]],
        [["Lille", "Hub"], [30, 0]],
        [["Lille"], [30]],
        [[None, "Supply", None], ["Lille", "30", None], [None] * 3, ["Gent", 0, None], [None] * 3],
    ],
)
def test_quantities_may_be_in_columns_or_rows(supply):
    assert call("TP_LANES", LANES, supply, DEMAND) == RESULT


def test_places_may_be_numbers():
    grid = call("TP_LANES", [[1.0, 3.0, 4], ["2", 3.0, 5]], [[1.0, 10], [2.0, 20]], [[3.0, 40]], "max")
    assert [row[:2] for row in grid[3:]] == [["Total profit", 140], ["Unmet demand", 10], ["Unmet at 3", 10]]


@pytest.mark.parametrize(
    ("lanes", "supply", "message"),
    [
        ([["Lille", "Hub", "one", None, None], *LANES[1:]], SUPPLY, "row 1, Cost: 'one' is not a number"),
        ([["Lille", "Oslo", "one"], ["Gent", "Porto", 2]], [*SUPPLY, ["Gent", 9]], "row 1, Cost"),
        ([HEADER, ["Lille", None, 1, 1, 1]], SUPPLY, "row 2, To: the name is missing"),
        ([["Lille", "Porto", 1, "x"]], SUPPLY, "row 1, Capacity"),
        ([[*HEADER[:3], "Weight", ""], *LANES], SUPPLY, "(Weight) holds numbers of unknown meaning"),
        ([row[:2] for row in LANES], SUPPLY, "3 to 5 columns"),
        ([HEADER], SUPPLY, "lanes is empty"),
        (CellError("#REF!"), SUPPLY, "#REF!"),
        (LANES, [["Lille", "thirty"], ["Hub", 1]], "position 1 (Lille): 'thirty'"),
        (LANES, [["Lille", 30], ["Hub", None]], "missing"),
        (LANES, [["Lille", 30], [None, 30]], "position 2: the name is missing"),
        (LANES, 30, "two columns or two rows"),
        (LANES, [["Lile", 30]], "Did you mean 'Lile'"),
    ],
)
def test_a_fault_is_named(lanes, supply, message):
    ((code, text),) = call("TP_LANES", lanes, supply, DEMAND)
    assert code == "#VALUE!"
    assert message in text


def test_a_bottleneck_is_not_available():
    assert call("TP_LANES", LANES[:2], SUPPLY, DEMAND)[0][0] == "#N/A"
