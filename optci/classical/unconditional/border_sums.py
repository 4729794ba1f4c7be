"""The probability of a region, summed along its borders.

Each binomial is taken over the counts that matter. A sum is returned with a bound on its rounding
error already added, and that bound is relative, so that a tiny probability keeps its digits.
"""

import math
from typing import NamedTuple

import numpy as np

from optci.classical.unconditional.ordering import Ordering, Region, find_borders
from optci.core.binomial import bernstein_reach
from optci.core.running.compiled import compiled

ROUNDING = 1e-14
"""Ten times the relative error that one step of a recurrence can add."""
MOST_CANCELLATION = 1000
"""A running tail is summed afresh once this many times its value has passed through it."""

_reach = compiled(bernstein_reach)


class Window(NamedTuple):
    """The counts from `low` to `high`, of which count k is stored at k + `shift`."""

    low: int
    high: int
    shift: int


def new_scratch(largest: int) -> np.ndarray:
    """Room for two binomials and their distribution functions, down to terms of 1e-23."""
    return np.empty((4, 2 * (6 * math.isqrt(largest) + 70)))


@compiled
def _fill_binomial(n: int, p: float, q: float, negligible: float, terms: np.ndarray) -> Window:
    """Write the probabilities that matter. Each end leaves out at most `negligible`."""
    low = high = min(int((n + 1) * p), n)
    shift = len(terms) // 2 - low
    terms[low + shift] = total = up = down = 1.0
    odds, inverse = p / q, q / p
    # Both directions in one loop, so that neither waits for its own last product.
    while (high < n and up > negligible) or (low > 0 and down > negligible):
        if high < n and up > negligible:
            up *= odds * (n - high) / (high + 1)
            high += 1
            terms[np.uint64(high + shift)] = up
            total += up
        if low > 0 and down > negligible:
            down *= inverse * low / (n - low + 1)
            low -= 1
            terms[np.uint64(low + shift)] = down
            total += down
    scale = 1 / total
    for at in range(np.uint64(low + shift), np.uint64(high + shift + 1)):
        terms[at] *= scale
    terms[high + shift + 1] = 0.0
    return Window(low, high, shift)


@compiled
def _accumulate(terms: np.ndarray, window: Window, sums: np.ndarray) -> None:
    running = sums[window.low + window.shift - 1] = 0.0
    for at in range(
        np.uint64(window.low + window.shift), np.uint64(window.high + window.shift + 1)
    ):
        running += terms[at]
        sums[at] = running


@compiled
def _beyond(
    border: np.ndarray, x_terms: np.ndarray, xs: Window, y_sums: np.ndarray, ys: Window
) -> tuple[float, float]:
    """P(X >= border[X + Y]) for independent counts, and the sum of all that went into it.

    Where the border passes x between the diagonals s and s + 1, that row gains or loses every y
    up to s - x.
    """
    first, last, added, removed = xs.low + ys.low, xs.high + ys.high, 0.0, 0.0
    x = min(max(int(border[first]), xs.low), xs.high + 1)
    for s in range(first, last + 1):
        goal = xs.high + 1
        if s < last:
            goal = min(max(int(border[np.uint64(s + 1)]), xs.low), goal)
        if 0 <= goal - x <= 1:  # Nearly always, and without a branch that is hard to predict.
            y = min(max(s - x, ys.low - 1), ys.high)
            row = x_terms[np.uint64(x + xs.shift)] * y_sums[np.uint64(y + ys.shift)]
            added += (goal - x) * row
        else:
            for passed in range(min(x, goal), max(x, goal)):
                y = min(max(s - passed, ys.low - 1), ys.high)
                row = x_terms[passed + xs.shift] * y_sums[y + ys.shift]
                if goal > x:
                    added += row
                else:
                    removed += row
        x = goal
    return added - removed, added + removed


@compiled
def _tail_afresh(
    s: int, b: int, share: float, rest: float, negligible: float, terms: np.ndarray
) -> tuple[float, float]:
    """P(X >= b) and P(X = b - 1) in s trials."""
    window = _fill_binomial(s, share, rest, negligible, terms)
    tail = 0.0
    for count in range(max(b, window.low), window.high + 1):
        tail += terms[count + window.shift]
    nearest = min(max(b - 1, window.low), window.high)
    term = terms[nearest + window.shift]
    for k in range(nearest + 1, b):
        term *= share / rest * (s - k + 1) / k
    for k in range(nearest, b - 1, -1):
        term *= rest / share * k / (s - k + 1)
    return tail, term


@compiled
def _beyond_in_split(
    border: np.ndarray,
    totals: Window,
    share: float,
    rest: float,
    negligible: float,
    scratch: np.ndarray,
) -> tuple[float, float]:
    """P(X >= border[S]) where X is binomial in S trials, and the sum of all that went into it.

    `tail` is P(X >= b) and `term` is P(X = b - 1). Both follow the border by recurrences. They
    start once it is near the mean: further out, the tail is within `negligible` of 0 or 1.
    """
    total = all_flow = tail = term = flow = 0.0
    b, exponent = 0, -math.log(negligible)
    for s in range(totals.low, totals.high + 1):
        goal = int(border[s])
        if term > 1e-250 and abs(goal - b) <= 8 and 0 < goal <= s:
            tail += share * term
            term *= rest * s / (s - b + 1)
            flow += share * term * 2
            for k in range(b, goal):
                term *= share / rest * (s - k + 1) / k
                tail, flow = tail - term, flow + term
            for k in range(b - 1, goal - 1, -1):
                tail, flow = tail + term, flow + term
                term *= rest / share * k / (s - k + 1)
            if flow > MOST_CANCELLATION * max(tail, negligible):
                tail, term = _tail_afresh(s, goal, share, rest, negligible, scratch[2])
                flow = tail
        elif 0 < goal <= s and abs(goal - s * share) <= 1 + _reach(s * share * rest, exponent):
            tail, term = _tail_afresh(s, goal, share, rest, negligible, scratch[2])
            flow = tail
        else:
            tail = flow = 1.0 if goal <= s * share else 0.0
            term = 0.0
        b, chance = goal, scratch[0, s + totals.shift]
        total += chance * tail
        all_flow += chance * (flow + tail)
    return total, all_flow


@compiled
def region_probability(
    ordering: Ordering,
    region: Region,
    cells: tuple[float, float, float, float],
    negligible: float,
    scratch: np.ndarray,
) -> float:
    """An upper bound, within a few times `negligible` and its own rounding, at positive cells."""
    p1, q1, p2, q2 = cells
    if ordering.is_split:  # The first window is of the totals, and there is no second.
        xs = ys = _fill_binomial(ordering.n, p1 + p2, q1, negligible, scratch[0])
        find_borders(ordering, region, xs.low, xs.high)
        steps = xs.high - xs.low + math.sqrt(xs.high)
    else:
        xs = _fill_binomial(ordering.n, p1, q1, negligible, scratch[0])
        ys = _fill_binomial(ordering.m, p2, q2, negligible, scratch[1])
        find_borders(ordering, region, xs.low + ys.low, xs.high + ys.high)
        _accumulate(scratch[1], ys, scratch[3])
        if ordering.two_sided:
            _accumulate(scratch[0], xs, scratch[2])
        steps = xs.high - xs.low + ys.high - ys.low
    total, flow = -float(len(region.bands)), 0.0
    for layer in range(1 + len(region.bands)):
        borders = region.bands[layer - 1] if layer else region.borders
        for lower in range(2 if ordering.two_sided else 1):
            # In the lower tail, x and y trade places.
            if ordering.is_split:
                own, other = (p2, p1) if lower else (p1, p2)
                share, rest = own / (p1 + p2), other / (p1 + p2)
                part = _beyond_in_split(borders[lower], xs, share, rest, negligible, scratch)
            else:
                rows, columns = (ys, xs) if lower else (xs, ys)
                part = _beyond(borders[lower], scratch[lower], rows, scratch[3 - lower], columns)
            total, flow = total + part[0], flow + part[1]
    return total + ROUNDING * (steps + 100) * flow + 8 * negligible * (1 + len(region.bands))
