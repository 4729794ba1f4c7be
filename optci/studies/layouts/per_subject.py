"""A row for each subject or pair, or for each set of them with the same outcome."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from optci.core.arrays import Bools, Ints
from optci.core.checks import InputError
from optci.studies.counting.columns import Column, Table, groups_of
from optci.studies.counting.filters import Filter
from optci.studies.counting.layout import FileLayout
from optci.studies.counting.outcomes import FAILURE, MISSING, SUCCESS, NoSuccess, Outcomes
from optci.studies.counting.placing import Outline, Placing, place_rows
from optci.studies.counting.pooling import pooled_reading
from optci.studies.counting.row_counts import count_in
from optci.studies.counting.study import Reading, Refusal
from optci.studies.counting.tally import Tally, add_up
from optci.studies.doubts import arrangement, diagnosis, forms, ids, missing, pooled, words
from optci.studies.doubts.double_counts import check_double_counts
from optci.studies.doubts.frequencies import as_arms, check_not_frequencies
from optci.studies.doubts.headings import leave_out_headings
from optci.studies.finding.sheet import Sheet

NO_OUTCOME = "for a missing outcome"


class _Subjects(NamedTuple):
    """For each subject or pair: the first of its rows, and its one or two outcomes.

    `of_row` gives the subject of each row that is kept.
    """

    first_row: Ints
    outcomes: Ints
    of_row: Ints


def read_subjects(sheet: Sheet, layout: FileLayout, filters: Sequence[Filter]) -> Reading:
    """Count the subjects."""
    sheet.check_distinct()
    places = [at for role, at in sheet.header.places.items() if role not in ("id", "frequency")]
    id_place = ids.place_to_watch(sheet, layout)
    spare = sheet.unused if ids.repeat_at_the_top(sheet, layout, id_place) else []
    table = Table(
        sheet, places, filters, id_place=id_place, spare=spare, whole_rows=bool(layout.frequency)
    )
    ids.leave_out_totals(table, layout)
    leave_out_headings(table, layout)
    placing = place_rows(table, layout)
    arrangement.check_merged_subjects(table, placing, layout)
    weights = _weights(table, placing, layout)
    outcomes, meanings = read_outcomes(table, placing.outline, layout)
    if not (layout.frequency or layout.subject_id or layout.as_is):
        check_not_frequencies(table, placing, layout)
    missing.warn_if_no_failure(outcomes, placing)
    if layout.diagnostic:
        columns = table.columns_of(layout.outcome_columns)
        values = [_in_file_order([column], table.kept) for column in columns]
        diagnosis.declare_positives(outcomes, values, placing.outline)
    elif layout.paired and not layout.group:
        placing.outline.notes.append(
            "The first of each pair is {}, and the second is {}.".format(*layout.outcomes)
        )
    ids.check_ids(table, placing, layout)
    if layout.any_row and table.ids:
        pooled.declare_any(table, placing, layout, table.ids)
        if not layout.as_is:
            words.warn_if_only_events(table, placing)
    subjects = _subjects(table, placing, layout, meanings)
    tally = _tally(table, placing, layout, subjects, meanings, weights)
    if not (layout.frequency or layout.as_is):
        arrangement.warn_of_summary_rows(table, placing.outline)
    arrangement.check_rows(table, placing, layout)
    return pooled_reading(table, placing.outline, tally, layout)


def read_outcomes(table: Table, outline: Outline, layout: FileLayout) -> tuple[Outcomes, Ints]:
    """What the values mean, and the meaning in each row, with a column for each outcome."""
    columns = table.columns_of(layout.outcome_columns)
    present = _in_file_order(columns, np.ones_like(table.kept))
    labels = {k: v for role in layout.outcome_columns for k, v in table.value_labels(role).items()}
    name = " or ".join(column.name for column in columns)
    try:
        outcomes = Outcomes(present, _in_file_order(columns, table.kept), name, layout, labels)
    except NoSuccess as error:
        raise Refusal(str(error), as_arms(table, layout)) from error
    outline.notes += outcomes.notes()
    outline.success = " or ".join(outcomes.successes)
    missing.warn_of_failures(outcomes, outline)
    return outcomes, np.column_stack([column.mapped(outcomes.meaning) for column in columns])


def _in_file_order(columns: list[Column], rows: Bools) -> list[object]:
    """The distinct outcomes of these rows, read row by row."""
    _, first = groups_of(*(column.codes[rows] for column in columns))
    first_rows = np.flatnonzero(rows)[first].tolist()
    return list(dict.fromkeys(column.at(row) for row in first_rows for column in columns))


def _weights(table: Table, placing: Placing, layout: FileLayout) -> Ints:
    """How many subjects or pairs each row stands for."""
    weights = np.ones(len(table.kept), dtype=np.int64)
    if not layout.frequency:
        return weights
    table.check_sound()
    place = table.sheet.header.places["frequency"]
    for at in np.flatnonzero(table.kept).tolist():
        try:
            weights[at] = count_in(table.rows[at][place], layout.frequency)
        except InputError as error:
            raise InputError(f"row {table.numbers[at]}: {error}") from error
    if not layout.as_is:
        check_double_counts(table, placing, layout, weights[:, None])
        forms.warn_of_coded_frequencies(table, placing, weights)
        pooled.declare_sums(table, placing, layout, weights[:, None], np.zeros_like(table.kept))
    return weights


def _subjects(table: Table, placing: Placing, layout: FileLayout, meanings: Ints) -> _Subjects:
    """Each row is a subject, unless ids join the rows of one subject or pair."""
    rows = np.flatnonzero(table.kept)
    if table.ids is None or not (layout.any_row or (layout.paired and layout.group)):
        return _Subjects(rows, meanings[rows], np.arange(len(rows)))
    of_row, first = groups_of(placing.study[rows], table.ids.codes[rows])
    outcomes = np.full((len(first), 2 if layout.paired else 1), MISSING)
    if layout.paired and layout.group:
        np.maximum.at(outcomes, (of_row, placing.side[rows]), meanings[rows, 0])
    else:
        np.maximum.at(outcomes, of_row, meanings[rows])
    return _Subjects(rows[first], outcomes, of_row)


def _tally(
    table: Table,
    placing: Placing,
    layout: FileLayout,
    subjects: _Subjects,
    meanings: Ints,
    weights: Ints,
) -> Tally:
    rows, first = np.flatnonzero(table.kept), subjects.first_row
    known = (subjects.outcomes != MISSING).all(axis=1)
    one_row_each = not (layout.frequency or layout.any_row or (layout.paired and layout.group))
    unit = layout.unit if one_row_each else "row"
    unknown = np.zeros_like(table.kept)
    unknown[rows] = ~known[subjects.of_row]
    if layout.paired and layout.group:
        table.leave_out(unknown & (meanings[:, 0] != MISSING), "for having no partner to compare")
    table.leave_out(unknown | (meanings == MISSING).all(axis=1), NO_OUTCOME, unit)
    rows_used = np.bincount(subjects.of_row[table.kept[rows]], minlength=len(first))
    if layout.paired:
        cells = [(a, b) for a in (SUCCESS, FAILURE) for b in (SUCCESS, FAILURE)]
        counts = np.column_stack([(subjects.outcomes == cell).all(axis=1) for cell in cells])
    else:
        counts = np.column_stack([subjects.outcomes[:, 0] == SUCCESS, known])
    side = 0 * first if layout.paired else placing.side[first]
    weight = weights[first]
    places = placing.study[first], placing.stratum[first], side
    return add_up(places, counts * weight[:, None], missing=weight * ~known, rows=rows_used)
