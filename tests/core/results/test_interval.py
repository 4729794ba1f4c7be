import pytest

import optci


def test_rare_events_print_their_digits():
    found = optci.proportion_ci(1000, 200_000_000, method="clopper-pearson")
    assert (found.lower, found.upper) == pytest.approx((4.69487e-6, 5.31976e-6), rel=2e-6)
    assert "[0.000004694, 0.000005320]" in repr(found)
    bound = optci.proportion_ci(3, 10**6, method="clopper-pearson", alternative="greater")
    assert "[0.000000817, 1.0" in repr(bound)
    assert "4.69487e-06" in repr(optci.proportion_ci([1000], 2 * 10**8, method="clopper-pearson"))
