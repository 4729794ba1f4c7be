"""p1 / p2 for two independent groups. The position is the larger of p1 and p2."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from optci.core.arrays import Floats, Ints
from optci.core.parts.lookup import Lookup
from optci.core.parts.parameter import Cells, NullLine, Parameter
from optci.core.parts.quantity import Counts
from optci.core.parts.sample_space import Point
from optci.core.parts.scales import RATIO
from optci.measures.curvature import Group, binomial_rise
from optci.measures.two_groups import TWO_GROUPS, TwoGroups


class Ratio(TwoGroups):
    name, label, scale = "ratio", "p1 / p2", RATIO
    complement = "efficacy", "efficacy, 1 - p1 / p2"
    lookup = Lookup(
        form=TWO_GROUPS,
        menu="Risk ratio, p1 / p2",
        noun="risk ratio",
        estimate=("{x}*{m}", "{y}*{n}"),
        opposite={"x": "{y}", "n": "{m}", "y": "{x}", "m": "{n}"},
        approximation="Miettinen-Nurminen",
        approximation_script="ratioLimit",
        solved_up_to=50,
    )

    def estimate_of(self, counts: Counts) -> Floats:
        x, n, y, m = counts
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.asarray(np.divide(x * m, y * n))

    def reversed_counts(self, counts: Counts) -> Counts:
        return counts[2:] + counts[:2]


def _fit(x: float, y: float, n: float, m: float, ratio: float) -> Cells:
    """The larger probability and its complement each solve a quadratic (Koopman)."""
    if ratio > 1:
        x, y, n, m = y, x, m, n
    r = min(ratio, 1 / ratio)
    r_short = abs(1 - ratio) / max(ratio, 1.0)  # 1 - r
    linear = r_short * (x + m) - r * (n - x + m - y)
    root = math.sqrt(linear * linear + 4 * r * (n + m) * (m - y) * r_short)
    p = 2 * (x + y) / (r * (n + y) + m + x + root)
    q = (
        2 * (m - y) * r_short / (linear + root)
        if linear > 0
        else (root - linear) / (2 * r * (n + m))
    )
    return (p, q, r * p, r_short + r * q) if ratio > 1 else (r * p, r_short + r * q, p, q)


def _cells(ratio: float, position: float) -> Cells:
    r, r_short = min(ratio, 1 / ratio), abs(1 - ratio) / max(ratio, 1.0)
    odds = math.exp(position)
    p, q = odds / (1 + odds), 1 / (1 + odds)
    return (p, q, r * p, r_short + r * q) if ratio > 1 else (r * p, r_short + r * q, p, q)


@dataclass(frozen=True)
class RatioParameter(Parameter):
    null_line = NullLine(_fit, _cells)

    def estimate_fraction(self, counts: Counts) -> tuple[Ints, Ints]:
        x, n, y, m = counts
        return x * m - y * n, x * m + y * n

    @property
    def reflected_sizes(self) -> tuple[int, ...]:
        return self.space.sizes[::-1]

    @cached_property
    def opposites(self) -> Ints:
        return self.space.index.T.ravel()

    def reflected_position(self, position: Any) -> Any:
        return position

    def point(self, effect: Any, position: Any) -> Point:
        larger = 1 + np.abs(effect)
        return position * ((1 + effect) / larger), position * ((1 - effect) / larger)

    def value_at(self, *point: Any) -> Any:
        p1, p2 = point
        return p1 / p2

    def exact_point(self, value: Any, position: Fraction) -> Any:
        if value == math.inf:
            return position, Fraction(0)
        return (position, position / value) if value > 1 else (position * value, position)

    def rise(self, effects: Floats, positions: Floats, highest: Floats) -> Floats:
        (most, least), (start, stop) = (1 - effects) / (1 + effects), positions  # Of p2 / p1.
        n, m = self.space.sizes
        first = Group(n, start, 1 - stop, np.stack([0 * start, stop - start], axis=1))
        second = Group(
            m,
            least_p=least * start,
            least_q=1 - most * stop,
            move=np.stack([stop * (most - least), most * (stop - start)], axis=1),
        )
        return binomial_rise([first, second], highest)

    def score(self, outcome: tuple[Any, ...], effect: Any) -> Floats:
        (x, y), (n, m) = outcome, self.space.sizes
        return ratio_score(x, n, y, m, 1 + effect, 1 - effect)

    def score_at(self, outcome: tuple[Any, ...], value: Any) -> Floats:
        (x, y), (n, m) = outcome, self.space.sizes
        return ratio_score(x, n, y, m, value, 1.0)


def ratio_score(x: Any, n: Any, y: Any, m: Any, top: Any, bottom: Any) -> Floats:
    """Koopman's statistic for p1 / p2 = top / bottom."""
    one, other = top * (n + y), bottom * (m + x)
    root = np.sqrt((one - other) ** 2 + 4 * (top * bottom) * (n - x) * (m - y))
    level = 2 * (x + y) / (one + other + root)  # The restricted estimates are this times each part.
    p1, p2 = np.minimum(top * level, 1), np.minimum(bottom * level, 1)
    variance = bottom**2 * p1 * (1 - p1) / n + top**2 * p2 * (1 - p2) / m
    first, second = bottom * x / n, top * y / m
    distance = (first - second) * (abs(first - second) >= 1e-14 * first)
    score: Floats = distance / np.sqrt(np.maximum(variance, 1e-200))
    return score
