"""Time the planning formulas from cells to grid: `python -m tests.benchmarks.planning`."""

import time
import timeit

import numpy as np

from tests.formulas.calls import BY_NAME


def seconds(name, *cells):
    assert len(BY_NAME[name](*cells)) > 1, "The formula failed."
    return min(timeit.repeat(lambda: BY_NAME[name](*cells), timer=time.process_time, number=1, repeat=3))


def table(rng, m, n):
    supply = (rng.integers(100, 200, m) * n / m).round()
    return [rng.integers(1, 1000, (m, n)).tolist(), supply.tolist(), rng.integers(20, 150, n).tolist()]


def estimates(values):
    if isinstance(values, list):
        return [estimates(value) for value in values]
    return f"{values * 0.8:.1f}..{values}..{values * 1.2:.1f}"


def main():
    rng = np.random.default_rng(0)
    for count in (1_000, 10_000):
        ends = [(at, to) for at in range(count) for to in sorted({at, *rng.integers(0, count, 9).tolist()})]
        lanes = [[f"S{at}", f"D{to}", float(rng.integers(1, 99))] for at, to in ends]
        tables = ([[f"{letter}{at}", amount] for at in range(count)] for letter, amount in (("S", 12), ("D", 10)))
        print(f"TP_LANES, {len(lanes):,} lanes: {seconds('TP_LANES', lanes, *tables):.2f} s")
    cells = table(rng, 10, 100)
    print(f"TP_RISK, 1,000 draws at 10×100: {seconds('TP_RISK', *estimates(cells)):.2f} s")
    scenarios = rng.integers(20, 150, (1000, 100)).tolist()
    print(f"TP_HEDGE, 1,000 scenarios at 10×100: {seconds('TP_HEDGE', *cells[:2], scenarios, 2000):.2f} s")


if __name__ == "__main__":
    main()
