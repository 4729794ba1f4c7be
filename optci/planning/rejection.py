"""A study at given sizes: the outcomes that it rejects, its power and its type I error."""

import operator
from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np

from optci.core.parts.measure import Measure
from optci.core.results.table import flat_limits
from optci.core.running.progress import Progress, silent
from optci.methods.making.default_tables import default_table
from optci.planning.outcomes import OutcomeSet, all_totals, reversed_outcomes
from optci.planning.probability import largest_probability, likely_totals, probability
from optci.planning.regions.routes import Route, route_for
from optci.planning.regions.side import Bracket, Side
from optci.planning.study import PlannedStudy

DECIMALS = 10
"""Of a power. Later digits hold the allowance for rounding."""


@dataclass(frozen=True)
class Rejection:
    """`method` is the study's test at these sizes, or the method of its table."""

    study: PlannedStudy
    method: str
    measure: Measure
    progress: Progress = silent

    @cached_property
    def region(self) -> OutcomeSet:
        """Every outcome that is rejected."""
        return self._region(all_totals(self.measure))

    def with_p1(self, p1: float) -> "Rejection":
        """The study with this assumed instead. It keeps its region, if that has been found."""
        other = copy(self)
        object.__setattr__(other, "study", self.study.with_p1(p1))
        return other

    def power(self) -> float:
        """The probability of the region at the assumed point."""
        return self._probability(self.region)

    def power_alone(self) -> float:
        """The same, without the part of the region that only the type I error needs."""
        return self._probability(self._region(likely_totals(self.measure, self.study.point)))

    def reaches(self, power: float) -> bool:
        """Whether the power is at least this. The region is found only as closely as that needs."""
        for sure, possible in self._brackets(likely_totals(self.measure, self.study.point)):
            if self._probability(possible) < power:
                return False
            if sure is possible or self._probability(sure) >= power:
                return True
        raise AssertionError("the last bracket leaves no doubt")

    def type_1_error(self) -> float:
        """A proven bound on the probability of the region, over the whole null hypothesis."""
        return largest_probability(self.measure, self.region, self.study.null_ranges)

    def _probability(self, outcomes: OutcomeSet) -> float:
        return round(probability(self.measure, outcomes, self.study.point), DECIMALS)

    def _region(self, totals: range) -> OutcomeSet:
        for bracket in self._brackets(totals):
            region = bracket.sure
        return region

    def _brackets(self, totals: range) -> Iterator[Bracket]:
        """Ever narrower brackets on these diagonals. The last is the region twice."""
        if self.study.table:
            region = self._excluding_null()
            yield Bracket(region, region)
            return
        hypothesis, level = self.study.hypothesis, self.study.alpha
        route, parts = route_for(hypothesis.rules, self.method), hypothesis.parts
        if hypothesis.alternative == "two-sided" and (hypothesis.central or route.doubles):
            level, parts = level / 2, [(parts[0][0], "greater"), (parts[0][0], "less")]
        combine = operator.and_ if hypothesis.alternative == "equivalence" else operator.or_
        searches = [self._part(route, *part, level, totals) for part in parts]
        latest = [next(search) for search in searches]
        while any(sure is not possible for sure, possible in latest):
            yield Bracket(*(reduce(combine, sets) for sets in zip(*latest, strict=True)))
            latest = [next(search, last) for search, last in zip(searches, latest, strict=True)]
        region = reduce(combine, (sure for sure, _ in latest))
        yield Bracket(region, region)

    def _part(
        self, route: Route, null: float, alternative: str, level: float, totals: range
    ) -> Iterator[Bracket]:
        """The brackets of one p-value. Like the test, it reverses the counts for "less"."""
        hypothesis, measure = self.study.hypothesis, self.measure
        rule = hypothesis.rules[self.method]
        if turned := alternative == "less" and not rule.has_less:
            outermost = np.array([totals[0], totals[-1]])
            first, last = sorted(reversed_outcomes(measure, outermost, 0 * outermost)[0].tolist())
            null, alternative = float(measure.scale.opposite(np.array(null))), "greater"
            measure, totals = measure.reflected, range(first, last + 1)
        side = Side(rule, measure, null, alternative, level, hypothesis.gamma, totals)

        def turned_back(outcomes: OutcomeSet) -> OutcomeSet:
            return outcomes.reversed(measure) if turned else outcomes

        for bracket in route.brackets(side):
            yield Bracket(*map(turned_back, bracket))
        region = turned_back(side.settled(bracket))
        yield Bracket(region, region)

    def _excluding_null(self) -> OutcomeSet:
        """The outcomes whose interval has no value of the null hypothesis in it."""
        study, (n, *m) = self.study, self.measure.space.sizes
        assert study.table is not None
        kind, alpha = study.table_kind
        table = default_table(study.table, n, m[0] if m else None, alpha, kind, self.progress)
        (lower, upper), (x, *y) = flat_limits(table), self.measure.space.places
        excludes = np.all([(lower > b) | (upper < a) for a, b in study.null_ranges], axis=0)
        return OutcomeSet.of_each((x + y[0] if y else 0 * x)[excludes], x[excludes])
