"""One proportion in a trial with looks, which may stop early for futility or for success.

Outcomes are the stops (x, n), in the stagewise order of Jennison & Turnbull, Group sequential
methods with applications to clinical trials: the stops for futility, earliest first; the last
stage; and the stops for success, latest first.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple, Self

import numpy as np

from optci.core.arrays import Floats, Ints
from optci.core.binomial import rounding_allowance
from optci.core.checks import InputError, check_count, either, in_series
from optci.core.parts.design import Design
from optci.core.parts.ordered import OrderedOutcomes
from optci.core.parts.quantity import Counts, Quantity
from optci.core.parts.sample_space import Monomial

MOST_SUBJECTS = 2000


@dataclass(frozen=True)
class Stages(Design):
    """Looks at these cumulative sizes, with bounds at every look but the last.

    The trial stops with at most `futility` successes, or with at least `early_success`.
    """

    stages: tuple[int, ...]
    futility: tuple[int | None, ...]
    early_success: tuple[int | None, ...]

    name, takes_prior = "stages", True
    optimal_among = (
        " of four decimals that is monotone in the stagewise order and contains its estimates"
    )

    @classmethod
    def checked(cls, given: dict[str, Any]) -> Self:
        if "stages" not in given:
            raise InputError(f"{next(iter(given))} needs stages, the cumulative size at each look")
        stages = _check_stages(given["stages"])
        futility, success = (
            _check_bounds(given.get(name), name, len(stages) - 1)
            for name in ("futility", "early_success")
        )
        if set(futility + success) == {None}:
            raise InputError(
                "stages need a bound for futility or early_success; with none, the size is fixed"
            )
        _check_can_be_met(stages, futility, success)
        return cls(stages, futility, success)

    @property
    def reflected(self) -> Self:
        futility, success = (
            tuple(None if x is None else n - x for n, x in zip(self.stages, bounds, strict=False))
            for bounds in (self.early_success, self.futility)
        )
        return type(self)(self.stages, futility, success)

    @property
    def largest_size(self) -> int:
        return self.stages[-1]

    def planned_size(self, n: int | None) -> int:
        if n not in (None, self.stages[-1]):
            raise InputError(f"the stages end at {self.stages[-1]} subjects, so n cannot be {n}")
        return self.stages[-1]

    def size_for_study(self, n: int) -> int:
        return self.stages[-1]

    def sizes_text(self, n: int) -> str:
        return f"stages {' '.join(map(str, self.stages))}"

    def subjects_text(self, n: int) -> str:
        return f"up to {n} subjects, and a stop {self._rule_text}"

    def outcome_text(self, n: int) -> str:
        return f"x/n are the counts at the stop, which comes at {n} subjects or {self._rule_text}."

    @property
    def assumptions_text(self) -> str:
        return "independent subjects, no missing outcomes and that every bound is obeyed"

    @property
    def _rule_text(self) -> str:
        rules = []
        for bounds, words in (
            (self.futility, "for futility with at most"),
            (self.early_success, "for success with at least"),
        ):
            pairs = zip(bounds, self.stages, strict=False)
            if looks := [f"{x} of {n}" for x, n in pairs if x is not None]:
                rules.append(f"{words} {either(looks)}")
        return ", or ".join(rules)


def _listed(values: object) -> list[Any]:
    is_one = isinstance(values, str) or not isinstance(values, Iterable)
    return [values] if is_one else list(values)  # type: ignore[call-overload]


def _check_stages(given: object) -> tuple[int, ...]:
    stages = tuple(check_count(size, "each stage", least=1) for size in _listed(given))
    if len(stages) < 2 or any(a >= b for a, b in pairwise(stages)):
        raise InputError(
            "stages are the cumulative sizes at two or more looks, so they rise: "
            "13 subjects and then 30 more are 13 43"
        )
    if stages[-1] > MOST_SUBJECTS:
        raise InputError(f"stages take up to {MOST_SUBJECTS:,} subjects, not {stages[-1]:,}")
    return stages


def _check_bounds(given: object, name: str, looks: int) -> tuple[int | None, ...]:
    if given is None:
        return (None,) * looks
    if len(bounds := _listed(given)) != looks:
        raise InputError(
            f"{name} takes a count, or none, for every look but the last: "
            f"{looks} here, not {len(bounds)}"
        )
    return tuple(None if bound is None else check_count(bound, name) for bound in bounds)


def _check_can_be_met(
    stages: Sequence[int], futility: Sequence[int | None], success: Sequence[int | None]
) -> None:
    """Each bound must stop some trial, and some trial must go on."""
    least = most = before = 0
    for n, low, high in zip(stages, futility, success, strict=False):
        most, before = most + n - before, n
        reach = f"a trial that gets to {n} subjects has from {least} to {most} successes"
        if low is not None and low < least:
            raise InputError(f"futility {low} cannot be met, as {reach}; write none for no bound")
        if high is not None and high > most:
            raise InputError(
                f"early_success {high} cannot be met, as {reach}; write none for no bound"
            )
        least, most = least if low is None else low + 1, most if high is None else high - 1
        if least > most:
            raise InputError(f"the bounds at {n} subjects leave no trial to go on, as {reach}")


class Stop(NamedTuple):
    """The sequences of results that end here, and those of them that begin with a success."""

    x: int
    n: int
    ways: int
    ways_from_success: int


@dataclass(frozen=True)
class StagedBinomial(OrderedOutcomes):
    """Each subject adds one count that the trial can be at, so there are `trials` + 1 stops."""

    design: Stages

    outcome_names = ("x", "n")

    @cached_property
    def stops(self) -> list[Stop]:
        """In the stagewise order."""
        design, last = self.design, self.trials
        bounds = zip(design.futility, design.early_success, strict=True)
        looks = dict(zip(design.stages, bounds, strict=False))
        ways = np.zeros((last + 1, 2), dtype=object)  # Python's integers, which are exact.
        ways[0], ways[1] = (1, 0), (1, 1)

        def stop(counts: range, n: int) -> list[Stop]:
            ended = [Stop(x, n, *ways[x]) for x in counts if ways[x, 0]]
            ways[counts.start : counts.stop] = 0
            return ended

        futile, successful = [], list[Stop]()
        for n in range(1, last):
            low, high = looks.get(n, (None, None))
            if low is not None:
                futile += stop(range(low + 1), n)
            if high is not None:
                successful = stop(range(high, n + 1), n) + successful
            ways[1 : n + 2] = ways[1 : n + 2] + ways[: n + 1]
        return futile + stop(range(last + 1), last) + successful

    @cached_property
    def outcomes(self) -> tuple[Ints, ...]:
        return np.array([one.x for one in self.stops]), np.array([one.n for one in self.stops])

    @property
    def counts(self) -> Counts:
        return self.outcomes

    def number_of(self, outcome: Sequence[int]) -> int:
        (x, n), (every_x, every_n) = outcome, self.outcomes
        if len(found := np.flatnonzero((every_x == x) & (every_n == n))):
            return int(found[0])
        if len(possible := np.sort(every_x[every_n == n])):
            runs = np.split(possible, np.flatnonzero(np.diff(possible) > 1) + 1)
            ranges = (f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
            raise InputError(
                f"the trial cannot have stopped at {x} of {n}: by its bounds, "
                f"it stops at {n} subjects only with {either(ranges)} successes"
            )
        advice = "it had no look before its end, so leave out the stages and their bounds"
        if passed := [str(size) for size in self.design.stages[:-1] if size < n]:
            advice = f"give the stages {' '.join(passed)} {n}, and the bounds of those looks alone"
        raise InputError(
            f"the trial cannot have stopped at {n} subjects, as its stops are at "
            f"{in_series(map(str, np.unique(every_n)))}. If it missed its planned size, {advice}"
        )

    @property
    def exact_estimates(self) -> list[Fraction]:
        """The chance that the first subject was a success, given the stop.

        It is unbiased, with the least variance: Jung & Kim, On the estimation of the binomial
        probability in multistage clinical trials.
        """
        return [Fraction(one.ways_from_success, one.ways) for one in self.stops]

    def estimates(self, quantity: Quantity, outcomes: Any = slice(None)) -> Floats:
        return np.asarray(np.array([s.ways_from_success / s.ways for s in self.stops])[outcomes])

    def beside_limits(self, outcomes: Any, lower: Floats, upper: Floats) -> dict[str, np.ndarray]:
        x, n = self.outcomes
        return {"observed": (x / n)[outcomes]}

    @cached_property
    def _log_ways(self) -> Floats:
        return np.array([math.log(one.ways) for one in self.stops])

    def _logs(self, p: Any) -> Floats:
        (x, n), p = self.outcomes, np.asarray(p, dtype=float)[..., None]
        log_p, log_q = np.log(np.maximum(p, 1e-300)), np.log(np.maximum(1 - p, 1e-300))
        return np.asarray(self._log_ways + x * log_p + (n - x) * log_q)

    def probabilities(self, p: Floats) -> Floats:
        """Values below e^-200 are raised to it, as in `core.binomial.pmf`."""
        return np.asarray(np.exp(np.maximum(self._logs(p), -200.0)))

    def run_probability(self, start: int, stop: int, p: float) -> float:
        """To 13 digits, so that one which equals a level is that very number."""
        return min(float(f"{np.exp(self._logs(p)[start:stop]).sum():.13g}"), 1.0)

    def monomials(self) -> list[Monomial]:
        """As if the subjects after a stop were observed too."""
        return [
            Monomial(
                at, ways * math.comb(self.trials - n, more), [x + more, self.trials - x - more]
            )
            for at, (x, n, ways, _) in enumerate(self.stops)
            for more in range(self.trials - n + 1)
        ]

    def prior_probabilities(self, prior: Sequence[float]) -> Floats:
        from scipy.special import betaln

        (x, n), (a, b) = self.outcomes, prior
        logs = self._log_ways + betaln(x + a, n - x + b)
        weights: Floats = np.exp(logs - logs.max())
        return weights / math.fsum(weights)

    @property
    def allowance(self) -> float:
        return rounding_allowance(self.trials)
