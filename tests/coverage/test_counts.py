import pytest

import optci


def verdict(lower, alpha):
    """One item of 20. The limit misses the counts below it when the item is a success."""
    limits = {"lower": [0, lower], "upper": [1, 1], "design": {"population": 20}}
    return optci.verify(optci.IntervalTable(**limits, alpha=alpha, method="mine"))


@pytest.mark.parametrize(
    ("lower", "alpha", "status"),
    [
        (0.1, 0.05, "certified"),
        (0.1, 0.04999999999999, "refuted"),
        (0.1001, 0.05, "refuted"),
        (0.0501, 0.05, "certified"),
        (0.1 + 1e-16, 0.05, "certified"),
    ],
)
def test_only_counts_matter_and_a_tie_is_settled_exactly(lower, alpha, status):
    assert verdict(lower, alpha).status == status


def test_the_witness_is_a_count():
    found = verdict(0.16, 0.05)
    assert (found.witness, found.witness_coverage) == ((0.15,), 0.85)
    assert 0.85 - 1e-11 < found.min_coverage <= 0.85
