import contextlib
import os
import signal
import time

import pytest

from tests.hosts.calls import BY_NAME, assert_same, each_call, is_failure
from tpxl.cells.addresses import area_at


@pytest.fixture(scope="module")
def sheet(calc):
    calc.open()
    return calc


def formula_for(calc, name, arguments):
    """Put the ranges among `arguments` one under another, from column CA. Returns the formula."""
    ranges, texts, top = {"A1:EZ2000": []}, [], 1
    for argument in arguments:
        if isinstance(argument, list):
            area = area_at(top, 79, len(argument), len(argument[0]))
            ranges[str(area)] = argument
            texts.append(str(area))
            top = area.bottom + 2
        else:
            texts.append("" if argument is None else f'"{argument}"' if isinstance(argument, str) else repr(argument))
    calc.fill(ranges)
    return f"={name}({';'.join(texts)})"


@each_call
def test_a_typed_formula_gives_the_whole_native_result(sheet, call):
    sheet.type("A1", formula_for(sheet, *call.as_json()))
    if call.kind == "error":
        assert sheet.read("A1") == [["Err:504"]]  # Calc refuses the argument itself.
    else:
        assert_same(sheet.read("A1"), call.native())
    assert bool(sheet.errors()) == (call.kind == "error" or is_failure(call.native()))


def test_the_wizard_has_every_functions_help(sheet):
    assert sheet.wizard_help() == {
        name: [function.description, [[each.name, each.help, each.optional] for each in function.arguments]]
        for name, function in BY_NAME.items()
    }


@pytest.mark.parametrize(("typed", "cause"), [("3/4", "is a date"), ("10:30", "is a date"), ("TRUE", "is a logical")])
def test_a_date_or_a_logical_value_is_refused_until_it_is_replaced(calc, typed, cause):
    calc.open()
    calc.fill({"A1:C3": [[4, 6, 30], [5, 3, 20], [25, 25]]})
    calc.type("E1", "=TP_OPTIMAL(A1:B2;C1:C2;A3:B3)")
    calc.type("C2", typed)
    [[error, message]] = calc.read("E1")
    assert (error, message.startswith("supply, position 2"), cause in message) == ("#VALUE!", True, True)
    calc.press("Undo")
    assert calc.read("E1")[2][1] == 25 * 4 + 5 * 6 + 20 * 3


def test_a_single_blank_cost_is_a_closed_route_and_the_failure_is_a_true_error(calc):
    calc.open()
    calc.type("B1", '=IF(ISNA(TP_COST(A1;5;5));"no plan";TP_COST(A1;5;5))')
    assert calc.read("B1") == [["no plan"]]
    calc.type("A1", "0")
    assert calc.read("B1") == [[0]]


def test_a_worker_that_dies_is_started_again_and_ends_with_calc(start_calc):
    with contextlib.closing(start_calc()) as calc:
        calc.open()
        calc.type("A1", "=TP_COST(2;5;5)")
        [worker] = calc.workers()
        os.kill(worker, signal.SIGKILL)
        calc.type("A2", "=TP_COST(3;5;5)")
        assert (calc.read("A1:A2"), len(calc.workers())) == ([[10], [15]], 1)
    deadline = time.monotonic() + 30
    while calc.workers() and time.monotonic() < deadline:
        time.sleep(0.1)
    assert calc.workers() == []
