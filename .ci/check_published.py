"""Certify every shipped table afresh, and check that the package, workbook and page agree."""

import re
import runpy
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from python_calamine import CalamineWorkbook

import optci
from optci.core.results.table import flat_limits, measure_of
from optci.coverage.coherence import coherence
from optci.tables.lookup.catalogue import choice_of
from optci.tables.lookup.page import write_lookup_page
from optci.tables.sets.published import EDITION, published_tables

FOLDER = Path(__file__).parents[1] / "tables"


def faults_of(table: optci.IntervalTable) -> list[str]:
    """What is wrong with one table."""
    certificate, stored = optci.verify(table), table.certificate
    holds = coherence(table) | {
        "certified": certificate.certified,
        "as stored": bool(stored and abs(stored.min_coverage - certificate.min_coverage) < 2e-8),
        "above its bound": 0 < (table.lower_bound or 0) <= table.average_length,
    }
    case = table.measure, choice_of(table), table.n, table.m, table.alpha
    return [f"{case}: not {name}" for name, held in holds.items() if not held]


def workbook_faults(tables: list[optci.IntervalTable]) -> list[str]:
    """Each column of the sheet Tables against the package, as another library reads it."""
    tables = runpy.run_path(str(FOLDER / "publish.py"))["in_workbook"](tables)
    header, *rows = (
        CalamineWorkbook.from_path(FOLDER / "lookup.xlsx").get_sheet_by_name("Tables").to_python()
    )
    cells = np.array([[np.nan if cell == "" else cell for cell in row] for row in rows])
    keys, faults, numbers = 1000 * cells[:, 0] + np.nan_to_num(cells[:, 1]), [], 0
    for table in tables:
        name = f"lower {100 - 100 * table.alpha:g}% {choice_of(table)}".removesuffix(" shortest")
        at, some = header.index(name), cells[keys == 1000 * table.n + (table.m or 0)]
        counts, limits = some[:, 2:4].T, some[:, at : at + 2].T
        outcomes = measure_of(table).space.outcomes
        if not (
            np.array_equal(counts[: len(outcomes)], outcomes)
            and np.array_equal(limits, flat_limits(table))
        ):
            faults.append(f"the workbook differs at {name}, {table.n}, {table.m}")
        numbers += 2 * table.lower.size
    if numbers != (~np.isnan(cells[:, 5:])).sum():
        faults.append("the workbook has other limits too")
    return faults


def page_faults(tables: list[optci.IntervalTable]) -> list[str]:
    """The page must be what the package's tables and code give now."""
    with tempfile.TemporaryDirectory() as folder:
        write_lookup_page(tables, fresh := Path(folder, "lookup.html"), EDITION)
        texts = {
            re.sub(r'"version":"[^"]*"', "", path.read_text("utf-8"))
            for path in (fresh, FOLDER / "lookup.html")
        }
    return ["the page is out of date"] if len(texts) > 1 else []


def main() -> int:
    """The exit status is 1 if anything is wrong."""
    tables = list(published_tables())
    with ProcessPoolExecutor() as pool:
        faults = sum(pool.map(faults_of, tables, chunksize=20), [])
    faults += workbook_faults(tables)
    faults += page_faults(tables)
    print(*faults, f"published tables: {len(tables)} checked, {len(faults)} faults", sep="\n")
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main())
