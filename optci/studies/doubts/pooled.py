"""Rule 4: pooling is declared, and is a doubt unless the arms are pooled over the same things."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from optci.core.arrays import Bools, Floats, Ints
from optci.studies.counting.columns import Column, Table, distinct, groups_of
from optci.studies.counting.layout import FileLayout
from optci.studies.counting.placing import Placing
from optci.studies.counting.study import Remedy
from optci.studies.counting.values import listed
from optci.studies.doubts.repeats import Reason, reason_for, repeated
from optci.studies.read.cells import is_words

MOST_LEVELS = 12
"""A column with more numbers than this holds days or measurements, which no two arms share."""


class _Level(NamedTuple):
    """What rows are pooled over. If it `is_planned`, arms in a simple ratio are equal by design."""

    name: str
    codes: Ints
    remedies: list[Remedy]
    is_planned: bool = False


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
    reason = Reason([], rows, 0)
    if len(repeated(rows, *keys)[0]):
        reason = reason_for(
            table.texts(table.sheet.unused), np.flatnonzero(table.kept | blank), *keys
        )
        reason = Reason([], rows, reason.left) if reason.left and not layout.frequency else reason
        if layout.add_up or reason.columns:
            option = "--add-up" if layout.add_up else "--count-column"
            placing.outline.notes.append(f"{option} adds the rows of an arm{reason.clause}.")
    if layout.as_is or not len(rows):
        return
    if layout.add_up and layout.compares_arms and reason.columns:
        strata = Remedy({"strata": [*layout.strata, *reason.names], "add_up": False})
        remedies = [strata, *reason.remedies(layout, add_up=False)]
        _warn_if_unmatched(reason, placing, "--add-up", remedies, subjects=layout.timed)
    levels = []
    for name, column in zip(layout.strata, table.columns_of(layout.strata_columns), strict=True):
        by = {"by": [*layout.by, name], "strata": [one for one in layout.strata if one != name]}
        # The command line can add a column of strata, but not take one of several away.
        levels.append(_Level(name, column.codes, [] if by["strata"] else [Remedy(by)], True))
    for column in reason.columns:
        add_up = layout.add_up and len(reason.columns) > 1
        remedies = Reason([column], rows, 0).remedies(layout, add_up=add_up)
        levels.append(_Level(column.name, column.codes, remedies))
    if layout.add_up and not (reason.columns or layout.timed):  # Subjects may have equal times.
        levels.append(_Level("row", np.arange(len(blank)), []))
    for level in levels:
        if doubted := _only_repeating(level, placing, rows, sizes):
            placing.outline.warn(
                f"Each arm has the same total for every {level.name}, so the same subjects may "
                "count more than once. If they are different subjects, give --as-is.",
                np.array(doubted),
                level.remedies,
            )


def _only_repeating(level: _Level, placing: Placing, rows: Ints, sizes: Ints | Floats) -> list[int]:
    """The studies in which each arm has one total, at each of several levels."""
    part, first = groups_of(placing.study[rows], placing.side[rows], level.codes[rows])
    totals = np.column_stack([np.bincount(part, column) for column in sizes[rows].T]).round(9)
    arms: dict[int, dict[int, list[tuple[float, ...]]]] = defaultdict(lambda: defaultdict(list))
    for row, total in zip(rows[first].tolist(), totals.tolist(), strict=True):
        arms[placing.study[row]][placing.side[row]].append(tuple(total))
    doubted = []
    for study, sides in arms.items():
        each = [size for own in sides.values() for size in own[0]]
        repeats = min(each) > 1 and all(
            len(own) > 1 and len(set(own)) == 1 for own in sides.values()
        )
        if repeats and (not level.is_planned or 2 * max(each) % min(each)):
            doubted.append(study)
    return doubted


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
            f"{option} pools the arms over different things: {who} {'/'.join(reason.names)} "
            f"{listed(labels)}. If that is meant, give --as-is.",
            placing.study[lonely],
            remedies,
        )
