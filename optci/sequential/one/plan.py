"""A sampling plan for one proportion, and following it."""

from __future__ import annotations

import secrets
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from optci.core.arrays import Floats
from optci.core.checks import InputError, check_count, check_number
from optci.core.grids import format_rounded
from optci.core.results import views
from optci.core.results.interval import level_text
from optci.core.running.files import PathLike
from optci.sequential.one.scheme import Scheme
from optci.sequential.one.stops import stop_rule, walk
from optci.sequential.sources import Source, check_outcome, observations


@dataclass(frozen=True)
class Decision:
    """Where a study stands. Until it is `finished`, the limits are None.

    `take` is the number of further trials before the plan could stop, and `draw` is the uniform
    number that chose a randomised interval.
    """

    finished: bool
    successes: int
    trials: int
    take: int = 0
    estimate: float | None = None
    lower: float | None = None
    upper: float | None = None
    draw: float | None = None

    def __str__(self) -> str:
        counts = f"{self.successes} successes in {self.trials} trials"
        if self.lower is None or self.upper is None:
            return f"continue: {counts}; take at least {self.take} more"
        limits = (
            f"[{format_rounded(self.lower, 5, up=False)}, {format_rounded(self.upper, 5, up=True)}]"
        )
        return f"stop: {counts}; interval {limits}" + (
            "" if self.draw is None else f"; draw {self.draw}"
        )


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Plan:
    """Stopping points, and an interval for each. Make one with `design` or `load_plan`.

    Attributes
    ----------
    rule, half_width, alpha, prior, randomised
        As given to `design`.
    parameters
        What the search settled on.
    average_sample_size, average_coverage
        Under the prior.
    min_coverage, worst_p
        A proven lower bound on the coverage over all p, and the worst p found. For a randomised
        plan, the lowest coverage on the grid.
    certified
        Whether the level is proven for every p.
    lower_bound
        No plan that keeps the level has a smaller average sample size. None if this one does not.

    References
    ----------
    Asparouhov (2000), Sequential Fixed Width Confidence Intervals, chapter 4; the lower bound is
    its (4.2).

    Examples
    --------
    >>> from optci.sequential import design
    >>> plan = design(0.2, rule="clopper-pearson")
    >>> plan.min_sample_size, plan.max_sample_size, plan.certified
    (27, 27, True)
    """

    rule: str
    half_width: float
    alpha: float
    prior: tuple[float, float]
    randomised: bool
    parameters: Mapping[str, Any]
    average_sample_size: float
    average_coverage: float
    min_coverage: float
    worst_p: float
    certified: bool
    lower_bound: float | None
    _scheme: Scheme

    @property
    def min_sample_size(self) -> int:
        """The earliest stop."""
        return int(self._scheme.stops.trials.min())

    @property
    def max_sample_size(self) -> int:
        """The latest stop."""
        return int(self._scheme.stops.trials.max())

    def coverage(self, p: ArrayLike) -> Floats:
        """The probability that the final interval contains p, for each p.

        Parameters
        ----------
        p
            The true proportion: a number or an array.

        Returns
        -------
        float or ndarray
            In the shape of `p`. It is summed over the stopping points, not simulated.

        Raises
        ------
        InputError
            If a p is outside [0, 1].

        Examples
        --------
        >>> from optci.sequential import design
        >>> plan = design(0.2, rule="clopper-pearson")
        >>> print(plan.coverage(0.3).round(4))
        0.9656
        """
        values = _check_p(p)
        return self._scheme.coverage(values.ravel()).reshape(values.shape)[()]

    def expected_sample_size(self, p: ArrayLike) -> Floats:
        """The expected number of trials, for each p.

        Parameters
        ----------
        p
            The true proportion: a number or an array.

        Returns
        -------
        float or ndarray
            In the shape of `p`.

        Raises
        ------
        InputError
            If a p is outside [0, 1].

        Examples
        --------
        >>> from optci.sequential import design
        >>> plan = design(0.2, rule="clopper-pearson")
        >>> plan.expected_sample_size([0.1, 0.5]).round(1)
        array([27., 27.])
        """
        values, stops = _check_p(p), self._scheme.stops
        sizes = [stops.probabilities(value) @ stops.trials for value in values.ravel().tolist()]
        return np.reshape(sizes, values.shape)[()]

    def decide(
        self,
        successes: int,
        trials: int,
        *,
        first_stage: int | None = None,
        draw: float | None = None,
    ) -> Decision:
        """Continue or stop, from the counts so far.

        Parameters
        ----------
        successes, trials
            The counts so far.
        first_stage
            The successes of the first stage, which a two-stage plan needs once it is past that
            stage.
        draw
            For a randomised plan, the uniform number from [0, 1) that chooses the interval. By
            default a fresh one is drawn.

        Returns
        -------
        Decision
            If `finished`, it has `estimate`, `lower` and `upper`. Otherwise `take` is the number of
            trials before the plan could stop.

        Raises
        ------
        InputError
            If the plan cannot reach these counts, or `first_stage` or `draw` does not suit it. Only
            `run` can notice every missed stop.

        Examples
        --------
        >>> from optci.sequential import design
        >>> plan = design(0.2, rule="clopper-pearson")
        >>> print(plan.decide(3, 10))
        continue: 3 successes in 10 trials; take at least 17 more
        """
        s, t = check_count(successes, "successes"), check_count(trials, "trials")
        if s > t:
            raise InputError(f"{s} successes is more than {t} trials")
        draw = self._check_draw(draw)
        if self._scheme.stops.totals is not None:
            take = self._left_in_stage(s, t, first_stage)
        elif first_stage is not None:
            raise InputError(f"first_stage is for two-stage plans, not {self.rule}")
        else:
            take = self._left_at_least(s, t)
        return Decision(False, s, t, take) if take else self._final(s, t, draw)

    def run(self, outcomes: Source, *, draw: float | None = None) -> Decision:
        """Follow the plan on a stream of outcomes, drawing no more than it needs.

        Parameters
        ----------
        outcomes
            An iterable of 0s and 1s, or a callable that gives one at a time.
        draw
            For a randomised plan, the uniform number from [0, 1) that chooses the interval. By
            default a fresh one is drawn.

        Returns
        -------
        Decision
            As from `decide`. If an iterable ends before the plan does, the decision is to continue.

        Raises
        ------
        InputError
            If an outcome is not 0 or 1, or `draw` does not suit the plan.

        Examples
        --------
        >>> from optci.sequential import design
        >>> plan = design(0.2, rule="clopper-pearson")
        >>> print(plan.run([0, 0, 1] * 20))
        stop: 9 successes in 27 trials; interval [0.16518, 0.53961]
        """
        draw, totals = self._check_draw(draw), self._scheme.stops.totals
        stream, s, t, first_stage = observations(outcomes, "outcomes"), 0, 0, None
        while True:
            if totals is not None and t == len(totals) - 1:
                first_stage = s
            if self._stops_at(s, t, first_stage):
                return self._final(s, t, draw)
            try:
                outcome = next(stream)
            except StopIteration:
                return self.decide(s, t, first_stage=first_stage)
            s, t = s + check_outcome(outcome, f"outcome {t + 1}"), t + 1

    def save(self, path: PathLike) -> None:
        """Write the plan to a file.

        Parameters
        ----------
        path
            A name that ends in .json, which `load_plan` reads, or in .xlsx, for a chart to follow
            by hand.

        Raises
        ------
        InputError
            If the name has another ending, or the file cannot be written.

        Examples
        --------
        >>> from optci.sequential import design
        >>> plan = design(0.2, rule="clopper-pearson")
        >>> import tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     plan.save(f"{folder}/plan.json")
        """
        views.write(self, path)

    def __repr__(self) -> str:
        return "\n".join(
            [title(self), *(f"{label:<21}{text}" for label, text in figure_lines(self))]
        )

    @cached_property
    def _index(self) -> dict[tuple[int, int], int]:
        stops = self._scheme.stops
        points = zip(stops.trials.tolist(), stops.successes.tolist(), strict=True)
        return {point: at for at, point in enumerate(points)}

    def _check_draw(self, draw: float | None) -> float | None:
        if draw is not None and not self.randomised:
            raise InputError("this plan is not randomised, so it takes no draw")
        if draw is not None and not 0 <= check_number(draw, "draw") < 1:
            raise InputError(f"draw must be from 0 to below 1, not {draw:g}")
        return draw

    def _stops_at(self, s: int, t: int, first_stage: int | None) -> bool:
        totals = self._scheme.stops.totals
        if totals is None:
            return (t, s) in self._index
        return first_stage is not None and t == int(totals[first_stage])

    def _final(self, s: int, t: int, draw: float | None) -> Decision:
        if self.randomised and draw is None:
            draw = secrets.randbelow(10**9) / 10**9
        scheme, point = self._scheme, self._index[t, s]
        place = min(point + (draw or 0), np.nextafter(point + 1, 0))
        piece = np.searchsorted(scheme.breaks, place, side="right") - 1
        lower, upper = float(scheme.lower[piece]), float(scheme.upper[piece])
        return Decision(True, s, t, 0, s / t if t else None, lower, upper, draw)

    def _left_in_stage(self, s: int, t: int, early: int | None) -> int:
        totals = self._scheme.stops.totals
        assert totals is not None
        if t < (first := len(totals) - 1):
            return first - t
        if early is None and t > first:
            raise InputError(f"give first_stage, the successes in the first {first} trials")
        early = s if early is None else check_count(early, "first_stage")
        if early > first or not 0 <= s - early <= t - first:
            raise InputError(
                f"{early} successes in the first {first} trials cannot become {s} in {t}"
            )
        if t > totals[early]:
            raise InputError(f"the study ran past its stopping point, at trial {totals[early]}")
        return int(totals[early]) - t

    def _left_at_least(self, s: int, t: int) -> int:
        if (t, s) in self._index:
            return 0
        stops = self._scheme.stops
        reached = walk(stop_rule(stops.trials, stops.successes, t))
        if not ((reached.trials == t) & (reached.successes == s)).any():
            raise InputError(
                "the study ran past a stopping point: "
                f"the plan cannot reach {s} successes in {t} trials"
            )
        ahead = (stops.successes >= s) & (stops.trials - stops.successes >= t - s)
        return int(stops.trials[ahead].min()) - t


def title(plan: Plan) -> str:
    """What the plan is for, in one line."""
    coin = ", randomised" if plan.randomised else ""
    interval = f"{level_text(plan.alpha)} interval of half-width {plan.half_width:g}"
    return f"{interval} (rule {plan.rule}{coin})"


def figure_lines(plan: Plan) -> list[tuple[str, str]]:
    """The plan's figures, as labels and texts."""
    prior, floor = (
        "Beta({:g}, {:g})".format(*plan.prior),
        format_rounded(plan.min_coverage, 6, up=False),
    )
    if plan.certified:
        coverage = f"certified: at least {floor} for every p"
    elif plan.randomised:
        coverage = f"at least {floor} on a grid of step 0.00001; not proven between its points"
    else:
        coverage = f"MISSES THE LEVEL: it falls to {floor} next to p = {plan.worst_p:.5f}"
    lines = [
        ("Average sample size", f"{plan.average_sample_size:.1f} under {prior}"),
        ("Sample size", f"from {plan.min_sample_size} to {plan.max_sample_size}"),
        ("Coverage", coverage),
        ("Average coverage", f"{plan.average_coverage:.4f} under {prior}"),
    ]
    if plan.lower_bound is not None:
        bound = format_rounded(plan.lower_bound, 1, up=False)
        lines.insert(
            1, ("Lower bound", f"{bound} for any plan that keeps the level, even with a coin")
        )
    settings = (
        f"{k} = {v:.6g}" if isinstance(v, float) else f"{k} = {v}"
        for k, v in plan.parameters.items()
    )
    return [*lines, ("Parameters", ", ".join(settings) or "none")]


def _check_p(p: ArrayLike) -> Floats:
    values = np.asarray(p)
    if values.dtype.kind not in "iuf" or not ((values >= 0) & (values <= 1)).all():
        raise InputError("p must be from 0 to 1")
    return values.astype(float)
