import numpy as np
import pytest

import optci
from tests.support.oracles import wang_lower_limits


@pytest.mark.parametrize(("n", "m"), [pytest.param(7, 5, marks=pytest.mark.long), (6, 6)])
def test_wang_against_the_plain_induction(n, m):
    x, y = np.indices((n + 1, m + 1))
    found = optci.difference_ci(x, n, y, m, method="wang")
    np.testing.assert_allclose(found.lower, wang_lower_limits(n, m, 0.025), atol=1e-5)
