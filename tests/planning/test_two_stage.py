import numpy as np
import pytest
from scipy.stats import binom

import optci


@pytest.mark.parametrize(
    ("null", "p1", "alpha", "power", "minimax", "optimal"),
    [  # Simon, Optimal two-stage designs for phase II clinical trials, Tables 1 and 2.
        (0.05, 0.25, 0.05, 0.8, (0, 12, 2, 16), (0, 9, 2, 17)),
        (0.1, 0.3, 0.05, 0.8, (1, 15, 5, 25), (1, 10, 5, 29)),
        (0.2, 0.4, 0.05, 0.8, (4, 18, 10, 33), (3, 13, 12, 43)),
        (0.3, 0.5, 0.05, 0.9, (7, 24, 21, 53), (8, 24, 24, 63)),
        (0.6, 0.8, 0.1, 0.9, (18, 27, 24, 35), (6, 11, 26, 38)),
    ],
)
def test_simons_designs(null, p1, alpha, power, minimax, optimal):
    found = optci.two_stage_designs(p1=p1, null=null, alpha=alpha, power=power)
    assert [(one.r1, one.n1, one.r, one.n) for one in (found[0], found[-1])] == [minimax, optimal]
    for one in found:
        looks = {"stages": [one.n1, one.n], "futility": one.r1}
        plan = optci.power(p1=p1, null=null, alpha=alpha, alternative="greater", **looks)
        assert plan.rejects_from == (one.r + 1, one.n)
        assert (plan.power, plan.type_1_error, plan.expected_size) == pytest.approx(
            (one.power, one.type_1_error, one.expected_size)
        )


def least_expected_size(n, null, p1, alpha, power):
    least, r = np.inf, np.arange(n + 1)
    for n1 in range(1, n):
        x = np.arange(n1 + 1)[:, None]
        errors, powers = (
            (binom.pmf(x, n1, p) * binom.sf(r - x, n - n1, p))[::-1].cumsum(axis=0)[::-1][1:]
            for p in (null, p1)
        )
        for r1 in np.flatnonzero(((errors <= alpha) & (powers >= power)).any(axis=1)):
            least = min(least, n1 + (n - n1) * binom.sf(r1, n1, null))
    return least


@pytest.mark.parametrize(
    "case", [(0.1, 0.35, 0.05, 0.8), (0.5, 0.85, 0.025, 0.8), (0.3, 0.95, 0.2, 0.6)]
)
def test_the_designs_are_those_best_for_some_mix_of_the_two_sizes(case):
    sizes = {n: least_expected_size(n, *case) for n in range(2, 36)}
    sizes = {n: size for n, size in sizes.items() if size < np.inf}
    best = {
        min(sizes, key=lambda n: weight * n + (1 - weight) * sizes[n])
        for weight in np.linspace(0, 1, 2001)
    }
    found = optci.two_stage_designs(
        **dict(zip(("null", "p1", "alpha", "power"), case, strict=True))
    )
    assert {one.n: one.expected_size for one in found} == pytest.approx({n: sizes[n] for n in best})
    assert (found[0].design, found[-1].design) == ("minimax", "optimal")


def test_the_command_gives_each_design_and_a_sentence(cli):
    command = "sample-size --two-stage --p1 0.4 --null 0.2 --alternative greater --power 0.8"
    optimal = cli(f"{command} --json").json["designs"][-1]
    assert (optimal["design"], optimal["n1"], optimal["r1"], optimal["r"]) == ("optimal", 13, 3, 12)
    assert "at most 3 of the first 13" in optimal["sentence"]
    assert "at least 13 have one" in optimal["sentence"]
    assert optimal["sentence"] in cli(command).out


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--p1 0.4 --null 0.2", "needs --alternative greater"),
        ("--p1 0.1 --null 0.2 --alternative greater", "p1 must be above it"),
        ("--p1 0.4 --p2 0.2 --alternative greater", "takes no --p2"),
        ("--p1 0.22 --null 0.2 --alternative greater", "up to 500 subjects"),
    ],
)
def test_what_has_no_such_design_is_refused(cli, options, cause):
    done = cli(f"sample-size --two-stage --power 0.8 {options}")
    assert (done.status, cause in done.err) == (2, True)
