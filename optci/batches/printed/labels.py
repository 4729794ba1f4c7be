"""What the arms and the rows of a batch are called, and under which headings the rows stand."""

import logging
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from optci.batches.printed.style import Style
from optci.core.checks import InputError
from optci.reports.table import printable
from optci.studies.counting.layout import FileLayout
from optci.studies.counting.study import Reading, Study
from optci.studies.counting.values import value_key
from optci.studies.finding.header import before_total
from optci.studies.read.cells import is_blank, is_words

MOST_LABEL_COLUMNS = 3
Path = tuple[str, ...]
"""The headings over a row, from the outermost, and last its own label."""


class Entry(NamedTuple):
    """A row, with the place `at` of its path; or a heading, for which that is None."""

    text: str
    depth: int
    at: int | None = None


class Labels:
    """`title` stands over the labels."""

    def __init__(self, reading: Reading, layout: FileLayout, style: Style) -> None:
        self.reading, self.layout, self.style = reading, layout, style
        self._places = self._label_places()
        self._is_nested = reading.pooled or self._first_column_repeats()
        names = [reading.header[at] for at in self._places]
        self.title = joined([*names, None if layout.compares_arms else layout.group])
        if style.group_names and reading.studies:
            self._check_names(reading.studies[0])

    def arms(self, study: Study) -> tuple[str, ...]:
        """The names of the two things that are compared; none for one group."""
        return self.style.group_names or self._arms_in_file(study)

    def note_names(self) -> None:
        """Say which arm gets which name, since no check can tell that they suit."""
        if self.style.group_names and self.reading.studies:
            pairs = zip(
                self._arms_in_file(self.reading.studies[0]), self.style.group_names, strict=True
            )
            logging.getLogger("optci").info(
                " ".join(f"{old} is shown as {new}." for old, new in pairs)
            )

    def path(self, study: Study, *, with_arms: bool = False) -> Path:
        """Where a study stands. `with_arms`, each comparison has a row under the labels."""
        cells = [study.cells[at] for at in self._places]
        if not self.reading.pooled:
            if study.heading and cells:  # The results repeat it before a label that stands twice.
                cells[0] = joined(cells[:1]).removeprefix(f"{study.heading}: ")
            outer = [study.heading, joined(cells[:1]) if self._is_nested else ""]
            return *filter(None, outer), joined(cells[self._is_nested :]) or f"Row {study.name}"
        if with_arms:
            cells.append(" vs ".join(self.arms(study)))
        elif not self.layout.compares_arms:
            cells += study.labels[len(cells) :]
        return tuple(joined([cell]) or "(blank)" for cell in cells) or (self.outcome,)

    @property
    def outcome(self) -> str:
        """The label of a result that has no other."""
        layout = self.layout
        if len(layout.outcomes) == 1:
            return layout.outcomes[0]
        return "Any event" if layout.has_subjects_file else "All"

    def _arms_in_file(self, study: Study) -> tuple[str, ...]:
        layout, sheet = self.layout, self.reading.sheet
        if layout.compares_arms:
            return tuple(joined([arm]) for arm in study.labels[-2:])
        if layout.paired:
            return tuple(layout.outcomes) or ("First", "Second")
        if not layout.two_arms:
            return ()
        if sheet.wanted.counts == ("x", "y"):  # A column that has its own totals is an arm.
            names = tuple(before_total(sheet.header.cells[sheet.header.places[r]]) for r in "xy")
            if all(names) and len(set(names)) == 2 and value_key(names[0]) != "x":
                return names
        return "Group 1", "Group 2"

    def _check_names(self, study: Study) -> None:
        """Names in the wrong order would give each arm the other's results."""
        arms = self._arms_in_file(study)
        for name, other in zip(self.style.group_names, arms[::-1], strict=True):
            if value_key(before_total(name) or name) == value_key(other):
                raise InputError(
                    f"group 1 is {arms[0]} and group 2 is {arms[1]}, so --group-names has {name} "
                    "in the wrong place; it renames the groups, and does not reorder them"
                )

    def _label_places(self) -> list[int]:
        """The columns that name a result: those before its counts, or else the first of words."""
        reading = self.reading
        if reading.pooled:
            return list(range(reading.label_columns))
        counts = set(reading.sheet.header.places.values())
        if min(counts) > 0:
            return list(range(min(*counts, MOST_LABEL_COLUMNS)))
        others = (at for at in range(len(reading.header)) if at not in counts)
        return [at for at in others if any(is_words(one.cells[at]) for one in reading.studies)][:1]

    def _first_column_repeats(self) -> bool:
        """As a body system does beside its terms."""
        if len(self._places) < 2:
            return False
        cells = [study.cells[self._places[0]] for study in self.reading.studies]
        return all(map(is_words, cells)) and len(set(cells)) < len(cells)


def outline(paths: Sequence[Path]) -> list[Entry]:
    """Each heading where it first comes, with all its rows under it.

    >>> [entry.text for entry in outline([("Skin", "Rash"), ("Gut", "Nausea"), ("Skin", "Itch")])]
    ['Skin', 'Rash', 'Itch', 'Gut', 'Nausea']
    """

    def entries(places: Sequence[int], depth: int) -> Iterator[Entry]:
        groups: dict[str | int, list[int]] = {}
        for at in places:
            groups.setdefault(paths[at][depth] if paths[at][depth + 1 :] else at, []).append(at)
        for key, under in groups.items():
            if isinstance(key, int):
                yield Entry(paths[key][depth], depth, key)
            else:
                yield Entry(key, depth)
                yield from entries(under, depth + 1)

    return list(entries(range(len(paths)), 0))


def joined(cells: Sequence[object]) -> str:
    """Some cells as one label. A date has no time of midnight."""
    texts = (printable(str(cell)) for cell in cells if not is_blank(cell))
    return ", ".join(text.removesuffix(" 00:00:00") for text in texts)
