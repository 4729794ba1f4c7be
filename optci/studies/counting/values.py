"""Labels: which are the same, which a user means, and which arm comes first."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from optci.core.checks import InputError
from optci.core.running.commands import quoted
from optci.studies.counting import names
from optci.studies.read.cells import DeclaredMissing, is_blank, is_error, is_number, plain


def value_key(cell: object) -> str:
    """What two spellings of one label share: case and spacing do not count, and 1.0 is 1.

    A date is the same with a time of midnight.
    """
    text = " ".join(plain(cell).casefold().split()).removesuffix(" 00:00:00")
    whole, _, decimals = text.replace(",", ".").partition(".")
    return whole if is_number(text) and whole and decimals in ("0", "00") else text


def has_no_label(cell: object) -> bool:
    """Whether a cell is surely no label. NA is not among these, as it may be a region."""
    return is_blank(cell) or is_error(cell) or isinstance(cell, DeclaredMissing)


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


def two_arms(
    arms: Mapping[str, object], column: str, named: Sequence[str], labels: Mapping[Any, str]
) -> list[str]:
    """The keys of group 1 and group 2. Unless they are named, a control comes second."""
    found = listed(list(arms.values()))
    if not named:
        if len(arms) != 2:
            advice = "name two with --groups A B" if len(arms) > 2 else "a comparison needs two"
            count = "1 arm" if len(arms) == 1 else f"{len(arms)} arms"
            raise InputError(f"{column} has {count} ({found}); {advice}")
        return sorted(arms, key=lambda key: (key in names.CONTROLS, key))
    keys = [key_meant(name, labels) for name in named]
    for name, key in zip(named, keys, strict=True):
        if key not in arms:
            raise InputError(f"no {column} is {name}; its values are {found}")
    if keys[0] == keys[1]:
        raise InputError("--groups must name two different arms")
    return keys
