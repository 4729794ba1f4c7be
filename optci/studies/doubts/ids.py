"""Subjects that stand in several rows: refused if the user named the ids, and else a doubt."""

import re
from typing import NamedTuple

import numpy as np

from optci.core.arrays import Bools, Ints
from optci.core.checks import InputError
from optci.studies.counting import names, sums
from optci.studies.counting.columns import Column, Table, groups_of
from optci.studies.counting.layout import FileLayout
from optci.studies.counting.meanings import (
    has_word,
    named_with,
    names_a_subject,
    possible_id_place,
    visit_places,
)
from optci.studies.counting.placing import Placing
from optci.studies.counting.values import typed, value_key
from optci.studies.finding.sheet import Sheet
from optci.studies.read.cells import is_blank, is_error, name_key

NO_ID = frozenset(
    spelling for mark in names.MISSING for spelling in (mark, mark.upper(), mark.title(), "NaN")
)
FLAG_WORDS = (names.YES | names.NO) - {"1"}
"""A column called patient that has one of these beside one other value is a flag."""
LARGEST_REPEAT = 4
"""An id of unknown meaning that has more rows than this, on average, is taken for a cluster's."""


class _Repeats(NamedTuple):
    """The rows that repeat an earlier one, and that earlier row for each."""

    later: Ints
    earlier: Ints

    def only(self, which: Bools) -> "_Repeats":
        return _Repeats(self.later[which], self.earlier[which])

    def example(self, table: Table) -> str:
        first, second = table.numbers[[self.earlier[0], self.later[0]]]
        ids = _ids(table)
        return f"{ids.name} {ids.at(self.later[0])} is in rows {first} and {second}"


def place_to_watch(sheet: Sheet, layout: FileLayout) -> int | None:
    """The column of ids: as named by the user or by the file, or else one that names the rows."""
    if layout.subject_id:
        return sheet.header.places["id"]
    if layout.frequency or layout.as_is:
        return None
    taken = set(sheet.header.places.values())
    if (place := possible_id_place(sheet.header.cells, taken)) is not None:
        return place
    if 0 in taken:
        return None
    rows = (row for number, row in sheet.grid.top(50) if number > sheet.header.number and row)
    firsts = [row[0] for row in rows if not is_blank(row[0]) and not sums.says_total(row[0])]
    return 0 if len(set(firsts)) == len(firsts) else None


def place_of_subject(table: Table) -> int | None:
    """The column that the user or its name says to tell the subjects apart."""
    header = table.sheet.header
    return header.places.get("id", possible_id_place(header.cells, set(header.places.values())))


def leave_out_totals(table: Table, layout: FileLayout) -> None:
    """A row with Total in place of an id is no subject."""
    if table.ids is None or layout.as_is:
        return
    totals = sums.total_ids(table.ids.values)
    # A person may be called Sum Li.
    if not (layout.subject_id or _is_called_id(table)) or "name" in name_key(table.ids.name):
        totals = set(filter(sums.says_total, totals))
    table.leave_out(table.ids.among(totals), sums.REASON)


def check_none_missing(table: Table) -> None:
    """Refuse a row with no id."""
    ids = _ids(table)
    if len(rows := np.flatnonzero(table.kept & _has_no_id(ids))):
        raise InputError(f"row {table.numbers[rows[0]]} of {table.sheet.name} has no {ids.name}")


def check_listed_once(table: Table) -> None:
    """Refuse a file of subjects that has one of them twice."""
    check_none_missing(table)
    if len((repeats := _repeats(table, table.kept)).later):
        raise InputError(
            f"{table.sheet.name} must have each subject once, but {repeats.example(table)}; "
            "choose the rows with --where"
        )


def check_ids(table: Table, placing: Placing, layout: FileLayout) -> None:
    """Refuse an id that would count twice in one result."""
    check_none_missing(table)
    within = (placing.study, placing.side) if layout.paired else (placing.study,)
    repeats = _repeats(table, table.kept, *within)
    across_arms = repeats.only(placing.side[repeats.later] != placing.side[repeats.earlier])
    if len(across_arms.later):
        raise InputError(
            f"{across_arms.example(table)}, in both arms; if the rows are pairs, give "
            "--measure paired"
        )
    if len(repeats.later) and not layout.any_row:
        raise InputError(f"{repeats.example(table)} of one result; {_remedies(table, '--any')}")
    across = repeats.only(placing.stratum[repeats.later] != placing.stratum[repeats.earlier])
    if len(across.later):
        raise InputError(f"{across.example(table)}, in two strata; a subject can be in only one")


def warn_of_repeats(table: Table, placing: Placing, layout: FileLayout) -> None:
    """Warn if a column that is called an id says that some rows are one subject."""
    if table.ids is None or len(table.ids.values) == len(table.kept) or not _is_called_id(table):
        return
    rows = table.kept & ~_has_no_id(table.ids)
    distinct = np.count_nonzero(np.bincount(table.ids.codes[rows]))
    if not names_a_subject(table.ids.name) and rows.sum() > LARGEST_REPEAT * distinct:
        return
    if distinct == 2 and {value_key(one) for one in table.ids.values_in(rows)} & FLAG_WORDS:
        return
    if _is_study_of_both_arms(table, placing, rows):
        return
    name = typed(table.ids.name)
    repeats = _repeats(table, rows, placing.study, placing.side)
    if len(repeats.later):
        placing.outline.warn(
            f"A subject counts more than once; for example, {repeats.example(table)}. To settle "
            f"it, {_remedies(table, f'--id-column {name} --any')}; if each row is another "
            "subject, give --as-is.",
            placing.study[repeats.later],
        )
    if not layout.compares_arms:
        return
    repeats = _repeats(table, rows, placing.study)
    repeats = repeats.only(placing.side[repeats.later] != placing.side[repeats.earlier])
    if len(repeats.later):
        placing.outline.warn(
            f"A subject stands in both arms, so they are not independent; for example, "
            f"{repeats.example(table)}. For pairs, give --measure paired --id-column {name}; "
            "if each row is another subject, give --as-is.",
            placing.study[repeats.later],
        )


def check_added_rows(table: Table, placing: Placing, layout: FileLayout) -> None:
    """Among rows of counts that are added up, an id that repeats is refused or a doubt."""
    if layout.subject_id:
        check_none_missing(table)
    elif layout.as_is or table.ids is None or not names_a_subject(table.ids.name):
        return
    rows = table.kept & ~_has_no_id(_ids(table))
    within = _repeats(table, rows, placing.study, placing.side)
    across = _repeats(table, rows, placing.study)
    across = across.only(placing.side[across.later] != placing.side[across.earlier])
    doubts = (
        (across, "stands in both arms, so they are not independent", "is another subject"),
        (within, "counts more than once", "is another subject, or another period of one"),
    )
    for repeats, doubt, excuse in doubts:
        if not len(repeats.later):
            continue
        example, remedy = repeats.example(table), "tell the rows apart with --by or --where"
        if layout.subject_id:
            raise InputError(f"a subject {doubt}: {example}; {remedy}")
        placing.outline.warn(
            f"A subject {doubt}; for example, {example}. To settle it, {remedy}; "
            f"if each row {excuse}, give --as-is.",
            placing.study[repeats.later],
        )


def _is_study_of_both_arms(table: Table, placing: Placing, rows: Bools) -> bool:
    """Whether a Study ID names studies, and not their subjects: each has rows in both arms."""
    if not has_word(_ids(table).name, names.CLUSTER_WORDS) or names_a_subject(_ids(table).name):
        return False
    codes = _ids(table).codes[rows]
    return len(groups_of(codes, placing.side[rows])[1]) == 2 * len(np.unique(codes))


def warn_if_only_events(table: Table, placing: Placing) -> None:
    """Counted by id, a file of events has no subject without one, so its totals are too small."""
    terms = named_with(table.sheet.header.cells, names.TERM_WORDS, set())
    if not terms or not table.kept.any():
        return
    if set(terms) & set(table.sheet.header.places.values()):
        study, subject = placing.study[table.kept], _ids(table).codes[table.kept]
        pairs = len(groups_of(study, subject)[1])
        has_everyone = pairs == len(np.unique(study)) * len(np.unique(subject))
    else:
        has_everyone = any(is_blank(row[at]) for row in table.rows for at in terms)
    if not has_everyone:
        placing.outline.warn(
            "These rows look like events, so the totals lack the subjects who had none. "
            "Give everyone with --subjects FILE, or give --as-is."
        )


def is_odd_one(table: Table, row: int) -> bool:
    """Whether a row has no digit in its id, where the first rows all have."""
    if table.ids is None or not _is_called_id(table) or re.search(r"\d", table.ids.at(row)):
        return False
    first_rows = range(min(20, len(table.numbers) // 2))
    return all(re.search(r"\d", table.ids.at(at)) for at in first_rows)


def are_all_distinct(table: Table) -> bool:
    """Whether the rows have ids, which show that each is another subject."""
    if table.ids is None or not ("id" in table.sheet.header.places or _is_called_id(table)):
        return False
    return not len(_repeats(table, table.kept).later)


def _ids(table: Table) -> Column:
    assert table.ids is not None
    return table.ids


def _is_called_id(table: Table) -> bool:
    return possible_id_place([_ids(table).name], set()) is not None


def _has_no_id(ids: Column) -> Bools:
    missing = set(NO_ID.intersection(ids.values))
    if "#" in "".join(ids.values):
        missing.update(filter(is_error, ids.values))
    return ids.among(missing)


def _repeats(table: Table, rows: Bools, *within: Ints) -> _Repeats:
    at = np.flatnonzero(rows)
    if len(_ids(table).values) == len(rows):
        return _Repeats(at[:0], at[:0])
    group, first = groups_of(*(codes[at] for codes in within), _ids(table).codes[at])
    earlier = at[first[group]]
    return _Repeats(at, earlier).only(earlier != at)


def _remedies(table: Table, any_option: str) -> str:
    """The options that might count each subject once, by the names of the columns."""
    header, taken = table.sheet.header.cells, set(table.columns)
    if named_with(header, names.TERM_WORDS, set()):
        return "give everyone with --subjects FILE, since these rows look like events"
    visits = visit_places(header, set())
    if taken.intersection(visits):
        visits = []
    flags = [
        name
        for at, name in enumerate(header)
        if at not in taken and re.fullmatch(r"anl\d\dfl", name_key(name))
    ]
    by = f"--by {typed(header[visits[0]])}" if visits else "--by"
    where = f"--where {typed(flags[0])}=Y" if flags else "--where"
    return f"tell the rows apart with {by} or {where}, or count each once with {any_option}"
