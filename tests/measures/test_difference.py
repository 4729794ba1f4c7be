import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import optci
from optci.core.parts.measure import measure_for
from tests.support.oracles import bisected_scores


def score_table(n, m, delta):
    return measure_for("difference", n, m).parameter.score(
        tuple(np.indices((n + 1, m + 1))), np.asarray(delta)[..., None, None]
    )


@given(st.integers(1, 60), st.integers(1, 60), st.floats(0.001, 0.99), st.sampled_from([-1, 1]))
def test_scores_are_right_and_fall_with_delta(n, m, size, sign):
    np.testing.assert_allclose(
        score_table(n, m, sign * size), bisected_scores(n, m, sign * size), atol=1e-7
    )
    assert (np.diff(score_table(n, m, np.linspace(-0.999, 0.999, 201)), axis=0) < 0).all()


@pytest.mark.parametrize(("n", "m"), [(30, 5), (70, 40), (3, 100)])
def test_scores_are_right_where_a_fit_reaches_the_border(n, m):
    """With an empty cell the likelihood equation has a kink, at which an iteration can cycle."""
    for delta in np.linspace(0.85, 0.99, 71):
        np.testing.assert_allclose(
            score_table(n, m, delta), bisected_scores(n, m, delta), atol=1e-7
        )


@pytest.mark.parametrize("method", ["agresti-min", "berger-boos"])
def test_a_limit_beside_that_kink(method):
    """Agresti-Min's limit is that of release 1.1.0, which solves the cubic in closed form."""
    found = optci.difference_ci(195, 200, 0, 100, method=method)
    assert found.lower == pytest.approx(0.936311, abs=1e-6)
