"""p1 - p2 for two independent groups. A position runs along the line of equal difference."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from optci.core.arrays import Floats, Ints
from optci.core.parts.lookup import Lookup
from optci.core.parts.parameter import Cells, NullLine, Parameter
from optci.core.parts.quantity import Counts
from optci.core.parts.sample_space import Point
from optci.core.parts.scales import SIGNED
from optci.core.running.elementwise import choose, everywhere
from optci.measures.curvature import Group, binomial_rise
from optci.measures.two_groups import TWO_GROUPS, Reversible


class Difference(Reversible):
    name, label, scale, is_implied = "difference", "p1 - p2", SIGNED, True
    lookup = Lookup(
        form=TWO_GROUPS,
        menu="Difference, p1 − p2",
        noun="difference in proportions",
        estimate=("{x}/{n}-{y}/{m}", "1"),
        # Swapping the groups, and also successes with failures, leaves the interval as it is.
        turned={"x": "{m}-{y}", "n": "{m}", "y": "{n}-{x}", "m": "{n}"},
        opposite={"x": "{n}-{x}", "y": "{m}-{y}"},
        approximation="Miettinen-Nurminen",
        approximation_script="differenceLimit",
        solved_up_to=100,
    )

    def estimate_of(self, counts: Counts) -> Floats:
        x, n, y, m = counts
        return x / n - y / m


def difference_fit(x: Any, y: Any, n: Any, m: Any, delta: Any) -> Any:
    """The cells of highest likelihood with p1 - p2 = delta, for numbers or arrays.

    The cubic of Miettinen & Nurminen loses its digits when events are rare. So solve for the
    smallest cell, t. The others are t + gap, room - t and 1 - t, and with their counts a, b, c, d
    the likelihood equation is a / t + b / (t + gap) = c / (room - t) + d / (1 - t). The inverse of
    the right side is concave and nearly straight, and with its tangent in its place the equation is
    a quadratic. A tangent lies above the curve, so the solutions fall to the root from any start.
    """
    gap, first_is_higher = abs(delta), delta >= 0
    room = np.maximum(1 - gap, 1e-100)
    low, low_rest = choose(first_is_higher, y, x), choose(first_is_higher, m - y, n - x)
    high, high_rest = choose(first_is_higher, x, y), choose(first_is_higher, n - x, m - y)
    # The smallest cell is the successes of the lower group, or the failures of the higher one.
    failures = (low - high_rest) * (1 + gap) + (high - low_rest) * room > 0
    a, b = choose(failures, high_rest, low), choose(failures, low_rest, high)
    c, d = choose(failures, low, high_rest), choose(failures, high, low_rest)
    t = np.minimum(np.maximum((a + b - (b + c) * gap) / (n + m), 0.0), room / 2)
    for _ in range(60):
        over_c, over_d = 1 / (room - t), 1 / (1 - t)
        inverse = 1 / (c * over_c + d * over_d)
        fall = (c * over_c * over_c + d * over_d * over_d) * inverse * inverse
        height = inverse + fall * t
        square, constant = 1 + fall * (a + b), height * a * gap
        linear = gap * (1 + fall * a) - height * (a + b)
        root = np.sqrt(linear * linear + 4 * square * constant)
        solution = choose(linear > 0, 2 * constant, root - linear)
        solution = np.minimum(solution / choose(linear > 0, linear + root, 2 * square), room / 2)
        step, t = solution - t, solution
        if everywhere(step * step <= 1e-16 * room * t + 1e-31):
            break
    low_p, high_q = choose(failures, room - t, t), choose(failures, t, room - t)
    return (
        choose(first_is_higher, low_p + gap, low_p),
        choose(first_is_higher, high_q, high_q + gap),
        choose(first_is_higher, low_p, low_p + gap),
        choose(first_is_higher, high_q + gap, high_q),
    )


def _cells(delta: float, position: float) -> Cells:
    gap, odds = abs(delta), math.exp(position)
    high_q = max(1 - gap, 1e-30) / (1 + odds)
    low_p = high_q * odds
    if delta >= 0:
        return low_p + gap, high_q, low_p, high_q + gap
    return low_p, high_q + gap, low_p + gap, high_q


@dataclass(frozen=True)
class DifferenceParameter(Parameter):
    null_line = NullLine(difference_fit, _cells)

    @property
    def has_twins(self) -> bool:
        n, m = self.space.sizes
        return n == m

    def estimate_fraction(self, counts: Counts) -> tuple[Ints, Ints]:
        x, n, y, m = counts
        return x * m - y * n, n * m

    def point(self, effect: Any, position: Any) -> Point:
        smaller = (1 - np.abs(effect)) * position
        return (
            np.minimum(smaller + np.maximum(effect, 0), 1),
            np.minimum(smaller + np.maximum(np.negative(effect), 0), 1),
        )

    def value_at(self, *point: Any) -> Any:
        p1, p2 = point
        return p1 - p2

    def exact_point(self, value: Any, position: Fraction) -> Any:
        smaller = (1 - abs(value)) * position
        return smaller + max(value, 0), smaller + max(-value, 0)

    def rise(self, effects: Floats, positions: Floats, highest: Floats) -> Floats:
        (near, far), (start, stop) = effects, positions
        along = (1 - near) * (stop - start)
        first = Group(
            self.space.sizes[0],
            least_p=near + (1 - near) * start,
            least_q=(1 - far) * (1 - stop),
            move=np.stack([(1 - start) * (far - near), along], axis=1),
        )
        second = Group(
            self.space.sizes[1],
            least_p=(1 - far) * start,
            least_q=1 - (1 - near) * stop,
            move=np.stack([stop * (far - near), along], axis=1),
        )
        return binomial_rise([first, second], highest)

    def score(self, outcome: tuple[Any, ...], effect: Any) -> Floats:
        (x, y), (n, m) = outcome, self.space.sizes
        return difference_score(x, n, y, m, effect)


def difference_score(x: Any, n: Any, y: Any, m: Any, delta: Any) -> Floats:
    """Miettinen & Nurminen, Comparative analysis of two rates, without the factor N/(N - 1)."""
    distance = x / n - y / m - delta
    variance = restricted_variance(x, n, y, m, delta)
    score: Floats = distance * (abs(distance) >= 1e-14) / np.sqrt(np.maximum(variance, 1e-200))
    return score


def restricted_variance(x: Any, n: Any, y: Any, m: Any, delta: Any) -> Floats:
    """The variance of x/n - y/m at the point of highest likelihood with p1 - p2 = delta."""
    p1, q1, p2, q2 = difference_fit(1.0 * x, 1.0 * y, 1.0 * n, 1.0 * m, delta)
    variance: Floats = p1 * q1 / n + p2 * q2 / m
    return variance
