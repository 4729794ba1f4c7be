"""Seeded studies of the procedures, with common random numbers."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from optci.core.arrays import Floats, Ints
from optci.core.checks import InputError, check_choice, check_count, check_probability
from optci.core.running.progress import Progress, progress_bar
from optci.sequential.two.loop import run_studies
from optci.sequential.two.procedure import NAMES, ONE_SHOT, SETTINGS, Procedure

if TYPE_CHECKING:
    import pandas as pd

BLOCK = 256
TRIALS_IN_MEMORY = 20_000_000
MOST_REPLICATIONS = 10_000_000
REPORTED = (
    "coverage",
    "width_achieved",
    "mean_half_width",
    "mean_observations",
    "mean_cost",
    "mean_stages",
)


def simulate(
    procedures: Procedure | Sequence[Procedure],
    p1: float,
    p2: float,
    *,
    replications: int = 1000,
    seed: int = 0,
    baseline: str | None = None,
    progress: bool = False,
) -> pd.DataFrame:
    """Estimate the coverage, width and cost of procedures by a seeded simulation.

    Every procedure sees the same outcomes in each replication.

    Parameters
    ----------
    procedures
        A `Procedure`, or a list of them.
    p1, p2
        The true proportions.
    replications
        The number of studies, from 2 to 10,000,000.
    seed
        The same seed and settings give the same outcomes.
    baseline
        The name of the procedure to compare costs with. By default "conservative" for the two-stage
        procedures and "naive" for the others.
    progress
        Show a progress bar on standard error.

    Returns
    -------
    DataFrame
        One row for each procedure, with each figure beside its standard error. The means of
        observations, cost and stages include the initial sample. `cost_ratio` is the geometric mean
        of cost over the baseline's cost, without the initial sample, as in the paper;
        `ratio_of_means` divides the means of those costs instead.

    Raises
    ------
    InputError
        If no procedure is given, the baseline is unknown, or a number is out of range.

    References
    ----------
    Erazo, Goldsman & Mei (2022), Cost-Efficient Fixed-Width Confidence Intervals for the Difference
    of Two Bernoulli Proportions.

    Examples
    --------
    >>> results = simulate(Procedure("batched-cost", 0.1, cost_x=5), 0.3, 0.2, replications=200)
    >>> print(results[["procedure", "width_achieved", "cost_ratio"]].round(1))
          procedure  width_achieved  cost_ratio
    0  batched-cost             1.0         0.9
    """
    import pandas as pd

    chosen = [procedures] if isinstance(procedures, Procedure) else list(procedures)
    if not chosen or not all(isinstance(procedure, Procedure) for procedure in chosen):
        raise InputError("procedures must be a Procedure, or a list of them")
    baselines = [baseline_of(procedure, baseline) for procedure in chosen]
    with progress_bar(progress) as report:
        return pd.DataFrame(study_rows(chosen, baselines, p1, p2, replications, seed, report))


def baseline_of(procedure: Procedure, name: str | None = None) -> Procedure:
    """The procedure to compare costs with, under the same settings."""
    usual = "conservative" if procedure.name in ONE_SHOT else "naive"
    return replace(procedure, name=check_choice(name or usual, "baseline", NAMES), depth=1)


def study_rows(
    procedures: Sequence[Procedure],
    baselines: Sequence[Procedure],
    p1: float,
    p2: float,
    replications: int,
    seed: int,
    progress: Progress,
) -> list[dict[str, Any]]:
    """The rows of `simulate`. Replications run in chunks, so memory does not grow with them."""
    p = check_probability(p1, "p1"), check_probability(p2, "p2")
    replications, seed = (
        check_count(replications, "replications", least=2),
        check_count(seed, "seed"),
    )
    if replications > MOST_REPLICATIONS:
        raise InputError(f"replications must be at most {MOST_REPLICATIONS:,}")
    at_once = int(np.clip(TRIALS_IN_MEMORY // max(map(_most_trials, procedures)), 1, 2000))
    summaries = [_Summary() for _ in procedures]
    distinct = dict.fromkeys([*procedures, *baselines])
    for chunk, start in enumerate(range(0, replications, at_once)):
        streams = _Streams(p, min(at_once, replications - start), (seed, chunk))
        results = {}
        for at, procedure in enumerate(distinct):
            progress("simulating", (start + streams.studies * at / len(distinct)) / replications)
            results[procedure] = _replicate(procedure, streams, p[0] - p[1])
        for procedure, baseline, summary in zip(procedures, baselines, summaries, strict=True):
            summary.add(results[procedure], results[baseline])
    return [
        {"procedure": procedure.name, "p1": p[0], "p2": p[1]}
        | {name: getattr(procedure, name) for name in SETTINGS if name != "guesses"}
        | {"replications": replications, "seed": seed}
        | summary.means()
        | {"baseline": baseline.name}
        | summary.cost_ratios()
        for procedure, baseline, summary in zip(procedures, baselines, summaries, strict=True)
    ]


@dataclass(frozen=True)
class _Replications:
    """For each replication: what `REPORTED` averages, and the cost without the initial sample."""

    values: dict[str, Floats]
    later_cost: Floats


class _Summary:
    """The running means of one procedure, and of its cost beside its baseline's."""

    def __init__(self) -> None:
        self._reported = {name: _Moments() for name in REPORTED}
        self._cost, self._base_cost = _Moments(), _Moments()
        self._log_ratio, self._excess = _Moments(), _Moments()

    def add(self, own: _Replications, baseline: _Replications) -> None:
        for name, moments in self._reported.items():
            moments.add(own.values[name])
        cost, base_cost = own.later_cost, baseline.later_cost
        both_spent = (cost > 0) & (base_cost > 0)
        self._log_ratio.add(np.log(cost[both_spent] / base_cost[both_spent]))
        self._cost.add(cost)
        self._base_cost.add(base_cost)
        self._excess.add(cost - base_cost)

    def means(self) -> dict[str, Any]:
        """Each mean, followed by its standard error."""
        row = {}
        for name, moments in self._reported.items():
            row[name], row[f"{name}_se"] = moments.mean, moments.standard_error
        return row

    def cost_ratios(self) -> dict[str, Any]:
        """Both ratios, with standard errors by the delta method; None if nothing was spent."""
        names = "cost_ratio", "cost_ratio_se", "ratio_of_means", "ratio_of_means_se"
        if self._log_ratio.count < 2:
            return dict.fromkeys(names)
        cost, base = self._cost, self._base_cost
        geometric, ratio = math.exp(self._log_ratio.mean), cost.mean / base.mean
        variance = (1 - ratio) * (cost.standard_error**2 - ratio * base.standard_error**2)
        variance += ratio * self._excess.standard_error**2
        geometric_error = geometric * self._log_ratio.standard_error
        ratio_error = math.sqrt(max(variance, 0)) / base.mean
        return dict(zip(names, (geometric, geometric_error, ratio, ratio_error), strict=True))


def _most_trials(procedure: Procedure) -> float:
    ratio = max(procedure.cost_x / procedure.cost_y, procedure.cost_y / procedure.cost_x)
    return (
        (1 + math.sqrt(ratio)) / 4 / procedure.target_variance
        + procedure.initial
        + procedure.batch
        + BLOCK
    )


def _replicate(procedure: Procedure, streams: _Streams, truth: float) -> _Replications:
    """Run the procedure once on each stream of outcomes."""
    counts, stages, _ = run_studies(procedure, streams.sample, streams.studies)
    centre, half_width = procedure.interval_of(counts)

    def cost_beyond(size: int) -> Floats:
        return (counts.n - size) * float(procedure.cost_x) + (counts.m - size) * procedure.cost_y

    values: dict[str, Any] = {
        "coverage": np.abs(centre - truth) <= half_width,
        "width_achieved": half_width <= procedure.half_width,
        "mean_half_width": half_width,
        "mean_observations": counts.n + counts.m,
        "mean_cost": cost_beyond(0),
        "mean_stages": stages,
    }
    numbers = {name: np.asarray(value, dtype=float) for name, value in values.items()}
    return _Replications(numbers, cost_beyond(procedure.initial))


class _Streams:
    """Running totals of successes, drawn block by block so that they depend on the seed alone."""

    def __init__(self, p: tuple[float, float], studies: int, seed: tuple[int, int]) -> None:
        self.p, self.studies = p, studies
        self._random = [np.random.default_rng([*seed, group]) for group in (0, 1)]
        self._totals = [np.zeros((1, studies), dtype=np.int32) for _ in (0, 1)]

    def sample(self, group: int, studies: Ints, taken: Ints, take: Ints) -> Ints:
        totals = self._totals[group]
        if (short := int((taken + take).max()) + 1 - len(totals)) > 0:
            blocks = [totals]
            for _ in range(max(short, len(totals) // 4) // BLOCK + 1):
                outcomes = self._random[group].random((BLOCK, self.studies)) < self.p[group]
                blocks.append(blocks[-1][-1] + outcomes.cumsum(axis=0, dtype=np.int32))
            totals = self._totals[group] = np.concatenate(blocks)
        return np.asarray(totals[taken + take, studies] - totals[taken, studies], dtype=np.int64)


class _Moments:
    """A mean and its standard error, gathered chunk by chunk."""

    def __init__(self) -> None:
        self.count, self.mean, self._squares = 0, 0.0, 0.0

    def add(self, sample: Floats) -> None:
        if size := len(sample):
            shift, total = float(sample.mean()) - self.mean, self.count + size
            self._squares += float(sample.var()) * size + shift**2 * self.count * size / total
            self.count, self.mean = total, self.mean + shift * size / total

    @property
    def standard_error(self) -> float:
        return math.sqrt(self._squares / (self.count - 1) / self.count)
