"""`optci sample-size`."""

from argparse import ArgumentParser, Namespace
from functools import partial

from optci.api.power import power_curve, sample_size
from optci.cli import common, design_options
from optci.cli.output import save_result
from optci.core.running.files import check_output


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the options."""
    add, number = parser.add_argument, common.number
    add("--power", type=number, required=True, metavar="P", help="the power to reach, such as 0.8")
    text = "group 1 is K times group 2, rounded up (default: 1)"
    add("--allocation", type=number, metavar="K", help=text)
    design_options.add_design(parser)
    add("--plot", metavar="FILE", help="draw the power by size, as .png, .svg or .pdf")


def run(options: Namespace) -> int:
    """Search, print and draw."""
    if options.plot is not None:
        from optci.plots.figure import SUFFIXES, save_figure
        from optci.plots.power import power_figure

        check_output(options.plot, SUFFIXES)
    design = design_options.design_of(options)
    plan = sample_size(power=options.power, allocation=options.allocation, **design)
    design_options.show(plan, options)
    if options.plot is not None:
        figure = power_figure(plan, power_curve(plan, progress=common.on_terminal()))
        save_result(partial(save_figure, figure), options.plot)
    return 0
