"""A table's limits as short text, which tables.js decodes when its size is asked for.

Each limit becomes a whole number. Only what its three neighbours before it do not predict is kept,
and that is small: a large table takes about one and a half characters for each limit.
"""

import numpy as np

from optci.core.arrays import Floats, Ints
from optci.core.grids import UNITS, format_rounded
from optci.core.results.table import IntervalTable, measure_of
from optci.coverage.certify import limits_of
from optci.tables.ratio_codes import codes_of

ALPHABET = "".join(chr(code) for code in range(35, 127) if chr(code) not in "<\\")
"""The characters that need no escape in a string inside a script."""

LAST_DIGITS = 72
"""This many characters end a number. The others are the digits that may come before those."""


def encoded(table: IntervalTable) -> list[str]:
    """The proven coverage; the lower limits; and the upper, unless they mirror the lower."""
    assert table.certificate is not None
    sides = [table.lower] if limits_of(table).symmetric else [table.lower, table.upper]
    is_ratio = measure_of(table).scale.is_ratio
    texts = [_text(_whole_numbers(side, is_ratio=is_ratio)) for side in sides]
    return [format_rounded(table.certificate.min_coverage, 6, up=False), *texts]


def _whole_numbers(limits: Floats, *, is_ratio: bool) -> Ints:
    """Indexed [x, y], with 0 where there is no outcome."""
    limits = np.where(np.isnan(limits), 0.0, limits).reshape(len(limits), -1)
    if is_ratio:
        return codes_of(limits)
    return np.asarray(np.round(limits * UNITS).astype(np.int64))


def _text(codes: Ints) -> str:
    changes = np.diff(np.diff(codes, axis=0, prepend=0), axis=1, prepend=0).ravel()
    unsigned = np.where(changes < 0, -2 * changes - 1, 2 * changes)
    return "".join(map(_digits, unsigned.tolist()))


def _digits(number: int) -> str:
    number, last = divmod(number, LAST_DIGITS)
    text = ALPHABET[last]
    while number:
        number, digit = divmod(number, len(ALPHABET) - LAST_DIGITS)
        text = ALPHABET[LAST_DIGITS + digit] + text
    return text
