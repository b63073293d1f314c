"""The formulas of .xls and .ods files, in Excel's syntax. The tokens are those of [MS-XLS], section 2.5.198."""

import pytest

from tpxl.reading.formats.formulas.ods import excel_syntax
from tpxl.reading.formats.formulas.workbook import UNREADABLE
from tpxl.reading.formats.formulas.xls import formula_text

A1, B2_FIXED, B2_C3 = "44 0000 00c0", "44 0100 0100", "25 0100 0200 01c0 02c0"


@pytest.mark.parametrize(
    ("tokens", "origin", "text"),
    [
        (f"{A1} {B2_FIXED} 1e 0700 03 15 04", None, "A1-($B$2+7)"),
        (f"{B2_C3} 19 10 0000 13", None, "-SUM(B2:C3)"),
        (f"{B2_C3} 19 40 0001 {B2_C3} 42 02 e400", None, "SUMPRODUCT(B2:C3,B2:C3)"),
        ("1f 000000000000f83f 14 17 02 00 6122 08", None, '1.5%&"a"""'),
        # A shared formula in C5, which points one row up and two columns to the left.
        ("4c ffff fec0", (4, 2), "A4"),
        ("2a 00000000", None, "#REF!"),
        ("60 00000000000000", None, UNREADABLE),
        (f"{A1} 03", None, UNREADABLE),
    ],
)
def test_xls_tokens(tokens, origin, text):
    assert formula_text(bytes.fromhex(tokens), None, origin) == text


@pytest.mark.parametrize(
    ("formula", "text"),
    [
        ("of:=SUM([.A1:.B2];[$Costs.$C$3])", "SUM(A1:B2,Costs!$C$3)"),
        ("of:=[$'Bob''s; plan'.A1]&\"[.A1];\"", "'Bob''s; plan'!A1&\"[.A1];\""),
        ("of:=SUM([$One.A1:$Two.A1])", f"SUM({UNREADABLE})"),
    ],
)
def test_opendocument_formulas(formula, text):
    assert excel_syntax(formula) == text
