"""How formulas are read and evaluated."""

import datetime

import pytest
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.table import Table

from tests.workbooks.recalc.books import (
    COSTS,
    RANGES,
    TABLEAU,
    VAM_SPILL,
    by_openpyxl,
    by_xlsxwriter,
    only_result,
    optimum,
    patched,
    read,
    recalculated,
)
from tpxl.cells.addresses import moved
from tpxl.cells.values import CellError
from tpxl.workbooks.recalc import Recalculation

VALUE, NOT_AVAILABLE = CellError("#VALUE!"), CellError("#N/A")


def named(**names):
    return lambda book: book.defined_names.update({name: DefinedName(name, attr_text=t) for name, t in names.items()})


@pytest.mark.parametrize(
    "name",
    [
        "tp_vam",
        "[1]!TP_VAM",
        "_xludf.TP_VAM",
        "_xldudf_TP_VAM",
        "_xldudf_XLWINGS_TP_VAM",
        "'C:\\a b\\tpxl.xlam'!TP_VAM",
    ],
)
def test_a_function_is_found_under_any_prefix_or_case(name):
    assert only_result(by_openpyxl({"H2": f"={name}({RANGES})"})).values == VAM_SPILL


@pytest.mark.parametrize(
    "arguments",
    [
        "Costs,SUPPLY,demand",
        "Data!$B$2:$E$4, data!F2:F4, 'Data'!B5:E5",
        "Data!B2:Data!E4,Data!F2:INDEX(Data!F:F,4),Grown",
        'INDIRECT("Costs"),Supply,TRANSPOSE(Demand),,',
        "{19,30,50,10;70,30,40,60;40,8,70,20},{7;9;18},{5,8,7,14}",
        "CHOOSE(2,1,Costs),_xlfn.LET(_xlpm.Costs,Supply,_xlpm.Costs),Demand",
    ],
)
def test_ranges_are_found_however_they_are_written(arguments):
    names = named(
        Costs="Data!$B$2:$E$4",
        Supply="Data!$F$2:$F$4",
        Demand="Data!$B$5:$E$5",
        Grown="OFFSET(Data!$B$5,0,0,1,COUNT(Data!$5:$5))",
    )
    assert only_result(by_openpyxl({"It's a plan!A1": f"=TP_VAM({arguments})"}, names)).values == VAM_SPILL


def test_a_name_on_the_sheet_hides_the_workbooks_name():
    def define(book):
        named(Method='"NWC"')(book)
        book["Data"].defined_names["Method"] = DefinedName("Method", attr_text='"VAM"')

    assert only_result(by_openpyxl({"H2": f"=TP_COST({RANGES},Method)"}, define)).values == [[779]]


def test_whole_columns_stop_at_their_data_and_a_stray_cell_costs_nothing():
    cells = dict.fromkeys(TABLEAU) | {"Costs!XFD1048576": "stray", "A1": "=TP_VAM(Costs!A:D,Costs!F:F,Costs!H:H)"}
    cells |= {f"Costs!{column}{row}": COSTS[row - 1][index] for row in (1, 2, 3) for index, column in enumerate("ABCD")}
    cells |= {f"Costs!F{row}": value for row, value in enumerate([7, 9, 18], 1)}
    cells |= {f"Costs!H{row}": value for row, value in enumerate([5, 8, 7, 14], 1)}
    assert read(recalculated(by_openpyxl(cells)), "A1:D5") == VAM_SPILL


def test_a_range_that_a_stray_cell_stretches_past_the_limit_is_refused():
    cells = {"XFD1048576": 1, "Out!A1": "=TP_VAM(Data!A:XFD,1,1)", "Out!A3": "=SUMPRODUCT(Data!A:XFD*2)"}
    recalculation = Recalculation(by_openpyxl(cells))
    assert recalculation.results[0].values[0][0] == CellError("#NUM!")
    assert "past the limit" in recalculation.warnings[0]


def test_table_columns_are_read():
    cells = {
        f"{column}1": heading for column, heading in zip("BCDEFG", ["a", "b", "c", "d #", "Cap", "x"], strict=True)
    }
    cells |= {"G3": "=T[[#This Row],[Cap]]*2", "I1": "=TP_VAM(T[[a]:[d '#]],t[cap],B5:E5)", "I9": "=COUNTA(T[#All])"}
    content = recalculated(by_openpyxl(cells, lambda book: book.active.add_table(Table(displayName="T", ref="B1:G4"))))
    assert (read(content, "I1:L5"), read(content, "G3"), read(content, "I9")) == (VAM_SPILL, 18, 22)


def test_shared_formulas_move_with_their_cell():
    content = by_openpyxl({"H2": "=1", "H3": "=2", "I2": "NWC", "I3": "VAM"})
    first = '<f t="shared" ref="H2:H3" si="0">TP_COST($B$2:$E$4,$F$2:$F$4,$B$5:$E$5,I2)</f>'
    content = patched(patched(content, "<f>1</f>", first), "<f>2</f>", '<f t="shared" si="0"/>')
    assert read(recalculated(content), "H2:H3") == [[1015], [779]]


def test_moving_a_formula_leaves_text_names_and_functions_alone():
    before = "LOG10(A1)+$A1+A$1+'A1'!B2:C3+SUM(A:B,1:2)&\"A1\"&T[A1]&TAX2024X&Q1!A1+1E5"
    after = "LOG10(B3)+$A3+B$1+'A1'!C4:D5+SUM(B:C,3:4)&\"A1\"&T[A1]&TAX2024X&Q1!B3+1E5"
    assert moved(before, 2, 1) == after


def test_calls_nest_and_feed_each_other_in_any_order_of_cells():
    cells = {
        "A10": '=TP_COST(_xlfn.ANCHORARRAY(A12),F2:F4,B5:E5)-SUMPRODUCT(TP_VAM(B2:E4,F2:F4,B5:E5,"plan"),B2:E4)',
        "A12": "=A20#+B2:E4",
        "A20": f'=TP_VAM({RANGES},"plan")',
    }
    raised = [[cost + extra for cost, extra in zip(*rows, strict=True)] for rows in zip(COSTS, VAM_SPILL, strict=False)]
    assert read(recalculated(by_openpyxl(cells)), "A10") == pytest.approx(optimum(raised) - 779)


@pytest.mark.parametrize(
    "costs",
    ["B2:E4", 'IF(ISNUMBER(B2:E4),ROUND(B2:E4,0),"")', "_xlfn.SWITCH(1,1,B2:E4,2,B2:E4*2)", "_xlfn.IFNA(B2:E4,0)"],
)
def test_a_blank_cost_closes_its_route(costs):
    result = only_result(by_openpyxl({"C4": None, "H2": f"=TP_COST({costs},F2:F4,B5:E5)"}))
    assert (result.values, result.notes) == ([[optimum([*COSTS[:2], [40, None, 70, 20]])]], ())


@pytest.mark.parametrize("cells", [{"C4": "=Z9", "H2": f"=TP_COST({RANGES})"}, {"H2": "=TP_COST(B2:E4*2,F2:F4,B5:E5)"}])
def test_a_blank_that_excel_would_turn_into_zero_is_pointed_out(cells):
    assert "reads Data!C4 as 0" in only_result(by_openpyxl({"C4": None} | cells)).notes[0]


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        (datetime.date(2024, 3, 1), "2024-03-01 is a date"),
        (datetime.time(1, 30), "is a date or time"),
        ("#N/A", "#N/A is an error"),
        ("=1/0", "#DIV/0! is an error"),
        (True, "TRUE is a logical"),
    ],
)
def test_dates_errors_and_logicals_are_not_costs(value, cause):
    result = only_result(by_openpyxl({"C3": value, "H2": f"=TP_VAM({RANGES})"}))
    assert result.values[0][0] == VALUE
    assert cause in result.values[0][1]


def test_a_date_is_recognised_through_a_computed_range():
    content = by_openpyxl({"C3": datetime.date(2024, 3, 1), "H2": "=TP_COST(OFFSET(B2,0,0,3,4),F2:F4,B5:E5)"})
    assert "is a date" in only_result(content).notes[0]


@pytest.mark.parametrize("code", ['0.0" days"', "[Red]#,##0.00 USD", "[$€-407] 0", "General"])
def test_a_number_format_with_letters_is_not_a_date(code):
    content = by_openpyxl({"H2": f"=TP_VAM({RANGES})"}, lambda book: setattr(book.active["B2"], "number_format", code))
    assert only_result(content).values == VAM_SPILL


def test_a_failure_is_a_true_error_that_iferror_catches_and_sum_passes_on():
    cells = {"B2": "x", "B3": "x", "B4": "x", "H2": f"=TP_VAM({RANGES})", "H3": "=SUM(H2:I2)", "H4": "=ISNA(H2)"}
    cells |= {"H5": f'=IFERROR(TP_COST({RANGES}),"none")', "H6": "=TP_VAM(B2:E4)"}
    recalculation = Recalculation(by_openpyxl(cells))
    assert recalculation.results[0].values[0][0] == NOT_AVAILABLE
    assert "(costs, supply, demand, [view]" in recalculation.results[2].values[0][1]
    assert read(recalculation.workbook(), "H2:H6") == [["#N/A"], ["#N/A"], [True], ["none"], ["#VALUE!"]]


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("SUMPRODUCT(--ISNUMBER(A2:F2))", 5),
        ("SUMPRODUCT(COUNTIF(B2:E4,{30,40}))", 4),
        ("SUMPRODUCT(SUMIF(C2:C4,C2:C4,F2:F4))", 16 + 16 + 18),
        ("SUMPRODUCT(IFERROR(MATCH(B2:B4,D2:D4,0),0))", 3 + 2),
        ("SUMPRODUCT(ROUND(F2:F4/4,0))", 2 + 2 + 5),
        ("SUMPRODUCT(LEN(B2:E4))", 23),
        ("SUMPRODUCT(ROW(B2:B4)*COLUMN(B2:C2))", 9 * 5),
        ('SUMPRODUCT(ROW(INDIRECT("7:9")))', 24),
        ("SUM(TAKE(B2:E4,,-1),SEQUENCE(,3))", 90 + 6),
        ("SUM(FILTER(B2:E4,B5:E5>7),FILTER(F2:F4,F2:F4>7),FILTER(F2:F4,F2:F4>99,1))", 68 + 90 + 27 + 1),
        ("SUM(IFERROR(HSTACK(F2:F4,1),100),IFERROR(VSTACK(B2:C2,1),1000))", 235 + 1050),
        ("SUMPRODUCT((B:B>20)*F:F)", 27),
        ("SUMPRODUCT(B:B,F:F)+INDEX(F:F,100)", 19 * 7 + 70 * 9 + 40 * 18),
        ("TP_COST(DROP(TP_EXAMPLE(),-1,-1),TAKE(TP_EXAMPLE(),,-1),TAKE(TP_EXAMPLE(),-1))", 743),
        ("SUM(MMULT(B5:C5,F2:F3))", 5 * 7 + 8 * 9),
        ("MMULT(F2:F4,F2:F4)", "#VALUE!"),
        ("IF(SUM(0.1,0.2)=0.3,0.1*3&Z9)", "0.3"),
        ("AND(Z9=0,Z9<1,1+1>=2&Z9=FALSE)", True),
        ("F2:F4*2", 18),
        ("ROUND(F2:F4/2,0)", 5),
        ("_xlfn.SINGLE(F2:F4)", 9),
        ("ROWS(H$1:H3)", 3),
        ("ROUND(1)", "#VALUE!"),
    ],
)
def test_arrays_in_ordinary_formulas_follow_excels_rules(formula, expected):
    assert read(recalculated(by_openpyxl({"H3": "=" + formula})), "H3") == expected


@pytest.mark.parametrize(
    ("formula", "reason"),
    [
        ("IFERROR(MYMACRO(1),0)", "MYMACRO is not a function"),
        ("[1]Prices!A1", "other workbooks"),
        ("IFERROR(SUM(Data:Data!B3),0)", "across sheets"),
        ("B2+1", "circular"),
        ("Z1", "circular"),
        ("Missing*2", "Missing is not defined"),
        ("1+", "cannot be read"),
        ("ABS(_xlfn.LET())", "wrong number of arguments"),
        ("SUM(_xlfn._xlws.SORT(C2:D4,{2,1}))", "array argument"),
        ("SUMPRODUCT(BESSELJ(F2:F4,1))", "array argument"),
    ],
)
def test_a_formula_that_cannot_be_evaluated_keeps_its_value_and_its_dependents_say_so(formula, reason):
    def fill(book, sheet):
        sheet.write_formula("B2", formula, None, 19)
        sheet.write_formula("Z1", "B2", None, 19)
        sheet.write_formula("H2", f"TP_VAM({RANGES})")
        sheet.write_formula("H8", "TP_COST({1},{1},{1})*I5")
        sheet.write_formula("H9", "TP_COST({1},{1},{1})")

    recalculation = Recalculation(by_xlsxwriter(fill))
    plan, dependent, independent = recalculation.results
    assert plan.values == VAM_SPILL
    assert "depends on Data!B2" in plan.notes[0]
    assert "depends on Data!B2" in dependent.notes[0]
    assert independent.notes == ()
    assert reason in recalculation.warnings[0]
    assert read(recalculation.workbook(), "B2") == 19


def test_a_misspelt_function_gets_the_nearest_name():
    result = only_result(by_openpyxl({"H2": f"=TP_VAMM({RANGES})"}))
    assert result.values == [[CellError("#NAME?")]]
    assert "(TP_VAM is)" in result.notes[0]


def test_random_inputs_settle_and_repeat():
    once = recalculated(by_openpyxl({"B2": "=RANDBETWEEN(1,99)", "H2": f"=TP_OPTIMAL({RANGES})", "H9": "=I5"}))
    assert read(once, "H9") == optimum([[read(once, "B2"), 30, 50, 10], *COSTS[1:]])
    assert recalculated(once) == once
