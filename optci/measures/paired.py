"""The difference of two proportions in n pairs.

An outcome is the two discordant counts: x pairs with a success in the first alone, and y in the
second alone. Its point is their probabilities, whose difference is that of the two proportions.
The number discordant is binomial, and so is its split.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from optci.core.arrays import Floats, Ints
from optci.core.binomial import pmf
from optci.core.parts.lookup import Lookup, StudyForm
from optci.core.parts.parameter import Cells, NullLine, Parameter
from optci.core.parts.quantity import Counts, Quantity
from optci.core.parts.sample_space import Monomial, Point, multinomials
from optci.core.parts.scales import SIGNED
from optci.core.parts.two_counts import TwoCounts
from optci.measures.curvature import LARGE, away_from_zero, likely_counts, smaller_rise

ALL_PAIRS = "{both}+{first_only}+{second_only}+{neither}"
PAIRS = StudyForm(
    labels=(
        "Pairs with the event in both",
        "In the first only",
        "In the second only",
        "In neither",
    ),
    study={"x": "{first_only}", "n": ALL_PAIRS, "y": "{second_only}"},
    groups={
        "First": ("{both}+{first_only}", ALL_PAIRS),
        "Second": ("{both}+{second_only}", ALL_PAIRS),
    },
    example=lambda n, _: (n - n // 2 - 2 * (n // 6), n // 2, n // 6, n // 6),
    ceilings=(("{x}+{y}", "{n}"),),
    too_many="There cannot be more discordant pairs than pairs.",
    no_trials="There must be at least one pair.",
    place="{x}*(2*{n}+3-{x})/2+{y}",
    largest_y="{n}",
    counts_phrase="{0} vs {1}, with {x} in the first only and {y} in the second only",
    range_phrase="{} pairs",
    legend="x pairs have the event in the first only, and y in the second only.",
    sheet_columns=("Discordant", "Pairs"),
    sheet_rows=("First alone (x of n)", "Second alone (y)"),
    sheet_legend="Of n pairs, x have a success in the first alone, and y in the second alone.",
    sheet_incomplete="For pairs, enter x, y and n alone.",
)


class PairedDifference(Quantity):
    name, label, scale = "paired", "paired p1 - p2", SIGNED
    count_names, size_names = ("both", "first_only", "second_only", "neither"), ("n",)
    outcome_template = "x pairs have a success in the first alone, and y in the second alone."
    outcome_needs_words = True
    sizes_template, sizes_phrase = "n = {n} pairs", "{n} pairs"
    lookup = Lookup(
        form=PAIRS,
        menu="Paired difference",
        noun="paired difference in proportions",
        estimate=("{x}-{y}", "{n}"),
        opposite={"x": "{y}", "y": "{x}"},
        approximation="Tango",
        approximation_script="tangoLimit",
        solved_up_to=100,
    )

    def sizes_of(self, counts: Counts) -> Counts:
        return (counts[0] + counts[1] + counts[2] + counts[3],)

    def outcome_of(self, counts: Counts) -> Counts:
        return counts[1:3]

    def estimate_of(self, counts: Counts) -> Floats:
        (x, y), (n,) = self.outcome_of(counts), self.sizes_of(counts)
        return (x - y) / n

    def reversed_counts(self, counts: Counts) -> Counts:
        both, x, y, neither = counts
        return both, y, x, neither


@dataclass(frozen=True)
class Pairs(TwoCounts):
    """The two discordant counts of n pairs."""

    point_names, is_split = ("p10", "p01"), True

    @property
    def shape(self) -> tuple[int, ...]:
        return self.trials + 1, self.trials + 1

    @property
    def size(self) -> int:
        return (self.trials + 1) * (self.trials + 2) // 2

    @cached_property
    def index(self) -> Ints:
        possible = np.indices(self.shape).sum(axis=0) <= self.trials
        return np.where(possible, possible.cumsum().reshape(self.shape) - 1, -1)

    @property
    def counts(self) -> Counts:
        x, y = self.outcomes
        return 0 * x, x, y, self.trials - x - y

    def cells(self, *point: Any) -> list[Any]:
        p1, p2 = point
        return [p1, p2, 1 - p1 - p2]

    def monomials(self) -> list[Monomial]:
        return multinomials(*self.counts[1:])

    def chances(self, p1: Floats, p2: Floats) -> tuple[Floats, Floats]:
        return np.minimum(p1 + p2, 1), p1 / np.maximum(p1 + p2, 1e-300)

    @property
    def second_sizes(self) -> range:
        return range(self.trials + 1)

    @cached_property
    def rows_and_columns(self) -> tuple[Ints, ...]:
        x, y = self.outcomes
        return x + y, (x + y) * (x + y + 1) // 2 + x

    def probability_and_parts(
        self, region: np.ndarray, outcomes: list[int], p1: Floats, p2: Floats
    ) -> tuple[Floats, Floats]:
        (u, v), (x, y) = self.chances(p1, p2), (count[outcomes].tolist() for count in self.outcomes)
        first = pmf(self.trials, u)
        parts = [first[:, a + b] * pmf(a + b, v)[:, a] for a, b in zip(x, y, strict=True)]
        return self.probability(region, p1, p2), np.stack(parts, axis=1)

    def matrix(self, regions: np.ndarray) -> Floats:
        """A split of s pairs is a sample of s from a split of all n, so one size serves all."""
        flat = regions.reshape(-1, self.size).astype(float)
        rows = [flat[:, outcomes] @ shares for outcomes, shares in self._samples]
        return np.stack(rows, axis=1).reshape(*regions.shape[:-1], *self.shape)

    @cached_property
    def _samples(self) -> list[tuple[Ints, Floats]]:
        """For each s: its outcomes, and the chance of x in s draws from n of which j are first."""
        found: list[tuple[Ints, Floats]] = []
        shares: Floats = np.eye(self.trials + 1)
        for s in range(self.trials, -1, -1):
            x = np.arange(s + 1)
            found.append((self.index[x, s - x], shares))
            kept = (s - x[:, None]) / max(s, 1)  # The chance that the draw put back is a second.
            shares = shares[:-1] * kept[:-1] + shares[1:] * (1 - kept[1:])
        return found[::-1]


def _fit(x: float, y: float, n: float, _: float, delta: float) -> Cells:
    """The rarer discordant cell and the concordant one each solve a quadratic (Tango)."""
    gap, room = abs(delta), 1 - abs(delta)
    common, rare = (x, y) if delta >= 0 else (y, x)
    concordant = n - x - y
    linear = common * room + rare * (1 - 3 * gap) - 2 * concordant * gap
    root = math.sqrt(linear * linear + 8 * n * rare * gap * room)
    p = (linear + root) / (4 * n) if linear >= 0 else 2 * rare * gap * room / (root - linear)
    q = common * room + rare * (1 + gap) + 2 * concordant + root
    q = 2 * concordant * room * (1 + gap) / max(q, 1e-200)
    return (p + gap, q, p, 0.0) if delta >= 0 else (p, q, p + gap, 0.0)


def _cells(delta: float, position: float) -> Cells:
    gap, odds = abs(delta), math.exp(position)
    q = max(1 - gap, 1e-30) / (1 + odds)
    p = q * odds / 2
    return (p + gap, q, p, 0.0) if delta >= 0 else (p, q, p + gap, 0.0)


@dataclass(frozen=True)
class PairedParameter(Parameter):
    null_line = NullLine(_fit, _cells)

    def estimate_fraction(self, counts: Counts) -> tuple[Ints, Ints]:
        both, x, y, neither = counts
        return x - y, both + x + y + neither

    @cached_property
    def opposites(self) -> Ints:
        return np.asarray(self.space.index[self.space.outcomes[::-1]])

    def reflected_position(self, position: Any) -> Any:
        return position

    def point(self, effect: Any, position: Any) -> Point:
        rarer = (1 - np.abs(effect)) * position / 2
        return rarer + np.maximum(effect, 0), rarer + np.maximum(np.negative(effect), 0)

    def value_at(self, *point: Any) -> Any:
        p1, p2 = point
        return p1 - p2

    def exact_point(self, value: Any, position: Fraction) -> Any:
        rarer = (1 - abs(value)) * position / 2
        return rarer + max(value, 0), rarer + max(-value, 0)

    def rise(self, effects: Floats, positions: Floats, highest: Floats) -> Floats:
        (near, far), (start, stop), n = effects, positions, self.space.trials
        across, along = far - near, (1 - near) * (stop - start)
        least = [near + (1 - near) * start / 2, (1 - far) * start / 2, (1 - far) * (1 - stop)]
        moves = [
            [(1 - start / 2) * across, along / 2],
            [stop / 2 * across, along / 2],
            [(1 - start) * across, along],
        ]
        edge, move = away_from_zero(np.array(least))[:, None], np.array(moves)  # [cell, axis, box]
        information = n * (move**2 / edge).sum(axis=0)
        curvature = np.minimum(information, (n * move.sum(axis=0)) ** 2 / 2)
        steep = n * ((move / edge) ** 2).max(axis=0)
        if n > LARGE:
            counts = likely_counts(n, edge + move.sum(axis=1, keepdims=True))
            steep = np.minimum(steep, (counts * (move / edge) ** 2).sum(axis=0))
        return smaller_rise(curvature.T, steep.T, highest)

    def score(self, outcome: tuple[Any, ...], effect: Any) -> Floats:
        (x, y), n = outcome, self.space.trials
        return tango_score(x, y, n, effect)


def tango_score(x: Any, y: Any, n: Any, delta: Any) -> Floats:
    """Tango, Equivalence test and confidence interval for the difference in proportions for the
    paired-sample design."""
    size, sign = np.abs(delta), np.where(delta < 0, -1, 1)
    b = x + y - (2 * n - sign * (x - y)) * size
    spread = size * (1 - size)
    rarer = (b + np.sqrt(b * b + 8 * spread * n * np.where(delta < 0, x, y))) / (4 * n)
    distance = (x - y) / n - delta
    variance = np.maximum((2 * rarer + spread) / n, 1e-200)
    score: Floats = distance * (abs(distance) >= 1e-14) / np.sqrt(variance)
    return score
