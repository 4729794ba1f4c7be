from tests.support.data_files import batch
from tests.support.studies import SUBJECTS


def test_the_reason_is_no_counter_constant_or_measurement(cli):
    cells = [(k, what, week) for k in range(12) for what in "uv" for week in (4, 8, 12)]
    rows = [["row", "id", "arm", "flag", "value", "what", "week", "cured"]]
    for at, (k, what, week) in enumerate(cells):
        rows.append([at, k, "AB"[k % 2], "Y", at * at % 41, what, week, "YN"[at % 5 < 2]])
    assert "differ in week (4, 8, 12) and what (u, v). " in batch(cli, SUBJECTS, rows).warning


def test_a_flag_is_kept_and_not_divided_by(cli):
    rows = "id,arm,flag,cured|1,A,,N|1,A,Y,Y|2,B,Y,N|3,B,Y,Y"
    assert "--where flag=Y, for a first result of 1/1 vs 1/2" in batch(cli, SUBJECTS, rows).warning
