import pandas as pd
import pytest

import optci
from optci.cli.ci import FUNCTIONS


@pytest.mark.parametrize(
    ("measure", "counts", "options", "method"),
    [
        ("difference", (4, 123, 11, 139), {}, "agresti-min"),
        ("difference", (4, 123, 11, 139), {"central": True}, "chan-zhang"),
        ("difference", (1, 5, 1, 5), {"alpha": 1e-6}, "agresti-min"),
        ("difference", (505, 88391, 499, 88391), {}, "miettinen-nurminen"),
        ("ratio", (4, 60, 11, 60), {"alternative": "less"}, "chan-zhang"),
        ("odds-ratio", (4, 30_000, 11, 139), {}, "miettinen-nurminen"),
        ("paired", (50, 20, 9, 30), {}, "agresti-min"),
        ("paired", (50_000, 20, 9, 30), {}, "tango"),
        ("proportion", (3, 5000), {}, "blaker"),
        ("proportion", (3, 8), {"alternative": "less"}, "clopper-pearson"),
        ("proportion", (3, 500_000), {}, "clopper-pearson"),
    ],
)
def test_the_default_takes_the_best_that_serves(caplog, measure, counts, options, method):
    found = FUNCTIONS[measure](*counts, **options)
    assert found == FUNCTIONS[measure](*counts, **options, method=method)
    assert caplog.text.count(f"Using {method}") == 1


def test_methods_are_named_row_by_row():
    found = optci.difference_ci(pd.Series([7, 7, 7], list("abc")), [9, 300, 10**5], 1, 6)
    frame = found.to_frame()
    assert frame.method.to_dict() == {"a": "optimal", "b": "agresti-min", "c": "miettinen-nurminen"}
    assert (frame.exact.tolist(), frame.lower["a"]) == ([True, True, False], 0.0455)


@pytest.mark.parametrize(
    ("command", "noted"),
    [
        ("test --x 50 --n 100 --y 4 --m 20", True),
        ("power --n 100 --m 20 --p1 0.5 --p2 0.2", True),
        ("sample-size --p1 0.6 --p2 0.1 --power 0.8 --allocation 4", True),
        ("sample-size --p1 0.6 --p2 0.1 --power 0.8", False),
        ("test --x 7 --n 9 --y 1 --m 6", False),
        ("power --n 100 --m 20 --p1 0.5 --p2 0.2 --method fisher", False),
    ],
)
def test_berger_boos_is_named_where_barnard_is_weak(cli, command, noted):
    done = cli(command)
    assert (done.status, "berger-boos is exact too" in done.err) == (0, noted)
