"""Measure the exact unconditional intervals, and print their tables in docs/benchmarks.md.

python solvers/benchmark_exact.py widths           Berger-Boos against the score interval
python solvers/benchmark_exact.py times [FOLDER]   seconds, beside the checkout of another release
"""

import json
import math
import subprocess
import sys
from collections.abc import Iterator
from typing import Any

import optci

Rows = Iterator[tuple[object, ...]]
FUNCTIONS = {
    "difference": "difference_ci",
    "ratio": "ratio_ci",
    "odds ratio": "odds_ratio_ci",
    "pairs": "paired_ci",
}
STUDIES = [
    (80, 200, 50, 200),
    (9, 250, 4, 250),
    (120, 300, 38, 150),
    (160, 400, 25, 100),
    (21, 420, 11, 105),
    (160, 400, 10, 40),
    (12, 600, 5, 50),
    (600, 1500, 15, 60),
]
PAIRS = [(80, 31, 12, 77), (20, 9, 4, 217), (150, 60, 45, 145), (300, 25, 40, 1135)]
TIMED = """
import json, logging, optci, sys, time
logging.disable(logging.WARNING)
function, (counts, options) = getattr(optci, sys.argv[1]), json.loads(sys.argv[2])
function(1, 2, 1, 2, **options)
times = []
while len(times) < 3 and sum(times) < 1:
    started = time.process_time()
    found = function(*counts, **options)
    times.append(time.process_time() - started)
print(json.dumps([min(times), found.lower, found.upper]))
"""


def mean_width(measure: str, method: str, central: bool) -> str:
    """Against Miettinen-Nurminen, or Tango for pairs. A ratio's width is on the log scale."""
    interval, paired = getattr(optci, FUNCTIONS[measure]), measure == "pairs"

    def width(counts: tuple[int, ...], **options: Any) -> float:
        found = interval(*counts, **options)
        if "ratio" in measure:
            return math.log(found.upper / found.lower)
        return found.upper - found.lower

    shares = [
        width(counts, method=method, central=central)
        / width(counts, method="tango" if paired else "miettinen-nurminen")
        for counts in (PAIRS if paired else STUDIES)
    ]
    return f"{sum(shares) / len(shares):.3f}"


def widths() -> Rows:
    """At 95%."""
    yield "method", *FUNCTIONS
    for label, method, central in (
        ("`agresti-min`", "agresti-min", False),
        ("`berger-boos`", "berger-boos", False),
        ("`chan-zhang`", "chan-zhang", True),
        ("`berger-boos --central`", "berger-boos", True),
    ):
        yield label, *(mean_width(measure, method, central) for measure in FUNCTIONS)


def timed(measure: str, counts: tuple[int, ...], checkout: str | None, **options: Any) -> Any:
    """CPU seconds and limits, in a process that has loaded what it needs."""
    x, n, y, _ = counts
    if measure == "pairs":
        counts = n - x // 2 - y // 2, x // 2, y // 2, 0
    command = [sys.executable, "-c", TIMED, FUNCTIONS[measure], json.dumps([counts, options])]
    return json.loads(subprocess.check_output(command, cwd=checkout))


def times(checkout: str | None = None) -> Rows:
    """The slowest of the four measures. The gain is the least of the four."""
    beside = ["that release", "gain", "limits moved"] if checkout else []
    yield "data", "method", "time", *beside
    for counts in (
        (520, 1000, 480, 1000),
        (10100, 20000, 9900, 20000),
        (8, 18198, 162, 18325),
        (40, 10**6, 90, 10**6),
        (5_010_000, 10**7, 4_990_000, 10**7),
    ):
        label = "{:,}/{:,} vs {:,}/{:,}".format(*counts)
        for method in ("agresti-min", "chan-zhang") if counts[1] <= 20_000 else ():
            new = [timed(measure, counts, None, method=method) for measure in FUNCTIONS]
            old = [timed(one, counts, checkout, method=method) for one in FUNCTIONS if checkout]
            yield label, method, _slowest(new), *(_against(new, old) if old else ())
            label = ""
        new = [
            timed(measure, counts, None, method="berger-boos", central=central)
            for measure in FUNCTIONS
            for central in (False, True)
        ]
        yield label, "berger-boos", _slowest(new), *[""] * len(beside)


def _slowest(results: list[Any]) -> str:
    return f"{max(seconds for seconds, _, _ in results):.2f} s"


def _against(new: list[Any], old: list[Any]) -> tuple[str, str, str]:
    pairs = list(zip(new, old, strict=True))
    gain = min(before[0] / after[0] for after, before in pairs)
    moved = max(abs(after[at] - before[at]) for after, before in pairs for at in (1, 2))
    return _slowest(old), f"{gain:.1f}", f"{moved:.0e}"


def main(name: str = "", *arguments: str) -> None:
    """Print one suite as a Markdown table, row by row."""
    suites: dict[str, Any] = {"widths": widths, "times": times}
    if name not in suites:
        raise SystemExit(__doc__)
    for at, row in enumerate(suites[name](*arguments)):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
        if at == 0:
            print("|" + "---|" * len(row))


if __name__ == "__main__":
    main(*sys.argv[1:])
