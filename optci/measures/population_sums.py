"""Compiled sums that visit every count of a population."""

from optci.core.arrays import Floats, Ints
from optci.core.running.compiled import compiled, inlined

SMALLEST_TERM = 1e-16
"""Relative to the largest. A log-concave distribution has less than that share beyond it."""


@inlined
def _fill_terms(total: int, count: int, terms: Floats) -> tuple[int, int, int, float]:
    """Write the weights of x that matter. Give the least x, the mode, the greatest, and the sum."""
    n = len(terms) - 1
    rest = float(total - count - n)
    low = mode = high = (n + 1) * (count + 1) // (total + 2)
    terms[mode] = weight = up = down = 1.0
    least, most = max(n + count - total, 0), min(n, count)
    while high < most and up > SMALLEST_TERM:
        up *= float(count - high) * (n - high) / ((high + 1) * (rest + high + 1))
        high += 1
        terms[high], weight = up, weight + up
    while low > least and down > SMALLEST_TERM:
        down *= low * (rest + low) / (float(count - low + 1) * (n - low + 1))
        low -= 1
        terms[low], weight = down, weight + down
    return low, mode, high, weight


@compiled
def fill_misses(total: int, least: Ints, greatest: Ints, terms: Floats, misses: Floats) -> None:
    """For each count, the chance of an x whose range from `least` to `greatest` lacks it."""
    for count in range(total + 1):
        low, _, high, weight = _fill_terms(total, count, terms)
        missed = 0.0
        for x in range(low, high + 1):
            if count < least[x] or count > greatest[x]:
                missed += terms[x]
        misses[count] = missed / weight


@compiled
def fill_likeliest_runs(total: int, alpha: float, terms: Floats, first: Ints, last: Ints) -> None:
    """For each count from 0, the fewest and likeliest x that leave out no more than alpha."""
    for count in range(len(first)):
        low, mode, high, weight = _fill_terms(total, count, terms)
        start, stop, outside = mode, mode, weight - 1.0
        while outside > alpha * weight and (start > low or stop < high):
            if stop == high or (start > low and terms[start - 1] >= terms[stop + 1]):
                start -= 1
                outside -= terms[start]
            else:
                stop += 1
                outside -= terms[stop]
        first[count], last[count] = start, stop
