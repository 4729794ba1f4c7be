"""The stages that turn one `Problem` into a short certified table."""

from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import replace

import numpy as np

from optci.core.arrays import Ints
from optci.core.checks import SolverError
from optci.core.grids import UNITS
from optci.coverage.certify import Place, violations
from optci.coverage.strips import Limits
from optci.solvers.run import ANNEALING, WINDOWS, Run
from optci.solvers.search.annealer.rounds import (
    agresti_min_start,
    anneal_round,
    position_count,
    rescale,
    schedule,
)
from optci.solvers.search.checkpoint import State
from optci.solvers.search.pricing import first_price, next_price, with_mean_proven
from optci.solvers.search.problem import Problem
from optci.solvers.search.windows import UNIT_SLACK, cell_of, improve_window

JUST_INSIDE = 1e-14
"""Moves an effect off the edge of its strip, where an interval still covers."""


def search(problem: Problem, state: State | None, run: Run, pool: Executor) -> Iterator[State]:
    """Anneal, repair until certified, then improve by MILP windows; yield after every step.

    Each step depends on the previous state alone, so resuming from any of them gives the same
    table. The last state is certified even if time runs out.
    """
    rounds = schedule(problem, run.effort.sweeps)
    if state is None:
        steps = rounds[0].steps
        lower = agresti_min_start(problem, steps, run)
        state = State(0, problem.first_cell(UNITS), steps, lower, first_price(problem))

    while state.stage < len(rounds) and not run.out_of_time:
        run.progress(ANNEALING, state.stage / len(rounds))
        this = replace(rounds[state.stage], price=state.price)
        lower = rescale(problem, state.lower, state.steps, this.steps)
        lower = anneal_round(problem, lower, this, state.stage, pool)
        price = next_price(problem, state.price, lower, this.steps)
        state = State(state.stage + 1, state.cursor, this.steps, lower, price)
        yield state

    if state.stage <= len(rounds):
        lower = repair(problem, rescale(problem, state.lower, state.steps, UNITS), run)
        lower = with_mean_proven(problem, lower)
        state = replace(state, stage=len(rounds) + 1, steps=UNITS, lower=lower)
    yield state
    if problem.mean is not None:  # A window would spend mean coverage, which has none to spare.
        return

    first = problem.first_cell(UNITS)
    while state.cursor < UNITS and not run.out_of_time:
        run.progress(WINDOWS, (state.cursor - first) / (UNITS - first))
        lower, cursor = improve_window(
            problem, state.lower, state.cursor, 2 * position_count(problem), run
        )
        state = replace(state, cursor=cursor, lower=lower)
        yield state


def repair(problem: Problem, lower: Ints, run: Run) -> Ints:
    """Widen the table at the points between the sampled ones until the certificate holds."""
    lower = lower.copy()
    ranges = [(problem.first_cell(UNITS), UNITS)]
    passes = 0
    while ranges:
        # How many passes it takes is not known, so this only approaches 1.
        run.progress("repair", passes / (passes + 2))
        passes += 1
        limits = problem.limits(lower)
        failed = [
            place
            for start, stop in ranges
            for place in violations(limits, problem.alpha, start / UNITS, stop / UNITS)
        ]
        failed = [place for place in failed if not _is_the_reference(problem, limits, place)]
        before = lower.copy()
        for place in failed:
            _widen_at(problem, lower, place)
        if failed and np.array_equal(lower, before):
            value = problem.measure.scale.natural(np.array(failed[0].effect))
            raise SolverError(
                f"the table cannot be certified near {problem.measure.quantity.label} = {value}"
            )
        # Widening harms no strip that was proven, so only those that failed are checked again.
        marks = np.union1d(problem.places(before), [problem.first_cell(UNITS), 0, UNITS])
        ranges = sorted({_between_marks(marks, place) for place in failed})
    return lower


def is_exact(problem: Problem, lower: Ints) -> bool:
    """Whether the table of these entries is proven to keep the level."""
    limits = problem.limits(lower)
    places = violations(limits, problem.alpha)
    return all(_is_the_reference(problem, limits, place) for place in places)


def _is_the_reference(problem: Problem, limits: Limits, place: Place) -> bool:
    """Whether the strip is as in the reference, whose proof also covers exact ties."""
    if (reference := problem.target.reference) is None:
        return False
    left, right = place.values
    throughout = (reference.lower >= right) | (reference.upper <= left)
    return not (limits.missing((left + right) / 2) & ~throughout).any()


def _widen_at(problem: Problem, lower: Ints, place: Place) -> None:
    measure, reference = problem.measure, problem.target.reference
    weights = measure.two_counts.probabilities(
        *measure.parameter.point(np.array([place.effect]), place.position)
    )
    inside = min(max(place.effect, place.values[0] + JUST_INSIDE), place.values[1] - JUST_INSIDE)
    if reference is None:
        stuck = np.zeros(measure.space.size, dtype=bool)
    elif problem.two_sided:
        stuck = reference.missing(inside)
    else:
        stuck = reference.lower > inside
    problem.widen(lower, problem.lowest, cell_of(place), weights, stuck)


def _between_marks(marks: Ints, place: Place) -> tuple[int, int]:
    """The nearest marks that have the whole strip between them."""
    left, right = (value * UNITS for value in place.values)
    return int(marks[marks <= left + UNIT_SLACK][-1]), int(marks[marks >= right - UNIT_SLACK][0])
