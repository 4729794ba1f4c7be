"""What the name of a column suggests that it holds."""

import re

from optci.studies.counting import names
from optci.studies.counting.values import value_key
from optci.studies.finding.header import without_total
from optci.studies.read.cells import name_key, plain
from optci.studies.read.grid import Row

_WORD = re.compile(r"%|\d+|[A-Z]+(?![a-z])|[^\W\d_][^\W\d_A-Z]*")


def words_in(name: object) -> list[str]:
    """The words of a name, in lower case.

    >>> words_in("userID"), words_in("TRT01P"), words_in("Non-responders (%)")
    (['user', 'id'], ['trt', '01', 'p'], ['non', 'responders', '%'])
    """
    return [word.casefold() for word in _WORD.findall(plain(name))]


def has_word(name: object, words: frozenset[str]) -> bool:
    """Whether the name has one of these words."""
    return not words.isdisjoint(words_in(name))


def says_percent(name: object, words: frozenset[str] = names.PERCENT_WORDS) -> bool:
    """Whether a name says percentage, and not count too, as n (%) does. Lidocaine 2% says none."""
    own = set(words_in(re.sub(r"\d\s*%", "", without_total(name))))
    return bool(own & words) and not own & {"n", "no", "number"}


def id_place(header: Row, taken: set[int]) -> int | None:
    """The column, of those not taken, that is most plainly called the id of a subject."""
    ranks = {at: _id_rank(name) for at, name in enumerate(header) if at not in taken}
    ranked = sorted((rank, at) for at, rank in ranks.items() if rank is not None)
    return ranked[0][1] if ranked else None


def possible_id_place(header: Row, taken: set[int]) -> int | None:
    """`id_place`, or else a column such as Study ID or Case, which only may be an id."""
    if (place := id_place(header, taken)) is not None:
        return place
    free = (at for at in range(len(header)) if at not in taken)
    return next((at for at in free if _id_key(header[at]) in names.DOUBTFUL_IDS), None)


def names_a_subject(name: object) -> bool:
    """Whether an id is plainly that of a subject, and not perhaps of a cluster of them."""
    return _id_rank(name) in (0, 1, 2, 3)


def _id_key(name: object) -> str:
    """Pt # is Pt No., and ID No. is ID."""
    key = re.sub(r"[.#]", "", re.sub("#$", "no", name_key(name)))
    return key.removesuffix("no") if key.endswith("idno") else key


def _id_rank(name: object) -> int | None:
    key, words = _id_key(name), words_in(name)
    stems = {key.removesuffix(end) for end in names.ID_ENDINGS if key.endswith(end)}
    if key == names.ID_NAMES[0]:
        return 0
    # Beside user_id, a plain id may only number the rows.
    if key in names.SUBJECT_WORDS or stems & (names.SUBJECT_WORDS | names.RECORD_WORDS):
        return 1
    if key in names.ID_NAMES:
        return 2
    if key.endswith("name") and key.removesuffix("name") in names.SUBJECT_WORDS | {"pt"}:
        return 3
    if "id" in (words[:1] + words[-1:]) and not has_word(name, names.CLUSTER_WORDS):
        return 4
    return None


def is_control(label: object) -> bool:
    """Whether a label looks like that of a control."""
    key = value_key(label)
    return key in names.CONTROLS or has_word(key, names.CONTROL_WORDS)


def named_with(header: Row, words: frozenset[str], taken: set[int]) -> list[int]:
    """The columns, of those not taken, whose names have one of these words."""
    return [at for at, name in enumerate(header) if at not in taken and has_word(name, words)]
