"""Rows that hold counts: one for each arm, or one for each stratum with both its arms."""

from collections.abc import Sequence

import numpy as np

from optci.core.arrays import Floats, Ints
from optci.core.checks import InputError
from optci.studies.counting.columns import Table, groups_of
from optci.studies.counting.filters import Filter
from optci.studies.counting.layout import FileLayout
from optci.studies.counting.placing import Placing, place_rows
from optci.studies.counting.pooling import pooled_reading
from optci.studies.counting.row_counts import RowCounts
from optci.studies.counting.study import Reading
from optci.studies.counting.tally import add_up
from optci.studies.doubts import checks, ids
from optci.studies.doubts.double_counts import check_double_counts
from optci.studies.doubts.headings import leave_out_headings
from optci.studies.finding.sheet import Sheet


def read_arms(sheet: Sheet, layout: FileLayout, filters: Sequence[Filter]) -> Reading:
    """The studies that the rows make up."""
    counts_in = RowCounts(sheet, empty_groups=True)
    places = [sheet.header.places[role] for role in layout.labels]
    id_place = ids.place_to_watch(sheet, layout) if layout.add_up else None
    table = Table(sheet, places, filters, id_place=id_place, whole_rows=True)
    if layout.subject_id:
        ids.leave_out_totals(table, layout)
    leave_out_headings(table, layout)
    placing = place_rows(table, layout)
    if layout.strata or layout.add_up:
        empty = np.array([counts_in.has_none(row) for row in table.rows])
        table.leave_out(empty, "for having no counts")
    if layout.add_up and layout.timed and len(counts_in.places) == 2:  # The rows are subjects.
        lacking = np.array([counts_in.lacks_one(row) for row in table.rows])
        table.leave_out(lacking, "for missing events or time")
    counts, faults = _counts(table, counts_in, layout)
    if (layout.strata or layout.add_up) and not layout.as_is:
        check_double_counts(table, placing, layout, counts)
    if layout.add_up:
        ids.check_added_rows(table, placing, layout)
    else:
        _check_one_row_each(table, placing, layout)
    checks.check_pooled_rows(table, placing, layout)
    kept = table.kept
    if counts_in.header_totals and not layout.as_is:
        for at in np.flatnonzero(kept).tolist():
            if at not in faults and (doubt := counts_in.doubt(table.rows[at])):
                placing.outline.warn(f"In row {table.numbers[at]}, {doubt}", placing.study[[at]])
    places_of = placing.study[kept], placing.stratum[kept], placing.side[kept]
    ones = np.ones(kept.sum(), dtype=np.int64)
    tally = add_up(*places_of, counts[kept], missing=0 * ones, rows=ones)
    for at, fault in reversed(faults.items()):
        if kept[at]:
            tally.totals[placing.study[at]][placing.stratum[at]][placing.side[at]].fault = fault
    reading = pooled_reading(table, placing.outline, tally, layout)
    if not layout.as_is:
        checks.warn_of_summed_studies(reading.studies)
    return reading


def _counts(
    table: Table, counts_in: RowCounts, layout: FileLayout
) -> tuple[Ints | Floats, dict[int, str]]:
    """The counts of each row, and the fault of each that has none."""
    shape = len(table.rows), 2 if layout.group else len(layout.counts)
    counts: Ints | Floats = np.zeros(shape) if layout.timed else np.zeros(shape, dtype=np.int64)
    faults = {}
    for at in np.flatnonzero(table.kept).tolist():
        try:
            counts[at] = counts_in(table.rows[at])
        except InputError as error:
            faults[at] = f"row {table.numbers[at]}: {error}"
    return counts, faults


def _check_one_row_each(table: Table, placing: Placing, layout: FileLayout) -> None:
    kept = table.kept
    group, first = groups_of(placing.study[kept], placing.stratum[kept], placing.side[kept])
    repeats = np.flatnonzero(first[group] != np.arange(len(group)))
    if len(repeats):
        earlier, later = table.numbers[kept][[first[group[repeats[0]]], repeats[0]]]
        raise InputError(
            f"rows {earlier} and {later} have the same {' and '.join(layout.labels.values())}; "
            "name the column that tells them apart with --by or --strata, or give --add-up"
        )
