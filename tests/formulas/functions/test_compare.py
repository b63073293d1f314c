import pytest

from tests.formulas.calls import BY_NAME, call, example
from tpxl.cells.values import CellError
from tpxl.formulas.sample import SAMPLE


def test_the_example_has_the_published_totals_and_their_gaps():
    header, *rows = example("TP_COMPARE")
    assert header == ["Method", "Total cost", "Gap %", "PoC %", "vs VAM %", "Rank", "MODI pivots", "Note"]
    totals = {"NWC": 1015, "LCM": 814, "VAM": 779, "TOCM-MT": 743, "Optimal": 743}
    assert [row[0] for row in rows] == list(totals)
    for row, total in zip(rows, totals.values(), strict=True):
        gap = 100 * (total - 743) / 743
        assert row[1:5] == pytest.approx([total, gap, 100 - gap, 100 * (779 - total) / 779])
    assert [row[5] for row in rows] == [4, 3, 2, 1, ""]


def test_the_default_comparison_has_the_methods_with_a_function_of_their_own():
    catalogue = call("TP_METHODS")[1:]
    own = [row[0] for row in catalogue if row[2] != "TP_SOLVE"]
    assert len(own) == 16
    assert all(row[2] in BY_NAME for row in catalogue)
    assert [row[0] for row in call("TP_COMPARE", *SAMPLE, 0)[1:]] == [*own, "Optimal"]
    assert [row[0] for row in call("TP_COMPARE", *SAMPLE, "all")[1:-1]] == [row[0] for row in catalogue]


@pytest.mark.parametrize("methods", ["vogel, nwc", [["VAM"], [None], ["NWC"], [0], [""]], ("VAM", "NWC")])
def test_methods_are_a_list_or_a_range_with_blanks(methods):
    assert [row[0] for row in call("TP_COMPARE", *SAMPLE, methods)[1:]] == ["NWC", "VAM", "Optimal"]


def test_an_error_among_the_methods_is_not_skipped():
    assert call("TP_COMPARE", *SAMPLE, ["VAM", CellError("#REF!")]) == [
        ["#VALUE!", "methods: #REF! is an error value."]
    ]


def test_ahm_is_called_a_reconstruction_wherever_it_is_listed():
    listings = [call("TP_METHODS"), *(call(name, *SAMPLE, "AHM") for name in ("TP_COMPARE", "TP_STEPS", "TP_TIES"))]
    assert all("reconstruction" in str(listing) for listing in [*listings, BY_NAME["TP_AHM"].description])


def test_every_method_has_a_rule_and_a_source():
    header, *rows = call("TP_METHODS")
    assert header == ["Method", "Title", "Formula", "Rule", "Source", "Sourcing", "Caveat"]
    assert all(all(row[:6]) and not any(text.endswith("…") for text in row) for row in rows)
