"""The tables that one solve is asked for, and the searches that they need."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

from optci.core.parts.measure import Measure
from optci.core.results.table import OTHER_SIDE, IntervalTable
from optci.solvers.search.levels import tail_of
from optci.solvers.search.problem import Problem
from optci.solvers.target import Target


@dataclass(frozen=True)
class SearchSide:
    """One search: both limits at once, or the lower limits of the problem or of its reflection.

    `name` starts the names of its levels in a checkpoint.
    """

    target_at: Callable[[float], Target]
    two_sided: bool
    name: str = ""

    def problem(self, tail: float) -> Problem:
        """The problem at one error rate, before it is nested with any other."""
        return Problem.of(self.target_at(tail), tail, two_sided=self.two_sided)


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
    """

    measure: Measure
    alphas: Sequence[float]
    kind: str
    method: str
    settings: dict[str, Any]
    inside: Callable[[float], IntervalTable | None] = lambda alpha: None
    ladder: bool = True
    limits_only: bool = False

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

        lower = SearchSide(target_at, two_sided=kind == "two-sided")
        if kind in ("two-sided", "greater"):
            return [lower]
        if all(target_at(tail).mirrored for tail in self.tails):
            upper = lower
        else:
            upper = SearchSide(
                lambda tail: target_at(tail).reflected, two_sided=False, name="upper, "
            )
        return [upper] if kind == "less" else [lower, upper]
