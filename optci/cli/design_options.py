"""What `optci power` and `optci sample-size` share."""

from argparse import ArgumentParser, Namespace
from dataclasses import asdict, fields
from typing import Any

from optci.cli import common, sampling
from optci.core.parts.measure import FINITE
from optci.methods.catalogue.registry import METHODS, OPTIMISED
from optci.methods.catalogue.tests import RULES
from optci.planning.results import Power, SizeForWidth

KEYWORDS = ("p1", "p2", "measure", "null", "alternative", "central", "method", "alpha", "gamma")


def add_design(parser: ArgumentParser, *, needs_p1: bool = True) -> None:
    """The assumed probabilities, and the analysis."""
    add, number = parser.add_argument, common.number
    text = "true success probability in group 1; for pairs, of a success in the first alone"
    add("--p1", type=number, required=needs_p1, metavar="P", help=text)
    text = "the same in group 2, or in the second alone; omit for one proportion"
    add("--p2", type=number, metavar="P", help=text)
    common.add_measure(parser)
    common.add_null(parser, margins=True)
    add(
        "--alternative",
        choices=("two-sided", "less", "greater"),
        default="two-sided",
        help="greater: the study is to show that the true value is above the null",
    )
    add("--central", action="store_true", help="two-sided, with alpha/2 in each tail")
    methods = {
        measure: [*RULES[measure], *(name for name in OPTIMISED if name in METHODS[measure])]
        for measure in FINITE
    }
    common.add_method(parser, "the first of each, as in optci test", methods)
    common.add_gamma(parser)
    text = "the level of the test, whether it has one side or two (default: 0.05)"
    add("--alpha", type=number, default=0.05, metavar="A", help=text)
    common.add_json(parser)


def design_of(options: Namespace) -> dict[str, Any]:
    """The library's keywords for those options."""
    keywords = {name: getattr(options, name) for name in KEYWORDS} | sampling.designs_of(options)
    return keywords | {"progress": common.on_terminal()}


def show(plan: Power | SizeForWidth, options: Namespace) -> None:
    """Print a result."""
    if options.json:
        content = asdict(plan)
        for optional in (one.name for one in fields(plan) if one.default is None):
            if content[optional] is None:
                del content[optional]
        common.print_json(content | {"sentence": plan.sentence})
    else:
        print(plan)
