"""Text with spaces between its columns, and files of numbers alone."""

import pytest

import tpxl
from tests.problem_files import padded, reading_of, turned
from tests.reading.detect.varied import Case
from tpxl import InputError
from tpxl.workbooks.study.selection import Selection

SEEDS = range(15)


def read(folder, text):
    (path := folder / "a.txt").write_text(text, encoding="utf-8")
    return reading_of(path)


def lined_up(rows, justify, gap=2):
    rows = [["" if cell is None else str(cell) for cell in row] for row in padded(rows)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "".join((" " * gap).join(map(justify, row, widths)).rstrip() + "\n" for row in rows)


def joined(rows, space=" "):
    return "".join(space.join(str(cell) for cell in row if cell is not None) + "\n" for row in rows)


SPACINGS = {
    "left": lambda rows: lined_up(rows, str.ljust),
    "right": lambda rows: lined_up(rows, str.rjust),
    "tight": lambda rows: lined_up(rows, str.rjust, 1),
    "one space": joined,
    "three spaces": lambda rows: joined(rows, "   "),
}


@pytest.mark.parametrize("spacing", SPACINGS)
def test_a_table_with_spaces_between_its_columns(spacing, tmp_path):
    for seed in SEEDS:
        case = Case.drawn(seed, numbered=seed % 5 == 0)
        title = case.rng.choice(["", "Freight\n\n", "# 2 stages, see page 14\n", "Problem 3\n"])
        rows = case.perhaps_turned(case.tableau(corner=case.rng.choice([None, "from"])))
        problem = read(tmp_path, title + SPACINGS[spacing](rows)).problem
        case.assert_is(problem)
        assert [*problem.sources, *problem.destinations] == [*map(str, case.sources + case.destinations)]


def test_a_gap_in_lined_up_columns_closes_its_route(tmp_path):
    lines = [
        "          New York  Gent  Porto  Supply",
        "St Ives   4,5             6      30",
        "Le Mans   5         3     2      20",
        "Demand    20        25    5",
    ]
    problem = read(tmp_path, "\n".join(lines) + "\n").problem
    assert problem.costs.tolist() == [[4.5, float("inf"), 6], [5, 3, 2]]
    assert (problem.sources, problem.destinations[0]) == (("St Ives", "Le Mans"), "New York")


def test_lanes_and_lists_with_spaces(tmp_path):
    text = "From To Cost\nA X 4\nA Y 6\nB X 5\nB Y 3\n\nPlant Supply\nA 30\nB 20\n\nStore Demand\nX 20\nY 25\n"
    assert tpxl.solve(read(tmp_path, text).problem).total_cost == 170


@pytest.mark.parametrize("order", ["CSD", "SDC", "SCD", "tableau"])
@pytest.mark.parametrize("sizes", ["one line", "two lines", "none"])
def test_numbers_alone_with_empty_lines_between_the_parts(order, sizes, tmp_path):
    for case in map(Case.drawn, SEEDS):
        m, n = len(case.supply), len(case.demand)
        parts = {"C": case.costs, "S": [case.supply], "D": [case.demand]}
        table = [[[*row, supply] for row, supply in zip(case.costs, case.supply, strict=True)], [case.demand]]
        head = {"one line": [[[m, n]]], "two lines": [[[m], [n]]], "none": []}[sizes]
        space = case.rng.choice(" \t,")
        blocks = head + (table if order == "tableau" else [parts[part] for part in order])
        case.assert_is(read(tmp_path, "\n".join(joined(block, space) for block in blocks)).problem)


@pytest.mark.parametrize("order", ["CSD", "SDC"])
@pytest.mark.parametrize("sized", [True, False])
def test_numbers_alone_without_empty_lines_are_read_or_refused(order, sized, tmp_path):
    for case in map(Case.drawn, SEEDS):
        m, n = len(case.supply), len(case.demand)
        parts = {"C": case.costs, "S": [case.supply], "D": [case.demand]}
        text = joined(([[m, n]] if sized else []) + [row for part in order for row in parts[part]])
        try:
            case.assert_is(read(tmp_path, text).problem)
        except InputError:
            assert m == n


def test_square_numbers_that_fit_two_orders_are_refused_until_the_file_says(tmp_path):
    with pytest.raises(InputError, match="could be read as costs, supply and demand or as supply, demand and costs"):
        read(tmp_path, "2 2\n4 6\n5 3\n30 20\n20 25\n")
    for text in ("2 2\n4 6\n5 3\n\n30 20\n\n20 25\n", "2 2\ndemand 20 25\nsupply 30 20\ncosts\n4 6\n5 3\n"):
        problem = read(tmp_path, text).problem
        assert (problem.supply.tolist(), tpxl.solve(problem).total_cost) == ([30, 20], 170)


def test_rows_may_wrap_and_comments_are_passed_over(tmp_path):
    text = "# from a paper\n2 3  # sizes\n30 20\n20 25 5\n4 6\n1\n5 3\n2\n"
    assert read(tmp_path, text).problem.costs.tolist() == [[4, 6, 1], [5, 3, 2]]


@pytest.mark.parametrize("text", ["2 3\n4 6 1\n5 3 2\n30 20\n20 25\n", "2 3\n4 6 1\n5 3 2\n30 20\n20 25 5 9\n"])
def test_sizes_that_do_not_match_are_refused(text, tmp_path):
    with pytest.raises(InputError, match="sizes 2 and 3"):
        read(tmp_path, text)


@pytest.mark.parametrize(
    "text",
    [
        "2 3\n4 6 1 30\n5 3 2 20\n20 25 5 0\n",
        "2 3\n4 6 1 30\n5 3 2 20\n20 25 5 50\n",
        "4 6 1 30\n5 3 2 20\n20 25 5 0\n",
        "2 3 30 20 20 25 5 4 6 1 5 3 2\n",
        "2 3\n   A B C Supply\nP 4 6 1 30\nQ 5 3 2 20\nDemand 20 25 5\n",
        "Supply\n30 20\nDemand\n20 25 5\nCost matrix\n4 6 1\n5 3 2\n",
        "m = 2\nn = 3\n4 6 1\n5 3 2\nsupply: 30 20\ndemand: 20 25 5\n",
        "     A   B   C  Supply\n-----------\nP    4   6   1   30\nQ    5   3   2   20\n=====\nDemand 20  25   5\n",
        "        20   25    5\n   30    4    6    1\n   20    5    3    2\n",
        "|  | A | B | C | Supply |\n|---|---|---|---|---|\n|P|4|6|1|30|\n|Q|5|3|2|20|\n|Demand|20|25|5||\n",
        ",Demand,20,25,5\nSupply,,1,2,3\n30,P,4,6,1\n20,Q,5,3,2\n",
    ],
)
def test_other_ways_to_write_a_problem(text, tmp_path):
    reading = read(tmp_path, text)
    assert reading.problem.costs.tolist() == [[4, 6, 1], [5, 3, 2]]
    assert (reading.problem.supply.tolist(), reading.problem.demand.tolist()) == ([30, 20], [20, 25, 5])
    assert reading.warnings == []


@pytest.mark.parametrize(
    "text",
    [
        "- 6 1\n5 - 2\n9 9 -\n",
        "W,A,B,C,D\nP,4,6,1,7\nQ,5,3,2,4\nR,9,9,9,\n",
        ",W,A,B,C\n1,P,4,6,1\n2,Q,5,3,2\n3,R,9,9,9\n,Demand,20,25,5\n",
    ],
    ids=["a closed diagonal", "a closed last route", "a running number and a demand"],
)
def test_an_empty_corner_alone_makes_no_supply(text, tmp_path):
    with pytest.raises(InputError, match="found no supply"):
        read(tmp_path, text)


def test_a_study_takes_text_files_and_leaves_out_notes(tmp_path):
    (tmp_path / "p1.txt").write_text("2 3\n4 6 1\n5 3 2\n30 20\n20 25 5\n")
    (tmp_path / "p2.dat").write_text(joined(turned([[4, 5, 20], [6, 3, 25], [30, 20]])))
    (tmp_path / "README.txt").write_text("Two problems from chapter 5 of the course notes.\n")
    selection = Selection().choose(tmp_path)
    assert [case.name for case in selection.cases] == ["p1.txt", "p2.dat"]
    assert "left out: README.txt" in selection.description


def test_a_reading_that_only_habit_chooses_is_warned_of(tmp_path):
    # A 3×2 tableau, or 2×3 costs followed by the demand and the supply. Neither balances.
    (path := tmp_path / "a.txt").write_text("4 6 1\n5 3 12\n7 9 8\n11 20\n")
    reading = reading_of(path)
    assert reading.problem.supply.tolist() == [1, 12, 8]
    assert "could be 2×3 costs, demand and supply" in reading.warnings[0]
