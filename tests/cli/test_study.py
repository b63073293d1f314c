import json
import os
import shlex
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from tests.cli.in_process import run_tpxl
from tests.workbooks.study.files import write_problem
from tpxl.cli.app import main


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["tpxl", "study", *arguments])
        with pytest.raises(SystemExit) as ending:
            main()
        return ending.value.code, *capsys.readouterr()

    monkeypatch.chdir(tmp_path)
    return run


def test_it_prints_the_summary_and_writes_both_files(run, tmp_path):
    names = ["thp-1", "thp-2", "thp-3"]
    code, out, err = run(*names, "-m", "VAM,THP", "--workers", "1", "-o", "s.xlsx", "--results", "r.csv")
    assert (code, err) == (0, "")
    assert ["THP", "3", "2", "2.03"] in [line.split()[:4] for line in out.splitlines()]
    assert pd.read_csv("r.csv").total_cost.tolist() == [1095, 1045, 5125, 4525, 2388, 2366]
    assert pd.read_excel("s.xlsx", "Results", engine="openpyxl").Total.tolist() == [1095, 1045, 5125, 4525, 2388, 2366]


def test_the_commands_of_the_page_run(run, tmp_path):
    page = (Path(__file__).parents[2] / "docs/study.md").read_text(encoding="utf-8")
    (tmp_path / "problems").mkdir()
    write_problem(tmp_path / "problems/a.csv")
    for line in page.split("```sh\n")[1].split("```")[0].splitlines():
        code, _, err = run(*shlex.split(line, comments=True)[2:])
        assert (code, err) == (0, "")
    assert sorted(path.name for path in tmp_path.iterdir()) == [
        "each.csv",
        "paper.tex",
        "problems",
        "profile.pdf",
        "ranking.png",
        "study.xlsx",
    ]


def test_it_generates_problems_and_shows_a_method_s_caveat(run):
    code, out, _ = run("3x4", "--count", "2", "--seed", "5", "--kind", "distance", "-m", "AHM", "--workers", "1")
    assert code == 0
    assert "2 distance problems of 3x4, seeds 5 to 6" in out
    assert "reconstruction" in out


@pytest.mark.skipif(os.name == "nt", reason="Windows allows no control character in a name.")
def test_a_bad_file_is_named_as_text_and_the_rest_is_written(run, tmp_path):
    (tmp_path / "in").mkdir()
    write_problem(tmp_path / "in/good.csv")
    (tmp_path / "in/=[red]\x1b[2J\n.csv").touch()
    (tmp_path / "in/\x1b[2J.pdf").touch()
    code, out, err = run("in", "-m", "VAM", "--workers", "1", "--results", "r.csv")
    assert code == 1
    assert r"Failed: =[red]\x1b[2J\n.csv" in err
    assert "\x1b" not in out + err
    results = pd.read_csv("r.csv")
    assert (results.problem[0][:2], results.total_cost[1]) == ("'=", 779)


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (["-o", "study.pdf"], 2, "must end in .tex or .xlsx or .csv"),
        (["-o", "s.csv", "--results", "./s.csv"], 2, "same file"),
        (["-o", "missing/s.csv"], 1, "there is no folder missing"),
        ([".", "-o", "a.csv"], 1, "is an input"),
        (["nowhere"], 1, "no folder or file"),
    ],
)
def test_what_is_sure_to_fail_is_refused_before_the_study(run, tmp_path, arguments, code, message):
    write_problem(tmp_path / "a.csv")
    found, out, err = run(*arguments)
    assert (found, out) == (code, "")
    assert message in err


OWN_METHOD = """import threading, tpxl
lock = threading.Lock()  # It cannot be pickled.
def north_west(problem):
    with lock:
        return tpxl.solve(problem, "NWC").allocation
tpxl.register_method("Mine", algorithm=north_west)
"""


@pytest.fixture
def method_file(tmp_path, monkeypatch):
    monkeypatch.setattr("tpxl.heuristics.catalogue._registered", {})
    monkeypatch.setattr(sys, "path", [*sys.path])
    return tmp_path / "mine.py"


@pytest.mark.parametrize("workers", ["1", "2"])
def test_a_whole_algorithm_comes_from_its_file(run, method_file, workers):
    method_file.write_text(OWN_METHOD)
    options = f"-m NWC --method-file mine.py --baseline Mine --workers {workers} --results r.csv --table"
    code, out, err = run("thp-1", "thp-2", *options.split())
    assert (code, err) == (0, "")
    assert "vs Mine" in out
    results = pd.read_csv("r.csv")
    assert (results.method.tolist(), set(results.vs_baseline)) == (["NWC", "Mine"] * 2, {"draw"})


def test_solve_and_compare_take_a_method_file(run, method_file, tmp_path):
    method_file.write_text(OWN_METHOD)
    write_problem(tmp_path / "a.csv")
    options = "a.csv", "--method-file", "mine.py", "--json"
    # The north-west corner plan of the textbook problem costs 1015.
    assert json.loads(run_tpxl("solve", *options, "-m", "Mine")[1])["total_cost"] == 1015
    rows = json.loads(run_tpxl("compare", *options, "-m", "VAM")[1])
    assert {row["method"]: row["total_cost"] for row in rows} == {"VAM": 779, "Mine": 1015, "Optimal": 743}


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("x = (", "mine.py, line 1: SyntaxError"),
        ("import sys\nsys.exit(3)", "mine.py, line 2: SystemExit"),
        ("x = 1", "mine.py registers no method"),
        (OWN_METHOD.replace(".allocation", ".nothing"), "mine.py, line 5: AttributeError"),
        (OWN_METHOD.replace(".allocation", ".allocation / 2"), "must return a feasible plan"),
    ],
)
def test_a_fault_in_the_file_is_named(run, method_file, source, message):
    method_file.write_text(source)
    code, _, err = run("thp-1", "-m", "VAM", "--method-file", "mine.py", "--workers", "1")
    assert code == 1
    assert message in err


CTRL_C_AT_THE_FOURTH_PROBLEM = """
import os, signal, sys, time, tpxl
from tpxl.cli.app import main

def weights(costs, supply, demand):
    if len(costs) == 7:
        os.killpg(0, signal.SIGINT)
    if len(costs) >= 7:
        time.sleep(600)
    return costs

signal.signal(signal.SIGINT, signal.default_int_handler)
tpxl.register_method("Slow", weights=weights)
sys.argv = "tpxl study 2x2 3x3 8x8 7x7 4x4 --count 1 -m Slow --workers 2 --results r.csv".split()
main()
"""


@pytest.mark.skipif(os.name == "nt", reason="It signals a process group, as a POSIX terminal does.")
def test_ctrl_c_stops_the_workers_and_writes_what_is_finished(tmp_path):
    command = [sys.executable, "-c", CTRL_C_AT_THE_FOURTH_PROBLEM]
    # The pipes stay open while any worker lives, so this also waits for them.
    done = subprocess.run(command, cwd=tmp_path, start_new_session=True, capture_output=True, text=True, timeout=120)
    assert done.returncode == 130
    assert "Interrupted: 2 of 5 problems are finished." in done.stderr
    assert "Traceback" not in done.stderr
    assert pd.read_csv(tmp_path / "r.csv").rows.tolist() == [2, 3]
