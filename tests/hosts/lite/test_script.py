import base64
import io
import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from tpxl.formulas.table import FUNCTIONS
from tpxl.hosts.lite.script import main_script

QUANTITIES = [[[30], [20]], [[25, 25]]]
CASES = {
    **{function.name: [function.name, function.example] for function in FUNCTIONS},
    "blank": ["TP_COST", [[[4, 6], [5, None]], *QUANTITIES]],
    "omitted": ["TP_COST", [[[4, 6], [5, 3]], *QUANTITIES, None, "max"]],
    "formatted": ["TP_COST", [[[4, 6], [5, {"type": "FormattedNumber", "basicValue": 3}]], *QUANTITIES]],
    "error": ["TP_VAM", [[[4, 6], [5, {"type": "Error", "basicValue": "#DIV/0!"}]], *QUANTITIES]],
    "one route": ["TP_COST", [[[3]], [[7]], [[7]]]],
}


def tpxl_lite(folder, *arguments):
    command = [sys.executable, "-m", "tpxl", "lite", *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)


@pytest.fixture(scope="module")
def lite(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lite")
    assert "experimental" in tpxl_lite(folder).stdout
    run = subprocess.run(
        [sys.executable, "-I", Path(__file__).with_name("stand_in.py"), folder / "main.py"],
        input=json.dumps(list(CASES.values())),
        env={**os.environ, "TMPDIR": str(folder)},
        capture_output=True,
        text=True,
        check=False,
    )
    assert run.returncode == 0, run.stderr
    report = json.loads(run.stdout)
    assert Path(report["source"]).is_relative_to(folder)
    return {**report, "results": dict(zip(CASES, report["results"], strict=True))}


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.name)
def test_each_example_gives_the_same_with_only_numpy_and_pandas(lite, function):
    assert lite["results"][function.name] == function(*function.example)


def test_every_function_is_declared_with_help_and_raw_arguments(lite):
    assert lite["functions"] == {
        function.name: [function.description, [[each.name, "raw", each.help] for each in function.arguments]]
        for function in FUNCTIONS
    }


@pytest.mark.parametrize(("case", "total"), [("blank", 270), ("omitted", 270), ("formatted", 190), ("one route", 21)])
def test_cells_are_read_as_lite_passes_them(lite, case, total):
    assert lite["results"][case] == total


def test_an_error_cell_is_refused_and_not_read_as_a_closed_route(lite):
    ((code, message),) = lite["results"]["error"]
    assert code == "#VALUE!"
    assert "#DIV/0!" in message


def test_the_bundle_holds_the_literature_and_not_the_study():
    names = zipfile.ZipFile(io.BytesIO(base64.b64decode(main_script().split('"""')[-2]))).namelist()
    assert "tpxl/analysis/data/literature.json" in names
    assert not [name for name in names if "study" in name or "cli" in name]


def test_an_existing_file_is_replaced_only_by_force(tmp_path):
    (tmp_path / "main.py").write_text("mine")
    assert (tpxl_lite(tmp_path).returncode, (tmp_path / "main.py").read_text()) == (1, "mine")
    assert tpxl_lite(tmp_path, ".", "--force").returncode == 0
    assert (tmp_path / "main.py").read_text() == main_script()
