"""The odds ratio of two independent groups. The position is the mean of p1 and p2."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from optci.core.arrays import Floats, Ints
from optci.core.grids import nuisance_grid
from optci.core.parts.lookup import Lookup
from optci.core.parts.parameter import Cells, NullLine, Parameter
from optci.core.parts.quantity import Counts
from optci.core.parts.sample_space import Point
from optci.core.parts.scales import RATIO
from optci.measures.curvature import Group, binomial_rise
from optci.measures.two_groups import TWO_GROUPS, Reversible


class OddsRatio(Reversible):
    name, label, scale = "odds-ratio", "the odds ratio", RATIO
    lookup = Lookup(
        form=TWO_GROUPS,
        menu="Odds ratio",
        noun="odds ratio",
        estimate=("{x}*({m}-{y})", "{y}*({n}-{x})"),
        opposite={"x": "{n}-{x}", "y": "{m}-{y}"},
        approximation="Miettinen-Nurminen",
        approximation_script="oddsRatioLimit",
        solved_up_to=50,
    )

    def estimate_of(self, counts: Counts) -> Floats:
        x, n, y, m = counts
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.asarray(np.divide(x * (m - y), y * (n - x)))


def _fit(x: float, y: float, n: float, m: float, odds_ratio: float) -> Cells:
    """The table with these margins and this odds ratio.

    The smaller cell of each diagonal solves a quadratic, and the other is a whole number more.
    """
    a, b, c, d = x, n - x, y, m - y
    main, cross = min(a, d), min(b, c)
    square = (a - d) ** 2 + (odds_ratio * (b - c)) ** 2
    root = math.sqrt(square + 2 * odds_ratio * ((a + d) * (b + c) + 2 * (a * d + b * c))) + 1e-200
    fitted_main = 2 * odds_ratio * (main + b) * (main + c)
    fitted_main /= abs(a - d) + odds_ratio * (2 * main + b + c) + root
    fitted_cross = 2 * (cross + a) * (cross + d)
    fitted_cross /= odds_ratio * abs(b - c) + 2 * cross + a + d + root
    return (
        (a - main + fitted_main) / n,
        (b - cross + fitted_cross) / n,
        (c - cross + fitted_cross) / m,
        (d - main + fitted_main) / m,
    )


def _cells(odds_ratio: float, position: float) -> Cells:
    """The position is the mean of the two logits."""
    odds, root = math.exp(position), math.sqrt(odds_ratio)
    first, second = odds * root, odds / root
    return first / (1 + first), 1 / (1 + first), second / (1 + second), 1 / (1 + second)


@dataclass(frozen=True)
class OddsRatioParameter(Parameter):
    null_line = NullLine(_fit, _cells, straight_in_logits=True)

    @property
    def has_twins(self) -> bool:
        n, m = self.space.sizes
        return n == m

    def estimate_fraction(self, counts: Counts) -> tuple[Ints, Ints]:
        x, n, y, m = counts
        return x * (m - y) - y * (n - x), x * (m - y) + y * (n - x)

    def point(self, effect: Any, position: Any) -> Point:
        half = _half_difference(effect, position)
        return _clipped(position + half), _clipped(position - half)

    def value_at(self, *point: Any) -> Any:
        p1, p2 = point
        return p1 * (1 - p2) / (p2 * (1 - p1))

    def positions(self, count: int, *, half: bool = False) -> Floats:
        # A curve of large odds ratio turns sharply at position 1/2, so points crowd there too.
        if half:
            return nuisance_grid(3 * count // 2) / 2
        first = nuisance_grid(3 * count // 4 + 1) / 2
        return np.asarray(np.r_[first, 1 - first[-2::-1]])

    def rise(self, effects: Floats, positions: Floats, highest: Floats) -> Floats:
        """First along the two curved sides, then along the straight lines between them."""
        p1, p2 = self.point(effects[:, None], positions)  # [end of effect, end of position, box]
        along = self._rise_on_curves(p1, p2, highest)
        widest = np.minimum(np.maximum(positions[0], 0.5), positions[1])
        move = np.diff(_half_difference(effects, widest), axis=0).T + 1e-15
        n, m = self.space.sizes
        first = Group(n, p1[0, 0], 1 - p1[1, 1], move)
        second = Group(m, p2[1, 0], 1 - p2[0, 1], move)
        return np.asarray(np.c_[binomial_rise([first, second], highest + along), along])

    def _rise_on_curves(self, p1: Floats, p2: Floats, highest: Floats) -> Floats:
        """A curve is straight in the logits. Where those are infinite, its length bounds it."""
        log_curvature, variation = np.zeros((2, *p1[:, 0].shape))
        for size, p in zip(self.space.sizes, (p1, p2), strict=True):
            logit = np.log(np.maximum(p, 1e-300) / np.maximum(1 - p, 1e-300))
            middle = np.minimum(np.maximum(p[:, 0], 0.5), p[:, 1])
            log_curvature += size * middle * (1 - middle) * (logit[:, 1] - logit[:, 0]) ** 2
            variation += size * np.abs(p[:, 1] - p[:, 0])
        exponent = log_curvature / 8
        by_logits = np.where(exponent < 100, highest * np.expm1(np.minimum(exponent, 100)), 1)
        rise: Floats = np.minimum(by_logits, variation / 2).max(axis=0)
        return rise

    def score(self, outcome: tuple[Any, ...], effect: Any) -> Floats:
        (x, y), (n, m) = outcome, self.space.sizes
        return odds_ratio_score(x, n, y, m, 1 + effect, 1 - effect)

    def score_at(self, outcome: tuple[Any, ...], value: Any) -> Floats:
        (x, y), (n, m) = outcome, self.space.sizes
        return odds_ratio_score(x, n, y, m, value, 1.0)


def odds_ratio_score(x: Any, n: Any, y: Any, m: Any, top: Any, bottom: Any) -> Floats:
    """Cornfield's statistic for an odds ratio of top / bottom: Pearson's, at the fitted table."""
    a, b, c, d = x * 1.0, n - x * 1.0, y * 1.0, m - y * 1.0
    discriminant = (bottom * (a - d)) ** 2 + (top * (b - c)) ** 2
    discriminant += 2 * top * bottom * ((a + d) * (b + c) + 2 * (a * d + b * c))
    first, second = bottom * (a * d), top * (b * c)
    distance = (first - second) * (abs(first - second) >= 1e-14 * first)
    # Each cell is this far from its fitted count.
    excess = 2 * distance / (bottom * (a + d) + top * (b + c) + np.sqrt(discriminant) + 1e-300)
    one, two, three, four = (
        1 / np.maximum(fitted, 1e-100)
        for fitted in (a - excess, d - excess, b + excess, c + excess)
    )
    score: Floats = excess * np.sqrt((one + two) + (three + four))
    return score


def _half_difference(effect: Any, mean: Any) -> Floats:
    """(p1 - p2) / 2, which solves effect = h / (mean (1 - mean) + h^2)."""
    root = np.sqrt((1 - effect) * (1 + effect) + (effect * (1 - 2 * mean)) ** 2)
    half: Floats = 2 * effect * mean * (1 - mean) / (1 + root)
    return half


def _clipped(p: Floats) -> Floats:
    return np.minimum(np.maximum(p, 0), 1)
