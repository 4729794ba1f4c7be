import pandas as pd
import pytest

import optci
from tests.support.data_files import batch, refusal
from tests.support.studies import SUBJECTS

SITES = "site,arm,cured|1,A,Y|1,B,N|2,A,N|2,B,Y|{0},A,Y|{0},B,N"


@pytest.mark.parametrize("mark", ["NA", ".", "99", "-9"])
def test_a_stratum_that_may_be_missing(cli, mark):
    options = f"{SUBJECTS} --strata site"
    done = batch(cli, options, SITES.format(mark))
    assert (done.counts, f"--missing site={mark}" in done.warning) == ([(2, 3, 1, 3)], True)
    done = batch(cli, f"{options} --missing site={mark}")
    assert (done.counts, done.left_out) == ([(1, 2, 1, 2)], {"for a missing site": 2})
    assert "may be missing" not in done.warning + batch(cli, f"{options} --as-is").warning


def test_a_bare_missing_stays_with_the_outcome(cli):
    done = batch(cli, f"{SUBJECTS} --by site --missing 9", SITES.format(9) + "|9,A,9")
    assert (done.counts[-1], done.warning) == ((1, 1, 0, 1), "")
    assert len(batch(cli, f"{SUBJECTS} --by site --missing site=9").rows) == 2


def test_an_arm_that_may_be_missing(cli):
    done = batch(cli, SUBJECTS, "arm,cured|A,Y|B,N|NA,Y")
    assert (done.counts, "--missing arm=NA" in done.warning) == ([(1, 1, 0, 1)], True)
    assert batch(cli, f"{SUBJECTS} --missing arm=NA").warning == ""


def test_an_outcome_may_have_an_equals_sign(cli):
    done = batch(cli, f"{SUBJECTS} --missing 9=lost", "arm,cured|A,Y|B,N|B,9=lost")
    assert done.counts == [(1, 1, 0, 1)]
    assert "needs a column" in refusal(cli, "--missing place=NA", "x,n,y,m|1,2,1,2")


def test_missing_by_column_from_python():
    frame = pd.DataFrame({"arm": [1, 2, 9], "cured": [1, 0, 1]})
    options = {"group_column": "arm", "outcome_column": "cured", "method": "wald"}
    assert optci.batch(frame, missing={"arm": 9}, **options).attrs["ledger"]["used"] == 2


@pytest.mark.parametrize("mark", ["NA", ""])
def test_a_stratum_with_no_events_recorded(cli, mark):
    rows = f"s,x,n,y,m|A,12,100,8,100|B,{mark},120,{mark},120|C,9,80,4,82"
    done = batch(cli, "--strata s", rows)
    assert (done.counts, done.left_out) == ([(21, 180, 12, 182)], {"for having no counts": 1})


@pytest.mark.parametrize("other", ["99", "-9", "k.A.", "1²"])
def test_a_stray_among_coded_outcomes(cli, other):
    done = batch(cli, f"{SUBJECTS} --success 1", f"arm,cured|A,1|B,2|B,{other}")
    assert other in done.warning


def test_a_footnote_on_a_label(cli):
    done = batch(cli, f"{SUBJECTS} --groups A B", "arm,cured|A,Y|B,N|A¹,N")
    assert "only a mark or a slip tells them apart" in done.warning


def test_a_minus_beside_a_plus_is_a_stratum(cli):
    rows = "er,arm,cured|+,A,Y|+,B,N|-,A,N|-,B,Y"
    assert "may be missing" not in batch(cli, f"{SUBJECTS} --strata er", rows).warning


@pytest.mark.parametrize("value", ["n.a.", "—", "k.A.", "s/d", "Cured1"])
def test_a_failure_in_the_form_of_a_mark(cli, value):
    rows = "arm,cured|A,Cured|A,Failed|B,Failed|B,"
    assert value in batch(cli, f"{SUBJECTS} --success Cured", rows + value).warning
    assert batch(cli, f"{SUBJECTS} --success Cured", f"{rows}Died").warning == ""


@pytest.mark.parametrize(("arm", "in_doubt"), [("Placbo", True), ("Plaecbo", True), ("Low", False)])
def test_an_arm_with_a_slip(cli, arm, in_doubt):
    done = batch(cli, f"{SUBJECTS} --groups Drug Placebo", f"arm,cured|Drug,Y|Placebo,N|{arm},Y")
    assert ("a slip" in done.warning) == in_doubt


@pytest.mark.parametrize(("last", "in_doubt"), [("2*", True), ("2²", True), ("3*", False)])
def test_an_id_with_a_mark(cli, last, in_doubt):
    done = batch(cli, f"{SUBJECTS} --id-column id", f"id,arm,cured|1,A,Y|2,B,N|{last},B,N")
    assert ("count as two subjects" in done.warning) == in_doubt


@pytest.mark.parametrize(("named", "written"), [('""', "NA"), ("NA", "")])
def test_a_failure_that_names_another_mark_for_missing(cli, named, written):
    done = batch(cli, f"{SUBJECTS} --failure N {named}", f"arm,cured|A,Y|A,{written}|B,N")
    assert "for a first result of 1/2 vs 0/1" in done.warning
    assert batch(cli, f"{SUBJECTS} --failure N {named} --missing '{written}'").warning == ""
