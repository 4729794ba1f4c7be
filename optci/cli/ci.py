"""`optci ci`."""

import math
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from optci.api.intervals import interval_for
from optci.cli import common, sampling, study
from optci.core.parts.measure import QUANTITIES
from optci.core.parts.quantity import Quantity
from optci.core.results import nnt
from optci.core.results.interval import Interval, check_has_nnt, level_text
from optci.methods.catalogue.strata import STRATIFIED

KEYWORDS = ("alpha", "method", "gamma", "floor", "efficacy", "stratified")


def _function_of(measure: str) -> Callable[..., Interval[Any]]:
    return lambda *counts, **options: interval_for(measure, counts, **options)


FUNCTIONS = {measure: _function_of(measure) for measure in QUANTITIES}
"""For each measure, its interval from its counts."""


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the options."""
    study.add_counts(parser)
    common.add_measure(parser, every=True)
    common.add_alpha(parser)
    common.add_method(parser, "the best that serves the sizes", every=True)
    common.add_gamma(parser)
    common.add_floor(parser)
    common.add_kind(parser)
    common.add_efficacy(parser)
    common.add_nnt(parser)
    study.add_stratified(parser, STRATIFIED)
    common.add_json(parser)
    sampling.add_designs(parser)


def run(options: Namespace) -> int:
    """Print one interval."""

    def suits(quantity: Quantity) -> object:
        return quantity.complement if options.efficacy else options.nnt and quantity.is_difference

    measure, counts = study.counts_of(options, suits)
    if options.nnt:
        check_has_nnt(measure)
    keywords = common.sides_of(options) | {name: getattr(options, name) for name in KEYWORDS}
    keywords |= sampling.designs_of(options)
    interval = FUNCTIONS[measure](*counts, **keywords, progress=common.on_terminal())
    if options.json:
        _print_json(interval, options)
    else:
        _print_text(interval, QUANTITIES[measure], options)
    if options.nnt:
        common.note(nnt.MEANING)
    return 0


def _print_text(interval: Interval[Any], quantity: Quantity, options: Namespace) -> None:
    label = quantity.complement[1] if options.efficacy and quantity.complement else quantity.label
    print(f"{'common ' if options.stratified else ''}{label.removeprefix('the ')}: ", end="")
    print(f"estimate {interval}")
    if options.nnt:
        needed, level = interval.nnt(), level_text(interval.alpha, interval.kind)
        print(
            f"{'time' if quantity.has_times else 'number'} needed to treat: "
            f"estimate {nnt.estimate_text(needed.estimate)}, {level} interval {needed.text}"
        )


def _print_json(interval: Interval[Any], options: Namespace) -> None:
    if math.isnan(interval.estimate):
        common.note("The estimate is undefined: it is 0 / 0.")
    content = common.interval_json(interval)
    if options.nnt:
        content["nnt"] = asdict(interval.nnt())
    common.print_json(content)
