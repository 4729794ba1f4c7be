"""The counts of one study on the command line."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from optci.cli.common import number
from optci.core.checks import InputError, either
from optci.core.parts.measure import QUANTITIES, measures_with
from optci.core.parts.quantity import Quantity

GROUPS = {
    "x": "successes in the first group",
    "n": "size of the first group",
    "y": "successes in the second group",
    "m": "size of the second group",
}
PAIRS = {
    "both": "pairs with a success in both",
    "first_only": "pairs with a success in the first alone",
    "second_only": "pairs with a success in the second alone",
    "neither": "pairs with no success",
}
TIMES = {
    "x_time": "person-time of the first group, in any unit, in place of n",
    "y_time": "the same for the second group, in place of m",
}


def flag(name: str) -> str:
    """The option for a keyword."""
    return f"--{name.replace('_', '-')}"


def add_counts(parser: ArgumentParser) -> None:
    """The counts of two groups, those of pairs, and times."""
    group = parser.add_argument_group("independent groups")
    for name, text in GROUPS.items():
        group.add_argument(flag(name), type=number, nargs="+", metavar=name.upper(), help=text)
    group = parser.add_argument_group("pairs")
    for name, text in PAIRS.items():
        group.add_argument(flag(name), type=number, metavar="COUNT", help=text)
    group = parser.add_argument_group("rates", "--x and --y are then numbers of events.")
    for name, text in TIMES.items():
        group.add_argument(flag(name), type=number, metavar="TIME", help=text)


def add_stratified(parser: ArgumentParser, registry: Mapping[str, Iterable[str]]) -> None:
    """--stratified, whose help has the methods of each measure."""
    lines = [f"{measure}: {', '.join(names)}" for measure, names in registry.items()]
    text = "a common effect, from one value of each count for each stratum; its methods are"
    parser.add_argument("--stratified", action="store_true", help="\n".join([text, *lines]))


def counts_of(
    options: Namespace, wanted: Callable[[Quantity], object] | None = None
) -> tuple[str, list[Any]]:
    """The measure, and its counts in order. With --stratified, each count is a list.

    If no measure is named, it is the first that has these counts and is `wanted`, if any is.
    """
    given = {name for name in (*GROUPS, *PAIRS, *TIMES) if getattr(options, name) is not None}
    fitting = measures_with(given)
    if not fitting or options.measure not in (None, *fitting):
        raise InputError(_misfit(given, options.measure))
    suited = [name for name in fitting if wanted and wanted(QUANTITIES[name])]
    measure = options.measure or (suited or fitting)[0]
    counts = [getattr(options, name) for name in QUANTITIES[measure].count_names]
    if options.stratified:
        return measure, counts
    if any(isinstance(values, list) and len(values) > 1 for values in counts):
        raise InputError("give one value of each count; several are strata, for --stratified")
    return measure, [values[0] if isinstance(values, list) else values for values in counts]


def _misfit(given: set[str], measure: str | None) -> str:
    """Why these counts are not those of the measure, or of any."""
    names = QUANTITIES[measure].count_names if measure else ()
    if {*given, *names} & set(PAIRS) and given != set(PAIRS):
        return f"pairs take all of {', '.join(map(flag, PAIRS))}, and no other count"
    if measure:
        fitting = measures_with(given)
        hint = f"; the counts given are for measure {either(fitting)}" if fitting else ""
        return f"measure {measure} takes {' '.join(map(flag, names))}{hint}"
    if given & set(TIMES):
        return "rates take --x and --x-time, with --y and --y-time for two groups, and no size"
    if {"x", "n"} <= given:
        return "give both --y and --m for two groups, or neither for one proportion"
    return "give --x and --n, with --y and --m for two groups; or the counts of pairs, or times"
