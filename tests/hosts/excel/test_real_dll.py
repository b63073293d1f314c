"""The add-in as Python for Windows builds it: its VBA, in the interpreter, drives xlwings' real DLL and COM server."""

import json
import os
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from pyopenvba.interpreter._values import VBAErrorValue, error

import tpxl
from tests.hosts.calls import CALLS, as_grid, assert_same
from tests.hosts.excel.simulated_excel import NOT_AVAILABLE_ERROR, NUM_ERROR, VALUE_ERROR, Excel, Machine
from tpxl.cells.values import CellError
from tpxl.hosts import process

SECONDS = 150
CODES = {VALUE_ERROR: "#VALUE!", NOT_AVAILABLE_ERROR: "#N/A", NUM_ERROR: "#NUM!"}


def windows_path(path):
    return str(path) if sys.platform == "win32" else "Z:" + str(path).replace("/", "\\")


class RealMachine(Machine):
    """Hands what the VBA asks for to dll_driver.py."""

    def __init__(self, driver):
        super().__init__()
        self.driver = driver

    def ask(self, *request):
        limit = threading.Timer(SECONDS, self.driver.kill)
        limit.start()
        try:
            print(json.dumps(request), file=self.driver.stdin, flush=True)
            reply = json.loads(self.driver.stdout.readline())
        finally:
            limit.cancel()
        if "fault" in reply:
            raise error(-2147467259, reply["fault"])
        return reply["value"]

    def load(self, path):
        return self.ask("load", path)

    def start(self, command):
        return self.ask("start", command)

    def call(self, module, name, arguments):
        return self.ask("invoke", "CallUDF", module, name, arguments)


@pytest.fixture(scope="module")
def environment(windows_python, tmp_path_factory):
    """Variables with which Wine's Python finds this checkout as a user's package, ahead of any installed tpxl."""
    if sys.platform == "win32":
        return dict(os.environ)
    base = tmp_path_factory.mktemp("user")
    shutil.copytree(Path(tpxl.__file__).parent, base / "Python311/site-packages/tpxl")
    return {**os.environ, "PYTHONUSERBASE": windows_path(base), "PYTHONPATH": ""}


@pytest.fixture(scope="module")
def built(windows_python, environment, tmp_path_factory):
    folder = tmp_path_factory.mktemp("built") / "Zoë"
    run = process.run([windows_python, "-m", "tpxl", "install", "--to", windows_path(folder)], SECONDS, environment)
    assert run.returncode == 0, run.stdout + run.stderr
    return folder / "tpxl.xlam"


@pytest.fixture(scope="module")
def excel(windows_python, environment, built):
    command = [windows_python, windows_path(Path(__file__).with_name("dll_driver.py"))]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, env=environment) as driver:
        yield Excel(built, RealMachine(driver))


def calculated(excel, call):
    """The result of `call` with its ranges in the sheet, and a true error as its code."""
    arguments, top = [], 1
    for given in call.arguments:
        if isinstance(given, list):
            rows = [[NOT_AVAILABLE_ERROR if isinstance(cell, CellError) else cell for cell in row] for row in given]
            arguments.append(excel.fill(rows, top))
            top += len(rows)
        elif isinstance(given, str):
            arguments.append('"' + given.replace('"', '""') + '"')
        else:
            arguments.append("" if given is None else repr(given))
    grid = as_grid(excel.evaluate(f"{call.name}({', '.join(arguments)})"))
    assert grid[0][0] not in CODES.values(), "a failure must be a true error"
    return [[CODES[cell] if isinstance(cell, VBAErrorValue) else cell for cell in row] for row in grid]


def test_each_call_gives_the_native_result(excel, subtests):
    for call in CALLS:
        with subtests.test(call.id):
            assert_same(calculated(excel, call), call.native())


def test_the_formulas_recover_when_their_python_dies(excel):
    assert excel.evaluate("TP_COST(3, 7, 7)") == 21
    with pytest.raises(type(error(0))):
        excel.machine.ask("invoke", "Exec", "import os; os._exit(1)")
    assert excel.evaluate("TP_COST(4, 7, 7)") == 28


def test_the_sample_gets_the_user_s_variables_and_not_the_terminal_s(windows_python, environment):
    script = "from tpxl.hosts.excel.runtime import *; print(*map(str.upper, excel_environment()))"
    run = process.run([windows_python, "-c", script], SECONDS, {**environment, "CONDA_PREFIX": r"C:\conda"})
    assert {"PATH", "SYSTEMROOT", "CONDA_PREFIX"} & set(run.stdout.split()) == {"PATH", "SYSTEMROOT"}, run.stderr
