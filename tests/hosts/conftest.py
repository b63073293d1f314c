"""Find the real hosts. A test skips without its host, unless TPXL_REQUIRE_HOSTS says that they were all set up."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytest.register_assert_rewrite("tests.hosts.calls")


def pytest_itemcollected(item):
    if {"windows_python", "pyodide", "soffice"} & set(item.fixturenames):
        item.add_marker("real_host")


def _found(variable, description, fallback):
    """The path in the environment `variable`, or else `fallback`."""
    path = os.environ.get(variable) or fallback
    if not path:
        reason = f"{description} was not found; set {variable}"
        if os.environ.get("TPXL_REQUIRE_HOSTS"):
            pytest.fail(reason, pytrace=False)
        pytest.skip(reason)
    if not Path(path).exists():
        pytest.fail(f"{variable} names {path}, which does not exist", pytrace=False)
    return str(path)


def _python_with_uno(soffice):
    for python in (shutil.which("python", path=Path(soffice).resolve().parent), shutil.which("/usr/bin/python3")):
        if python and subprocess.run([python, "-c", "import uno"], capture_output=True, timeout=60).returncode == 0:
            return python
    return None


@pytest.fixture(scope="session")
def windows_python():
    """A Python for Windows that has tpxl's dependencies: one under Wine, or on Windows this one."""
    return _found("TPXL_WINDOWS_PYTHON", "Python for Windows", sys.executable if sys.platform == "win32" else None)


@pytest.fixture(scope="session")
def pyodide():
    """The folder of Pyodide's npm package, which also holds the wheels of numpy and pandas."""
    return _found("TPXL_PYODIDE", "Pyodide", None)


@pytest.fixture(scope="session")
def node(pyodide):
    return _found("TPXL_NODE", "Node.js", shutil.which("node"))


@pytest.fixture(scope="session")
def soffice():
    return _found("TPXL_SOFFICE", "LibreOffice", shutil.which("soffice"))


@pytest.fixture(scope="session")
def unopkg(soffice):
    return _found("TPXL_UNOPKG", "LibreOffice's unopkg", shutil.which("unopkg", path=Path(soffice).resolve().parent))


@pytest.fixture(scope="session")
def uno_python(soffice):
    """A Python that can drive LibreOffice. It has no tpxl."""
    fallback = None if os.environ.get("TPXL_UNO_PYTHON") else _python_with_uno(soffice)
    return _found("TPXL_UNO_PYTHON", "A Python with LibreOffice's uno module", fallback)
