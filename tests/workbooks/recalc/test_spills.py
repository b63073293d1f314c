import numpy as np
import pytest

from tests.workbooks.recalc.books import (
    RANGES,
    VAM_SPILL,
    by_openpyxl,
    by_xlsxwriter,
    changed,
    only_result,
    optimum,
    parts,
    patched,
    read,
    recalculated,
)
from tpxl.cells.values import CellError
from tpxl.workbooks.recalc import Recalculation

BARE = {"H2": f"=TP_VAM({RANGES},A1)", "A1": "plan", "H20": "=ROWS(H2#)"}


def test_a_formula_without_metadata_spills_and_is_marked_for_excel():
    members = parts(recalculated(by_openpyxl({"H2": f"=TP_VAM({RANGES})"})))
    assert b'<c r="H2" cm="1"><f t="array" ref="H2:K6">' in members["xl/worksheets/sheet1.xml"]
    assert b'fDynamic="1"' in members["xl/metadata.xml"]
    assert b"/xl/metadata.xml" in members["[Content_Types].xml"]
    assert b"sheetMetadata" in members["xl/_rels/workbook.xml.rels"]


def test_a_spill_grows_and_shrinks_after_openpyxl_has_edited_the_file():
    small = recalculated(by_openpyxl(BARE))
    large = recalculated(changed(small, {"A1": None}))
    assert (read(large, "H2:K6"), read(large, "H20")) == (VAM_SPILL, 5)
    small = recalculated(changed(large, {"A1": "plan"}))
    assert (read(small, "H2:K6"), read(small, "H20")) == ([*VAM_SPILL[:3], [""] * 4, [""] * 4], 3)


@pytest.mark.parametrize(
    ("cells", "change", "cause"),
    [
        ({"J3": "mine"}, None, "J3 is in the way"),
        ({"J3": '=""'}, None, "J3 is in the way"),
        ({}, lambda book: book.active.merge_cells("K4:L4"), "K4:L4 is merged"),
    ],
)
def test_a_blocked_spill_is_an_error_that_names_the_obstacle(cells, change, cause):
    recalculation = Recalculation(by_openpyxl(BARE | {"H21": "=H2+1"} | cells, change))
    assert recalculation.results[0].notes == (f"#SPILL!: the result needs H2:K4, and {cause}.",)
    assert read(recalculation.workbook(), "H21") == "#VALUE!"


def test_of_two_spills_that_cross_one_is_blocked():
    content = recalculated(by_openpyxl({"I1": "=_xlfn.SEQUENCE(3)", "H2": "=_xlfn.SEQUENCE(1,3)"}))
    assert {read(content, "I1"), read(content, "H2")} == {1, "#VALUE!"}


def test_what_blocks_a_spill_survives_and_removing_it_frees_the_spill():
    blocked = recalculated(by_openpyxl(BARE | {"J3": "mine"}))
    assert read(blocked, "H2:J3") == [["#VALUE!", "", ""], ["", "", "mine"]]
    assert read(recalculated(changed(blocked, {"J3": None})), "H2:K4") == VAM_SPILL[:3]


def test_a_spill_stops_at_the_edge_of_the_sheet():
    assert only_result(by_openpyxl({"XFD1": f"=TP_VAM({RANGES})"})).values == [[CellError("#SPILL!")]]


def test_a_spill_over_its_own_input_is_circular():
    assert "circular" in only_result(by_openpyxl({"A7": f"=TP_VAM({RANGES})+B8"})).notes[0]


def test_a_spill_of_forty_thousand_cells_is_laid_out():
    ones = "_xlfn.SEQUENCE(200,1,1,0)"
    cells = {"H1": f'=TP_NWC(_xlfn.SEQUENCE(200,200),{ones},{ones},"plan")', "A9": "=TP_COST({1},{1},{1})*SUM(H1#)"}
    assert Recalculation(by_openpyxl(cells)).results[1].values == [[200]]


def test_a_fixed_array_from_excel_keeps_its_range():
    def fill(book, sheet):
        sheet.write_array_formula("H2:K4", f"{{=TP_VAM({RANGES})}}")
        sheet.write_array_formula("H9:K9", "{=TRANSPOSE(F2:F4)}")

    recalculation = Recalculation(by_xlsxwriter(fill))
    assert "cut to the array formula's fixed range, H2:K4" in recalculation.results[0].notes[0]
    assert read(recalculation.workbook(), "H2:K5") == [*VAM_SPILL[:3], [""] * 4]
    assert read(recalculation.workbook(), "H9:K9") == [[7, 9, 18, "#N/A"]]


def test_shared_formulas_that_spill_each_become_an_array():
    content = by_openpyxl({"H2": "=1", "H9": "=2"})
    first = '<f t="shared" ref="H2:H9" si="0">TP_VAM($B$2:$E$4,$F$2:$F$4,$B$5:$E$5)</f>'
    content = recalculated(patched(patched(content, "<f>1</f>", first), "<f>2</f>", '<f t="shared" si="0"/>'))
    assert read(recalculated(content), "H9:K13") == VAM_SPILL
    assert b"shared" not in parts(content)["xl/worksheets/sheet1.xml"]


@pytest.mark.parametrize(
    "reader", [None, "=SUM(Big!A1:B2)", '=SUM(INDIRECT("Big!A1:B2"))', "=SUM(OFFSET(Big!CZ1,0,-103,2,2))"]
)
def test_a_large_range_is_read_with_the_spill_that_lands_in_it(reader):
    costs = np.random.default_rng(1).integers(1, 99, (101, 101))
    costs[:, -1] = 1

    def fill(book, sheet):
        big = book.add_worksheet("Big")
        for row, values in enumerate(costs[:, :-1].tolist()):
            big.write_row(row, 0, values)
        big.write_dynamic_array_formula("CW1", "=_xlfn.SEQUENCE(101,1,1,0)")
        sheet.write_formula("H1", "=TP_COST(Big!A2:CW101,_xlfn.SEQUENCE(100,1,101,0),_xlfn.SEQUENCE(101,1,100,0))")
        sheet.write_formula("H2", reader or "=0")

    total = optimum(costs[1:], [101] * 100, [100] * 101)
    assert read(recalculated(by_xlsxwriter(fill)), "H1:H2") == [
        [pytest.approx(total)],
        [costs[:2, :2].sum() * bool(reader)],
    ]


@pytest.mark.parametrize("formula", ["=SEQUENCE(2)", "=FILTER(B2:B4,B2:B4<0)"], ids=["#SPILL!", "#CALC!"])
def test_a_newer_error_is_saved_as_excel_saves_it_and_is_calculated_again_on_opening(formula):
    copy = recalculated(by_openpyxl({"H2": formula, "H3": "in the way"}))
    assert read(copy, "H2") == "#VALUE!"
    assert parts(copy)["xl/worksheets/sheet1.xml"].count(b'<f ca="1"') == 1
    assert recalculated(copy) == copy
