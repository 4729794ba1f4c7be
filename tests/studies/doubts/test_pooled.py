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
    assert "same total" not in batch(cli, f"{ARMS} --strata what", rows.replace("43", "45")).warning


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
