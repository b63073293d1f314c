"""What survives in the copy, and which files are read."""

import io
import re

import openpyxl
import pytest
import python_calamine

from tests.workbooks.recalc.books import (
    RANGES,
    VAM_SPILL,
    by_openpyxl,
    by_xlsxwriter,
    only_result,
    parts,
    patched,
    read,
    recalculated,
    zipped,
)
from tpxl import InputError, LimitError
from tpxl.reading.formats import limits
from tpxl.workbooks.recalc import Recalculation

SHEET = "xl/worksheets/sheet1.xml"
PLAIN = by_openpyxl({"A1": "Café", "H2": f"=TP_VAM({RANGES})"})


def dressed(book, sheet):
    sheet.set_column("I:I", 20, book.add_format({"bold": True}))
    sheet.write_dynamic_array_formula("H2", f"=TP_VAM({RANGES})", book.add_format({"italic": True}))
    sheet.write_dynamic_array_formula("H9", "=SUM(_xlfn.ANCHORARRAY(H2))")
    sheet.write_formula("H10", "=ROWS(Plan)")
    book.define_name("Plan", "=_xlfn.ANCHORARRAY(Data!$H$2)")
    chart = book.add_chart({"type": "bar"})
    chart.add_series({"values": "=Data!$K$2:$K$4"})
    sheet.insert_chart("N2", chart)
    book.add_vba_project(io.BytesIO(b"the macros"), is_stream=True)


def test_only_the_sheet_and_the_charts_data_change():
    before = by_xlsxwriter(dressed)
    old, new = parts(before), parts(recalculated(before))
    assert list(old) == list(new)
    assert {name for name in old if old[name] != new[name]} == {SHEET, "xl/charts/chart1.xml"}
    assert re.findall(rb"<c:v>(.*?)<", new["xl/charts/chart1.xml"]) == [b"2", b"2", b"10"]
    assert old[SHEET].partition(b"</sheetData>")[2] == new[SHEET].partition(b"</sheetData>")[2]


def test_spilled_cells_take_the_format_that_was_there():
    sheet = openpyxl.load_workbook(io.BytesIO(recalculated(by_xlsxwriter(dressed))))["Data"]
    assert (sheet["H2"].font.i, sheet["I6"].font.b, sheet["J6"].font.b) == (True, True, False)
    assert (sheet["H2"].value.text, sheet["H2"].value.ref) == (f"=TP_VAM({RANGES})", "H2:K6")


@pytest.mark.parametrize("values", [False, True])
def test_recalculating_the_copy_changes_nothing(values):
    once = recalculated(by_xlsxwriter(dressed), values=values)
    assert recalculated(once, values=values) == once


def test_values_replace_the_tp_formulas_and_the_others_still_work():
    frozen = recalculated(by_xlsxwriter(dressed), values=True)
    assert b"TP_VAM" not in parts(frozen)[SHEET]
    assert b"SUM(Data!$H$2:$K$6)" in parts(frozen)[SHEET]
    again = Recalculation(frozen)
    assert (again.results, again.warnings) == ([], [])
    assert read(again.workbook(), "H9:H10") == [[34 + 779], [5]]
    assert read(frozen, "H2:K6") == VAM_SPILL


def test_values_drop_the_calculation_chain_and_the_link_to_the_add_in():
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    targets = {"calcChain": "calcChain.xml", "externalLink": "externalLinks/externalLink1.xml"}
    links = "".join(f'<Relationship Id="{kind}" Type="{kinds}/{kind}" Target="{to}"/>' for kind, to in targets.items())
    content = patched(PLAIN, "</Relationships>", links + "</Relationships>", "xl/_rels/workbook.xml.rels")
    reference = f'<externalReferences><externalReference xmlns:r="{kinds}" r:id="externalLink"/></externalReferences>'
    content = patched(patched(content, "</sheets>", "</sheets>" + reference, "xl/workbook.xml"), "TP_V", "[1]!TP_V")
    content = zipped(parts(content) | {f"xl/{target}": b"<x/>" for target in targets.values()})
    for values in (False, True):
        members = parts(recalculated(content, values=values))
        everything = "".join(members).encode() + b"".join(members.values())
        assert [word in everything for word in (b"calcChain", b"externalLink")] == [not values] * 2


@pytest.mark.parametrize("values", [False, True])
def test_a_users_text_stays_text(values):
    def fill(book, sheet):
        for address, label in {"A2": "=1+1", "A3": "#N/A", "A4": "<b>&\x01_x0041_", "B1": "007"}.items():
            sheet.write_string(address, label)
        sheet.write_row("C1", ["b", "c", "d"])
        sheet.write_dynamic_array_formula("H1", "=TP_VAM(A1:E4,F2:F4,B5:E5)")

    content = recalculated(by_xlsxwriter(fill), values=values)
    rows = python_calamine.load_workbook(io.BytesIO(content)).get_sheet_by_index(0).to_python()
    assert [rows[1][7], rows[2][7], rows[0][8]] == ["=1+1", "#N/A", "007"]
    assert b"&lt;b&gt;&amp;_x0001__x005F_x0041_" in parts(content)[SHEET]
    assert openpyxl.load_workbook(io.BytesIO(content))["Data"]["H2"].data_type == "s"


RESPELLINGS = {
    "prefixes": lambda xml: re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x=").encode(),
    "single quotes": lambda xml: xml.replace('"', "'").encode(),
    "indented": lambda xml: re.sub("(?=<(row|c|f|v) ?)", "\r\n  ", xml).encode(),
    "utf-16": lambda xml: ('<?xml version="1.0" encoding="UTF-16"?>' + xml).encode("utf-16"),
    "byte-order mark": lambda xml: xml.encode("utf-8-sig"),
    "implied positions": lambda xml: re.sub(r'(?<=<c) r="[C-F]\d"|(?<=<row) r="\d"', "", xml).encode(),
}


@pytest.mark.parametrize("respell", RESPELLINGS.values(), ids=RESPELLINGS)
def test_any_spelling_of_the_xml_is_read_and_edited(respell):
    content = recalculated(zipped(parts(PLAIN) | {SHEET: respell(parts(PLAIN)[SHEET].decode())}))
    assert read(content, "H2:K6") == VAM_SPILL
    assert only_result(content).values == VAM_SPILL


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"a,b\n1,2\n", "is not an .xlsx or .xlsm"),
        (zipped({"mimetype": "ods"}), "is not an .xlsx or .xlsm"),
        (limits.OLE_MAGIC + "EncryptedPackage".encode("utf-16-le"), "is encrypted"),
        (PLAIN[:-100], "is damaged"),
        (patched(PLAIN, "</sheetData>", ""), "is damaged"),
        (patched(PLAIN, "<v>19</v>", "<v>abc</v>"), "is damaged"),
        (patched(PLAIN, "<worksheet", '<!DOCTYPE w [<!ENTITY a "b">]><worksheet'), "is damaged"),
        (zipped({name: part for name, part in parts(PLAIN).items() if name != SHEET}), "is damaged"),
    ],
    ids=["csv", "ods", "encrypted", "cut", "bad xml", "bad number", "dtd", "no sheet"],
)
def test_other_files_are_refused_in_one_line(content, message):
    with pytest.raises(InputError, match=f"^book {message}[^\n]*$"):
        Recalculation(content, "book")


def test_the_cell_limit_applies(monkeypatch):
    monkeypatch.setattr(limits, "MAX_CELLS", 20)
    with pytest.raises(LimitError, match="21 cells"):
        Recalculation(PLAIN)
