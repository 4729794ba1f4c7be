from pathlib import Path

import pytest

from tests.support.data_files import batch, refusal
from tests.support.studies import ARMS, SUBJECTS

STUDIES = "id,arm,events,total|1,A,12,100|1,B,8,100|2,A,15,120|2,B,10,120|3,C,50,200|3,B,70,200"


def test_arms_that_are_added_over_different_studies(cli):
    done = batch(cli, f"{ARMS} --groups A B --add-up", STUDIES)
    assert "only one has id 3" in done.warning
    assert (
        "--strata id in place of --add-up, for a first result of 27/220 vs 18/220" in done.warning
    )
    assert "--add-up adds the rows of an arm, which differ in id (1, 2, 3)." in done.err
    assert "--add-up" not in refusal(cli, f"{ARMS} --groups A B")


def test_a_total_that_only_repeats(cli):
    rows = "what,arm,events,total|Falls,A,9,45|Falls,B,5,43|Cuts,A,0,45|Cuts,B,2,43"
    for option in ("--add-up", "--strata what"):
        assert "the same total for every what" in batch(cli, f"{ARMS} {option}", rows).warning
    assert "--add-up" not in refusal(cli, ARMS)


@pytest.mark.parametrize("option", ["--add-up", "--strata {}"])
@pytest.mark.parametrize(("name", "in_doubt"), [("term", True), ("xq", True), ("site", False)])
def test_equal_arms_whose_totals_repeat(cli, option, name, in_doubt):
    rows = f"{name},arm,events,total|u,A,9,50|u,B,5,50|v,A,0,50|v,B,2,50"
    done = batch(cli, f"{ARMS} {option.format(name)}", rows)
    assert (done.counts, "same total" in done.warning) == ([(9, 100, 7, 100)], in_doubt)


@pytest.mark.parametrize(("last", "in_doubt"), [(99, True), (60, False), (104, False)])
def test_totals_that_repeat_but_for_a_dropout(cli, last, in_doubt):
    rows = f"at,arm,events,total|u,A,3,100|u,B,1,98|v,A,4,100|v,B,2,98|w,A,5,{last}|w,B,2,98"
    assert ("same total" in batch(cli, f"{ARMS} --add-up", rows).warning) == in_doubt


def test_arms_that_share_only_one_study(cli):
    rows = "study,arm,events,total|u,A,3,10|u,B,1,11|v,B,2,13|w,B,5,15|z,B,3,19"
    done = batch(cli, f"{ARMS} --add-up", rows)
    assert "only one has study v, w, z" in done.warning
    assert "3/10 vs 1/11" in done.warning
    assert "spreadsheet" not in cli(f"batch in.csv {ARMS} --add-up --method wald").err


def test_frequencies_of_a_site_with_one_arm(cli):
    rows = "site,arm,cured,k|u,A,Y,7|u,A,N,2|u,B,Y,1|u,B,N,5|v,A,Y,6|v,A,N,4"
    assert "only one has site v" in batch(cli, f"{SUBJECTS} --count-column k", rows).warning


def test_any_says_what_it_pools(cli):
    rows = "id,arm,visit,cured|1,A,u,N|1,A,v,Y|2,A,u,N|2,A,v,N|3,B,u,N|3,B,v,N"
    options = f"{SUBJECTS} --id-column id --any"
    done = batch(cli, options, rows)
    assert ("differ in visit (u, v)" in done.err, done.warning) == (True, "")
    assert "only one has visit w" in batch(cli, options, f"{rows}|2,A,w,Y").warning
    assert "--any" not in batch(cli, SUBJECTS, rows).warning


@pytest.mark.parametrize("size", ["--n-column", "--x-time-column"])
def test_studies_that_are_added_up_are_no_subjects(cli, size):
    rows = "".join(f"|{k},{arm},{k},{20 + k * k}" for k in range(1, 7) for arm in "AB")
    Path("in.csv").write_text(f"id,arm,x,all{rows}".replace("|", "\n"))
    done = cli(f"batch in.csv --group-column arm --x-column x {size} all --add-up --json")
    assert done.json["warnings"] == []
