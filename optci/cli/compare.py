"""`optci compare`."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from itertools import groupby
from typing import Any

from optci.api import compare
from optci.cli import common
from optci.cli.output import save_result
from optci.core.checks import InputError
from optci.core.grids import format_rounded
from optci.core.parts.measure import QUANTITIES
from optci.core.results.interval import level_text, mean_and_floor
from optci.core.running.files import check_output
from optci.core.running.progress import progress_bar
from optci.studies.write.rows import save_rows
from optci.tables.files.storage import SUFFIXES

LEGEND = """\
under: share of parameter values with coverage below the level; >0.01: below it by more than 0.01
deviation: mean shortfall x 10,000; grid min: lowest coverage on the integration points
true min: proven lower bound on coverage, tight to 1e-8
longer: share of outcomes with a longer interval than {reference}; worst: the largest ratio"""
AT_POINT = "expected, power: the mean length, and the chance to exclude {null:g}, at ({point})"

COLUMNS: dict[str, tuple[str, int, Any]] = {
    "average_length": ("length", 7, "{:.4f}".format),
    "undercoverage": ("under", 9, "{:.2%}".format),
    "substantial_undercoverage": (">0.01", 9, "{:.2%}".format),
    "average_deviation": ("deviation", 11, lambda value: f"{1e4 * value:.1f}"),
    "sampled_min_coverage": ("grid min", 10, lambda value: format_rounded(value, 4, up=False)),
    "average_coverage": ("average", 10, "{:.4f}".format),
    "min_coverage": ("true min", 10, lambda value: format_rounded(value, 4, up=False)),
    "certified": ("exact", 7, lambda value: "yes" if value else "no"),
    "longer_share": ("longer", 8, "{:.1%}".format),
    "worst_ratio": ("worst", 7, "{:.3f}".format),
    "expected_length": ("expected", 10, "{:.4f}".format),
    "power": ("power", 8, "{:.4f}".format),
}
"""The heading, the width and the text of each column."""


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the options."""
    common.add_sizes(parser, required=False)
    common.add_measure(parser)
    common.add_alpha(parser, several=True)
    common.add_methods(parser)
    common.add_gamma(parser)
    common.add_floor(parser)
    common.add_kind(parser)
    add = parser.add_argument
    add("--p1", type=common.number, help="also give the expected length and the power at this p1")
    add("--p2", type=common.number, help="and this p2; for pairs, the two discordant chances")
    add(
        "--null",
        type=common.number,
        metavar="V",
        help="the value that the power is against (default: no effect, or 0.5 for one proportion)",
    )
    add(
        "--paper", action="store_true", help="Tables 1-3 of Peer & Azriel, with optimal beside them"
    )
    add("--output", metavar="FILE", help="also write .csv, .json or .xlsx")
    common.add_json(parser)


def run(options: Namespace) -> int:
    """Compute the criteria, save and print."""
    if options.paper == (options.n is not None) or (options.paper and options.m is not None):
        raise InputError("give either --n (and --m for two groups) or --paper")
    sizes, alphas, names = [(options.n, options.m)], options.alpha, options.methods
    if options.paper:
        sizes, alphas = list(compare.PAPER_SIZES), compare.PAPER_ALPHAS
        names = names or compare.PAPER_METHODS
    kind = common.kind_of(options)
    cases = [
        compare.named_requests(
            n, m, alpha, names, kind, options.measure, options.gamma, options.floor
        )
        for n, m in sizes
        for alpha in alphas
    ]
    given = [p for p in (options.p1, options.p2) if p is not None]
    point = compare.check_point(given or None, options.null, next(iter(cases[0].values())).measure)
    if options.output:
        check_output(options.output, SUFFIXES)
    with progress_bar(common.on_terminal()) as progress:
        tables = (compare.named_tables(case, progress) for case in cases)
        rows = [row for some in tables for row in compare.comparison_rows(some, point, progress)]
    try:
        if options.output:
            formats = {name: "0.000000" for name in COLUMNS if name != "certified"}
            header, values = list(rows[0]), [list(row.values()) for row in rows]
            save_result(
                lambda to: save_rows(to, "Comparison", header, values, formats), options.output
            )
    finally:
        if options.json:
            common.print_json({"comparison": rows})
        else:
            _print(rows, kind, point)
    return 0


def _print(rows: Sequence[dict[str, Any]], kind: str, point: compare.Scenario | None) -> None:
    measure = QUANTITIES[rows[0]["measure"]]
    named = "" if measure.is_implied else f"{measure.name}, "
    for (n, m, alpha), group in groupby(rows, lambda row: (row["n"], row["m"], row["alpha"])):
        print(f"{named}n = {n}{f', m = {m}' if m else ''}, {level_text(alpha, kind)}")
        print(_text(list(group)), end="\n\n")
    print(LEGEND.format(reference=rows[0]["reference"]))
    if point:
        print(AT_POINT.format(null=point.null, point=", ".join(map(str, point.point))))
    if measure.scale.is_ratio:
        print("The length of a ratio r is measured on the scale r / (1 + r).")


def _text(rows: Sequence[dict[str, Any]]) -> str:
    shown = {name: column for name, column in COLUMNS.items() if name in rows[0]}
    if "power" in shown:
        heading = f"power vs {rows[0]['null']:g}"
        shown["power"] = heading, len(heading) + 2, shown["power"][2]
    lines = ["method".ljust(19) + "".join(head.rjust(width) for head, width, _ in shown.values())]
    for row in rows:
        cells = (text(row[name]).rjust(width) for name, (_, width, text) in shown.items())
        lines.append(row["method"].ljust(19) + "".join(cells))
    for row in rows:
        if row.get("floor"):
            lines.append(f"{row['method']}: {mean_and_floor(row['alpha'], row['floor'])}")
    return "\n".join(lines)
