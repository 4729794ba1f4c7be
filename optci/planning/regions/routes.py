"""How the region of each test in the registry is found, and up to which size."""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from optci.classical import ordered_tails, p_values
from optci.core.checks import LARGEST_COUNT
from optci.methods.catalogue.registry import BERGER_BOOS
from optci.methods.catalogue.tests import Rule
from optci.planning.outcomes import NO_OUTCOMES
from optci.planning.regions import berger_boos, binomial, critical_value, fisher, formulas, ordered
from optci.planning.regions.side import Bracket, Side

LARGEST_NORMAL = 1_000_000
"""Past this, the type I error of a score test would take too long to prove."""


class Route(NamedTuple):
    """A way to a test's region.

    Attributes
    ----------
    brackets
        Gives ever narrower brackets. What the last one leaves open, the test itself decides.
    largest
        The largest group.
    doubles
        Whether the two-sided test is two one-sided ones, at half the level each.
    is_normal
        Whether the test compares the score with the normal distribution.
    """

    brackets: Callable[[Side], Iterator[Bracket]]
    largest: int = 100_000
    doubles: bool = False
    is_normal: bool = False


def _no_shortcut(side: Side) -> Iterator[Bracket]:
    yield Bracket(NO_OUTCOMES, side.everything)


ONE_BY_ONE = Route(_no_shortcut, 100)
"""For a test that has no route of its own."""

_BERGER_BOOS = Route(berger_boos.brackets, 10_000)
_BY_FUNCTION: dict[Callable[[p_values.Trial], float], Route] = {
    p_values.unconditional: Route(critical_value.barnard),
    p_values.boschloo: Route(critical_value.boschloo, doubles=True),
    p_values.fisher: Route(fisher.brackets),
    p_values.score: Route(formulas.score, LARGEST_NORMAL, is_normal=True),
    p_values.miettinen_nurminen: Route(formulas.miettinen_nurminen, LARGEST_NORMAL, is_normal=True),
    p_values.mcnemar: Route(formulas.mcnemar, doubles=True),
    p_values.mcnemar_mid_p: Route(formulas.mcnemar_mid_p, doubles=True),
    p_values.binomial: Route(binomial.brackets, LARGEST_COUNT),
    ordered_tails.p_value: Route(ordered.brackets, LARGEST_COUNT, doubles=True),
}


def route_for(rules: Mapping[str, Rule], method: str) -> Route:
    """The route of a test, which takes no larger group than the test does."""
    rule = rules[method]
    route = _BERGER_BOOS if method == BERGER_BOOS else _BY_FUNCTION.get(rule.function, ONE_BY_ONE)
    return route._replace(largest=min(route.largest, rule.largest))
