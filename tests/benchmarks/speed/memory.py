"""The peak memory of one solve, in a process of its own so that compiled code counts too. Linux only."""

import re
import subprocess
import sys
from pathlib import Path

from tests.benchmarks.speed import solvers
from tests.benchmarks.speed.problems import CAPACITIES, arrays, capacities

PEERS = {"POT": solvers.pot, "OR-Tools": solvers.or_tools, "MODI from VAM": solvers.modi}


def peak(name, size, kind):
    """What the solve adds to the resident memory, in multiples of the cost matrix."""
    return float(subprocess.check_output([sys.executable, "-m", __name__, name, str(size), kind], text=True))


def _resident(field):
    return 1024 * int(re.search(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[1])


if __name__ == "__main__":
    name, size, kind = sys.argv[1:]
    solve, problem = PEERS.get(name) or solvers.method(name), arrays(int(size), int(size), kind)
    if name in CAPACITIES:
        solve, problem = solvers.limited, (*problem, capacities(problem, name))
    solvers.method("Optimal")(*arrays(20, 20, kind))
    if name not in CAPACITIES:
        solve(*arrays(20, 20, kind))
    # Writing 5 here resets the high-water mark.
    Path("/proc/self/clear_refs").write_text("5")
    before = _resident("VmRSS")
    solve(*problem)
    print((_resident("VmHWM") - before) / problem[0].nbytes)
