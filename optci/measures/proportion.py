"""One proportion p. It has no nuisance parameter, so every position is the same point."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from optci.core.arrays import Bools, Floats, Ints
from optci.core.binomial import pmf, rounding_allowance
from optci.core.parts.lookup import Lookup, StudyForm
from optci.core.parts.parameter import Parameter
from optci.core.parts.quantity import Counts, Quantity
from optci.core.parts.sample_space import Point, RegionSums, SampleSpace
from optci.core.parts.scales import UNIT
from optci.measures.curvature import Group, binomial_rise

TERMS_AT_ONCE = 200_000

ONE_GROUP = StudyForm(
    labels=("Successes (x)", "Trials (n)"),
    study={"x": "{x}", "n": "{n}"},
    groups={"Successes": ("{x}", "{n}")},
    example=lambda n, _: (n * 7 // 9, n),
    ceilings=(("{x}", "{n}"),),
    place="{x}",
    largest_y="0",
    counts_phrase="{0}",
    range_phrase="one proportion with n of {}",
    legend="x counts the successes.",
    sheet_rows=("Group (x of n)",),
    sheet_legend="x of n are the successes and the trials.",
    sheet_incomplete="Enter both y and m, or neither for one proportion.",
)


class Proportion(Quantity):
    name, label, scale, is_implied = "proportion", "p", UNIT, True
    is_comparison = False
    count_names, size_names = ("x", "n"), ("n",)
    outcome_template = "x is the number of successes in {n} trials."
    sizes_template, sizes_phrase = "n = {n}", "{n} trials"
    lookup = Lookup(
        form=ONE_GROUP,
        menu="One proportion",
        noun="proportion",
        estimate=("{x}", "{n}"),
        opposite={"x": "{n}-{x}"},
        approximation="Wilson",
        approximation_script="wilsonLimit",
        solved_up_to=2000,
    )

    def sizes_of(self, counts: Counts) -> Counts:
        return counts[1:]

    def outcome_of(self, counts: Counts) -> Counts:
        return counts[:1]

    def estimate_of(self, counts: Counts) -> Floats:
        x, n = counts
        return x / n

    def reversed_counts(self, counts: Counts) -> Counts:
        x, n = counts
        return n - x, n


@dataclass(frozen=True)
class OneBinomial(SampleSpace):
    """One binomial count."""

    outcome_names, point_names = ("x",), ("p",)

    @property
    def neighbours(self) -> tuple[Ints, Ints]:
        padded = np.pad(self.index, 1, constant_values=-1)
        return padded[:-2, None], padded[2:, None]

    def cells(self, *point: Any) -> list[Any]:
        (p,) = point
        return [p, 1 - p]

    @property
    def cell_counts(self) -> Ints:
        x, n = self.counts
        return np.stack([x, n - x], axis=1)

    def probability(self, region: np.ndarray, *point: Floats) -> Floats:
        return np.asarray(pmf(self.trials, *point) @ region.astype(float))

    def region_sums(self, regions: Bools) -> RegionSums:
        at_once = 1 + TERMS_AT_ONCE // self.size

        def sums(region: Ints, point: Point) -> Floats:
            values = np.empty(len(region))
            for start in range(0, len(region), at_once):
                part = slice(start, start + at_once)
                terms = pmf(self.trials, point[0][part])
                values[part] = np.einsum("ix,ix->i", terms, regions[region[part]])
            return values

        return sums

    @property
    def allowance(self) -> float:
        return rounding_allowance(self.trials)


@dataclass(frozen=True)
class ProportionParameter(Parameter):
    def point(self, effect: Any, position: Any) -> Point:
        return (np.asarray((1 + effect) / 2 + 0 * position),)

    def value_at(self, *point: Any) -> Any:
        return point[0]

    def exact_point(self, value: Any, position: Fraction) -> Any:
        return (value,)

    def positions(self, count: int, *, half: bool = False) -> Floats:
        return np.zeros(2)

    def rise(self, effects: Floats, positions: Floats, highest: Floats) -> Floats:
        near, far = effects
        move = np.stack([(far - near) / 2, 0 * near], axis=1)
        group = Group(self.space.trials, (1 + near) / 2, (1 - far) / 2, move)
        return binomial_rise([group], highest)

    def estimate_fraction(self, counts: Counts) -> tuple[Ints, Ints]:
        x, n = counts
        return 2 * x - n, n

    def score(self, outcome: tuple[Any, ...], effect: Any) -> Floats:
        (x,), n = outcome, self.space.trials
        variance = np.maximum(n * (1 - effect) * (1 + effect), 1e-200)
        score: Floats = (2 * x - n * (1 + effect)) / np.sqrt(variance)
        return score

    def score_at(self, outcome: tuple[Any, ...], value: Any) -> Floats:
        return self.score(outcome, 2 * value - 1)
