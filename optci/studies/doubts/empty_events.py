"""Rows in a file of events that hold no event, as a form has for a subject with none."""

import numpy as np

from optci.core.arrays import Bools, Ints
from optci.studies.counting import names
from optci.studies.counting.columns import Column, Table
from optci.studies.counting.layout import FileLayout
from optci.studies.counting.meanings import named_with
from optci.studies.counting.placing import Outline
from optci.studies.counting.study import EVENTS, SIZES, Reading, Remedy
from optci.studies.counting.values import is_missing, listed, value_key
from optci.studies.finding.sheet import Sheet
from optci.studies.read.cells import is_words, name_key

REASON = "for holding no event"
ADVICE = (
    "Say which rows are events with --outcome-column, --where or --missing COLUMN=VALUE, "
    "or give --as-is."
)
CHANCE, NEARLY_ALL = 1e-4, 0.9
ENOUGH = 10
"""Fewer subjects than this show no pattern."""


def telling_places(sheet: Sheet) -> list[int]:
    """The columns that name the event, or say whether there was one."""
    cells, taken = sheet.header.cells, {sheet.header.places["id"]}
    flags = [at for at, name in enumerate(cells) if name_key(name) in names.OCCURRENCE_NAMES]
    return sorted({*named_with(cells, names.TERM_WORDS, taken), *flags} - taken)


def own_places(sheet: Sheet, subjects: Sheet) -> list[int]:
    """The columns that only the events have."""
    header, shared = sheet.header, set(map(name_key, subjects.header.cells))
    own = [at for at, name in enumerate(header.cells) if name_key(name) not in shared]
    return [at for at in own if at != header.places["id"]]


def check_rows_hold_events(
    events: Table, own: list[int], outline: Outline, layout: FileLayout
) -> None:
    """Leave out a row that has no term and says nothing else. A weaker sign is a doubt."""
    columns = [events.columns[at] for at in telling_places(events.sheet)]
    flags = [column for column in columns if _is_flag(column)]
    terms = [column for column in columns if not _is_flag(column)]
    if terms:
        doubted = np.all([column.mapped(_names_no_event, bool) for column in terms], axis=0)
        # With an outcome, a No may be the very thing that is counted.
        silent = names.NO_EVENT if layout.outcomes else names.NO_EVENT | names.NO
        events.leave_out(_has_only(events, doubted, own, silent), REASON)
        lack = f"no {terms[0].name}"
    else:
        doubted, lack = _bare_among_fuller(events, own), "nothing but a subject"
    if layout.outcomes:
        return
    if len(rows := events.numbers[doubted & events.kept]):
        outline.warn(
            f"Counted as events, though they have {lack}: row {listed(rows.tolist())} of "
            f"{events.sheet.name}. Keep the events with --where, or give --as-is."
        )
    else:
        _warn_of_word_for_none(events, [at for at in own if at in events.sheet.unused], outline)
    flags = [one for one in flags if _says_both(one.values_in(events.kept))]
    # A form asks each subject once.
    if (
        len(own) == 1
        and own[0] not in events.columns
        and _rows_of_subject(events).max(initial=0) <= 1
    ):
        flags += [one for one in events.texts(own) if _may_say_whether(one.values_in(events.kept))]
    for flag in flags:
        is_no = flag.mapped(lambda cell: value_key(cell) in names.NO, bool) & events.kept
        rows = f", as in row {events.numbers[is_no][0]} of" if is_no.any() else " in"
        outline.warn(
            f"Every row counts as an event, whatever its {flag.name}{rows} {events.sheet.name}. If "
            "that says whether there was one, give --outcome-column; if not, give --as-is.",
            remedies=[Remedy({"outcomes": [flag.name]}, f"{flag.name} says so")],
        )


def warn_of_checklist(events: Table, counted: Bools, own: list[int], outline: Outline) -> None:
    """A checklist gives each subject as many rows, and they stay as many until its noes are out.

    `counted` has the rows of the subjects who are in the totals.
    """
    assert events.ids is not None
    codes = events.ids.codes
    in_file = np.bincount(codes[counted])
    kept = np.bincount(codes[counted & events.kept], minlength=len(in_file))[in_file > 0]
    each = _usual(in_file[in_file > 0])
    has_item_and_answer = len(own) > 1
    if has_item_and_answer and len(kept) >= ENOUGH and each > 1 and _usual(kept):
        flags = filter(_is_flag, events.texts(set(own) - set(events.columns), sample=True))
        outline.warn(
            f"Subjects have {each} rows each in {events.sheet.name}, as on a checklist, and even a "
            f"row that says no counts as an event. {ADVICE}",
            remedies=[Remedy({"outcomes": [one.name]}, f"{one.name} says so") for one in flags],
        )


def _usual(counts: Ints) -> int:
    """The count that nearly all have, or else 0."""
    tally = np.bincount(counts, minlength=1)
    return int(tally.argmax()) if tally.max() >= NEARLY_ALL * len(counts) else 0


def _warn_of_word_for_none(events: Table, places: list[int], outline: Outline) -> None:
    """In any language, a subject with such a word, or a blank or a 0, has no other row."""
    rows = np.flatnonzero(events.kept[: len(events.rows)])
    is_only_row = _rows_of_subject(events)[rows] == 1
    for column in events.texts(places, sample=True):
        codes = column.codes[rows]
        alone = np.bincount(codes[~np.isin(codes, codes[~is_only_row])], minlength=1)
        label = column.values[alone.argmax()] if alone.any() else None
        is_label = label in ("", "0") or is_words(label)
        # The chance that so many rows, drawn from all, would each be a subject's only one.
        if is_label and is_only_row.mean() ** alone.max() < CHANCE:
            outline.warn(
                f"{column.name} {listed([label])} counts as an event, but no subject with it has "
                "another row, as if it said that there was none. If it is an event, give --as-is.",
                remedies=[Remedy({"missing": [f"{column.name}={label}"]}, "it is no event")],
            )
            return


def _rows_of_subject(events: Table) -> Ints:
    """For each row, how many rows its subject has kept."""
    assert events.ids is not None
    codes = events.ids.codes
    return np.bincount(codes[events.kept], minlength=len(events.ids.values))[codes]


def warn_if_nearly_everyone(reading: Reading, *, are_chosen: bool) -> None:
    """A form or a diary has rows for all but a few, unless an option has chosen among them."""
    sound = [study for study in reading.studies if study.counts]
    is_everyone = all(study.counts[EVENTS] == study.counts[SIZES] for study in sound)
    lack = "No failure is left:" if is_everyone else "Hardly any failure is left: nearly"
    for study in sound:
        events, size = sum(study.counts[EVENTS]), sum(study.counts[SIZES])
        if is_everyone or (not are_chosen and size >= ENOUGH and events >= NEARLY_ALL * size):
            study.warn(
                f"{lack} every subject has an event, as if rows that say none were counted. "
                + ADVICE
            )


def _says_both(values: list[object]) -> bool:
    keys = set(map(value_key, values))
    return bool(keys & names.NO and keys - names.NO)


def _may_say_whether(values: list[str]) -> bool:
    """Two words may be yes and no, in any language, and numbers with a 0 may count the events."""
    values = [one for one in values if not is_missing(one)]
    has_zero = "0" in values and all(map(str.isdecimal, values))
    return len(values) > 1 and (has_zero or (len(values) == 2 and all(map(is_words, values))))


def _names_no_event(cell: object) -> bool:
    return value_key(cell) in names.NO_EVENT


def _is_flag(column: Column) -> bool:
    keys = set(map(value_key, column.values)) - names.MISSING
    return bool(keys) and keys <= names.YES | names.NO


def _has_only(events: Table, among: Bools, places: list[int], keys: frozenset[str]) -> Bools:
    """Which of some rows have only such values in these columns."""
    for column in events.texts(places if among.any() else ()):
        among = among & column.mapped(lambda cell: value_key(cell) in keys, bool)
    return among


def _bare_among_fuller(events: Table, places: list[int]) -> Bools:
    """Of the rows at the top, those with nothing in these columns, unless all are so."""
    top = [all(_names_no_event(row[at]) for at in places) for row in events.rows]
    bare = np.zeros_like(events.kept)
    if not all(top):
        bare[: len(top)] = top
    return bare
