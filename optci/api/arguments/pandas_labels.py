"""Pair up counts that carry pandas labels."""

import logging
import sys
from collections.abc import Mapping
from typing import Any

from optci.core.checks import InputError


def aligned(given: Mapping[str, Any]) -> tuple[dict[str, Any], Any]:
    """The counts, arranged so that broadcasting pairs equal labels; and the index of the result.

    Columns must share one index. Data frames are aligned with the first of them, and a column
    beside them with its rows or its columns, whichever it names.
    """
    counts, pandas = dict(given), sys.modules.get("pandas")
    if pandas is None:
        return counts, None
    frames = [name for name, value in given.items() if isinstance(value, pandas.DataFrame)]
    columns = [name for name, value in given.items() if isinstance(value, pandas.Series)]
    if not frames:
        indexes = [given[name].index for name in columns]
        if any(not index.equals(indexes[0]) for index in indexes):
            raise InputError(
                f"the columns {', '.join(columns)} have different indexes; align them first"
            )
        return counts, indexes[0] if indexes else None
    first = max(frames, key=lambda name: given[name].shape[::-1])
    for name in frames:
        counts[name] = _frame_like(given[name], given[first], f"{name} and {first}")
    for name in columns:
        counts[name] = _column_beside(given[name], given[first], f"{name} and {first}")
    return counts, None


def _same_labels(one: Any, other: Any) -> bool:
    return bool(one.equals(other)) or (one.is_unique and other.is_unique and set(one) == set(other))


def _in_order(values: Any, labels: Any, axis: int = 0) -> Any:
    return values if values.axes[axis].equals(labels) else values.reindex(labels, axis=axis)


def _frame_like(frame: Any, model: Any, names: str) -> Any:
    if _same_labels(frame.index, model.index):
        frame = _in_order(frame, model.index)
    elif len(frame) > 1 or len(model) == 1:
        raise InputError(f"{names} have different row labels; align them first")
    if _same_labels(frame.columns, model.columns):
        return _in_order(frame, model.columns, axis=1)
    if frame.shape[1] > 1 or frame.columns[0] in model.columns:
        _check_unrelated(frame.columns, model.columns, names)
    return frame


def _column_beside(column: Any, model: Any, names: str) -> Any:
    if _same_labels(column.index, model.columns):
        return _in_order(column, model.columns)
    if _same_labels(column.index, model.index):
        return _in_order(column, model.index).to_frame()
    if len(column) != model.shape[1]:
        raise InputError(f"{names} have different labels; align them first")
    _check_unrelated(column.index, model.columns, names)
    return column


def _check_unrelated(labels: Any, columns: Any, names: str) -> None:
    """Labels such as (x1, x2) and (n1, n2) contradict nothing, and pair by position."""
    if set(labels) & set(columns):
        raise InputError(f"{names} share only some of their labels; align them first")
    if len(labels) == len(columns) > 1:
        pairs = ", ".join(f"{a} with {b}" for a, b in zip(labels, columns, strict=True))
        logging.getLogger("optci").warning(f"{names} share no label, so optci pairs {pairs}.")
