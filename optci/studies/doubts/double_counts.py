"""Rows of counts that would count a subject twice: sums of other rows, and overlapping groups."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from optci.core.arrays import Floats, Ints
from optci.studies.counting import sums
from optci.studies.counting.columns import Table
from optci.studies.counting.layout import FileLayout
from optci.studies.counting.placing import Labels, Placing
from optci.studies.counting.study import SIZES, Study
from optci.studies.counting.values import key_meant, listed, value_key
from optci.studies.read.cells import is_words, plain

MOST_LEVELS = 20
"""Among more levels than this, a few neighbours often add up by chance."""


class _Level(NamedTuple):
    """The rows of one result that share their labels, with their counts side by side."""

    labels: Labels
    rows: list[int]
    counts: tuple[float, ...]


def check_double_counts(
    table: Table, placing: Placing, layout: FileLayout, counts: Ints | Floats
) -> None:
    """Leave out the rows that are labelled as sums and add up. Any other sign is a doubt."""
    outcomes, others = _labels(table, layout)
    doubted = _leave_out_sums(table, placing, layout, counts, outcomes, others)
    for rows in _results(placing, list(others)):
        if len(rows) > sums.LONG_TABLE:  # So many rows are subjects or days, and no subgroups.
            continue
        levels = _levels(rows, others, outcomes, placing, counts)
        kept = [level for level in levels if table.kept[level.rows].any()]
        # Among subjects' events and times, a row is often the sum of others by chance.
        if not (layout.add_up and layout.timed):
            doubted.update(at for level in _unlabelled_sums(kept) for at in level.rows)
        is_doubted = not doubted.isdisjoint(rows)
        if not is_doubted and (_exceed_the_whole(levels, kept) or _divide_twice(kept, layout)):
            placing.outline.warn(
                "The rows overlap, so a subject counts more than once: "
                f"{listed([_name(level, table) for level in kept])} add up to more than everyone. "
                "Keep one set of subgroups with --where, or give --as-is.",
                placing.study[rows],
            )
        if len(layout.outcomes) == 1:
            counted = [at for at in rows if table.kept[at]]
            _warn_of_joined_outcomes(table, placing, layout, counted, others, counts)
    if rows := sorted(at for at in doubted if table.kept[at]):
        placing.outline.warn(
            "Counted, though it looks like a sum of other rows: row "
            f"{listed(table.numbers[rows].tolist())}. Leave sums out with --where, or give "
            "--as-is.",
            placing.study[rows],
        )


def _labels(table: Table, layout: FileLayout) -> tuple[dict[int, Labels], dict[int, Labels]]:
    """By row, its outcomes; and its other labels, less those of its arm and result."""
    header = table.sheet.header
    outcome_places = [header.places[role] for role in layout.outcome_columns]
    apart = {at for role, at in header.places.items() if role not in layout.strata_columns}
    other_places = [at for at in range(len(header.cells)) if at not in apart]
    rows = np.flatnonzero(table.kept).tolist()
    outcomes, others = (
        {at: tuple(_label(table, at, place) for place in places) for at in rows}
        for places in (outcome_places, other_places)
    )
    return outcomes, others


def _label(table: Table, row: int, place: int) -> object:
    """A number is a label only in a column that the user named."""
    cell = table.rows[row][place]
    return plain(cell) if place in table.columns or is_words(cell) else None


def _keys_named(table: Table, values: list[str]) -> set[str]:
    labels = table.value_labels("outcome 0") if values else {}
    return {key_meant(value, labels) for value in values}


def _leave_out_sums(
    table: Table,
    placing: Placing,
    layout: FileLayout,
    counts: Ints | Floats,
    outcomes: dict[int, Labels],
    others: dict[int, Labels],
) -> set[int]:
    """Returns the rows that only are called a total, or only add up."""
    # An outcome that the user named is a level, as Total is of relief, however it adds up.
    named = _keys_named(table, [*layout.success, *layout.failure])
    stand_in = {one: f"level {at}" for at, one in enumerate(filter(sums.may_say_sum, named))}
    labels = {
        at: [*others[at], *(stand_in.get(value_key(one), one) for one in outcomes[at])]
        for at in others
    }
    found = _sums_within_arms(placing, counts, labels)
    # Beside Left and Right, a label Both may add up by chance in one arm, but hardly in each.
    plain_rows = [at for at in labels if at not in found and counts[at].any()]
    ordinary = {label for at in plain_rows for label in labels[at]}
    levels = {one for at in plain_rows for one in outcomes[at] if sums.says_total(one)}
    is_sum, doubted = np.zeros_like(table.kept), set()
    for at, own in labels.items():
        totals = set(filter(sums.says_total, own))
        if at in found and found[at].labelled and totals.isdisjoint(levels):
            is_sum[at] = bool(totals) or any(map(sums.may_say_sum, set(own) - ordinary))
        elif counts[at].any() and (totals or (at in found and layout.add_up and not layout.timed)):
            doubted.add(at)
    table.leave_out(is_sum, sums.REASON)
    return doubted


def _sums_within_arms(
    placing: Placing, counts: Ints | Floats, labels: dict[int, list[object]]
) -> dict[int, sums.Sum]:
    """The sums among the rows of each arm of each study, by row."""
    arms = defaultdict(list)
    for at in labels:
        arms[placing.study[at], placing.side[at]].append(at)
    found: dict[int, sums.Sum] = {}
    for rows in arms.values():
        own = [labels[at] for at in rows]
        among = sums.find_sums(list(map(tuple, counts[rows].tolist())), own.__getitem__)
        found.update((rows[position], one) for position, one in among.items())
    return found


def _results(placing: Placing, rows: list[int]) -> list[list[int]]:
    """The rows of each value of `by`, with all its arms."""
    outline, results = placing.outline, defaultdict(list)
    for at in rows:
        results[outline.studies[placing.study[at]][: len(outline.by_names)]].append(at)
    return list(results.values())


def _levels(
    rows: list[int],
    labels: dict[int, Labels],
    across: dict[int, Labels],
    placing: Placing,
    counts: Ints | Floats,
) -> list[_Level]:
    """Join the rows that differ only in their arm and in `across`.

    A match in every arm at once is far better evidence than a match in one.
    """
    columns = zip(*(labels[at] for at in rows), strict=True)
    varying = [k for k, column in enumerate(columns) if len(set(column)) > 1]
    cells: dict[object, int] = {}
    seen, joined = Counter[object](), defaultdict[tuple[Labels, int], dict[int, int]](dict)
    for at in rows:
        own = tuple(labels[at][k] for k in varying)
        cell = cells.setdefault((placing.study[at], placing.side[at], across[at]), len(cells))
        seen[own, cell] += 1  # Rows that no label tells apart are matched in their order.
        joined[own, seen[own, cell]][cell] = at
    levels = []
    for (own, _), row_in in joined.items():
        side_by_side = np.zeros((len(cells), counts.shape[1]), dtype=counts.dtype)
        side_by_side[list(row_in)] = counts[list(row_in.values())]
        levels.append(_Level(own, list(row_in.values()), tuple(side_by_side.ravel().tolist())))
    return [level for level in levels if any(level.counts)]


def _name(level: _Level, table: Table) -> str:
    labels = "/".join(str(label) for label in level.labels if label)
    return labels or f"row {table.numbers[level.rows[0]]}"


def _added(levels: list[_Level]) -> tuple[float, ...]:
    return tuple(map(sum, zip(*(level.counts for level in levels), strict=True)))


def _unlabelled_sums(levels: list[_Level]) -> list[_Level]:
    """The levels that add up others. One with no label may be a sum however small it is."""
    find = sums.find_sums if len(levels) <= MOST_LEVELS else sums.find_grand_total
    found = [levels[at] for at in find([level.counts for level in levels], lambda at: ())]
    labelled = [level for level in levels if any(level.labels)]
    if len(labelled) > 1:
        whole = _added(labelled)
        found += [level for level in levels if not any(level.labels) and level.counts == whole]
    return found


def _exceed_the_whole(levels: list[_Level], kept: list[_Level]) -> bool:
    """Whether the rows that stay add up to more than the Overall that was left out."""
    staying = {level.rows[0] for level in kept}
    wholes = [one for one in levels if one.rows[0] not in staying and sums.says_whole(one.labels)]
    if not wholes or not kept:
        return False
    pairs = zip(_added(wholes), _added(kept), strict=True)
    return any(0 < whole < round(parts, 6) for whole, parts in pairs)


def _divide_twice(levels: list[_Level], layout: FileLayout) -> bool:
    """Whether the first levels add up to just what the next do, as with sex and then age."""
    if not 4 <= len(levels) <= MOST_LEVELS or len(levels[0].counts) < 4:
        return False
    sizes = [sum(one.counts if layout.frequency else one.counts[SIZES]) for one in levels]
    for middle in range(2, len(levels) - 1):
        first = _added(levels[:middle])
        for end in range(middle + 2, len(levels) + 1):
            # In a balanced design the sizes match anyway, and then the events may by chance.
            balanced = sorted(sizes[:middle]) == sorted(sizes[middle:end])
            if first == _added(levels[middle:end]) and not balanced and sums.is_large(first):
                return True
    return False


def _warn_of_joined_outcomes(
    table: Table,
    placing: Placing,
    layout: FileLayout,
    rows: list[int],
    others: dict[int, Labels],
    counts: Ints | Floats,
) -> None:
    """Warn of an outcome such as ORR (CR+PR), whose subjects stand under other outcomes too."""
    column = table.column("outcome 0")
    named = _keys_named(table, [*layout.missing, *filter(sums.may_say_sum, layout.success)])
    outcomes: dict[int, Labels] = {at: (plain(column.at(at)),) for at in rows}
    if not 2 < len(set(outcomes.values())) <= MOST_LEVELS:
        return
    levels = _levels(rows, outcomes, others, placing, counts)
    if len(levels) > MOST_LEVELS:
        return
    for at, level in enumerate(levels):
        rest = levels[:at] + levels[at + 1 :]
        runs = (rest[start:end] for end in range(len(rest) + 1) for start in range(end - 1))
        is_telling = sum(level.counts) >= 10 and sum(map(bool, level.counts)) > 1
        is_named = value_key(level.labels[0]) in named
        if is_telling and not is_named and level.counts in map(_added, runs):
            placing.outline.warn(
                f"{column.name} = {level.labels[0]} is the sum of other outcomes, so its subjects "
                "may count twice. Keep the others with --where, or give --as-is.",
                placing.study[level.rows],
            )


def warn_of_summed_studies(studies: list[Study], labels: Callable[[int], Sequence[object]]) -> None:
    """Warn of a result that is the sum of others, or is called so and is not."""
    counts = [study.counts for study in studies]
    find = sums.find_sums if len(counts) <= sums.LONG_TABLE else sums.find_grand_total
    texts = {
        at: f"is the sum of {one.parts}. Its interval treats them as one study, which is no "
        "meta-analysis; see --strata"
        for at, one in find(counts, labels).items()
    }
    if (total := sums.find_false_total(counts, labels)) is not None:
        text = "is called a total, but is not the sum of the others. Leave it out with --where"
        texts.setdefault(total, text)
    for at, text in texts.items():
        what = "Row" if isinstance(studies[at].name, int) else "The result for"
        studies[at].warn(f"{what} {studies[at].name} {text}, or give --as-is.")
