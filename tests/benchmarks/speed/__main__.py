"""Time tpxl beside its peers and print the tables of docs/performance.md: `python -m tests.benchmarks.speed`."""

import argparse
import os
import platform
from importlib.metadata import version

# The peers use one core, so numpy gets one too. This must be set before numpy loads.
os.environ.update(OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1", OMP_NUM_THREADS="1")

from tests.benchmarks.speed.tables import TABLES

parser = argparse.ArgumentParser(prog="python -m tests.benchmarks.speed", description=__doc__)
parser.add_argument("tables", nargs="*", metavar="TABLE", help=f"any of {', '.join(TABLES)}; all by default")
parser.add_argument("--dotmark", metavar="JSON", help="a pair of 32×32 images, as supply and demand")
options = parser.parse_args()
names = options.tables or list(TABLES)
if unknown := set(names) - set(TABLES):
    parser.error(f"no table {', '.join(sorted(unknown))}")
packages = ", ".join(f"{name} {version(name)}" for name in ("numpy", "pylmcf", "POT", "ortools", "scipy", "OTTools"))
print(f"{platform.platform()}, Python {platform.python_version()}, {packages}")
for name in names:
    rows = TABLES[name](options.dotmark) if name == "real_costs" else TABLES[name]()
    header = next(rows)
    print(f"\n{TABLES[name].__doc__}\n\n| {' | '.join(header)} |\n|---|{'--:|' * (len(header) - 1)}")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)
