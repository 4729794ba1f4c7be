from pathlib import Path

import pytest

from tests.support.data_files import batch

OPTIONS = "--subjects everyone.csv --group-column arm"


@pytest.fixture(autouse=True)
def _everyone(cli):
    Path("everyone.csv").write_text("id,arm\n1,A\n2,A\n3,B\n4,B\n")


@pytest.mark.parametrize(
    "text",
    [
        "id,instrument,ae_term|1,,|1,ae,Rash|2,,|3,,",
        "id,term,AEYN|1,Rash,Y|2,,N|3,,N",
        "id,arm,term|1,A,Rash|2,A,None|3,B,NA",
        "id,AETERM,AEDECOD|1,red spots,|2,,",
    ],
)
def test_a_row_with_no_event_is_left_out(cli, text):
    done = batch(cli, OPTIONS, text)
    assert (done.counts, done.warning) == ([(1, 2, 0, 2)], "")
    assert list(done.left_out) == ["for holding no event"]


@pytest.mark.parametrize(
    "text", ["id,term,grade|1,Rash,1|3,,2", "id,what|1,Rash|3,", "id,AEYN|1,Y|3,N"]
)
def test_a_row_that_may_hold_no_event_is_a_doubt(cli, text):
    done = batch(cli, OPTIONS, text)
    assert (done.counts, "row 3 of in.csv" in done.warning) == ([(1, 2, 1, 2)], True)
    assert batch(cli, f"{OPTIONS} --as-is").warning == ""


@pytest.mark.parametrize(
    ("yes", "no", "in_doubt"),
    [("Y", "N", True), ("ja", "nein", True), ("2", "0", True), ("1", "3", False)],
)
def test_the_only_other_column_may_be_an_outcome(cli, yes, no, in_doubt):
    done = batch(cli, OPTIONS, f"id,fell|1,{yes}|2,{no}|3,{no}")
    assert ("whatever its fell" in done.warning) == in_doubt
    assert batch(cli, f"{OPTIONS} --outcome-column fell --success {yes}").counts == [(1, 2, 0, 2)]


def test_a_term_with_a_slip(cli):
    done = batch(cli, f"{OPTIONS} --by term", "id,term|1,Nausea|2,Nausae|3,Nausea")
    assert "Nausea and Nausae" in done.warning
    assert batch(cli, f"{OPTIONS} --by term", "id,term|1,Hypotension|2,Hypertension").warning == ""


def everyone(count):
    rows = "".join(f"{k},{'AB'[k % 2]}\n" for k in range(count))
    Path("everyone.csv").write_text(f"id,arm\n{rows}")


@pytest.mark.parametrize("none", ["keine", "0", ""])
def test_a_word_for_no_event_never_stands_beside_an_event(cli, none):
    everyone(70)
    events = "".join(f"|{k},1,{word}" for k in range(30) for word in ("uv", "vw", "u")[k % 3])
    rows = f"id,tag,was{events}" + "".join(f"|{k},1,{none}" for k in range(30, 50))
    advice = f"--missing was={none}, for a first result of 15/35 vs 15/35"
    assert advice in batch(cli, OPTIONS, rows).warning
    assert batch(cli, f"{OPTIONS} --missing was={none}").left_out == {"for holding no event": 20}
    assert batch(cli, OPTIONS, f"{rows}|1,1,{none}").warning == ""


def test_a_diary_has_rows_for_nearly_everyone(cli):
    everyone(20)
    days = (f"|{k},u,{day},{'ja' if k < 2 * day else 'nein'}" for k in range(18) for day in (1, 2))
    done = batch(cli, f"{OPTIONS} --by was", "id,was,tag,da" + "".join(days))
    assert "Hardly any failure is left" in done.warning
    for option in ("--where da=ja", "--missing da=nein", "--outcome-column da --success ja"):
        done = batch(cli, f"{OPTIONS} --by was {option}")
        assert (done.counts, done.warning) == ([(2, 10, 2, 10)], "")


@pytest.mark.parametrize("declared", ["arm=unknown", "tag=9"])
def test_a_missing_value_that_chooses_no_events_keeps_the_doubt(cli, declared):
    everyone(20)
    rows = "id,arm,tag,was" + "".join(f"|{k},{'AB'[k % 2]},1,{'uvw'[k % 3]}" for k in range(18))
    rows += "|0,A,2,v|1,B,2,w|2,A,2,u"
    Path("everyone.csv").write_text(Path("everyone.csv").read_text() + "20,unknown\n")
    options = f"{OPTIONS} --missing arm=unknown {declared}"
    assert "Hardly any failure is left" in batch(cli, options, rows).warning


def test_a_checklist_that_only_some_subjects_have(cli):
    everyone(40)
    asked = (f"|{k},{term},{'YN'[k > 3]}" for k in range(12) for term in ("Rash", "Fever"))
    rows = "id,term,reported" + "".join(asked)
    advice = "--outcome-column reported, for a first result of 2/20 vs 2/20"
    assert advice in batch(cli, f"{OPTIONS} --by term", rows).warning


@pytest.mark.parametrize("chosen", ["", "--by term", "--where term=u", "--where arm=A arm=B"])
@pytest.mark.parametrize(("yes", "no"), [("ja", "nein"), ("2", "0"), ("X", "")])
def test_a_checklist_in_any_language(cli, chosen, yes, no):
    everyone(40)
    asked = (f"|{k},{term},{yes if k < 4 else no}" for k in range(20) for term in "uvw")
    options = f"{OPTIONS} {chosen}"
    assert "3 rows each" in batch(cli, options, f"id,term,da{''.join(asked)}|0,z,{yes}").warning
    done = batch(cli, f"{options} --missing da={no}")
    assert (done.counts[0], done.warning) == ((2, 20, 2, 20), "")


def test_a_detail_of_two_words_is_no_outcome(cli):
    rows = "id,what,serious|1,Rash,Y|3,Rash,N|3,Death,"
    assert batch(cli, f"{OPTIONS} --by what", rows).warning == ""


@pytest.mark.parametrize("option", ["--by sex", "--where sex=F"])
def test_a_column_of_subjects_that_only_the_events_have(cli, option):
    everyone(60)
    rows = "id,sex,what" + "".join(
        f"|{k},{'FM'[k < 10]},{at}" for k in range(20) for at in "uvw"[k % 2 :]
    )
    assert "sex never changes within a subject" in batch(cli, f"{OPTIONS} {option}", rows).warning
    assert batch(cli, f"{OPTIONS} --by what").warning == ""


def test_a_blank_flag_may_be_a_failure(cli):
    done = batch(cli, f"{OPTIONS} --outcome-column first", "id,first|1,Y|2,|3,Y|4,N")
    assert 'If they are failures, give --failure N "", for a first result of 1/2 vs' in done.warning


def test_a_blank_flag_may_be_an_event_that_nobody_asked_about(cli):
    rows = "id,term,AEOCCUR|1,Rash,Y|2,Rash,N|3,Rash,N|1,Cough,|3,Cough,"
    warning = batch(cli, f"{OPTIONS} --by term", rows).warning
    assert '--failure N "", for a first result of 0/2 vs 0/2 (Cough' in warning
    assert '--success Y "", for a first result of 1/2 vs 1/2 (Cough' in warning
    done = batch(cli, f'{OPTIONS} --by term --outcome-column AEOCCUR --success Y ""')
    assert (done.counts, done.warning) == ([(1, 2, 0, 2), (1, 2, 1, 2)], "")


def test_an_id_as_r_writes_it(cli):
    Path("everyone.csv").write_text("id,arm\n100000,A\n2,A\n1500000,B\n4,B\n")
    assert batch(cli, OPTIONS, "id,what|1e+05,u|1.5e+06,u").counts == [(1, 2, 1, 2)]
