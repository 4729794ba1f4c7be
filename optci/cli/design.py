"""`optci design`."""

from argparse import ArgumentParser, Namespace

from optci.cli import common
from optci.cli.output import save_result
from optci.core.running.files import check_output
from optci.sequential.one.design import RULES, design
from optci.sequential.one.plan_files import SUFFIXES, summary


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the options."""
    add, number = parser.add_argument, common.number
    add("--half-width", type=number, required=True, metavar="H", help="from 0.01 to 0.4")
    add("--rule", help=f"{', '.join(RULES)} (default: the one that needs the fewest observations)")
    common.add_alpha(parser)
    add(
        "--prior",
        type=number,
        nargs=2,
        default=[1, 1],
        metavar=("A", "B"),
        help="the Beta prior over which the sample size is averaged (default: 1 1)",
    )
    add(
        "--randomised",
        "--randomized",
        action="store_true",
        help="the thesis's intervals, which need a coin and are checked on a grid",
    )
    add(
        "--calibrate",
        choices=("worst-case", "average"),
        default="worst-case",
        help="keep the level for every p (default), or on average over the prior",
    )
    add("--k", type=number, help="frey: fix k")
    add("--gamma", type=number, help="frey: fix gamma too")
    add("--cost", type=number, help="optimal-stopping: fix the cost of a trial")
    add(
        "--output",
        nargs="+",
        default=[],
        metavar="FILE",
        help=".json for optci next, .xlsx to follow by hand, or both",
    )
    common.add_json(parser)


def run(options: Namespace) -> int:
    """Search, save and print."""
    for path in options.output:
        check_output(path, SUFFIXES)
    names = "rule", "alpha", "prior", "randomised", "calibrate", "k", "gamma", "cost"
    plan = design(
        options.half_width,
        progress=common.on_terminal(),
        **{name: getattr(options, name) for name in names},
    )
    for path in options.output:
        save_result(plan.save, path)
    if options.json:
        common.print_json(summary(plan))
    else:
        print(plan)
    return 0
