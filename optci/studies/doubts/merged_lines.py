"""A subject whose cells are merged over several lines of a sheet."""

import numpy as np

from optci.core.arrays import Bools
from optci.studies.counting.columns import Table
from optci.studies.counting.layout import FileLayout
from optci.studies.counting.placing import Placing
from optci.studies.counting.values import listed
from optci.studies.doubts import ids


def check_merged_subjects(table: Table, placing: Placing, layout: FileLayout) -> None:
    """Lines that share their id and every needed cell are one subject. Without an id, a doubt."""
    if not table.sheet.grid.looks.merges or layout.frequency or layout.as_is:
        return
    places = set(table.sheet.header.places.values())
    if (id_place := ids.place_of_subject(table)) is not None:
        further = _further_lines(table, places | {id_place})
        table.leave_out(further, "as further lines of a merged subject")
    elif (further := _further_lines(table, places)).any():
        placing.outline.warn(
            "An arm and its outcome are merged over several lines, and each line counts as a "
            f"subject: row {listed(table.numbers[further].tolist())}. Name the subjects with "
            "--id-column, or give --as-is.",
            placing.study[further],
        )


def _continues(table: Table, place: int) -> Bools:
    """Which rows lie in a merged cell of this column, under its first row."""
    merges = (merge for merge in table.sheet.grid.looks.merges if merge.place == place)
    under = np.zeros_like(table.kept)
    for merge in merges:
        start, end = np.searchsorted(table.numbers, [merge.first_row, merge.last_row], "right")
        under[start:end] = True
    return under


def _further_lines(table: Table, places: set[int]) -> Bools:
    """The kept rows that share all these cells with a kept row above them."""
    subject = np.cumsum(~np.all([_continues(table, at) for at in places], axis=0))
    rows = np.flatnonzero(table.kept)
    follows = np.zeros_like(table.kept)
    follows[rows[1:]] = np.diff(subject[rows]) == 0
    return follows
