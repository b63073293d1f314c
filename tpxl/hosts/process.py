"""Run another program under a time limit."""

import subprocess
import tempfile
from collections.abc import Mapping, Sequence


def run(
    command: Sequence[str], seconds: float, env: Mapping[str, str] | None = None
) -> subprocess.CompletedProcess[str]:
    """Run `command` and return its exit code and output. Raise TimeoutExpired, after ending it, if it is too slow.

    The output goes to files. A process that the command leaves behind would keep a pipe open, and the wait with it.
    """
    with (
        tempfile.TemporaryFile("w+", errors="replace") as output,
        tempfile.TemporaryFile("w+", errors="replace") as errors,
    ):
        ended = subprocess.run(
            command, stdin=subprocess.DEVNULL, stdout=output, stderr=errors, env=env, timeout=seconds, check=False
        )
        output.seek(0)
        errors.seek(0)
        return subprocess.CompletedProcess(command, ended.returncode, output.read(), errors.read())
