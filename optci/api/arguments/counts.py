"""Check the counts that a caller gives, and return results in the same shape."""

import sys
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from optci.api.arguments.pandas_labels import aligned
from optci.core.arrays import Bools, Floats, Ints
from optci.core.checks import LARGEST_COUNT, InputError, check_counts, check_times
from optci.core.parts.quantity import Counts, Quantity


@dataclass(frozen=True)
class CheckedCounts:
    """The flat counts of the studies that are `whole`, and the shape and index that they came in.

    `lacking` says whether any count is missing.
    """

    counts: Counts
    whole: Bools
    shape: tuple[int, ...]
    index: Any
    lacking: bool

    def shaped(self, values: np.ndarray, missing: Any = np.nan) -> Any:
        """One value for each whole study, as a number, an array or a column."""
        if values.dtype.kind == "i" and not self.whole.all():
            values = values.astype(float)
        spread = np.empty(self.whole.shape, dtype=values.dtype)
        if not self.whole.all():
            spread[:] = missing
        spread[self.whole] = values + 0.0 if values.dtype.kind == "f" else values
        if not self.shape:
            return spread.item()
        spread = spread.reshape(self.shape)
        spread.flags.writeable = False
        if self.index is None or self.shape != (len(self.index),):
            return spread
        return sys.modules["pandas"].Series(spread, index=self.index)


def check_studies(
    quantity: Quantity, given: Mapping[str, Any], *, empty: bool = False, missing: bool = False
) -> CheckedCounts:
    """An `empty` group or a `missing` count may be allowed. Its study is then not whole."""
    given, index = aligned(given)
    checked: dict[str, Any] = {
        name: (_times if name in quantity.time_names else _column)(values, name, empty, missing)
        for name, values in given.items()
    }
    try:
        arrays = np.broadcast_arrays(*checked.values())
    except ValueError as error:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in checked.items())
        raise InputError(f"the counts have shapes that do not match: {shapes}") from error
    shape, flat = arrays[0].shape, dict(zip(given, (a.ravel() for a in arrays), strict=True))

    def refuse(bad: Bools, fault: str) -> None:
        if bad.any():
            at = bad.argmax()
            values = {name: column[at] for name, column in flat.items()}
            raise InputError(fault.format(at=f"[{at}]" if shape else "", **values))

    for count, size in (("x", "n"), ("y", "m")):
        if size in flat:
            too_many = (flat[count] > flat[size]) & (flat[size] >= 0)
            refuse(too_many, f"{count}{{at}} = {{{count}}} is more than {size} = {{{size}}}")
    for count, time in zip(("x", "y"), quantity.time_names, strict=False):
        refuse((flat[count] > 0) & (flat[time] == 0), f"{time}{{at}} must be positive, not 0")
    counts = tuple(flat.values())
    whole = np.logical_and.reduce(
        [c >= 0 for c in counts] + [s > 0 for s in quantity.sizes_of(counts)]
    )
    refuse(~whole & (not empty), "study{at} has no pairs: all four counts are 0")
    if not quantity.has_times:
        too_large = quantity.sizes_of(counts)[0] > LARGEST_COUNT
        refuse(too_large, f"study{{at}} is larger than {LARGEST_COUNT:,}")
    kept = counts if whole.all() else tuple(count[whole] for count in counts)
    return CheckedCounts(kept, whole, shape, index, any((count < 0).any() for count in counts))


def _column(values: Any, name: str, empty: bool, allow_missing: bool) -> Ints:
    """Whole numbers, with -1 for those that are missing."""
    if not allow_missing:
        return check_counts(values, name, least=int(name in ("n", "m") and not empty))
    array, missing = _filled(values, 0)
    return np.where(missing, -1, check_counts(array, name))


def _times(values: Any, name: str, empty: bool, allow_missing: bool) -> Floats:
    """Times, with -1 for those that are missing. No time at all is an empty group."""
    if not allow_missing:
        return check_times(values, name)
    array, missing = _filled(values, 1)
    none = np.asarray(array == 0) & (empty and array.dtype.kind in "iufO")
    if none.any():
        array[none] = 1
    return np.where(missing, -1.0, np.where(none, 0.0, check_times(array, name)))


def _filled(values: Any, filler: int) -> tuple[np.ndarray, Bools]:
    """A copy with the filler for what is missing, and where that is."""
    import pandas as pd

    array = np.array(values, dtype=object if isinstance(values, list | tuple) else None)
    missing = np.asarray(pd.isna(array)) | (np.ma.getmask(values) if np.ma.isMA(values) else False)
    if missing.any():
        array[missing] = filler
    return array, missing
