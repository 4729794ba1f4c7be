from pathlib import Path

import pytest

from tests.support.data_files import batch
from tests.support.studies import SUBJECTS


@pytest.mark.parametrize(
    ("last", "full", "short", "in_doubt"),
    [
        ("weeks", "24", "5,18,19,24", True),
        ("year,note", "2001,fine", "5,18,19,2002,fine", True),
        ("note", "fine", "5,18,2,19", False),
        ("weeks", "24", "5,18,2,19,", False),
    ],
)
def test_a_short_row(cli, last, full, short, in_doubt):
    done = batch(cli, "", f"study,x,n,y,m,{last}|A,7,20,3,20,{full}|B,{short}")
    assert [bool(row.get("warning")) for row in done.rows] == [False, in_doubt]
    assert batch(cli, "--as-is").warning == ""


def test_a_label_that_has_slipped_into_the_outcome(cli):
    rows = "arm,cured,site|A,good,N|B,poor,S|A,S"
    assert "row 4 of in.csv is shorter" in batch(cli, f"{SUBJECTS} --success good", rows).warning


def test_a_bare_number_among_counts_with_percentages(cli):
    done = batch(cli, "", "E,A (N=120),B (N=118)|Age,54,55|Female,60 (50.0),59 (50.0)|Died,0,0")
    assert [bool(row["warning"]) for row in done.rows] == [True, False, False]


def test_a_code_among_counts(cli):
    assert (
        "999 under n may be a code" in batch(cli, "", "x,n,y,m|1,20,2,9|3,999,1,8|2,31,0,7").warning
    )
    assert "declared missing" in batch(cli, "--missing n=999").rows[1]["error"]


def test_studies_of_means(cli):
    done = batch(cli, "", "x,n,y,m,a,b|0,12,0,14,4.1,1.2|3,20,1,21,,|0,9,0,8,,")
    assert [bool(row["warning"]) for row in done.rows] == [True, False, False]
    assert batch(cli, "", "x,n,y,m,a,b|0,12,0,14,4.1,1.2|3,20,1,21,2.5,1.5").warning == ""


@pytest.mark.parametrize(("row", "in_doubt"), [("5,20,22,2004,", True), ("5,20,6,22,", False)])
def test_a_lost_cell_in_a_padded_row(cli, row, in_doubt):
    done = batch(cli, "", f"x,n,y,m,year|3,20,4,18,2001|{row}|5,20,7,21,2005")
    assert [bool(one["warning"]) for one in done.rows if in_doubt] == [
        False,
        True,
        False,
    ] * in_doubt
    assert bool(done.warning) == in_doubt


@pytest.mark.parametrize(("count", "in_doubt"), [(999, True), (99, True), (40, False)])
def test_a_code_among_frequencies(cli, count, in_doubt):
    options = "--group-column arm --outcome-column cured --count-column k"
    done = batch(cli, options, f"arm,cured,k|A,Y,5|A,N,{count}|B,Y,3|B,N,2")
    assert ("may be a code" in done.warning) == in_doubt


def test_a_code_among_decimal_times(cli):
    Path("in.csv").write_text("x,x_time\n1,1.5\n2,999\n0,2.5\n1,2\n")
    assert "999 under x_time may be a code" in cli("batch in.csv --measure rate").err
