import pytest

from tests.support.data_files import batch, refusal
from tests.support.studies import SUBJECTS


def one_arm(values):
    return [["id", "cured"], *enumerate(values.split(","))]


ONE = "--outcome-column cured --one-proportion"


@pytest.mark.parametrize(
    ("values", "options", "counts", "doubt"),
    [
        ("Y,Y,,", "", (2, 2), '--failure ""'),
        ("Y,Y,,", "--failure ''", (2, 4), ""),
        ("Y,Y,,#N/A,#DIV/0!", "--failure ''", (2, 3), ""),
        ("Y,Y", "", (2, 2), "No failure is left"),
        ("Y,Y", "--failure N", (2, 2), ""),
        ("N,N", "", (0, 2), ""),
        ("x,-,-", "--success x", (1, 1), "--failure -"),
        ("+,-,-", "--success +", (1, 3), ""),
        ("Y,N,-", "", (1, 2), ""),
        ("yes,Y,no,Pending", "--success Yes", (2, 4), "Pending"),
        ("yes,Y,no,Pending", "--success Yes --missing pending", (2, 3), ""),
        ("yes,Y,no,n,Pending", "--failure no Pending", (2, 5), ""),
        ("1,0,9", "--success 1", (1, 3), "failures too: 9"),
        ("1,0,2,3", "--success 1", (1, 4), ""),
        ("CR,SD,PD,NE", "--success CR PR", (1, 4), ""),
        ("Complete,Partial,None", "--success Complete Partal", (1, 3), "No cured is Partal"),
        ("5,6,4", "--success 5 6 7", (2, 3), ""),
        ("SD,PD", "--success CR --failure SD PD", (0, 2), ""),
    ],
)
def test_what_each_value_counts_as(cli, values, options, counts, doubt):
    done = batch(cli, f"{ONE} {options}", one_arm(values))
    assert (done.status, done.counts, bool(done.warning)) == (0, [counts], bool(doubt))
    assert doubt in done.warning


@pytest.mark.parametrize(
    ("values", "options", "message"),
    [
        ("CR,PD,NE", "--success CR --failure PD", "in no list: NE"),
        ("Y,N,", "--failure ''", "in no list: N"),
        ("CR,PD", "--failure PD", "say which is a success"),
        ("CR,PD", "--success CR --failure cr PD", "both --failure and --success"),
        ("Y,#DIV/0!", "--failure #DIV/0!", "always missing"),
    ],
)
def test_lists_that_do_not_fit(cli, values, options, message):
    assert message in refusal(cli, f"{ONE} {options}", one_arm(values))


def test_a_success_that_nobody_has_gets_a_note(cli):
    assert "No cured is 7." in batch(cli, f"{ONE} --success 6 7", one_arm("6,4")).err


def test_only_the_rows_that_count_must_make_sense(cli):
    done = batch(cli, f"{SUBJECTS} --where test=a", "test,arm,cured|a,A,Y|a,B,N|b,A,12.5")
    assert (done.counts, done.left_out) == ([(1, 1, 0, 1)], {"because test is not a": 1})


@pytest.mark.parametrize(("other", "size"), [("trace", 2), ("0", 1)])
def test_a_dash_among_grades(cli, other, size):
    done = batch(cli, f"{SUBJECTS} --success ++ 1+", f"arm,cured|A,++|A,-|B,1+|B,{other}")
    assert done.counts == [(1, size, 1, 2)]
