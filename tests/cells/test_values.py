import math
from datetime import date, datetime
from decimal import Decimal

import numpy as np
import pytest

from tpxl.cells.values import CellError, CellFault, read_cost, read_label, read_number, read_quantity

COM_ZERO = -2146828288


@pytest.mark.parametrize(
    ("cell", "value"),
    [(4, 4), (0, 0), (-2.5, -2.5), (Decimal("4.25"), 4.25), (np.int64(3), 3), (" 7 ", 7), ("$1,250.50", 1250.5)],
)
def test_numbers_of_any_type_are_read_as_floats(cell, value):
    assert read_cost(cell) == value
    assert type(read_cost(cell)) is float


@pytest.mark.parametrize(
    "cell", [None, "", "  ", "\u00a0", "-", "–", "x", "X", " M ", "inf", "N/A", math.nan, math.inf]
)
def test_blanks_and_marks_close_a_route(cell):
    assert read_cost(cell) == math.inf


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        (CellError("#N/A"), "#N/A is an error"),
        (COM_ZERO + 2042, "#N/A is an error"),
        (COM_ZERO + 2045, "#SPILL! is an error"),
        (np.int64(COM_ZERO + 2007), "#DIV/0! is an error"),
        (COM_ZERO + 2060, "is an error"),
        (datetime(2026, 3, 4), "2026-03-04 is a date"),
        (date(2026, 3, 4), "2026-03-04 is a date"),
        (True, "TRUE is a logical value"),
        (np.False_, "FALSE is a logical value"),
        ("1O", "'1O' is not a number"),
        ("#N/A", "'#N/A' is not a number"),
        ("nan", "'nan' is not a number"),
        ("1,234", "could mean 1.234 or 1234"),
        (10**400, "1.000e+400 is not a finite number"),
        (Decimal("NaN"), "is not a finite number"),
        (Decimal("1e999"), "is not a finite number"),
        ([1], "[1] is not a number"),
    ],
)
@pytest.mark.parametrize("reader", [read_cost, read_quantity, read_number])
def test_anything_else_is_refused_with_its_value(reader, cell, message):
    with pytest.raises(CellFault) as fault:
        reader(cell)
    assert message in str(fault.value)


def test_a_decimal_mark_settles_ambiguous_text():
    assert (read_cost("1,234", "."), read_quantity("1,234", ",")) == (1234, 1.234)


@pytest.mark.parametrize(
    ("cell", "cause"),
    [(None, "missing"), ("", "missing"), (-1, "negative"), ("-", "not a number"), (math.inf, "finite")],
)
def test_a_quantity_is_never_blank_negative_or_a_mark(cell, cause):
    with pytest.raises(CellFault, match=cause):
        read_quantity(cell)


@pytest.mark.parametrize(
    ("cell", "name"), [(" Le  Havre ", "Le Havre"), (7.0, "7"), (None, ""), (datetime(2026, 3, 1), "2026-03-01")]
)
def test_labels_become_tidy_text(cell, name):
    assert read_label(cell) == name
