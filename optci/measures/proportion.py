"""One proportion p. It has no nuisance parameter, so every position is the same point."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from optci.core.arrays import Floats, Ints
from optci.core.binomial import beta_binomial, lower_tail, pmf, rounding_allowance, upper_tail
from optci.core.parts.lookup import Lookup, StudyForm
from optci.core.parts.ordered import OrderedOutcomes
from optci.core.parts.parameter import Parameter
from optci.core.parts.quantity import Counts, Quantity
from optci.core.parts.sample_space import Monomial, Point, multinomials
from optci.core.parts.scales import UNIT
from optci.measures.curvature import Group, binomial_rise

ONE_GROUP = StudyForm(
    labels=("Events (x)", "Trials (n)"),
    study={"x": "{x}", "n": "{n}"},
    groups={"Successes": ("{x}", "{n}")},
    example=lambda n, _: (n * 7 // 9, n),
    ceilings=(("{x}", "{n}"),),
    place="{x}",
    largest_y="0",
    counts_phrase="{0}",
    range_phrase="one proportion with n of {}",
    legend="x counts the events.",
    sheet_rows=("Group (x of n)",),
    sheet_legend="x of n are the successes and the trials.",
    sheet_incomplete="Enter both y and m, or neither for one proportion.",
)


class Proportion(Quantity):
    name, label, scale, is_implied = "proportion", "p", UNIT, True
    is_comparison = False
    count_names, size_names = ("x", "n"), ("n",)
    outcome_template = "x is the number of successes in {n} trials."
    sizes_template, sizes_phrase = "n = {n}", "{n} trials"
    lookup = Lookup(
        form=ONE_GROUP,
        menu="One proportion",
        noun="proportion",
        estimate=("{x}", "{n}"),
        opposite={"x": "{n}-{x}"},
        approximation="Wilson",
        approximation_script="wilsonLimit",
        solved_up_to=2000,
    )

    def sizes_of(self, counts: Counts) -> Counts:
        return counts[1:]

    def outcome_of(self, counts: Counts) -> Counts:
        return counts[:1]

    def estimate_of(self, counts: Counts) -> Floats:
        x, n = counts
        return x / n

    def reversed_counts(self, counts: Counts) -> Counts:
        x, n = counts
        return n - x, n


@dataclass(frozen=True)
class OneBinomial(OrderedOutcomes):
    """One binomial count."""

    outcome_names = ("x",)

    def probabilities(self, p: Floats) -> Floats:
        return pmf(self.trials, p)

    def run_probability(self, start: int, stop: int, p: float) -> float:
        n = self.trials  # From the smaller tails.
        if stop > n or start > n * p:
            return upper_tail(start, n, p) - upper_tail(stop, n, p)
        return lower_tail(stop - 1, n, p) - lower_tail(start - 1, n, p)

    def largest_of_run(self, start: int, stop: int, left: float, right: float) -> float:
        """A run's probability rises with p until P(start - 1) = P(stop - 1) in n - 1 trials."""
        from scipy.special import betaln, expit

        if start == 0 or stop > (n := self.trials):
            peak = 0.0 if start == 0 else 1.0
        else:
            log_ratio = betaln(stop, n - stop + 1) - betaln(start, n - start + 1)
            peak = float(expit(log_ratio / (stop - start)))
        return self.run_probability(start, stop, min(max(peak, left), right))

    def monomials(self) -> list[Monomial]:
        x, n = self.counts
        return multinomials(x, n - x)

    def prior_probabilities(self, prior: Sequence[float]) -> Floats:
        return beta_binomial(self.trials, *prior)

    @property
    def allowance(self) -> float:
        return rounding_allowance(self.trials)


@dataclass(frozen=True)
class ProportionParameter(Parameter):
    """Its `rise` holds for any event in up to `trials` independent trials, whenever they stop."""

    def point(self, effect: Any, position: Any) -> Point:
        return (np.asarray((1 + effect) / 2 + 0 * position),)

    def value_at(self, *point: Any) -> Any:
        return point[0]

    def exact_point(self, value: Any, position: Fraction) -> Any:
        return (value,)

    def positions(self, count: int, *, half: bool = False) -> Floats:
        return np.zeros(2)

    def rise(self, effects: Floats, positions: Floats, highest: Floats) -> Floats:
        near, far = effects
        move = np.stack([(far - near) / 2, 0 * near], axis=1)
        group = Group(self.space.trials, (1 + near) / 2, (1 - far) / 2, move)
        return binomial_rise([group], highest)

    def estimate_fraction(self, counts: Counts) -> tuple[Ints, Ints]:
        x, n = counts
        return 2 * x - n, n

    def score(self, outcome: tuple[Any, ...], effect: Any) -> Floats:
        (x,), n = outcome, self.space.trials
        variance = np.maximum(n * (1 - effect) * (1 + effect), 1e-200)
        score: Floats = (2 * x - n * (1 + effect)) / np.sqrt(variance)
        return score

    def score_at(self, outcome: tuple[Any, ...], value: Any) -> Floats:
        return self.score(outcome, 2 * value - 1)
