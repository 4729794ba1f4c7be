import subprocess
import sys

import numpy as np
import pytest

import optci
from optci.api.power import power_curve
from optci.core.parts.measure import FINITE, QUANTITIES, measure_for
from tests.support.reference_power import POWERS, SIZES


def keywords(analysis, point):
    method, measure, null, kind, alpha = analysis
    sides = {"central": True} if kind == "central" else {"alternative": kind}
    p1, p2 = point
    return dict(method=method, measure=measure, null=null, alpha=alpha, p1=p1, p2=p2, **sides)


@pytest.mark.parametrize(("analysis", "sizes", "point", "power", "error"), POWERS, ids=str)
def test_power_against_r(analysis, sizes, point, power, error):
    found = optci.power(*sizes, **keywords(analysis, point))
    assert found.power == pytest.approx(power, abs=1e-9)
    assert error - 1e-11 <= found.type_1_error <= error * (1 + 1e-6)


@pytest.mark.parametrize(("analysis", "k", "point", "power", "first", "stable"), SIZES, ids=str)
def test_sample_size_against_r(analysis, k, point, power, first, stable):
    found = optci.sample_size(power=power, allocation=k, **keywords(analysis, point))
    expected = (k * first, first, k * stable, stable) if k else (first, None, stable, None)
    assert (found.n, found.m, found.stable_n, found.stable_m) == expected
    assert found.power == optci.power(found.n, found.m, **keywords(analysis, point)).power >= power


def test_an_intervals_power_is_the_chance_that_it_excludes_the_null():
    space = measure_for("difference", 4, 3).space
    counts, point = space.counts, {"p1": 0.75, "p2": 0.3}
    cases = [
        ({"null": -0.1}, {}, lambda ci: (ci.lower > -0.1) | (ci.upper < -0.1)),
        (
            {"null": (-0.8, 0.9), "alpha": 0.05},
            {"central": True, "alpha": 0.1},
            lambda ci: (ci.lower > -0.8) & (ci.upper < 0.9),
        ),
    ]
    for options, kind, shows in cases:
        mask = shows(optci.difference_ci(*counts, method="optimal", **kind))
        found = optci.power(4, 3, method="optimal", **point, **options)
        assert found.power == pytest.approx(space.probability(mask, *np.array([0.75, 0.3])))
        assert 0 < found.type_1_error <= 0.05
        assert "optimal exact confidence interval" in found.sentence


def test_past_barnards_limit_the_default_changes_as_the_tests_does(caplog):
    found = optci.power(20_001, 50, p1=0.5, p2=0.3)
    assert found.method == optci.p_value(10_000, 20_001, 15, 50).method == "miettinen-nurminen"
    assert not found.exact
    assert "Using miettinen-nurminen (approximate)" in caplog.records[0].message


def test_the_curve_has_the_first_and_the_stable_size():
    plan = optci.sample_size(p1=0.5, p2=0.5, null=(-0.4, 0.4), power=0.8, method="berger-boos")
    curve = power_curve(plan)
    assert curve[plan.m] == pytest.approx(plan.power, abs=1e-9)
    assert min(curve) < plan.m
    assert min(curve[m] for m in range(plan.stable_m, plan.checked_to + 1)) >= 0.8


@pytest.mark.parametrize("name", sorted(set(QUANTITIES) - set(FINITE)))
def test_a_measure_without_a_finite_sample_space_is_refused(name):
    with pytest.raises(optci.InputError, match=f"sum over all outcomes, but measure {name} "):
        optci.power(5, 5, p1=0.5, p2=0.2, measure=name)


def test_importing_optci_loads_nothing_heavy():
    code = "import sys, optci; sys.exit(bool({'numba', 'scipy', 'matplotlib'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
