"""Measure optci, and print the tables of docs/benchmarks.md. Needs Linux or macOS.

python solvers/benchmark.py                       the solvers, from (9, 6) to (100, 100)
python solvers/benchmark.py solvers 9x6 25x25     the same, at chosen sizes
python solvers/benchmark.py release FOLDER        beside the checkout of another release
python solvers/benchmark.py SUITE                 any other suite in SUITES, at the end of this file
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from optci.core.grids import format_rounded

Rows = Iterator[tuple[object, ...]]
SIZES = ("9x6", "15x15", "25x25", "60x10", "50x50", "100x100")
PAPER_SECONDS = 30


def command(line: str, checkout: str | None = None) -> tuple[Any, str, str]:
    """Run optci in a new process with an empty cache: its JSON, wall time and peak memory."""
    with tempfile.TemporaryDirectory() as cache, tempfile.TemporaryFile() as out:
        started = time.perf_counter()
        process = subprocess.Popen(
            [sys.executable, "-m", "optci", *line.split()],
            cwd=checkout,
            stdout=out,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"OPTCI_CACHE": cache},
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        if os.waitstatus_to_exitcode(status):
            raise SystemExit(f"failed: optci {line}")
        out.seek(0)
        result = json.load(out) if "--json" in line else None
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return result, f"{seconds:.{2 if seconds < 2 else 1}f} s", f"{megabytes:.0f} MB"


def percent(gap: float | None) -> str:
    """A gap, rounded up."""
    return "" if gap is None else f"{format_rounded(round(100 * gap, 6), 2, up=True)}%"


def solved(options: str) -> tuple[object, ...]:
    """Length, gap, whether certified, time and memory of one solve."""
    result, seconds, memory = command(f"solve {options} --json")
    return (
        f"{result['expected_length'] or result['average_length']:.5f}",
        percent(result["gap"]),
        "yes" if result["certified"] else "no",
        seconds,
        memory,
    )


def solvers(*sizes: str) -> Rows:
    """The default solver against the printed model and Agresti-Min."""
    yield "size", "solver", "length", "gap", "certified", "time", "memory"
    for size in sizes or SIZES:
        n, m = map(int, size.split("x"))
        options = f"--n {n} --m {m}"
        yield (n, m), "optimal", *solved(options)
        yield (
            "",
            "Agresti-Min, step 0.001",
            *solved(f"{options} --method agresti-min --delta-step 0.001"),
        )
        if (n + 1) * (m + 1) <= 300:
            yield (
                "",
                "Problem 2 as printed",
                *solved(f"{options} --formulation paper --time-limit {PAPER_SECONDS}"),
            )


def levels(*methods: str) -> Rows:
    """The paper's nine cases."""
    yield "size", "alpha", "method", "length", "gap", "certified", "time", "memory"
    for method in methods or ("optimal", "full1"):
        for n, m in ((9, 6), (14, 7), (10, 10)):
            for alpha in (0.01, 0.05, 0.1):
                yield (
                    (n, m),
                    alpha,
                    method,
                    *solved(f"--n {n} --m {m} --alpha {alpha} --method {method}"),
                )


def intervals() -> Rows:
    """Single intervals and long arrays, in this process."""
    import numpy as np

    import optci

    def timed(call: Callable[[], object]) -> str:
        started = time.perf_counter()
        call()
        return f"{time.perf_counter() - started:.2f} s"

    yield "method", "data", "time"
    yield "optimal", "`ci`, 93 by 92, with start-up", command("ci --x 63 --n 93 --y 38 --m 92")[1]
    optci.difference_ci(1, 2, 1, 2, method="wang")  # Pays for the imports.
    call = partial(optci.difference_ci, 56, 70, 48, 80, method="wang")
    yield "wang", "56/70 vs 48/80", timed(call)
    yield "blyth-still", "n = 1000", timed(partial(optci.proportion_ci, 300, 1000))
    random = np.random.default_rng(0)
    n, m = random.integers(1, 500, (2, 10**6))
    x, y = random.integers(0, n + 1), random.integers(0, m + 1)
    for name in ("newcombe", "miettinen-nurminen"):
        yield name, "a million pairs", timed(partial(optci.difference_ci, x, n, y, m, method=name))
    call = partial(optci.proportion_ci, x, n, method="clopper-pearson")
    yield "clopper-pearson", "a million counts", timed(call)


def measures(*cases: str) -> Rows:
    """The other measures, and the other constraints and objectives."""
    yield "options", "length", "gap", "time"
    small, largest = "--n 9 --m 6", "--n 50 --m 49"
    others = ("--effort quick", "--central", "--method refined", "--prior 1 9", "--method full1")
    usual = [f"{small} {options}" for options in others]
    usual += [f"--n {n} --measure paired" for n in (20, 100)]
    usual += [f"{n} --measure {name}" for name in ("ratio", "odds-ratio") for n in (small, largest)]
    for options in cases or usual:
        length, gap, _, seconds, _ = solved(options)
        yield f"`{options}`", length, gap, seconds


def thorough(*cases: str) -> Rows:
    """The tighter bounds."""
    yield "options", "length", "gap", "coherent gap", "time"
    for options in cases or ["--n 9 --m 6 --method full1", "--n 9 --m 6", "--n 15 --m 15"]:
        result, seconds, _ = command(f"solve {options} --effort thorough --json")
        gaps = (percent(result[name]) for name in ("gap", "coherent_gap"))
        yield f"`{options}`", f"{result['average_length']:.5f}", *gaps, seconds


def release(checkout: str) -> Rows:
    """This code beside another release, whose checkout must run in this environment."""
    yield "task", "that release", "this one", "same limits"
    command("solve --n 1 --m 1 --effort quick", checkout)
    for options in ("--n 25 --m 22", "--n 50 --m 45", "--n 30 --m 30 --method agresti-min"):
        old, new = (command(f"solve {options} --jobs 1 --json", one) for one in (checkout, None))
        yield (
            f"`solve {options} --jobs 1`",
            old[1],
            new[1],
            "yes" if old[0]["lower"] == new[0]["lower"] else "NO",
        )
    lookup = "ci --x 7 --n 9 --y 1 --m 6"
    unpublished = "ci --x 40 --n 70 --y 12 --m 40 --json"
    old, new = (command(unpublished, one) for one in (checkout, None))
    same = all(old[0][side] == new[0][side] for side in ("lower", "upper"))
    yield f"`{unpublished.removesuffix(' --json')}`", old[1], new[1], "yes" if same else "NO"
    yield (
        f"`{lookup}`",
        *(min(command(lookup, one)[1] for _ in range(5)) for one in (checkout, None)),
        "",
    )


def pitfalls() -> Rows:
    """The figures of docs/pitfalls.md."""
    import optci

    yield "figure", "value"
    sizes = [(n, m) for n in range(1, 16) for m in range(1, n + 1)]
    outcomes = [(n + 1) * (m + 1) for n, m in sizes]
    shares = [optci.compare(*size, methods=["optimal"]).longer_share[0] for size in sizes]
    longer = sum(share * count for share, count in zip(shares, outcomes, strict=True))
    yield "longer than Agresti-Min, groups up to 15", f"{longer / sum(outcomes):.1%}"
    for counts in ((9, 9, 0, 12), (10, 10, 0, 10), (11, 11, 0, 11), (8, 8, 6, 10), (9, 9, 6, 10)):
        for method in ("optimal", "agresti-min"):
            yield "{}/{} vs {}/{}".format(*counts), optci.difference_ci(*counts, method=method)
    for name in ("quick", "normal", "thorough"):
        yield f"7/11 vs 1/7, effort {name}", optci.solve(11, 7, effort=name)[7, 1]
    yield from _measures_disagree(sizes)
    yield "0/6 vs 1/6, ratio, single", optci.ratio_ci(0, 6, 1, 6, method="agresti-min").upper
    yield "0/6 vs 1/6, ratio, table", optci.solve(6, 6, measure="ratio", method="agresti-min")[0, 1]
    for method in ("miettinen-nurminen", "chan-zhang", "berger-boos"):
        yield "160/400 vs 25/100", optci.ratio_ci(160, 400, 25, 100, method=method, central=True)
    for method in ("agresti-min", "cornfield", "berger-boos"):
        for counts, alpha in (((25, 30, 5, 30), 0.01), ((600, 1000, 400, 1000), 5e-8)):
            found = optci.odds_ratio_ci(*counts, method=method, alpha=alpha)
            yield "{}/{} vs {}/{}, odds ratio".format(*counts), found
    for method in ("barnard", "fisher", "berger-boos"):
        yield "600/1500 vs 15/60", optci.p_value(600, 1500, 15, 60, method=method)


def _measures_disagree(sizes: list[tuple[int, int]]) -> Rows:
    """How often `optimal` excludes no effect for some of the three measures, but not for all."""
    import numpy as np

    import optci

    nulls = {optci.difference_ci: 0, optci.ratio_ci: 1, optci.odds_ratio_ci: 1}
    counts = np.array([(x, n, y, m) for n, m in sizes for x, y in np.ndindex(n + 1, m + 1)]).T
    significant = []
    for interval, null in nulls.items():
        found = interval(*counts)
        significant.append((found.lower > null) | (found.upper < null))
        yield f"7/11 vs 2/11, {found.measure}", interval(7, 11, 2, 11)
    share = 1 - np.all(significant, axis=0).sum() / np.any(significant, axis=0).sum()
    yield "significant outcomes on which the measures disagree, groups up to 15", f"{share:.1%}"


def plans() -> Rows:
    """Every rule at h = 0.05, and the default at h = 0.02 and 0.01."""
    from optci.sequential.one.design import RULES

    yield "h", "rule", "average size", "largest", "min. coverage", "time"
    for options in [*(f"0.05 --rule {rule}" for rule in RULES), "0.02", "0.01"]:
        plan, seconds, _ = command(f"design --half-width {options} --json")
        figures = (
            f"{plan['average_sample_size']:.1f}",
            plan["max_sample_size"],
            format_rounded(plan["min_coverage"], 5, up=False),
        )
        yield plan["half_width"], plan["rule"], *figures, seconds


def thesis() -> Rows:
    """Tables 1 and 2 of Asparouhov, with randomised intervals."""
    from optci.sequential import design

    widths = (0.1, 0.065, 0.05, 0.03)
    yield "prior", "rule", *(f"h = {h}" for h in widths)
    for shape, rules in ((1, ["push"]), (3, [])):
        for rule in [*rules, "two-stage", "sequential", "bayes"]:
            found = [design(h, rule=rule, prior=(shape, shape), randomised=True) for h in widths]
            yield (
                f"Beta({shape}, {shape})",
                rule,
                *(f"{plan.average_sample_size:.1f}" for plan in found),
            )
        yield "", "lower bound", *(f"{plan.lower_bound:.1f}" for plan in found)


def baselines() -> Rows:
    """The rules of Figures 3 and 4 of Yaacoub et al., at h = 0.05."""
    from optci.sequential import design

    alphas = (0.1, 0.05, 0.01)
    averages = (f"{1 - alpha:.0%} on average" for alpha in alphas)
    yield "rule", *averages, "95% for every p", "at p = 0", "at p = 0.5"
    for rule in ("optimal-stopping", "conditional", "frey", "fixed-bayes"):
        found = [design(0.05, rule=rule, alpha=alpha, calibrate="average") for alpha in alphas]
        found.append(design(0.05, rule=rule))
        sizes = [plan.average_sample_size for plan in found]
        yield rule, *(f"{size:.1f}" for size in (*sizes, *found[-1].expected_sample_size([0, 0.5])))


def frey() -> Rows:
    """The least coverage at the settings in Table I of Yaacoub et al."""
    from optci.sequential import design

    yield "h", "90%", "95%", "99%"
    for h, settings in {
        0.1: ((4, 0.0754), (4, 0.0356), (6, 0.0068)),
        0.05: ((4, 0.0859), (6, 0.0433), (8, 0.0083)),
        0.01: ((8, 0.0972), (10, 0.0487), (14, 0.0097)),
    }.items():
        found = (
            design(h, rule="frey", alpha=alpha, k=k, gamma=gamma)
            for alpha, (k, gamma) in zip((0.1, 0.05, 0.01), settings, strict=True)
        )
        yield h, *(format_rounded(plan.min_coverage, 5, up=False) for plan in found)


def simulation() -> Rows:
    """The two-proportion procedures."""
    yield "study", "time", "memory"
    scenario = "simulate --p1 0.5 --p2 0.2 --half-width 0.05 --cost-y 3"
    yield "look-ahead, 1,000 replications", *command(f"{scenario} --procedure look-ahead")[1:]
    yield "`simulate --paper`", *command("simulate --paper")[1:]
    yield "batched-cost, 100,000 replications", *command(f"{scenario} --replications 100000")[1:]


SUITES: dict[str, Callable[..., Rows]] = {
    suite.__name__: suite
    for group in (
        (solvers, levels, measures, thorough, release, pitfalls),
        (intervals, plans, thesis, baselines, frey, simulation),
    )
    for suite in group
}


def main(name: str = "solvers", *arguments: str) -> None:
    """Print one suite as a Markdown table, row by row."""
    if name not in SUITES:
        raise SystemExit(__doc__)
    command("solve --n 1 --m 1 --effort quick --method refined")  # Compiles, once for each install.
    with tempfile.TemporaryDirectory() as os.environ["OPTCI_CACHE"]:
        for at, row in enumerate(SUITES[name](*arguments)):
            print("| " + " | ".join(map(str, row)) + " |", flush=True)
            if at == 0:
                print("|" + "---|" * len(row))


if __name__ == "__main__":
    main(*sys.argv[1:])
