"""Rows that head the rows under them, as Week 4 and Females (n=20) do."""

import re
from collections import Counter
from collections.abc import Mapping

import numpy as np

from optci.studies.counting import names
from optci.studies.counting.columns import Table, groups_of
from optci.studies.counting.layout import FileLayout
from optci.studies.counting.meanings import words_in
from optci.studies.counting.row_counts import RowCounts
from optci.studies.counting.study import EVENTS, Study
from optci.studies.finding.header import total_in
from optci.studies.read.cells import is_blank, is_number, is_words, plain
from optci.studies.read.grid import Row

REASON = "as headings with no counts"


def leave_out_headings(table: Table, layout: FileLayout) -> None:
    """Among rows to pool, a label alone in its row starts another table.

    It could be an arm with no data, so the rows must start with one, or else be counts.
    """
    if not layout.group or layout.as_is or not table.rows:
        return
    places = table.sheet.header.places
    place = _lone_place(table.rows[0])
    if place is None and table.sheet.wanted.counts:
        place = places["group"]
    dividing = [places[role] for role in layout.labels if role != "group"]
    if place is None or place in dividing:
        return
    lone = np.zeros_like(table.kept)
    lone[: len(table.rows)] = [_lone_place(row) == place for row in table.rows]
    if not lone.any():
        return
    if place in table.columns:
        column = table.columns[place]
        if len(table.rows) < len(lone):  # Past the sample, only the needed columns are known.
            others = [one for one in table.columns.values() if one is not column]
            lone = np.all([one.mapped(is_blank, bool) for one in others], axis=0)
        lone &= ~column.among(set(column.values_in(~lone))) & column.mapped(is_words, bool)
    arms, parts = table.column("group").codes[~lone], np.cumsum(lone.astype(np.int64))[~lone]
    an_arm_recurs = len(groups_of(arms, parts)[1]) > len(np.unique(arms))
    if an_arm_recurs:
        table.leave_out(lone, REASON)
        table.starts += table.numbers[lone].tolist()


def _lone_place(row: Row) -> int | None:
    filled = [at for at, cell in enumerate(row) if not is_blank(cell)]
    return filled[0] if len(filled) == 1 and is_words(row[filled[0]]) else None


def headings_over(studies: list[Study], rows: Mapping[int, Row]) -> list[str]:
    """For each study, the text of the last of these rows that stands above it."""
    numbers = sorted(rows)
    texts = ["", *(_text(rows[number]) for number in numbers)]
    return [texts[at] for at in np.searchsorted(numbers, [int(one.name) for one in studies])]


def warn_of_other_totals(studies: list[Study], headings: list[str], counts_in: RowCounts) -> None:
    """Warn of a bare count under a heading or a row that gives its groups other sizes."""
    totals, width = list(counts_in.header_totals.values()), min(counts_in.places.values())
    above, last_heading = "", None
    for study, heading in zip(studies, headings, strict=True):
        if heading != last_heading:
            above, last_heading = heading if _gives_sizes(heading, totals) else "", heading
        label = _text(study.cells[:width])
        if _is_row_of_sizes(label) and study.counts:
            above = label if list(study.counts[EVENTS]) != totals else ""
            continue
        source = label if _gives_sizes(label, totals) else above
        is_bare = any(is_number(study.cells[at]) for at in counts_in.places.values())
        if source and study.counts and is_bare:
            study.warn(
                f'Row {study.name} is taken out of the header\'s N, but "{source}" gives other '
                "totals. Write each count with its total, as in 7/9 (78%), or give --as-is."
            )


def tell_apart(studies: list[Study], headings: list[str], width: int) -> None:
    """Put its heading before a label that stands twice. The labels take `width` columns."""
    labels = [_text(study.cells[:width]) for study in studies]
    uses = Counter(labels)
    for study, label, heading in zip(studies, labels, headings, strict=True):
        if width and heading and uses[label] > 1:
            study.cells[0] = f"{heading}: {plain(study.cells[0])}".removesuffix(": ")


def _text(cells: Row) -> str:
    return " ".join(plain(cell) for cell in cells if not is_blank(cell))


def _gives_sizes(text: str, totals: list[int]) -> bool:
    if total_in(text) is None:
        return False
    sizes = {int(size) for size in re.findall(r"\d+", text.partition("=")[2])}
    return sizes not in (set(totals), {sum(totals)})


def _is_row_of_sizes(label: str) -> bool:
    words = set(words_in(label))
    return bool(words & names.ASSESSED_WORDS) and words <= names.ASSESSED_WORDS | names.HEAD_COUNT
