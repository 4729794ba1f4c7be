"""Labels: which are the same, which are missing, and which a user means."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from optci.core.running.commands import quoted
from optci.studies.counting import names
from optci.studies.read.cells import DeclaredMissing, is_blank, is_error, is_number, plain

_CODE = re.compile(r"-1|-?(9{1,9}[78]?|8{1,9}|7{2,9})")


def value_key(cell: object) -> str:
    """What two spellings of one label share: case and spacing do not count, and 1.0 is 1.

    A date is the same with a time of midnight.
    """
    text = " ".join(plain(cell).casefold().split()).removesuffix(" 00:00:00")
    whole, _, decimals = text.replace(",", ".").partition(".")
    return whole if is_number(text) and whole and decimals in ("0", "00") else text


def is_declared(cell: object) -> bool:
    """Whether a data set or an option calls the cell missing."""
    return isinstance(cell, DeclaredMissing)


def has_no_label(cell: object) -> bool:
    """Whether a cell is surely no label. NA is not among these, as it may be a region."""
    return is_blank(cell) or is_error(cell) or is_declared(cell)


def is_missing(cell: object) -> bool:
    """Whether a cell has no label, or a usual mark for no value."""
    return has_no_label(cell) or value_key(cell) in names.MISSING


def key_meant(value: str, labels: Mapping[Any, str]) -> str:
    """The key of the cells that a user means by a value, which may be the code of a label."""
    key = value_key(value)
    if key in map(value_key, labels.values()):
        return key
    return next((value_key(text) for code, text in labels.items() if value_key(code) == key), key)


def with_synonyms(keys: Iterable[str], present: Iterable[str]) -> set[str]:
    """Y is yes. In a column of nothing but yes and no, so are 1 and TRUE."""
    keys = set(keys)
    yes_or_no = set(present) - names.MISSING <= names.YES | names.NO
    groups = (names.YES, names.NO) if yes_or_no else names.SYNONYMS
    return keys.union(*(group for group in groups if group & keys))


def listed(values: Sequence[object], most: int = 12) -> str:
    """Some labels, for a message."""
    shown = [" ".join(plain(value).split()) or "(empty)" for value in values[:most]]
    return ", ".join([*shown, "..."] if len(values) > most else shown)


def typed(value: object) -> str:
    """A name or label as it is typed in a command."""
    return quoted(" ".join(plain(value).split()))


def code_among(cells: Iterable[object], shortest: int = 1, times: int = 2) -> list[object]:
    """The cells such as 99 or -9 that are negative, or several `times` the others of a column.

    >>> code_among(["1", "2", "99", "-9"]), code_among(["7", "8", "9"]), code_among(["1", "-1"])
    (['99', '-9'], [], [])
    """
    keys = {cell: value_key(cell) for cell in cells}
    codes = [cell for cell, key in keys.items() if _CODE.fullmatch(key) and len(key) >= shortest]
    others = {key for cell, key in keys.items() if cell not in codes} - names.MISSING
    numbers = [
        float(re.sub("[ '’]", "", key).replace(",", ".")) for key in others if is_number(key)
    ]
    if len(others) < 2 or min(numbers, default=0) < 0:
        return []
    return [cell for cell in codes if not 0 <= int(keys[cell]) <= times * max(numbers, default=0)]


def code_among_counts(cells: Collection[object]) -> list[object]:
    """A count of 99 is common enough, so it must stand further from the others than 999."""
    return code_among(cells, shortest=3) or code_among(cells, shortest=2, times=10)
