"""Time strata, rates and the forest plot, and print the table of docs/report.md.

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
from optci.api.intervals import interval_for
from optci.core.arrays import Ints
from optci.methods.catalogue.registry import METHODS
from optci.methods.catalogue.strata import STRATIFIED
from optci.methods.catalogue.tests import STRATIFIED_RULES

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
    """Every interval and test at a thousand strata, and the exact method near its two limits."""
    counts = strata(1000, 20, 200)
    for measure, methods in STRATIFIED.items():
        for method in methods:
            work = partial(interval_for, measure, counts, method=method, stratified=True)
            yield f"1,000 strata, {measure}, `{method}`", work
    for method in STRATIFIED_RULES["odds-ratio"]:
        test = partial(optci.p_value, *counts, measure="odds-ratio", method=method, stratified=True)
        yield f"1,000 strata, odds-ratio, the test `{method}`", test
    for count, size in (10, 110_000), (100_000, 5):
        exact = partial(optci.odds_ratio_ci, method="exact-conditional", stratified=True)
        work = partial(exact, *strata(count, size, size))
        yield f"{count:,} strata of {size:,} in each group, `exact-conditional`", work


def rate_cases() -> Cases:
    """The default of each measure for many rows, and every method of one rate at its limit."""
    random = np.random.default_rng(1)
    times = random.uniform(10, 1000, (2, 10_000))
    x, y = random.poisson(times / 10)
    yield "10,000 rates", partial(optci.rate_ci, x, times[0])
    for measure in "rate-ratio", "rate-difference":
        work = partial(optci.rate_ci, x, times[0], y, times[1], measure=measure)
        yield f"10,000 rows, {measure}", work
    for method in METHODS["rate"]:
        work = partial(optci.rate_ci, 10**9, 1, method=method, alpha=1e-12)
        yield f"one rate of 10⁹ events at alpha 1e-12, `{method}`", work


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
