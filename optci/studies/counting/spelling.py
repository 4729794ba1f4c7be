"""Tell a slip of the pen from another value."""

import re

from optci.studies.counting.values import value_key
from optci.studies.read.cells import is_number

SHORTEST_WORD = 5
"""Shorter words that are one letter apart are mostly different ones, as CR and PR or II and III."""
_MARKS = re.compile(r"\s*\([^()]*\)$|[*†‡§#?!.,;:'\"]+$|(?<=[^\W\d])[-_ ](?=[^\W\d])")


def looks_like(value: object, model: object) -> bool:
    """Whether a value is the model but for a mark, a remark in brackets or one wrong letter.

    >>> looks_like("CR*", "CR"), looks_like("Respondr", "Responder")
    (True, True)
    >>> looks_like("Nonresponder", "Responder"), looks_like("Grade 3", "Grade 4")
    (False, False)
    """
    key, wanted = value_key(value), value_key(model)
    if is_number(key) or not wanted:
        return False
    has_own_remark = wanted.endswith(")")
    if not has_own_remark and _MARKS.sub("", key) == _MARKS.sub("", wanted):
        return True
    if len(key.split()) != len(wanted.split()):
        return False
    differing = [(a, b) for a, b in zip(key.split(), wanted.split(), strict=True) if a != b]
    return len(differing) == 1 and _is_slip(*differing[0])


def _is_slip(word: str, model: str) -> bool:
    """One letter added, dropped, changed or swapped. Not the first, as in atypical."""
    if len(model) < SHORTEST_WORD or not (word + model).isalpha() or word[0] != model[0]:
        return False
    while word and model and word[0] == model[0]:
        word, model = word[1:], model[1:]
    swapped = word[1::-1] + word[2:]
    return word[1:] in (model, model[1:]) or model[1:] == word or swapped == model
