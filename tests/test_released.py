"""What each release offered and computed, recorded from that release. None of it may change."""

import json
import pickle
from functools import cache

import pytest

import optci
from tests.support import released
from tests.support.paths import DATA, ROOT

RELEASED = {
    version: json.loads((DATA / f"released-{version}.json").read_text())
    for version in ("1.0.0", "1.1.0", "1.2.0")
}
V1_0, V1_1, V1_2 = RELEASED.values()
public_names = cache(released.public_names)

# These p-values are upper bounds, which a later release may tighten.
SEARCHED_P_VALUES = {"barnard": 1e-6, "boschloo": 1e-6, "berger-boos": 1e-8}
IMPLIED = "optci.p_value", "measure"


def of_every_release(part):
    return [(version, entry) for version, pins in RELEASED.items() for entry in pins[part]]


def near(pinned, measure):
    """The pinned limits, to a tolerance that is relative for a ratio."""
    tolerance, numbers = 2e-9, [float(value) for value in pinned]
    if measure.endswith("ratio") or measure.startswith("rate"):
        return pytest.approx(numbers, rel=tolerance, abs=0)
    return pytest.approx(numbers, rel=0, abs=tolerance)


def cases(rows, marks=()):
    """Each row as a test, named by its inputs."""
    return [pytest.param(*row, id=" ".join(map(str, row[:-1])), marks=marks) for row in rows]


@pytest.mark.parametrize(("version", "name"), of_every_release("names"))
def test_a_released_call_still_binds(version, name):
    old, new = RELEASED[version]["names"][name], public_names()[name]
    by_position = [entry for entry in old if entry[1].startswith("POSITIONAL")]
    assert [entry[:2] for entry in new[: len(by_position)]] == [entry[:2] for entry in by_position]
    added = [entry for entry in new if entry[0] not in {name for name, _, _ in old}]
    assert all(entry[2] != "required" for entry in added)
    # A default may give way to None only where the pinned limits show that it means the same.
    changed = [entry for entry in old if entry not in new]
    for parameter, kind, default in changed:
        if parameter != "version":
            assert [parameter, kind, "None"] in new
            assert default == "required" or parameter == "method" or (name, parameter) == IMPLIED


@pytest.mark.parametrize(("version", "command"), of_every_release("flags"))
def test_released_flags_remain(version, command):
    old, new = RELEASED[version]["flags"][command], released.flags(command)
    for flag, (count, choices, _) in old.items():
        assert new[flag][0] == count or (count is None and new[flag][0] in ("+", "?"))
        assert set(choices) <= set(new[flag][1])
    assert all(old[flag][2] for flag in new if new[flag][2])


def test_results_that_a_release_pickled_still_open():
    table, interval, nnt, test, power, size = pickle.loads(
        (DATA / "results-1.2.0.pickle").read_bytes()
    )
    assert released.checksum([table]) == released.checksum([optci.solve(2, 1)])
    assert table.certified
    assert interval == optci.difference_ci(7, 9, 1, 6)
    assert nnt.text == "benefit 1.138 to 21.98"
    assert str(test) == "p = 0.02692 for p1 - p2 != 0 (barnard, exact)"
    assert str(power).startswith("Power         0.6216 (barnard, exact)")
    assert size.n == 10


def test_edition_1_is_unchanged():
    assert released.checksum(optci.load_all(ROOT / "tables/tables.csv")) == V1_0["edition_1"]


@pytest.mark.parametrize(
    ("series", "sizes", "checksum"),
    [pytest.param(*row, id=str(row[0])) for row in V1_1["edition_2"]],
)
def test_edition_2_is_unchanged(series, sizes, checksum):
    assert released.edition_checksum(*series, sizes) == checksum


@pytest.mark.parametrize(
    ("options", "checksum"), cases(V1_0["tables"]) + cases(V1_1["tables"], marks=pytest.mark.long)
)
def test_solve_gives_the_released_limits(options, checksum):
    assert released.checksum([optci.solve(**options)]) == checksum


@pytest.mark.parametrize(("method", "counts", "limits"), V1_0["intervals"], ids=str)
def test_intervals_are_as_released(method, counts, limits):
    interval = optci.difference_ci if len(counts) == 4 else optci.proportion_ci
    assert released.limits(interval(*counts, method=method)) == pytest.approx(limits, abs=2e-9)


@pytest.mark.parametrize(
    ("measure", "method", "kind", "alpha", "counts", "limits"),
    cases(V1_1["intervals"] + V1_2["intervals"]),
)
def test_every_measure_and_kind_is_as_released(measure, method, kind, alpha, counts, limits):
    found = released.INTERVALS[measure](*counts, alpha=alpha, method=method, **released.KINDS[kind])
    assert [found.lower, found.upper] == near(limits, measure)


@pytest.mark.parametrize(("method", "kind", "counts", "limits"), cases(V1_1["efficacy"]))
def test_efficacy_is_as_released(method, kind, counts, limits):
    found = optci.ratio_ci(*counts, method=method, efficacy=True, **released.KINDS[kind])
    ratios = [1 - limit for limit in limits]
    assert [1 - found.lower, 1 - found.upper] == near(ratios, "ratio")


@pytest.mark.parametrize(
    ("measure", "method", "alternative", "null", "counts", "p_value"),
    cases(V1_1["p_values"] + V1_2["p_values"]),
)
def test_p_values_are_as_released(measure, method, alternative, null, counts, p_value):
    found = optci.p_value(
        *counts, measure=measure, method=method, null=null, alternative=alternative
    )
    tolerance = SEARCHED_P_VALUES.get(method, 2e-9 * p_value)
    assert found.p_value == pytest.approx(p_value, rel=0, abs=tolerance)


@pytest.mark.parametrize(
    ("measure", "method", "kind", "alpha", "counts", "numbers"),
    cases([["difference", *row] for row in V1_1["stratified"]] + V1_2["stratified"]),
)
def test_stratified_intervals_are_as_released(measure, method, kind, alpha, counts, numbers):
    found = released.INTERVALS[measure](
        *counts, alpha=alpha, method=method, stratified=True, **released.KINDS[kind]
    )
    assert [found.estimate, found.lower, found.upper] == near(numbers, measure)


@pytest.mark.parametrize(
    ("measure", "method", "counts", "p_value"), cases(V1_2["stratified_p_values"])
)
def test_stratified_p_values_are_as_released(measure, method, counts, p_value):
    found = optci.p_value(*counts, measure=measure, method=method, stratified=True)
    assert found.p_value == pytest.approx(p_value, rel=2e-9)


@pytest.mark.parametrize(("options", "sizes", "rates"), V1_2["plans"], ids=str)
def test_plans_are_as_released(options, sizes, rates):
    plan = optci.sample_size(power=0.8, **options)
    assert [plan.method, plan.n, plan.m, plan.stable_n, plan.stable_m, plan.checked_to] == sizes
    assert [plan.power, plan.type_1_error] == pytest.approx(rates, rel=1e-6)


@pytest.mark.parametrize(
    ("measure", "sizes", "alpha", "methods"), cases(V1_1["defaults"] + V1_2["defaults"])
)
def test_the_default_takes_the_released_method(measure, sizes, alpha, methods):
    taken = {kind: released.default_method(measure, sizes, alpha, kind) for kind in methods}
    assert taken == methods
