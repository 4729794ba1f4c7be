"""Sort the values of the outcome columns into success, failure and missing."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from optci.core.checks import InputError
from optci.studies.counting import names
from optci.studies.counting.layout import FileLayout
from optci.studies.counting.values import is_declared, key_meant, listed, value_key, with_synonyms
from optci.studies.read.cells import check_calculated, is_error, plain

SUCCESS, FAILURE, MISSING = 1, 0, -1
"""In this order, the largest of a subject's rows says whether any is a success."""


class NoSuccess(InputError):
    """The outcomes are not yes and no, and no option says what they are."""


class Outcomes:
    """The meaning of each value.

    `present` has every value of the file, and `counted` those of the rows that are used.
    """

    def __init__(
        self,
        present: Sequence[object],
        counted: Sequence[object],
        column: str,
        layout: FileLayout,
        labels: Mapping[Any, str],
    ) -> None:
        self.present, self.counted, self.column, self.layout = present, counted, column, layout
        for cell in counted:
            check_calculated(cell, column)
        self.keys = {value_key(cell) for cell in present if not is_error(cell)}
        self.named = {value: key_meant(value, labels) for value in layout.success}
        failure, missing = (
            {key_meant(value, labels) for value in values}
            for values in (layout.failure, layout.missing)
        )
        _check_lists(layout, set(self.named.values()), failure, missing)
        declared = {value_key(cell) for cell in present if is_declared(cell)}
        self.missing = (names.MISSING | declared | missing) - failure - set(self.named.values())
        if _dash_is_minus(self.keys) and "-" not in missing:
            self.missing -= {"-"}
        answers = {value_key(cell) for cell in counted if not is_error(cell)} - self.missing
        success = set(self.named.values()) or names.YES - failure - missing
        if not self.named and not answers <= success | names.NO | failure:
            raise NoSuccess(
                f"{column} has the values {self._answers()}; say which is a success with --success"
            )
        self.success = with_synonyms(success, answers) - failure - missing
        self.failure = with_synonyms(failure, answers) - self.success - missing
        self._check_named(answers)

    def meaning(self, cell: object) -> int:
        """`SUCCESS`, `FAILURE` or `MISSING`."""
        key = value_key(cell)
        if is_error(cell) or key in self.missing:
            return MISSING
        return SUCCESS if key in self.success else FAILURE

    @property
    def successes(self) -> list[str]:
        """The successes, as the file spells them."""
        return self.spellings(self.present, SUCCESS) or list(self.named) or ["yes"]

    def notes(self) -> list[str]:
        """What each value was taken for."""
        note = f"A success is {self.column} = {listed(self.successes)}"
        if failures := self.spellings(self.counted, FAILURE):
            note += f", and a failure is {listed(failures)}"
        notes = [f"{note}."]
        if missing := [value for value in self.spellings(self.counted, MISSING) if value]:
            notes.append(f"Taken as missing: {listed(missing)}.")
        if unseen := self.unseen():
            notes.append(f"No {self.column} is {listed(unseen)}.")
        return notes

    def _check_named(self, answers: set[str]) -> None:
        if self.layout.failure and (unlisted := answers - self.success - self.failure):
            values = [cell for cell in self.counted if value_key(cell) in unlisted]
            raise InputError(
                f"{self.column} has values in no list: {listed(values)}; "
                "add each to --success, --failure or --missing"
            )
        yes_or_no = answers | set(self.named.values()) <= names.YES | names.NO
        none_seen = self.named and len(self.unseen()) == len(self.named)
        if none_seen and not (yes_or_no or self.layout.failure):
            raise InputError(
                f"no {self.column} is {self.unseen()[0]}; its values are {self._answers()}"
            )

    def unseen(self) -> list[str]:
        """The successes that were named, and that no row has."""
        return [
            value
            for value, key in self.named.items()
            if self.keys.isdisjoint(with_synonyms([key], self.keys - self.missing))
        ]

    def _answers(self) -> str:
        cells = (cell for cell in self.counted if not is_error(cell))
        return listed([cell for cell in cells if value_key(cell) not in self.missing])

    def spellings(self, cells: Sequence[object], meaning: int) -> list[str]:
        """Those of these cells that have a meaning."""
        return list(dict.fromkeys(plain(cell) for cell in cells if self.meaning(cell) == meaning))


def _dash_is_minus(keys: set[str]) -> bool:
    """It is beside a plus; and beside grades such as ++ and 1+, if nothing else is the negative."""
    graded = any(re.fullmatch(r"\d?\++|\(\+\)|\+/?-|±", key) for key in keys)
    return "+" in keys or (graded and keys.isdisjoint(names.NEGATIVES))


def _check_lists(
    layout: FileLayout, success: set[str], failure: set[str], missing: set[str]
) -> None:
    if twice := sorted(failure & (success | missing)):
        other = "--success" if twice[0] in success else "--missing"
        raise InputError(f"{listed(twice[:1])} is in both --failure and {other}")
    if errors := [value for value in (*layout.success, *layout.failure) if is_error(value)]:
        raise InputError(f"{errors[0]} is an error, which is always missing; mend those cells")
