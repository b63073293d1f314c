import subprocess
import sys
import venv
from dataclasses import replace
from pathlib import Path

import pytest

from tpxl.hosts.excel import doctor, modules
from tpxl.hosts.excel.install import addin_path, install
from tpxl.hosts.excel.runtime import Runtime

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="these tests bring their own stand-in for Windows")


def faults(path):
    return {finding.subject: finding for finding in doctor.examine(path, Runtime.current()) if finding.fix}


def test_a_fresh_install_passes_every_check(tpxl, windows_computer):
    install(addin_path(), Runtime.current())
    code, output = tpxl("doctor")
    subjects = [line.split(":")[0].removeprefix("ok").strip() for line in output.splitlines()]
    assert (code, subjects) == (0, ["Add-in", "Versions", "Python", "xlwings DLL", "Sample solve", "No fault found."])


def test_a_missing_addin_is_a_fault_with_its_fix(tpxl, windows_computer):
    code, output = tpxl("doctor")
    assert code == 1
    assert "XLSTART" in output
    assert output.count("tpxl install\n") == 1


def test_off_windows_it_checks_python_and_names_the_other_ways(tpxl):
    code, output = tpxl("doctor")
    assert code == 0
    assert "TP_COST gives 190" in output
    assert "tpxl lite" in output


def test_an_upgrade_of_xlwings_shows_in_the_versions_and_the_dll(windows_computer):
    install(addin_path(), replace(Runtime.current(), xlwings_version="0.37.1"))
    found = faults(addin_path())
    assert found.keys() == {"Versions", "xlwings DLL"}
    assert "xlwings64-0.37.1.dll" in found["xlwings DLL"].detail
    assert all(finding.fix.endswith("tpxl install") for finding in found.values())


def test_an_addin_that_lacks_a_newer_function_is_out_of_date(tmp_path, monkeypatch):
    with monkeypatch.context() as older:
        older.setattr(modules, "FUNCTIONS", modules.FUNCTIONS[:-1])
        install(addin_path(tmp_path), Runtime.current())
    assert faults(addin_path(tmp_path)).keys() == {"Versions"}


def test_another_spelling_of_the_same_python_is_no_fault(tmp_path):
    python = Path(sys.executable)
    install(addin_path(tmp_path), replace(Runtime.current(), python=f"{python.parent}/./{python.name}"))
    assert faults(addin_path(tmp_path)) == {}


def test_a_python_that_was_removed_is_named(tpxl, tmp_path):
    install(addin_path(tmp_path), replace(Runtime.current(), python=str(tmp_path / "python.exe")))
    code, output = tpxl("doctor", "--in", tmp_path)
    assert code == 1
    assert f"{tmp_path / 'python.exe'} is gone" in output
    assert f'tpxl install --to "{tmp_path}"' in output


def test_a_python_without_the_packages_fails_the_sample(tmp_path):
    venv.create(tmp_path, symlinks=True)
    (finding,) = doctor.runtime_findings(replace(Runtime.current(), python=str(tmp_path / "bin" / "python")))
    assert "No module named 'xlwings'" in finding.detail
    assert "pip install" in finding.fix


@pytest.mark.parametrize(
    ("script", "detail", "fix"),
    [
        ("echo 195.0", "got 195.0", "--force-reinstall ."),
        ("exit 3", "code 3", "--force-reinstall ."),
        ("echo \"ImportError: Couldn't find 'pywin32'.\"", "pywin32", "--no-deps pywin32"),
    ],
)
def test_any_answer_but_the_right_total_is_a_fault(tmp_path, script, detail, fix):
    python = tmp_path / "python"
    python.write_text(f"#!/bin/sh\n{script}\n")
    python.chmod(0o755)
    (finding,) = doctor.runtime_findings(replace(Runtime.current(), python=str(python)))
    assert detail in finding.detail
    assert finding.fix.endswith(fix)


def test_a_python_that_needs_this_terminal_s_activation_is_a_fault(tmp_path, monkeypatch):
    python = tmp_path / "python"
    python.write_text('#!/bin/sh\n[ -n "$CONDA_PREFIX" ] && echo 190.0 || echo "ImportError: DLL load failed"\n')
    python.chmod(0o755)
    monkeypatch.setenv("CONDA_PREFIX", str(tmp_path))
    monkeypatch.setattr(doctor, "excel_environment", lambda: {"PATH": "/bin"})
    (finding,) = doctor.runtime_findings(replace(Runtime.current(), python=str(python)))
    assert "DLL load failed" in finding.detail
    assert "only in this terminal" in finding.fix


def test_a_store_python_is_refused_where_windows_would_hide_the_addin(tpxl, windows_computer, tmp_path):
    install(addin_path(), Runtime.current())
    windows_computer.base_prefix = r"C:\Program Files\WindowsApps\PythonSoftwareFoundation.Python.3.12_x64"
    for command in ("install", "doctor"):
        code, output = tpxl(command)
        assert (code, "Microsoft Store" in output, "python.org" in output) == (1, True, True)
    assert tpxl("uninstall")[1].startswith("Removed")
    assert install(addin_path(tmp_path / "Documents"), Runtime.current())


def test_a_broken_package_is_one_message_and_no_traceback(tmp_path):
    (tmp_path / "pyopenvba.py").write_text("raise ImportError('DLL load failed')")
    run = subprocess.run([sys.executable, "-m", "tpxl", "doctor"], cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 1
    assert run.stderr.startswith("A package that tpxl needs is missing or broken: DLL load failed")
