"""Rule 2: missing means one thing. Here are the values that may be missing, or another's twin."""

import difflib
import re

from optci.studies.counting import names
from optci.studies.counting.columns import Table
from optci.studies.counting.layout import FileLayout
from optci.studies.counting.outcomes import FAILURE, MISSING, SUCCESS, Outcomes
from optci.studies.counting.placing import Outline, Placing
from optci.studies.counting.study import Remedy
from optci.studies.counting.values import code_among, has_no_label, is_missing, listed, value_key
from optci.studies.doubts.spelling import looks_like, marked_twin, twins
from optci.studies.read.cells import is_error, is_number, is_words, plain

MOST_LABELS = 10_000
_MARK = re.compile(r"[–—…_*?.]+|--+|[^\W\d][./] ?[^\W\d]\.?")
"""The forms that a missing value has in any language: a dash, or initials such as k.A. and s/d."""


def warn_of_labels(table: Table, outline: Outline, layout: FileLayout) -> None:
    """Warn of an arm or stratum that may be missing, and of labels that only a mark tells apart."""
    for column in table.columns_of([] if layout.groups else ["group"]):
        marks = [one for one in column.values if is_missing(one) and not has_no_label(one)]
        if marks := [one for one in marks if plain(one).isalpha()]:
            text = f"Left out as missing, though it may be an arm: {column.name} {listed(marks)}."
            text += " If it is a label, name two arms with --groups."
            outline.warn(text, remedies=_as_missing(layout, column.name, marks))
    for column in table.columns_of(layout.strata_columns):
        values = column.values_in(table.kept)
        values = [one for one in values if one != "-" or "+" not in values]
        if marks := [*filter(is_missing, values), *code_among(values, shortest=2)]:
            text = f"Counted as a stratum, though it may be missing: {column.name} {listed(marks)}."
            text += " If it is a label, give --as-is."
            outline.warn(text, remedies=_as_missing(layout, column.name, marks))
    filtered = [
        one for at, one in table.columns.items() if at in map(table.sheet.column, layout.where)
    ]
    for column in [*table.columns_of(layout.labels), *filtered]:
        # Among studies and sites, names one letter apart are mostly different ones.
        is_term = layout.has_subjects_file and column.name in outline.by_names
        may_slip = is_term or column.name == outline.group_name
        if pair := twins(column.values[:MOST_LABELS], slips=may_slip):
            outline.warn(
                f"{pair[0]} and {pair[1]} count as two values of {column.name}, though only a mark "
                "or a slip tells them apart. Spell them alike, or give --as-is."
            )
    if table.ids and "id" in table.sheet.header.places and (pair := marked_twin(table.ids)):
        outline.warn(
            f"{pair[0]} and {pair[1]} count as two subjects, though only a mark tells them apart. "
            "Spell them alike, or give --as-is."
        )


def _as_missing(layout: FileLayout, name: str, marks: list[object]) -> list[Remedy]:
    missing = [*layout.missing, *(f"{name}={plain(mark)}" for mark in marks)]
    return [Remedy({"missing": missing}, "it is missing")]


def warn_of_failures(outcomes: Outcomes, outline: Outline) -> None:
    """Warn of values that are failures only because no option named them."""
    if outcomes.layout.failure:
        _warn_of_other_mark(outcomes, outline)
        return
    failures = outcomes.spellings(outcomes.counted, FAILURE)
    for value in outcomes.unseen():
        near = difflib.get_close_matches(value_key(value), map(value_key, failures), cutoff=0.8)
        if near and not is_number(value):
            outline.warn(
                f"No {outcomes.column} is {value}, and {near[0]} counts as a failure. Correct "
                "--success, or name the failures with --failure."
            )
            return
    cells = [cell for cell in outcomes.counted if outcomes.meaning(cell) == FAILURE]
    if alike := [one for one in cells if any(looks_like(one, s) for s in outcomes.named)]:
        outline.warn(
            f"These look like a success, but count as failures: {listed(alike)}. Add them to "
            "--success, or name the failures with --failure."
        )
    elif strays := _strays(outcomes, failures):
        outline.warn(
            f"{outcomes.column} has values unlike its others, which count as failures too: "
            f"{listed(strays)}. Name such values with --missing, or all failures with --failure."
        )


def _warn_of_other_mark(outcomes: Outcomes, outline: Outline) -> None:
    """The user made one mark for missing a failure, but the file has another in its place."""
    layout = outcomes.layout
    unseen = [
        one for one in layout.failure if is_missing(one) and value_key(one) not in outcomes.keys
    ]
    marks = outcomes.spellings([one for one in outcomes.counted if not is_error(one)], MISSING)
    if unseen and marks and not layout.missing:
        outline.warn(
            f"No {outcomes.column} is {listed(unseen)}, and {listed(marks)} is left out as "
            "missing. Name it with --failure or --missing.",
            remedies=[Remedy({"failure": [*layout.failure, *marks]}, "it is a failure")],
        )


def _strays(outcomes: Outcomes, failures: list[str]) -> list[str]:
    """Marks, codes among numbers, a lone word among numbers, and anything else among yes and no."""
    values = [*outcomes.spellings(outcomes.counted, SUCCESS), *failures]
    keys, codes = set(map(value_key, values)), code_among(values)
    alike = next((one for one in (names.YES, names.NO) if outcomes.success <= one), frozenset())
    is_yes_or_no = alike and keys & (names.YES | names.NO) - alike
    is_numeric = sum(map(is_number, keys)) >= max(2, len(keys) - 1)

    def is_stray(value: str) -> bool:
        if value_key(value) in names.YES | names.NO:
            return bool(is_yes_or_no) and value_key(value) in alike
        if is_numeric:  # Beside 1 and 0, a 2 may be on a scale.
            return is_words(value)
        return bool(is_yes_or_no)

    return [
        value for value in failures if value in codes or _MARK.fullmatch(value) or is_stray(value)
    ]


def warn_if_no_failure(outcomes: Outcomes, placing: Placing) -> None:
    """Warn if everyone counted is a success, as when only events are recorded."""
    if outcomes.layout.failure or outcomes.spellings(outcomes.counted, FAILURE):
        return
    missing = (cell for cell in outcomes.counted if outcomes.meaning(cell) == MISSING)
    marks = [plain(cell) for cell in missing if not is_error(cell)][:1]
    placing.outline.warn(
        f"No failure is left: every {outcomes.column} that counts is a success. Say what a failure "
        "is with --failure; or if the file lists only events, give everyone with --subjects FILE.",
        remedies=[Remedy({"failure": [one]}, f"{one or 'a blank'} is a failure") for one in marks],
    )
