"""Find the columns that a layout needs, in the file and in any file of subjects."""

from collections import defaultdict
from dataclasses import replace

from optci.core.checks import InputError
from optci.studies.counting.layout import FileLayout
from optci.studies.counting.meanings import id_place, is_control, says_percent, words_in
from optci.studies.counting.names import EPISODE_WORDS, HEAD_COUNT, USUAL_NAMES
from optci.studies.counting.row_counts import header_totals, is_fraction
from optci.studies.counting.sums import may_say_sum
from optci.studies.counting.values import typed
from optci.studies.finding.header import (
    Wanted,
    all_words,
    before_total,
    joined,
    total_in,
    without_total,
)
from optci.studies.finding.sheet import Sheet, Source, regularity
from optci.studies.read.cells import is_blank, is_words, name_key, plain
from optci.studies.read.grid import CellGrid, Record, Row


def find_table(source: Source, layout: FileLayout) -> Sheet:
    """The table with the layout's columns, with notes on which were taken."""
    candidates = layout.candidates()
    sheet = source.find([*candidates, *_arms_with_totals(source, layout)])
    if _lacks_totals(sheet):
        sheet = source.find(candidates[:-1])
    _check_not_divided(sheet)
    sheet.notes.extend(_notes_on_columns(sheet, layout))
    return sheet


def find_events(events: Source, subjects: Source, layout: FileLayout) -> tuple[Sheet, Sheet]:
    """The table of events and that of the subjects. Only the second needs the arms and strata."""
    subject_id = layout.subject_id or _shared_id(events, subjects)
    by = layout.by_columns
    needed = {role: name for role, name in layout.labels.items() if role not in by}
    first_found = subjects.find([_wanted(needed | {"id": subject_id})])
    own_by = {role: name for role, name in by.items() if first_found.column(name) is not None}
    everyone = subjects.find([_wanted(own_by | needed | {"id": subject_id})])
    terms = {role: name for role, name in by.items() if role not in own_by}
    wanted = _wanted(terms | layout.outcome_columns | {"id": subject_id})
    sheet = events.find([replace(wanted, may_be_empty=True)])
    if not layout.subject_id:
        sheet.notes.append(f"The two files are joined by {subject_id}.")
    return sheet, everyone


def _wanted(names: dict[str, str]) -> Wanted:
    return Wanted(names, frozenset(names))


def _shared_id(events: Source, subjects: Source) -> str:
    known = set(map(name_key, _possible_names(events)))
    shared = [name for name in _possible_names(subjects) if name_key(name) in known]
    if (place := id_place(shared, set())) is None:
        raise InputError("--subjects needs --id-column, to name the column that both files have")
    return plain(shared[place])


def _possible_names(source: Source) -> Row:
    """The cells in which a header could be."""
    return [
        cell
        for grid, top in source.views
        for cell in grid.names or (cell for _, row in top for cell in row)
    ]


def _arms_with_totals(source: Source, layout: FileLayout) -> list[Wanted]:
    """Columns such as Drug (N=9): the only two that there are, or those named without the N."""
    if not layout.may_lack_totals or layout.group:
        return []
    roles = layout.counts[::2]
    for header in _possible_headers(source):
        sized = [plain(name) for name in header if total_in(name) is not None]
        sized = [name for name in sized if not says_percent(name)] or sized
        if layout.columns:
            by_key = _by_short_name(_of_subjects(sized)) | _by_short_name(sized)
            chosen = [by_key.get(name_key(layout.columns.get(role)), "") for role in roles]
        else:
            arms = [name for name in _of_subjects(sized) if not may_say_sum(before_total(name))]
            chosen = sorted(arms, key=lambda name: is_control(before_total(name)))
        if len(chosen) == len(roles) and all(chosen) and all(map(before_total, chosen)):
            names = dict(zip(roles, chosen, strict=True)) | layout.beside_counts
            return [Wanted(names, frozenset(names), roles)]
    return []


def _by_short_name(sized: list[str]) -> dict[str, str]:
    """Each column under its name, with or without its total, unless that fits another too."""
    fitting = defaultdict(set)
    for name in sized:
        for short in (name, without_total(name), before_total(name)):
            fitting[name_key(short)].add(name)
    return {key: found.pop() for key, found in fitting.items() if len(found) == 1}


def _of_subjects(sized: list[str]) -> list[str]:
    """Where each arm has a column of subjects and one of events, the former."""
    under = {
        name: set(words_in(without_total(name).removeprefix(before_total(name)))) for name in sized
    }
    episodes = [name for name in sized if under[name] & EPISODE_WORDS]
    # A bare N beside Events is their total.
    subjects = [name for name in sized if under[name] - {"n"} and under[name] <= HEAD_COUNT | {"%"}]
    return subjects if len(subjects) == len(episodes) == len(sized) / 2 else sized


def _check_not_divided(sheet: Sheet) -> None:
    """Refuse an arm that a second row of names divides into several columns."""
    header = sheet.header
    if header.height != 1 or not header_totals(sheet):
        return
    lower = next((row for at, row in sheet.grid.top(header.number + 1) if at > header.number), [])
    both, examples = joined(header.cells, lower), []
    for role in header_totals(sheet):
        at = header.places[role]
        spans = all(map(is_blank, header.cells[at + 1 : at + 2]))
        if spans and sum(map(is_words, lower[at : at + 2])) == 2:
            examples.append(f"--{role}-column takes {typed(both[at])} or {typed(both[at + 1])}")
    if examples:
        raise InputError(
            f"row {header.number + 1} divides each arm into several columns, so name the one that "
            f"counts subjects: {'; '.join(examples)}"
        )


def _possible_headers(source: Source) -> list[Row]:
    """Each of the top rows that gives a total, alone and joined to the rows next to it."""
    headers = []
    for grid, top in sorted(source.views, key=_likeliest_first):
        rows = [grid.names] if grid.names is not None else [row for _, row in top]
        for upper, row, lower in zip([[], *rows], rows, [*rows[1:], []], strict=False):
            if len(row) > 1 and not grid.aligned and any(total_in(cell) for cell in row):
                if all_words(lower):  # Such as n and % under each arm.
                    headers.append(joined(row, lower))
                headers += [row, joined(upper, row)]
    return headers


def _likeliest_first(view: tuple[CellGrid, list[Record]]) -> int:
    """The comma in N=1,200 divides the header alone. Sheets keep their order."""
    grid, top = view
    return -regularity(top) if grid.separator else 0


def _lacks_totals(sheet: Sheet) -> bool:
    """Whether only the events' columns were found, with no totals in their names or cells."""
    roles = sheet.wanted.counts
    if not roles or set(roles) - {"x", "y"} or len(header_totals(sheet)) == len(roles):
        return False
    cells = (row[sheet.header.places["x"]] for block in sheet.data_rows() for row in block.rows)
    return not any(is_fraction(cell) or hasattr(cell, "month") for cell in cells)


def _notes_on_columns(sheet: Sheet, layout: FileLayout) -> list[str]:
    notes = []
    names = {role: sheet.wanted.names[role] for role in sheet.wanted.counts}
    found = {role: sheet.name_at(sheet.header.places[role]) for role in names}
    if totals := header_totals(sheet):
        read = (f"{found[role]} as {role} of {total}" for role, total in totals.items())
        notes.append(f"Reading {', and '.join(read)}.")
    elif names in USUAL_NAMES and not layout.columns:
        read = (f"{name} as {role}" for role, name in found.items())
        notes.append(f"Reading {', '.join(read)}.".replace("_failures", "'s failures"))
    header_keys = set(map(name_key, sheet.header.cells))
    if len(layout.counts) == 2 and not layout.timed and {"y", "m"} <= header_keys:
        notes.append("These intervals are for x of n alone: the columns y and m are not used.")
    if len(layout.counts) == 2 and layout.timed and name_key("y_time") in header_keys:
        notes.append("These intervals are for x in x_time alone: y and y_time are not used.")
    return notes
