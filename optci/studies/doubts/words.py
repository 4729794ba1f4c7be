"""Doubts that rest on a word alone, since no value can show them."""

from optci.studies.counting import names
from optci.studies.counting.columns import Table, distinct
from optci.studies.counting.meanings import named_with, says_percent
from optci.studies.counting.placing import Placing
from optci.studies.counting.row_counts import header_totals
from optci.studies.counting.study import Reading
from optci.studies.finding.header import all_words, total_in
from optci.studies.read.cells import is_blank, is_number, plain

PERCENT = frozenset({"%", "percent", "percentage", "percentages"})
"""In a title or a label, a rate may be that of the heart."""
DOUBT = (
    'Each cell is read as a count, but "{}" says that they are percentages or rates. Give the '
    "counts in their place, or give --as-is."
)


def warn_of_percentages(reading: Reading) -> None:
    """Warn of bare numbers that a column, title, footnote or label calls percentages."""
    sheet = reading.sheet
    places = [sheet.header.places[role] for role in sheet.wanted.counts]
    top = [row[at] for row in sheet.top_rows() for at in places if at < len(row)] if places else []
    said = [name for name in map(sheet.name_at, places) if says_percent(name)]
    if header_totals(sheet):  # Over the labels of a published table, a % speaks for all its cells.
        labels = (name for name in map(sheet.name_at, range(min(places))) if not total_in(name))
        above = [row for _, row in sheet.grid.top(sheet.header.number - sheet.header.height)]
        notes = [row for row in sheet.top_rows() if all_words(row)]
        said += filter(says_percent, labels)
        said += [
            plain(cell) for row in above + notes for cell in row if says_percent(cell, PERCENT)
        ]
    if said and not any(mark in str(cell) for cell in top for mark in "(/"):
        reading.warn_all(DOUBT.format(said[0]))
    for study in reading.studies if header_totals(sheet) and not reading.pooled else ():
        is_bare = any(is_number(study.cells[at]) and plain(study.cells[at]) != "0" for at in places)
        for label in study.cells[: min(places)] if is_bare and study.counts else ():
            if says_percent(label, PERCENT):
                study.warn(DOUBT.format(plain(label)))


def warn_if_only_events(table: Table, placing: Placing) -> None:
    """Counted by id, a file of events has no subject without one, so its totals are too small."""
    terms = named_with(table.sheet.header.cells, names.TERM_WORDS, set())
    if not terms or table.ids is None:
        return
    if set(terms) & set(table.sheet.header.places.values()):
        study, subject = placing.study[table.kept], table.ids.codes[table.kept]
        has_everyone = distinct(study, subject) == distinct(study) * distinct(subject)
    else:
        has_everyone = any(is_blank(row[at]) for row in table.rows for at in terms)
    if not has_everyone:
        placing.outline.warn(
            "These rows look like events, so the totals lack the subjects who had none. "
            "Give everyone with --subjects FILE, or give --as-is."
        )
