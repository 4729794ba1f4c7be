"""Rule 1: a count is plain. `counting.row_counts` has its forms; here are those that stand out."""

from itertools import islice
from operator import itemgetter

import numpy as np

from optci.core.arrays import Ints
from optci.studies.counting.columns import Table
from optci.studies.counting.placing import Placing
from optci.studies.counting.row_counts import RowCounts, is_fraction
from optci.studies.counting.study import EVENTS, Study
from optci.studies.counting.values import code_among_counts, is_missing, listed, value_key
from optci.studies.finding.data_rows import DataRows
from optci.studies.finding.sheet import Sheet
from optci.studies.read.cells import is_blank, is_number, plain
from optci.studies.read.grid import BLOCK_ROWS, Row


def short_rows(sheet: Sheet, data_rows: DataRows) -> tuple[str, set[int]]:
    """A doubt, with its rows: those that are short, and may have lost a cell before their end.

    Such a row has no number where the full rows have, or ends in a label of the next column.
    """
    width = len(sheet.header.cells)
    full = [row for row in sheet.top_rows() if len(row) >= width] if data_rows.short else []
    values = [
        {value_key(row[at]) for row in full if not is_missing(row[at])} for at in range(width)
    ]
    numeric = [at for at, keys in enumerate(values) if 2 * sum(map(is_number, keys)) > len(keys)]

    def has_slipped(row: Row) -> bool:
        last, key = len(row) - 1, value_key(row[-1])
        lacks = any(at > last or not (is_number(row[at]) or is_missing(row[at])) for at in numeric)
        return lacks or key in values[last + 1]

    found = [at for at, row in data_rows.short.items() if len(row) > 1 and has_slipped(row)]
    return (
        f"A cell may be lost, and the next have moved left: row {listed(found)} of {sheet.name} "
        "is shorter than the header. Write every cell, even if empty, or give --as-is."
    ), set(found)


def _padded_rows(rows: dict[int, Row], counts_in: RowCounts) -> dict[int, str]:
    """Doubts about rows that end in a blank, and whose last count is like the next column's cells.

    A workbook has no short rows, so there a lost cell shows only in this way.
    """
    role = max(counts_in.places, key=counts_in.places.__getitem__)
    place, doubts = counts_in.places[role], {}
    last = counts_in.width - 1
    padded = {at: row for at, row in rows.items() if is_blank(row[last])} if last > place else {}
    full = [row for at, row in islice(rows.items(), BLOCK_ROWS) if at not in padded]

    def is_like(cell: object, at: int, margin: float) -> bool:
        column = [int(key) for row in full if (key := value_key(row[at])).isdecimal()]
        key = value_key(cell)
        if not (column and key.isdecimal()):
            return False
        return min(column) / margin <= int(key) <= max(column) * margin

    for number, row in islice(padded.items(), BLOCK_ROWS):
        has_moved = is_like(row[place], place + 1, 1.1) and not is_like(row[place], place, 3)
        if has_moved and not is_like(row[place + 1], place + 1, 1.1):
            doubts[number] = (
                f"In row {number}, a cell may be lost: {row[place]} under "
                f"{counts_in.names[role]} is like the next column. Mend it, or give --as-is."
            )
    return doubts


def warn_of_coded_frequencies(table: Table, placing: Placing, weights: Ints) -> None:
    """Warn of a frequency such as 999 among small ones."""
    if codes := code_among_counts(set(weights[table.kept].tolist())):
        placing.outline.warn(
            f"A frequency of {listed(codes)} may be a code for a missing value. Leave its rows out "
            "with --where, or give --as-is.",
            placing.study[table.kept & np.isin(weights, np.array(codes))],
        )


def odd_counts(rows: dict[int, Row], counts_in: RowCounts) -> dict[int, str]:
    """For rows that have counts, by number: a doubt about a cell that is unlike its column."""
    doubts = _padded_rows(rows, counts_in)
    for role, place in counts_in.places.items():
        name, cells = counts_in.names[role], set(map(itemgetter(place), rows.values()))
        odd = dict.fromkeys(
            code_among_counts(cells),
            "may be a code for a missing value. Say so with --missing COLUMN=VALUE",
        )
        if role in counts_in.header_totals:
            # A bare 0 is how tables print no events.
            bare = {cell for cell in cells if is_number(cell) and value_key(cell) != "0"}
            fractions = set(filter(is_fraction, cells))
            if len(fractions) >= len(bare) or any("(" in str(cell) for cell in cells - fractions):
                text = (
                    "is a bare number among cells with a percentage or total, so it may be no count"
                )
                odd |= dict.fromkeys(bare, f"{text}. Write it as they are written")
        for number, row in rows.items() if odd else ():
            if row[place] in odd:
                cell = f"{plain(row[place])} under {name}"
                doubts[number] = f"In row {number}, {cell} {odd[row[place]]}, or give --as-is."
    for number, row in rows.items() if counts_in.header_totals else ():
        if doubt := counts_in.doubt(row):
            doubts[number] = f"In row {number}, {doubt}"
    return doubts


def warn_of_empty_counts(studies: list[Study], sheet: Sheet) -> None:
    """Exports write 0 events for a study of means. Only such rows fill the columns of decimals."""
    unused = sheet.unused
    if len(unused) < 2:
        return
    empty = [one for one in studies if one.counts and not any(one.counts[EVENTS])]
    others = [one for one in studies if one.counts and any(one.counts[EVENTS])] if empty else []
    own = [
        at
        for at in unused
        if all(is_missing(one.cells[at]) or value_key(one.cells[at]) == "0" for one in others)
        and any(is_number(key := value_key(one.cells[at])) and not key.isdigit() for one in empty)
    ]
    text = (
        f"Only rows with no events have numbers under {listed([*map(sheet.name_at, own)])}, so "
        "their outcome may be a measurement. Leave them out with --where, or give --as-is."
    )
    for study in empty if len(own) > 1 else ():
        if not others or any(value_key(study.cells[at]) not in ("", "0") for at in own):
            study.warn(text)
