"""`optci test`."""

from argparse import ArgumentParser, Namespace
from dataclasses import asdict
from typing import Any

import numpy as np

from optci.api.tests import p_value
from optci.cli import common, sampling, study
from optci.core.parts.measure import QUANTITIES
from optci.core.results.p_value import PValue
from optci.methods.catalogue.choice import serves
from optci.methods.catalogue.inverted import check_gamma
from optci.methods.catalogue.registry import METHODS
from optci.methods.catalogue.tests import RULES, STRATIFIED_RULES

KEYWORDS = ("null", "central", "method", "alpha", "gamma", "stratified")


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the options."""
    study.add_counts(parser)
    common.add_measure(parser, every=True)
    common.add_null(parser, margins=True)
    parser.add_argument(
        "--alternative",
        choices=("two-sided", "less", "greater"),
        default="two-sided",
        help="greater: the true value is above the null",
    )
    parser.add_argument(
        "--central", action="store_true", help="give twice the smaller one-sided p-value"
    )
    common.add_method(parser, "the first that serves the study", RULES, every=True)
    study.add_stratified(parser, STRATIFIED_RULES)
    common.add_gamma(parser)
    parser.add_argument(
        "--alpha",
        type=common.number,
        default=0.05,
        metavar="A",
        help="the level at which to check that the test agrees with its interval (default: 0.05)",
    )
    common.add_json(parser)
    sampling.add_designs(parser)


def run(options: Namespace) -> int:
    """Print one p-value."""
    measure, counts = study.counts_of(options)
    keywords = {name: getattr(options, name) for name in KEYWORDS} | sampling.designs_of(options)
    found = p_value(*counts, measure=measure, alternative=options.alternative, **keywords)
    if options.json:
        content = asdict(found)
        if found.warning is None:
            del content["warning"]
        common.print_json(content)
        return 0
    print(found)
    if found.warning:  # It stays the last word, and the interval would share its fault.
        return 0
    if found.interval_method:
        _name_interval(found, counts, options)
    elif found.stratified and (central := STRATIFIED_RULES[measure][found.method].intervals[1]):
        common.note(f"The {central} interval has equal tails: it goes with this test --central.")
    return 0


def _name_interval(found: PValue, counts: list[Any], options: Namespace) -> None:
    """Say which interval goes with the test, if `ci` gives one for this study at this level."""
    equivalence = found.alternative == "equivalence"
    alpha = 2 * options.alpha if equivalence else options.alpha
    method = METHODS[found.measure].get(found.interval_method or "")
    if alpha > 0.5:
        return
    if method and not found.stratified:
        sizes = QUANTITIES[found.measure].sizes_of(tuple(map(np.array, counts)))
        if not serves(method, sizes, alpha):
            return
    words = []
    if equivalence or found.central:
        words.append("--central")
    if equivalence:
        words.append(f"--alpha {alpha:g}")
    if found.gamma and (options.gamma or found.gamma != check_gamma(None, alpha, "central")):
        words.append(f"--gamma {found.gamma:g}")
    how = f", with {' '.join(words)}" if words else ""
    common.note(f"The interval that goes with this test is {found.interval_method}{how}.")
