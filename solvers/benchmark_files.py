"""Measure `optci batch` on long files, for docs/benchmarks.md. Needs Linux or macOS.

python solvers/benchmark_files.py            this checkout
python solvers/benchmark_files.py FOLDER     beside the checkout of another release

Each figure is the least CPU time of three runs, start-up included, and the peak memory.
"""

import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

ROOT = Path(__file__).parents[1]
LONG = (1_000_000,)
RUNS = 3
SUBJECTS = "--group-column arm --outcome-column cured"


def subjects(rows: int) -> Iterator[str]:
    """A row for each subject; a third have no outcome."""
    yield "arm,cured,sex,age"
    for _ in range(rows):
        yield f"{random.choice(['Active', 'Placebo'])},{random.choice(['Y', 'N', ''])},F,41"


def subjects_with_ids(rows: int) -> Iterator[str]:
    """The same, after a column of ids."""
    for number, line in enumerate(subjects(rows)):
        yield f"S{number:07},{line}" if number else f"id,{line}"


def visits(rows: int) -> Iterator[str]:
    """Four rows for each subject."""
    yield "id,arm,visit,cured"
    for row in range(rows):
        subject, visit = divmod(row, 4)
        yield f"S{subject:07},{('Active', 'Placebo')[subject % 2]},{visit},{random.choice('YN')}"


def studies(rows: int) -> Iterator[str]:
    """A row for each study."""
    yield "x,n,y,m"
    for _ in range(rows):
        n, m = random.randint(1, 50), random.randint(1, 50)
        yield f"{random.randint(0, n)},{n},{random.randint(0, m)},{m}"


CASES: list[tuple[str, Callable[[int], Iterator[str]], str, tuple[int, ...]]] = [
    ("subjects, no ids", subjects, SUBJECTS, LONG),
    ("subjects, with ids", subjects_with_ids, SUBJECTS, LONG),
    ("four visits each, `--by visit`", visits, f"{SUBJECTS} --by visit", LONG),
    ("four visits each, `--any`", visits, f"{SUBJECTS} --id-column id --any", LONG),
    ("four visits each, with a doubt", visits, SUBJECTS, LONG),
    ("studies", studies, "", (200_000,)),
]


def measured(path: Path, options: str, checkout: Path) -> str:
    """Empty if that release refuses the options. Wald's interval leaves the time to the reading."""
    command = [sys.executable, "-m", "optci", "batch", path, "--method", "wald", *options.split()]
    usages = []
    for _ in range(RUNS):
        process = subprocess.Popen(
            command,
            cwd=checkout,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": str(checkout)},
        )
        _, status, usage = os.wait4(process.pid, 0)
        if status and checkout == ROOT:
            raise SystemExit(f"failed: optci batch {options}")
        if status:
            return ""
        usages.append(usage)
    seconds = min(usage.ru_utime + usage.ru_stime for usage in usages)
    megabytes = usages[0].ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return f"{seconds:.2f} s, {megabytes:.0f} MB"


def main(*others: str) -> None:
    """Print a Markdown table, row by row."""
    checkouts = [ROOT, *(Path(other).resolve() for other in others)]
    print("| " + " | ".join(["file", "rows", "time and memory", *others]) + " |")
    print("|---" * (2 + len(checkouts)) + "|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "in.csv")
        for name, lines, options, sizes in CASES:
            for rows in sizes:
                random.seed(1)
                with path.open("w") as file:
                    file.writelines(f"{line}\n" for line in lines(rows))
                figures = (measured(path, options, checkout) for checkout in checkouts)
                print("| " + " | ".join([name, f"{rows:,}", *figures]) + " |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
