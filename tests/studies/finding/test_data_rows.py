import pytest

from tests.support.data_files import batch

PILOT = pytest.approx(7 / 9 - 1 / 6)
TWO_ROWS = ",Drug,,Placebo,|study,Events,Total,Events,Total|A,7,9,1,6|"
LETTERS = "--x-column B --n-column C --y-column D --m-column E"


@pytest.mark.parametrize(
    ("upper", "estimate"),
    [("|,Placebo,,Drug,", PILOT), (",Placebo,,Drug,", PILOT), (",Low,,High,", None)],
)
def test_a_second_header_of_two_rows(cli, upper, estimate):
    done = batch(cli, LETTERS, f"{TWO_ROWS}{upper}|study,Events,Total,Events,Total|B,1,6,7,9")
    assert (done.estimates, done.left_out["as another header"]) == ([PILOT, estimate], 2)


def test_every_row_that_is_not_data_has_its_reason(cli):
    done = batch(cli, "", "Trials||x,n,y,m|7,9,1,6|x,n,y,m|7,9,1,6|9,7,1,6||* Per protocol")
    reasons = {one["reason"]: one["first_rows"] for one in done.json["ledger"]["reasons"]}
    assert reasons == {
        "above the header": [1],
        "as another header": [5],
        "for an error that prevents an interval": [7],
        "as notes that hold no data": [9],
    }
    assert "Rows: 6 read, 2 used, 4 left out." in done.err


@pytest.mark.parametrize("before", [254, 255, 256, 700])
def test_a_second_header_is_seen_anywhere_in_a_long_file(cli, before):
    rows = [[*"xnym"], *[[7, 9, 1, 6]] * before, [*"ymxn"], *[[1, 6, 7, 9]] * 600]
    assert set(batch(cli, "", rows).counts) == {(7, 9, 1, 6)}


def test_columns_aligned_with_tabs(cli):
    done = batch(cli, "", "study\t\tx\tn\ty\tm|Oak\t7\t\t9\t1\t\t6|Elm\t\t3\t10\t2\t10")
    assert done.counts == [(7, 9, 1, 6), (3, 10, 2, 10)]
    done = batch(cli, "", "study\tnote\tx\tn\ty\tm|Oak\t\t7\t9\t1\t6|Elm\tok\t\t10\t2\t10")
    assert done.estimates == [PILOT, None]


@pytest.mark.parametrize("name", ["in.csv", "in.xlsx"])
def test_a_long_label_beside_a_blank_is_no_note(cli, name):
    high = "Drug at 80 mg daily"
    rows = [["arm", "stopped"], [high, None], [high, None], [high, "Y"], ["Placebo", None]]
    rows.append(["As of the last visit"])
    done = batch(cli, "--group-column arm --outcome-column stopped --failure ''", rows, name)
    assert (done.counts, done.left_out) == ([(1, 3, 0, 1)], {"as notes that hold no data": 1})


def test_a_long_outcome_in_a_file_of_one_column(cli):
    rows = "result|Cured|No change by week 8|* Per protocol"
    done = batch(cli, "--one-proportion --outcome-column result --success Cured", rows)
    assert done.counts == [(1, 2)]
