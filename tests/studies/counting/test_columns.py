from optci.studies.finding.sheet import Sheet
from tests.support.data_files import batch, refusal
from tests.support.studies import SUBJECTS


def test_a_reason_and_its_advice_need_no_second_pass(cli, monkeypatch):
    passes, data_rows = [], Sheet.data_rows
    monkeypatch.setattr(Sheet, "data_rows", lambda *given: passes.append(1) or data_rows(*given))
    monkeypatch.setattr("optci.studies.counting.columns.SAMPLE_ROWS", 10)
    rows = (f"|{k},{'AB'[k % 2]},{at},{'YN'[k >= 30]}" for k in range(200) for at in "uv")
    done = batch(cli, SUBJECTS, "id,arm,visit,cured" + "".join(rows))
    assert "--by visit, for a first result of 15/100 vs 15/100" in done.warning
    assert len(passes) == 1


def test_ids_that_first_repeat_far_down(cli):
    rows = [["id", "arm", "cured"], *([f"S{k}", "AB"[k % 2], "YNN"[k % 3]] for k in range(900))]
    assert batch(cli, f"{SUBJECTS} --id-column id", rows).counts == [(150, 450, 150, 450)]
    message = refusal(cli, f"{SUBJECTS} --id-column id", [*rows, ["S800", "A", "Y"]])
    assert "id S800 is in rows 802 and 902" in message
