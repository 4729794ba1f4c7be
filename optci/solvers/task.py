"""The tables that one solve is asked for, and the searches that they need."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, cached_property
from typing import Any

from optci.core.parts.measure import Measure
from optci.core.results.table import OTHER_SIDE, IntervalTable
from optci.coverage.mean import uniform_prior
from optci.coverage.ties import as_written
from optci.solvers.mean_goal import MeanGoal
from optci.solvers.search.levels import tail_of
from optci.solvers.search.problem import Problem
from optci.solvers.target import Target

LOWEST_USUAL_FLOOR = Fraction(1, 10)
"""A level that is solved only to be nested with gets no lower floor, unless the table has one."""


@dataclass(frozen=True)
class SearchSide:
    """One search: both limits at once, or the lower limits of the problem or of its reflection.

    `name` starts the names of its levels in a checkpoint. `goals_at` turns an error rate into the
    most that may be missed at any point, and the mean to keep, if there is one.
    """

    target_at: Callable[[float], Target]
    two_sided: bool
    name: str = ""
    goals_at: Callable[[float], tuple[float, MeanGoal | None]] = lambda tail: (tail, None)

    def problem(self, tail: float) -> Problem:
        """The problem at one error rate, before it is nested with any other."""
        alpha, mean = self.goals_at(tail)
        return replace(Problem.of(self.target_at(tail), alpha, two_sided=self.two_sided), mean=mean)


@dataclass(frozen=True)
class Task:
    """The tables to solve.

    Attributes
    ----------
    inside
        Gives the exact table of this kind to stay inside at a level, or None if there is none.
    ladder
        Whether the usual levels are solved too, where a table must nest with them.
    limits_only
        Whether to leave out the lower bound on the length, which has no part in the search.
    floor
        That of the first level, if the levels are mean coverages. Any other level may miss the
        same multiple of its alpha.
    """

    measure: Measure
    alphas: Sequence[float]
    kind: str
    method: str
    settings: dict[str, Any]
    inside: Callable[[float], IntervalTable | None] = lambda alpha: None
    ladder: bool = True
    limits_only: bool = False
    floor: float | None = None

    def floor_at(self, alpha: float) -> Fraction:
        """The lowest coverage that is allowed at a level."""
        if self.floor is None:
            return 1 - as_written(alpha)
        floor = as_written(self.floor)
        multiple = (1 - floor) / as_written(self.alphas[0])
        return max(1 - multiple * as_written(alpha), min(floor, LOWEST_USUAL_FLOOR))

    def tail(self, alpha: float) -> float:
        """The error rate of one search."""
        return tail_of(alpha, self.kind)

    @property
    def tails(self) -> list[float]:
        """`tail` for each table."""
        return [self.tail(alpha) for alpha in self.alphas]

    @property
    def swaps_groups(self) -> bool:
        """The search takes the larger group first, so that (m, n) mirrors (n, m)."""
        return self.measure.space.sizes[0] < self.measure.space.sizes[-1]

    @property
    def searched_kind(self) -> str:
        """The kind of table, with the groups in the order of the search."""
        return OTHER_SIDE.get(self.kind, self.kind) if self.swaps_groups else self.kind

    @cached_property
    def sides(self) -> list[SearchSide]:
        """One search, or two for a central table. If that is symmetric, they are the same one."""
        return self.sides_for(self.searched_kind, swapped=self.swaps_groups)

    def sides_for(self, kind: str, *, swapped: bool) -> list[SearchSide]:
        """The searches for a kind of table, with the groups in either order."""

        @cache
        def target_at(tail: float) -> Target:
            alpha = 2 * tail if kind == "central" else tail
            target = Target.of(self.measure, self.settings.get("prior"), self.inside(alpha))
            if kind in ("two-sided", "central"):
                target = target.symmetrised(tail, two_sided=kind == "two-sided")
            return target.swapped if swapped else target

        def goals_at(tail: float) -> tuple[float, MeanGoal | None]:
            if (most := float(1 - self.floor_at(tail))) <= tail:  # The mean then keeps itself.
                return tail, None
            prior = self.settings.get("prior") or uniform_prior(self.measure)
            mean = MeanGoal(self.measure, tuple(prior), tail)
            return most, mean.swapped if swapped else mean

        lower = SearchSide(target_at, two_sided=kind == "two-sided", goals_at=goals_at)
        if kind in ("two-sided", "greater"):
            return [lower]
        if all(target_at(tail).mirrored for tail in self.tails):
            upper = lower
        else:
            upper = SearchSide(
                lambda tail: target_at(tail).reflected, two_sided=False, name="upper, "
            )
        return [upper] if kind == "less" else [lower, upper]
