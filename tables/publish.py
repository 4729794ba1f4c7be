"""Build the newest edition of the published set, and put it in place. Run it again to resume.

The editions are `EDITIONS` in optci/tables/sets/published.py. A published limit never changes, so
an edition whose file is in the package is not solved again.
"""

import sys
from argparse import ArgumentParser
from collections.abc import Sequence
from pathlib import Path

from optci.core.parts.measure import QUANTITIES
from optci.core.parts.quantity import Size
from optci.core.results.table import IntervalTable
from optci.core.running.progress import progress_bar
from optci.methods.making.build_set import Recipe, build_set
from optci.methods.making.request import check_jobs
from optci.tables.sets.published import EDITION, archive_path, published_tables, write_published

HERE = Path(__file__).parent


def pairs_up_to(most: int) -> list[Size]:
    """Every size with m <= n <= most."""
    return [(n, m) for n in range(1, most + 1) for m in range(1, n + 1)]


TRIALS = pairs_up_to(30) + [(n, n) for n in (35, 40, 45, 50)]
SINGLE: list[Size] = [(n, None) for n in range(1, 101)]
NEARLY_EQUAL: list[Size] = [(n, m) for n in range(51, 101) for m in range(n - 5, n + 1)]
LARGER = [size for size in pairs_up_to(50) + NEARLY_EQUAL if size not in TRIALS]
LARGER_RATIOS = [size for size in pairs_up_to(50) if size[0] > 15]
SETS = {
    "optimal": (Recipe([0.1, 0.05, 0.01]), TRIALS + SINGLE),
    "refined": (Recipe([0.05], method="refined"), TRIALS),
    "central": (Recipe([0.05], "central"), TRIALS),
    "paired": (Recipe([0.05], measure="paired"), SINGLE[:40]),
    "ratio": (Recipe([0.05], measure="ratio"), pairs_up_to(15)),
    "odds-ratio": (Recipe([0.05], measure="odds-ratio"), pairs_up_to(15)),
    "larger": (Recipe([0.05]), LARGER),
    "larger-ratio": (Recipe([0.05], measure="ratio"), LARGER_RATIOS),
}
ADDED = {
    "2": ["optimal", "refined", "central", "paired", "ratio", "odds-ratio"],
    "3": ["larger"],
    "4": ["larger-ratio"],
}
"""The sets that each edition adds."""


def in_workbook(tables: Sequence[IntervalTable]) -> list[IntervalTable]:
    """The workbook keeps to edition 2's sizes. A sheet could not hold the rows of the larger."""
    sizes = {*TRIALS, *SINGLE}
    return [
        table
        for table in tables
        if QUANTITIES[table.measure].is_implied and (table.n, table.m) in sizes
    ]


def solved(name: str, folder: Path) -> list[IntervalTable]:
    """The tables of a set, from its folder or else solved into it."""
    recipe, sizes = SETS[name]
    with progress_bar(sys.stderr.isatty()) as progress:
        jobs = check_jobs(None, 256)
        built = build_set(recipe, sizes, folder / name, jobs=jobs, progress=progress)
    if built.failures:
        raise SystemExit(f"{name} failed: {built.failures}")
    return built.tables


def write_edition(edition: str, folder: Path) -> None:
    """Solve what an edition adds and put it in the package, unless it is there."""
    if not (path := archive_path(edition)).exists():
        write_published([table for name in ADDED[edition] for table in solved(name, folder)], path)


def write_lookups(tables: Sequence[IntervalTable]) -> None:
    """Write the workbook and the page."""
    from optci.tables.lookup.book import write_lookup_book
    from optci.tables.lookup.page import write_lookup_page

    command = "python tables/publish.py FOLDER"
    write_lookup_book(in_workbook(tables), HERE / "lookup.xlsx", EDITION, command, on_page=tables)
    write_lookup_page(tables, HERE / "lookup.html", EDITION)


def main(arguments: Sequence[str] | None = None) -> None:
    """Build the sets, then write the package's data, the workbook and the page."""
    parser = ArgumentParser(description=__doc__)
    job = parser.add_mutually_exclusive_group(required=True)
    job.add_argument("folder", nargs="?", type=Path, help="keeps each size as it finishes")
    job.add_argument(
        "--lookup-only",
        action="store_true",
        help="write the workbook and the page from the package's tables, and solve nothing",
    )
    parser.add_argument(
        "names",
        nargs="*",
        metavar="name",
        help=f"solve all of these sets in the folder, and place nothing: {', '.join(SETS)}",
    )
    options = parser.parse_args(arguments)
    if unknown := [name for name in options.names if name not in SETS]:
        parser.error(f"there is no set {unknown[0]}; the sets are {', '.join(SETS)}")
    if options.names:
        for name in options.names:
            solved(name, options.folder)
        return
    if not options.lookup_only:
        write_edition(EDITION, options.folder)
    write_lookups(list(published_tables()))


if __name__ == "__main__":
    main()
