"""Compiled loops over stopping points.

A place is a number from 0 to the count of points: point j takes up [j, j + 1), so a fraction stands
for part of a point's probability. It is the randomised index J + U of Asparouhov, section 4.3.
"""

import math

import numpy as np

from optci.core.running.compiled import compiled

LEAST_LOG_TERM = -45.0


@compiled
def range_probability(
    points: np.ndarray, p: np.ndarray, first: np.ndarray, last: np.ndarray, out: np.ndarray
) -> None:
    """P(first <= place < last) at each p. A row of `points` is (log paths, successes, failures).

    Terms below e^-45 are left out, which can only understate the result.
    """
    for i in range(p.size):
        log_p, log_q = math.log(max(p[i], 1e-300)), math.log(max(1 - p[i], 1e-300))
        total = 0.0
        for j in range(int(first[i]), math.ceil(last[i])):
            exponent = points[j, 0] + points[j, 1] * log_p + points[j, 2] * log_q
            if exponent > LEAST_LOG_TERM:
                total += math.exp(exponent) * (min(j + 1, last[i]) - max(j, first[i]))
        out[i] = total


@compiled
def push(
    points: np.ndarray,
    level: float,
    spacing: float,
    width: int,
    edges: int,
    whole: bool,
    places: np.ndarray,
) -> bool:
    """Lorden's recursion (4.7): places[k] is where the lower limit reaches k * spacing.

    `width` is in cells. With two `edges` the level holds at both ends of each cell; with one, only
    at its upper end. `whole` keeps each point in one piece, so that no coin is needed. Returns
    whether the level can be kept up to p = 1.
    """
    places[0] = 0.0
    for k in range(1, places.size):
        start = places[k - width] if k > width else 0.0
        end = places[k - 1]
        for edge in range(edges):
            p = min((k - edge) * spacing, 1.0)
            log_p, log_q = math.log(max(p, 1e-300)), math.log(max(1 - p, 1e-300))
            needed, j = level, int(start)
            while True:
                if j == len(points):
                    return False
                exponent = points[j, 0] + points[j, 1] * log_p + points[j, 2] * log_q
                if exponent > LEAST_LOG_TERM:
                    mass, begin = math.exp(exponent), max(float(j), start)
                    if mass * (j + 1 - begin) >= needed:
                        end = max(end, j + 1.0 if whole else begin + needed / mass)
                        break
                    needed -= mass * (j + 1 - begin)
                j += 1
        places[k] = end
    return True


@compiled
def best_windows(
    a: np.ndarray,
    b: np.ndarray,
    width: float,
    nodes: np.ndarray,
    weights: np.ndarray,
    lower: np.ndarray,
    mass: np.ndarray,
) -> None:
    """For Beta(a, b) with a, b > 1: the window of most mass, and that mass by Gauss's rule.

    The density is equal at the two ends of the window (Yaacoub et al., equation 18). The mass is
    accurate only where the density is bell-shaped.
    """
    for i in range(a.size):
        s, f = a[i] - 1, b[i] - 1
        mode, low, high = s / (s + f), 0.0, 1 - width
        at = min(max(mode - width / 2, 1e-3 * width), high - 1e-3 * width)
        for _ in range(60):
            excess = s * math.log1p(width / at) + f * math.log1p(-width / (1 - at))
            slope = width * (s / (at * (at + width)) + f / ((1 - at) * (1 - at - width)))
            if excess > 0:
                low = at
            else:
                high = at
            step, tolerance = excess / slope, 1e-7 * width
            if not low <= at + step <= high:
                step, tolerance = (low + high) / 2 - at, 1e-11
            at += step
            if abs(step) < tolerance:
                break
        lower[i] = at
        reach = 7.5 * math.sqrt(mode * (1 - mode) / (s + f))
        left, right = max(at, mode - reach), min(at + width, mode + reach)
        scale = math.lgamma(a[i] + b[i]) - math.lgamma(a[i]) - math.lgamma(b[i])
        total = 0.0
        for j in range(nodes.size):
            p = left + (right - left) * nodes[j]
            total += weights[j] * math.exp(scale + s * math.log(p) + f * math.log(1 - p))
        mass[i] = total * (right - left)
