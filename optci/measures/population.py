"""One proportion of a finite population, from a sample without replacement.

The number of successes in the population is its *count*, and x is hypergeometric.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Self

import numpy as np

from optci.core.arrays import Floats, Ints
from optci.core.binomial import bernstein_reach
from optci.core.checks import InputError, check_count
from optci.core.parts.design import Design
from optci.core.parts.ordered import CountedValues
from optci.core.parts.quantity import Quantity

LARGEST_TABLED = 10**6
SUMMED_EXPONENT, UNDERFLOW_EXPONENT = 45.0, 700.0
"""A sum leaves out exp(-45) of itself, and is 0 if it is below exp(-700)."""
TAIL_ERROR = 1e-10
"""More than the relative error of a tail."""
MOST_EXACT_DRAWS = 200
"""A tail is summed in whole numbers only if the sample or the count is this near an end."""


@dataclass(frozen=True)
class Population(Design):
    """A simple random sample from this many items."""

    population: int

    name = "population"

    @classmethod
    def checked(cls, given: dict[str, Any]) -> Self:
        return cls(check_count(given["population"], "population", least=1))

    @property
    def why_no_table(self) -> str | None:
        if self.population > LARGEST_TABLED:
            return f"tables take a population of up to {LARGEST_TABLED:,}"
        return None

    @property
    def largest_size(self) -> int:
        return self.population

    def planned_size(self, n: int | None) -> int:
        if n is None:
            raise InputError("give n, the size of the sample from the population")
        if n > self.population:
            raise InputError(
                f"the sample of {n:,} is larger than its population of {self.population:,}"
            )
        return n

    def sizes_text(self, n: int) -> str:
        return f"n = {n} of {self.population}"

    def subjects_text(self, n: int) -> str:
        return f"a sample of {n} from a population of {self.population}"

    def outcome_text(self, n: int) -> str:
        return (
            f"x is the number of successes in {self.subjects_text(n)}, "
            "and a count is the number in the population."
        )

    @property
    def assumptions_text(self) -> str:
        return "a simple random sample without replacement and a single analysis"


@dataclass(frozen=True)
class Hypergeometric(CountedValues):
    """The successes in the sample. One interval or test lists no outcomes, so n may be huge."""

    design: Population

    outcome_names = ("x",)

    @property
    def total(self) -> int:
        return self.design.population

    def number_of(self, outcome: Sequence[int]) -> int:
        if outcome[0] > self.trials:
            raise InputError(f"x must be at most {self.trials}, not {outcome[0]}")
        return outcome[0]

    def estimates(self, quantity: Quantity, outcomes: Any = slice(None)) -> Floats:
        x = self.outcomes[0][outcomes] if isinstance(outcomes, slice) else np.asarray(outcomes)
        return x / self.trials

    def at_least(self, outcome: int, p: float) -> float:
        return self._tail(outcome, int(self.count_below(p)))

    def at_most(self, outcome: int, p: float) -> float:
        return self._tail(self.trials - outcome, self.total - int(self.count_above(p)))

    def run_probability(self, start: int, stop: int, p: float) -> float:
        first, terms = self._terms(self._count_at(p), UNDERFLOW_EXPONENT)
        return float(terms[max(start - first, 0) : max(stop - first, 0)].sum())

    def probabilities(self, p: Floats) -> Floats:
        found = np.zeros((np.size(p), self.size))
        for row, value in zip(found, np.ravel(p).tolist(), strict=True):
            first, terms = self._terms(self._count_at(value), SUMMED_EXPONENT)
            row[first : first + len(terms)] = terms
        return found.reshape(*np.shape(p), self.size)

    def misses(self, least: Ints, greatest: Ints) -> Floats:
        from optci.measures.population_sums import fill_misses

        misses = np.empty(self.total + 1)
        fill_misses(self.total, least, greatest, np.empty(self.size), misses)
        return misses

    def exact_probability(self, outcomes: Ints, count: int) -> Fraction:
        # The sample and the count can trade places, and the one nearer an end has smaller numbers.
        drawn, marked = sorted((self.trials, count), key=self._from_end)
        ways = sum(
            math.comb(marked, x) * math.comb(self.total - marked, drawn - x)
            for x in outcomes.tolist()
            if x <= drawn
        )
        return Fraction(ways, math.comb(self.total, drawn))

    @property
    def allowance(self) -> float:
        """A term is a few roundings for each step from the mode, of which there are below 1,000."""
        return 1e-12

    def _count_at(self, p: float) -> int:
        return round(float(self.nearest_value(p)) * self.total)

    def _from_end(self, size: int) -> int:
        return min(size, self.total - size)

    def _support(self, count: int) -> tuple[int, int]:
        return max(self.trials + count - self.total, 0), min(self.trials, count)

    def _mean_and_reach(self, count: int, exponent: float) -> tuple[float, float]:
        """Without replacement, tails obey the bounds of the binomial (Hoeffding, Theorem 4)."""
        mean = self.trials * count / self.total
        return mean, float(bernstein_reach(mean * (1 - count / self.total), exponent))

    def _terms(self, count: int, exponent: float, beyond: int = 0) -> tuple[int, Floats]:
        """The first x that matters, and the probabilities from there to well `beyond` some x."""
        (least, most), (mean, reach) = self._support(count), self._mean_and_reach(count, exponent)
        first, last = max(least, int(mean - reach)), min(most, int(max(mean, beyond) + reach) + 1)
        x, n = np.arange(first, last, dtype=float), self.trials
        steps = np.log((count - x) * (n - x) / ((x + 1) * (self.total - count - n + x + 1)))
        mode = int(np.count_nonzero(steps > 0))
        logs = np.r_[-np.cumsum(steps[:mode][::-1])[::-1], 0, np.cumsum(steps[mode:])]
        terms = np.exp(logs)
        return first, terms / terms.sum()

    def _tail(self, x: int, count: int) -> float:
        """An upper bound on P(X >= x). One that may equal a level, such as 1/20, is exact."""
        least, most = self._support(count)
        mean, reach = self._mean_and_reach(count, UNDERFLOW_EXPONENT)
        if x <= max(least, mean - reach):
            return 1.0
        if x > min(most, mean + reach):
            return 0.0
        first, terms = self._terms(count, SUMMED_EXPONENT, x)
        tail = float(terms[max(x - first, 0) :].sum())
        is_round = abs(float(f"{tail:.6g}") - tail) < TAIL_ERROR * tail and tail < 0.75
        if is_round and min(map(self._from_end, (self.trials, count))) <= MOST_EXACT_DRAWS:
            return float(self.exact_probability(np.arange(x, most + 1), count))
        return min(tail * (1 + TAIL_ERROR), 1.0)
