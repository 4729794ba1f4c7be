import pytest

from tests.support.data_files import batch
from tests.support.studies import SUBJECTS

FIRST = "id,arm,cured|1,A,Y|2,B,N"


@pytest.mark.parametrize(
    ("text", "in_doubt"),
    [
        (f"Week 4|{FIRST}||Week 8|id,arm,cured|3,A,Y|4,B,N", True),
        (f"{FIRST}||Week 8|3,A,Y|4,B,N", True),
        ("arm,cured|A,Y|B,N|arm,cured|A,Y|B,N", True),
        (f"{FIRST}|id,arm,cured|3,A,Y|4,B,N", False),
        (f"{FIRST}|# checked|3,A,Y|4,B,N||Exported on Monday", False),
    ],
)
def test_two_tables_in_one_file(cli, text, in_doubt):
    done = batch(cli, SUBJECTS, text)
    assert (done.counts, "Two tables are pooled" in done.warning) == ([(2, 2, 0, 2)], in_doubt)


def test_two_tables_that_by_keeps_apart(cli):
    rows = "week,arm,cured|4,A,Y|4,B,N||week,arm,cured|8,A,Y|8,B,N"
    assert batch(cli, f"{SUBJECTS} --by week", rows).warning == ""


@pytest.mark.parametrize("name", ["Drug %", "pct_drug", "Response rate"])
def test_percentages_as_counts(cli, name):
    options = "--one-proportion --x-column A --n-column size"
    assert f"{name} is read as a count" in batch(cli, options, f"{name},size|25,28").warning
    assert batch(cli, f"{options} --as-is").warning == ""


def test_counts_beside_their_percentages(cli):
    done = batch(cli, "--one-proportion --x-column A --n-column size", "Cured (%),size|7 (25%),28")
    assert (done.estimates, done.warning) == ([0.25], "")


def test_an_arm_that_is_written_only_once(cli):
    done = batch(cli, SUBJECTS, "arm,cured|A,Y|,N|,Y|B,N|,N|,Y")
    assert "arm is written only where it changes" in done.warning


@pytest.mark.parametrize(
    ("first", "second", "in_doubt"),
    [("Control group", "Treatment", True), ("N", "Y", True), ("Drug", "Placebo arm", False)],
)
def test_a_control_that_comes_first(cli, first, second, in_doubt):
    done = batch(cli, SUBJECTS, f"arm,cured|{second},Y|{first},N")
    assert (done.rows[0]["group_1"], "--groups" in done.warning) == (first, in_doubt)
    assert batch(cli, f"{SUBJECTS} --groups '{first}' '{second}'").warning == ""


@pytest.mark.parametrize(
    ("name", "label", "in_doubt"),
    [("id", "Responders", True), ("id", "", True), ("site", "Total", True), ("site", "", False)],
)
def test_a_summary_under_the_subjects(cli, name, label, in_doubt):
    firsts = "1234" if name == "id" else "1122"
    rows = [[name, "arm", "cured"], *zip(firsts, "AABB", "1010", strict=True)]
    done = batch(cli, SUBJECTS, [*rows, [label, "A", 1], [label, "B", 1]])
    assert ("look like a summary: row 6, 7" in done.warning) == in_doubt


@pytest.mark.parametrize(
    ("name", "cells", "in_doubt"),
    [("AE (%)", "12,5", True), ("AE n (%)", "12,5", False), ("AE (%)", "12 (6),5 (5)", False)],
)
def test_percentages_by_the_name_of_the_labels(cli, name, cells, in_doubt):
    done = batch(cli, "", f"{name},Drug (N=200),Placebo (N=100)|Nausea,{cells}")
    assert ("they are percentages" in done.warning) == in_doubt
