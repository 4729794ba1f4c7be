"""`optci simulate`."""

from argparse import ArgumentParser, Namespace
from typing import Any, NamedTuple

from optci.cli import common
from optci.cli.output import save_result
from optci.cli.procedure_options import add_procedure_options, procedure_of
from optci.core.checks import InputError
from optci.core.running.files import check_output
from optci.core.running.progress import Progress, progress_bar
from optci.sequential.two import scenarios
from optci.sequential.two.exact import exact_performance
from optci.sequential.two.procedure import NAMES, SETTINGS
from optci.sequential.two.simulate import baseline_of, study_rows
from optci.studies.write.rows import save_rows
from optci.tables.files.storage import SUFFIXES


class _Column(NamedTuple):
    heading: str
    scale: int
    digits: int


SHOWN = {
    "coverage": _Column("coverage %", 100, 1),
    "width_achieved": _Column("width met %", 100, 1),
    "mean_half_width": _Column("half-width", 1, 5),
    "mean_observations": _Column("observations", 1, 1),
    "mean_cost": _Column("cost", 1, 1),
    "mean_stages": _Column("stages", 1, 1),
    "cost_ratio": _Column("cost ratio %", 100, 1),
    "ratio_of_means": _Column("of means %", 100, 1),
}
LEGEND = "The intervals are approximate. Observations, cost and stages include the initial sample."
SIMULATED = """\
In brackets: standard errors. The cost ratio to the baseline is a geometric mean, and the ratio of
the mean costs follows it. Both leave the initial sample out."""


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the options."""
    add, number = parser.add_argument, common.number
    add("--procedure", nargs="+", metavar="P", help=f"{', '.join(NAMES)} (default: batched-cost)")
    add("--p1", type=number, help="the true proportion in group 1")
    add("--p2", type=number, help="the true proportion in group 2")
    add_procedure_options(parser, "50; with 0, the minimax start")
    add("--replications", type=number, default=1000, metavar="R", help="(default: 1000)")
    add("--seed", type=number, default=0, help="(default: 0)")
    add("--baseline", metavar="P", help="for the cost ratio (default: conservative or naive)")
    study = parser.add_mutually_exclusive_group().add_argument
    study(
        "--exact",
        action="store_true",
        help="sum over outcomes instead; fixed-size and two-stage only",
    )
    study("--paper", action="store_true", help="Tables 3-6 of Erazo, Goldsman & Mei")
    study(
        "--rare-events", action="store_true", help="both intervals over 45 pairs, down to p = 0.01"
    )
    add("--output", metavar="FILE", help="also write .csv, .json or .xlsx")
    add("--plot", metavar="FILE", help="also draw .png, .svg or .pdf")
    common.add_json(parser)


def run(options: Namespace) -> int:
    """Run the study, save and print."""
    if options.output:
        check_output(options.output, SUFFIXES)
    if options.plot:
        from optci.plots import figure, sequential

        check_output(options.plot, figure.SUFFIXES)
        if options.exact:
            raise InputError("--plot draws a simulation, so it does not go with --exact")
    with progress_bar(common.on_terminal()) as progress:
        rows = _rows(options, progress)
    if options.output:
        formats = {name: "0.0000" for name, value in rows[0].items() if isinstance(value, float)}
        header, values = list(rows[0]), [list(row.values()) for row in rows]
        save_result(lambda to: save_rows(to, "Results", header, values, formats), options.output)
    if options.plot:
        save_result(lambda to: figure.save_figure(sequential.simulation(rows), to), options.plot)
    if options.json:
        common.print_json(
            (rows[0] if len(rows) == 1 else {"results": rows}) | {"approximate": True}
        )
    else:
        print(_text(rows))
        print(LEGEND)
        if not options.exact:
            print(SIMULATED)
    return 0


def _check_study_options(options: Namespace) -> None:
    """The studies of the papers choose some of the settings."""
    fixed: list[str] = []
    if options.paper:
        fixed = ["p1", "p2", "baseline", "procedure", *SETTINGS]
    elif options.rare_events:
        fixed = ["p1", "p2", "baseline", "interval"]
    given = [name for name in fixed if getattr(options, name) is not None]
    if given:
        raise InputError(f"this study sets --{given[0].replace('_', '-')} itself")


def _rows(options: Namespace, progress: Progress) -> list[dict[str, Any]]:
    _check_study_options(options)
    if options.paper:
        return scenarios.paper_tables(options.replications, options.seed, progress)
    procedures = [procedure_of(name, options, 50) for name in options.procedure or ["batched-cost"]]
    if options.rare_events:
        return scenarios.rare_events(procedures, options.replications, options.seed, progress)
    if None in (p := (options.p1, options.p2)):
        raise InputError("give --p1 and --p2, the true proportions")
    if options.exact:
        return [
            {"procedure": one.name, "p1": p[0], "p2": p[1]} | exact_performance(one, *p)
            for one in procedures
        ]
    baselines = [baseline_of(one, options.baseline) for one in procedures]
    return study_rows(procedures, baselines, *p, options.replications, options.seed, progress)


def _label_columns(rows: list[dict[str, Any]]) -> list[str]:
    """The procedure and its baseline, and whatever else tells the rows apart."""
    names = "table", "scenario", "procedure", "batch", "interval", "p1", "p2", "baseline"
    return [
        name
        for name in names
        if name in rows[0]
        and (name in ("procedure", "baseline") or len({row[name] for row in rows}) > 1)
    ]


def _cell(row: dict[str, Any], name: str) -> str:
    _, scale, digits = SHOWN[name]
    if row[name] is None:
        return "-"
    if f"{name}_se" not in row:
        return f"{scale * row[name]:.{digits + 1}f}"
    return f"{scale * row[name]:.{digits}f} ({scale * row[f'{name}_se']:.{digits}f})"


def _text(rows: list[dict[str, Any]]) -> str:
    labels, figures = _label_columns(rows), [name for name in SHOWN if name in rows[0]]
    lines = [labels + [SHOWN[name].heading for name in figures]]
    for row in rows:
        lines.append([str(row[name]) for name in labels] + [_cell(row, name) for name in figures])
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "".join("  ".join(map(str.ljust, line, widths)).rstrip() + "\n" for line in lines)
