"""Tell a slip of the pen, or a footnote, from another value."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher

from optci.studies.counting.columns import Column
from optci.studies.counting.values import value_key

_FOOTNOTE = re.compile(r"\s*[*†‡§¶#?!²³¹⁰⁴-⁹ʰ-ʸᴬ-ᵪᶜᶠ]+$")
_WORD = re.compile(r"[^\W_]+|[+<>=≤≥]|-(?![^\W\d])")
_REMARK = re.compile(r"\s*\([^()]*\)$")
_FLAT_MARK = re.compile(r"(?<=[^\W\d]{3})\d$")
"""A workbook's raised digit after a word, which is read as a plain one."""


def unmarked(cell: object) -> str:
    """The key of a label, less any footnote mark and accents."""
    key = unicodedata.normalize("NFKD", value_key(_FOOTNOTE.sub("", str(cell)) or cell))
    return "".join(char for char in key if not unicodedata.combining(char))


def twins(cells: Sequence[object], *, slips: bool) -> tuple[object, ...]:
    """Two labels that only a mark tells apart; or, with `slips`, a lost or moved letter."""
    first: dict[str, object] = {}
    for cell in cells:
        if value_key(twin := first.setdefault(unmarked(cell), cell)) != value_key(cell):
            return twin, cell
    found = ((first[key], first[slip]) for key in first for slip in _slips(key) if slip in first)
    return next(found, ()) if slips else ()


def _slips(key: str) -> Iterator[str]:
    for word in re.finditer(r"[^\W\d_]{6,}", key[:100]):
        for at in range(word.start() + 1, word.end() - 1):
            yield key[:at] + key[at + 1 :]
            if key[at] != key[at + 1]:
                yield key[:at] + key[at + 1] + key[at] + key[at + 2 :]


def marked_twin(ids: Column) -> tuple[str, ...]:
    """Of a million ids, the first that stands both with a footnote mark and without."""
    if ids.lines.isascii() and not any(mark in ids.lines for mark in "*#?!"):
        return ()
    known, pairs = set(ids.values), ((_FOOTNOTE.sub("", one), one) for one in ids.values)
    return next(((bare, one) for bare, one in pairs if bare != one and bare in known), ())


def looks_like(value: object, model: object) -> bool:
    """Whether a value is the model but for a mark, a remark or a slip; or is its initial.

    >>> looks_like("CR*", "CR"), looks_like("Respondr", "Responder"), looks_like("j", "ja")
    (True, True, True)
    >>> looks_like("Nonresponder", "Responder"), looks_like("Grade 3", "Grade 4")
    (False, False)
    """
    key, wanted = unmarked(value), unmarked(model)
    if wanted in (key, _REMARK.sub("", key), _FLAT_MARK.sub("", key)):
        return True
    words, models = _WORD.findall(key), _WORD.findall(wanted)
    if not models or not any(map(str.isalpha, models)):
        return False
    if "".join(words) == "".join(models):
        return True
    differing = [pair for pair in zip(words, models, strict=False) if pair[0] != pair[1]]
    if len(words) != len(models) or len(differing) != 1:
        return False
    short, long = sorted(differing[0], key=len)
    if short[0] != long[0] or not (short + long).isalpha() or set(long) <= set("ivx"):
        return False
    # Short words that are one letter apart are mostly different ones, as CR and CD are.
    is_slip = len(long) >= 5 and len(long) - len(short) <= 1
    return len(short) == 1 or (is_slip and SequenceMatcher(None, short, long).ratio() >= 0.8)
