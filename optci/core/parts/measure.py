"""A measure at given sizes: a quantity, a sample space and a parameter, put together."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from optci.core.arrays import Floats, Ints
from optci.core.checks import InputError, in_series
from optci.core.parts.design import Design
from optci.core.parts.ordered import OrderedOutcomes
from optci.core.parts.parameter import Parameter
from optci.core.parts.quantity import Counts, Quantity, Size
from optci.core.parts.sample_space import SampleSpace
from optci.core.parts.scales import Scale
from optci.core.parts.two_counts import TwoCounts

QUANTITIES: dict[str, Quantity] = {}
"""Every measure's quantity, by its name. `optci.measures` fills it."""

FINITE: dict[str, tuple[type[SampleSpace], type[Parameter]]] = {}
"""The other two parts, for each measure that has a finite sample space and so has tables."""

DESIGNS: dict[type[Design], type[OrderedOutcomes]] = {}
"""The sample space that each design gives one proportion, in place of the binomial."""


@dataclass(frozen=True)
class Measure:
    """Make one with `measure_for`."""

    quantity: Quantity
    space: SampleSpace
    parameter: Parameter

    @property
    def scale(self) -> Scale:
        """How the quantity is written."""
        return self.quantity.scale

    @property
    def two_counts(self) -> TwoCounts:
        """The sample space, for work that needs both x and y."""
        assert isinstance(self.space, TwoCounts)
        return self.space

    @property
    def ordered(self) -> OrderedOutcomes:
        """The sample space, for work that needs a single parameter."""
        assert isinstance(self.space, OrderedOutcomes)
        return self.space

    @property
    def reflected(self) -> "Measure":
        """The problem whose lower limits are the opposites of the upper limits here."""
        design = self.space.design and self.space.design.reflected
        return measure_for(self.quantity.name, *self.parameter.reflected_sizes, design=design)

    @property
    def swapped(self) -> "Measure":
        """The problem with its groups in the other order."""
        return measure_for(self.quantity.name, *self.space.sizes[::-1])

    def estimated_effects(self, counts: Counts) -> Floats:
        """The estimates on the bounded scale; -1 if undefined, which rules nothing out."""
        if self.scale.is_bounded_scale:
            return self.quantity.estimate_of(counts)
        numerator, denominator = self.parameter.estimate_fraction(counts)
        return np.where(denominator, numerator, -1) / np.maximum(denominator, 1)

    def estimate_steps(self, steps: int) -> tuple[Ints, Ints]:
        """Each outcome's estimated effect in whole steps: rounded down, and to the nearest.

        Halves go down, and an undefined estimate gets -steps.
        """
        top, bottom = self.parameter.estimate_fraction(self.space.counts)
        top, bottom = np.where(bottom, top, -1), np.maximum(bottom, 1)
        return top * steps // bottom, -((bottom - 2 * steps * top) // (2 * bottom))


def size_of(measure: Measure) -> Size:
    """n and m, as requests and files have them."""
    n, *others = measure.space.sizes
    return n, others[0] if others else None


def implied_measure(*, has_m: bool) -> str:
    """The measure that is meant when none is named."""
    return next(name for name, one in QUANTITIES.items() if one.is_implied and one.has_m == has_m)


def measures_with(count_names: Iterable[str]) -> list[str]:
    """The measures that have just these counts. The first is meant when none is named."""
    names = set(count_names)
    return [name for name, one in QUANTITIES.items() if set(one.count_names) == names]


def check_finite(name: str) -> str:
    """Refuse a measure that has no table of all outcomes."""
    if name not in FINITE:
        raise InputError(
            f"measure {name} {QUANTITIES[name].why_no_table}, so it has no table of all outcomes; "
            "ci, test and batch take it"
        )
    return name


def design_from(options: Mapping[str, Any], measure: str) -> Design | None:
    """The design that some of these options ask for, if any does."""
    named = {
        kind: {name: options[name] for name in kind.option_names() if options.get(name) is not None}
        for kind in DESIGNS
    }
    asked = {kind: given for kind, given in named.items() if given}
    if not asked:
        return None
    names = [next(iter(given)) for given in asked.values()]
    if names[1:]:
        raise InputError(f"{in_series(names)} are different designs; give one of them")
    if measure != implied_measure(has_m=False):
        raise InputError(f"{names[0]} is for one proportion, not measure {measure}")
    ((kind, given),) = asked.items()
    return kind.checked(given)


def design_option_names() -> list[str]:
    """The options of every design."""
    return [name for kind in DESIGNS for name in kind.option_names()]


def located(design: Design, x: int, n: int) -> tuple[Measure, int]:
    """The measure that has a study of x in n, and the number of its outcome there."""
    measure = measure_for(implied_measure(has_m=False), design.size_for_study(n), design=design)
    counts = {"x": x, "n": n}
    return measure, measure.space.number_of([counts[name] for name in measure.space.outcome_names])


def measure_for(name: str, *sizes: int | None, design: Design | None = None) -> Measure:
    """The measure at n and m, with whatever it has already worked out. A missing m may be None."""
    return _measure_for(name, tuple(int(size) for size in sizes if size is not None), design)


@lru_cache(maxsize=32)
def _measure_for(name: str, sizes: tuple[int, ...], design: Design | None) -> Measure:
    space_type, parameter_type = FINITE[check_finite(name)]
    space = (space_type if design is None else DESIGNS[type(design)])(sizes, design)
    return Measure(QUANTITIES[name], space, parameter_type(space))
