"""Time strata, rates and the forest plot, and print the table of docs/benchmarks.md.

python solvers/benchmark_report.py
"""

import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import optci
from optci.core.arrays import Ints

Cases = Iterator[tuple[str, Callable[[], object]]]


def seconds(work: Callable[[], object]) -> float:
    """The CPU time of one call."""
    started = time.process_time()
    work()
    return time.process_time() - started


def strata(count: int, least: int, most: int) -> tuple[Ints, ...]:
    """Seeded x, n, y and m, with groups in a range of sizes and about 45% successes."""
    random = np.random.default_rng(1)
    n, m = random.integers(least, most + 1, (2, count))
    return random.binomial(n, 0.47), n, random.binomial(m, 0.43), m


def stratified_cases() -> Cases:
    """The default and the exact method at a thousand strata, and the latter near its limits."""
    for method in ("miettinen-nurminen", "exact-conditional"):
        work = partial(optci.odds_ratio_ci, *strata(1000, 20, 200), method=method, stratified=True)
        yield f"1,000 strata of 20 to 200, `{method}`", work
    for count, size in (10, 110_000), (100_000, 5):
        exact = partial(optci.odds_ratio_ci, method="exact-conditional", stratified=True)
        work = partial(exact, *strata(count, size, size))
        yield f"{count:,} strata of {size:,}, `exact-conditional`", work


def rate_cases() -> Cases:
    """The defaults for many rows, and the slowest method of one rate at its limit."""
    random = np.random.default_rng(1)
    times = random.uniform(10, 1000, (2, 10_000))
    x, y = random.poisson(times / 10)
    yield "10,000 rates", partial(optci.rate_ci, x, times[0])
    yield "10,000 rate ratios", partial(optci.rate_ci, x, times[0], y, times[1])
    work = partial(optci.rate_ci, 10**9, 1, method="blaker", alpha=1e-12)
    yield "10⁹ events at alpha 1e-12, `blaker`", work


def plot_case(folder: str, rows: int) -> Callable[[], object]:
    """A forest plot as PDF."""
    trials = pd.DataFrame(dict(zip("xnym", strata(rows, 20, 200), strict=True)))
    return partial(optci.forest_plot, trials, Path(folder, "forest.pdf"), method="newcombe")


def main() -> None:
    """Imports are paid for before any clock starts."""
    with tempfile.TemporaryDirectory() as folder:
        optci.rate_ci(1, 1)
        plot_case(folder, 1)()
        print("| case | CPU time |\n|---|---|")
        plot = "a forest plot of 100 rows", plot_case(folder, 100)
        for name, work in (*stratified_cases(), *rate_cases(), plot):
            print(f"| {name} | {seconds(work):.3f} s |")


if __name__ == "__main__":
    main()
