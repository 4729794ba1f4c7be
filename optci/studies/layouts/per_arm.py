"""Rows that hold counts: one for each arm, or one for each stratum with both its arms."""

from collections.abc import Sequence

import numpy as np

from optci.core.arrays import Bools, Floats, Ints
from optci.core.checks import InputError
from optci.studies.counting.columns import Table
from optci.studies.counting.filters import Filter
from optci.studies.counting.layout import FileLayout
from optci.studies.counting.placing import place_rows
from optci.studies.counting.pooling import pooled_reading
from optci.studies.counting.row_counts import RowCounts
from optci.studies.counting.study import SIZES, Reading
from optci.studies.counting.tally import add_up
from optci.studies.doubts import arrangement, forms, ids, pooled, repeats, rivals
from optci.studies.doubts.double_counts import check_double_counts, warn_of_summed_studies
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
    pools = bool(layout.strata or layout.add_up)
    blank = _leave_out_missing(table, counts_in, layout) if pools else np.zeros_like(table.kept)
    counts, faults = _counts(table, counts_in, layout)
    if pools and not layout.as_is:
        check_double_counts(table, placing, layout, counts)
    if layout.add_up:
        ids.check_ids(table, placing, layout)
    sizes = counts.sum(axis=1, keepdims=True) if layout.paired else counts[:, SIZES]
    if not layout.add_up:
        repeats.check_one_row_each(table, placing, layout, sizes)
    if pools:
        pooled.declare_sums(table, placing, layout, sizes, blank)
    arrangement.check_rows(table, placing, layout)
    kept = table.kept
    if not layout.as_is:
        sound = [at for at in np.flatnonzero(kept).tolist() if at not in faults]
        rows = {int(table.numbers[at]): table.rows[at] for at in sound}
        doubts = forms.odd_counts(rows, counts_in)
        doubts |= rivals.disagreements(rows, counts_in, sheet, layout)
        for number, doubt in doubts.items():
            placing.outline.warn(doubt, placing.study[table.numbers.searchsorted([number])])
    tally = add_up(placing.of(kept), counts[kept])
    for at, fault in reversed(faults.items()):
        if kept[at]:
            tally[placing.study[at]][placing.stratum[at]][placing.side[at]].fault = fault
    reading = pooled_reading(table, placing.outline, tally, layout)
    if not layout.as_is:
        warn_of_summed_studies(reading.studies, lambda at: reading.studies[at].labels)
    return reading


def _leave_out_missing(table: Table, counts_in: RowCounts, layout: FileLayout) -> Bools:
    """Leave out the rows whose events are missing, and return those with no counts at all."""
    lacking, roles = [counts_in.missing_in(row) for row in table.rows], set(counts_in.places)
    blank: Bools = table.kept & np.array([own == roles for own in lacking])
    table.leave_out(blank, "for having no counts")
    if layout.add_up and layout.timed and len(roles) == 2:  # The rows are subjects.
        table.leave_out(np.array(list(map(bool, lacking))), "for missing events or time")
    elif layout.strata and not layout.add_up:
        events = roles & {"x", "y"}
        table.leave_out(np.array([events <= own for own in lacking]), "for having no counts")
    return blank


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
