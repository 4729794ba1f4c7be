"""Say where each row belongs: in which study, in which stratum, and on which side."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from optci.core.arrays import Bools, Ints
from optci.core.checks import InputError
from optci.studies.counting import names
from optci.studies.counting.columns import Column, Table, groups_of, in_order
from optci.studies.counting.layout import FileLayout
from optci.studies.counting.meanings import is_control
from optci.studies.counting.study import Refusal, Remedy
from optci.studies.counting.sums import says_total
from optci.studies.counting.values import (
    has_no_label,
    is_declared,
    is_missing,
    key_meant,
    listed,
    value_key,
)
from optci.studies.read.cells import check_calculated, plain

Labels = tuple[object, ...]


@dataclass
class Outline:
    """The studies that there will be.

    Attributes
    ----------
    by_names, group_name, strata_names
        The columns, as the file calls them.
    studies
        The labels of each: its `by` values, and then its arms, with any control last.
    strata
        The labels of each stratum of each value of `by`; without strata, one with no labels.
    success
        The successes in words, if outcomes were read.
    doubts
        Each warning, with the studies that it is about; None is all.
    """

    by_names: list[str]
    group_name: str | None
    strata_names: list[str]
    studies: list[Labels]
    strata: list[Labels]
    notes: list[str] = field(default_factory=list)
    success: str | None = None
    doubts: dict[str, set[int] | None] = field(default_factory=dict)
    remedies: dict[str, Sequence[Remedy]] = field(default_factory=dict)

    def warn(self, text: str, studies: Ints | None = None, remedies: Sequence[Remedy] = ()) -> None:
        """Record a doubt about these studies, or about all."""
        self.doubts[text] = None if studies is None else set(in_order(studies))
        self.remedies[text] = remedies


@dataclass(frozen=True)
class Placing:
    """For each row that is kept, its study and stratum in the outline, and its side or arm."""

    outline: Outline
    study: Ints
    stratum: Ints
    side: Ints

    def of(self, rows: Ints | Bools) -> tuple[Ints, Ints, Ints]:
        """The study, stratum and side of these rows."""
        return self.study[rows], self.stratum[rows], self.side[rows]


def place_rows(table: Table, layout: FileLayout) -> Placing:
    """Rows with no arm, with another arm or with no stratum are left out."""
    if not table.kept.any():
        raise InputError(f"no row of {table.sheet.name} has all the values of --where")
    group = table.column("group") if layout.group else None
    if group:
        named = set(map(value_key, [*layout.groups, layout.control or ""])) - {""}  # Such as NA.
        lacking = {one for one in group.values if is_missing(one) and value_key(one) not in named}
        table.leave_out(group.among(lacking), f"for a missing {group.name}")
        if not table.kept.any():
            raise InputError(f"the column {group.name} is empty in every row")
    by, strata = table.columns_of(layout.by_columns), table.columns_of(layout.strata_columns)
    for role in layout.by_columns:
        if table.sheet.header.places.get(role) in table.sheet.recoded:
            column = table.column(role)
            table.leave_out(column.mapped(is_declared, bool), f"for a missing {column.name}")
    notes: list[str] = []
    study, results = crossed(by, table.kept, notes)
    stratum, strata_labels = crossed([*by, *strata] if strata else [], table.kept, notes)
    outline = Outline(
        [column.name for column in by],
        group.name if group else None,
        [column.name for column in strata],
        results,
        [labels[len(by) :] for labels in strata_labels],
        notes,
    )
    side = np.zeros(len(study), dtype=np.int64)
    if group:
        arm, arms = spelt_alike(group, table.kept, notes)
        if layout.compares_arms:
            sides = _sides if layout.control is None else _sides_with_control
            side, compared = sides(table, layout, outline, arm, arms)
            outline.studies = [(*labels, *compared) for labels in results]
        else:
            study = study * len(arms) + arm
            outline.studies = [(*labels, label) for labels in results for label in arms]
    for column in strata:
        table.leave_out(column.mapped(has_no_label, bool), f"for a missing {column.name}")
    return Placing(outline, study, stratum, side)


def spelt_alike(column: Column, rows: Bools, notes: list[str]) -> tuple[Ints, list[object]]:
    """Each row's label as a number, and each label as these rows first spell it."""
    number_of: dict[str, int] = {}
    labels: list[object] = []
    numbers = np.zeros(len(column.values), dtype=np.int64)
    respelt = []
    for code in in_order(column.codes[rows]):
        cell = column.values[code]
        check_calculated(cell, column.name)
        numbers[code] = number = number_of.setdefault(value_key(cell), len(labels))
        if number == len(labels):
            labels.append(cell.strip() if isinstance(cell, str) else cell)
        elif plain(cell) != plain(labels[number]):
            respelt.append(
                f"{plain(cell)} is taken as another spelling of {plain(labels[number])}."
            )
    notes += list(dict.fromkeys(respelt))[:20]
    return numbers[column.codes], labels


def crossed(columns: list[Column], rows: Bools, notes: list[str]) -> tuple[Ints, list[Labels]]:
    """Each row's combination of labels as a number, and the combinations that these rows have."""
    numbers = np.zeros(len(rows), dtype=np.int64)
    if not columns:
        return numbers, [()]
    spelt = [spelt_alike(column, rows, notes) for column in columns]
    numbers[rows], first_rows = groups_of(*(codes[rows] for codes, _ in spelt))
    each = ([labels[code] for code in codes[rows][first_rows]] for codes, labels in spelt)
    return numbers, list(zip(*each, strict=True))


def _sides(
    table: Table, layout: FileLayout, outline: Outline, arm: Ints, arms: list[object]
) -> tuple[Ints, Labels]:
    by_key = {value_key(label): label for label in arms}
    keys = _two_arms(table, layout, by_key)
    first, second = (list(by_key).index(key) for key in keys)
    shown = plain(arms[first]), plain(arms[second])
    if layout.paired:
        note = f"The first of each pair is {shown[0]}, and the second is {shown[1]}."
    elif layout.timed:
        note = f"Group 1 (x in x_time) is {shown[0]}, and group 2 (y in y_time) is {shown[1]}."
    else:
        note = f"Group 1 (x of n) is {shown[0]}, and group 2 (y of m) is {shown[1]}."
    outline.notes.insert(0, note)
    if others := [label for key, label in by_key.items() if key not in keys]:
        outline.notes.append(f"Left out: the rows of {listed(others)}.")
        table.leave_out((arm != first) & (arm != second), "for another arm")
    no_before_yes = keys[0] in names.NO and keys[1] in names.YES
    if not layout.groups and (no_before_yes or (is_control(keys[0]) and not is_control(keys[1]))):
        outline.warn(
            f"{shown[0]} looks like the control, but is group 1. Give the order with --groups.",
            remedies=[Remedy({"groups": shown[::-1]})],
        )
    return (arm == second).astype(np.int64), (arms[first], arms[second])


def _sides_with_control(
    table: Table, layout: FileLayout, outline: Outline, arm: Ints, arms: list[object]
) -> tuple[Ints, Labels]:
    """Each arm is a side. Rows of counts keep their order; that of subjects means nothing."""
    column, keys = table.column("group").name, list(map(value_key, arms))
    control = key_meant(str(layout.control), table.value_labels("group"))
    if control not in keys:
        raise InputError(f"no {column} is {layout.control}; its values are {listed(arms)}")
    if len(arms) == 1:
        raise InputError(f"{column} has 1 arm ({listed(arms)}); a comparison needs two")
    order = [at for at, key in enumerate(keys) if key != control]
    if layout.of_subjects:  # Padded numbers put 5 mg before 10 mg.
        order.sort(key=lambda at: re.sub(r"(?<![\d.])\d+", lambda one: one[0].zfill(20), keys[at]))
    *others, last = (arms[at] for at in [*order, keys.index(control)])
    outline.notes.insert(0, f"Group 1 is each of {listed(others)}, and group 2 is {plain(last)}.")
    if (totals := list(filter(says_total, others))) and not layout.as_is:
        outline.warn(
            f"{listed(totals)} is compared as an arm, but may be the sum of others. Name the arms "
            "with --where, or give --as-is."
        )
    return np.argsort([*order, keys.index(control)])[arm], (*others, last)


def _two_arms(table: Table, layout: FileLayout, arms: dict[str, object]) -> list[str]:
    """The keys of group 1 and group 2. Unless they are named, a control comes second."""
    column, found = table.column("group").name, listed(list(arms.values()))
    if not layout.groups:
        if len(arms) == 2:
            return sorted(arms, key=lambda key: (key in names.CONTROLS, key))
        if len(arms) == 1:
            raise InputError(f"{column} has 1 arm ({found}); a comparison needs two")
        real = [plain(label) for label in arms.values() if not says_total(label)]
        first, *_, last = sorted(real or [""], key=is_control) * 2
        remedies = [Remedy({"groups": (first, last)})] if is_control(last) or len(real) == 2 else []
        raise Refusal(f"{column} has {len(arms)} arms ({found}); name two with --groups", remedies)
    keys = [key_meant(name, table.value_labels("group")) for name in layout.groups]
    for name, key in zip(layout.groups, keys, strict=True):
        if key not in arms:
            raise InputError(f"no {column} is {name}; its values are {found}")
    if keys[0] == keys[1]:
        raise InputError("--groups must name two different arms")
    return keys
