"""CSV and TSV: encodings, separators, decimal marks and broken lines."""

import codecs

import pytest

from tests.problem_files import (
    assert_reads,
    reading_of,
    tableau,
    write_csv,
)
from tpxl import InputError, read_problem

THOUSANDS = "|A|B|Supply\nP|4|6|1{0}200\nQ|5|3|800\nDemand|1{0}500|500|\n"


@pytest.fixture
def save(tmp_path):
    def saved(content):
        path = tmp_path / "a.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return saved


@pytest.fixture
def plain(tmp_path):
    return write_csv(tmp_path / "plain.csv", tableau()).read_text(encoding="utf-8")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize(("separator", "line_end"), [(",", "\n"), (";", "\r\n"), ("\t", "\r"), ("|", "\r\r\n")])
def test_encodings_separators_and_line_ends(encoding, separator, line_end, tmp_path):
    assert_reads(write_csv(tmp_path / "a.txt", tableau(), separator, encoding, line_end))


def test_one_stray_byte_does_not_spoil_the_other_names(save, plain):
    assert "line 6" in assert_reads(save(plain.encode() + b"caf\xe9\n")).warnings[0]


def test_another_code_page_can_be_named(save, plain):
    path = save(plain.replace("Orléans", "Łódź").replace("Nîmes", "Brno").encode("cp1250"))
    assert "--encoding" in assert_reads(path, names=False).warnings[0]
    assert read_problem(path, encoding="cp1250").sources[0] == "Łódź"


@pytest.mark.parametrize("first", ["sep=:", "SEP=:", '"sep=:"', "\ufeffsep=:"])
def test_a_sep_line_names_the_separator(first, save, plain):
    assert_reads(save(f"{first}\r\n{plain.replace(',', ':')}"))


@pytest.mark.parametrize("separator", [";", "\t", ","])
def test_decimal_commas(separator, tmp_path):
    rows = [[cell and str(cell).replace(".", ",") for cell in row] for row in tableau()]
    assert_reads(write_csv(tmp_path / "a.csv", [["Freight, March, in €"], *rows], separator))


def test_decimal_commas_everywhere_are_not_separators(save):
    assert_reads(save("1,5;2,5;3,5\n4,5;5,5;6,5\n7,5;2,5;\n"), [[1.5, 2.5], [4.5, 5.5]], [3.5, 6.5], [7.5, 2.5], False)


@pytest.mark.parametrize(("group", "cost", "supply"), [(".", "4,0", 1200), (",", "4.0", 1200), (".", "4.0", 1.2)])
def test_one_cell_settles_the_decimal_mark_for_the_file(group, cost, supply, save):
    assert read_problem(save(THOUSANDS.format(group).replace("|4|", f"|{cost}|").replace("|", ";"))).supply[0] == supply


@pytest.mark.parametrize(("group", "large", "small"), [(".", ",", "."), (",", ".", ",")])
def test_an_unsettled_mark_is_asked_for(group, large, small, save):
    path = save(THOUSANDS.format(group).replace("|", ";"))
    with pytest.raises(InputError, match=r"a\.csv!D2: '1.200' could mean 1.2 or 1200\. Choose with --decimal-mark"):
        read_problem(path)
    assert [read_problem(path, decimal_mark=mark).supply[0] for mark in (large, small)] == [1200, 1.2]


def test_both_marks_in_a_file_settle_nothing(save):
    with pytest.raises(InputError, match="could mean"):
        read_problem(save(THOUSANDS.format(".").replace("|4|6|", "|4.5|6,5|")))


def test_commas_as_separators_imply_a_decimal_point(save):
    assert read_problem(save(THOUSANDS.format(".").replace("|", ","))).supply[0] == 1.2
    with pytest.warns(UserWarning, match="'1,200' was read as a thousands mark"):
        assert read_problem(save(',A,Supply\nP,4,"1,200"\nDemand,900,\n')).supply[0] == 1200


@pytest.mark.parametrize("mark", ".,")
def test_long_rows_are_read_like_short_ones(mark, tmp_path):
    costs = [[row + column / 8 - 2 for column in range(30)] for row in range(3)]
    costs[1][9] = None
    rows = [[*(cost if cost is None else str(cost).replace(".", mark) for cost in row), 10] for row in costs]
    assert_reads(write_csv(tmp_path / "a.csv", [*rows, [1] * 30], ";"), costs, [10] * 3, [1] * 30, names=False)


def test_trailing_blanks_and_spaces_after_separators_do_not_matter(save, plain):
    assert assert_reads(save(plain.replace(",\n", "\n").replace(",", ", ").replace("Lille", '"Lille"'))).warnings == []


def test_a_dash_that_a_number_format_made_is_zero(save, plain):
    assert read_problem(save(plain.replace(",6,", ", -   ,").replace(",13,", ", $-   ,"))).closed.sum() == 0


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("12.5", "12,5", "line 3 has 7 fields and the heading has 6"),
        (",12.5", "", "F3: the quantity is missing"),
        ("Nîmes", '"Nîmes', "line 3: a quotation mark is never closed"),
        (",Zürich", "Zürich", "line 2 has 6 fields and the heading has 5"),
        (",13,", ",#DIV/0!,", "D3: #DIV/0! is an error value"),
        (",13,", ",=B2+1,", r"D3: '=B2\+1' is not a number"),
        ("Lille", "Lil\0le", "line 4 holds a NUL"),
        (",13,", ",NaN,", "D3: 'NaN' is not a number"),
    ],
)
def test_a_broken_line_is_named(old, new, message, save, plain):
    with pytest.raises(InputError, match=message):
        read_problem(save(plain.replace(old, new)))


def test_a_file_that_is_cut_off_is_never_read_in_silence(save, plain):
    for length in range(len(plain) - 2):
        try:
            reading = reading_of(save(plain[:length]))
        except InputError:
            continue
        assert any("cut off" in warning for warning in reading.warnings), plain[:length]


def test_a_short_line_does_not_close_routes(save):
    with pytest.raises(InputError, match="D3: line 3 ends before this cost"):
        read_problem(save(",Supply,A,B\nDemand,,5,5\nP,10,3\n"))


def test_a_lane_with_an_unquoted_decimal_comma_is_refused(save):
    with pytest.raises(InputError, match="line 2 has 4 fields"):
        read_problem(save("From,To,Cost\nP,A,8,5\n\nPlant,Supply\nP,5\n\nStore,Demand\nA,5\n"))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (codecs.BOM_UTF8 + b" \r\n", "is empty"),
        (b",,\n,,\n", "is empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "is not a workbook or a CSV file"),
        (b"<html><table><tr><td>1</td></tr></table></html>", "is not a workbook or a CSV file"),
        (codecs.BOM_UTF16_LE + b"a", "is damaged"),
    ],
)
def test_what_is_not_a_table_gets_one_line(content, message, save):
    with pytest.raises(InputError, match=rf"^[^\n]*a\.csv {message}[^\n]*$"):
        read_problem(save(content))
