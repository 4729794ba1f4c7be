"""`optci power`."""

from argparse import ArgumentParser, Namespace

from optci.api.power import power
from optci.cli import common, design_options, sampling


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the options."""
    common.add_sizes(parser, required=False)
    design_options.add_design(parser, needs_p1=False)
    text = "in place of --p1: find the p1 nearest the null that has this power"
    parser.add_argument("--power", type=common.number, metavar="P", help=text)
    sampling.add_designs(parser)


def run(options: Namespace) -> int:
    """Print the power, the type I error and a sentence for a protocol."""
    plan = power(options.n, options.m, power=options.power, **design_options.design_of(options))
    design_options.show(plan, options)
    return 0
