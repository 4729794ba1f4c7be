"""Rule 3 for tables: if each combination of labels stands once, the rows may be frequencies."""

import math

import numpy as np

from optci.core.arrays import Ints
from optci.studies.counting import names
from optci.studies.counting.columns import Column, Table, distinct
from optci.studies.counting.layout import FileLayout
from optci.studies.counting.meanings import has_word, id_place
from optci.studies.counting.placing import Placing
from optci.studies.counting.study import Refusal, Remedy
from optci.studies.counting.values import is_missing
from optci.studies.read.cells import is_number, name_key


def check_not_frequencies(table: Table, placing: Placing, layout: FileLayout) -> None:
    """Warn of a table that may have frequencies. If a column's name agrees, refuse it."""
    rows = np.flatnonzero(table.kept[: len(table.rows)])
    others = table.texts(table.sheet.unused, sample=True)
    used = table.columns_of([*layout.labels, *layout.outcome_columns])
    counts = [one for one in others[::-1] if len(rows) and _holds_counts(one, rows)]
    has_ids = id_place([one.name for one in others], set()) is not None
    few = [one for one in others if 2 * distinct(one.codes[rows]) <= len(rows)]
    for column in sorted(counts, key=_likeliest_first):
        labels = [one for one in few if one is not column]
        codes = [one.codes[rows] for one in (*used, *labels)]
        stand_once = distinct(*codes) == len(rows)
        cells = math.prod(map(distinct, codes))
        is_full = stand_once and 4 * len(rows) >= 3 * cells
        # A table may leave its empty cells out. Among so few cells, two subjects would share one.
        without_outcome = [one.codes[rows] for one in (*used[:-1], *labels)] or [0 * rows]
        is_crowded = len(rows) ** 2 >= 4 * cells and distinct(*without_outcome) < len(rows)
        is_called_so = name_key(column.name) in names.FREQUENCY_NAMES
        changes = {"frequency": column.name}
        advice = "name them with --count-column, or give --as-is if each row is one subject"
        if (is_called_so and stand_once) or (
            is_full and has_word(column.name, names.FREQUENCY_WORDS)
        ):
            raise Refusal(
                f"this is a table of frequencies, with the counts in {column.name}; {advice}",
                [Remedy(changes)],
            )
        is_table = is_full or (stand_once and is_crowded)
        if (is_table and len(rows) > 2 and not has_ids) or name_key(column.name).startswith("freq"):
            text = f"Each row counts once, but {column.name} may hold counts; {advice}."
            placing.outline.warn(text, remedies=[Remedy(changes, f"{column.name} holds counts")])
            return


def _likeliest_first(column: Column) -> tuple[bool, bool]:
    is_called_so = name_key(column.name) in names.FREQUENCY_NAMES
    return not is_called_so, not has_word(column.name, names.FREQUENCY_WORDS)


def _holds_counts(column: Column, rows: Ints) -> bool:
    """Numbers that do not just number the rows. Only 0 and 1 are a flag, unless called Freq."""
    values = [value for value in column.values_in(rows)[:100] if not is_missing(value)]
    if not values or not all(is_number(value) and value[0] != "-" for value in values):
        return False
    if name_key(column.name).startswith("freq"):
        return values != ["1"]
    whole = [int(value) for value in values if value.isdecimal()]
    are_serial = len(whole) == min(len(rows), 100) > 2 and set(np.diff(whole)) == {1}
    is_weight = len(whole) < len(values) and not has_word(column.name, names.FREQUENCY_WORDS)
    return not (set(values) <= {"0", "1"} or are_serial or is_weight)


def as_arms(table: Table, layout: FileLayout) -> list[Remedy]:
    """If the outcomes are counts, each way to read them as the events of an arm."""
    if len(layout.outcomes) != 1 or not layout.group or layout.has_subjects_file:
        return []
    (events,) = table.texts([table.sheet.header.places["outcome 0"]], sample=True)
    if not all(value.isdecimal() for value in events.values) or max(map(int, events.values)) < 3:
        return []
    others = table.texts(table.sheet.unused, sample=True)
    totals = [one for one in others if all(value.isdecimal() for value in one.values)]
    totals = [one for one in totals if (one.mapped(int, float) >= events.mapped(int, float)).all()]
    columns = [{"x": events.name, "n": one.name} for one in totals if len(totals) == 1]
    changes = {"outcomes": (), "frequency": None}
    return [Remedy(changes | {"columns": one}, "each row is an arm") for one in columns]
