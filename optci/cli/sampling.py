"""The options that say how one proportion is sampled, if it is not binomial."""

from argparse import ArgumentParser, Namespace
from typing import Any

from optci.cli.common import number
from optci.core.parts.measure import design_option_names


def add_designs(parser: ArgumentParser, *, with_looks: bool = True) -> None:
    """A trial with looks, and a finite population."""
    if with_looks:
        about = "Its methods are optimal and stagewise. --x and --n are the counts at the stop."
        add = parser.add_argument_group("one proportion, in a trial with looks", about).add_argument
        add(
            "--stages", type=number, nargs="+", metavar="N", help="the cumulative size at each look"
        )
        for flag, side in (("--futility", "most"), ("--early-success", "least")):
            text = f"stop with at {side} this many successes; for each look but the last, or none"
            add(flag, type=_bound, nargs="+", metavar="X", help=text)
    about = "Its methods are optimal and equal-tails."
    group = parser.add_argument_group("one proportion, of a finite population", about)
    group.add_argument("--population", type=number, metavar="N", help="the items to draw from")


def designs_of(options: Namespace) -> dict[str, Any]:
    """The library's keywords for those options."""
    return {name: getattr(options, name) for name in design_option_names() if name in options}


def _bound(text: str) -> float | None:
    return None if text.lower() == "none" else number(text)
