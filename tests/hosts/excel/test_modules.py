"""The built VBA, run in pyOpenVBA's interpreter."""

from dataclasses import replace

import pytest
from pyopenvba.apps.excel import Application
from pyopenvba.interpreter._objects import MemberSpec
from pyopenvba.interpreter._values import MISSING, VBAErrorValue, error

from tests.hosts.excel.simulated_excel import NOT_AVAILABLE_ERROR, NUM_ERROR, VALUE_ERROR, Excel
from tests.windows import as_returned, as_rows
from tpxl.formulas.function import FAILURE_CODES
from tpxl.formulas.table import FUNCTIONS
from tpxl.hosts.excel.build import addin_file
from tpxl.hosts.excel.modules import vba_modules
from tpxl.hosts.excel.vba_text import help_literal

SERVER_UNAVAILABLE, CLASS_NOT_REGISTERED = -2147023174, -2147221164
PROBLEM = 'Range("A1:B2"), Range("C1:C2"), Range("A3:B3")'


@pytest.fixture
def excel(addin):
    excel = Excel(addin)
    excel.fill([[4, 6, 30], [5, 3, 20], [25, 25, None]])
    return excel


def give_application(monkeypatch, name, action, *parameters):
    """Add a member that the interpreter's Excel lacks."""
    spec = MemberSpec(name, "method", lambda _, *given: action(*given), parameters=parameters)
    monkeypatch.setitem(Application._vba_members, name.lower(), spec)


def test_each_wrapper_gives_what_its_function_gives(addin):
    excel = Excel(addin)
    for function in FUNCTIONS:
        ranges = [excel.fill(as_rows(cells), top=1 + 50 * at) for at, cells in enumerate(function.example)]
        assert excel.evaluate(f"{function.name}({', '.join(ranges)})") == as_returned(function(*function.example))


def test_a_plan_spills_with_its_total(excel):
    assert excel.evaluate(f"TP_OPTIMAL({PROBLEM})") == [[25, 5], [0, 20], ["Total cost", 190], ["Balanced", 0]]


def test_a_result_of_two_rows_and_columns_is_not_taken_for_a_failure(excel):
    assert excel.evaluate(f'TP_OPTIMAL({PROBLEM}, "plan")') == [[25, 5], [0, 20]]
    assert excel.evaluate('TP_OPTIMAL(Array(1, 2), 9, Array(4, 5), "plan")') == [4, 5]


def test_skipped_options_single_cells_and_inline_arrays_pass(excel):
    assert excel.evaluate(f'TP_COST({PROBLEM}, , "max")') == 5 * 4 + 25 * 6 + 20 * 5
    assert excel.evaluate('TP_COST(Range("A1"), Range("C1"), 30)') == 120
    assert excel.evaluate('TP_COST(Range("A1:B2"), Array(30, 20), Array(25, 25))') == 190


def test_a_blank_closes_its_route(excel):
    excel.evaluate('Range("B2").ClearContents()')
    assert excel.evaluate(f"TP_COST({PROBLEM})") == 5 * 4 + 25 * 6 + 20 * 5


def test_currency_keeps_every_decimal(excel):
    excel.fill([[0.012345, 1]])
    excel.sheet.sheet.vba_get("Range", ["A1:B1"]).vba_set("NumberFormat", "$#,##0.00")
    assert excel.evaluate('TypeName(Range("A1").Value)') == "Currency"
    assert excel.evaluate('TP_COST(Range("A1:B1"), 1000000, Array(1000000, 0))') == pytest.approx(12345)
    assert excel.evaluate('TP_COST(Range("A1"), 1000000, 1000000)') == pytest.approx(12345)


def test_a_date_is_refused_and_not_read_as_its_serial_number(excel):
    excel.sheet.set_value("A1", 46085)
    excel.sheet.sheet.vba_get("Range", ["A1"]).vba_set("NumberFormat", "d-mmm")
    code, message = excel.evaluate(f"TP_VAM({PROBLEM})")
    assert code == VALUE_ERROR
    assert "2026-03-04" in message
    assert excel.evaluate('TP_COST(Range("A1"), 1, 1)') == VALUE_ERROR


@pytest.mark.parametrize(("number", "shown"), [(2042, "#N/A"), (2045, "#SPILL!")])
def test_an_error_cell_gives_a_true_error_and_a_message(excel, number, shown):
    excel.sheet.set_value("A2", VBAErrorValue(number))
    code, message = excel.evaluate(f"TP_VAM({PROBLEM})")
    assert code == VALUE_ERROR
    assert shown in message


def test_an_infeasible_problem_is_a_true_not_available(excel):
    excel.fill([[4, "x"], [5, "x"]])
    assert excel.evaluate(f"TP_OPTIMAL({PROBLEM})")[0] == NOT_AVAILABLE_ERROR
    assert excel.evaluate(f"TP_COST({PROBLEM})") == NOT_AVAILABLE_ERROR


@pytest.mark.parametrize("code", FAILURE_CODES)
def test_every_failure_code_becomes_the_error_of_that_name(excel, code):
    assert excel.app.run("AsError", code) == excel.evaluate(f'Application.Evaluate("{code}")')


@pytest.mark.parametrize(
    ("costs", "expected", "reason"),
    [('Range("A1:B2,E1:F2")', VALUE_ERROR, "several areas"), ('Range("A:XFD")', NUM_ERROR, "30,000,000 cells")],
)
def test_a_range_that_cannot_be_passed_whole_is_refused_before_python(excel, costs, expected, reason):
    code, message = excel.evaluate(f'TP_VAM({costs}, Range("C1:C2"), Range("A3:B3"))')
    assert (code, excel.machine.calls) == (expected, [])
    assert reason in message


def test_nothing_depends_on_excel_s_dialogs_which_also_look_open_while_a_file_loads(runtime):
    assert "CommandBars" not in "".join(vba_modules(runtime).values())


def test_a_python_that_died_is_started_again_each_time_and_then_kept(excel):
    machine = excel.machine
    for deaths in range(3):
        assert excel.evaluate(f"TP_COST({PROBLEM})") == excel.evaluate(f"TP_COST({PROBLEM})") == 190
        assert len(set(machine.commands)) == deaths + 1
        assert machine.commands[-1].startswith(machine.commands[0])
        machine.dead[machine.commands[-1]] = SERVER_UNAVAILABLE


def test_a_python_that_never_answered_is_not_waited_for_twice(excel):
    excel.evaluate("TP_COST(3, 7, 7)")
    excel.machine.dead[excel.machine.commands.pop()] = CLASS_NOT_REGISTERED
    assert "Could not activate" in excel.evaluate(f"TP_VAM({PROBLEM})")[1]
    assert len(excel.machine.commands) == 1


def test_the_built_in_python_is_started_directly_whatever_its_path_holds(excel, runtime):
    excel.sheet.sheet.vba_set("Name", "xlwings.conf")
    excel.fill([["INTERPRETER_WIN", r"C:\other\python.exe"], ["PYTHONPATH", r"C:\other"]])
    excel.evaluate("TP_COST(3, 7, 7)")
    assert excel.machine.loaded == [rf"{runtime.dll_folder}\xlwings64-{runtime.xlwings_version}.dll"]
    (command,) = excel.machine.commands
    assert command.startswith(f'"{runtime.python}" -E -P -c "')
    assert command.endswith("xlwings.serve('$(CLSID)')\"")
    assert "other" not in command


def test_a_very_long_path_with_double_quotes_survives(runtime, tmp_path):
    odd = replace(runtime, python='/a "b"/' + "é" * 300 + "/python")
    (tmp_path / "tpxl.xlam").write_bytes(addin_file(odd))
    excel = Excel(tmp_path / "tpxl.xlam")
    excel.evaluate("TP_COST(3, 7, 7)")
    assert excel.machine.commands[0].startswith('"/a \\"b\\"/' + "é" * 300 + '/python" ')


@pytest.mark.parametrize(("part", "reason"), [("has_dll", "Cannot load C:"), ("has_python", "Could not create")])
def test_a_broken_installation_gives_an_error_that_points_to_the_doctor(excel, part, reason):
    setattr(excel.machine, part, False)
    code, message = excel.evaluate(f"TP_VAM({PROBLEM})")
    assert code == excel.evaluate(f"TP_COST({PROBLEM})") == VALUE_ERROR
    assert "tpxl doctor" in message
    assert reason in message
    setattr(excel.machine, part, True)
    assert excel.evaluate(f"TP_COST({PROBLEM})") == 190


def test_a_live_workbook_without_its_python_asks_the_addin(live, addin, monkeypatch):
    excel, other = Excel(live), Excel(addin)

    def run(macro, *given):
        assert macro == "'tpxl.xlam'!TpxlCall"
        return other.app.interpreter.run("TpxlCall", given)

    give_application(monkeypatch, "Workbooks", {"tpxl.xlam": other.app.workbook}.__getitem__, "Index")
    give_application(monkeypatch, "Run", run, "Macro", "Arg1", "Arg2", "Arg3")
    excel.machine.has_dll = False
    assert excel.evaluate("TP_COST(Array(4, 6), 30, Array(25, 5))") == 130
    assert excel.evaluate('TP_COST("text", 1, 1)') == VALUE_ERROR
    assert (excel.machine.calls, other.machine.calls) == ([], ["TP_COST", "TP_COST"])


def test_help_is_registered_as_soon_as_excel_accepts_it(excel, monkeypatch):
    registered, accepting = {}, False

    def macro_options(macro, description, category, helps):
        if not accepting:
            raise error(1004, "Cannot edit a macro on a hidden workbook.")
        registered[macro.split("!")[1]] = [description, *([] if helps is MISSING else helps.items)]

    parameters = ("Macro", "Description", "Category", "ArgumentDescriptions")
    give_application(monkeypatch, "MacroOptions", macro_options, *parameters)
    excel.app.run("ThisWorkbook.Workbook_Open")
    assert registered == {}
    accepting = True
    excel.app.run("ThisWorkbook.host_WorkbookActivate", excel.app.workbook)
    for function in FUNCTIONS:
        texts = [function.description, *(argument.help for argument in function.arguments)]
        assert registered[function.name] == [excel.evaluate(help_literal(text)) for text in texts]
    assert registered["TP_VAM"][5].startswith('"min" (default)')
