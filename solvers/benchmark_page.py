"""Measure every table of docs/benchmarks.md in one go, and write them into that page.

Each table is the output of the command that the page names before it.
"""

import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
PAGE = ROOT / "docs" / "benchmarks.md"
TABLE = re.compile(
    r"(?P<text>^`python (?P<command>solvers/[^`]+)`.*?\n\n)(?:\|[^\n]*\n)+",
    re.DOTALL | re.MULTILINE,
)


def measured(found: re.Match[str]) -> str:
    """The words before a table, and the table anew."""
    print(found["command"], flush=True)
    command = [sys.executable, *found["command"].split()]
    return found["text"] + subprocess.check_output(command, cwd=ROOT, text=True)


if __name__ == "__main__":
    PAGE.write_text(TABLE.sub(measured, PAGE.read_text("utf-8")), "utf-8")
