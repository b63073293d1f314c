import pytest

from tests.cli.in_process import run_tpxl
from tests.workbooks.recalc.books import parts


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_it_writes_the_template_and_replaces_a_file_only_when_forced(tmp_path):
    path = tmp_path / "what_if.xlsx"
    path.write_bytes(b"mine")
    code, _, err = run_tpxl("new", "What-If")
    assert (code, "--force" in err, path.read_bytes()) == (1, True, b"mine")
    assert run_tpxl("new", "What-If", "--force")[0] == 0
    assert b"Scenarios" in parts(path.read_bytes())["xl/workbook.xml"]


def test_an_xlsm_has_the_macros(tmp_path):
    assert run_tpxl("new", "planner", "live.xlsm")[0] == 0
    members = parts((tmp_path / "live.xlsm").read_bytes())
    assert "xl/vbaProject.bin" in members
    assert b"macroEnabled" in members["[Content_Types].xml"]


def test_on_windows_it_also_writes_the_xlsm_and_says_which_to_open(tmp_path, monkeypatch):
    monkeypatch.setattr("tpxl.hosts.excel.runtime.on_windows", lambda: True)
    monkeypatch.setattr("tpxl.hosts.excel.runtime._in_code_page", str)
    (tmp_path / "planner.xlsm").write_bytes(b"mine")
    assert (run_tpxl("new", "planner")[0], (tmp_path / "planner.xlsx").exists()) == (1, False)
    assert "In Excel, open planner.xlsm" in run_tpxl("new", "planner", "--force")[1]
    assert "xl/vbaProject.bin" in parts((tmp_path / "planner.xlsm").read_bytes())
    assert "xl/vbaProject.bin" not in parts((tmp_path / "planner.xlsx").read_bytes())


def test_without_formualizer_the_template_is_left_to_calculate_on_opening(tmp_path, monkeypatch):
    monkeypatch.setattr("tpxl.workbooks.templates.find_spec", lambda name: None)
    assert run_tpxl("new", "compare")[0] == 0
    assert b'fullCalcOnLoad="1"' in parts((tmp_path / "compare.xlsx").read_bytes())["xl/workbook.xml"]


@pytest.mark.parametrize(("arguments", "message"), [(["nope"], "compare, what_if"), (["compare", "a.ods"], ".xlsx")])
def test_an_unknown_template_or_format_is_refused(tmp_path, arguments, message):
    code, _, err = run_tpxl("new", *arguments)
    assert (code, message in err, list(tmp_path.iterdir())) == (1, True, [])
