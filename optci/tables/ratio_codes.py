"""Ratios of four significant digits as whole numbers, whose differences are small."""

import math

import numpy as np

from optci.core.arrays import Floats, Ints


def codes_of(ratios: Floats) -> Ints:
    """Four digits, after the power of ten plus 20. No ratio is 0, and no bound is 1.

    >>> codes_of(np.array([0, 0.0123, 45.6, np.inf])).tolist()
    [0, 181230, 214560, 1]
    """
    return np.array(list(map(_code, ratios.ravel().tolist()))).reshape(ratios.shape)


def _code(ratio: float) -> int:
    if ratio == 0 or math.isinf(ratio):
        return int(ratio > 0)
    digits, power = f"{ratio:.3e}".replace(".", "").split("e")
    return (int(power) + 20) * 10_000 + int(digits)


def ratios_of(codes: Ints) -> Floats:
    """The inverse. Dividing by a power of ten gives the float nearest to the decimal."""
    power, digits = np.divmod(codes, 10_000)
    ratios = digits * 10.0 ** np.maximum(power - 23, 0) / 10.0 ** np.maximum(23 - power, 0)
    return np.where(codes == 1, np.inf, ratios)
