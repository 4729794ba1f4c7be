"""The checks of a family of distributions that the user gives as a matrix."""

import numbers

import numpy as np

from optci.core.arrays import Bools, Floats
from optci.core.checks import InputError

MOST_PROBABILITIES, MOST_OUTCOMES = 2_000_000, 10_000
LARGEST_VALUE = 1e300
ROW_SUM_ERROR = 1e-6
"""A row may miss 1 by this much, as in single precision, but never by more than half of alpha."""


def check_family(probabilities: object, values: object, alpha: float) -> tuple[Floats, Floats]:
    """Return the matrix [point, outcome], and the parameter at each point."""
    matrix, parameter = _numbers(probabilities, "probabilities"), _numbers(values, "values")
    if matrix.ndim != 2 or matrix.size == 0:
        raise InputError(
            "probabilities must have a row for each point and a column for each outcome, "
            f"not the shape {matrix.shape}"
        )
    if parameter.ndim != 1:
        raise InputError(
            f"values must have one number for each point, not the shape {parameter.shape}"
        )
    points, outcomes = matrix.shape
    transpose = "; if its columns are the points, transpose it"
    if len(parameter) != points:
        raise InputError(
            f"values has {len(parameter):,} numbers, but probabilities has {points:,} rows"
            + (transpose if len(parameter) == outcomes else "")
        )
    if outcomes > MOST_OUTCOMES:
        raise InputError(f"a model may have at most {MOST_OUTCOMES:,} outcomes, not {outcomes:,}")
    tolerance = min(ROW_SUM_ERROR, alpha / 2)
    _require(np.isfinite(matrix), matrix, "probabilities", "be a finite number")
    _require(matrix >= 0, matrix, "probabilities", "not be negative")
    _require(matrix <= 1 + tolerance, matrix, "probabilities", "be at most 1")
    _require(np.isfinite(parameter), parameter, "values", "be a finite number")
    _require(np.abs(parameter) <= LARGEST_VALUE, parameter, "values", "be from -1e300 to 1e300")
    sums = matrix.sum(axis=1)
    if (wrong := np.abs(sums - 1) > tolerance).any():
        columns_do = (np.abs(matrix.sum(axis=0) - 1) <= tolerance).all()
        raise InputError(
            f"each row of probabilities must sum to 1, but row {wrong.argmax()} sums to "
            f"{sums[wrong][0]:.15g}" + (transpose if columns_do else "")
        )
    return matrix, parameter


def _numbers(given: object, name: str) -> Floats:
    if isinstance(given, np.ndarray) and np.any(getattr(given, "mask", False)):
        raise InputError(f"{name} has masked values")
    try:
        array = np.asarray(given)
    except ValueError as error:
        raise InputError(f"the rows of {name} must all have the same length") from error
    if array.size > MOST_PROBABILITIES:
        raise InputError(
            f"{name} may hold at most {MOST_PROBABILITIES:,} numbers, not {array.size:,}"
        )
    if array.dtype.kind not in "iuf":
        for item in array.astype(object).flat:
            if isinstance(item, bool) or not isinstance(item, numbers.Real):
                raise InputError(f"{name} must hold real numbers, not {item!r}")
    try:
        return np.array(array, dtype=float, order="C")
    except OverflowError as error:
        raise InputError(f"{name} holds a number that is too large for a float") from error


def _require(holds: Bools, array: Floats, name: str, rule: str) -> None:
    if not holds.all():
        at = np.unravel_index(holds.argmin(), holds.shape)
        raise InputError(f"{name}[{', '.join(map(str, at))}] must {rule}, but is {array[at]:g}")
