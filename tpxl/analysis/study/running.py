"""Run trials here, on all cores, or on the user's executor. Each finished one goes to `keep` with its position."""

import multiprocessing
import signal
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Executor, Future, wait
from queue import Empty, SimpleQueue
from typing import Any, TypeAlias

import loky

from tpxl.analysis.method_file import error_text
from tpxl.analysis.study.trial import MethodResult, Trial

Keep: TypeAlias = Callable[[int, list[MethodResult]], None]
Pending: TypeAlias = Future[list[MethodResult]]

ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "BLIS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
"""There is a worker for each core, so BLAS must not start a thread for each core in every one."""

_POLL_SECONDS = 0.2
"""On Windows, Ctrl+C does not end a wait that has no timeout."""
_DIED = "The process that ran it died: it ran out of memory, or a library or a registered method crashed."


def run_trials(trials: Sequence[Trial], keep: Keep, executor: Executor | None, workers: int | None) -> None:
    count = min(workers or loky.cpu_count(), len(trials))
    if executor is not None:
        _on_executor(trials, keep, executor)
    elif count > 1 and not multiprocessing.current_process().daemon:  # A daemon may not start processes.
        _on_workers(trials, keep, count)
    else:
        for index, trial in enumerate(trials):
            keep(index, trial())


def _on_workers(trials: Sequence[Trial], keep: Keep, count: int) -> None:
    """loky starts fresh processes without running the user's script again, so no main guard is needed.

    A pool fails as a whole when a process dies. With a pool for each worker, that costs only the trial to blame.
    """
    waiting, pools = deque(enumerate(trials)), [_worker() for _ in range(count)]
    running: dict[Pending, tuple[int, int]] = {}
    idle = list(range(count))
    try:
        while waiting or running:
            while waiting and idle:
                (index, trial), slot = waiting.popleft(), idle.pop()
                try:
                    future = pools[slot].submit(trial)
                except BrokenExecutor:
                    pools[slot] = _worker()
                    future = pools[slot].submit(trial)
                running[future] = index, slot
            for future in wait(running, _POLL_SECONDS, FIRST_COMPLETED).done:
                index, slot = running.pop(future)
                idle.append(slot)
                keep(index, _runs_of(trials[index], future))
    finally:
        finished = [(index, future) for future, (index, _) in running.items() if future.done()]
        for slot, pool in enumerate(pools):
            pool.shutdown(kill_workers=slot not in idle)
        _keep_finished(finished, keep)


def _on_executor(trials: Sequence[Trial], keep: Keep, executor: Executor) -> None:
    running: dict[Pending, int] = {}
    done: SimpleQueue[Pending] = SimpleQueue()

    def collect(timeout: float) -> None:
        try:
            while running:
                future = done.get(timeout=timeout)
                index = running.pop(future)
                keep(index, _runs_of(trials[index], future))
        except Empty:
            pass

    try:
        for index, trial in enumerate(trials):
            try:
                future = executor.submit(trial.loaded())
            except Exception as error:
                keep(index, trial.failed(error_text(error)))
            else:
                running[future] = index
                future.add_done_callback(done.put)
            collect(0)
        while running:
            collect(_POLL_SECONDS)
    finally:
        # The executor is the user's, so it stays open; only our work is withdrawn.
        _keep_finished(
            [(index, future) for future, index in running.items() if not future.cancel() and future.done()], keep
        )


def _worker() -> Any:
    # Ctrl+C reaches every process of the terminal, and only the parent should act on it.
    ignore = (signal.SIGINT, signal.SIG_IGN)
    return loky.ProcessPoolExecutor(1, env=ONE_THREAD, initializer=signal.signal, initargs=ignore)


def _runs_of(trial: Trial, future: Pending) -> list[MethodResult]:
    error = CancelledError("The executor cancelled it.") if future.cancelled() else future.exception()
    if error is None:
        return future.result()
    if isinstance(error, KeyboardInterrupt):
        raise error
    died = isinstance(error, loky.process_executor.TerminatedWorkerError)
    return trial.failed(_DIED if died else error_text(error))


def _keep_finished(finished: Sequence[tuple[int, Pending]], keep: Keep) -> None:
    """Keep what had succeeded, but was not yet collected, when an interrupt came."""
    for index, future in finished:
        if future.exception() is None:
            keep(index, future.result())
