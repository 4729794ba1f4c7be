import pytest

from tests.support.data_files import batch
from tests.support.studies import ARMS

A, B, SUM = "A,7,9,1,6", "B,3,10,2,10", "10,19,3,16"
HEADER = "site,x,n,y,m"


@pytest.mark.parametrize(
    "rows",
    [
        f"{A}|{B}|Combined,{SUM}",
        f"All sites,{SUM}|{A}|{B}",
        f"{A}|Subtotal,7,9,1,6|{B}|Subtotal,3,10,2,10|Grand total,{SUM}",
        f"{A}|{B}|Subtotal EU,{SUM}|Total,{SUM}",
    ],
)
def test_labelled_sums_are_no_strata(cli, rows):
    done = batch(cli, "--strata site", f"{HEADER}|{rows}")
    assert (done.counts, done.rows[0]["strata"], done.warning) == ([(10, 19, 3, 16)], 2, "")
    assert list(done.left_out) == ["as sums of other rows"]


@pytest.mark.parametrize("last", [f"Europe,{SUM}", "Total,11,20,3,16"])
def test_a_label_alone_or_a_sum_alone_is_a_doubt(cli, last):
    done = batch(cli, "--strata site", f"{HEADER}|{A}|{B}|{last}")
    assert (done.rows[0]["strata"], "sum of other" in done.warning) == (3, True)
    assert batch(cli, "--strata site --as-is").warning == ""


def test_as_is_keeps_a_stratum_called_all(cli):
    done = batch(cli, "--strata site --as-is", f"{HEADER}|{A}|{B}|ALL,{SUM}")
    assert done.counts == [(20, 38, 6, 32)]


def test_the_margins_of_crossed_strata(cli):
    cells = "N,F,1,4,0,3|N,M,2,5,1,3|S,F,3,6,1,7|S,M,0,2,2,4"
    margins = "Total,F,4,10,1,10|Total,M,2,7,3,7|N,All,3,9,1,6|Total,All,6,17,4,17"
    done = batch(cli, "--strata site sex", f"site,sex,x,n,y,m|{cells}|{margins}")
    assert (done.counts, done.rows[0]["strata"], done.warning) == ([(6, 17, 4, 17)], 4, "")


def test_both_may_be_a_side(cli):
    rows = "side,arm,events,total|L,A,1,2|R,A,1,3|Both,A,2,5|L,B,0,4|R,B,1,2|Both,B,3,3"
    assert batch(cli, f"{ARMS} --strata side", rows).counts == [(4, 10, 4, 9)]


def test_a_total_is_not_added_to_its_parts(cli):
    rows = "day,arm,events,total|1,A,1,20|1,B,2,30|2,A,3,40|2,B,4,50|Total,A,4,60|Total,B,6,80"
    assert batch(cli, f"{ARMS} --add-up", rows).counts == [(4, 60, 6, 80)]
    by_day = batch(cli, f"{ARMS} --by day")
    assert [bool(row["warning"]) for row in by_day.rows] == [False, False, True]


def test_a_study_that_sums_the_rows_under_it(cli):
    done = batch(cli, "", f"{HEADER}|Relapse,{SUM}|{A}|{B}|Pain,0,22,0,23|C,0,12,0,12|D,0,10,0,11")
    assert [bool(row["warning"]) for row in done.rows] == [True, False, False] * 2
    assert "Row 2 is the sum of the rows under it" in done.warning


def test_small_or_equal_studies_are_not_sums(cli):
    assert batch(cli, "", f"{HEADER}|{A}|{A}|a,1,2,0,1|b,0,1,1,2|c,1,3,1,3").warning == ""


def test_the_total_of_a_long_table(cli):
    done = batch(cli, "", [[*"xnym"], *[[1, 2, 1, 3]] * 6000, [6000, 12_000, 6000, 18_000]])
    assert done.json["warnings"] == [done.rows[-1]["warning"]]


@pytest.mark.parametrize(
    ("rows", "in_doubt"),
    [
        (f"{A}|{B}|Total,11,22,3,16", True),
        (f"{A}|{B}|Overall,11,19,3,16", True),
        ("Rash,1,9,1,6|Itch,3,9,2,6|Total,3,9,2,6", False),
        (f"{A}|{B}|Overall,20,40,9,40", False),
    ],
)
def test_a_total_that_is_not_the_sum(cli, rows, in_doubt):
    assert ("Row 4 is called a total" in batch(cli, "", f"{HEADER}|{rows}").warning) == in_doubt
