"""One measure of progress over several solves, from the stages that each reports."""

from collections.abc import Hashable, Mapping
from typing import Generic, TypeVar

from optci.core.running.progress import Progress
from optci.methods.making.request import Request
from optci.methods.making.solve_time import expected_seconds, search_count
from optci.solvers.run import ANNEALING, WINDOWS

Case = TypeVar("Case", bound=Hashable)

PREPARATION = 0.1
"""The share of a solve that comes before the annealer: the reference and the start."""
ANNEALING_SHARE = 0.65
"""Of one search. The windows have the rest."""


class JointProgress(Generic[Case]):
    """Each solve counts by the time that it is expected to take. The total never falls."""

    def __init__(
        self, requests: Mapping[Case, Request], progress: Progress, *, already: int = 0
    ) -> None:
        """`already` sizes were finished before, and are only counted."""
        self._progress, self._already = progress, already
        self._solves = {case: _Solve(request) for case, request in requests.items()}
        self._whole = sum(solve.seconds for solve in self._solves.values())
        self._done, self.finished = 0.0, 0
        self._show()

    def report(self, case: Case, stage: str, fraction: float) -> None:
        """Take the progress of one solve."""
        solve = self._solves[case]
        self._advance(solve, solve.share_at(stage, fraction))

    def finish(self, case: Case) -> None:
        """Count a solve as done, whether or not it gave a table."""
        self.finished += 1
        self._advance(self._solves[case], 1.0)

    def _advance(self, solve: "_Solve", share: float) -> None:
        if share > solve.share:
            self._done += (share - solve.share) * solve.seconds
            solve.share = share
        self._show()

    def _show(self) -> None:
        sizes = self._already + len(self._solves)
        stage = "solving" if sizes == 1 else f"{self._already + self.finished} of {sizes} sizes"
        self._progress(stage, self._done / self._whole if self._solves else 1.0)


class _Solve:
    """A solve prepares, and then anneals and slides its windows once for each search."""

    def __init__(self, request: Request) -> None:
        self.seconds, self.share = expected_seconds(request), 0.0
        self._searches, self._begun, self._annealing = search_count(request), 0, False

    def share_at(self, stage: str, fraction: float) -> float:
        """How much of the whole solve is done at least, if it reports this."""
        if stage == ANNEALING and not self._annealing:
            self._begun += 1
        self._annealing = stage == ANNEALING
        if self._begun == 0:
            return PREPARATION * fraction
        if stage == ANNEALING:
            of_search = ANNEALING_SHARE * fraction
        elif stage == WINDOWS:
            of_search = ANNEALING_SHARE + (1 - ANNEALING_SHARE) * fraction
        else:
            of_search = 0.0
        searched = min((self._begun - 1 + of_search) / self._searches, 1.0)
        return PREPARATION + (1 - PREPARATION) * searched
