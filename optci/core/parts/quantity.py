"""What is estimated: its counts, its estimate and scale, and how people read about it."""

from abc import ABC, abstractmethod
from typing import ClassVar, TypeAlias

from optci.core.arrays import Floats, Ints
from optci.core.parts.lookup import Lookup
from optci.core.parts.scales import Scale

Counts: TypeAlias = tuple[Ints, ...]
"""Arrays of observed counts, in the order of `Quantity.count_names`. Times are floats."""

Size: TypeAlias = tuple[int, int | None]
"""n, and m if the measure has one."""


class Quantity(ABC):
    """The part of a measure that does not depend on any sizes.

    Attributes
    ----------
    name, label
        What options and files call it, and how a report writes it.
    count_names, size_names
        The counts that one study has, and the sizes that follow from them.
    has_times
        Whether its sizes are times, which may be fractions, and do not limit the counts.
    extreme_null
        A null value lies within this and its inverse, if the scale has no end.
    why_no_table
        What follows its name in a refusal, if it has no finite sample space.
    is_implied
        Whether the sizes alone suggest it, so that nobody has to name it.
    outcome_template, sizes_template, sizes_phrase
        What an outcome is; the sizes in a title; and the sizes in a sentence. Each takes n and m,
        and only a measure with tables needs them.
    is_comparison
        Whether it compares two things, and so has a value of no effect.
    complement
        The name and the label of 1 minus the quantity, if people report that too.
    outcome_needs_words
        Whether a reader could take x and y for something else.
    lookup
        Its words and formulas in the lookup page and workbook; None if it has no tables.
    """

    name: ClassVar[str]
    label: ClassVar[str]
    scale: ClassVar[Scale]
    count_names: ClassVar[tuple[str, ...]]
    size_names: ClassVar[tuple[str, ...]]
    has_times: ClassVar[bool] = False
    extreme_null: ClassVar[float] = 1e30
    why_no_table: ClassVar[str] = "has no largest count"
    is_implied: ClassVar[bool] = False
    is_comparison: ClassVar[bool] = True
    complement: ClassVar[tuple[str, str] | None] = None
    outcome_template: ClassVar[str]
    sizes_template: ClassVar[str]
    sizes_phrase: ClassVar[str]
    outcome_needs_words: ClassVar[bool] = False
    lookup: ClassVar[Lookup | None] = None

    @property
    def has_m(self) -> bool:
        """Whether there is a second size."""
        return "m" in self.size_names

    @property
    def time_names(self) -> tuple[str, ...]:
        """Those of `count_names` that are times."""
        return self.size_names if self.has_times else ()

    @property
    def is_difference(self) -> bool:
        """Whether it is one thing less another, so that its inverse is a number needed to treat."""
        return self.is_comparison and self.scale.null == 0

    @abstractmethod
    def sizes_of(self, counts: Counts) -> Counts:
        """The values of `size_names`."""

    @abstractmethod
    def outcome_of(self, counts: Counts) -> Counts:
        """The counts that are random once the sizes are given."""

    @abstractmethod
    def estimate_of(self, counts: Counts) -> Floats:
        """The estimate as it is reported; NaN if it is undefined."""

    def reversed_counts(self, counts: Counts) -> Counts:
        """Counts with the opposite effect, whose lower limit gives the upper limit of these.

        If there are none, as for one rate, each method and test must serve both sides itself.
        """
        raise NotImplementedError(f"measure {self.name} has no opposite")

    def oriented_counts(self, counts: Counts) -> Counts:
        """One choice among counts that show the same effect, so that they get the same limit."""
        return counts
