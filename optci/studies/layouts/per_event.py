"""A row for each event, with everyone in a file of subjects. A subject with one is a success."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from optci.core.arrays import Ints
from optci.core.checks import InputError
from optci.studies.counting.columns import Column, Table, groups_of
from optci.studies.counting.filters import Filter
from optci.studies.counting.layout import FileLayout
from optci.studies.counting.outcomes import FAILURE, MISSING, SUCCESS
from optci.studies.counting.placing import Labels, Placing, crossed, place_rows
from optci.studies.counting.pooling import pooled_reading
from optci.studies.counting.study import Reading, Remedy
from optci.studies.counting.tally import Tally, Total, add_up
from optci.studies.counting.values import is_declared, is_missing, value_key
from optci.studies.doubts import arrangement, empty_events, ids
from optci.studies.finding.sheet import Sheet
from optci.studies.layouts.per_subject import NO_OUTCOME, read_outcomes
from optci.studies.read.cells import plain
from optci.studies.read.grid import MOST_ROWS


def read_events(
    sheet: Sheet, subjects: Sheet, layout: FileLayout, filters: Sequence[Sequence[Filter]]
) -> Reading:
    """A study for each term: each combination of the `by` columns that only the events have.

    The `by` columns of the subjects divide the denominators too.
    """
    everyone = _table(subjects, filters[1])
    ids.leave_out_totals(everyone, layout)
    placing = place_rows(everyone, layout)
    ids.check_listed_once(everyone)
    labels = {role: name for role, name in subjects.wanted.names.items() if role != "id"}
    in_both = {role: at for role, name in labels.items() if (at := sheet.column(name)) is not None}
    telling = empty_events.telling_places(sheet)
    events = _table(sheet, filters[0], [*in_both.values(), *telling, *sheet.recoded])
    ids.leave_out_totals(events, layout)
    subject = _subject_rows(events, everyone)
    events.leave_out(~everyone.kept[subject], "with their subjects")
    outline = placing.outline
    for role, place in in_both.items():
        _warn_if_files_differ(events, events.columns[place], everyone, role, subject, placing)
    own = empty_events.own_places(sheet, subjects)
    filtered = {one.place for one in filters[0]}.intersection(own)
    before = events.kept.sum()
    for place in set(sheet.recoded).intersection(own):
        events.leave_out(events.columns[place].mapped(is_declared, bool), empty_events.REASON)
    are_chosen = bool(layout.outcomes or filtered) or events.kept.sum() < before
    if not layout.as_is:
        empty_events.check_rows_hold_events(events, own, outline, layout)
        if not layout.outcomes:
            empty_events.warn_of_checklist(
                events, (subject >= 0) & everyone.kept[subject], own, outline
            )
        dividing = filtered.union(at for at in map(sheet.column, layout.by) if at in own)
        for place, column in events.columns.items():
            if place in dividing:
                _warn_if_of_subjects(column, subject, everyone, placing)
    meaning = np.full(len(events.kept), SUCCESS)
    if layout.outcomes:
        meaning = read_outcomes(events, outline, layout)[1][:, 0]
    term, terms = crossed(events.columns_of(layout.by_columns), events.kept, outline.notes)
    if not terms:
        raise InputError(f"no event is left in {sheet.name}, so there is no value of --by")
    study = term * len(outline.studies) + placing.study[subject]
    rows = np.flatnonzero(events.kept)
    # A subject counts once in a study, by the best of the outcomes in their rows.
    group, first = groups_of(study[rows], subject[rows])
    first, best = rows[first], np.full(len(first), MISSING)
    np.maximum.at(best, group, meaning[rows])
    unknown = first[best == MISSING]
    events.leave_out(meaning == MISSING, NO_OUTCOME)
    with_rows = add_up(
        (study[first], placing.stratum[subject[first]], placing.side[subject[first]]),
        (best == SUCCESS).astype(np.int64)[:, None],
        missing=(best == MISSING).astype(np.int64),
        rows=np.bincount(group[events.kept[rows]], minlength=len(first)),
    )
    tally = _among_everyone(with_rows, everyone, placing, len(terms))
    if len(terms) == 1:
        everyone.ledger.leave_out(NO_OUTCOME, sorted(everyone.numbers[subject[unknown]].tolist()))
    if len(unknown) and not (layout.missing or layout.failure):
        _warn_of_unknown(events, unknown, meaning, study, placing)
    _name_studies(placing, events, layout, terms)
    arrangement.check_rows(everyone, placing, layout)
    arrangement.check_rows(events, replace(placing, study=study), layout)
    outline.notes += [*subjects.notes, *everyone.notes]
    outline.notes.append(
        f"Everyone in {subjects.name} counts once, as a success if any event does."
    )
    reading = pooled_reading(events, outline, tally, layout, subjects_ledger=everyone.ledger)
    if not layout.as_is:
        empty_events.warn_if_nearly_everyone(reading, are_chosen=are_chosen)
    return reading


def _table(sheet: Sheet, filters: Sequence[Filter], more: Sequence[int] = ()) -> Table:
    sheet.check_distinct()
    places = [at for role, at in sheet.header.places.items() if role != "id"]
    return Table(sheet, [*places, *more], filters, id_place=sheet.header.places["id"])


def _subject_rows(events: Table, everyone: Table) -> Ints:
    """The row of each event's subject. Of several rows with one id, only one has been kept."""
    assert everyone.ids is not None
    own, _ = ids.rows_with_ids(events)
    row_of_code = np.zeros(len(everyone.ids.values), dtype=np.int64)
    row_of_code[everyone.ids.codes] = np.arange(len(everyone.kept))
    row_of_code[everyone.ids.codes[everyone.kept]] = np.flatnonzero(everyone.kept)
    row_of = dict(zip(everyone.ids.values, row_of_code.tolist(), strict=True))
    rows: Ints = own.mapped(lambda one: row_of.get(one, -1))
    if len(unknown := np.flatnonzero(events.kept & (rows < 0))):
        raise InputError(
            f"{own.name} {own.at(unknown[0])}, in row {events.numbers[unknown[0]]} "
            f"of {events.sheet.name}, is not in {everyone.sheet.name}, which must have everyone; "
            "leave subjects out with --where"
        )
    return rows


def _warn_if_files_differ(
    events: Table, own: Column, everyone: Table, role: str, subject: Ints, placing: Placing
) -> None:
    listed = everyone.column(role).mapped(value_key, object)[subject]
    differs = (own.mapped(value_key, object) != listed) & ~own.mapped(is_missing, bool)
    if len(rows := np.flatnonzero(differs & events.kept)):
        placing.outline.warn(
            f"The two files differ on a subject's {own.name}, as in row {events.numbers[rows[0]]} "
            f"of {events.sheet.name}; that of {everyone.sheet.name} is used. Mend one file."
        )


def _warn_if_of_subjects(column: Column, subject: Ints, everyone: Table, placing: Placing) -> None:
    """A column such as sex must divide the totals too, which only the subjects' file can do."""
    if ids.keeps_to_one(subject + 1, column.codes):  # A row with no subject has -1.
        placing.outline.warn(
            f"{column.name} never changes within a subject, but the totals are not divided by it, "
            f"as {everyone.sheet.name} lacks it. Add it there, or give --as-is."
        )


def _among_everyone(with_rows: Tally, everyone: Table, placing: Placing, terms: int) -> Tally:
    """Give the successes of each term their totals. A subject with no row is a failure."""
    sizes = add_up(placing.of(everyone.kept), np.zeros((everyone.kept.sum(), 0), dtype=np.int64))
    if terms * sum(map(len, sizes.values())) > MOST_ROWS:
        raise InputError(f"--by and --strata give more than {MOST_ROWS:,} combinations")
    for term, (study, strata) in product(range(terms), sizes.items()):
        for stratum, sides in strata.items():
            totals = with_rows[term * len(placing.outline.studies) + study].setdefault(stratum, {})
            for side, size in sides.items():
                total = totals.setdefault(side, Total([0]))
                total.counts.append(size.rows_used - total.missing)
                if term == 0:  # The ledger has each subject once, as used if in any term.
                    total.subjects_used = size.rows_used - total.missing * (terms == 1)
    return with_rows


def _warn_of_unknown(
    events: Table, unknown: Ints, meaning: Ints, study: Ints, placing: Placing
) -> None:
    """A subject with no row is a failure, so one with an empty row may be meant as one too."""
    column = events.column("outcome 0")
    marks = list(dict.fromkeys(plain(column.at(row)) for row in unknown))
    successes, failures = (
        list(map(plain, column.values_in(events.kept & (meaning == one))))
        for one in (SUCCESS, FAILURE)
    )
    placing.outline.warn(
        f"Subjects whose {column.name} is missing are left out of the totals, while those with no "
        "row are failures. Confirm that with --missing, or list such values in --failure or "
        "--success.",
        study[unknown],
        [
            Remedy({"failure": [*failures, *marks]}, "they are failures"),
            Remedy({"missing": marks}, "they are missing"),
            Remedy({"success": [*successes, *marks]}, "they are events"),
        ],
    )


def _name_studies(placing: Placing, events: Table, layout: FileLayout, terms: list[Labels]) -> None:
    """Join the labels from the two files, in the order in which --by gave their columns."""
    outline = placing.outline
    roles, own = list(layout.by_columns), events.sheet.header.places
    as_joined = sorted(roles, key=lambda role: role not in own)
    order = [as_joined.index(role) for role in roles]
    names = [column.name for column in events.columns_of(roles)] + outline.by_names
    outline.by_names = [names[at] for at in order]
    joined = ((*term, *labels) for term in terms for labels in outline.studies)
    outline.studies = [(*(one[at] for at in order), *one[len(order) :]) for one in joined]
