"""`optci sample-size`."""

from argparse import ArgumentParser, Namespace
from dataclasses import asdict
from functools import partial

from optci.api.power import power_curve, sample_size
from optci.api.two_stage import two_stage_designs
from optci.api.width import size_for_width
from optci.cli import common, design_options, sampling
from optci.cli.output import save_result
from optci.core.checks import InputError
from optci.core.running.files import check_output
from optci.planning.wording import two_stage_text


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the options."""
    add, number = parser.add_argument, common.number
    add("--power", type=number, metavar="P", help="the power to reach, such as 0.8")
    text = (
        "in place of --power: the expected half-width of the interval to reach, such as 0.05; "
        "--method then names an interval, as in optci ci"
    )
    add("--half-width", type=number, metavar="H", help=text)
    text = "group 1 is K times group 2, rounded up (default: 1)"
    add("--allocation", type=number, metavar="K", help=text)
    design_options.add_design(parser)
    common.add_floor(parser)
    add("--plot", metavar="FILE", help="draw the power by size, as .png, .svg or .pdf")
    text = "Simon's designs for one proportion, with --p1, --null and --alternative greater"
    add("--two-stage", action="store_true", help=text)
    sampling.add_designs(parser, with_looks=False)


def run(options: Namespace) -> int:
    """Search, print and draw."""
    if options.half_width is not None:
        return _by_width(options)
    if options.power is None:
        raise InputError("give --power to plan a test, or --half-width to plan an interval")
    if options.floor is not None:
        raise InputError("--floor is for --half-width with --method average")
    if options.two_stage:
        return _two_stage(options)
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


def _by_width(options: Namespace) -> int:
    for name in ("power", "null", "two_stage", "plot"):
        if getattr(options, name) is not None and getattr(options, name) is not False:
            flag = name.replace("_", "-")
            raise InputError(f"--half-width plans an interval, not a test, so it takes no --{flag}")
    if options.alternative != "two-sided":
        raise InputError("--half-width is for an interval with two limits; drop --alternative")
    design = design_options.design_of(options)
    del design["null"], design["alternative"]
    design |= {"allocation": options.allocation, "floor": options.floor}
    design_options.show(size_for_width(options.half_width, **design), options)
    return 0


def _two_stage(options: Namespace) -> int:
    for name in ("p2", "measure", "central", "method", "gamma", "allocation", "population", "plot"):
        if getattr(options, name) is not None and getattr(options, name) is not False:
            raise InputError(f"--two-stage is for one arm and one test, so it takes no --{name}")
    if options.alternative != "greater":
        raise InputError(
            "--two-stage is one-sided, so it needs --alternative greater; "
            "if fewer events are better, count the subjects without one"
        )
    given = {name: getattr(options, name) for name in ("p1", "null", "power", "alpha")}
    designs = two_stage_designs(**given, progress=common.on_terminal())
    if options.json:
        rows = [asdict(one) | {"sentence": one.sentence} for one in designs]
        common.print_json({"designs": rows})
    else:
        print(two_stage_text(designs))
    return 0
