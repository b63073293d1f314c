import ast
import sys
import zipfile

import pytest

from tests.cli.in_process import run_tpxl
from tpxl.hosts.libreoffice.extension.connection import Connection, WorkerError


@pytest.mark.usefixtures("empty_office")
def test_doctor_follows_install_a_lost_python_and_uninstall(tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "executable", str(tmp_path / "gone"))
        assert run_tpxl("install", "--libreoffice")[0] == 0
    code, out, _ = run_tpxl("doctor", "--libreoffice")
    assert (code, "another Python" in out, f"cannot start {tmp_path / 'gone'}" in out) == (1, True, True)
    assert run_tpxl("install", "--libreoffice")[0] == 0
    code, out, _ = run_tpxl("doctor", "--libreoffice")
    assert (code, "gives 190 in Calc" in out) == (0, True)
    assert "Removed" in run_tpxl("uninstall", "--libreoffice")[1]
    assert "It is not installed" in run_tpxl("doctor", "--libreoffice")[1]


def test_the_file_is_built_checked_and_removed_without_libreoffice(tmp_path, monkeypatch):
    monkeypatch.setenv("TPXL_UNOPKG", str(tmp_path / "absent"))
    assert "Cannot start" in run_tpxl("install", "--libreoffice")[2]
    assert run_tpxl("doctor", "--libreoffice", "--in", str(tmp_path))[0] == 1
    assert run_tpxl("install", "--libreoffice", "--to", str(tmp_path))[0] == 0
    assert run_tpxl("doctor", "--libreoffice", "--in", str(tmp_path))[0] == 0
    with zipfile.ZipFile(tmp_path / "tpxl.oxt") as archive:
        sources = [archive.read(name) for name in archive.namelist() if name.endswith(".py")]
    nodes = [node for source in sources for node in ast.walk(ast.parse(source, feature_version=(3, 9)))]
    modules = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    modules += [node.module for node in nodes if isinstance(node, ast.ImportFrom) and not node.level]
    assert {name.split(".")[0] for name in modules} - sys.stdlib_module_names == {
        "com",
        "tpxl_calc",
        "uno",
        "unohelper",
    }
    assert run_tpxl("uninstall", "--libreoffice", "--from", str(tmp_path))[0] == 0
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("command", [("install", "--to"), ("uninstall", "--from")])
def test_another_file_of_the_same_name_is_left_alone(tmp_path, command):
    (tmp_path / "tpxl.oxt").write_bytes(b"mine")
    code, _, err = run_tpxl(*command, str(tmp_path), "--libreoffice")
    assert (code, "left alone" in err, (tmp_path / "tpxl.oxt").read_bytes()) == (1, True, b"mine")


def test_a_worker_that_cannot_run_is_reported_with_its_last_words():
    with pytest.raises(WorkerError, match="No module named 'absent'"):
        Connection([sys.executable, "-c", "import absent"]).call("TP_METHODS", [])
