"""What reading a file gives: its studies, with an account of how they were found."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

from optci.core.checks import InputError
from optci.studies.finding.ledger import Ledger
from optci.studies.finding.sheet import Sheet
from optci.studies.read.grid import Row

StudyCounts: TypeAlias = tuple[float, ...]
"""Whole numbers, but for times."""
EVENTS, SIZES = slice(0, None, 2), slice(1, None, 2)
"""Where the counts of groups have the events, and the sizes or times."""


class Remedy(NamedTuple):
    """Changes to a layout that may settle a doubt. No message shows them until they are tried.

    `condition` says when they are right, if the file cannot tell.
    """

    changes: Mapping[str, Any]
    condition: str = ""


class Refusal(InputError):
    """A file that other options may read."""

    def __init__(self, message: str, remedies: Sequence[Remedy] = ()) -> None:
        super().__init__(message)
        self.remedies = remedies


class Stratum(NamedTuple):
    """The label in each column of strata, and the counts."""

    labels: tuple[object, ...]
    counts: StudyCounts


@dataclass(slots=True)
class Study:
    """One row of the output, before any interval is added.

    Attributes
    ----------
    cells
        The file's own row; or, if rows were pooled, the labels and the counts.
    name
        What a message calls it: its number in the file, or its labels in words.
    counts
        In the order of the measure's counts, and summed over any strata. Empty if it has a fault.
    fault
        Why it can get no interval.
    labels
        If rows were pooled, the values of the `by` columns, and then the arms.
    rows_used, subjects_used
        How many rows of the file, and of any file of subjects, it comes from.
    missing
        If rows were pooled, how many in each group had no outcome.
    heading
        Otherwise, any heading that stands over its row.
    empty_strata
        The strata that it leaves out for an empty group.
    """

    cells: Row
    name: int | str
    counts: StudyCounts = ()
    fault: str = ""
    labels: tuple[object, ...] = ()
    strata: tuple[Stratum, ...] = ()
    warnings: tuple[str, ...] = ()
    rows_used: int = 1
    subjects_used: int = 0
    missing: tuple[int, ...] = ()
    heading: str = ""
    empty_strata: tuple[str, ...] = ()

    def warn(self, text: str) -> None:
        """Attach a doubt, which travels with the number."""
        if text not in self.warnings:
            self.warnings += (text,)


@dataclass
class Reading:
    """The studies of a file. `pooled` says that they are not simply its rows.

    If they are pooled, the first `label_columns` of the header are those of `by`. `remedies` are
    by the text of their doubt. With a control, each value of `by` has `comparisons` studies
    running. `success` names the successes, if outcomes were read.
    """

    sheet: Sheet
    header: Row
    studies: list[Study]
    ledger: Ledger
    pooled: bool
    notes: list[str] = field(default_factory=list)
    subjects_ledger: Ledger | None = None
    label_columns: int = 0
    strata_names: list[str] = field(default_factory=list)
    remedies: Mapping[str, Sequence[Remedy]] = field(default_factory=dict)
    comparisons: int = 1
    success: str | None = None

    def warn_all(self, text: str) -> None:
        """Attach a doubt about the whole file to every study."""
        for study in self.studies:
            study.warn(text)
