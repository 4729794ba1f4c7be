import pytest

from tests.support.data_files import batch, refusal
from tests.support.studies import SUBJECTS

TABLE = "|Drug,Yes,18|Drug,No,7|Placebo,Yes,9|Placebo,No,16"


@pytest.mark.parametrize("name", ["Count", "Freq", "n", "_FREQ_", "patients", "weight"])
def test_a_table_of_frequencies_is_not_read_as_subjects(cli, name):
    assert f"--count-column {name}" in refusal(cli, SUBJECTS, f"arm,cured,{name}{TABLE}")
    done = batch(cli, f"{SUBJECTS} --count-column {name}")
    assert (done.counts, done.warning) == ([(18, 25, 9, 25)], "")
    assert batch(cli, f"{SUBJECTS} --as-is").counts == [(1, 2, 1, 2)]


def test_counts_under_any_name_are_a_doubt(cli):
    assert "--count-column Anzahl" in batch(cli, SUBJECTS, f"arm,cured,Anzahl{TABLE}").warning


def test_row_names_and_further_factors_do_not_hide_it(cli):
    cells = [(site, arm, cured) for site in "ABC" for arm in "XY" for cured in "YN"]
    rows = [["", "site", "arm", "cured", "Freq"]]
    rows += [[at, *cell, at * at % 11] for at, cell in enumerate(cells, 1)]
    assert "--count-column Freq" in refusal(cli, SUBJECTS, rows)
    assert batch(cli, f"{SUBJECTS} --count-column Freq --strata site").counts == [(8, 16, 14, 29)]


def test_pairs(cli):
    rows = "a,b,Freq|Y,Y,3|Y,N,9|N,Y,1|N,N,4|N,,2"
    assert "--count-column Freq" in refusal(cli, "--outcome-column a b", rows)
    done = batch(cli, "--outcome-column a b --count-column Freq")
    assert (done.counts, done.rows[0]["missing"]) == ([(3, 9, 1, 4)], 2)


@pytest.mark.parametrize("name", ["weight", "CD4 count", "total score", "age"])
def test_a_subject_may_have_measurements(cli, name):
    rows = [["arm", "cured", name], *(["AB"[k % 2], "YNN"[k % 3], 60 + k * k] for k in range(12))]
    done = batch(cli, SUBJECTS, rows)
    assert (done.counts, done.warning) == ([(2, 6, 2, 6)], "")


def test_margins_are_not_failures(cli):
    rows = "arm,cured,k|A,CR,5|A,PD,3|A,Sum,8|B,CR,1|B,PD,4|B,Sum,5"
    done = batch(cli, f"{SUBJECTS} --count-column k --success CR", rows)
    assert (done.counts, done.left_out) == ([(5, 8, 1, 5)], {"as sums of other rows": 2})


@pytest.mark.parametrize("count", ["", "2.5", "-1", "many"])
def test_a_frequency_must_be_a_count(cli, count):
    assert "row 6: k " in refusal(
        cli, f"{SUBJECTS} --count-column k", f"arm,cured,k{TABLE}|Drug,No,{count}"
    )


def test_a_frequency_of_zero_is_nobody(cli):
    rows = "arm,cured,Freq|A,Y,1|A,N,0|B,Y,0|B,N,1"
    assert "--count-column Freq" in refusal(cli, SUBJECTS, rows)
    assert batch(cli, f"{SUBJECTS} --count-column Freq").counts == [(1, 1, 0, 1)]


def test_frequencies_in_numbered_sites(cli):
    cells = [(site, arm, cured) for site in (1, 2) for arm in "AB" for cured in "YN"]
    rows = [["foo", "arm", "cured", "qux"], *([*c, 3 + k * k] for k, c in enumerate(cells))]
    assert "--count-column qux" in batch(cli, SUBJECTS, rows).warning


def test_outcomes_that_are_counts_of_an_arm(cli):
    message = refusal(cli, SUBJECTS, "cured,all,arm|20,25,A|9,28,B")
    assert "--x-column cured --n-column all in place of --outcome-column" in message


def test_a_table_that_leaves_its_empty_cells_out(cli):
    rows = "arm,cured,cyl,x|1,0,4,1|0,1,4,3|1,1,4,7|1,0,6,3|0,1,6,4|0,0,8,12|1,0,8,2"
    assert (
        "--count-column x, for a first result of 7/13 vs 7/19" in batch(cli, SUBJECTS, rows).warning
    )
