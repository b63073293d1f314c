import pytest
from hypothesis import given
from hypothesis import strategies as st

from tpxl.cells.number_text import AmbiguousNumberError, decimal_mark_of, parse_number

SPELLINGS = {
    " 12 ": 12, "+3": 3, "−4": -4, "5-": -5, "(6)": -6, "$ (7.50)": -7.5, "($7.50)": -7.5, "-$2": -2, "$-2": -2,
    "4,5": 4.5, ".5": 0.5, "5.": 5, "0,125": 0.125, "1234.567": 1234.567, "1 250": 1250, "1\u202f250,5": 1250.5,
    "1'250.5": 1250.5, "1,234.5": 1234.5, "1.234,5 €": 1234.5, "1.000.000": 1e6, "12,34,567": 1234567, "$1,200": 1200,
    "Rs. 40": 40, "R$ 4,50": 4.5, "12 kr.": 12, "3 EUR": 3, "1.234E+03": 1234, "1,5e-1": 0.15, "7%": 0.07,
    "12,5 %": 0.125, " $-   ": 0, "\u200b8": 8, "007": 7, "\uff18\uff0e\uff15": 8.5,
}  # fmt: skip


@pytest.mark.parametrize(("text", "value"), SPELLINGS.items())
def test_a_spelling_with_one_meaning_needs_no_mark(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize(
    "text",
    ["", "-", "S1", "KR1", "1 2", "1,2,3", "1.2.2024", "1/2", "2024-01-02", "12:30", "(5", "--5", "nan", "inf",
     "1e999", "1_000", "2²", "5 kg", "1,23.4", "1 234,567.8", "5M", "$", "."],
)  # fmt: skip
def test_other_text_is_not_a_number(text):
    assert parse_number(text) is None


@pytest.mark.parametrize(("text", "with_point", "with_comma"), [("1,234", 1234, 1.234), ("-12.500 €", -12.5, -12500)])
def test_three_digits_after_one_mark_need_the_decimal_mark(text, with_point, with_comma):
    with pytest.raises(AmbiguousNumberError, match="could mean"):
        parse_number(text)
    assert (parse_number(text, "."), parse_number(text, ",")) == (with_point, with_comma)


@pytest.mark.parametrize(
    ("texts", "mark"),
    [(["1,234", "2.5"], "."), (["1.234", "2,5"], ","), (["1.000.000"], ","), (["1,234", "7", "St. Ives"], None),
     (["2.5", "2,5"], None)],
)  # fmt: skip
def test_neighbours_show_the_decimal_mark(texts, mark):
    assert decimal_mark_of(texts) == mark


@given(
    st.integers(-(10**12), 10**12),
    st.integers(0, 4),
    st.sampled_from([".", ".,", ". ", ".'", ",", ",.", ", ", ",\u00a0"]),
    st.sampled_from(["{}", " {} ", "€{}", "{} €", "USD {}"]),
)
def test_formatted_numbers_read_back(count, places, marks, frame):
    value = count / 10**places
    text = f"{value:,.{places}f}".translate({ord("."): marks[0], ord(","): marks[1:]})
    assert parse_number(frame.format(text), marks[0]) == value
