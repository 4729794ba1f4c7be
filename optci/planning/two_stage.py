"""Simon's designs: Optimal two-stage designs for phase II clinical trials.

The search is complete. For a given first stage the expected size rises with the total, so a total
need only be tried with the first stages that would improve on every smaller one.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from optci.core.arrays import Floats
from optci.core.binomial import pmf
from optci.core.checks import InputError
from optci.core.parts.measure import measure_for
from optci.core.running.progress import Progress
from optci.core.search import first_true
from optci.planning.most_powerful import most_power
from optci.planning.regions.side import ROUNDING
from optci.planning.study import PlannedStudy

LARGEST_SINGLE_STAGE = 500


class Rule(NamedTuple):
    """Stop after n1 subjects with at most r1 successes, and reject with more than r of n."""

    n1: int
    r1: int
    n: int
    r: int
    expected_size: float


class _FirstStages(NamedTuple):
    """The bounds at one size that leave enough power, and the chance of going on under the null."""

    n1: int
    go_on: Floats

    def expected_sizes(self, n: int) -> Floats:
        return self.n1 + self.go_on * (n - self.n1)


def admissible_rules(study: PlannedStudy, power: float, progress: Progress) -> list[Rule]:
    """From the minimax to the optimal: each is best for some mix of n and the expected size.

    Jung, Lee, Kim & George, Admissible two-stage designs for phase II cancer clinical trials.
    """
    hull: list[Rule] = []
    for rule in _Search(study, power).improving_rules(progress):
        while len(hull) > 1 and _slope(hull[-2], hull[-1]) > _slope(hull[-1], rule):
            hull.pop()
        hull.append(rule)
    return hull


def _slope(one: Rule, other: Rule) -> float:
    return (other.expected_size - one.expected_size) / (other.n - one.n)


class _Search:
    def __init__(self, study: PlannedStudy, power: float) -> None:
        self.study, self.points = study, np.array([study.nulls[0], study.point[0]])
        self.alpha, self.power = study.alpha * (1 + ROUNDING), power * (1 - ROUNDING)
        self._sums: dict[int, tuple[Floats, Floats]] = {}

    def improving_rules(self, progress: Progress) -> Iterator[Rule]:
        """For each total in turn, the rule of least expected size, if that is the least so far."""
        least = n = self._least_total()
        best, open_stages = np.inf, [self._first_stages(n1) for n1 in range(1, n)]
        while open_stages or best == np.inf:
            progress(f"size {n}", 1 - len(open_stages) / n if n > least else 0.0)
            found = None
            for stages in open_stages:
                if rule := self._best_rule(stages, n, best):
                    found, best = rule, rule.expected_size
            if found:
                yield found
            open_stages.append(self._first_stages(n))
            n += 1
            open_stages = [one for one in open_stages if (one.expected_sizes(n) < best).any()]

    def _least_total(self) -> int:
        """No rule has more power than the best test of all its subjects."""

        def may_reach(n: int) -> bool:
            return most_power(self.study, measure_for(self.study.quantity.name, n)) >= self.power

        if not may_reach(LARGEST_SINGLE_STAGE):
            raise InputError(
                f"two-stage designs are found for studies of up to {LARGEST_SINGLE_STAGE} "
                "subjects, and this one needs more; drop two-stage for its size in one stage"
            )
        return first_true(may_reach, 2, LARGEST_SINGLE_STAGE, 30)

    def _terms_and_tails(self, size: int) -> tuple[Floats, Floats]:
        """P(X = x) and P(X > x), indexed [the null or the assumed point, x]."""
        if size not in self._sums:
            terms = pmf(size, self.points)
            self._sums[size] = terms, np.c_[np.cumsum(terms[:, :0:-1], axis=1)[:, ::-1], [0, 0]]
        return self._sums[size]

    def _first_stages(self, n1: int) -> _FirstStages:
        under_null, assumed = self._terms_and_tails(n1)[1]
        return _FirstStages(n1, under_null[assumed >= self.power])

    def _best_rule(self, stages: _FirstStages, n: int, to_beat: float) -> Rule | None:
        """The highest r1 that serves, with the least r that keeps alpha."""
        n1, expected = stages.n1, stages.expected_sizes(n)
        if not len(bounds := np.flatnonzero(expected < to_beat)):
            return None
        most_r = max(int((self._terms_and_tails(n)[1][0] > self.alpha).sum()), bounds[-1])
        x1, r = np.arange(n1, bounds[0], -1), np.arange(bounds[0], most_r + 1)
        second = np.c_[np.ones((2, n1)), self._terms_and_tails(n - n1)[1], np.zeros((2, n1))]
        terms = self._terms_and_tails(n1)[0][:, x1, None] * second[:, n1 + r - x1[:, None]]
        errors, powers = np.cumsum(terms, axis=1)[:, n1 - 1 - bounds]  # Indexed [r1, r].
        serves = (errors <= self.alpha) & (powers >= self.power) & (r >= bounds[:, None])
        if not serves.any():
            return None
        at = np.flatnonzero(serves.any(axis=1))[-1]
        r1 = int(bounds[at])
        return Rule(n1, r1, n, int(r[serves[at].argmax()]), float(expected[r1]))
