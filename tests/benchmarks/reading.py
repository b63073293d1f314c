"""How long files take to read and solve, and how that grows: `python -m tests.benchmarks.reading [PART OF A NAME]`.

Needs Linux. Times are processor seconds, the best of three runs, each in a new process.
"""

import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import xlsxwriter

RUNS = 3
SIZES = (316, 1000)
READ = """
import re, sys, time, pathlib, python_calamine, xlrd
from tpxl import read_problem
def peak():
    return int(re.search(r"VmHWM:\\s*(\\d+)", pathlib.Path("/proc/self/status").read_text())[1]) / 1000
start, memory = time.process_time(), peak()
read_problem(sys.argv[1])
print(time.process_time() - start, peak() - memory)
"""


def tableau(size, costs):
    quantities = np.random.default_rng(1).integers(1, 200, (2, size)).tolist()
    yield ["", *(f"Store {n}" for n in range(size)), "Supply"]
    for index, row in enumerate(costs):
        yield [f"Plant {index}", *row.tolist(), quantities[0][index]]
    yield ["Demand", *quantities[1], ""]


def lanes(size, costs):
    header, *rows, demand = tableau(size, costs)
    yield ["From", "To", "Cost"]
    for row in rows:
        yield from ([row[0], name, cost] for name, cost in zip(header[1:-1], row[1:-1], strict=True))
    yield from [[], ["Plant", "Supply"], *([row[0], row[-1]] for row in rows), [], ["Store", "Demand"]]
    yield from zip(header[1:-1], demand[1:-1], strict=True)


def write(path, rows, spell):
    if path.suffix == ".xlsx":
        with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
            sheet = book.add_worksheet()
            for index, row in enumerate(rows):
                sheet.write_row(index, 0, row)
        return
    with path.open("w", encoding="utf-8") as file:
        file.writelines(";".join(cell if isinstance(cell, str) else spell(cell) for cell in row) + "\n" for row in rows)


CASES = {
    "CSV, whole numbers": (".csv", tableau, 0, str),
    "CSV, unrounded decimals": (".csv", tableau, 15, str),
    "CSV, decimal commas": (".csv", tableau, 2, lambda cell: str(cell).replace(".", ",")),
    "CSV, currency text": (".csv", tableau, 2, "${:,.2f}".format),
    "CSV, list of lanes": (".csv", lanes, 0, str),
    "xlsx": (".xlsx", tableau, 2, str),
}


def python(*arguments):
    return subprocess.run([sys.executable, *arguments], capture_output=True, check=True).stdout


def command_seconds(*arguments):
    """A whole `tpxl` command, start-up included."""
    clock = [sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])]
    for _ in range(RUNS):
        python("-m", "tpxl", *arguments)
        clock.append(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]))
    return np.diff(clock).min()


def reading(path):
    """The seconds and the megabytes that `read_problem` adds."""
    return np.min([[*map(float, python("-c", READ, path).split())] for _ in range(RUNS)], axis=0)


def main(wanted):
    for option in ("--help", "--version"):
        print(f"tpxl {option}: {command_seconds(option):.2f} s")
    print("\n| 1000×1000 as | `tpxl solve --json` | Reading alone | Reading, against 316×316 |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for name in (name for name in CASES if wanted in name):
            suffix, layout, places, spell = CASES[name]
            path, figures = Path(folder, "problem" + suffix), []
            for size in SIZES:
                costs = np.random.default_rng(0).uniform(1, 1000, (size, size)).round(places)
                write(path, layout(size, costs if places else costs.astype(np.int64)), spell)
                figures.append(reading(path))
            (seconds, megabytes), (time, memory) = figures[1], figures[1] / figures[0]
            print(
                f"| {name} | {command_seconds('solve', path, '--json'):.1f} s | {seconds:.1f} s, {megabytes:.0f} MB "
                f"| {time:.0f}× time, {memory:.0f}× memory |",
                flush=True,
            )


if __name__ == "__main__":
    main("".join(sys.argv[1:]))
