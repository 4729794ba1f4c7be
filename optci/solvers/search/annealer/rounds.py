"""The start and the schedule of the annealer, and one round of it."""

import math
import random
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from optci.classical.unconditional.grid_inversion import grid_lower_limits
from optci.core.arrays import Floats, Ints
from optci.core.grids import UNITS
from optci.core.parts.measure import Measure
from optci.solvers.run import Run
from optci.solvers.search.annealer.segment import Segment, anneal_segment
from optci.solvers.search.problem import ABOVE_ALL, Problem

# Each of these numbers decides the released limits, so none of them may change.
RESOLUTIONS = (78, 156, 312, 625, 1250, 2500, 5000)
"""Cells from no effect to the end of the scale."""
WORKING_RESOLUTIONS = 3
"""How many of those a schedule goes through, one after another."""
CELLS_FACTOR, CELLS_POWER = 12, 0.6
"""The first resolution is the nearest to this factor times this power of the number of limits."""
HOT, WARM, COOL, FROZEN = 2.0, 1.0, 0.5, 0.1
"""Temperatures: how many cells a limit lies, on average, below the highest place open to it."""
SWEEPS_IN_A_ROUND = 700
"""After about so many sweeps the segments are cut anew, so that limits can cross their ends."""
PRIOR_ROUNDS = 4
"""The further rounds under a prior, which share a quarter of the sweeps."""
SETTLING_DIVISOR = 16
"""A round that only settles digits has this many times fewer sweeps."""
SEGMENT_NUMBERS = 2_000_000
"""About how many probabilities a segment holds, so that they stay in the processor's cache."""
FEWEST_CELLS, FEWEST_SEGMENTS = 8, 3
"""In a segment, and from no effect to the end of the scale."""
POSITIONS_AT_ONCE = 16
"""Positions come in multiples of this, which fill the processor's widest vectors."""


@dataclass(frozen=True)
class Round:
    """One pass over all cells of width 1/steps, with temperatures measured in cells.

    `price` is that of the mean miss.
    """

    steps: int
    positions: int
    temperatures: Floats
    price: float = 0.0


def position_count(problem: Problem) -> int:
    """How many nuisance points sample a line. Coverage varies on the scale 1/sqrt(trials)."""
    return POSITIONS_AT_ONCE * max(2, round(math.sqrt(problem.measure.space.trials) / 2))


def schedule(problem: Problem, sweeps: int) -> list[Round]:
    """Halve the cells and the temperature together.

    The order of the limits freezes while cells are about as wide as the distance between limits.
    That resolution gets most of the sweeps, and the finest ones only settle the digits.
    """
    wanted = CELLS_FACTOR * (len(problem.variables) / len(problem.layers)) ** CELLS_POWER
    starts = range(len(RESOLUTIONS) - WORKING_RESOLUTIONS + 1)
    first = min(starts, key=lambda at: abs(math.log(RESOLUTIONS[at] / wanted)))
    working, positions = RESOLUTIONS[first : first + WORKING_RESOLUTIONS], position_count(problem)
    rounds = []
    for halvings, steps in enumerate(working):
        cooling = np.geomspace(WARM if halvings else HOT, COOL, sweeps // 2**halvings)
        parts = np.array_split(cooling, max(2, len(cooling) // SWEEPS_IN_A_ROUND))
        rounds += [Round(steps, positions, part) for part in parts]
    # An outcome that a prior makes light settles only at a temperature lower by its weight.
    if (lightest := float(problem.weights.min())) < 1:
        parts = np.array_split(np.geomspace(COOL, COOL * lightest, sweeps // 4), PRIOR_ROUNDS)
        rounds += [Round(working[-1], positions, part) for part in parts]
    settling = sweeps // SETTLING_DIVISOR
    if (steps := 4 * working[-1]) < UNITS:
        rounds.append(Round(steps, positions, np.geomspace(HOT, COOL * lightest, settling)))
    cooling = np.geomspace(HOT, FROZEN * lightest, settling)
    rounds.append(Round(UNITS, 3 * positions // 2, cooling))
    return rounds


def agresti_min_start(problem: Problem, steps: int, run: Run) -> Ints:
    """Agresti-Min (Chan-Zhang if one-sided), widened to whole cells and made coherent."""

    def lower_limits(measure: Measure) -> Ints:
        positions = measure.parameter.positions(position_count(problem))
        return grid_lower_limits(
            measure,
            problem.alpha,
            steps,
            lambda step: measure.two_counts.factors(
                *measure.parameter.point(step / steps, positions)
            ),
            two_sided=problem.two_sided,
            progress=run.progress,
        )

    lower = np.concatenate([lower_limits(measure) for measure in problem.layers])
    return rescale(problem, problem.coherent(lower - 1, steps), steps, steps)


def rescale(problem: Problem, lower: Ints, old: int, new: int) -> Ints:
    """Move limits from steps of 1/old to steps of 1/new, within what the problem allows."""
    return np.clip(
        lower * new // old, problem.lowest * new // UNITS, problem.highest * new // UNITS
    )


def anneal_round(problem: Problem, lower: Ints, this: Round, seed: int, pool: Executor) -> Ints:
    """Cut the cells into segments and anneal each from the same table, on any number of cores."""
    chance = random.Random(seed)
    positions = problem.positions(this.positions)
    # A cell holds both factors at its two edges.
    numbers = (problem.measure.space.trials + 4) * 2 * len(positions) + problem.measure.space.size
    width = max(FEWEST_CELLS, min(this.steps // FEWEST_SEGMENTS, SEGMENT_NUMBERS // numbers))
    first = problem.first_cell(this.steps)
    offset = int(chance.random() * width)
    cuts = sorted({first, this.steps, *range(first + offset, this.steps, width)})
    tasks = [
        pool.submit(
            anneal_segment,
            problem,
            lower,
            Segment(this.steps, start, stop, positions, this.price),
            this.temperatures,
            int(chance.random() * 2**53),
        )
        for start, stop in zip(cuts, cuts[1:], strict=False)
    ]
    # A repair can reach into another segment. Where two disagree, the wider interval serves both.
    merged = np.full_like(lower, ABOVE_ALL)
    for task in tasks:
        result = task.result()
        np.minimum(merged, result, out=merged, where=result != lower)
    return problem.coherent(np.where(merged == ABOVE_ALL, lower, merged), this.steps)
