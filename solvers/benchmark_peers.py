"""Time optci beside R's packages, and print the table of docs/benchmarks.md.

It needs Rscript, with the packages exact2x2 and ExactCIdiff. Each runs at its default precision.
"""

import logging
import subprocess
import time
from collections.abc import Callable
from functools import partial

import optci

TIMED = """
suppressMessages({{library(exact2x2); library(ExactCIdiff)}})
seconds <- system.time(found <- {})[["user.self"]]
cat(seconds, found)
"""
Case = tuple[str, Callable[[], list[float]], str, str]
"""The task, optci's way to do it, and the peer with its expression."""


def limits(counts: tuple[int, ...], method: str) -> list[float]:
    """Of a difference."""
    found = optci.difference_ci(*counts, method=method)
    return [found.lower, found.upper]


def interval(method: str, x: int, n: int, y: int, m: int) -> Case:
    """exact2x2 takes the groups in the other order."""
    task, ours = f"`{method}`, {x}/{n} vs {y}/{m}", partial(limits, (x, n, y, m), method)
    if method == "wang":
        return task, ours, "ExactCIdiff", f"BinomCI({n}, {m}, {x}, {y})$ExactCI"
    sides = "square" if method == "agresti-min" else "central"
    options = f'method="score", tsmethod="{sides}", conf.int=TRUE'
    return task, ours, "exact2x2", f"uncondExact2x2({y}, {m}, {x}, {n}, {options})$conf.int"


CASES: list[Case] = [
    interval("agresti-min", 56, 70, 48, 80),
    interval("chan-zhang", 7, 34, 1, 34),
    interval("wang", 7, 34, 1, 34),
    (
        "size for `fisher`, 0.65 vs 0.35, 90%",
        lambda: [optci.sample_size(p1=0.65, p2=0.35, power=0.9, method="fisher").stable_m],
        "exact2x2",
        "ss2x2(0.35, 0.65, power=0.9)$n0",
    ),
]


def shown(seconds: float, *results: float) -> str:
    """A time with what was found."""
    return f"{float(f'{seconds:.2g}'):g} s | {', '.join(f'{round(one, 4):g}' for one in results)}"


def main() -> None:
    """Times are CPU seconds, once each side has loaded its code."""
    logging.disable(logging.WARNING)
    for method in ("agresti-min", "chan-zhang", "wang"):
        limits((1, 2, 1, 3), method)
    optci.sample_size(p1=0.9, p2=0.1, power=0.8, method="fisher")
    print("| task | optci | result | peer | time | result |\n" + "|---" * 6 + "|")
    for task, ours, peer, expression in CASES:
        started = time.process_time()
        found = ours()
        own = shown(time.process_time() - started, *found)
        printed = subprocess.check_output(["Rscript", "-e", TIMED.format(expression)], text=True)
        print(f"| {task} | {own} | {peer} | {shown(*map(float, printed.split()))} |", flush=True)


if __name__ == "__main__":
    main()
