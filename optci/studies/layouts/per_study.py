"""A row for each study, which is kept as it is."""

from collections.abc import Sequence

from optci.core.checks import InputError
from optci.studies.bulk import collector_paused
from optci.studies.counting.filters import Filter
from optci.studies.counting.layout import FileLayout
from optci.studies.counting.row_counts import RowCounts
from optci.studies.counting.study import Reading, Study
from optci.studies.doubts import forms, headings, rivals
from optci.studies.doubts.double_counts import warn_of_summed_studies
from optci.studies.finding.data_rows import DataRows, Unsound
from optci.studies.finding.sheet import Sheet
from optci.studies.read.cells import is_blank, is_words
from optci.studies.read.grid import Row


@collector_paused()
def read_rows(sheet: Sheet, layout: FileLayout, filters: Sequence[Filter]) -> Reading:
    """A study for each row, or the reason why the row is none."""
    counts_in, data_rows = RowCounts(sheet), sheet.data_rows()
    studies = []
    for block in data_rows:
        for number, row in zip(*block, strict=True):
            try:
                studies.append(Study(row, number, counts_in(row)))
            except InputError as error:
                studies.append(Study(row, number, fault=str(error)))
    header, notes = list(sheet.header.cells), data_rows.notes
    reading = Reading(sheet, header, studies, data_rows.ledger, pooled=False, notes=notes)
    # A table with its totals in the header has headings, as for each class of events.
    blank = {
        int(one.name): one.cells
        for one in (studies if counts_in.header_totals else ())
        if all(is_blank(one.cells[at]) for at in counts_in.places.values())
    }
    titles = data_rows.titles | blank
    if not layout.as_is:
        _doubt(studies, sheet, layout, counts_in, data_rows, titles)
        if not layout.paired:
            forms.warn_of_empty_counts(studies, sheet)
    if titles:
        for study, heading in zip(studies, headings.headings_over(studies, titles), strict=True):
            study.heading = heading
    for one in filters:
        kept = one.kept((study.cells[one.place] for study in studies), notes)
        _keep(reading, [_stays(study, one.place, kept) for study in reading.studies], one.reason)
    if filters and not reading.studies:
        raise InputError(f"no row of {sheet.name} has all the values of --where")
    if counts_in.header_totals:
        _keep(reading, [study.name not in blank for study in reading.studies], headings.REASON)
        own_totals = [counts_in.has_own_total(study.cells) for study in reading.studies]
        if blank or not all(own_totals):  # A plain table of 7/9 keeps its cells as they are.
            over = headings.headings_over(reading.studies, titles)
            headings.tell_apart(reading.studies, over, min(counts_in.places.values()))
        if any(own_totals):
            notes.append("A cell such as 7/9 is read with its own total, not that of the header.")
    return reading


def _doubt(
    studies: list[Study],
    sheet: Sheet,
    layout: FileLayout,
    counts_in: RowCounts,
    data_rows: DataRows,
    titles: dict[int, Row],
) -> None:
    # What follows the counts is a remark, unless nothing stands before them.
    width = min(counts_in.places.values()) or len(sheet.header.cells)
    if counts_in.header_totals:
        headings.warn_of_other_totals(studies, headings.headings_over(studies, titles), counts_in)
    else:
        warn_of_summed_studies(
            studies,
            lambda at: [one if is_words(one) else None for one in studies[at].cells[:width]],
        )
    text, short = forms.short_rows(sheet, data_rows)
    rows = {int(one.name): one.cells for one in studies if one.counts}
    doubts = forms.odd_counts(rows, counts_in)
    doubts |= rivals.disagreements(rows, counts_in, sheet, layout)
    doubts |= dict.fromkeys(short, text)
    for study in studies if doubts else ():
        if study.counts and study.name in doubts:
            study.warn(doubts[int(study.name)])


def _stays(study: Study, place: int, kept: set[object]) -> bool:
    """A row whose cells may have slipped stays, so that it is reported."""
    return study.cells[place] in kept or isinstance(study.cells, Unsound)


def _keep(reading: Reading, stays: list[bool], reason: str) -> None:
    marked = list(zip(reading.studies, stays, strict=True))
    reading.ledger.leave_out(reason, [int(study.name) for study, kept in marked if not kept])
    reading.studies = [study for study, kept in marked if kept]
