import pytest

from tests.support.data_files import batch
from tests.support.studies import ARMS, SUBJECTS

HEADER = "AE,Drug (N=50),Placebo (N=48)"


@pytest.mark.parametrize(
    ("options", "text"),
    [
        (f"{SUBJECTS} --count-column k", "arm,cured,k|Week 4,,|A,Y,3|B,N,7|Week 8,,|A,N,6|B,Y,4"),
        (f"{ARMS} --add-up", "arm,events,total|Week 4,,|A,1,3|B,2,7|Week 8,,|A,1,6|B,3,4"),
        (SUBJECTS, "arm,cured|Week 4,|A,Y|B,N|Week 8,|A,N|B,Y"),
    ],
)
def test_headings_start_tables(cli, options, text):
    done = batch(cli, f"{options} --groups A B", text)
    assert "another starts at row 5" in done.warning
    assert done.left_out == {"as headings with no counts": 2}


def test_an_arm_with_no_counts_is_no_heading(cli):
    done = batch(cli, f"{ARMS} --groups A B", "arm,events,total|A,1,3|C,,|B,2,7")
    assert (done.warning, done.left_out) == ("", {"for another arm": 1})


@pytest.mark.parametrize("above", ["Females (n=20 and 22),,", "F (N=20/22),,", "Evaluable n,20,22"])
def test_rows_under_other_totals(cli, above):
    rows = f"Rash,3,2|{above}|Cramp,4,0|Pain,4/20 (20%),0/22 (0%)|Skin (N=50/48),,|Itch,1,1"
    done = batch(cli, "", f"{HEADER}|{rows}")
    assert [row["AE"] for row in done.rows if row["warning"]] == ["Cramp"]
    assert batch(cli, "--as-is").warning == ""


def test_headings_tell_equal_labels_apart(cli):
    done = batch(cli, "", f"{HEADER}|Week 4,,|Cured,20,9|Week 8,,|Cured,30,12|Died,1,0")
    assert [row["AE"] for row in done.rows] == ["Week 4: Cured", "Week 8: Cured", "Died"]
    assert done.warning == ""
