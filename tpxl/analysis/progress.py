"""Show on stderr that long work is going on."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import TypeAlias

Progress: TypeAlias = Callable[[int, int, str], object]
"""Takes how many pieces of the work are done, how many there are, and the name of the next."""

_QUIET_SECONDS = 1.0
_REDRAW_SECONDS = 0.2


def show_progress(activity: str, show: bool | None = None) -> AbstractContextManager[Progress]:
    """Show a spinner and the time so far, and yield a function by which the work may count its pieces.

    Unless `show` says otherwise, it shows in a terminal or a notebook. A terminal stays quiet for the first second.
    """
    if sys.stderr and (show or show is None):
        if sys.stderr.isatty():
            return _live_display(activity)
        if show or "ipykernel" in sys.modules:
            return _counter(activity)
    return nullcontext(lambda *_: None)


def _line(activity: str, done: int, total: int, piece: str) -> str:
    return "".join(filter(str.isprintable, f"{activity}: {done:,} of {total:,} done. {piece}")).rstrip()


@contextmanager
def _live_display(activity: str) -> Iterator[Progress]:
    from rich import progress as bars
    from rich.console import Console

    columns = bars.SpinnerColumn("line"), bars.TextColumn("{task.description}", markup=False), bars.TimeElapsedColumn()
    display = bars.Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
    task = display.add_task(activity, total=None)
    timer = threading.Timer(_QUIET_SECONDS, display.start)
    timer.start()
    try:
        yield lambda done, total, piece: display.update(task, description=_line(activity, done, total, piece))
    finally:
        timer.cancel()
        timer.join()
        if display.live.is_started:
            display.stop()


@contextmanager
def _counter(activity: str) -> Iterator[Progress]:
    """One line that overwrites itself. In a notebook rich's own display would need ipywidgets."""
    due, line = 0.0, ""

    def report(done: int, total: int, piece: str) -> None:
        nonlocal due, line
        if time.monotonic() >= due:
            due, line = time.monotonic() + _REDRAW_SECONDS, _line(activity, done, total, piece).ljust(len(line))
            print(f"\r{line}", end="", file=sys.stderr, flush=True)

    try:
        yield report
    finally:
        print(f"\r{' ' * len(line)}\r", end="", file=sys.stderr, flush=True)
