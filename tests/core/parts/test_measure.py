import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from optci.core.parts.measure import measure_for
from tests.support.intervals import NEW, sized
from tests.support.oracles import chances_of


@pytest.mark.parametrize("name", [*NEW, "difference"])
@given(st.sampled_from([3, 30, 300]), st.integers(0, 2**32))
def test_no_probability_rises_more_inside_a_box_than_its_bound(name, n, seed):
    """Single outcomes curve the most, so they try the bound hardest."""
    measure, random = measure_for(name, *sized(name, n, n - 1)), np.random.default_rng(seed)
    start, width = random.choice([0, 0.99, *random.random(3)], 2), random.random(2) / n**0.5
    effects, positions = np.stack([start, np.minimum(start + width, 1)], axis=1)[..., None]
    grid = np.meshgrid(np.linspace(*effects[:, 0], 9), np.linspace(*positions[:, 0], 9))
    p1, p2 = (p.reshape(-1, 1) for p in measure.parameter.point(*grid))
    x, y = int(n * p1[40, 0]), int((n - 1) * p2[40, 0])
    chances = chances_of(name, n, n - 1, x, y, p1, p2).reshape(9, 9)
    corners = chances[::8, ::8].max() + measure.space.allowance
    assert (
        chances.max()
        <= corners + measure.parameter.rise(effects, positions, np.array([corners])).sum()
    )


@pytest.mark.parametrize("name", [*NEW, "difference"])
@given(st.integers(1, 40), st.integers(1, 40))
def test_scores_fall_with_the_effect_and_rise_along_diagonals(name, n, m):
    measure = measure_for(name, *sized(name, n, m))
    x, y = measure.space.outcomes
    scores = measure.parameter.score((x, y), np.linspace(-0.999, 0.999, 81)[:, None])
    assert (np.diff(scores, axis=0) <= 1e-9).all()
    order = np.lexsort((x, x + y))
    assert (np.diff(scores[:, order])[:, np.diff((x + y)[order]) == 0] > 0).all()
