import codecs
import sys
from types import SimpleNamespace

import pytest
import xlsxwriter

from tpxl.cli.app import main
from tpxl.hosts.excel.build import addin_file, make_live
from tpxl.hosts.excel.runtime import Runtime


@pytest.fixture(scope="session")
def runtime():
    home = r"C:\Users\Zoë O'Neil & 100% (łódź) 李😀\venv"
    return Runtime(home + r"\Scripts\python.exe", home, Runtime.current().xlwings_version, "1.2.3")


@pytest.fixture(scope="session")
def addin(runtime, tmp_path_factory):
    path = tmp_path_factory.mktemp("addin") / "tpxl.xlam"
    path.write_bytes(addin_file(runtime))
    return path


@pytest.fixture(scope="session")
def live(runtime, tmp_path_factory):
    path = tmp_path_factory.mktemp("live") / "live.xlsm"
    with xlsxwriter.Workbook(path) as workbook:
        for name in ("Read me", "Plan", "Sheet1"):
            workbook.add_worksheet(name)
        make_live(workbook, runtime)
    return path


@pytest.fixture
def windows_computer(monkeypatch, tmp_path):
    """A Western European Windows as tpxl sees it, with its user folders and xlwings' DLLs under `tmp_path`."""

    def legacy_code_page(name):
        return codecs.lookup("cp1252") if name == "mbcs" else None

    system = SimpleNamespace(platform="win32", executable=sys.executable, base_prefix=r"C:\Python311")
    monkeypatch.setattr("tpxl.hosts.excel.runtime.sys", system)
    monkeypatch.setattr("tpxl.hosts.excel.runtime.sysconfig", SimpleNamespace(get_path=lambda _: str(tmp_path)))
    monkeypatch.setenv("APPDATA", str(tmp_path / "Roaming"))
    codecs.register(legacy_code_page)
    for bits in (32, 64):
        (tmp_path / Runtime.current().dll_name(bits)).touch()
    yield system
    codecs.unregister(legacy_code_page)


@pytest.fixture
def tpxl(monkeypatch, capsys):
    """Runs the command line, and returns its exit code and all that it printed."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["tpxl", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, "".join(capsys.readouterr())

    return run
