import pytest

from tpxl.cells.estimates import estimate_in
from tpxl.cells.values import CellFault, read_cost, read_quantity

CORNERS = {
    "8..12": (8, 8, 12, 12), " 8 .. 12 ": (8, 8, 12, 12), "8…12": (8, 8, 12, 12), "[8,12]": (8, 8, 12, 12),
    "(8, 12)": (8, 8, 12, 12), "-2.5..0.5": (-2.5, -2.5, 0.5, 0.5), "$8..$12": (8, 8, 12, 12),
    "8..10..15": (8, 10, 10, 15), "(8, 10, 15)": (8, 10, 10, 15), "(8,10,15)": (8, 10, 10, 15),
    "(100, 200, 300)": (100, 200, 200, 300), "(1,5; 2; 2,5)": (1.5, 2, 2, 2.5), "1,5..2,5": (1.5, 1.5, 2.5, 2.5),
    "(8, 9, 11, 15)": (8, 9, 11, 15), "0..0": (0, 0, 0, 0), (8, 12): (8, 8, 12, 12), (8, 10, 15): (8, 10, 10, 15),
}  # fmt: skip


@pytest.mark.parametrize(("cell", "corners"), CORNERS.items())
def test_an_estimate_gives_four_corners_and_is_refused_as_a_number(cell, corners):
    assert estimate_in(cell) == corners
    for read in (read_cost, read_quantity):
        with pytest.raises(CellFault, match="TP_CRISP"):
            read(cell)


@pytest.mark.parametrize("cell", [None, 8, "8.5", "x", "Lille", "A..B", "8..", "0...5", "(3)", "(1,250)", "(7,50)x"])
def test_other_cells_hold_no_estimate(cell):
    assert estimate_in(cell) is None


@pytest.mark.parametrize(
    ("cell", "cause"),
    [("12..8", "out of order"), ((8, 15, 10), "out of order"), ("1..2..3..4..5", "2, 3 or 4"), ((8, None), "2, 3 or 4"),
     ("1,000..2,000", "could mean"), ("(8,12)", "Write 8..12 or -8.12")],
)  # fmt: skip
def test_a_faulty_estimate_is_named(cell, cause):
    with pytest.raises(CellFault, match=cause):
        estimate_in(cell)


@pytest.mark.parametrize("read", [estimate_in, read_cost])
def test_three_corners_that_are_also_a_negative_number_are_never_guessed(read):
    with pytest.raises(CellFault, match=r"Write 100\.\.200\.\.300 and use TP_CRISP, or write -100200300"):
        read("(100,200,300)")


def test_accountants_negatives_with_one_meaning_stay_numbers():
    cells = ["(3)", "(1,250)", "(1,250,000)", "$(100,200,300)"]
    assert [read_cost(cell, ".") for cell in cells] == [-3, -1250, -1250000, -100200300]
