"""Start the worker, which has numpy and tpxl, and pass calls to it."""

from __future__ import annotations

import contextlib
import json
import os
import subprocess
import tempfile
from typing import IO, Any

# LibreOffice sets these for its own Python and libraries, and they would break another Python.
_OWN_VARIABLES = ("PYTHONHOME", "PYTHONPATH", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH")
_KEPT_CHARACTERS = 20_000_000


class WorkerError(Exception):
    """The worker could not be started, or ended without an answer."""


class Connection:
    """Calls to the worker that `command` starts. Recent answers are kept, since fitting a block repeats its call."""

    def __init__(self, command: list[str]) -> None:
        self._command = command
        self._process: subprocess.Popen[bytes] | None = None
        self._messages: IO[bytes] = tempfile.TemporaryFile()  # noqa: SIM115
        self._answers: dict[bytes, bytes] = {}
        self._kept = 0

    def call(self, name: str, arguments: list[Any]) -> list[list[Any]]:
        """The function's result as rows. Raises WorkerError if a fresh worker cannot give it either."""
        request = json.dumps([name, arguments]).encode() + b"\n"
        if request not in self._answers:
            was_running = self._process is not None
            answer = self._ask(request) or (self._ask(request) if was_running else b"")
            if not answer:
                raise WorkerError(self._last_message())
            self._keep(request, answer)
        rows: list[list[Any]] = json.loads(self._answers[request])
        return rows

    def close(self) -> None:
        """End the worker. The next call starts another."""
        if self._process:
            self._process.kill()
            with contextlib.suppress(OSError, ValueError):
                self._process.communicate()
            self._process = None

    def _ask(self, request: bytes) -> bytes:
        """The worker's answer; empty if it has died."""
        process = self._process = self._process or self._start()
        assert process.stdin
        assert process.stdout
        with contextlib.suppress(OSError):
            process.stdin.write(request)
            process.stdin.flush()
            answer: bytes = process.stdout.readline()
            if answer.endswith(b"\n"):
                return answer
        self.close()
        return b""

    def _start(self) -> subprocess.Popen[bytes]:
        self._messages.seek(0)
        self._messages.truncate()
        try:
            return subprocess.Popen(
                self._command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._messages,
                env={name: value for name, value in os.environ.items() if name not in _OWN_VARIABLES},
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError as error:
            raise WorkerError(f"cannot start {self._command[0]}: {error.strerror}") from None

    def _last_message(self) -> str:
        self._messages.seek(0)
        lines = self._messages.read().decode(errors="replace").strip().splitlines()
        return lines[-1] if lines else "it ended without an answer"

    def _keep(self, request: bytes, answer: bytes) -> None:
        self._kept += len(request) + len(answer)
        while self._answers and self._kept > _KEPT_CHARACTERS:
            oldest = next(iter(self._answers))
            self._kept -= len(oldest) + len(self._answers.pop(oldest))
        self._answers[request] = answer
