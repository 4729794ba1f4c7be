"""A header may have two sets of usual names, such as totals and failures. They must agree."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from optci.core.checks import InputError
from optci.core.running.commands import command_line
from optci.studies.counting.layout import FileLayout, column_flag
from optci.studies.counting.row_counts import RowCounts
from optci.studies.finding.header import Wanted, named_places
from optci.studies.finding.sheet import Sheet
from optci.studies.read.grid import Row


def disagreements(
    rows: dict[int, Row], own: RowCounts, sheet: Sheet, layout: FileLayout
) -> dict[int, str]:
    """For rows that have counts, by number: a doubt if the other columns give other counts."""
    doubts = {}
    for rival in _rivals(sheet, layout):
        other = RowCounts(rival, empty_groups=True)
        for number, row in rows.items():
            with suppress(InputError):
                if other(list(row)) != own(list(row)):
                    doubts[number] = (
                        f"In row {number}, two sets of columns give different counts. Name the one "
                        f"that you mean: {_options(own)}, which was read, or {_options(other)}."
                    )
    return doubts


def _rivals(sheet: Sheet, layout: FileLayout) -> Iterator[Sheet]:
    """The table as each other whole set of names would have it."""
    for wanted in layout.candidates():
        if wanted == sheet.wanted or len(wanted.counts) != len(sheet.wanted.counts):
            continue
        names = {role: wanted.names[role] for role in wanted.counts}
        with suppress(InputError):
            if places := named_places(sheet.header.cells, Wanted(names, given=frozenset(names))):
                yield replace(sheet, wanted=wanted, header=replace(sheet.header, places=places))


def _options(counts_in: RowCounts) -> str:
    named = counts_in.names.items()
    return command_line(word for role, name in named for word in (column_flag(role), name))
