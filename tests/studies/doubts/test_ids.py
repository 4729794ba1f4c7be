import random

import pytest

from tests.support.data_files import batch, refusal
from tests.support.studies import SUBJECTS

VISITS = "|1,A,1,Y|1,A,2,Y|2,A,1,N|2,A,2,Y|3,B,1,N|3,B,2,N|4,B,1,Y|4,B,2,N"


@pytest.mark.parametrize("name", ["USUBJID", "id", "Patient No.", "userId", "subject", "eye_id"])
def test_a_repeated_id_is_a_doubt_until_an_option_settles_it(cli, name):
    done = batch(cli, SUBJECTS, f"{name},arm,visit,cured{VISITS}")
    assert (done.status, done.counts) == (0, [(3, 4, 1, 4)])
    assert f"{name} 1 is in rows 2 and 3" in done.warning
    assert "--by visit" in done.rows[0]["warning"]
    assert done.err.splitlines()[-1].startswith("Warning: ")
    for option in ("--by visit", "--where visit=2", "--as-is"):
        assert batch(cli, f"{SUBJECTS} {option}").warning == ""


def test_ids_are_found_by_their_values(cli):
    assert "--by qux" in batch(cli, SUBJECTS, f"foo,arm,qux,cured{VISITS}").warning


def test_sites_ages_and_measurements_may_repeat(cli):
    draw = random.Random(1)
    for size in (12, 40, 300):
        rows = [["site", "age", "value", "day", "sex", "arm", "cured"]]
        for _ in range(size):
            value, day = draw.choice([draw.randint(1, 900), draw.random()]), draw.randint(10, 28)
            own = f"S{draw.randint(1, 5)}", draw.randint(20, 70), value, f"2020-03-{day}"
            rows.append([*own, *map(draw.choice, ["FM", "AB", "YN"])])
        assert batch(cli, SUBJECTS, rows).warning == ""


def test_a_second_visit_far_down_a_long_file(cli, monkeypatch):
    monkeypatch.setattr("optci.studies.counting.columns.SAMPLE_ROWS", 10)
    rows = [[f"k{k}", "AB"[k % 2], visit, "YNN"[k % 3]] for visit in "uv" for k in range(300)]
    assert "--by qux" in batch(cli, SUBJECTS, [["foo", "arm", "qux", "cured"], *rows]).warning


def test_ids_that_start_again_in_each_site(cli):
    rows = "site,patient,arm,cured|N,1,A,Y|N,2,B,N|N,3,A,N|S,1,B,Y|S,2,B,N|S,3,A,Y"
    warning = batch(cli, SUBJECTS, rows).warning
    assert ("differ in site (N, S)" in warning, "paired" in warning) == (True, False)
    assert batch(cli, f"{SUBJECTS} --strata site").json["warnings"] == []


def test_only_the_result_with_the_repeat_is_in_doubt(cli):
    done = batch(cli, f"{SUBJECTS} --by visit", f"id,arm,visit,cured{VISITS}| 1.0,A,2,N")
    assert [bool(row["warning"]) for row in done.rows] == [False, True]


def test_ids_that_are_blank_or_differ_in_case_are_no_repeats(cli):
    assert batch(cli, SUBJECTS, "id,arm,cured|aB,A,Y|Ab,A,N|,B,Y|,B,N|NA,B,Y|NA,B,N").warning == ""


def test_an_id_in_both_arms(cli):
    rows = "item_id,arm,cured|1,A,Y|2,A,N|1,B,Y|2,B,N"
    assert "--measure paired --id-column item_id" in batch(cli, SUBJECTS, rows).warning
    assert batch(cli, f"{SUBJECTS} --one-proportion").warning == ""
    assert "in both arms" in refusal(cli, f"{SUBJECTS} --id-column item_id --any")


@pytest.mark.parametrize(
    ("more", "options", "message"),
    [
        ("", "", "k 1 is in rows 2 and 3 of one result"),
        ("|,B,2,Y", "--any", "row 10 of in.csv has no k"),
        ("", "--any --strata visit", "in two strata"),
    ],
)
def test_named_ids_are_held_to(cli, more, options, message):
    rows = f"k,arm,visit,cured{VISITS}{more}"
    assert message in refusal(cli, f"{SUBJECTS} --id-column k {options}", rows)


@pytest.mark.parametrize(("name", "label"), [("id", "Total"), ("id", "Sum B"), ("who", "TOTAL")])
def test_totals_under_subjects_are_no_subjects(cli, name, label):
    rows = f"{name},arm,cured|Ann,A,1|Sumi,A,0|Bo,B,0|Cy,B,0||{label},A,1|{label},B,7"
    done = batch(cli, SUBJECTS, rows)
    assert (done.counts, done.left_out) == ([(1, 2, 0, 2)], {"as sums of other rows": 2})


def test_total_may_be_an_operation(cli):
    rows = "resection,arm,cured|Total,A,1|Partial,A,0|Partial,B,0|Total,B,1"
    assert batch(cli, SUBJECTS, rows).counts == [(1, 2, 1, 2)]


def test_events_counted_by_id_lack_those_who_had_none(cli):
    rows = "id,arm,AETERM,cured|1,A,Rash,Y|1,A,Rash,N|2,B,Rash,N|3,B,Rash,Y"
    assert "--subjects FILE" in batch(cli, SUBJECTS, rows).warning
    assert "--subjects FILE" in batch(cli, f"{SUBJECTS} --id-column id --any").warning


@pytest.mark.parametrize(
    "name", ["Study ID", "Screening number", "Pt #", "Case", "Randomisation No.", "Patient name"]
)
def test_ids_as_clinics_name_them(cli, name):
    done = batch(cli, SUBJECTS, f"{name},arm,visit,cured{VISITS}")
    assert "A subject counts more than once" in done.warning


@pytest.mark.parametrize(("name", "labels"), [("study_id", "XZXZ"), ("case", "0110")])
def test_a_study_or_a_flag_is_no_id(cli, name, labels):
    rows = [[name, "arm", "cured"], *zip(labels, "AABB", "YNYN", strict=True)]
    assert batch(cli, SUBJECTS, rows).warning == ""
