"""Regions and their probabilities by brute force."""

import numpy as np
import pytest

from optci.core.parts.measure import measure_for
from optci.methods.answers.hypothesis import Hypothesis
from optci.planning.outcomes import OutcomeSet
from optci.planning.rejection import Rejection
from optci.planning.study import PlannedStudy


def rejection(name, method, sizes, null, kind, alpha, gamma=None):
    """`kind` is an alternative or "central". The point may lie on either side of the null."""
    alternative, central = ("two-sided", True) if kind == "central" else (kind, False)
    hypothesis = Hypothesis.checked(
        name, method, null, alternative, central=central, alpha=alpha, gamma=gamma
    )
    measure = measure_for(name, *sizes)
    point = (0.55, 0.2)[: len(measure.space.point_names)]
    return Rejection(PlannedStudy(hypothesis, None, alpha, point), method, measure)


def asked_one_by_one(study):
    """By outcome: whether the p-value, with the twelve digits that it prints from, rejects."""
    hypothesis, counts = study.study.hypothesis, zip(*study.measure.space.counts, strict=True)
    p_values = [float(f"{hypothesis.result(one).p_value:.12g}") for one in counts]
    return np.array(p_values) <= study.study.alpha


def as_outcomes(measure, mask):
    x, *y = measure.space.outcomes
    return OutcomeSet.of_each((x + y[0] if y else 0 * x)[mask], x[mask])


def listed(outcomes):
    return set(zip(*(part.tolist() for part in outcomes.each()), strict=True))


def largest_on_grid(measure, mask, ranges, values=21, positions=200):
    found = []
    for ends in ranges:
        left, right = measure.scale.bounded(np.array(ends))
        effects = np.linspace(left, right, values if left < right else 1)
        effect, position = np.meshgrid(effects, measure.parameter.positions(positions))
        point = measure.parameter.point(effect.ravel(), position.ravel())
        found.append(measure.space.probability(mask, *point).max())
    return max(found)


def check_against_the_test(study):
    mask, measure, design = asked_one_by_one(study), study.measure, study.study
    assert listed(study.region) == listed(as_outcomes(measure, mask))
    power = float(measure.space.probability(mask, *map(np.array, design.point)))
    assert study.power() == pytest.approx(power, abs=1e-9)
    assert study.power_alone() == pytest.approx(power, abs=1e-9)
    assert study.reaches(power - 1e-8)
    assert not study.reaches(power + 1e-8)
    sampled = largest_on_grid(measure, mask, design.null_ranges)
    assert sampled * (1 - 1e-10) <= study.type_1_error() <= sampled * 1.005 + 1e-9
    if design.is_exact(study.method):
        assert study.type_1_error() <= design.alpha * (1 + 1e-6)
    return mask
