"""A real Calc with the extension in it, apart from the user's own profile and extensions."""

import contextlib
import json
import os
import shlex
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from tests.cli.in_process import run_tpxl

SECONDS = 120


class RemoteCalc:
    """Has the methods of `driver.Calc`. A step that takes too long ends Calc, and so fails."""

    def __init__(self, uno_python, soffice):
        command = [uno_python, str(Path(__file__).with_name("driver.py")), soffice]
        pipe = subprocess.PIPE
        self.driver = subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, start_new_session=True)

    def __getattr__(self, method):
        def call(*arguments):
            with self._time_limit():
                print(json.dumps([method, arguments], default=str), file=self.driver.stdin, flush=True)
                answer = json.loads(self.driver.stdout.readline() or '{"failure": "Calc gave no answer"}')
            assert "failure" not in answer, answer["failure"]
            return answer["result"]

        return call

    def workers(self):
        """The ids of the live worker processes that this Calc started."""
        listing = subprocess.run(["ps", "-eww", "-o", "pid,pgid,args"], capture_output=True, text=True, check=True)
        rows = (line.split(None, 2) for line in listing.stdout.splitlines()[1:])
        return [int(pid) for pid, group, line in rows if int(group) == self.driver.pid and "libreoffice.worker" in line]

    def close(self):
        with self._time_limit():
            self.driver.communicate()

    @contextlib.contextmanager
    def _time_limit(self):
        timer = threading.Timer(SECONDS, os.killpg, (self.driver.pid, signal.SIGKILL))
        timer.start()
        try:
            yield
        finally:
            timer.cancel()


def _private_office(folder, soffice, unopkg):
    """TPXL_SOFFICE and TPXL_UNOPKG for a LibreOffice whose profile and extensions are in `folder`."""
    if sys.platform == "win32":
        pytest.skip("These tests start LibreOffice through shell scripts")
    places = {"UserInstallation": "profile", "UNO_SHARED_PACKAGES_CACHE": "extensions"}
    options = [f"-env:{variable}={(folder / name).as_uri()}" for variable, name in places.items()]
    variables = {}
    for name, program in (("soffice", soffice), ("unopkg", unopkg)):
        (folder / name).write_text(f'#!/bin/sh\nexec {shlex.quote(program)} "$@" {shlex.join(options)}\n')
        (folder / name).chmod(0o755)
        variables[f"TPXL_{name.upper()}"] = str(folder / name)
    return variables


@pytest.fixture
def empty_office(tmp_path, monkeypatch, soffice, unopkg):
    for variable, value in _private_office(tmp_path, soffice, unopkg).items():
        monkeypatch.setenv(variable, value)


@pytest.fixture(scope="session")
def start_calc(tmp_path_factory, soffice, unopkg, uno_python):
    def start():
        variables = _private_office(tmp_path_factory.mktemp("office"), soffice, unopkg)
        with pytest.MonkeyPatch.context() as patch:
            for variable, value in variables.items():
                patch.setenv(variable, value)
            code, _, message = run_tpxl("install", "--libreoffice")
        assert code == 0, message
        return RemoteCalc(uno_python, variables["TPXL_SOFFICE"])

    return start


@pytest.fixture(scope="session")
def calc(start_calc):
    with contextlib.closing(start_calc()) as remote:
        yield remote
