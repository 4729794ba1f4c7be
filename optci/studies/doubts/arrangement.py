"""Rows that count, though their place in the sheet says that they may not be meant to."""

import re

import numpy as np

from optci.core.arrays import Bools
from optci.studies.counting import sums
from optci.studies.counting.columns import Table, distinct
from optci.studies.counting.layout import FileLayout
from optci.studies.counting.meanings import possible_id_place
from optci.studies.counting.placing import Outline, Placing
from optci.studies.counting.values import listed
from optci.studies.doubts import forms, ids, missing
from optci.studies.finding.ledger import counted
from optci.studies.read.cells import is_blank


def check_rows(table: Table, placing: Placing, layout: FileLayout) -> None:
    """The doubts that any rows to be pooled can raise."""
    if layout.as_is:
        return
    outline, sheet = placing.outline, table.sheet
    missing.warn_of_labels(table, outline, layout)
    text, short = forms.short_rows(sheet, table.data_rows)
    if short:
        outline.warn(text)
    for column in table.columns_of(layout.labels):  # As in a pivot table.
        filled = ~column.mapped(is_blank, bool)
        if (
            1 < filled.sum() <= len(filled) / 2
            and filled[0]
            and np.diff(column.codes[filled]).all()
        ):
            outline.warn(
                f"{column.name} is written only where it changes, and the rows under it count as "
                "having none. Fill it down, or give --as-is."
            )
    studies = None if layout.has_subjects_file else placing.study
    if sheet.grid.looks.hidden_rows:
        hidden = table.kept & np.isin(table.numbers, list(sheet.grid.looks.hidden_rows))
        if hidden.any():
            outline.warn(
                f"The counts include {counted(hidden.sum(), 'hidden row')} of {sheet.name} "
                f"({listed(table.numbers[hidden].tolist())}). Leave rows out with --where, or "
                "give --as-is.",
                None if studies is None else studies[hidden],
            )
    _warn_of_two_tables(table, placing, every_study=studies is None)


def _warn_of_two_tables(table: Table, placing: Placing, *, every_study: bool) -> None:
    """A header may just repeat on each page, if ids show that the subjects are new."""
    starts, kept = sorted(table.starts), table.kept
    if table.data_rows.headers:
        named = table.ids if ids.has_named_ids(table) else None
        if not (named and distinct(named.codes[kept]) == kept.sum()):
            starts = sorted(starts + table.data_rows.headers)
    if not starts:
        return
    study, part = placing.study[kept], np.searchsorted(starts, table.numbers[kept])
    first_part = np.full(study.max(initial=0) + 1, len(starts))
    np.minimum.at(first_part, study, part)
    if (later := part > first_part[study]).any():
        placing.outline.warn(
            f"Two tables are pooled: another starts at row {starts[part[later][0] - 1]} of "
            f"{table.sheet.name}. Give each a label in a column for --by, or give --as-is.",
            None if every_study else study[later],
        )


def warn_of_summary_rows(table: Table, outline: Outline) -> None:
    """Warn of last rows that say Total, or lack a digit in their id, where no other row does."""
    count = len(table.numbers)
    top = table.rows[: max(count // 2, count - len(table.tail))]
    said_before = any(sums.says_total(row[at]) for row in top[:500] for at in table.sheet.unused)
    numbered = table.ids if table.ids and ids.has_named_ids(table) else None
    if numbered and not all(re.search(r"\d", numbered.at(at)) for at in range(min(20, count // 2))):
        numbered = None
    last = []
    for at, row in zip(range(count - 1, 0, -1), reversed(table.tail), strict=False):
        says_total = not said_before and any(sums.says_total(row[k]) for k in table.sheet.unused)
        if not (says_total or (numbered and not re.search(r"\d", numbered.at(at)))):
            break
        last.append(at)
    if rows := [int(table.numbers[at]) for at in reversed(last) if table.kept[at]]:
        outline.warn(
            f"Counted as subjects, though they look like a summary: row {listed(rows)}. "
            "Delete such rows, or give --as-is."
        )


def check_merged_subjects(table: Table, placing: Placing, layout: FileLayout) -> None:
    """Lines that share their id and every needed cell are one subject. Without an id, a doubt."""
    header = table.sheet.header
    if not table.sheet.grid.looks.merges or layout.frequency or layout.as_is:
        return
    places = set(header.places.values())
    if (id_place := header.places.get("id", possible_id_place(header.cells, places))) is not None:
        table.leave_out(
            _further_lines(table, places | {id_place}), "as further lines of a merged subject"
        )
    elif (further := _further_lines(table, places)).any():
        placing.outline.warn(
            "An arm and its outcome are merged over several lines, and each line counts as a "
            f"subject: row {listed(table.numbers[further].tolist())}. Name the subjects with "
            "--id-column, or give --as-is.",
            placing.study[further],
        )


def _further_lines(table: Table, places: set[int]) -> Bools:
    """The kept rows that share all these cells with a kept row above them."""
    merged_up = np.zeros(len(table.kept), dtype=np.int64)
    for merge in table.sheet.grid.looks.merges:
        start, end = np.searchsorted(table.numbers, [merge.first_row, merge.last_row], "right")
        merged_up[start:end] += merge.place in places
    subject, rows = np.cumsum(merged_up < len(places)), np.flatnonzero(table.kept)
    follows = np.zeros_like(table.kept)
    follows[rows[1:]] = np.diff(subject[rows]) == 0
    return follows
