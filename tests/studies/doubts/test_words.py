import pytest

from tests.support.data_files import batch


@pytest.mark.parametrize("name", ["Drug %", "pct_drug", "Response rate"])
def test_percentages_as_counts(cli, name):
    options = "--one-proportion --x-column A --n-column size"
    assert f'"{name}" says' in batch(cli, options, f"{name},size|25,28").warning
    assert batch(cli, f"{options} --as-is").warning == ""


def test_counts_beside_their_percentages(cli):
    done = batch(cli, "--one-proportion --x-column A --n-column size", "Cured (%),size|7 (25%),28")
    assert (done.estimates, done.warning) == ([0.25], "")


@pytest.mark.parametrize(
    ("name", "cells", "in_doubt"),
    [("AE (%)", "12,5", True), ("AE n (%)", "12,5", False), ("AE (%)", "12 (6),5 (5)", False)],
)
def test_percentages_by_the_name_of_the_labels(cli, name, cells, in_doubt):
    done = batch(cli, "", f"{name},Drug (N=200),Placebo (N=100)|Nausea,{cells}")
    assert ("they are percentages" in done.warning) == in_doubt


@pytest.mark.parametrize(
    ("title", "label", "in_doubt"),
    [
        ("Reactions (% of patients)", "Rash", True),
        ("Reactions", "Rash (%)", True),
        ("Reactions, n (%)", "Rash", False),
        ("Lidocaine 2%", "Heart rate up by 50 %", False),
    ],
)
def test_percentages_by_a_title_or_a_label(cli, title, label, in_doubt):
    rows = [[title], ["AE", "Drug (N=200)", "Placebo (N=100)"], [label, 12, 5]]
    assert bool(batch(cli, "", rows).warning) == in_doubt


@pytest.mark.parametrize("note", ["Values are percentages.", "Data are %."])
def test_percentages_by_a_footnote(cli, note):
    done = batch(cli, "", f"AE,Drug (N=200),Placebo (N=100)|Rash,12,5||{note}")
    assert note in done.warning
