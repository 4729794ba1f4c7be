"""`optci tables`."""

import re
from argparse import ArgumentParser, Namespace

from optci.cli import common
from optci.core.checks import InputError, check_count
from optci.core.parts.measure import QUANTITIES, implied_measure, measure_for
from optci.core.parts.quantity import Size
from optci.core.results.interval import mean_and_floor
from optci.core.running.commands import command_line
from optci.core.running.progress import progress_bar
from optci.coverage.coherence import nesting_violations
from optci.methods.catalogue.registry import SEARCHED
from optci.methods.making.build_set import Recipe, build_set
from optci.methods.making.request import check_jobs
from optci.tables.sets.table_set import PAGE, PRODUCTS

MOST_INTERVALS = 1_000_000


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the options."""
    add, number = parser.add_argument, common.number
    add(
        "--max-n",
        type=number,
        metavar="N",
        help="every pair of groups with m <= n <= N, or up to N pairs",
    )
    add("--min-n", type=number, default=1, metavar="N", help="the smallest group (default: 1)")
    add("--sizes", nargs="+", default=[], metavar="NxM", help="further pairs, such as 20x20")
    add(
        "--proportions",
        type=number,
        metavar="N",
        help="Blyth-Still or average tables for every n <= N",
    )
    add(
        "--alpha",
        type=number,
        nargs="+",
        default=[0.1, 0.05, 0.01],
        metavar="A",
        help="error rates (default: 0.1 0.05 0.01)",
    )
    common.add_measure(parser)
    add("--method", choices=SEARCHED, help="optimal (the default), refined or average")
    common.add_floor(parser)
    common.add_kind(parser)
    add("--output", required=True, metavar="DIR", help="the folder; run again to resume or extend")
    add("--edition", default="unnumbered", metavar="TEXT", help="a name that the files carry")
    common.add_effort(parser)
    add("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler, not in local processes")
    common.add_json(parser)


def run(options: Namespace) -> int:
    """Build what is missing, then write the files."""
    chosen = {
        name: value for name in ("measure", "method", "effort") if (value := getattr(options, name))
    }
    recipe = Recipe(options.alpha, common.kind_of(options), floor=options.floor, **chosen)
    sizes = _sizes(options, recipe)
    count = len(options.alpha) * sum(
        measure_for(recipe.measure_at(size), *size).space.size for size in sizes
    )
    if count > MOST_INTERVALS:
        raise InputError(f"this set has {count:,} intervals; a workbook holds {MOST_INTERVALS:,}")
    jobs = check_jobs(options.jobs)
    with progress_bar(common.on_terminal()) as progress:
        built = build_set(
            recipe,
            sizes,
            options.output,
            jobs=jobs,
            scheduler=options.scheduler,
            progress=progress,
        )
        if built.tables:
            progress("writing files", 1.0)
            built.folder.write_products(built.tables, options.edition, _command(options))
    failed = [{"n": n, "m": m, "error": error} for (n, m), error in built.failures.items()]
    for failure in failed:
        common.note("Failed at n = {n}, m = {m}: {error}".format(**failure))
    files = [str(built.folder.folder / name) for name in PRODUCTS if built.tables]
    page = str(built.folder.folder / PAGE) if built.tables else None
    solved = len(set(sizes)) - built.reused - len(failed)
    floors = sorted({(table.alpha, table.floor) for table in built.tables if table.floor})
    if options.json:
        counts = {"tables": len(built.tables), "solved": solved, "reused": built.reused}
        nested = not nesting_violations(built.tables)
        levels = [{"mean_coverage": round(1 - alpha, 12), "floor": one} for alpha, one in floors]
        common.print_json(
            counts
            | {"failed": failed, "nested": nested, "files": files, "page": page}
            | ({"guarantees": levels} if levels else {})
        )
    else:
        print(
            f"{len(built.tables)} certified tables. Sizes: {solved} solved, "
            f"{built.reused} already there, {len(failed)} failed."
        )
        for alpha, floor in floors:
            print(f"Not exact: {mean_and_floor(alpha, floor)}.")
        if len(options.alpha) > 1:
            print(common.nesting_text(built.tables))
        print("\n".join([*files, page or ""]))
    return int(bool(failed))


def _sizes(options: Namespace, recipe: Recipe) -> list[Size]:
    sizes: list[Size] = []
    least, measure = check_count(options.min_n, "--min-n", least=1), QUANTITIES[recipe.measure]
    if options.max_n is not None:
        most = check_count(options.max_n, "--max-n", least=least)
        sizes += common.sizes_between(measure.name, least, most)
    pattern, example = (
        (r"(\d{1,9})[x,](\d{1,9})", "20x15") if measure.has_m else (r"(\d{1,9})", "20")
    )
    for text in options.sizes:
        if not (match := re.fullmatch(pattern, text.lower())):
            raise InputError(f"--sizes takes sizes such as {example}, not {text!r}")
        large, *small = sorted(map(int, match.groups()), reverse=True)
        sizes.append((large, small[0] if small else None))
    if recipe.method == "refined" and measure.scale.is_ratio:  # Not each other's inverses.
        sizes += [(m, n) for n, m in sizes if m]
    if options.proportions is not None:
        if not measure.is_implied:
            raise InputError(f"--proportions goes with a set of differences, not {measure.name}")
        most = check_count(options.proportions, "--proportions", least=least)
        sizes += common.sizes_between(implied_measure(has_m=False), least, most)
    if not sizes:
        raise InputError("say which tables to build, with --max-n, --sizes or --proportions")
    return sizes


def _command(options: Namespace) -> str:
    """The command that makes these tables, without what belongs to one machine."""
    words = ["optci", "tables"]
    for name in (
        "min_n",
        "max_n",
        "sizes",
        "proportions",
        "measure",
        "method",
        "alpha",
        "floor",
        "alternative",
        "effort",
        "edition",
    ):
        if value := getattr(options, name):
            values = value if isinstance(value, list) else [value]
            words += [
                f"--{name.replace('_', '-')}",
                *(str(v).removesuffix(".0") if isinstance(v, float) else str(v) for v in values),
            ]
    if options.central:
        words.append("--central")
    return command_line([*words, "--output", "DIR"])
