"""Rule 4: pooling is declared, and is a doubt unless the arms are pooled over the same things."""

from collections import defaultdict

import numpy as np

from optci.core.arrays import Bools, Floats, Ints
from optci.studies.counting.columns import Column, Table, distinct, groups_of
from optci.studies.counting.layout import FileLayout
from optci.studies.counting.meanings import has_word
from optci.studies.counting.names import PLANNED_WORDS
from optci.studies.counting.placing import Placing
from optci.studies.counting.study import Remedy
from optci.studies.counting.values import listed
from optci.studies.doubts.repeats import Reason, reason_for, repeated
from optci.studies.read.cells import is_words

MOST_LEVELS = 12
"""A column with more numbers than this holds days or measurements, which no two arms share."""


def declare_any(table: Table, placing: Placing, layout: FileLayout, ids: Column) -> None:
    """Say over which columns a subject's rows were pooled."""
    rows, keys = np.flatnonzero(table.kept), (placing.study, placing.side, ids.codes)
    if distinct(*(key[rows] for key in keys)) == len(rows):
        return
    reason = reason_for(table.texts(table.sheet.unused), rows, *keys)
    placing.outline.notes.append(f"--any pools the rows of a subject{reason.clause}.")
    labels = [
        one for one in reason.columns if len(one.values) <= MOST_LEVELS or is_words(one.at(rows[0]))
    ]
    if labels and layout.compares_arms and not layout.as_is:
        remedies = reason.remedies(layout, any_row=False)
        _warn_if_unmatched(Reason(labels, rows, 0), placing, "--any", remedies)


def declare_sums(
    table: Table, placing: Placing, layout: FileLayout, sizes: Ints | Floats, blank: Bools
) -> None:
    """For rows of counts that are added up, or are strata or frequencies.

    `sizes` has a row for each, with its totals or times. The `blank` rows have no counts at all.
    """
    rows, keys = np.flatnonzero(table.kept), [placing.study, placing.stratum, placing.side]
    keys += [column.codes for column in table.columns_of(layout.outcome_columns)]
    reason, option = Reason([], rows, 0), "--add-up" if layout.add_up else "--count-column"
    if len(repeated(rows, *keys)[0]):
        # Of the studies in a network, the two arms may share only one.
        unused = table.texts(table.sheet.unused)
        reason = reason_for(unused, np.flatnonzero(table.kept | blank), *keys, most=1)
        reason = Reason([], rows, reason.left) if reason.left and not layout.frequency else reason
        if layout.add_up or reason.columns:
            placing.outline.notes.append(f"{option} adds the rows of an arm{reason.clause}.")
    if layout.as_is or not len(rows):
        return
    if layout.compares_arms and reason.columns:
        strata = Remedy({"strata": [*layout.strata, *reason.names], "add_up": False})
        remedies = [strata, *reason.remedies(layout, add_up=False)]
        subjects = layout.timed and not all(is_words(one.at(rows[0])) for one in reason.columns)
        _warn_if_unmatched(reason, placing, option, remedies, subjects=subjects)
    levels = []
    for name, column in zip(layout.strata, table.columns_of(layout.strata_columns), strict=True):
        # The command line can add a column of strata, but not take one of several away.
        by = [Remedy({"by": [*layout.by, name], "strata": []})] if len(layout.strata) == 1 else []
        levels.append((column, by))
    for column in reason.columns:
        add_up = layout.add_up and len(reason.columns) > 1
        levels.append((column, Reason([column], rows, 0).remedies(layout, add_up=add_up)))
    if layout.add_up and not (reason.columns or layout.timed):  # Subjects may have equal times.
        levels.append((Column("row", [], np.arange(len(blank))), []))
    for level, remedies in levels:
        if doubted := _only_repeating(level, placing, rows, sizes):
            placing.outline.warn(
                f"Each arm has the same total for every {level.name}, or nearly, so the same "
                "subjects may count more than once. If they are others, give --as-is.",
                np.array(doubted),
                remedies,
            )


def _only_repeating(level: Column, placing: Placing, rows: Ints, sizes: Ints | Floats) -> list[int]:
    """The studies in which each arm has one total, at each of several levels."""
    part, first = groups_of(placing.study[rows], placing.side[rows], level.codes[rows])
    totals = np.column_stack([np.bincount(part, column) for column in sizes[rows].T]).round(9)
    arms: dict[int, dict[int, list[tuple[float, ...]]]] = defaultdict(lambda: defaultdict(list))
    for row, total in zip(rows[first].tolist(), totals.tolist(), strict=True):
        arms[placing.study[row]][placing.side[row]].append(tuple(total))
    doubted = []
    for study, sides in arms.items():
        each = [size for own in sides.values() for size in own[0]]
        # Sites and blocks are often of one size by design, with arms in a simple ratio.
        is_planned = has_word(level.name, PLANNED_WORDS) and not 2 * max(each) % max(min(each), 1)
        if min(each) > 1 and not is_planned and all(map(_stay_the_same, sides.values())):
            doubted.append(study)
    return doubted


def _stay_the_same(totals: list[tuple[float, ...]]) -> bool:
    """Whether an arm's total repeats, but for a few who drop out."""
    sizes = np.array(totals)
    only_falls = (np.diff(sizes, axis=0) <= 0).all() and (sizes[-1] >= 0.9 * sizes[0]).all()
    return bool(only_falls) and len(set(totals)) < len(totals)


def _warn_if_unmatched(
    reason: Reason, placing: Placing, option: str, remedies: list[Remedy], *, subjects: bool = False
) -> None:
    """If the rows may be `subjects`, most of the values must be shared to mean anything."""
    study, side = placing.study[reason.rows], placing.side[reason.rows]
    level, first = groups_of(study, *reason.codes)
    sides = np.bincount(level[groups_of(level, side)[1]])
    lonely = reason.rows[first[sides < max(distinct(side), 2)]]
    if len(lonely) and distinct(side) > 1 and not (subjects and 2 * len(lonely) > len(first)):
        labels = ["/".join(str(one.at(row)) for one in reason.columns) for row in lonely[:13]]
        who = "only one has" if distinct(side) == 2 else "not all have"
        placing.outline.warn(
            f"With {option}, the arms are pooled over different things: {who} "
            f"{'/'.join(reason.names)} {listed(labels)}. If that is meant, give --as-is.",
            placing.study[lonely],
            remedies,
        )
