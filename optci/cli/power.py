"""`optci power`."""

from argparse import ArgumentParser, Namespace

from optci.api.power import power
from optci.cli import common, design_options, sampling


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the options."""
    common.add_sizes(parser, required=False)
    design_options.add_design(parser)
    sampling.add_designs(parser)


def run(options: Namespace) -> int:
    """Print the power, the type I error and a sentence for a protocol."""
    design_options.show(power(options.n, options.m, **design_options.design_of(options)), options)
    return 0
