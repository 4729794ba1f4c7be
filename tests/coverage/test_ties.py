from fractions import Fraction

import numpy as np

from optci.core.parts.measure import measure_for
from optci.coverage.ties import proves_at_most


def test_rational_proof_of_a_tie_between_two_groups():
    only = np.array([False, False, True, False])  # Its largest probability is ((1 + d) / 2)^2.
    assert proves_at_most(measure_for("difference", 1, 1), only, 0.1, 0.2, Fraction(36, 100))
    assert not proves_at_most(
        measure_for("difference", 1, 1), only, 0.1, 0.2, Fraction(36, 100) - Fraction(1, 10**20)
    )


def test_a_peak_inside_the_box_is_settled_by_halving():
    """P(1 of 3, 0 of 1) at p1 = p2 is 3 p (1 - p)^3, whose peak is 81/256 at p = 1/4."""
    measure = measure_for("difference", 3, 1)
    only = np.arange(8) == measure.space.index[1, 0]
    assert proves_at_most(measure, only, 0, 0, Fraction(81, 256))
    assert not proves_at_most(measure, only, 0, 0, Fraction(81, 256) - Fraction(1, 10**20))


def test_a_tie_for_pairs():
    """One pair of each kind in two pairs has the probability 2 p10 p01, at most 1/2."""
    measure = measure_for("paired", 2)
    only = np.arange(6) == measure.space.index[1, 1]
    assert proves_at_most(measure, only, 0, 0.1, Fraction(1, 2))
    assert not proves_at_most(measure, only, 0, 0.1, Fraction(499, 1000))
    assert all(sum(term.powers) == 2 for term in measure.space.monomials())
