import pytest

import optci
from optci.api.power import power_curve
from optci.planning import any_size, search, sizes
from optci.planning.study import PlannedStudy


def test_past_barnards_limit_the_default_is_approximate_and_says_so(caplog):
    plan = optci.sample_size(p1=0.0055, p2=0.004, power=0.8)
    assert (plan.method, plan.exact, plan.approximation) == ("miettinen-nurminen", False, None)
    assert "Using miettinen-nurminen (approximate), as barnard takes groups up to" in caplog.text
    before = search.Search(PlannedStudy.checked(0.0055, 0.004), plan.method, 1).at(plan.m - 1)
    assert before.power_alone() < 0.8 <= plan.power


def test_a_named_score_test_goes_past_the_first_searchs_limit(monkeypatch):
    study = {"p1": 0.4, "p2": 0.3, "power": 0.8, "method": "farrington-manning"}
    whole = optci.sample_size(**study)
    monkeypatch.setattr(search, "LARGEST_SEARCH", 100)
    assert optci.sample_size(**study) == whole
    monkeypatch.setattr(any_size, "MOST_WORK", 0)
    local = optci.sample_size(**study)
    assert (local.approximation, local.method) == ("local search", "farrington-manning")
    assert whole.m <= local.m <= whole.stable_m


@pytest.mark.parametrize("design", [{}, {"population": 10**7}])
def test_one_proportion_keeps_its_exact_test_at_any_size(design):
    study = {"p1": 0.0021, "null": 0.002, "alternative": "greater", **design}
    plan = optci.sample_size(power=0.8, **study)
    assert optci.power(plan.n - 1, **study).power < 0.8 <= plan.power
    assert (plan.exact, plan.approximation, plan.checked_to) == (True, "local search", None)
    assert "not proven first" in str(plan)
    assert "a smaller size may have that power too" in plan.sentence


def test_the_normal_formula_is_labelled_everywhere(cli):
    command = "sample-size --p1 0.5001 --p2 0.5 --power 0.8"
    found, text = cli(f"{command} --json").json, cli(command).out
    assert found["n"] == pytest.approx(2.8016**2 / 2e-8, rel=1e-4)
    assert (found["approximation"], found["exact"]) == ("normal formula", False)
    assert found["type_1_error"] is found["stable_n"] is found["checked_to"] is None
    assert "approximate, from the normal formula" in found["sentence"]
    assert "(by the normal formula, so approximate)" in text
    assert "Type I error  not proven" in text
    again = optci.power(found["n"], found["m"], p1=0.5001, p2=0.5)
    assert (again.power, again.approximation) == (found["power"], "normal formula")


@pytest.mark.parametrize("goal", ["--power 0.8", "--half-width 0.1"])
def test_only_a_long_search_is_announced_when_piped(cli, monkeypatch, goal):
    command = f"sample-size --p1 0.38 --p2 0.3 {goal} --method miettinen-nurminen --json"
    monkeypatch.setattr(sizes, "NOTED_SECONDS", 1e9)
    assert cli(command).err == ""
    monkeypatch.setattr(sizes, "NOTED_SECONDS", 0)
    done = cli(command)
    near = int(done.err.removeprefix("The answer is near groups of ").split()[0])
    assert near == pytest.approx(done.json["n"], rel=0.04)
    assert "should take about" in done.err


@pytest.mark.long
def test_an_a_b_test_of_315_000_is_summed_at_every_size():
    plan = optci.sample_size(p1=0.021, p2=0.02, power=0.8)
    curve = power_curve(plan)
    assert (round(plan.m, -3), plan.approximation) == (315_000, None)
    assert all((power >= 0.8) == (size >= plan.m) for size, power in curve.items())
