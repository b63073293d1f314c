import re
from datetime import UTC, datetime
from decimal import Decimal

import pytest

from tests import windows
from tests.windows import MISSING, NOT_AVAILABLE, SPILL, ComRange, as_com, as_returned, as_rows, on_windows
from tpxl import udfs
from tpxl.formulas.sample import SAMPLE
from tpxl.formulas.table import FUNCTIONS
from tpxl.model.errors import InputError

SUPPLY, DEMAND = ComRange(((30.0,), (20.0,))), ComRange(((25.0, 25.0),))
every_function = pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.name)


def call(name, *arguments):
    return on_windows(windows.call_udf, "tpxl.udfs", name, arguments)


def costs_with(cell):
    return ComRange(((4.0, 6.0), (cell, 3.0)))


def test_the_module_offers_exactly_the_table():
    assert {name for name in dir(udfs) if name.startswith("TP_")} == {function.name for function in FUNCTIONS}


def test_functions_take_plain_lists_by_position_or_by_name():
    costs, supply, demand = ([list(row) for row in cells] for cells in SAMPLE)
    assert udfs.TP_COST(costs, supply, demand, "VAM") == 779
    assert udfs.TP_COST(demand=demand, supply=supply, costs=costs) == 743
    assert udfs.TP_VAM(costs, supply, demand, view="plan") == [[5, 0, 0, 2], [0, 0, 7, 2], [0, 8, 0, 10]]


def test_a_misspelt_or_missing_argument_is_a_type_error():
    with pytest.raises(TypeError, match="gaol"):
        udfs.TP_VAM(*SAMPLE, gaol="max")
    with pytest.raises(TypeError, match="demand"):
        udfs.TP_VAM(*SAMPLE[:2])


@every_function
def test_each_example_gives_the_same_through_call_udf(function):
    given = [ComRange(as_rows(cells) if isinstance(cells, tuple) else as_com(cells)) for cells in function.example]
    omitted = [MISSING] * (len(function.arguments) - len(given))
    assert call(function.name, *given, *omitted) == as_returned(function(*function.example))


def test_a_blank_cost_closes_its_route():
    assert call("TP_COST", ComRange(((4.0, 6.0), (5.0, None))), SUPPLY, DEMAND) == 5 * 4 + 25 * 6 + 20 * 5


@pytest.mark.parametrize(
    ("cell", "shown"), [(NOT_AVAILABLE, "#N/A"), (SPILL, "#SPILL!"), (datetime(2026, 3, 4, tzinfo=UTC), "2026-03-04")]
)
def test_an_error_or_a_date_is_refused_by_name(cell, shown):
    code, message = call("TP_VAM", costs_with(cell), SUPPLY, DEMAND)
    assert code == "#VALUE!"
    assert shown in message
    assert call("TP_COST", costs_with(cell), SUPPLY, DEMAND) == "#VALUE!"


def test_an_error_in_an_option_is_not_taken_for_an_omission():
    assert "#N/A" in call("TP_VAM", costs_with(5.0), SUPPLY, DEMAND, NOT_AVAILABLE)[1]


def test_currency_keeps_the_decimals_that_com_cuts():
    costs = ComRange(((Decimal("0.0123"), 1.0),), Value2=((0.012345, 1.0),))
    assert call("TP_COST", costs, 1e6, (1e6, 0.0)) == pytest.approx(12345)
    assert call("TP_COST", ComRange(Decimal("0.0123"), Value2=0.012345), 1e6, 1e6) == pytest.approx(12345)


def test_single_cells_are_a_problem_of_one_route():
    assert call("TP_COST", ComRange(3.0), ComRange(7.0), 7.0) == 21


def test_inline_arrays_may_be_flat_or_nested():
    assert call("TP_COST", ((4.0, 6.0), (5.0, 3.0)), (30.0, 20.0), ((25.0,), (25.0,))) == 190


def test_a_skipped_option_takes_its_default():
    assert call("TP_COST", costs_with(5.0), SUPPLY, DEMAND, MISSING, "max") == 5 * 4 + 25 * 6 + 20 * 5


def test_a_range_of_several_areas_is_refused():
    with pytest.raises(InputError, match="several areas"):
        call("TP_COST", ComRange(((4.0, 6.0), (5.0, 3.0)), areas=2), SUPPLY, DEMAND)


def test_the_stock_generator_wraps_each_function_once_and_always_calls_it():
    vba = on_windows(windows.stock_wrappers)
    assert sorted(re.findall(r"^Function (\w+)", vba, re.MULTILINE)) == sorted(each.name for each in FUNCTIONS)
    assert "Function TP_VAM(costs, supply, demand, Optional view, Optional goal, Optional ties)" in vba
    assert "CommandBars" not in vba
    assert "Volatile" not in vba


def test_import_functions_registers_help_for_every_argument():
    vba, registered = on_windows(windows.import_functions)
    for function in FUNCTIONS:
        options = registered[f"'Book.xlsm'!{function.name}"]
        assert f'XLPy.CallUDF("tpxl.udfs", "{function.name}"' in vba
        assert (options["Description"], options["Category"]) == (function.description, "tpxl")
        assert (options["ArgumentDescriptions"] or []) == [argument.help for argument in function.arguments]
