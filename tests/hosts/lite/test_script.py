import base64
import io
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from tests.hosts.calls import CALLS, call_of
from tpxl.formulas.table import FUNCTIONS
from tpxl.hosts.lite.script import main_script

PROBLEM = [[4, 6], [5, 3]], [[30], [20]], [[25, 25]]
TOTALS = [
    (call_of("no route", "TP_COST", [[4, 6], [5, None]], *PROBLEM[1:]), 270),
    (call_of("no method", "TP_COST", *PROBLEM, None, "max"), 270),
    (call_of("typed", "TP_COST", [[4, 6], [5, {"type": "FormattedNumber", "basicValue": 3}]], *PROBLEM[1:]), 190),
    (call_of("one route", "TP_COST", [[3]], [[7]], [[7]]), 21),
]


def tpxl_lite(folder, *arguments):
    command = [sys.executable, "-m", "tpxl", "lite", *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)


@pytest.fixture(scope="module")
def lite(run_script):
    calls = CALLS + [call for call, _ in TOTALS]
    report = run_script([sys.executable, "-I", Path(__file__).with_name("stand_in.py")], calls)
    assert Path(report["source"]).is_relative_to(report["folder"])
    return report


def test_each_call_gives_the_same_with_only_numpy_and_pandas(lite, assert_as_native, subtests):
    for call in CALLS:
        with subtests.test(call.id):
            assert_as_native(call, lite["results"][call.id])


def test_every_function_is_declared_with_help_and_raw_arguments(lite):
    assert lite["functions"] == {
        function.name: [function.description, [[each.name, "raw", each.help] for each in function.arguments]]
        for function in FUNCTIONS
    }


def test_cells_are_read_as_lite_passes_them(lite):
    assert [lite["results"][call.id] for call, _ in TOTALS] == [total for _, total in TOTALS]


def test_an_error_cell_is_refused_and_not_read_as_a_closed_route(lite):
    assert lite["results"]["TP_VAM-error"] == [["#VALUE!", "costs, row 3, column 4: #N/A is an error value."]]


def test_the_bundle_holds_the_literature_and_not_the_study():
    names = zipfile.ZipFile(io.BytesIO(base64.b64decode(main_script().split('"""')[-2]))).namelist()
    assert "tpxl/analysis/data/literature.json" in names
    assert not [name for name in names if "study" in name or "cli" in name]


def test_an_existing_file_is_replaced_only_by_force(tmp_path):
    (tmp_path / "main.py").write_text("mine")
    assert (tpxl_lite(tmp_path).returncode, (tmp_path / "main.py").read_text()) == (1, "mine")
    assert "experimental" in tpxl_lite(tmp_path, ".", "--force").stdout
    assert (tmp_path / "main.py").read_text() == main_script()
