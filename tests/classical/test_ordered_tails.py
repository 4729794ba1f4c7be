import numpy as np
import pytest

import optci
from tests.support.designs import (
    BOTH_BOUNDS,
    SIMON,
    THREE_LOOKS,
    chance_of,
    stop_probabilities,
    total_size,
    ways_to_stop,
)


@pytest.mark.parametrize(
    ("design", "stop", "numbers"),
    [  # The estimate, the p-value and the limits, from separate plain sums.
        (SIMON, (3, 13), (0.2307692, 0.4983478, 0.0503811, 0.5381315)),
        (SIMON, (4, 43), (0.3076923, 0.2526757, 0.0909204, 0.5381315)),
        (SIMON, (14, 43), (0.3821926, 0.0267852, 0.1982425, 0.5432998)),
        (BOTH_BOUNDS, (12, 35), (0.3341389, 0.0365508, 0.1893801, 0.5206615)),
    ],
)
def test_stagewise_values(design, stop, numbers):
    found = optci.proportion_ci(*stop, central=True, **design)
    test = optci.p_value(*stop, null=0.2, alternative="greater", **design)
    assert (found.estimate, test.p_value, found.lower, found.upper) == pytest.approx(
        numbers, abs=6e-8
    )
    assert (found.method, found.observed, test.estimate) == (
        "stagewise",
        stop[0] / stop[1],
        found.estimate,
    )


@pytest.mark.parametrize("alpha", [1e-12, 0.05, 0.5])
def test_each_stagewise_limit_is_where_its_tail_is_alpha(alpha):
    ways = ways_to_stop(THREE_LOOKS)
    for alternative, side in (("greater", "lower"), ("less", "upper")):
        found = optci.proportion_ci(
            *np.array(list(ways)).T, alpha=alpha, alternative=alternative, **THREE_LOOKS
        )
        for at, limit in enumerate(getattr(found, side)):
            if 0 < limit < 1 - 1e-6:
                chances = stop_probabilities(ways, limit)
                tail = chances[at:].sum() if side == "lower" else chances[: at + 1].sum()
                assert alpha * (1 - 1e-6) < tail <= alpha * (1 + 1e-9 * (side == "upper"))


def test_the_one_sided_interval_agrees_with_simons_decision():
    x, n = np.array(list(ways_to_stop(SIMON))).T
    found = optci.proportion_ci(x, n, alternative="greater", **SIMON)
    assert ((found.lower > 0.2) == (x > 12)).all()


@pytest.mark.parametrize("alpha", [0.5, 0.1, 1e-12])
@pytest.mark.parametrize(("population", "n"), [(1, 1), (20, 1), (10, 9), (37, 12)])
def test_equal_tails_hold_just_the_counts_that_neither_tail_rejects(population, n, alpha):
    found = optci.proportion_ci(range(n + 1), n, population=population, alpha=alpha, central=True)
    for x in range(n + 1):
        kept = [
            count
            for count in range(population + 1)
            if all(
                float(chance_of(population, count, n, tail)) > alpha / 2
                for tail in (range(x + 1), range(x, n + 1))
            )
        ]
        assert (found.lower_count[x], found.upper_count[x]) == (kept[0], kept[-1])
        assert (found.lower[x], found.upper[x]) == (kept[0] / population, kept[-1] / population)


def test_a_table_of_equal_tails_adds_no_count_by_rounding():
    table = optci.solve(150, population=2560, method="equal-tails")
    assert (total_size(table), table[23].lower_count, table[23].upper_count) == (49227, 260, 561)


def test_a_stagewise_p_value_that_equals_a_level_is_that_number():
    design = {"stages": [3, 4], "early_success": 3}
    assert optci.p_value(3, 3, null=0.5, alternative="greater", **design).p_value == 0.125
