import json
import os
import subprocess
import sys

import pytest

from tests.hosts.calls import as_grid, assert_same, is_failure
from tpxl.hosts.lite.script import main_script


@pytest.fixture(scope="session")
def run_script(tmp_path_factory):
    """Runs `main.py` and the calls with a driver's command, and returns its report with the results by call."""

    def run(command, calls):
        folder = tmp_path_factory.mktemp("lite")
        (folder / "main.py").write_text(main_script())
        (folder / "calls.json").write_text(json.dumps([call.as_json() for call in calls]))
        with (folder / "calls.json").open() as given:
            options = {"env": {**os.environ, "TMPDIR": str(folder)}, "capture_output": True, "timeout": 150}
            process = subprocess.run([*command, folder / "main.py"], stdin=given, **options)
        assert process.returncode == 0, process.stderr.decode(errors="replace")[-3000:]
        report = json.loads(process.stdout)
        results = dict(zip((call.id for call in calls), report["results"], strict=True))
        return {**report, "results": results, "folder": folder}

    return run


@pytest.fixture
def assert_as_native(monkeypatch):
    """Checks a result from Lite against native Python without LEMON, which may pick another optimal plan, or HiGHS."""
    monkeypatch.setitem(sys.modules, "highspy", None)
    monkeypatch.setattr("tpxl.exact.core.lemon.can_carry", lambda total: False)

    def check(call, result):
        assert_same(result, call.native())
        assert "failed unexpectedly" not in str(result)
        if call.kind == "example" and is_failure(result):
            assert "highspy" in as_grid(result)[0][1], "only a function that needs HiGHS may fail, and it must say so"

    return check
