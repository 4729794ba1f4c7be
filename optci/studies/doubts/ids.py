"""Rule 3 for subjects: one with several rows is refused if the user named the ids, else a doubt."""

import re

import numpy as np

from optci.core.arrays import Bools, Ints
from optci.core.checks import InputError
from optci.studies.counting import names, sums
from optci.studies.counting.columns import Column, Table, distinct, groups_of
from optci.studies.counting.layout import FileLayout
from optci.studies.counting.meanings import names_a_subject, possible_id_place
from optci.studies.counting.placing import Placing
from optci.studies.counting.study import Refusal, Remedy
from optci.studies.doubts.repeats import reason_for, repeated
from optci.studies.finding.sheet import Sheet
from optci.studies.read.cells import is_blank, is_error, name_key

NO_ID = frozenset(
    spelling for mark in names.MISSING for spelling in (mark, mark.upper(), mark.title(), "NaN")
)
LARGEST_REPEAT = 4
"""A value with more rows than this, on average, and no reason for them, is taken for a cluster."""
CHANCE = 1e-3
_FIGURE = re.compile(
    r"[-<>]?[\d.,]+\s*%?|\d+-\d\d?|\d{1,4}([-/.])\w{1,3}\1\d\d(\d\d)?([ T].*)?|\d+:.*"
)
"""A measurement, a range, a date or a time."""


def place_to_watch(sheet: Sheet, layout: FileLayout) -> int | None:
    """The column of ids: as named by the user or by the file, or else one that names the rows."""
    if layout.subject_id:
        return sheet.header.places["id"]
    if layout.frequency or layout.as_is:
        return None
    taken = set(sheet.header.places.values())
    if (place := possible_id_place(sheet.header.cells, taken)) is not None:
        return place
    firsts = [row[0] for row in sheet.top_rows()[:49]]
    firsts = [cell for cell in firsts if not is_blank(cell) and not sums.says_total(cell)]
    return 0 if 0 not in taken and len(set(firsts)) == len(firsts) else None


def repeat_at_the_top(sheet: Sheet, layout: FileLayout, id_place: int | None) -> bool:
    """Whether the first rows show that a reason for repeated ids will be sought."""
    if id_place is None:
        return False
    places = [id_place, *(sheet.header.places[role] for role in layout.labels)]
    places += [at for at in map(sheet.column, layout.where) if at is not None]
    keys = [tuple(row[at] for at in places) for row in sheet.top_rows() if len(row) > max(places)]
    return layout.any_row or len(set(keys)) < len(keys)


def leave_out_totals(table: Table, layout: FileLayout) -> None:
    """A row with Total in place of an id is no subject."""
    if table.ids is None or layout.as_is:
        return
    totals = sums.total_ids(table.ids.lines)
    if not has_named_ids(table) or "name" in name_key(table.ids.name):  # Someone is called Sum Li.
        totals = set(filter(sums.says_total, totals))
    table.leave_out(table.ids.among(totals), sums.REASON)


def has_named_ids(table: Table) -> bool:
    """Whether the user or the header calls the watched column an id."""
    is_called_so = table.ids and possible_id_place([table.ids.name], set()) is not None
    return "id" in table.sheet.header.places or bool(is_called_so)


def rows_with_ids(table: Table) -> tuple[Column, Ints]:
    """The ids that the user named, and the rows that are kept. One with no id is refused."""
    assert table.ids is not None
    if len(rows := np.flatnonzero(table.kept & _has_no_id(table.ids))):
        raise InputError(
            f"row {table.numbers[rows[0]]} of {table.sheet.name} has no {table.ids.name}"
        )
    return table.ids, np.flatnonzero(table.kept)


def check_listed_once(table: Table) -> None:
    """Refuse a file of subjects that has one of them twice."""
    ids, rows = rows_with_ids(table)
    if len((repeats := repeated(rows, ids.codes))[0]):
        example = _example(table, ids, *repeats)
        raise InputError(
            f"{table.sheet.name} must have each subject once, but {example}; "
            "choose the rows with --where"
        )


def check_ids(table: Table, placing: Placing, layout: FileLayout) -> None:
    """Refuse, or doubt, a subject who would count twice in one result."""
    ids = rows_with_ids(table)[0] if layout.subject_id else _repeating_ids(table, placing, layout)
    if ids is None or len(ids.values) == len(table.kept):
        return
    rows = np.flatnonzero(table.kept & ~_has_no_id(ids))
    keys = [placing.study, ids.codes, *([placing.side] if layout.paired else [])]
    later, earlier = repeated(rows, *keys)
    in_both = placing.side[later] != placing.side[earlier]
    if layout.any_row and not in_both.any():
        if (apart := placing.stratum[later] != placing.stratum[earlier]).any():
            example = _example(table, ids, later[apart], earlier[apart])
            raise InputError(f"{example}, in two strata; a subject can be in only one")
        return
    if not len(later):
        return
    is_called_so = names_a_subject(ids.name) and name_key(ids.name) != "id"
    is_plainly_named = layout.subject_id or is_called_so
    if layout.add_up and not is_plainly_named and 2 * in_both.sum() >= distinct(ids.codes[rows]):
        return  # Among rows of counts, what both arms share is a study or a site.
    if in_both.any() and not (
        _are_pairs(rows, placing, ids)
        or layout.subject_id
        or len(repeated(rows, *keys, placing.stratum)[0])
    ):
        return  # The numbers start again in each stratum.
    used = table.columns_of([*layout.outcome_columns, "group"])
    unused = table.texts(at for at in table.sheet.unused if table.sheet.name_at(at) != ids.name)
    others = [one for one in unused if not _is_twin(one, [ids, *used], rows)]
    reason = reason_for([*others, *table.columns_of(layout.strata_columns)], rows, *keys)
    remedies, named = reason.remedies(layout), {"subject_id": ids.name}
    if in_both.any():
        text = "stands in both arms, so they are not independent"
        later, earlier = later[in_both], earlier[in_both]
        if reason.left:
            remedies = [
                Remedy({"counts": names.PAIR_CELLS, "any_row": False} | named, "the rows are pairs")
            ]
    else:
        text = "counts more than once"
        if not reason.columns:
            remedies = [Remedy({"any_row": True} | named, "one success is enough")]
    text = f"subject {text}: {_example(table, ids, later, earlier)} of one result"
    text += f". Such rows differ in {reason}" if reason.columns else ""
    text += ". If the rows are events, give everyone with --subjects FILE" * (not in_both.any())
    if layout.subject_id:
        raise Refusal(f"a {text}", remedies)
    text = f"A {text}. If each row is another subject, give --as-is."
    placing.outline.warn(text, placing.study[later], remedies)


def _repeating_ids(table: Table, placing: Placing, layout: FileLayout) -> Column | None:
    """An unused column whose repeated values seem to be subjects. A name makes that likelier."""
    if layout.frequency or layout.as_is:
        return None
    if table.ids is not None and len(table.ids.values) < len(table.kept) and has_named_ids(table):
        rows = np.flatnonzero(table.kept & ~_has_no_id(table.ids))
        count = distinct(table.ids.codes[rows])
        keys = {one.lower() for one in table.ids.values[:100]} - {"1"}
        is_flag = count <= 2 and not keys.isdisjoint(names.YES | names.NO)
        is_sparse = count > 2 and len(rows) <= LARGEST_REPEAT * count
        if not is_flag and (names_a_subject(table.ids.name) or is_sparse):
            return table.ids
    sample = table.texts(table.sheet.unused, sample=True)
    seen = [
        at
        for at, one in zip(table.sheet.unused, sample, strict=True)
        if _are_ids(one, sample, table, placing)
    ]
    if not seen and table.ids is not None and len(table.rows) < len(table.kept):
        return table.ids if _are_ids(table.ids, None, table, placing) else None
    return max(table.texts(seen), key=lambda one: (_is_serial(one), len(one.values)), default=None)


def _are_ids(column: Column, others: list[Column] | None, table: Table, placing: Placing) -> bool:
    """Whether values repeat within a result as subjects do, and as measurements and sites do not.

    They are pairs across the arms; or serial numbers of which a few repeat; or they keep to one
    arm, and are either serial numbers or told apart by a few labels, as visits are.
    """
    if not 4 <= len(column.values) < len(column.codes):
        return False
    rows = np.flatnonzero(table.kept[: len(column.codes)] & ~_has_no_id(column))
    group, first = groups_of(placing.study[rows], column.codes[rows])
    count, repeats = distinct(column.codes[rows]), len(rows) - len(first)
    if not repeats or count < 4:
        return False
    if count > 4 and _are_pairs(rows, placing, column):
        return True
    arms = table.columns_of(["group"])
    arm = arms[0].codes[rows] if arms else 0 * rows
    in_one_arm = distinct(column.codes[rows], arm) == count
    is_unlikely = keeps_to_one(column.codes[rows], arm)
    if _is_serial(column) and (
        8 * repeats <= len(rows) or (is_unlikely and len(rows) <= LARGEST_REPEAT * len(first))
    ):
        return True
    if (
        not (is_unlikely or (in_one_arm and np.ptp(np.bincount(group)) == 0))
        or len(rows) > len(first) ** 2
    ):
        return False
    reason = reason_for(
        others or table.texts(table.sheet.unused), rows, placing.study, column.codes
    )
    is_full = reason.columns and len(first) * distinct(*reason.codes) <= 2 * len(rows)
    return bool(is_full) and 10 * reason.left <= repeats


def keeps_to_one(ids: Ints, labels: Ints) -> bool:
    """Whether all rows of each id have one label, as they would hardly have by chance."""
    count = distinct(ids)
    chance = np.square(np.bincount(labels) / len(labels)).sum() ** (len(labels) - count)
    return bool(chance < CHANCE) and distinct(ids, labels) == count


def _is_serial(column: Column) -> bool:
    """Whether the values are one pattern, such as S-01, with numbers that have few gaps."""
    values = [value for value in column.values if value not in NO_ID]
    patterns = {re.sub(r"\d+", "0", value) for value in values[:1000]}
    if patterns == {"0"}:
        numbers = [int(value[-18:]) for value in values if value.isdecimal()]
        return max(numbers) - min(numbers) < 1.1 * len(numbers)
    is_figure = any(map(_FIGURE.fullmatch, values[:1000]))
    return len(patterns) <= 3 and all("0" in one for one in patterns) and not is_figure


def _are_pairs(rows: Ints, placing: Placing, ids: Column) -> bool:
    """Whether nearly every id has one row in each arm."""
    keys = placing.study[rows], ids.codes[rows]
    count, halves = distinct(*keys), distinct(*keys, placing.side[rows])
    return halves >= max(1.85 * count, 0.95 * len(rows))


def _is_twin(column: Column, others: list[Column], rows: Ints) -> bool:
    """Whether a column only says in other words what one of the others says."""
    own = distinct(column.codes[rows])
    sizes = (
        (distinct(one.codes[rows]), distinct(one.codes[rows], column.codes[rows])) for one in others
    )
    return len(rows) >= 8 and (own, own) in sizes


def _has_no_id(ids: Column) -> Bools:
    missing = set(NO_ID.intersection(ids.values))
    if "#" in ids.lines:
        missing.update(filter(is_error, ids.values))
    return ids.among(missing)


def _example(table: Table, ids: Column, later: Ints, earlier: Ints) -> str:
    first, second = table.numbers[[earlier[0], later[0]]]
    return f"{ids.name} {ids.at(later[0])} is in rows {first} and {second}"
