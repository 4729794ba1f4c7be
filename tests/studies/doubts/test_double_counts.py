import pytest

from tests.support.data_files import batch
from tests.support.studies import ARMS, SUBJECTS

SUBGROUPS = "Male,18,60,11,55|Female,12,40,9,45|Young,20,70,12,66"
COUNTED = f"{SUBJECTS} --count-column count"


@pytest.mark.parametrize(
    "rows",
    [
        f"Overall,30,100,20,100|{SUBGROUPS}|Old,10,30,8,34",
        f"All patients,30,100,20,100|{SUBGROUPS}",
        f"{SUBGROUPS}|Old,10,30,8,34",
    ],
)
def test_subgroups_that_overlap(cli, rows):
    assert "The rows overlap" in batch(cli, "--strata sub", f"sub,x,n,y,m|{rows}").warning
    done = batch(cli, "--strata sub --where sub=Male sub=Female")
    assert (done.counts, done.warning) == ([(30, 100, 20, 100)], "")


@pytest.mark.parametrize("option", ["--strata sub", "--add-up"])
def test_subgroups_that_overlap_with_a_row_for_each_arm(cli, option):
    rows = "Overall,A,7,22|Overall,B,3,21|M,A,3,10|M,B,2,10|F,A,4,12|F,B,1,11|Old,A,5,15|Old,B,2,14"
    done = batch(cli, f"{ARMS} {option}", f"sub,arm,events,total|{rows}")
    assert "The rows overlap" in done.warning


@pytest.mark.parametrize(
    "rows",
    [
        "a,1,10,2,10|b,2,10,1,10|c,3,10,0,10|d,0,10,3,10",
        "a,7,9,1,6|b,3,10,2,10|Subtotal EU,10,19,3,16|US,5,30,4,30",
    ],
)
def test_strata_that_do_not_overlap(cli, rows):
    assert batch(cli, "--strata site", f"site,x,n,y,m|{rows}").warning == ""


@pytest.mark.parametrize("label", ["", "ITT"])
def test_a_total_with_no_known_label(cli, label):
    rows = f"S1,A,3,10|S1,B,2,10|S2,A,4,12|S2,B,1,11|{label},A,7,22|{label},B,3,21"
    done = batch(cli, f"{ARMS} --add-up", f"site,arm,events,total|{rows}")
    assert "sum of other rows: row 6, 7" in done.warning
    done = batch(cli, f"{ARMS} --add-up --where site=S1 site=S2")
    assert (done.counts, done.warning) == ([(7, 22, 3, 21)], "")


def test_a_sum_in_one_arm_is_chance(cli):
    rows = "S1,A,3,10|S1,B,2,10|S2,A,4,12|S2,B,1,11|S3,A,7,22|S3,B,4,21"
    assert batch(cli, f"{ARMS} --add-up", f"site,arm,events,total|{rows}").warning == ""


def test_margins_among_frequencies(cli):
    sites = {"S1": (1, 2, 0, 1), "S2": (1, 1, 1, 1), "": (2, 3, 1, 2)}
    rows = [
        [site, *cell, count]
        for site, counts in sites.items()
        for cell, count in zip(("AY", "AN", "BY", "BN"), counts, strict=True)
    ]
    done = batch(cli, COUNTED, [["site", "arm", "cured", "count"], *rows])
    assert "row 10, 11, 12, 13" in done.warning


@pytest.mark.parametrize("label", ["CR+PR", "ORR", "Ansprechen"])
def test_an_outcome_that_adds_up_others(cli, label):
    rows = f"A,CR,3|A,PR,7|A,SD,5|A,{label},10|B,CR,1|B,PR,3|B,SD,6|B,{label},4"
    done = batch(cli, f"{COUNTED} --success CR PR", f"arm,cured,count|{rows}")
    assert "count twice" in done.warning
    done = batch(cli, f"{COUNTED} --success CR PR --where cured=CR cured=PR cured=SD")
    assert (done.counts, done.warning) == ([(10, 15, 4, 10)], "")


@pytest.mark.parametrize("total", [10, 4])
def test_an_outcome_called_total(cli, total):
    rows = f"A,None,5|A,Partial,5|A,Total,10|B,None,7|B,Partial,3|B,Total,{total}"
    done = batch(cli, f"{COUNTED} --success Total Partial", f"arm,cured,count|{rows}")
    assert (done.counts, done.warning) == ([(15, 20, 3 + total, 10 + total)], "")


def test_an_outcome_called_total_is_a_sum_in_every_arm_or_in_none(cli):
    rows = "arm,cured,count|A,None,5|A,Partial,5|A,Total,10|B,None,7|B,Partial,3|B,Total,"
    assert batch(cli, f"{COUNTED} --success Partial", f"{rows}10").counts == [(5, 10, 3, 10)]
    done = batch(cli, f"{COUNTED} --success Partial", f"{rows}4")
    assert (done.counts, "row 4, 7" in done.warning) == ([(5, 20, 3, 14)], True)
