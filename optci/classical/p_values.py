"""P-values for one study. Each function tests against larger values, or in both directions."""

import math
from typing import NamedTuple

import numpy as np

from optci.classical.conditional import odds_ratio, one_proportion
from optci.classical.unconditional.diagonal_search import find_border
from optci.classical.unconditional.tolerances import TIE
from optci.core.arrays import Floats, Ints
from optci.core.binomial import lower_tail, upper_tail
from optci.core.parts.design import Design
from optci.core.parts.measure import Measure, measure_for
from optci.core.parts.quantity import Counts, Quantity


class Trial(NamedTuple):
    """One study's counts, and what they are tested for.

    Attributes
    ----------
    alternative
        "two-sided", "greater" or "less". Most tests leave the last to `reversed`.
    gamma
        For Berger and Boos's test.
    design
        How one proportion was sampled, if it is not binomial.
    """

    quantity: Quantity
    counts: Counts
    null: float
    alternative: str
    gamma: float = 0.0
    design: Design | None = None

    @property
    def two_sided(self) -> bool:
        """Whether both directions count."""
        return self.alternative == "two-sided"

    @property
    def measure(self) -> Measure:
        """The measure at the study's sizes."""
        return measure_for(self.quantity.name, *map(int, self.quantity.sizes_of(self.counts)))

    @property
    def outcome(self) -> tuple[int, ...]:
        """x, and y if there is one."""
        return tuple(map(int, self.quantity.outcome_of(self.counts)))

    def reversed(self) -> "Trial":
        """The test against smaller values, as one against larger values."""
        null = float(self.quantity.scale.opposite(np.array(self.null)))
        counts = self.quantity.reversed_counts(self.counts)
        return self._replace(counts=counts, null=null, alternative="greater")


def unconditional(trial: Trial) -> float:
    """Barnard's test with the score, or with gamma Berger and Boos's: a proven upper bound."""
    from optci.classical.unconditional.exact_test import ExactTest

    x, y = trial.outcome
    test = ExactTest(trial.measure, x, y, two_sided=trial.two_sided, gamma=trial.gamma)
    return test.p_value(trial.null)


def boschloo(trial: Trial) -> float:
    """Barnard's test with Fisher's one-sided p-value. Two-sided, it doubles the smaller tail."""
    from scipy.stats import hypergeom

    from optci.classical.unconditional.tails import Tails

    if trial.two_sided:
        sides = trial._replace(alternative="greater"), trial.reversed()
        return min(2 * min(map(boschloo, sides)), 1.0)
    measure, (x, y) = trial.measure, trial.outcome
    n, m = measure.space.sizes
    observed = hypergeom.sf(x - 1, n + m, n, x + y) * (1 + TIE) + 1e-300

    def excess(x: Ints, y: Ints) -> Floats:
        fisher = np.maximum(hypergeom.sf(x - 1, n + m, n, x + y), 1e-301)
        return np.asarray(math.log(observed) - np.log(fisher))

    tails = Tails(measure, two_sided=False)
    return tails.largest_beyond(trial.null, find_border(measure.two_counts, excess))


def fisher(trial: Trial) -> float:
    """Conditional on both margins. Only an odds ratio can have a null other than no effect."""
    x, n, y, m = map(int, trial.counts)
    null = 1.0 if trial.null == trial.quantity.scale.null else trial.null
    return odds_ratio.fisher(x, n, y, m, null, two_sided=trial.two_sided)


def binomial(trial: Trial) -> float:
    """The exact test of one proportion. Two-sided, it sums the counts that are no likelier."""
    x, n = map(int, trial.counts)
    if trial.two_sided:
        return one_proportion.no_likelier(x, n, trial.null)
    tail = upper_tail if trial.alternative == "greater" else lower_tail
    return tail(x, n, trial.null)


def score(trial: Trial) -> float:
    """The score statistic against the normal distribution."""
    return normal_tail(_score(trial), trial.two_sided)


def miettinen_nurminen(trial: Trial) -> float:
    """The same, with the variance multiplied by N/(N - 1)."""
    factor = math.sqrt(1 - 1 / trial.measure.space.trials)
    return normal_tail(_score(trial) * factor, trial.two_sided)


def mcnemar(trial: Trial) -> float:
    """The binomial test of the split of the discordant pairs."""
    x, y = trial.outcome
    if trial.two_sided:
        return min(2 * upper_tail(max(x, y), x + y, 0.5), 1.0)
    return upper_tail(x, x + y, 0.5)


def mcnemar_mid_p(trial: Trial) -> float:
    """McNemar's test with half the probability of the splits as extreme as the observed one."""
    x, y = trial.outcome
    if x + y == 0:
        return 1.0
    count = max(x, y) if trial.two_sided else x
    at_least, more = upper_tail(count, x + y, 0.5), upper_tail(count + 1, x + y, 0.5)
    return (min(2 * at_least, 1.0) + 2 * more) / 2 if trial.two_sided else (at_least + more) / 2


def normal_tail(z: float, two_sided: bool) -> float:
    """The p-value of a standard normal statistic."""
    return math.erfc(abs(z) / math.sqrt(2)) if two_sided else math.erfc(z / math.sqrt(2)) / 2


def _score(trial: Trial) -> float:
    outcome = tuple(map(float, trial.outcome))
    return float(trial.measure.parameter.score_at(outcome, trial.null))
