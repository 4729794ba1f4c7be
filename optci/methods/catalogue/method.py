"""One way to make intervals: what it can do, and how large a problem it takes."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from optci.core.arrays import Floats
from optci.core.checks import LARGEST_COUNT
from optci.core.parts.design import Design
from optci.core.parts.measure import QUANTITIES, Measure
from optci.core.parts.quantity import Counts
from optci.core.running.progress import Progress, silent
from optci.methods.catalogue.inverted import Inversion, check_gamma


@dataclass(frozen=True)
class Method:
    """Each method is one function for the lower limit; the upper comes from the reversed counts.

    Attributes
    ----------
    function
        Gives the lower limit from a study's counts and an error rate. None if the whole table
        must be solved first.
    upper_function
        The same for the upper limit, if the quantity has no reversed counts.
    vectorised
        Whether `function` takes arrays.
    tails
        Whether it has a one-sided form. Then a two-sided interval spends alpha/2 on each side.
    largest
        The largest group for one interval.
    largest_table, most_outcomes
        The largest group for a table, and the largest (n + 1)(m + 1); 0 if it has no table.
    stored
        Whether its intervals are read from a four-digit table that is published or cached.
    takes_gamma
        Whether it is Berger and Boos's, whose `function` is made by `with_settings`.
    alpha_per_trial
        The smallest alpha that it serves, for each trial of the larger group.
    design
        How the one proportion is sampled, if it is not binomial. `function` then takes the sample
        space and the number of an outcome in place of the counts.
    floor
        The lowest coverage of `average`, once the level is known.
    """

    name: str
    function: Callable[..., Floats | float] | None
    exact: bool
    vectorised: bool = False
    tails: bool = True
    largest: int = LARGEST_COUNT
    largest_table: int = 200
    most_outcomes: int = 101 * 101
    stored: bool = False
    takes_gamma: bool = False
    alpha_per_trial: float = 0.0
    measure: str = ""
    upper_function: Callable[..., Floats | float] | None = None
    design: Design | None = None
    floor: float | None = None

    @property
    def uses_table(self) -> bool:
        """Whether one interval needs the whole table."""
        return self.function is None or self.stored

    @property
    def guards_every_nuisance(self) -> bool:
        """Whether it is Agresti-Min or Chan-Zhang."""
        return isinstance(self.function, Inversion) and not self.takes_gamma

    def has_kind(self, kind: str) -> bool:
        """Whether the method has that kind of interval."""
        return self.tails or kind == "two-sided"

    def has_table(self, n: Any, m: Any = 0) -> Any:
        """Whether it makes tables of these sizes, which may be arrays."""
        small = np.maximum(n, m) <= min(self.largest, self.largest_table)
        return small & ((n + 1) * (m + 1) <= self.most_outcomes)

    def has_interval(self, n: Any, m: Any = 0) -> Any:
        """Whether it gives an interval at these sizes, which may be arrays."""
        return self.has_table(n, m) if self.uses_table else np.maximum(n, m) <= self.largest

    def with_settings(self, alpha: float, kind: str, gamma: float | None) -> "Method":
        """The method as it runs. Berger-Boos has one test for two sides, and another for a tail."""
        if not self.takes_gamma:
            return self
        two_sided = kind == "two-sided"
        function = Inversion(self.measure, two_sided, check_gamma(gamma, alpha, kind))
        return replace(self, function=function, tails=not two_sided)

    def error_rate(self, alpha: float, kind: str) -> float:
        """What `function` is given."""
        return alpha / 2 if self.tails and kind in ("two-sided", "central") else alpha

    def lower_limits(self, counts: Counts, error: float, progress: Progress = silent) -> Floats:
        """The lower limits for flat arrays of counts."""
        assert self.function is not None
        if isinstance(self.function, Inversion):
            return self.function(*counts, error, progress=progress)
        if self.vectorised:
            return np.asarray(self.function(*counts, error))
        # Sorted by the last size first, so that what a method keeps for one size is reused.
        oriented = QUANTITIES[self.measure].oriented_counts(counts)
        cases, back = np.unique(np.stack(oriented[::-1], axis=1), axis=0, return_inverse=True)
        limits = np.empty(len(cases))
        for at, case in enumerate(cases[:, ::-1].tolist()):
            progress(self.name, at / len(cases))
            limits[at] = self.function(*case, error)
        return limits[back.ravel()]

    def upper_limits(self, counts: Counts, error: float, progress: Progress = silent) -> Floats:
        """The limits of `upper_function`."""
        return replace(self, function=self.upper_function).lower_limits(counts, error, progress)

    def table_limits(self, measure: Measure, error: float, progress: Progress) -> Floats:
        """The lower limit of every outcome, good to the digits of a table."""
        if not isinstance(self.function, Inversion):
            return self.lower_limits(measure.space.counts, error, progress)
        return self.function.table(measure, error, progress)
