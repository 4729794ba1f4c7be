"""Find the rows that are sums of other rows."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import lru_cache
from operator import itemgetter
from typing import NamedTuple

from optci.studies.counting import names
from optci.studies.counting.meanings import words_in
from optci.studies.counting.study import SIZES, StudyCounts
from optci.studies.counting.values import value_key

REASON = "as sums of other rows"
LONG_TABLE = 5000
"""Past this many rows, some would add up by chance, so a sum must be labelled as one."""
SMALLEST_SUM = {4: 20, 2: 100}
"""By the number of counts in a row: smaller counts than this, in all, often add up by chance."""

_TOTALS = "|".join(sorted(names.TOTAL_LABELS))
_TOTAL_ID = re.compile(rf"(?im)^(?:(?:grand )?(?:{_TOTALS})|overall|mean|average)\b(?![-_\d]).*")


class Sum(NamedTuple):
    """`parts` completes "the sum of". `labelled` says that its label calls it a sum too."""

    parts: str
    labelled: bool


@lru_cache(maxsize=8192)
def may_say_sum(cell: object) -> bool:
    """Whether a label has a word that sums have, as Combined and Subtotal EU do."""
    return isinstance(cell, str) and not names.SUM_LABELS.isdisjoint(words_in(cell))


@lru_cache(maxsize=8192)
def says_total(cell: object) -> bool:
    """Whether a label is nothing but a word for a total."""
    key = value_key(cell).removeprefix("grand ").strip(":()")
    return key in names.TOTAL_LABELS or key == "overall"


def says_whole(labels: Sequence[object]) -> bool:
    """Whether a row's labels call it everyone, as All patients does and Subtotal EU does not."""
    words = {word for label in labels for word in words_in(label)}
    return bool(words & names.WHOLE_LABELS) and words <= names.WHOLE_LABELS | names.WHOLE_FILLERS


def is_large(counts: StudyCounts) -> bool:
    """Whether these counts would hardly be a sum by chance."""
    return len(counts) > 1 and sum(counts) >= SMALLEST_SUM[4 if len(counts) >= 4 else 2]


def total_ids(text: str) -> set[str]:
    """Those of a million ids, one on each line, that are such as Total, Total Active or Mean."""
    lower = text.lower()
    starts = ("tot", "sum", "gesamt", "overall", "mean", "average")
    return set(_TOTAL_ID.findall(text)) if any(start in lower for start in starts) else set()


def find_sums(
    rows: Sequence[StudyCounts], labels: Callable[[int], Sequence[object]]
) -> dict[int, Sum]:
    """The sums among rows of counts, by position. A row with no counts is empty.

    A sum adds up the rows next to it, above or below; or, if it is labelled as one, all the rows
    that share its other labels.
    """
    found = _among_neighbours(rows, labels) if len(rows) > 1 else {}
    return found | find_grand_total(
        [() if at in found else row for at, row in enumerate(rows)], labels
    )


def find_grand_total(
    rows: Sequence[StudyCounts], labels: Callable[[int], Sequence[object]]
) -> dict[int, Sum]:
    """The sum of all other rows, which is quickly found among a million."""
    found = {}
    rest = [at for at, counts in enumerate(rows) if counts]
    filled = [rows[at] for at in rest]
    width = len(filled[0]) if filled else 0
    half = tuple(sum(map(itemgetter(at), filled)) / 2 for at in range(width))
    for at in rest:
        if rows[at] == half and any(half):
            labelled = any(map(may_say_sum, labels(at)))
            if _is_evidence(len(rest) - 1, rows[at], labels(at), labelled):
                found[at] = Sum("the other rows", labelled)
    return found


def find_false_total(
    rows: Sequence[StudyCounts], labels: Callable[[int], Sequence[object]]
) -> int | None:
    """The row that is called a total and has the largest groups, whether or not it adds up.

    Over outcomes of the same subjects a Total is no larger, and no sum. Nor need an Overall be
    one over subgroups, unless the sizes add up.
    """
    sizes = [sum(counts[SIZES]) for counts in rows]
    if sum(map(bool, sizes)) < 3 or sizes.count(largest := max(sizes)) > 1:
        return None
    at = sizes.index(largest)
    called = {value_key(label) for label in labels(at) if says_total(label)}
    return at if called - {"overall"} or (called and 2 * largest == sum(sizes)) else None


def _among_neighbours(
    rows: Sequence[StudyCounts], labels: Callable[[int], Sequence[object]]
) -> dict[int, Sum]:
    packed = [_packed(counts) for counts in rows]
    labelled = {at for at, one in enumerate(packed) if one and any(map(may_say_sum, labels(at)))}
    found: dict[int, Sum] = {}
    positions = range(len(rows))
    margins = _margins(packed, labelled, labels)
    for order, parts in ((positions, "the rows above it"), (positions[::-1], "the rows under it")):
        running, rows_before = 0, {0: 0}
        for at in order:
            if at in found or not packed[at]:
                continue
            # A run of rows that ends here adds up to this row if the sum was once that much less.
            start = rows_before.get(running - packed[at])
            run = 0 if start is None else len(rows_before) - 1 - start
            may_be_sum = run and (at in labelled or len(rows) <= LONG_TABLE)
            if may_be_sum and _is_evidence(run, rows[at], labels(at), at in labelled):
                found[at] = Sum(parts, at in labelled)
            elif at not in margins:
                running += packed[at]
                rows_before[running] = len(rows_before)
    return margins | found


def _packed(counts: StudyCounts) -> int:
    """One number for the counts, such that the number of a sum is the sum of the numbers."""
    # A time is taken in millionths, in which decimals add up exactly.
    whole = (count if isinstance(count, int) else round(count * 1e6) for count in counts)
    return sum(count << 64 * at for at, count in enumerate(whole))


def _is_evidence(parts: int, counts: StudyCounts, labels: Sequence[object], labelled: bool) -> bool:
    if parts == 1:  # Two rows may well be equal, so only a label such as Subtotal EU tells.
        firsts = (value_key(label).partition(" ")[0] for label in labels)
        return labelled and any(map(says_total, firsts))
    return labelled or is_large(counts)


def _margins(
    packed: list[int], labelled: set[int], labels: Callable[[int], Sequence[object]]
) -> dict[int, Sum]:
    """The labelled rows that add up the unlabelled ones whose other labels are the same."""
    found, sums_by_columns = {}, dict[tuple[int, ...], tuple[Counter[object], Counter[object]]]()

    def key(at: int, columns: tuple[int, ...]) -> tuple[str, ...]:
        return tuple(value_key(labels(at)[column]) for column in columns)

    for at in labelled:
        shared = tuple(k for k, label in enumerate(labels(at)) if label and not may_say_sum(label))
        if shared not in sums_by_columns:
            sums, sizes = sums_by_columns[shared] = Counter(), Counter()
            for other in set(range(len(packed))) - labelled:
                sums[key(other, shared)] += packed[other]
                sizes[key(other, shared)] += 1
        sums, sizes = sums_by_columns[shared]
        enough = sizes[key(at, shared)] > 1 or any(map(says_total, labels(at)))
        if enough and sums[key(at, shared)] == packed[at]:
            found[at] = Sum("other rows", labelled=True)
    return found
