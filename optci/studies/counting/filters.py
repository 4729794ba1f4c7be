"""Options that name values of a column: the rows to keep, and the cells that are missing."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial

from optci.core.checks import InputError
from optci.studies.counting.layout import FileLayout
from optci.studies.counting.values import key_meant, listed, value_key, with_synonyms
from optci.studies.finding.header import letter
from optci.studies.finding.sheet import Sheet
from optci.studies.read.cells import DeclaredMissing, check_calculated, plain


@dataclass(frozen=True)
class Filter:
    """A row stays if its cell in one column is any of the values."""

    sheet: Sheet
    place: int
    values: Sequence[str]

    @property
    def reason(self) -> str:
        """For the ledger."""
        values = " or ".join(value or "empty" for value in self.values)
        return f"because {self.sheet.name_at(self.place)} is not {values}"

    def kept(self, cells: Iterable[object], notes: list[str]) -> set[object]:
        """Which of the column's cells stay. A value that none has gets a note, or is refused."""
        name = self.sheet.name_at(self.place)
        keys = {cell: value_key(cell) for cell in cells}
        for cell in keys:
            check_calculated(cell, name)
        present, labels = set(keys.values()), self.sheet.grid.value_labels.get(self.place, {})
        meant = {value: with_synonyms([key_meant(value, labels)], present) for value in self.values}
        unseen = [value for value, wanted in meant.items() if wanted.isdisjoint(present)]
        if keys and len(unseen) == len(meant):
            raise InputError(
                f"no {name} in {self.sheet.name} is {listed(unseen)}; "
                f"its values are {listed(list(keys))}"
            )
        if unseen:
            notes.append(f"No {name} in {self.sheet.name} is {listed(unseen)}.")
        wanted = set[str]().union(*meant.values())
        return {cell for cell, key in keys.items() if key in wanted}


def with_missing(layout: FileLayout, *sheets: Sheet) -> tuple[FileLayout, list[Sheet]]:
    """Have the sheets declare each COLUMN=VALUE missing. The layout keeps the missing outcomes."""
    outcomes, marked = [], [dict[int, set[str]]() for _ in sheets]
    for text in layout.missing:
        name, equals, value = text.partition("=")
        places = [sheet.column(name) if equals and name else None for sheet in sheets]
        if all(place is None for place in places):
            if not layout.outcomes:
                raise InputError(f"--missing needs a column {name}, and {sheets[0].name} has none")
            outcomes.append(text)
        elif places[0] in [sheets[0].header.places[role] for role in layout.outcome_columns]:
            outcomes.append(value)
        else:
            for sheet, place, keys in zip(sheets, places, marked, strict=True):
                if place is not None:
                    labels = sheet.grid.value_labels.get(place, {})
                    keys.setdefault(place, set()).add(key_meant(value, labels))
    cached = lru_cache(8192, typed=True)
    return replace(layout, missing=outcomes), [
        replace(sheet, recoded={at: cached(partial(_declared, one)) for at, one in keys.items()})
        for sheet, keys in zip(sheets, marked, strict=True)
    ]


def _declared(keys: set[str], cell: object) -> object:
    return DeclaredMissing(plain(cell)) if value_key(cell) in keys else cell


def filters_for(where: Mapping[str, Sequence[str]], *sheets: Sheet) -> list[list[Filter]]:
    """For each sheet, the filters whose column it has. One sheet's column may go by its letter."""
    by_place: list[dict[int, list[str]]] = [{} for _ in sheets]
    for name, values in where.items():
        places = [sheet.column(name) for sheet in sheets]
        letters = [letter(at) for at in range(len(sheets[0].header.cells))]
        if places == [None] and name in letters:
            places = [letters.index(name)]
        if all(place is None for place in places):
            columns = listed([cell for sheet in sheets for cell in sheet.header.cells], 80)
            raise InputError(f"--where needs a column {name}, and the columns are: {columns}")
        for found, place in zip(by_place, places, strict=True):
            if place is not None:
                found.setdefault(place, []).extend(values)
    return [
        [Filter(sheet, place, values) for place, values in found.items()]
        for sheet, found in zip(sheets, by_place, strict=True)
    ]
