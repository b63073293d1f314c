import os
import signal
import subprocess
import sys

import pytest

from tpxl.hosts import process

SLEEP = [sys.executable, "-S", "-c", "import time; time.sleep(100)"]


def test_a_child_that_outlives_the_command_is_not_waited_for():
    script = f"import subprocess, sys; print(subprocess.Popen({SLEEP}, stdout=sys.stdout).pid); sys.exit('failed')"
    run = process.run([sys.executable, "-S", "-c", script], 50)
    os.kill(int(run.stdout), signal.SIGTERM)
    assert (run.returncode, run.stderr) == (1, "failed\n")


def test_a_command_is_ended_at_its_limit():
    with pytest.raises(subprocess.TimeoutExpired):
        process.run(SLEEP, 0.1)
