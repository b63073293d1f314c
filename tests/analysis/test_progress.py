import io
import sys
import time

import pytest

import tpxl
from tpxl.analysis import progress


@pytest.mark.parametrize("is_terminal", [True, False])
def test_progress_shows_only_on_a_terminal(is_terminal, monkeypatch):
    stream = io.StringIO()
    stream.isatty = lambda: is_terminal
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    with progress.show_progress("Solving") as report:
        report(1, 3, "[b]VAM")
        for _ in range(200 if is_terminal else 2):
            if "VAM" not in stream.getvalue():
                time.sleep(0.02)
    assert ("Solving: 1 of 3 done. [b]VAM" in stream.getvalue()) == is_terminal


@pytest.mark.parametrize("show", [True, False, None])
def test_a_study_shows_progress_elsewhere_only_if_asked(show, capsys):
    tpxl.study(["thp-1", "thp-2"], "VAM", workers=1, progress=show)
    assert ("Problems: 1 of 2 done." in capsys.readouterr().err) == (show is True)
