"""Options and output that several commands share."""

import json
import logging
import math
import sys
from argparse import ArgumentTypeError, Namespace, _ActionsContainer
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from typing import Any

from optci.core.checks import check_kind
from optci.core.parts.measure import FINITE, QUANTITIES, check_finite, implied_measure
from optci.core.parts.quantity import Size
from optci.core.results.interval import OF_DESIGNS, Interval
from optci.core.results.table import IntervalTable
from optci.coverage.coherence import nesting_violations
from optci.methods.catalogue.choice import check_table_size
from optci.methods.catalogue.registry import METHODS, find_method

Options = _ActionsContainer
"""A parser, or a group of its options."""

note = logging.getLogger("optci").info


def number(text: str) -> float:
    """Read a number, and leave it to the library to say whether it is a sensible one."""
    try:
        return float(text)
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not a number") from None


def add_sizes(parser: Options, *, required: bool = True) -> None:
    """--n and --m."""
    parser.add_argument(
        "--n", type=number, required=required, help="size of the first group, or number of pairs"
    )
    parser.add_argument(
        "--m", type=number, help="size of the second group; omit for pairs or one proportion"
    )


def add_alpha(parser: Options, *, several: bool = False) -> None:
    """--alpha."""
    text = "error rate; the default 0.05 gives 95%% confidence"
    if several:
        text += "; several give a family"
        parser.add_argument(
            "--alpha", type=number, nargs="+", default=[0.05], metavar="A", help=text
        )
    else:
        parser.add_argument("--alpha", type=number, default=0.05, metavar="A", help=text)


def add_measure(parser: Options, *, every: bool = False) -> None:
    """--measure. Unless `every`, the help leaves out those with no table, which are refused."""
    choices = [name for name in QUANTITIES if name != implied_measure(has_m=False)]
    lines = [f"{name}: {QUANTITIES[name].label}" for name in choices if every or name in FINITE]
    text = "\n".join(["by default, the first of these that fits the counts or sizes", *lines])
    parser.add_argument("--measure", choices=choices, metavar="NAME", help=text)


def add_method(
    parser: Options,
    default: str = "the first of each",
    registry: Mapping[str, Iterable[str]] = METHODS,
    *,
    every: bool = False,
) -> None:
    """--method, whose help has a line for each measure that has tables, or for `every` one."""
    shown = [measure for measure in registry if every or measure in FINITE]
    lines = [f"{measure}: {', '.join(registry[measure])}" for measure in shown]
    parser.add_argument(
        "--method", metavar="NAME", help="\n".join([f"the default is {default}", *lines])
    )


def add_gamma(parser: Options) -> None:
    """--gamma."""
    text = "berger-boos: the error rate of its confidence set (1e-6, or alpha/100 if that is less)"
    parser.add_argument("--gamma", type=number, metavar="G", help=text)


def add_floor(parser: Options) -> None:
    """--floor."""
    text = "average: the lowest coverage, where the level is the mean (1 - 1.4 alpha)"
    parser.add_argument("--floor", type=number, metavar="F", help=text)


def add_efficacy(parser: Options) -> None:
    """--efficacy."""
    text = "report 1 - the ratio of risks or rates, where the first group has the vaccine"
    parser.add_argument("--efficacy", action="store_true", help=text)


def add_nnt(parser: Options) -> None:
    """--nnt."""
    text = "add the number needed to treat, 1 / difference; benefit is more events in group 1"
    parser.add_argument("--nnt", action="store_true", help=text)


def add_null(parser: Options, *, margins: bool = False) -> None:
    """--null. With `margins` it takes one value or two, and is a list."""
    text = "the value under test (default: no effect); a non-inferiority margin of 0.1 is -0.1"
    if margins:
        text += "; two values are the margins of equivalence"
    parser.add_argument(
        "--null", type=number, nargs="+" if margins else None, metavar="V", help=text
    )


def sizes_between(measure: str, least: int, most: int) -> list[Size]:
    """Every size in a range, with m <= n, once it is known that the largest has a table."""
    method, has_m = find_method(None, check_finite(measure)), QUANTITIES[measure].has_m
    check_table_size(method, most, most if has_m else None)
    every = range(least, most + 1)
    return [(n, m) for n in every for m in (range(least, n + 1) if has_m else [None])]


def add_methods(parser: Options) -> None:
    """--methods."""
    parser.add_argument(
        "--methods",
        "--method",
        nargs="+",
        metavar="NAME",
        help="methods as in solve, or the paper's modes am1, am2, bsg1 and bsg2",
    )


def add_kind(parser: Options) -> None:
    """--alternative and --central."""
    parser.add_argument(
        "--alternative",
        choices=("two-sided", "less", "greater"),
        help="greater gives a lower limit alone, and less an upper limit alone",
    )
    parser.add_argument("--central", action="store_true", help="keep each tail at most alpha/2")


def add_effort(parser: Options) -> None:
    """--effort and --jobs."""
    parser.add_argument(
        "--effort",
        choices=("quick", "normal", "thorough"),
        help="trade time for length and bound (default: normal)",
    )
    parser.add_argument(
        "--jobs", type=number, help="cores to use; the result does not depend on it"
    )


def add_json(parser: Options) -> None:
    """--json."""
    parser.add_argument(
        "--json", action="store_true", help="print one JSON object and nothing else"
    )


def sides_of(options: Namespace) -> dict[str, Any]:
    """The library's keywords for --alternative and --central."""
    return {"alternative": options.alternative or "two-sided", "central": options.central}


def kind_of(options: Namespace) -> str:
    """The kind of interval that the options ask for."""
    return check_kind(**sides_of(options))


def on_terminal() -> bool:
    """Whether somebody is there to see a progress bar."""
    return sys.stderr.isatty()


def interval_json(interval: Interval[Any]) -> dict[str, Any]:
    """One interval's fields, less those that it does not have."""
    content = asdict(interval) | {"estimate_defined": not math.isnan(interval.estimate)}
    for name in ("warning", "floor", "prior", *OF_DESIGNS):
        if content[name] is None:
            del content[name]
    if interval.floor is not None:
        content["mean_coverage"] = round(1 - interval.alpha, 12)
    return content


def print_json(content: object) -> None:
    """Print the one JSON object. A number that is unbounded or undefined is null."""
    print(json.dumps(_finite(content), allow_nan=False, default=str))


def _finite(content: object) -> object:
    if isinstance(content, dict):
        return {key: _finite(value) for key, value in content.items()}
    if isinstance(content, list | tuple):
        return [_finite(value) for value in content]
    return None if isinstance(content, float) and not math.isfinite(content) else content


def nesting_text(tables: Sequence[IntervalTable]) -> str:
    """Whether tables of several levels are nested, in one line."""
    if not (found := nesting_violations(tables)):
        return "Nested: every interval lies inside the interval of each higher level."
    first = found[0]
    sizes = f"n = {first.n}" + (f", m = {first.m}" if first.m else "")
    return (
        f"Not nested at {len(found)} outcomes; the first is {list(first.outcome)} of {sizes}, "
        f"alpha {first.inner_alpha} against {first.outer_alpha}."
    )
