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
