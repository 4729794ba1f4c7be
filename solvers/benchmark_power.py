"""Time power and sample size, and print the table in docs/benchmarks.md.

    python solvers/benchmark_power.py [--hard] [--release PYTHON]

Times are CPU seconds, once the compiled code is loaded. `--release` names a Python with optci 1.2.0
or later. It then runs the searches of `COMPARED` too, and must find the same sizes.
"""

import argparse
import json
import os
import subprocess
import tempfile
import time
from functools import partial
from typing import Any

import optci

ONE_SIDED: dict[str, Any] = {"alternative": "greater", "alpha": 0.025}
RELEASED = """
import json, sys, time, optci
for method in ("barnard", "miettinen-nurminen"):
    optci.sample_size(p1=0.9, p2=0.1, power=0.8, method=method)
start = time.process_time()
found = optci.sample_size(**json.loads(sys.argv[1]))
print(json.dumps([time.process_time() - start, found.m, found.stable_m, found.checked_to]))
"""

Case = partial[Any]


def power(*sizes: int, **options: Any) -> Case:
    """A call of `optci.power`."""
    return partial(optci.power, *sizes, **options)


def search(**options: Any) -> Case:
    """A call of `optci.sample_size`, by default for 80% power."""
    return partial(optci.sample_size, **{"power": 0.8} | options)


def width(half_width: float, **options: Any) -> Case:
    """A call of `optci.size_for_width`."""
    return partial(optci.size_for_width, half_width, **options)


USUAL = {
    "power": power(400, 400, p1=0.4, p2=0.3, **ONE_SIDED),
    "search, 0.45 against 0.3": search(p1=0.45, p2=0.3, **ONE_SIDED),
    "search, 0.3337 against 0.3": search(p1=0.3337, p2=0.3, **ONE_SIDED),
}
COMPARED = {
    "search, 0.45 against 0.3": USUAL["search, 0.45 against 0.3"],
    "search, 0.11 against 0.1, alpha 0.1, 90%": search(p1=0.11, p2=0.1, alpha=0.1, power=0.9),
    "search, 0.055 against 0.05": search(p1=0.055, p2=0.05, method="miettinen-nurminen"),
    "search, 0.6 against 0.2, 1:100": search(p1=0.6, p2=0.2, allocation=0.01),
}
HARD = COMPARED | {
    "search, 0.021 against 0.02": search(p1=0.021, p2=0.02),
    "half-width 0.05, at 0.6 and 0.3": width(0.05, p1=0.6, p2=0.3),
    "half-width 0.02, at 0.5": width(0.02, p1=0.5),
    "smallest effect": power(400, 400, p2=0.3, power=0.8),
    "search, equivalence": search(p1=0.8, p2=0.8, null=(-0.05, 0.05)),
    "search, a ratio of rare events, 2:1": search(
        p1=0.003, p2=0.01, measure="ratio", null=0.7, alternative="less", allocation=2
    ),
    "search, with a margin": search(p1=0.8, p2=0.8, null=-0.05, method="berger-boos", **ONE_SIDED),
    "search, one proportion": search(p1=0.31, null=0.3),
    "power, at the limit": power(20_000, 20_000, p1=0.31, p2=0.3, **ONE_SIDED),
    "power, equivalence of pairs": power(
        20_000, p1=0.1, p2=0.1, measure="paired", null=(-0.01, 0.01)
    ),
    "power, unequal groups": power(10_000, 5000, p1=0.32, p2=0.3, method="berger-boos"),
    "power, alpha 1e-12": power(2000, 2000, p1=0.42, p2=0.3, method="boschloo", alpha=1e-12),
    "power, two-sided": power(100_000, 100_000, p1=0.305, p2=0.3, method="fisher"),
}


def warm_up() -> None:
    """Load what every case needs."""
    for measure in ("difference", "ratio"):
        for method in ("barnard", "berger-boos", "boschloo", "fisher"):
            optci.sample_size(p1=0.9, p2=0.1, power=0.8, measure=measure, method=method)
    optci.power(10, p1=0.5, p2=0.1, measure="paired")


def released_seconds(python: str, case: Case, found: optci.SampleSize) -> float:
    """The time of the same search in a release, away from this checkout."""
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    with tempfile.TemporaryDirectory() as folder:
        command = [python, "-c", RELEASED, json.dumps(case.keywords)]
        seconds, *sizes = json.loads(subprocess.check_output(command, cwd=folder, env=environment))
    if sizes != [found.m, found.stable_m, found.checked_to]:
        raise SystemExit(f"the release finds other sizes for {case.keywords}: {sizes}")
    return float(seconds)


def main() -> None:
    """Print one row for each case."""
    parser = argparse.ArgumentParser(description="Time power and sample size.")
    parser.add_argument("--hard", action="store_true", help="add the slowest kinds of request")
    parser.add_argument("--release", metavar="PYTHON", help="a Python that has a release")
    options = parser.parse_args()
    warm_up()
    print("| Request | Method | Sizes | Time |\n|---|---|---|---|")
    for name, case in (USUAL | HARD if options.hard else USUAL).items():
        start = time.process_time()
        found = case()
        seconds = time.process_time() - start
        sizes = " and ".join(f"{size:,}" for size in (found.n, found.m) if size)
        taken = f"{seconds:.2g} s"
        if options.release and name in COMPARED:
            before = released_seconds(options.release, case, found)
            taken += f", {before / seconds:.1f} times as fast as the release"
        print(f"| {name} | `{found.method}` | {sizes} | {taken} |", flush=True)


if __name__ == "__main__":
    main()
