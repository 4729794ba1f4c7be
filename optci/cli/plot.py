"""`optci plot`."""

import textwrap
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from typing import TYPE_CHECKING

from optci.api.compare import length_saved, named_requests, named_tables, reference_for
from optci.api.solve import verify
from optci.cli import common
from optci.cli.output import save_result
from optci.core.checks import InputError, check_count, check_probability
from optci.core.results.interval import mean_and_floor
from optci.core.results.table import IntervalTable, prior_of
from optci.core.running.files import check_output
from optci.core.running.progress import Progress, progress_bar
from optci.methods.catalogue.registry import (
    DRAWN_APPROXIMATION,
    METHODS,
    OPTIMISED,
    PAPER_MEASURE,
    PREFERRED,
    find_measure,
    usual_reference,
)
from optci.sequential import load_plan
from optci.tables.files.storage import load_all

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the options."""
    add, number = parser.add_argument, common.number
    add(
        "picture",
        nargs="?",
        default="coverage",
        choices=("coverage", "slice", "intervals", "length", "improvement", "plans"),
        help="the coverage map (default), coverage along a line, the intervals, expected "
        "length against a reference, the length saved against Agresti-Min, or sampling plans",
    )
    add("--output", required=True, metavar="FILE", help=".png, .svg or .pdf")
    common.add_sizes(parser, required=False)
    common.add_measure(parser)
    common.add_alpha(parser, several=True)
    common.add_methods(parser)
    common.add_floor(parser)
    common.add_kind(parser)
    add("--table", metavar="FILE", help="draw a stored table, in place of --n and --m")
    add("--reference", metavar="NAME", help="length: the method to measure against (agresti-min)")
    add("--plans", nargs="+", metavar="FILE", help="plans: the .json files that design wrote")
    add("--p1", type=number, default=0.5, help="slice: the fixed p1 (default: 0.5)")
    add("--min-n", type=number, default=5, metavar="N", help="improvement: smallest group (5)")
    add("--max-n", type=number, default=10, metavar="N", help="improvement: largest group (10)")


def run(options: Namespace) -> int:
    """Draw one figure."""
    from optci.plots import coverage, lengths, sequential
    from optci.plots.figure import SUFFIXES, save_figure

    check_output(options.output, SUFFIXES, inputs=[options.table])
    check_probability(options.p1, "--p1")
    if (options.picture == "plans") != bool(options.plans):
        raise InputError("the plans plot goes with --plans FILE ...")
    if options.floor is not None and not options.methods:
        raise InputError("--floor goes with --methods average; a --table has its own")
    if options.reference and options.picture != "length":
        raise InputError("--reference is for the length plot")
    with progress_bar(common.on_terminal()) as progress:
        if options.plans:
            figure = sequential.plans([load_plan(path) for path in options.plans])
        elif options.picture == "improvement":
            figure = _improvement(options, progress)
        else:
            tables = _tables(options, progress)
            labelled = {
                _label(name, [(table.alpha, table.floor)], prior_of(table)): table
                for name, table in tables.items()
            }
            if options.picture == "intervals":
                figure = lengths.intervals(labelled)
            elif options.picture == "length":
                figure = lengths.length_map(
                    labelled, reference_for(tables, options.reference, progress)
                )
            elif options.picture == "slice" or next(iter(tables.values())).lower.ndim == 1:
                figure = coverage.coverage_slice(labelled, options.p1)
            else:
                figure = coverage.coverage_map(labelled)
    save_result(lambda path: save_figure(figure, path), options.output)
    return 0


def _label(
    name: str, levels: list[tuple[float, float | None]], prior: tuple[float, ...] | None = None
) -> str:
    """A method's name, with both guarantees for each alpha that has a floor."""
    claims = [mean_and_floor(alpha, floor, prior) for alpha, floor in levels if floor is not None]
    return textwrap.fill(f"{name} ({'; '.join(claims)})", 50) if claims else name


def _tables(options: Namespace, progress: Progress) -> dict[str, IntervalTable]:
    if len(options.alpha) > 1:
        raise InputError(f"the {options.picture} plot takes one alpha")
    if (options.table is None) == (options.n is None) or (options.table and options.methods):
        raise InputError("give either --n (with --m and --methods as needed) or --table")
    if options.table:
        tables = load_all(options.table, measure=options.measure)
        if len(tables) > 1:
            tables = [table for table in tables if table.alpha == options.alpha[0]]
        if len(tables) != 1:
            raise InputError(f"{options.table} must hold one table at alpha {options.alpha[0]}")
        return {tables[0].method: replace(tables[0], certificate=verify(tables[0]))}
    measure, kind = (
        find_measure(options.measure, has_m=options.m is not None),
        common.kind_of(options),
    )
    names = options.methods or _usual_methods(measure, kind, options.picture)
    requests = named_requests(
        options.n, options.m, options.alpha[0], names, kind, measure, floor=options.floor
    )
    return named_tables(requests, progress)


def _usual_methods(measure: str, kind: str, picture: str) -> list[str]:
    optimised = [name for name in OPTIMISED if name in METHODS[measure]]
    if picture == "length" and optimised:
        return optimised
    approximate = DRAWN_APPROXIMATION.get(measure, PREFERRED[measure][-1])
    names = PREFERRED[measure][0], usual_reference(measure, kind), approximate
    return [name for name in names if METHODS[measure][name].has_kind(kind)]


def _improvement(options: Namespace, progress: Progress) -> "Figure":
    from optci.plots.lengths import improvement

    (name, *others), measure = options.methods or ["optimal"], options.measure or PAPER_MEASURE
    if others or options.table or options.n or options.m or common.kind_of(options) != "two-sided":
        raise InputError("the improvement plot takes --min-n, --max-n and one two-sided method")
    least = check_count(options.min_n, "--min-n", least=1)
    sizes = common.sizes_between(measure, least, check_count(options.max_n, "--max-n", least=least))
    requests = {
        alpha: {
            size: named_requests(*size, alpha, [name], "two-sided", measure, floor=options.floor)
            for size in sizes
        }
        for alpha in options.alpha
    }
    gains = {
        alpha: {size: length_saved(one[name], name, progress) for size, one in by_size.items()}
        for alpha, by_size in requests.items()
    }
    rival = " at step 0.001" if measure == PAPER_MEASURE else f", {measure}"
    floors = [(alpha, one[sizes[0]][name].method.floor) for alpha, one in requests.items()]
    return improvement(f"{_label(name, floors)} against Agresti-Min{rival}", gains)
