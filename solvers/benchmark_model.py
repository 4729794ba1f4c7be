"""Time `optci.solve_model`, and print the table in docs/benchmarks.md.

    python solvers/benchmark_model.py [--time-limit SECONDS]

Times are CPU seconds in this process, once Pyomo is imported.
"""

import argparse
import importlib
import time

import numpy as np
from scipy.stats import hypergeom

import optci
from optci.core.arrays import Floats

Model = tuple[Floats, Floats]


def population(size: int, sample: int) -> Model:
    """The number of successes in a population."""
    counts = np.arange(size + 1.0)
    return hypergeom.pmf(np.arange(sample + 1), size, counts[:, None], sample), counts


def recapture(marked: int, caught: int, most: int) -> Model:
    """The size of a population, from the marked animals among those caught."""
    sizes = np.arange(max(marked, caught), most + 1.0)
    return hypergeom.pmf(np.arange(caught + 1), sizes[:, None], marked, caught), sizes


def difference(size: int, n: int, m: int) -> Model:
    """The difference of the numbers of successes in two populations of one size."""
    (first, counts), (second, _) = population(size, n), population(size, m)
    return np.kron(first, second), np.subtract.outer(counts, counts).ravel()


MODELS = {
    "a population of 100, sample 30": population(100, 30),
    "recapture: 20 marked, 15 caught, at most 200": recapture(20, 15, 200),
    "two populations of 20, samples 8 and 6": difference(20, 8, 6),
    "of 30, samples 10 and 10": difference(30, 10, 10),
    "of 50, samples 15 and 15": difference(50, 15, 15),
}


def main() -> None:
    """Print one row for each model."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-limit", type=float)
    time_limit = parser.parse_args().time_limit
    importlib.import_module("optci.solvers.own_model.search")
    print("| model | outcomes | points | total | gap | time |\n" + "|---" * 6 + "|")
    for name, model in MODELS.items():
        start = time.process_time()
        table = optci.solve_model(*model, time_limit=time_limit)
        print(
            f"| {name} | {len(table.lower)} | {table.points:,} | {table.total:,} "
            f"| {table.gap:.2%} | {max(time.process_time() - start, 0.01):.2f} s |",
            flush=True,
        )


if __name__ == "__main__":
    main()
