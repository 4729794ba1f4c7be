"""What the measures of two independent groups share: x successes in n trials, and y in m."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from optci.core.arrays import Floats, Ints
from optci.core.binomial import beta_binomial
from optci.core.parts.lookup import StudyForm
from optci.core.parts.quantity import Counts, Quantity
from optci.core.parts.sample_space import Monomial, multinomials
from optci.core.parts.two_counts import TwoCounts

TWO_GROUPS = StudyForm(
    labels=(
        "Events in group 1 (x)",
        "Size of group 1 (n)",
        "Events in group 2 (y)",
        "Size of group 2 (m)",
    ),
    study={"x": "{x}", "n": "{n}", "y": "{y}", "m": "{m}"},
    groups={"Group 1": ("{x}", "{n}"), "Group 2": ("{y}", "{m}")},
    example=lambda n, m: (n * 7 // 9, n, m // 6, m),
    ceilings=(("{x}", "{n}"), ("{y}", "{m}")),
    place="{x}*({m}+1)+{y}",
    largest_y="{m}",
    counts_phrase="{0} vs {1}",
    legend="x counts the events in group 1, and y those in group 2.",
    sheet_rows=("Group 1 (x of n)", "Group 2 (y of m)"),
    sheet_legend="x of n and y of m are the successes and the trials in groups 1 and 2.",
    sheet_incomplete="Enter all four counts.",
)


class TwoGroups(Quantity):
    """A comparison of two independent groups."""

    count_names, size_names = ("x", "n", "y", "m"), ("n", "m")
    outcome_template = (
        "x is the number of successes in group 1 (of {n}), and y in group 2 (of {m})."
    )
    sizes_template, sizes_phrase = "n = {n}, m = {m}", "groups of {n} and {m}"

    def sizes_of(self, counts: Counts) -> Counts:
        return counts[1::2]

    def outcome_of(self, counts: Counts) -> Counts:
        return counts[::2]


class Reversible(TwoGroups):
    """Trading successes with failures reverses the effect, and so does swapping the groups."""

    def reversed_counts(self, counts: Counts) -> Counts:
        x, n, y, m = counts
        return n - x, n, m - y, m

    def oriented_counts(self, counts: Counts) -> Counts:
        x, n, y, m = counts
        swap = (n < m) | ((n == m) & (x + y > n))
        return tuple(np.where(swap, [m - y, m, n - x, n], counts))


@dataclass(frozen=True)
class TwoBinomials(TwoCounts):
    """Two independent binomial counts."""

    point_names, is_split = ("p1", "p2"), False

    def cells(self, *point: Any) -> list[Any]:
        p1, p2 = point
        return [p1, 1 - p1, p2, 1 - p2]

    def monomials(self) -> list[Monomial]:
        x, n, y, m = self.counts
        return multinomials(x, n - x, y, m - y)

    def prior_probabilities(self, prior: Sequence[float]) -> Floats:
        (n, m), (a1, b1, a2, b2) = self.sizes, prior
        return np.outer(beta_binomial(n, a1, b1), beta_binomial(m, a2, b2)).ravel()

    def chances(self, p1: Floats, p2: Floats) -> tuple[Floats, Floats]:
        return p1, p2

    @property
    def second_sizes(self) -> range:
        return range(self.sizes[1], self.sizes[1] + 1)

    @property
    def rows_and_columns(self) -> tuple[Ints, ...]:
        return self.outcomes

    def matrix(self, regions: np.ndarray) -> Floats:
        return regions.reshape(*regions.shape[:-1], *self.shape).astype(float)

    def probability_and_parts(
        self, region: np.ndarray, outcomes: list[int], p1: Floats, p2: Floats
    ) -> tuple[Floats, Floats]:
        (first, second), (x, y) = self.factors(p1, p2), self.outcomes
        parts = first[:, x[outcomes]] * second[:, y[outcomes]]
        return np.einsum("iy,iy->i", first @ self.matrix(region), second), parts
