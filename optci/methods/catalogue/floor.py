"""The floor of the method `average`, below which its coverage never falls."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from optci.core.checks import InputError, check_floor
from optci.coverage.ties import as_written
from optci.methods.catalogue.method import Method
from optci.methods.catalogue.registry import AVERAGE

USUAL_MULTIPLE = Fraction(7, 5)
"""By default the miss probability may reach this multiple of alpha."""


def with_floor(method: Method, floor: object, alphas: Sequence[float]) -> Method:
    """The method with the floor of the first level, if it is the one that takes a floor."""
    if method.name != AVERAGE:
        check_no_floor(floor)
        return method
    if floor is None:
        floor = float(1 - USUAL_MULTIPLE * as_written(alphas[0]))
    elif alphas[1:]:
        raise InputError("a floor goes with one alpha; without it, each level has 1 - 1.4 alpha")
    return replace(method, floor=check_floor(floor, alphas[0]))


def check_no_floor(floor: object) -> None:
    """Refuse a floor that would have no effect."""
    if floor is not None:
        raise InputError(f"floor is for method {AVERAGE}")
