"""Any problem, in any mix of layout and spelling, reads back as it was written."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.problem_files import assert_reads, beside, stacked, turned, write_csv, write_ods, write_xlsx

TOWNS = [
    "Århus",
    "São Paulo",
    "Łódź",
    "St. Ives",
    "Paris, TX",
    'The "Mill"',
    "東京",
    "A",
    "M",
    "X",
    "Depot 7",
    "O'Hare",
    "[red]",
    "Fès",
]
SPELLINGS = [("{}", "."), (" {} ", ","), ("${}", ".,"), ("{} €", ",."), ("{}", ",\u00a0"), ("CHF {}", ".'")]
WORDS = [("Supply", "Demand"), ("CAPACITY", "Requirement:"), ("Output (t)", "need"), ("Available", "Total demand")]


@st.composite
def problems(draw):
    m, n = draw(st.integers(1, 5)), draw(st.integers(1, 5))
    names = draw(st.permutations(TOWNS))
    cost = st.integers(-3, 9) | st.integers(0, 10**7).map(lambda cents: cents / 100) | st.none()
    quantity = st.integers(0, 9) | st.integers(0, 50_000)
    costs = [[draw(cost) for _ in range(n)] for _ in range(m)]
    costs[0][0] = 60_000.25  # Never a plan, and proof of the decimal mark.
    return names[:m], names[m : m + n], costs, [draw(quantity) for _ in range(m)], [draw(quantity) for _ in range(n)]


def spelled(rows, frame, marks):
    def text(value):
        digits = f"{value:,.{0 if isinstance(value, int) else 2}f}"
        return frame.format(digits.translate({ord("."): marks[0], ord(","): marks[1:]}))

    return [[text(cell) if isinstance(cell, int | float) else cell for cell in row] for row in rows]


def saved(draw, rows, folder):
    """With decoration around it, in some format."""
    if draw(st.booleans()):
        rows = beside(rows, [[None], ["see note, below"]], gap=draw(st.integers(0, 2)))
    rows = [[None] * left + row for left in [draw(st.integers(0, 2))] for row in rows]
    rows = (
        stacked(
            draw(st.sampled_from([[], [["Freight rates"]], [["Q3"], ["by A. N. Other"]]])), gap=draw(st.integers(0, 2))
        )
        + rows
    )
    write = draw(st.sampled_from([write_csv, write_csv, write_xlsx, write_ods]))
    if write is write_csv or draw(st.booleans()):
        rows = spelled(rows, *draw(st.sampled_from(SPELLINGS)))
    if write is write_csv:
        return write(folder / "a.csv", rows, draw(st.sampled_from(",;\t")), draw(st.sampled_from(["utf-8", "utf-16"])))
    return write(folder / f"a.{write.__name__.removeprefix('write_')}", rows)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("round_trip")


@settings(max_examples=150)
@given(problems(), st.data())
def test_a_tableau_reads_back(folder, problem, data):
    sources, destinations, costs, supply, demand = problem
    draw = data.draw
    has, needs = draw(st.sampled_from([*WORDS, (None, None)]))
    closed = draw(st.sampled_from([None, "-", "n/a"]))
    rows = [[None, *destinations, has]]
    for name, line, quantity in zip(sources, costs, supply, strict=True):
        rows.append([name, *(closed if cost is None else cost for cost in line), quantity])
    rows.append([needs, *demand, draw(st.sampled_from([None, sum(supply)]))])
    for _ in range(2):
        if draw(st.booleans()):
            rows.insert(draw(st.sampled_from([0, 1] if has else [0])), rows.pop())
        if draw(st.booleans()):
            rows.insert(draw(st.integers(1, len(rows))), [])
        rows = turned(rows)
    if has and draw(st.booleans()):
        rows = turned(rows)
    assert_reads(saved(draw, rows, folder), costs, supply, demand, (sources, destinations))


@settings(max_examples=80)
@given(problems(), st.data())
def test_a_lane_list_reads_back(folder, problem, data):
    sources, destinations, costs, supply, demand = problem
    draw = data.draw
    has, needs = draw(st.sampled_from(WORDS))
    lanes = [
        [a, b, cost] for a, line in zip(sources, costs, strict=True) for b, cost in zip(destinations, line, strict=True)
    ]
    tables = [
        [draw(st.sampled_from([["From", "To", "Cost"], ["Origin", "Destination", "Rate per ton"]])), *lanes],
        [["Plant", has], *draw(st.permutations([list(pair) for pair in zip(sources, supply, strict=True)]))],
        [["Name", needs], *draw(st.permutations([list(pair) for pair in zip(destinations, demand, strict=True)]))],
    ]
    rows = draw(st.sampled_from([stacked, beside]))(*draw(st.permutations(tables)), gap=draw(st.integers(1, 2)))
    assert_reads(saved(draw, rows, folder), costs, supply, demand, (sources, destinations))
