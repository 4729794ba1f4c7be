import numpy as np
import pandas as pd
import pytest

import optci
from optci.tables.sets.cached import cached_table
from optci.tables.sets.key import Key
from tests.support.designs import SIMON


def test_the_text_has_what_the_design_adds(cli):
    assert cli("ci --x 14 --n 43 --stages 13 43 --futility 3").out == (
        "p: estimate 0.3822 (x/n = 0.3256), 95% interval [0.2173, 0.5112] (optimal, exact)\n"
    )
    assert (
        "[0.1300, 0.3800], or 13 to 38 in the population"
        in cli("ci --x 7 --n 30 --population 100").out
    )
    assert "lower_count" not in cli("ci --x 7 --n 30 --json").json


def test_the_cache_keeps_designs_of_one_size_apart():
    designs = [{}, SIMON, SIMON | {"futility": 2}, {"population": 50}, {"population": 60}]
    for _ in range(2):
        found = [optci.proportion_ci(14, 43, **design) for design in designs]
        assert len({(one.lower, one.upper) for one in found}) == len(designs)
        for one, design in zip(found, designs, strict=True):
            assert one == optci.solve(43, **design)[(14, 43) if "stages" in design else 14]
    for design in designs[1:]:
        key = Key.of(optci.solve(43, **design))
        assert Key.of(cached_table(key)) == key


def test_columns_of_several_sizes_keep_their_index_and_their_gaps():
    x, n = pd.Series([7, None, 2], index=list("abc")), pd.Series([30, 5, 9], index=list("abc"))
    frame = optci.proportion_ci(x, n, population=100, nan_policy="propagate").to_frame()
    assert frame.lower_count["a"] == 13
    assert frame.upper_count["c"] == optci.proportion_ci(2, 9, population=100).upper_count
    assert np.isnan(frame.loc["b"].to_numpy(dtype=float)).all()


@pytest.mark.parametrize(
    ("options", "method"),
    [
        ("--n 30 --population 2000000", "equal-tails"),
        ("--n 6000 --population 9000", "equal-tails"),
        ("--n 30 --population 90 --alpha 1e-6", "equal-tails"),
        ("--n 600 --stages 10 600 --futility 1", "stagewise"),
        ("--n 30 --stages 10 30 --futility 1 --alternative less", "stagewise"),
    ],
)
def test_where_there_is_no_shortest_table_the_default_says_what_it_takes(cli, options, method):
    done = cli(f"ci --x 7 {options} --json")
    assert (done.json["method"], done.err.startswith(f"Using {method} (exact)")) == (method, True)
