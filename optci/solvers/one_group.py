"""One proportion as the search sees it: two groups, of which the second is empty."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from optci.core.arrays import Floats, Ints
from optci.core.parts.measure import Measure
from optci.core.parts.quantity import Counts
from optci.core.parts.sample_space import Point
from optci.measures.proportion import ProportionParameter
from optci.measures.two_groups import TwoBinomials


@dataclass(frozen=True)
class _FirstProportion(ProportionParameter):
    def point(self, effect: Any, position: Any) -> Point:
        (p,) = super().point(effect, position)
        return p, np.zeros_like(p)

    def estimate_fraction(self, counts: Counts) -> tuple[Ints, Ints]:
        return super().estimate_fraction(counts[:2])

    def score(self, outcome: tuple[Any, ...], effect: Any) -> Floats:
        return super().score(outcome[:1], effect)


@dataclass(frozen=True)
class _OneGroup(Measure):
    @property
    def reflected(self) -> Measure:
        return self


@lru_cache(maxsize=8)
def with_two_counts(measure: Measure) -> Measure:
    """A measure with the same outcomes and effects, whose probabilities have two factors."""
    if len(measure.space.outcome_names) == 2:
        return measure
    space = TwoBinomials((measure.space.trials, 0), None)
    return _OneGroup(measure.quantity, space, _FirstProportion(space))
