"""Rational arithmetic for the strips where coverage touches the level exactly.

Floating point cannot tell "equal to 0.95" from "just below", and tiny samples do produce such
ties: with n = 1 the limit 0.05 misses with probability exactly 0.05.
"""

import math
from fractions import Fraction
from functools import reduce

import numpy as np

from optci.core.arrays import Bools
from optci.core.parts.measure import Measure

LARGEST_DEGREE = 12
DEPTH = 6


def as_written(value: float) -> Fraction:
    """The decimal number that `value` prints as."""
    return Fraction(repr(float(value)))


def proves_at_most(
    measure: Measure, region: Bools, left: float, right: float, alpha: Fraction
) -> bool:
    """Whether P(region) <= alpha is proven on a closed strip that lies on one side of no effect."""
    values = [value if math.isinf(value) else as_written(value) for value in (left, right)]
    corners = [
        [measure.parameter.exact_point(value, Fraction(end)) for end in (0, 1)] for value in values
    ]
    if measure.space.trials > LARGEST_DEGREE or corners[0][0] is None:
        return False
    if not (monomials := measure.space.monomials()):
        return False
    cells = np.array([[measure.space.cells(*corner) for corner in side] for side in corners])
    # The sum of these terms over the outcomes is a positive multiple of alpha - P(region).
    terms = [
        (ways * (alpha.numerator - alpha.denominator * bool(region[outcome])), powers)
        for outcome, ways, powers in monomials
    ]
    return _box_holds(terms, np.moveaxis(cells, -1, 0), DEPTH)


def _box_holds(terms: list[tuple[int, list[int]]], cells: np.ndarray, depth: int) -> bool:
    """A polynomial is nonnegative on a box if its Bernstein coefficients are.

    `cells` holds the probability of each cell at the corners, between which it is bilinear.
    """
    degree, scale = sum(terms[0][1]), math.lcm(*(value.denominator for value in cells.flat))
    powers = []
    for cell in np.frompyfunc(int, 1, 1)(cells * scale):
        powers.append([np.ones((1, 1), dtype=object)])
        for _ in range(degree):
            powers[-1].append(_product(cell, powers[-1][-1]))
    slack = np.sum(
        [
            factor * reduce(_product, (of[k] for of, k in zip(powers, counts, strict=True)))
            for factor, counts in terms
        ],
        axis=0,
    )
    if slack.min() >= 0:
        return True
    if depth == 0 or slack[::degree, ::degree].min() < 0:
        return False
    return all(
        _box_holds(terms, quarter, depth - 1)
        for half in _halves(cells, 1)
        for quarter in _halves(half, 2)
    )


def _product(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Multiply two polynomials in scaled Bernstein form, which is a convolution."""
    a, b = sorted((a, b), key=len)
    size = len(b)
    result = np.zeros((len(a) + size - 1,) * 2, dtype=object)
    for (i, j), coefficient in np.ndenumerate(a):
        result[i : i + size, j : j + size] += coefficient * b
    return result


def _halves(cells: np.ndarray, axis: int) -> list[np.ndarray]:
    start, stop = np.moveaxis(cells, axis, 0)
    if np.array_equal(start, stop):
        return [cells]
    middle = (start + stop) / 2
    return [np.stack(ends, axis=axis) for ends in ((start, middle), (middle, stop))]
