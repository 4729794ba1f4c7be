"""Decide most sizes of a search from a sum or two, for the tests that order by the score.

A verdict is given only if it is clear by more than every rounding, so it is the one that the
region itself would give.
"""

from collections.abc import Callable, Iterator
from functools import cache
from statistics import NormalDist
from typing import TypeAlias

import numpy as np

from optci.classical.unconditional.tails import Tails
from optci.core.arrays import Ints
from optci.core.search import first_true
from optci.planning.limits import is_score_test
from optci.planning.regions.side import CLOSE
from optci.planning.screens.score_sums import FINE, MARGIN, ROUGH, ScoreSums, borders_at_no_effect
from optci.planning.sizes import Sizing
from optci.planning.study import PlannedStudy

Screen: TypeAlias = Callable[[range], Iterator[bool | None]]
"""For each of some sizes in turn: whether it has the power, or None if that is left open."""

LARGEST_SCORE = 1000.0
"""No search needs a critical value above this."""
AT_ONCE = 256
"""Sizes that share one call of the compiled sums."""


def screen_for(study: PlannedStudy, method: str, power: float, sizes: Sizing, last: int) -> Screen:
    """The screen for sizes up to `last`. That of a test with no shortcut leaves all open."""
    if not has_screen(study, method):
        return lambda some: (None for _ in some)
    sums = ScoreSums(study, max(sizes(last)))
    if method == "barnard":
        return _BarnardScreen(study, power, sizes, sums)
    return _NormalScreen(study, method, power, sizes, sums)


def has_screen(study: PlannedStudy, method: str) -> bool:
    """Whether one tail of the score decides, or two opposite ones."""
    return len(study.nulls) == 1 and (method == "barnard" or is_score_test(study, method))


class _NormalScreen:
    """The critical value is known, so the power is one sum. A rough one rules out most sizes."""

    def __init__(
        self, study: PlannedStudy, method: str, power: float, sizes: Sizing, sums: ScoreSums
    ) -> None:
        self._quantile = -NormalDist().inv_cdf(study.tail_level)
        self._corrected = method == "miettinen-nurminen"
        self._power, self._sizes, self._sums = power, sizes, sums

    def __call__(self, some: range) -> Iterator[bool | None]:
        for start in range(0, len(some), AT_ONCE):
            yield from self._verdicts(np.array(list(map(self._sizes, some[start:][:AT_ONCE]))))

    def _verdicts(self, sizes: Ints) -> list[bool | None]:
        n, m = sizes[:, 0], sizes[:, -1]
        critical = self._quantile / np.sqrt(1 - self._corrected / (n + m))
        doubt, at = CLOSE * (1 + abs(critical)), np.arange(len(sizes))
        for negligible in (ROUGH, FINE):
            most = self._sums.beyond(n[at], m[at], (critical - doubt)[at], negligible)
            at = at[most >= self._power - MARGIN]
        least = self._sums.beyond(n[at], m[at], (critical + doubt)[at], FINE) - MARGIN
        verdicts: list[bool | None] = [False] * len(sizes)
        for place, reaches in zip(at.tolist(), (least >= self._power).tolist(), strict=True):
            verdicts[place] = reaches or None
        return verdicts


class _BarnardScreen:
    """The critical value is dear, but only its side of one other value matters.

    That is the score beyond which the outcomes have just the wanted power. If the test rejects it,
    the size has the power, and if it accepts it, the size has not. Both that score and the worst
    case of its p-value are sought from where they lay at the last size.
    """

    def __init__(self, study: PlannedStudy, power: float, sizes: Sizing, sums: ScoreSums) -> None:
        self._study, self._power, self._sizes, self._sums = study, power, sizes, sums
        hypothesis = study.hypothesis
        self._level = study.tail_level if hypothesis.central else study.alpha
        self._worst_positions = dict.fromkeys(hypothesis.parts, 0.0)
        self._score, self._reached = 2.0, False

    def __call__(self, some: range) -> Iterator[bool | None]:
        return (self._verdict(self._sizes(size)) for size in some)

    def _verdict(self, sizes: tuple[int, ...]) -> bool | None:
        enough, too_high = self._scores_around_power(sizes)
        tests = {part: self._p_value_at_most(sizes, *part) for part in self._worst_positions}

        def reaches() -> bool:
            level = self._level * (1 - CLOSE)
            return enough > 0 and all(test(level, enough - CLOSE) for test in tests.values())

        def falls_short() -> bool:
            level = self._level * (1 + CLOSE)
            return not any(test(level, too_high + CLOSE) for test in tests.values())

        # To prove a small p-value is the dear step, which the likelier verdict takes least often.
        for verdict in (self._reached, not self._reached):
            if reaches() if verdict else falls_short():
                self._reached = verdict
                return verdict
        return None

    def _scores_around_power(self, sizes: tuple[int, ...]) -> tuple[float, float]:
        """A score beyond which there is clearly the power, or 0; and one where there is not."""
        n, m = np.array(sizes[:1]), np.array(sizes[-1:])
        step = 1 / (min(sizes) + 100)  # About as far as one more subject moves the score.

        @cache
        def excess(steps: int) -> float:
            chance = self._sums.beyond(n, m, np.array([steps * step]), FINE)
            return float(chance[0]) - self._power

        most, guess = round(LARGEST_SCORE / step), round(self._score / step)
        high = first_true(lambda steps: excess(steps) < -MARGIN, 1, most, guess)
        low = next((at for at in (high - 1, high - 2) if at > 0 and excess(at) > MARGIN), 0)
        self._score = high * step
        return low * step, self._score if high < most else np.inf

    def _p_value_at_most(
        self, sizes: tuple[int, ...], null: float, alternative: str
    ) -> Callable[[float, float], bool]:
        """For a level and a score."""
        part = null, alternative
        if alternative == "less":
            sizes, null = sizes[::-1], float(self._study.quantity.scale.opposite(np.array(null)))
        measure = self._study.measure_for(*sizes)
        tails = Tails(measure, two_sided=alternative == "two-sided")

        def at_most(level: float, score: float) -> bool:
            if score == np.inf:
                return True
            tails.worst_position = self._worst_positions[part]
            if null == measure.scale.null:
                borders = borders_at_no_effect(measure.two_counts, score)
                is_proven = tails.at_most_beyond(level, null, borders)
            else:
                is_proven = tails.at_most(level, null, null, score)
            self._worst_positions[part] = tails.worst_position
            return is_proven

        return at_most
