"""Signs that a layout does not fit its file, one function each.

Those of ids are in `ids`, those of outcomes in `outcomes`, of sums in `double_counts`, and of
frequencies in `frequencies`.
"""

from itertools import chain

import numpy as np

from optci.core.arrays import Ints
from optci.studies.counting import sums
from optci.studies.counting.columns import Table
from optci.studies.counting.layout import FileLayout
from optci.studies.counting.meanings import says_percent
from optci.studies.counting.placing import Placing
from optci.studies.counting.row_counts import header_totals
from optci.studies.counting.study import Reading, Study
from optci.studies.counting.values import listed
from optci.studies.doubts import ids
from optci.studies.finding.header import total_in
from optci.studies.finding.ledger import counted
from optci.studies.read.cells import is_blank
from optci.studies.read.grid import Row


def check_pooled_rows(
    table: Table, placing: Placing, layout: FileLayout, *, every_study: bool = False
) -> None:
    """Warn of rows that the user may not have meant to count."""
    if layout.as_is:
        return
    for find in (_labels_written_once, _hidden_rows, _two_tables):
        if doubt := find(table, placing):
            placing.outline.warn(doubt[0], None if every_study else doubt[1])


def _labels_written_once(table: Table, placing: Placing) -> tuple[str, Ints] | None:
    """As in a pivot table, or in a CSV file that was saved from merged cells."""
    for role, place in table.sheet.header.places.items():
        if not role.startswith(("group", "strata", "by")):
            continue
        column = table.columns[place]
        filled = ~column.mapped(is_blank, bool)
        if not 1 < filled.sum() <= len(filled) / 2 or not filled[0]:
            continue
        if (np.diff(column.codes[filled]) != 0).all():
            text = (
                f"{column.name} is written only where it changes, and the rows under it count as "
                "having none. Fill it down, or give --as-is."
            )
            return text, np.arange(len(placing.outline.studies))
    return None


def warn_of_summary_rows(table: Table, placing: Placing) -> None:
    """Warn of last rows that look like figures under the subjects, and not like more of them."""
    taken = set(table.sheet.header.places.values())
    first_of_tail = len(table.numbers) - len(table.tail)
    last = []
    for at in reversed(range(first_of_tail, len(table.numbers))):
        cells = [cell for k, cell in enumerate(table.tail[at - first_of_tail]) if k not in taken]
        if not (any(map(sums.says_total, cells)) or ids.is_odd_one(table, at)):
            break
        last.append(at)
    rows = [at for at in reversed(last) if table.kept[at]]
    # Where Total is an ordinary label, earlier rows have it too.
    earlier = table.rows[: len(table.numbers) - len(last)]
    if rows and len(last) < len(table.tail) and not _has_total(earlier):
        placing.outline.warn(
            f"Counted as subjects, though they look like a summary: row "
            f"{listed(table.numbers[rows].tolist())}. Delete such rows, or give --as-is.",
            placing.study[rows],
        )


def _has_total(rows: list[Row]) -> bool:
    return any(map(sums.says_total, set(chain.from_iterable(rows))))


def _hidden_rows(table: Table, placing: Placing) -> tuple[str, Ints] | None:
    if not table.sheet.grid.looks.hidden_rows:
        return None
    hidden = table.kept & np.isin(table.numbers, list(table.sheet.grid.looks.hidden_rows))
    if not hidden.any():
        return None
    text = (
        f"The counts include {counted(hidden.sum(), 'hidden row')} of {table.sheet.name} "
        f"({listed(table.numbers[hidden].tolist())}). Leave rows out with --where, or give --as-is."
    )
    return text, placing.study[hidden]


def _two_tables(table: Table, placing: Placing) -> tuple[str, Ints] | None:
    """A header may just repeat on each page, if ids show that the subjects are new."""
    starts = table.data_rows.titles
    if table.data_rows.headers and not ids.are_all_distinct(table):
        starts = sorted(starts + table.data_rows.headers)
    if not starts:
        return None
    numbers, study = table.numbers[table.kept], placing.study[table.kept]
    part = np.searchsorted(starts, numbers)
    first_part = np.full(study.max(initial=0) + 1, len(starts))
    np.minimum.at(first_part, study, part)
    later = part > first_part[study]
    if not later.any():
        return None
    text = (
        f"Two tables are pooled: another starts at row {starts[part[later][0] - 1]} of "
        f"{table.sheet.name}. Give each a label in a column for --by, or give --as-is."
    )
    return text, study[later]


def warn_of_summed_studies(studies: list[Study]) -> None:
    """Warn of a result that is the sum of others."""
    found = sums.find_sums([study.counts for study in studies], lambda at: studies[at].labels)
    for at in found:
        studies[at].warn(
            f"The counts of {studies[at].name} are the sum of other results. Its interval treats "
            "them as one study, which is no meta-analysis; see --strata, or give --as-is."
        )
    counts = [study.counts for study in studies]
    total = sums.find_false_total(counts, lambda at: studies[at].labels)
    if total is not None and total not in found:
        studies[total].warn(f"The result for {studies[total].name} {sums.FALSE_TOTAL}")


def warn_of_percentages(reading: Reading) -> None:
    """Warn of a column of counts whose name says that it has percentages."""
    sheet = reading.sheet
    for role in sheet.wanted.counts:
        place = sheet.header.places[role]
        name = sheet.name_at(place)
        if says_percent(name) and _is_plain(reading, place):
            reading.warn_all(
                f"{name} is read as a count, but its name says that it is a percentage or rate. "
                "Name a column of counts, or give --as-is."
            )
    # Over the labels of a published table, a % says what all its cells are.
    places = [sheet.header.places[role] for role in header_totals(sheet)]
    for name in map(sheet.name_at, range(min(places, default=0))):
        is_label = total_in(name) is None
        if is_label and says_percent(name) and all(_is_plain(reading, place) for place in places):
            reading.warn_all(
                f"The cells are read as counts, but {name} says that they are percentages or "
                "rates. Give the counts in their place, or give --as-is."
            )


def _is_plain(reading: Reading, place: int) -> bool:
    """Whether a column's cells are bare numbers, and not such as 7/9 or 7 (77.8%)."""
    grid, header = reading.sheet.grid, reading.sheet.header
    rows = [row for at, row in grid.top(header.number + 50) if at > header.number]
    return not any(mark in str(row[place]) for row in rows if place < len(row) for mark in "(/")


def warn_if_everyone_has_an_event(reading: Reading) -> None:
    """Then the file of events is probably one of outcomes."""
    counts = [study.counts for study in reading.studies if study.counts]
    if counts and all(one[::2] == one[1::2] for one in counts):
        reading.warn_all(
            "No failure is left: every subject has an event. Say which rows are events with "
            "--outcome-column or --where, or give --as-is."
        )
