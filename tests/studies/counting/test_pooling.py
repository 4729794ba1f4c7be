from pathlib import Path

import optci
from tests.support.data_files import batch, refusal
from tests.support.studies import ARMS, SUBJECTS, rows_of, subjects


def test_by_strata_measure_and_p_value(cli):
    subjects()
    by_sex = rows_of(
        cli(f"batch in.csv {SUBJECTS} --by sex --measure ratio --method koopman --p-value")
    )
    counts = [[int(row[name]) for name in "xnym"] for row in by_sex]
    assert counts == [[3, 4, 0, 3], [4, 5, 1, 3]]
    assert float(by_sex[1]["upper"]) == optci.ratio_ci(*counts[1], method="koopman").upper
    assert float(by_sex[1]["p_value"]) == optci.p_value(*counts[1], measure="ratio").p_value
    (pooled,) = rows_of(cli(f"batch in.csv {SUBJECTS} --strata sex"))
    assert (
        float(pooled["lower"])
        == optci.difference_ci(*zip(*counts, strict=True), stratified=True).lower
    )
    each = rows_of(cli(f"batch in.csv {SUBJECTS} --one-proportion"))
    assert [(row["arm"], row["x"], row["n"]) for row in each] == [
        ("Placebo", "1", "6"),
        ("Active", "7", "9"),
    ]


def test_sums_are_named_and_never_pooled_twice(cli):
    Path("in.csv").write_text("site,x,n,y,m\nA,3,4,0,3\nB,4,5,1,3\nTotal,7,9,1,6\n")
    assert "Row 4 is the sum of the rows above" in cli("batch in.csv").err
    (pooled,) = rows_of(cli("batch in.csv --strata site"))
    assert (pooled["n"], pooled["strata"]) == ("9", "2")


def test_the_counts_are_those_of_the_strata_that_are_used(cli):
    rows = "site,arm,cured|N,A,Y|N,B,N|N,A,N|S,A,Y|S,B,Y|,A,Y|,B,N|W,A,Y|W,B,"
    done = batch(cli, f"{SUBJECTS} --strata site", rows)
    assert (done.counts, done.rows[0]["strata"]) == ([(2, 3, 1, 2)], 2)
    assert done.left_out == {
        "for a missing site": 2,
        "for a missing outcome": 1,
        "in a stratum with an empty group": 1,
    }


def test_a_day_without_counts(cli):
    rows = "day,arm,events,total|1,A,2,20|1,B,3,21|2,A,,|2,B,5,19|3,A,1,18|3,B,8,25"
    assert batch(cli, f"{ARMS} --strata day", rows).counts == [(3, 38, 11, 46)]
    assert batch(cli, f"{ARMS} --add-up").counts == [(3, 38, 16, 65)]
    assert "--add-up" in refusal(cli, ARMS)
    half_empty = batch(cli, f"{ARMS} --add-up", rows.replace("2,A,,", "2,A,,17"))
    assert (half_empty.status, half_empty.estimates) == (2, [None])


def test_crossed_strata(cli):
    rows = "site,sex,x,n,y,m|N,F,1,4,0,3|N,M,2,5,1,3|S,F,3,6,1,7|S,M,0,2,2,4"
    expected = optci.difference_ci(
        [1, 2, 3, 0], [4, 5, 6, 2], [0, 1, 1, 2], [3, 3, 7, 4], stratified=True
    )
    assert batch(cli, "--strata site sex", rows).rows[0]["lower"] == expected.lower
    assert batch(cli, "--add-up --by sex").counts == [(4, 10, 1, 10), (2, 7, 3, 7)]
    assert cli("batch --strata site sex in.csv").status == 0
