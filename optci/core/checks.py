"""Argument checks, made once at the public edge."""

import difflib
import math
import numbers
from collections.abc import Collection, Iterable
from typing import Any

import numpy as np

from optci.core.arrays import Floats, Ints

LARGEST_COUNT = 10**9
SHORTEST_TIME, LONGEST_TIME = 1e-30, 1e30


class InputError(ValueError):
    """Bad input. The message names the cause."""


class SolverError(RuntimeError):
    """The solver failed, or its answer did not pass the check made outside it."""


def check_number(value: object, name: str) -> float:
    """Return `value` as a finite float."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise InputError(f"{name} must be a number, not {value!r}")
    if not math.isfinite(value):
        raise InputError(f"{name} must be a finite number, not {value}")
    return float(value)


def check_positive(value: object, name: str) -> float:
    """Return `value` as a float above zero."""
    number = check_number(value, name)
    if number <= 0:
        raise InputError(f"{name} must be positive, not {number:g}")
    return number


def check_probability(value: object, name: str) -> float:
    """Return `value` as a float in [0, 1]."""
    if not 0 <= (number := check_number(value, name)) <= 1:
        raise InputError(f"{name} must be from 0 to 1, not {number:g}")
    return number


def check_count(value: object, name: str, *, least: int = 0) -> int:
    """Return `value` as an int. 7.0 and 7.000000000000001 pass; 1.9, True and NaN do not."""
    if isinstance(value, int) and value > LARGEST_COUNT:
        raise InputError(f"{name} must be at most {LARGEST_COUNT:,}")
    number = check_number(value, name)
    if not _is_whole(number):
        raise InputError(f"{name} must be a whole number, not {value}")
    number = round(number)
    if number < least:
        raise InputError(f"{name} must be at least {least}, not {int(number)}")
    if number > LARGEST_COUNT:
        raise InputError(f"{name} must be at most {LARGEST_COUNT:,}")
    return int(number)


def check_counts(values: object, name: str, *, least: int = 0) -> Ints:
    """`check_count` for a scalar, a list, an array or a pandas column."""
    if isinstance(values, np.ndarray) and np.any(getattr(values, "mask", False)):
        raise InputError(f"{name} has masked values")
    # A list stays a list of objects, because NumPy would read [True, 2] as [1, 2].
    array = np.asarray(values, dtype=object if isinstance(values, list | tuple) else None)
    if array.dtype.kind in "iuf":
        suspect = ~((array >= least) & (array <= LARGEST_COUNT))
        if array.dtype.kind == "f":
            suspect |= ~_is_whole(np.where(suspect, 0, array))
    else:
        suspect = np.ones(array.shape, dtype=bool)
    for at in np.flatnonzero(suspect):
        check_count(array.item(at), f"{name}[{at}]" if array.ndim else name, least=least)
    whole = array if array.dtype.kind in "iu" else np.rint(array.astype(float))
    return np.asarray(whole, dtype=np.int64)


def check_time(value: object, name: str) -> float:
    """Return `value` as a positive time, in any unit."""
    if isinstance(value, int) and abs(value) > LONGEST_TIME:
        raise InputError(f"{name} must be from 1e-30 to 1e30")
    if not SHORTEST_TIME <= (time := check_positive(value, name)) <= LONGEST_TIME:
        raise InputError(f"{name} must be from 1e-30 to 1e30, not {time:g}")
    return time


def check_times(values: object, name: str) -> Floats:
    """`check_time` for a scalar, a list, an array or a pandas column."""
    if isinstance(values, np.ndarray) and np.any(getattr(values, "mask", False)):
        raise InputError(f"{name} has masked values")
    array = np.asarray(values, dtype=object if isinstance(values, list | tuple) else None)
    if array.dtype.kind in "mM":
        raise InputError(f"{name} must be a number of days, years or the like, not {array.dtype}")
    suspect = np.ones(array.shape, dtype=bool)
    if array.dtype.kind in "iuf":
        array = array.astype(float)
        suspect = ~((array >= SHORTEST_TIME) & (array <= LONGEST_TIME))
    for at in np.flatnonzero(suspect):
        check_time(array.item(at), f"{name}[{at}]" if array.ndim else name)
    return array.astype(float)


def _is_whole(number: Any) -> Any:
    """Within the rounding error of a little arithmetic, such as a rate times a total."""
    return np.abs(number - np.rint(number)) <= 1e-13 * (np.abs(number) + 10)


def check_alpha(value: object) -> float:
    """Return the error rate, which lies in [1e-12, 0.5]."""
    alpha = check_number(value, "alpha")
    if 1e-12 <= alpha <= 0.5:
        return alpha
    hint = ""
    if 0.5 < alpha < 100 and alpha != 50:
        fraction = alpha / 100 if alpha >= 1 else alpha
        meant = min(fraction, 1 - fraction)
        hint = f"; for {100 * (1 - meant):.10g}% confidence use {meant:.10g}"
    raise InputError(f"alpha is the error rate, from 1e-12 to 0.5, not {alpha:g}{hint}")


def either(names: Iterable[str]) -> str:
    """Alternatives for a message.

    >>> either(["a"]), either(["a", "b", "c"])
    ('a', 'a, b or c')
    """
    return in_series(names, "or")


def in_series(names: Iterable[str], word: str = "and") -> str:
    """Names as a sentence lists them.

    >>> in_series(["a"]), in_series(["a", "b", "c"])
    ('a', 'a, b and c')
    """
    *others, last = names
    return f"{', '.join(others)} {word} {last}" if others else last


def check_floor(value: object, alpha: float) -> float:
    """Return a lowest coverage, to 12 decimals, which drop the noise of a sum such as 1 - 0.18."""
    floor, level = round(check_number(value, "floor"), 12), round(1 - alpha, 12)
    if floor > level:
        hint = f"; write {floor / 100:g} for {floor:g}%" if 1 < floor <= 100 * level else ""
        raise InputError(f"floor must be at most the level {level}, not {floor:.12g}{hint}")
    if floor <= 0:
        raise InputError(f"floor must be above 0, not {floor:g}")
    return floor


def check_choice(value: object, name: str, choices: Collection[str]) -> str:
    """Return `value` if it is one of `choices`."""
    if isinstance(value, str) and value in choices:
        return value
    close = difflib.get_close_matches(str(value).lower(), list(choices), n=1)
    hint = f" (did you mean {close[0]}?)" if close else ""
    raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}{hint}")


def check_flag(value: object, name: str) -> bool:
    """Return `value` if it is True or False."""
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def check_kind(alternative: object, central: object) -> str:
    """Merge the two public options into one of `core.results.table.KINDS`."""
    side = check_choice(alternative, "alternative", ("two-sided", "less", "greater"))
    if not check_flag(central, "central"):
        return side
    if side != "two-sided":
        raise InputError(f"a central interval has two tails: drop central or alternative {side}")
    return "central"


def check_step(value: object, name: str) -> int:
    """Return the number of grid steps in [0, 1]."""
    step = check_positive(value, name)
    if step < 1e-4:
        raise InputError(f"{name} must be at least 0.0001, not {step:g}")
    steps = round(1 / step)
    if steps < 1 or abs(steps * step - 1) > 1e-9:
        raise InputError(f"{name} must divide 1, as 0.01 and 0.025 do; {step:g} does not")
    return steps
