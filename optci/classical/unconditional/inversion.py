"""The lower limit of an inverted test: Agresti-Min, Chan-Zhang and Berger-Boos.

The limit is the least value that the test accepts. The p-value jumps as outcomes overtake the
observed one, so the accepted set can have gaps, and a root finder may stop at an inner crossing.
Instead, ranges of values are ruled out from the bottom upwards, each by a proven bound on the
p-value over the whole range. The limit is the end of what was ruled out, so it errs only outward.
"""

from optci.classical.unconditional.axes import Axis, bounded_axis, decimal_axis, ratio_axis
from optci.classical.unconditional.exact_test import ExactTest
from optci.classical.unconditional.tails import EXTREME_RATIO

NEAR_TIE = 0.01
"""A walk may stop only where the test accepts, if statistics this close count as tied.

A bound over a range treats as tied the statistics that run a hair below the observed one. Telling
them apart could take millions of steps, and would move the limit by very little.
"""
BOUNDED_REACH = 1e9
"""The bounded scale has too few digits for a ratio beyond this, or below its inverse."""
MOST_HALVINGS = 100_000


def lower_limit(test: ExactTest, alpha: float, estimate: float) -> float:
    """The least value that the test accepts, rounded outward. `estimate` may be NaN."""
    scale = test.measure.scale
    if not estimate > scale.lowest:
        return scale.lowest
    if test.gamma and scale.is_ratio:
        return _ratio_limit(test, alpha, test.span[0])
    if test.gamma:
        return _walk(test, alpha, decimal_axis(*test.span))
    # The estimate is surely accepted by a two-sided test, and the end of the scale by any.
    limit = _walk(test, alpha, bounded_axis(test.measure, estimate if test.two_sided else None))
    if scale.is_ratio and not 1 / BOUNDED_REACH < limit < BOUNDED_REACH:
        return _ratio_limit(test, alpha, limit)
    return limit


def _walk(test: ExactTest, alpha: float, axis: Axis) -> float:
    """Advance while ranges can be ruled out.

    The step halves after a range that cannot be, and doubles after two in a row that can.
    """
    left, step, growth = axis.start, axis.first_step, 1
    while left < axis.stop:
        right = min(left + step, axis.stop)
        if left < 0:
            right = min(right, 0.0)
        values = axis.value_at(left), axis.value_at(right)
        if test.rejects(*values, alpha):
            left, step, growth = right, min(step * growth, axis.widest), 2
        elif right - left > axis.narrowest(left):
            step, growth = (right - left) / 2, 1
        elif _holds_limit(test, alpha, *values):
            break
        else:  # The bound was loose, as it is beside the end of the scale.
            left = right
    return axis.value_at(left)


def _holds_limit(test: ExactTest, alpha: float, left: float, right: float) -> bool:
    """Halve a narrow range until the test all but accepts a value, or all of it is ruled out.

    The halving reaches the last digit if the p-value is within the bound's slack of alpha. A bound
    with the least slack then decides, and a range that even it cannot rule out holds the limit.
    """
    waiting = [(left, right)]
    for _ in range(MOST_HALVINGS):
        start, stop = waiting.pop()
        if not all(test.rejects(end, end, alpha, ties=NEAR_TIE) for end in (stop, start)):
            return True
        if not start < (middle := (start + stop) / 2) < stop:
            break
        halves = (middle, stop), (start, middle)
        waiting += [half for half in halves if not test.rejects(*half, alpha)]
        if not waiting:
            return False
    return not test.rejects(left, right, alpha, finest=True)


def _ratio_limit(test: ExactTest, alpha: float, lowest: float) -> float:
    """Walk on from a ratio below which everything is ruled out. No limit is below 1e-45."""
    return _walk(test, alpha, ratio_axis(max(lowest, 1 / EXTREME_RATIO), EXTREME_RATIO))
