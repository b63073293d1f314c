"""Each fault of formualizer that tpxl works around. When a test says that one is mended, remove its workaround."""

import subprocess
import sys

import pytest

from tests.workbooks.recalc.books import TABLEAU, by_openpyxl, read, recalculated
from tpxl.cells.addresses import parse_area
from tpxl.workbooks.recalc import engine

MENDED = "formualizer now does as Excel does: remove the workaround"
CELLS = {"A1": "x", "A2": "x", "G1": 5, "G2": 6, "G3": 7}

# The workaround, a formula on the tableau and CELLS, and what Excel's documentation makes of it.
FAULTS = [
    ("supplements.to_15_digits, comparing", "IF(0.1+0.2=0.3,1,0)", 1),
    ("supplements.to_15_digits, joining", '(0.1+0.2)&""', "0.3"),
    ("supplements.matrix_product", "SUM(MMULT({1,2},{3;4}))", 11),
    ("supplements.filtered", "SUM(FILTER(B2:E2,B2:E2>20))", 80),
    ("supplements.taken", "SUM(TAKE(F2:F4,5))", 34),
    ("supplements.stacked", "ROWS(VSTACK({1,2},{3}))", 2),
    ("supplements.side_by_side", "COLUMNS(HSTACK({1;2},{3}))", 2),
    ("engine.Repeater", "SUMPRODUCT(LARGE(F2:F4,{1,2}))", 27),
    ("open_ranges.with_equal_lengths", 'SUMPRODUCT((A:A="x")*G:G)', 11),
    ("translate, a skipped count of TAKE", "SUM(TAKE(B2:E4,,1))", 129),
    ("translate, a skipped count of SEQUENCE", "SUM(SEQUENCE(,3))", 6),
    ("translate, INDEX below the data", "INDEX(G:G,50)+1", 1),
    ("translate, ROW of a range", "SUMPRODUCT(ROW(F2:F4))", 9),
    ("translate, COLUMN of a range", "SUMPRODUCT(COLUMN(B2:E2))", 14),
    ("Translation._measure", "ROWS(Z1:Z99)", 99),
]


def bare(formula, **functions):
    """What the engine alone gives for `formula` in Z9."""
    book = engine.new_engine()
    book.add_sheet("Data")
    for address, value in (TABLEAU | CELLS).items():
        book.set_value("Data", *parse_area(address)[:2], value)
    for name, function in functions.items():
        book.register_function(name, function)
    book.set_formula("Data", 9, 26, f"={formula}")
    book.evaluate_all()
    return engine.from_engine(book.get_value("Data", 9, 26))


def test_the_bare_engine_is_given_the_cells():
    assert bare("SUM(F2:F4,G:G)") == 34 + 18


@pytest.mark.parametrize(("formula", "expected"), [fault[1:] for fault in FAULTS], ids=[fault[0] for fault in FAULTS])
def test_a_formula_is_right_only_with_its_workaround(formula, expected):
    assert read(recalculated(by_openpyxl(CELLS | {"Z9": f"={formula}"})), "Z9") == expected
    assert bare(formula) != expected, MENDED


def test_a_skipped_argument_still_arrives_as_zero_so_call_sites_note_it():
    assert bare("SHOW(1,,3)", SHOW=lambda *values: repr(float(values[1]))) == "0.0", MENDED


def test_an_exception_in_a_callback_is_still_swallowed_so_callbacks_are_guarded():
    def interrupted():
        raise KeyboardInterrupt

    assert bare("STOP()", STOP=interrupted).code == "#VALUE!", MENDED


def test_a_large_spill_is_still_refused_so_tpxl_lays_spills_out():
    assert bare("SEQUENCE(20)") == 1
    assert bare("SEQUENCE(200,200)") != 1, MENDED


def test_without_the_engine_calc_says_what_it_lacks(tmp_path):
    (tmp_path / "formualizer.py").write_text("raise ModuleNotFoundError")
    (tmp_path / "book.xlsx").write_bytes(by_openpyxl({}))
    command = [sys.executable, "-m", "tpxl", "calc", "book.xlsx"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 1
    assert run.stderr.startswith("Recalculating a workbook needs the formualizer package")
