"""Notice a table of frequencies, whose rows would pass as single subjects."""

import math
from collections.abc import Collection, Sequence

import numpy as np

from optci.core.checks import InputError
from optci.studies.counting import names
from optci.studies.counting.columns import Table
from optci.studies.counting.meanings import has_word, id_place
from optci.studies.counting.placing import Placing
from optci.studies.counting.values import is_missing, typed, value_key
from optci.studies.finding.header import letter
from optci.studies.read.cells import is_number, name_key, plain
from optci.studies.read.grid import Row

MOST_SAMPLED_CELLS = 100_000


def frequency_place(header: Row, rows: Sequence[Row], taken: set[int]) -> tuple[int, bool] | None:
    """A column whose name says that it may be a frequency, and whether it surely is.

    In a table of frequencies no two rows have the same categories, while among subjects some do.
    """
    free = [at for at in range(len(header)) if at not in taken]
    named = [at for at in free if has_word(header[at], names.FREQUENCY_WORDS)]
    named = [at for at in named if _holds_frequencies([row[at] for row in rows], header[at])]
    if not named:
        return None
    plainly = [at for at in named if name_key(header[at]) in names.FREQUENCY_NAMES]
    place = (plainly or named)[0]
    if (ids := id_place(header, taken)) is not None and _are_distinct(rows, [ids]):
        is_called_so = name_key(header[place]).startswith("freq")
        return (place, False) if plainly and (is_called_so or _are_distinct(rows, taken)) else None
    categories = [at for at in free if at != place and _is_category([row[at] for row in rows])]
    if plainly:
        return place, _are_distinct(rows, [*taken, *categories])
    if _are_distinct(rows, taken):
        return place, True
    return (place, False) if _is_full_cross(rows, [*taken, *categories]) else None


def check_not_frequencies(table: Table, placing: Placing) -> None:
    """Refuse a table that surely has frequencies, and warn of one that may."""
    header, taken = table.sheet.header.cells, set(table.sheet.header.places.values())
    sampled = np.flatnonzero(table.kept[: len(table.rows)])[: MOST_SAMPLED_CELLS // len(header)]
    rows = [table.rows[at] for at in sampled] or table.rows[:100]
    found = frequency_place(header, rows, taken) or _unnamed_frequency(header, rows, taken)
    if found is None:
        return
    name = typed(header[found[0]]) if plain(header[found[0]]) else letter(found[0])
    advice = f"give --count-column {name}, or --as-is if each row is one subject"
    if found[1]:
        raise InputError(f"this is a table of frequencies, with the counts in {name}; {advice}")
    placing.outline.warn(f"Each row counts once, but {name} may say how many it is; {advice}.")


def _unnamed_frequency(
    header: Row, rows: Sequence[Row], taken: set[int]
) -> tuple[int, bool] | None:
    """With each combination of labels just once, a lone column of counts is in doubt."""
    if len(rows) < 3 or id_place(header, taken) is not None:
        return None
    columns = {at: [row[at] for row in rows] for at in range(len(header)) if at not in taken}
    counts = [at for at, cells in columns.items() if _holds_frequencies(cells)]
    categories = [at for at, cells in columns.items() if at not in counts and _is_category(cells)]
    is_full_cross = _is_full_cross(rows, [*taken, *categories])
    return (counts[0], False) if len(counts) == 1 and is_full_cross else None


def _holds_frequencies(cells: list[object], name: object = "") -> bool:
    """Numbers that do not just number the rows. Only 0 and 1 are a flag, unless called Freq."""
    cells = [cell for cell in cells if not is_missing(cell)]
    if not cells or not all(is_number(cell) and not isinstance(cell, bool) for cell in cells):
        return False
    keys = set(map(value_key, cells))
    negative = any(key.startswith("-") for key in keys)
    is_flag = keys <= {"0", "1"} and not name_key(name).startswith("freq")
    return not (negative or is_flag or keys == {"1"} or _numbers_the_rows(cells))


def _numbers_the_rows(cells: list[object]) -> bool:
    keys = [value_key(cell) for cell in cells]
    return len(keys) > 2 and any(keys == [str(k + at) for k in range(len(keys))] for at in (0, 1))


def _is_category(cells: list[object]) -> bool:
    return 2 * len(set(cells)) <= len(cells)


def _are_distinct(rows: Sequence[Row], places: Collection[int]) -> bool:
    return len({tuple(row[at] for at in places) for row in rows}) == len(rows)


def _is_full_cross(rows: Sequence[Row], places: Collection[int]) -> bool:
    """Whether most combinations of these columns' values stand once, and none twice."""
    combinations = math.prod(len({row[at] for row in rows}) for at in places)
    return _are_distinct(rows, places) and 4 * len(rows) >= 3 * combinations
