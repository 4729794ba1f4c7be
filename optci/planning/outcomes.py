"""Sets of outcomes, kept as runs along the diagonals x + y = s.

A rejection region has a run or two on each diagonal, so its size grows with n and not with n m.
One proportion has a single diagonal, numbered 0, on which x is the number of an outcome.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from optci.core.arrays import Bools, Ints
from optci.core.parts.measure import Measure
from optci.core.parts.quantity import Counts
from optci.core.parts.two_counts import TwoCounts

STRIDE = 2**32
"""An outcome's key is s * STRIDE + x. This exceeds every count, so no run joins two diagonals."""


def has_two_counts(measure: Measure) -> bool:
    """Whether an outcome is x and y. Any other space has `OrderedOutcomes`."""
    return isinstance(measure.space, TwoCounts)


def all_totals(measure: Measure) -> range:
    """The numbers of the diagonals."""
    return range(measure.space.trials + 1 if has_two_counts(measure) else 1)


def ends(measure: Measure, total: Ints) -> tuple[Ints, Ints]:
    """The least x on some diagonals, and one past the greatest."""
    n, m = measure.space.sizes[0], measure.space.sizes[-1]
    if not has_two_counts(measure):
        return np.zeros_like(total), np.full_like(total, measure.space.size)
    return np.maximum(total - m, 0), np.minimum(total, n) + 1


def counts_at(measure: Measure, total: Ints, x: Ints) -> Counts:
    """The counts of a study with each of these outcomes."""
    n, m = (np.full_like(x, measure.space.sizes[at]) for at in (0, -1))
    if measure.space.design:
        return tuple(count[x] for count in measure.space.counts)
    if not has_two_counts(measure):
        return x, n
    if measure.two_counts.is_split:
        return np.zeros_like(x), x, total - x, n - total
    return x, n, total - x, m


def reversed_outcomes(measure: Measure, total: Ints, x: Ints) -> tuple[Ints, Ints]:
    """The diagonal and the x, in `measure.reflected`, of the outcomes with the opposite effect."""
    quantity = measure.quantity
    x, *y = quantity.outcome_of(quantity.reversed_counts(counts_at(measure, total, x)))
    return x + y[0] if y else total, x


@dataclass(frozen=True)
class OutcomeSet:
    """A set. `edges` are keys in rising order: where a run starts, one past its end, and so on."""

    edges: Ints

    @classmethod
    def of_runs(cls, total: Ints, start: Ints, stop: Ints) -> "OutcomeSet":
        """From runs that do not overlap, in any order. A run may be empty."""
        filled = start < stop
        base = total[filled] * STRIDE
        first, last = np.sort(base + start[filled]), np.sort(base + stop[filled])
        edges = np.stack([first, last], axis=1)
        apart = np.ones(edges.shape, dtype=bool)
        apart[1:, 0] = apart[:-1, 1] = first[1:] != last[:-1]
        return cls(edges[apart])

    @classmethod
    def of_each(cls, total: Ints, x: Ints) -> "OutcomeSet":
        """From different outcomes, in any order."""
        return cls.of_runs(total, x, x + 1)

    def __bool__(self) -> bool:
        return len(self.edges) > 0

    def __or__(self, other: "OutcomeSet") -> "OutcomeSet":
        return self._combined(other, np.logical_or)

    def __and__(self, other: "OutcomeSet") -> "OutcomeSet":
        return self._combined(other, np.logical_and)

    def __sub__(self, other: "OutcomeSet") -> "OutcomeSet":
        return self._combined(other, lambda ours, theirs: ours & ~theirs)

    def runs(self) -> tuple[Ints, Ints, Ints]:
        """Each run's diagonal, its least x, and one past its greatest."""
        total, start = np.divmod(self.edges[::2], STRIDE)
        return total, start, self.edges[1::2] - total * STRIDE

    def each(self) -> tuple[Ints, Ints]:
        """Each outcome's diagonal and x, in order."""
        total, start, stop = self.runs()
        lengths = stop - start
        before = np.cumsum(lengths) - lengths
        x = np.arange(lengths.sum()) + np.repeat(start - before, lengths)
        return np.repeat(total, lengths), x

    def reversed(self, measure: Measure) -> "OutcomeSet":
        """These outcomes of `measure`, as those with the opposite effect in its reflection."""
        total, start, stop = self.runs()
        new_total, greatest = reversed_outcomes(measure, total, start)
        return OutcomeSet.of_runs(new_total, greatest + 1 - (stop - start), greatest + 1)

    def _holds(self, keys: Ints) -> Bools:
        return np.asarray(np.searchsorted(self.edges, keys, side="right") % 2 == 1)

    def _combined(self, other: "OutcomeSet", rule: Callable[[Bools, Bools], Bools]) -> "OutcomeSet":
        keys = np.sort(np.concatenate([self.edges, other.edges]), kind="stable")
        inside = rule(self._holds(keys), other._holds(keys))
        changes = inside.copy()
        changes[1:] ^= inside[:-1]
        return OutcomeSet(keys[changes])


NO_OUTCOMES = OutcomeSet(np.empty(0, dtype=np.int64))
