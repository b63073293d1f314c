import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest
from pyopenvba import ExcelFile

from tpxl.hosts.excel.install import install, read_addin
from tpxl.hosts.excel.runtime import Runtime
from tpxl.model.errors import InputError

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="these tests bring their own stand-in for Windows")


def test_install_and_uninstall_leave_xlstart_as_it_was(tpxl, windows_computer, tmp_path):
    xlstart = tmp_path / "Roaming/Microsoft/Excel/XLSTART"
    xlstart.mkdir(parents=True)
    (xlstart / "PERSONAL.XLSB").write_text("mine")
    code, output = tpxl("install")
    assert (code, "Restart Excel" in output) == (0, True)
    assert sorted(path.name for path in xlstart.iterdir()) == ["PERSONAL.XLSB", "tpxl.xlam"]
    assert read_addin(xlstart / "tpxl.xlam").runtime.python == sys.executable
    assert tpxl("uninstall") == (0, f"Removed {xlstart / 'tpxl.xlam'}\n")
    assert [path.name for path in xlstart.iterdir()] == ["PERSONAL.XLSB"]
    assert tpxl("uninstall")[1].startswith("Nothing to remove")


def test_install_says_at_once_if_excel_would_not_find_the_dll(tpxl, windows_computer, tmp_path):
    (tmp_path / Runtime.current().dll_name(64)).unlink()
    code, output = tpxl("install")
    assert code == 1
    assert "--force-reinstall --no-deps xlwings==" in output
    assert "Restart Excel" not in output


def test_a_second_install_writes_nothing_so_that_excel_may_stay_open(tpxl, tmp_path):
    folder = tmp_path / "new" / "dossier à l'été"
    assert tpxl("install", "--to", folder)[0] == 0
    before = (folder / "tpxl.xlam").stat()
    assert "up to date" in tpxl("install", "--to", folder)[1]
    after = (folder / "tpxl.xlam").stat()
    assert (after.st_ino, after.st_mtime_ns) == (before.st_ino, before.st_mtime_ns)


def test_an_older_build_is_replaced(runtime, tmp_path):
    install(tmp_path / "tpxl.xlam", replace(runtime, tpxl_version="0.0.1"))
    assert install(tmp_path / "tpxl.xlam", runtime)
    assert read_addin(tmp_path / "tpxl.xlam").runtime == runtime


@pytest.mark.parametrize("kind", ["someone else's add-in", "text", "empty", "cut short"])
@pytest.mark.parametrize("command", [("install", "--to"), ("uninstall", "--from")])
def test_a_file_that_tpxl_did_not_build_is_left_alone(tpxl, addin, tmp_path, kind, command):
    path = tmp_path / "tpxl.xlam"
    ExcelFile.create_new(path).close()
    content = {"text": b"notes", "empty": b"", "cut short": addin.read_bytes()[:5000]}.get(kind, path.read_bytes())
    path.write_bytes(content)
    code, output = tpxl(*command, tmp_path)
    assert (code, path.read_bytes()) == (1, content)
    assert "left alone" in output


def test_a_file_that_excel_holds_open_gets_advice(tpxl, tmp_path, monkeypatch):
    def locked(path):
        raise PermissionError(13, "Permission denied")

    tpxl("install", "--to", tmp_path)
    monkeypatch.setattr(Path, "unlink", locked)
    code, output = tpxl("uninstall", "--from", tmp_path)
    assert (code, "close it first" in output) == (1, True)


def test_a_folder_that_cannot_be_made_is_one_message(tpxl, tmp_path):
    (tmp_path / "file").touch()
    code, output = tpxl("install", "--to", tmp_path / "file")
    assert (code, output.startswith("Cannot make the folder")) == (1, True)


def test_off_windows_install_says_what_works_instead(tpxl):
    code, output = tpxl("install")
    assert code == 1
    assert "tpxl lite" in output
    assert "tpxl calc" in output


def test_a_path_outside_the_code_page_is_built_in_by_its_short_name(windows_computer, monkeypatch):
    short_names = {r"C:\李\python.exe": r"C:\5A1F~1\python.exe", r"D:\łódź\python.exe": r"D:\łódź\python.exe"}
    monkeypatch.setitem(sys.modules, "win32api", SimpleNamespace(GetShortPathName=short_names.__getitem__))
    windows_computer.executable = r"C:\Zoë\python.exe"
    assert Runtime.current().python == r"C:\Zoë\python.exe"
    windows_computer.executable = r"C:\李\python.exe"
    assert Runtime.current().python == r"C:\5A1F~1\python.exe"
    windows_computer.executable = r"D:\łódź\python.exe"
    with pytest.raises(InputError, match="code page"):
        Runtime.current()


def test_a_path_that_the_dll_would_expand_is_refused(runtime):
    with pytest.raises(InputError, match="another folder"):
        replace(runtime, python=r"C:\$(x)\python.exe").server_command()


def test_the_server_imports_nothing_from_a_workbook_s_folder(tmp_path):
    (tmp_path / "xlwings.py").write_text("raise SystemExit('the file beside the workbook ran')")
    command = Runtime.current().server_command().replace("$(CLSID)", "{0}")
    run = subprocess.run(command, shell=True, cwd=tmp_path, env={"PYTHONPATH": str(tmp_path)}, capture_output=True)
    # Off Windows the real xlwings gets as far as `serve`, and stops there.
    assert b"raise_missing_pywin32" in run.stderr


def test_building_does_not_import_xlwings(tmp_path):
    command = [sys.executable, "-X", "importtime", "-m", "tpxl", "install", "--to", tmp_path]
    imported = subprocess.run(command, capture_output=True, text=True, check=True).stderr.split()
    assert "pyopenvba" in imported
    assert "xlwings" not in imported
