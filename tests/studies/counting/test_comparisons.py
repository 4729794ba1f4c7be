import pandas as pd
import pytest

import optci

ARMS = ["10 mg", "Placebo", "5 mg"]
SUBJECTS = pd.DataFrame(
    {
        "id": range(60),
        "arm": ARMS * 20,
        "site": ["A"] * 31 + ["B"] * 29,
        "cured": [None, None, *("YN"[at % 7 > 2 + at % 3] for at in range(58))],
    }
)
READ = {"group_column": "arm", "outcome_column": "cured", "method": "miettinen-nurminen"}


@pytest.mark.parametrize("more", [{}, {"by": "site"}, {"strata": "site"}])
@pytest.mark.parametrize("together", [False, True])
def test_each_comparison_is_that_of_its_two_arms(more, together):
    options = READ | more | {"test": "miettinen-nurminen"}
    found = optci.batch(SUBJECTS, control="placebo", simultaneous=together, **options)
    assert list(found.group_1[:2]) == ["5 mg", "10 mg"]
    for arm, own in found.groupby("group_1"):
        alone = optci.batch(
            SUBJECTS, groups=[arm, "Placebo"], alpha=0.05 / (1 + together), **options
        )
        alone["p_value"] = (alone.p_value * (1 + together)).clip(upper=1)
        assert own.values.tolist() == alone.values.tolist()
    ledger = found.attrs["ledger"]
    assert (ledger["read"], ledger["used"], ledger["left_out"]) == (60, 58, 2)


def test_the_control_is_used_where_any_comparison_uses_it():
    some = SUBJECTS[(SUBJECTS.arm != "5 mg") | (SUBJECTS.site == "A")]
    for divided in ({"strata": "site"}, {"by": "site"}):
        ledger = optci.batch(some, control="Placebo", **READ | divided).attrs["ledger"]
        assert (ledger["used"], ledger["left_out"]) == (len(some) - 2, 2)


def test_a_term_of_one_arm_is_compared_in_all():
    events = pd.DataFrame({"id": [0, 0, 3], "term": "Rash"})
    options = {"id_column": "id", "group_column": "arm", "by": "term", "method": "mee"}
    found = optci.batch(events, subjects=SUBJECTS, control="Placebo", **options)
    assert found[["x", "n", "y", "m"]].values.tolist() == [[0, 20, 0, 20], [2, 20, 0, 20]]
    assert found.attrs["subjects_ledger"]["used"] == 60


def test_an_arm_that_may_be_a_total_is_a_doubt_in_every_comparison():
    arms = pd.DataFrame({"arm": ["A", "Placebo", "Total"], "x": [3, 1, 4], "n": [9, 9, 18]})
    found = optci.batch(arms, group_column="arm", control="Placebo", method="mee")
    assert all("Total is compared as an arm" in text for text in found.warning)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"control": "None such"}, "no arm is None such"),
        ({"control": "Placebo", "groups": ARMS[:2]}, "not both"),
        ({"control": "Placebo", "one_proportion": True, "method": None}, "independent arms"),
        ({"control": "Placebo", "where": {"arm": "Placebo"}}, "has 1 arm"),
        ({"simultaneous": True}, "goes with --control"),
        ({"control": "Placebo", "simultaneous": True, "method": "average"}, "only a mean"),
        (
            {"control": "Placebo", "simultaneous": True, "method": "berger-boos", "gamma": 0.02},
            "divides alpha by 2, and gamma",
        ),
    ],
)
def test_refusals(options, message):
    with pytest.raises(optci.InputError, match=message):
        optci.batch(SUBJECTS, **READ | options)
