"""Workbooks: what calamine hides, sheets, named ranges and limits."""

import re
import tracemalloc
import zipfile
from pathlib import Path

import pytest
import xlsxwriter
from openpyxl.workbook.defined_name import DefinedName

from tests.problem_files import (
    COSTS,
    DEMAND,
    DESTINATIONS,
    SOURCES,
    SUPPLY,
    assert_reads,
    changed,
    matrix,
    stacked,
    tableau,
    write_csv,
    write_ods,
    write_xlsx,
)
from tpxl import InputError, LimitError, read_problem
from tpxl.reading.formats import limits

_ = None
ONES = tableau([[1] * 4] * 3)
XLS = Path(__file__).with_name("saved_by_libreoffice.xls")
"""Sheet Good is `tableau()` with C3 as a formula; Bad has =1/0 in C3; the names Costs, Supply and Demand are Good's."""


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.xlsx"


def naming(**ranges):
    def define(book):
        for name, cells in ranges.items():
            book.defined_names[name] = DefinedName(name, attr_text=cells if "!" in cells else f"Sheet1!{cells}")

    return define


def rewrite_sheet(path, change):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts["xl/worksheets/sheet1.xml"] = change(parts["xl/worksheets/sheet1.xml"].decode()).encode()
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


def write_with_formula(path, value):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for index, row in enumerate(tableau()):
            sheet.write_row(index, 0, row)
        sheet.write_formula("C3", "=25/2", None, value)
    return path


def test_a_formula_gives_its_saved_value(path):
    assert_reads(write_with_formula(path, 12.5))


def test_a_formula_without_a_value_is_a_fault(path):
    for saved in (lambda: write_xlsx(path, changed(tableau(), C3="=25/2")), lambda: write_with_formula(path, 0)):
        with pytest.raises(InputError, match="Sheet1!C3: the formula was saved without its value"):
            read_problem(saved())


def test_a_formula_that_gives_empty_text_closes_its_route(path):
    write_xlsx(path, changed(tableau(), C3='=""'))
    rewrite_sheet(path, lambda xml: xml.replace('<c r="C3">', '<c r="C3" t="str">'))
    assert read_problem(path).closed.nonzero() == (1, 1)


def test_faults_outside_the_problem_do_not_matter(path):
    plan = [[*row, "=SUM(B8:E8)"] for row in matrix([[0] * 4] * 3)]
    assert_reads(write_xlsx(path, stacked(tableau(corner="=SUM(F2:F4)"), plan, [["Total cost", "#NAME?"]])))


def test_errors_are_found_in_cells_that_have_no_address(path):
    write_xlsx(path, changed(tableau(), A1="From", C3="#N/A"))
    with pytest.raises(InputError, match="C3: #N/A is an error"):
        read_problem(rewrite_sheet(path, lambda xml: re.sub(r' r="\w+"', "", xml)))


def test_a_logical_value_is_not_a_cost(path):
    with pytest.raises(InputError, match="C3: TRUE is a logical value"):
        read_problem(write_xlsx(path, changed(tableau(), C3=True)))


def test_a_percentage_is_its_fraction(path):
    assert read_problem(write_xlsx(path, changed(tableau(), B2="8.5%"))).costs[0, 0] == 0.085


def test_a_merged_cost_counts_for_each_route_under_it(path):
    write_xlsx(path, tableau(), lambda book: book.active.merge_cells("B2:C2"))
    assert_reads(path, [[8.5, 8.5, 10.25, 9], *COSTS[1:]])


def test_a_merged_supply_is_not_counted_twice(path):
    with pytest.raises(InputError, match="F3: the quantity is missing"):
        read_problem(write_xlsx(path, tableau(), lambda book: book.active.merge_cells("F2:F3")))


def test_hidden_rows_are_read_with_a_warning(path):
    write_xlsx(path, tableau(), lambda book: setattr(book.active.row_dimensions[3], "hidden", True))
    assert "hidden rows or columns" in assert_reads(path).warnings[0]


def test_several_sheets_with_problems_are_listed(path):
    write_xlsx(path, Notes=[["Read me"]], May=ONES, **{"Week's end": tableau()})
    with pytest.raises(InputError, match=r"May!A1:F5 and 'Week''s end'!A1:F5\. Choose with --sheet"):
        read_problem(path)
    assert_reads(path, sheet="week's END")
    assert_reads(path, cells="'Week''s end'!A1:F5")
    with pytest.raises(InputError, match=r"no sheet 'June'\. It has 'Notes', 'May' and"):
        read_problem(path, "June")


def test_a_hidden_sheet_is_read_only_if_asked_for_or_alone(path):
    def hide(book):
        book["Old"].sheet_state = "hidden"

    assert_reads(write_xlsx(path, tableau(), hide, Old=ONES))
    assert_reads(write_xlsx(path, ONES, hide, Old=tableau()), sheet="Old")
    assert "hidden" in assert_reads(write_xlsx(path, [["Hello"]], hide, Old=tableau())).warnings[0]


@pytest.mark.parametrize(
    "ranges",
    [
        {"Costs": "$B$8:$E$10", "Supply": "$F$8:$F$10", "Demand": "$B$11:$E$11"},
        {"COSTS": "A7:E10", "supply": "F8:F10", "demand": "B11:E11"},
    ],
)
def test_named_ranges_say_where_the_problem_is(ranges, path):
    assert_reads(write_xlsx(path, stacked(ONES, tableau()), naming(**ranges)))


def test_named_ranges_may_be_larger_than_their_data_and_give_the_goal(path):
    rows = [
        ["max", _, *DESTINATIONS],
        [_, _, *DEMAND],
        *([n, s, *c] for n, s, c in zip(SOURCES, SUPPLY, COSTS, strict=True)),
    ]
    write_xlsx(path, [*rows, ["Left behind"]], naming(Costs="C3:V22", Supply="B3:B22", Demand="C2:V2", Goal="A1"))
    assert assert_reads(path).problem.maximize


def test_a_fault_in_a_named_range_has_its_address(path):
    with pytest.raises(InputError, match="Sheet1!F3: the quantity is missing"):
        read_problem(write_xlsx(path, changed(tableau(), F3=_), naming(Costs="B2:E4", Supply="F2:F4", Demand="B5:E5")))


def test_a_row_just_past_the_named_ranges_is_pointed_out(path):
    write_xlsx(path, tableau(), naming(Costs="B2:E3", Supply="F2:F3", Demand="B5:E5"))
    with pytest.warns(UserWarning, match="F4 holds a number just past"):
        read_problem(path)


def test_the_projects_own_template_is_read():
    problem = read_problem(Path(__file__).parents[2] / "workbook_templates/compare.xlsx")
    assert (problem.supply.tolist(), problem.costs[0].tolist()) == ([7, 9, 18], [19, 30, 50, 10])
    assert problem.sources == ("Lille", "Lyon", "Turin")


@pytest.mark.parametrize("stray", ["XFD1048576", "Z1048576", "XFD900"])
def test_a_stray_cell_costs_nothing(stray, path):
    write_xlsx(path, stacked([], [], tableau()), lambda book: book.active.__setitem__(stray, 1))
    assert_reads(path)
    tracemalloc.start()
    reading = assert_reads(path, cells="B4:E6,F4:F6,B7:E7")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5_000_000
    assert reading.parts["costs"] == "Sheet1!B4:E6"


def test_a_table_far_from_the_corner_keeps_its_addresses(path):
    def place(book):
        for row, cells in enumerate(changed(tableau(), C3="#N/A"), 900_000):
            for column, cell in enumerate(cells, 703):
                book.active.cell(row, column, cell)

    with pytest.raises(InputError, match="Sheet1!AAC900002: #N/A"):
        read_problem(write_xlsx(path, [["Title"]], place))


def test_ods_is_read_with_its_names(tmp_path):
    assert_reads(write_ods(tmp_path / "a.ods", tableau()))
    names = "".join(
        f'<table:named-range table:name="{name}" table:cell-range-address="$Sheet1.{cells}"/>'
        for name, cells in {"Costs": "$B$8:.$E$10", "Supply": "$F$8:.$F$10", "Demand": "$B$11:.$E$11"}.items()
    )
    assert_reads(write_ods(tmp_path / "a.ods", stacked(ONES, tableau()), names))


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ('table:formula="of:=1/0"><text:p>#DIV/0!</text:p></table:table-cell>', "C3: #DIV/0! is an error"),
        ('table:formula="of:=1+1"/>', "C3: the formula was saved without its value"),
        ('table:number-columns-repeated="9000000" office:value-type="float" office:value="1"/>', "45,000,025 cells"),
    ],
)
def test_faults_in_ods_are_named(cell, message, tmp_path):
    with pytest.raises(InputError, match=message):
        read_problem(write_ods(tmp_path / "a.ods", changed(tableau(), C3=f"<table:table-cell {cell}")))


def test_a_stray_cell_in_ods_is_refused_with_its_place(tmp_path):
    gap = '<table:table-cell table:number-columns-repeated="16383"/>'
    with pytest.raises(LimitError, match="reaches to XFD405"):
        read_problem(write_ods(tmp_path / "a.ods", [*tableau(), *[[]] * 399, [gap, "stray"]]))


def test_xls_is_read_with_its_names_and_errors():
    assert assert_reads(XLS).parts["supply"] == "Good!F2:F4"
    assert_reads(XLS, cells="Good!A1:F5")
    with pytest.raises(InputError, match="Bad!C3: #DIV/0! is an error"):
        read_problem(XLS, "Bad")


def test_a_file_is_read_by_what_it_holds(tmp_path):
    assert_reads(write_xlsx(tmp_path / "workbook.csv", tableau()))
    assert_reads(write_csv(tmp_path / "text.xls", tableau(), "\t"))


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda content: b"", "is empty"),
        (lambda content: content[: len(content) // 2], "is damaged"),
        (lambda content: content[:900] + bytes(2000) + content[2900:], "is damaged"),
        (lambda content: b"not a workbook", "is damaged"),
        (lambda content: XLS.read_bytes()[:1500], "is damaged"),
        (lambda content: limits.OLE_MAGIC + "EncryptedPackage".encode("utf-16-le"), "is encrypted"),
    ],
)
def test_a_spoilt_file_gets_one_line(spoil, message, path):
    path.write_bytes(spoil(write_xlsx(path, tableau()).read_bytes()))
    with pytest.raises(InputError, match=rf"^[^\n]*a\.xlsx {message}[^\n]*$"):
        read_problem(path)


def test_broken_xml_and_missing_files_get_one_line(path):
    with pytest.raises(InputError, match="does not exist"):
        read_problem(path)
    with pytest.raises(InputError, match="is damaged"):
        read_problem(rewrite_sheet(write_xlsx(path, tableau()), lambda xml: xml[:-200]))


@pytest.mark.parametrize("write", [write_xlsx, write_ods, write_csv])
@pytest.mark.parametrize("limit", ["MAX_CELLS", "MAX_FILE_BYTES"])
def test_a_file_past_a_limit_is_refused(write, limit, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, limit, 20)
    with pytest.raises(LimitError):
        read_problem(write(tmp_path / "a", tableau()))
