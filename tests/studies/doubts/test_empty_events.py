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


@pytest.mark.parametrize("none", ["aucun", "qux"])
def test_a_word_for_no_event_has_no_details(cli, none):
    rows = f"id,effet,grade|1,Toux,1|2,{none},{{0}}|3,{none},{{0}}"
    assert f"effet {none} counts as an event" in batch(cli, OPTIONS, rows.format("")).warning
    assert batch(cli, OPTIONS, rows.format(2)).warning == ""


def test_a_word_for_no_event_never_stands_beside_an_event(cli):
    everyone = "".join(f"{k},{'AB'[k % 2]}\n" for k in range(70))
    Path("everyone.csv").write_text(f"id,arm\n{everyone}")
    events = "".join(f"|{k},{word}" for k in range(30) for word in ("uv", "vw", "u")[k % 3])
    others = "".join(f"|{k},keine" for k in range(30, 50))
    assert "was keine counts" in batch(cli, OPTIONS, f"id,was{events}{others}").warning
    assert batch(cli, OPTIONS, f"id,was{events}{others}|1,keine").warning == ""
