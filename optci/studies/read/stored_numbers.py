"""What a number in a data set stands for: a date, a duration, or a short decimal."""

import datetime
import re
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from optci.studies.read.cells import Duration

_SAS = {
    "moment": r"DATETIME|DATEAMPM|MDYAMPM|(IS|E|B)8601DT",
    "day": r"DATE|WEEKDATE|WORDDATE|(DDMMYY|MMDDYY|YYMMDD)[BCDNPS]?|(IS|E|B)8601DA",
    "duration": r"TIME|TIMEAMPM|HHMM|TOD|(IS|E|B)8601TM",
}
_SPSS = {"moment": "DATETIME|YMDHMS", "day": "[AEJS]?DATE", "duration": "[DM]?TIME"}
_STATA = {"duration": "%-?t[cC]HH.*", "moment": "%-?t[cC].*", "day": "%-?t?d.*"}


def single_precision(value: Any) -> Any:
    """The shortest decimal that is stored as this number.

    >>> single_precision(0.10000000149011612)
    0.1
    """
    is_decimal = isinstance(value, float) and not value.is_integer()
    return float(str(np.float32(value))) if is_decimal else value


def time_reader(file_format: str, shown_as: str | None) -> Callable[[Any], Any] | None:
    """For a column of dates or durations, the function that makes them of its numbers.

    pyreadstat's own would turn 24 and 48 hours into midnight, and fail on one date out of range.
    """
    formats = {"SPSS": _SPSS, "Stata": _STATA}.get(file_format, _SAS)
    fits = (
        kind for kind, name in formats.items() if re.fullmatch(rf"({name})[\d.]*", shown_as or "")
    )
    if (kind := next(fits, None)) is None:
        return None
    start, seconds = datetime.datetime(1960, 1, 1), 0.001 if file_format == "Stata" else 1
    if file_format == "SPSS":
        start = datetime.datetime(1582, 10, 14)
    elif kind == "day":
        seconds = 86_400

    @cache
    def read(number: Any) -> Any:
        if not isinstance(number, int | float):
            return number
        try:
            passed = Duration(seconds=number * seconds)
            if kind == "duration":
                return passed
            return (start + passed).date() if kind == "day" else start + passed
        except OverflowError:
            return number

    return read
