import multiprocessing
import os
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager

import pytest
from pandas.testing import assert_frame_equal

import tpxl

PROBLEMS = ["thp-1", "thp-2", "thp-3", "12x15"]
SECOND = 3
"""The number of rows that only thp-2 has."""


@contextmanager
def dask_executor():
    from dask.distributed import Client, LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with LocalCluster(n_workers=1, threads_per_worker=2, **options) as cluster, Client(cluster) as client:
        yield client.get_executor()


def spawned_executor():
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))


def weights_that(act):
    """LCM, unless the problem is thp-2."""
    return lambda costs, supply, demand: act() if len(costs) == SECOND else costs


def press_ctrl_c():
    raise KeyboardInterrupt


@pytest.mark.parametrize("executor", [None, ThreadPoolExecutor, spawned_executor, dask_executor])
def test_results_do_not_depend_on_the_executor(executor, register, tmp_path):
    register("Spread", penalty=lambda entries: entries[-1] - entries[0])
    (tmp_path / "a.csv").write_text(",X,Y,Supply\nA,4,6,30\nB,5,3,20\nDemand,25,25,\n")
    arguments = [*PROBLEMS, tmp_path], "all"
    expected = tpxl.study(*arguments, count=2, workers=1)
    if executor is None:
        found = tpxl.study(*arguments, count=2, workers=2)
    else:
        with executor() as pool:
            found = tpxl.study(*arguments, count=2, executor=pool)
            assert pool.submit(abs, -1).result() == 1
    assert found.summary.solved["Spread"] == 6
    assert_frame_equal(
        found.results.drop(columns="seconds"), expected.results.drop(columns="seconds"), check_exact=True
    )
    assert_frame_equal(found.summary.drop(columns="mean_seconds"), expected.summary.drop(columns="mean_seconds"))


def test_a_script_needs_no_main_guard_and_its_workers_use_one_thread_each(tmp_path, monkeypatch):
    (tmp_path / "script.py").write_text(
        "import os, tpxl\n"
        "print('started')\n"
        "parent = os.getpid()\n"
        "def plain(costs, supply, demand):\n"
        "    assert os.getpid() != parent and os.environ['OPENBLAS_NUM_THREADS'] == '1'\n"
        "    return costs\n"
        "tpxl.register_method('Mine', weights=plain)\n"
        "print(tpxl.study(['iapc-1', 'iapc-2'], 'Mine', workers=2).results.total_cost.tolist())\n"
    )
    monkeypatch.delenv("OPENBLAS_NUM_THREADS")  # The test run sets it too, and the workers would inherit that.
    done = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert (done.stdout.splitlines(), done.stderr) == (["started", "[134.0, 248.0]"], "")


@pytest.mark.parametrize(
    ("act", "message"), [(lambda: 1 / 0, "ZeroDivisionError: division by zero"), (sys.exit, "SystemExit")]
)
def test_a_method_that_raises_loses_only_its_own_result(act, message, register):
    register("Shaky", weights=weights_that(act))
    with pytest.warns(UserWarning, match=r"missing for 1 problem \(thp-2\)"):
        study = tpxl.study(PROBLEMS[:3], ["Shaky", "NWC"], workers=1)
    assert study.failures.to_numpy().tolist() == [["thp-2", "Shaky", message]]
    assert study.summary[["solved", "failed"]].to_numpy().tolist() == [[3, 0], [2, 1]]


def test_a_process_that_dies_loses_only_its_problem(register):
    register("Fatal", weights=weights_that(lambda: os._exit(1)))
    with pytest.warns(UserWarning, match="missing for 2 problems"):
        study = tpxl.study(["thp-2", "thp-2", "thp-1", "thp-3"], ["Fatal", "VAM"], workers=2)
    assert study.failures.problem.tolist() == ["thp-2", "thp-2 (2)"]
    assert study.failures.error.str.contains("died").all()
    assert study.results.query("method == 'VAM'").total_cost.dropna().tolist() == [1095, 2388]


def test_a_method_that_cannot_be_pickled_fails_alone_and_says_what_to_do(register):
    lock = threading.Lock()
    register("Locked", weights=lambda costs, supply, demand: lock and costs)
    with pytest.warns(UserWarning, match="missing"):
        study = tpxl.study(PROBLEMS[:2], ["Locked", "VAM"], workers=2)
    assert study.summary.solved.to_dict() == {"VAM": 2, "Locked": 0}
    assert study.failures.error.str.endswith("Use workers=1.").all()
    assert tpxl.study(PROBLEMS[:2], "Locked", workers=1).summary.solved["Locked"] == 2


def test_an_infeasible_or_limited_problem_is_listed_once():
    problems = {
        "closed": tpxl.Problem([[1, None], [2, None]], [1, 1], [1, 1]),
        "limited": tpxl.examples["thp-1"].replace(capacity=50),
        "good": tpxl.examples["thp-1"],
    }
    with pytest.warns(UserWarning, match="2 problems"):
        study = tpxl.study(problems, ["VAM", "THP"], workers=1)
    assert study.failures[["problem", "methods"]].to_numpy().tolist() == [["closed", "all"], ["limited", "all"]]
    assert study.results.total_cost.dropna().tolist() == [1095, 1045]


def test_an_interrupt_keeps_the_finished_problems(register):
    register("Stop", weights=weights_that(press_ctrl_c))
    with pytest.warns(UserWarning, match="Interrupted: 1 of 3 problems are finished"):
        study = tpxl.study(PROBLEMS[:3], ["VAM", "Stop"], workers=1)
    assert study.unfinished == ("thp-2", "thp-3")
    assert study.results.problem.tolist() == ["thp-1", "thp-1"]


def test_an_interrupt_withdraws_the_rest_from_an_executor(register):
    released, calls = threading.Event(), []

    def weights(costs, supply, demand):
        calls.append(len(costs))
        if len(calls) > 2:
            released.wait(60)
        return weights_that(press_ctrl_c)(costs, supply, demand)

    register("Stop", weights=weights)
    with ThreadPoolExecutor(1) as pool:
        with pytest.warns(UserWarning, match="Interrupted: 1 of 23"):
            study = tpxl.study(PROBLEMS, "Stop", executor=pool)
        released.set()
    assert study.results.problem.tolist() == ["thp-1"]
    assert len(calls) <= 3


def test_an_executor_that_is_shut_down_is_reported():
    with ThreadPoolExecutor() as pool:
        pass
    with pytest.warns(UserWarning, match="missing for 1 problem"):
        assert "after shutdown" in tpxl.study("thp-1", "VAM", executor=pool).failures.error[0]
