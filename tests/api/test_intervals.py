import inspect
import re

import numpy as np
import pandas as pd
import pytest

import optci
from optci.cli.ci import FUNCTIONS
from optci.core.parts.measure import measure_for, size_of
from optci.core.running.cache import cache_folder
from optci.core.running.progress import silent
from optci.methods.catalogue.registry import METHODS
from optci.methods.making.default_tables import default_table
from optci.solvers.run import EFFORTS
from tests.support.intervals import NEW, interval, sized
from tests.support.oracles import searched_coverage
from tests.support.reference_measures import INTERVALS, last_digit, rows

EVERY_METHOD = [(measure, name) for measure in NEW for name in METHODS[measure]]


@pytest.mark.parametrize(
    ("counts", "options", "message"),
    [
        ((25, 20), {}, "x = 25 is more than n = 20"),
        ((1.9, 10), {}, "x must be a whole number"),
        ((True, 10), {}, "x must be a number"),
        (([1, True], 10), {}, r"x\[1\] must be a number"),
        ((1, 10, float("nan"), 10), {}, "y must be a finite"),
        ((pd.Series([1, None], dtype="Int64"), 10), {}, r"x\[1\]"),
        (("3", 10), {}, "x must be a number"),
        ((0, 0), {}, "n must be at least 1"),
        (([1, 2], [3, 4, 5]), {}, "shapes"),
        ((pd.Series([1], [0]), pd.Series([3], [1])), {}, "different indexes"),
        (
            (1, 10),
            {"alternative": "less", "method": "blyth-still"},
            "blyth-still has no one-sided form",
        ),
        ((1, 5, 1, 5), {"method": "agresti-min", "central": True}, "no central form"),
        ((1, 500, 1, 500), {"method": "optimal"}, "use method agresti-min"),
        ((1, 5000), {"method": "blyth-still"}, "use method blaker"),
        ((1, 500, 1, 500), {"method": "wang"}, "up to 120"),
        ((1, 5, 1, 5), {"method": "newcomb"}, "did you mean newcombe"),
    ],
)
def test_bad_input_names_its_cause(counts, options, message):
    with pytest.raises(optci.InputError, match=message):
        interval(counts, **options)


def test_unordered_limits_are_never_returned(monkeypatch):
    monkeypatch.setattr("optci.classical.formulas.plain.beta_quantile", lambda a, *_: 0 * a + 0.9)
    with pytest.raises(RuntimeError, match="out of order"):
        optci.proportion_ci(3, 8, method="clopper-pearson")


@pytest.mark.parametrize(
    ("measure", "method", "counts", "alpha", "lower", "upper"), rows(INTERVALS)
)
def test_reference_values(measure, method, counts, alpha, lower, upper):
    found = FUNCTIONS[measure](*counts, method=method, alpha=alpha)
    for limit, text in ((found.lower, lower), (found.upper, upper)):
        assert limit == pytest.approx(float(text), abs=last_digit(text) if text != "inf" else 0)


@pytest.mark.parametrize(("name", "method"), EVERY_METHOD)
@pytest.mark.parametrize(("n", "m", "alpha"), [(1, 1, 0.5), (5, 3, 0.05), (2, 2, 0.001)])
def test_every_outcome_of_every_method(monkeypatch, name, method, n, m, alpha):
    monkeypatch.setitem(EFFORTS, "normal", EFFORTS["quick"])
    monkeypatch.setenv("OPTCI_CACHE", str(cache_folder() / "quick"))
    measure = measure_for(name, *sized(name, n, m))
    found = FUNCTIONS[name](*measure.space.counts, method=method, alpha=alpha)
    scale = measure.scale
    assert ((scale.lowest <= found.lower) & (found.lower <= found.upper)).all()
    assert (found.upper[found.upper < scale.highest] < 1e9).all()
    if scale.slack:
        assert (found.lower[~(found.estimate > 0)] == 0).all()
        assert (found.upper[~(found.estimate < np.inf)] == np.inf).all()
    x, first, y, second = measure.space.counts
    turned = (x, y, first, second) if name == "paired" else (y, second, x, first)
    other = FUNCTIONS[name](*turned, method=method, alpha=alpha)
    np.testing.assert_allclose(other.upper, scale.opposite(found.lower), scale.slack, 1e-12)
    if found.exact:
        table = default_table(METHODS[name][method], *size_of(measure), alpha, "two-sided", silent)
        assert table.certified
        assert searched_coverage(table) >= table.certificate.min_coverage >= 1 - alpha
        assert np.array_equal(
            measure.space.flat(table.lower),
            scale.round_down(found.lower + 1e-11 * (not scale.slack)),
        )


@pytest.mark.parametrize("name", [name for name in optci.__all__ if name.endswith("_ci")])
def test_help_is_short_and_describes_every_parameter(name):
    function = getattr(optci, name)
    signature, text = inspect.signature(function), inspect.getdoc(function)
    described = re.findall(r"^([\w, ]+) : ", text, re.M)
    assert set(", ".join(described).split(", ")) == set(signature.parameters)
    assert len(str(signature)) < 450
