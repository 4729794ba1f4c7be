import pandas as pd

import optci
from optci.batches.accuracy.printed import accuracy_table
from optci.batches.accuracy.request import check_accuracy
from optci.batches.accuracy.run import run_accuracy
from optci.core.running.progress import silent


def printed(data, **options):
    request = check_accuracy(pd.DataFrame(data), {"accuracy": True, **options})
    table = accuracy_table(run_accuracy(request, silent), request.question, None, None)
    notes = {one.mark: one.text for one in table.footnotes}
    rows = [[cell.text for cell in row.cells] for row in table.rows]
    marks = [[notes[mark] for cell in row.cells for mark in cell.marks] for row in table.rows]
    return rows, [" ".join(texts) for texts in marks]


def test_each_study_heads_its_figures_rounded_outward():
    data = {"study": ["A", "B"], "TP": [45, "x"], "FP": [8, 1], "FN": [5, 1], "TN": [92, 1]}
    rows, notes = printed(data, prevalence=0.1)
    assert rows[:2] == [["A"], ["Sensitivity, %", "45/50", "90.0 (78.7 to 96.0)"]]
    assert rows[3] == ["Positive predictive value, %", "", "55.6 (39.7 to 71.3)"]
    assert "prevalence of 10%" in notes[3]
    assert rows[5] == ["Positive likelihood ratio", "", "11.25 (5.93 to 22.33)"]
    assert "Berger–Boos unconditional interval. It is exact" in notes[5]
    assert rows[-1] == ["B", "", "NE"]
    assert "There is no result: TP" in notes[-1]


def test_subjects_with_a_missing_result_and_an_empty_margin():
    data = {"ill": [1, 1, 0, 0], "test": [0, None, 0, 0]}
    rows, notes = printed(data, reference_column="ill", test_column="test")
    assert (rows[0], notes[0]) == (
        ["All subjects"],
        "Subjects left out for a missing reference or test: 1.",
    )
    assert rows[3] == ["Positive predictive value, %", "0/0", "NE (0.0 to 100.0)"]
    assert "only if the sample has the population's prevalence" in notes[3]


def test_the_command_and_python_write_the_same_report(cli, tmp_path):
    (tmp_path / "f.csv").write_text("TP,FP,FN,TN\n45,8,5,92\n")
    assert cli("batch f.csv --accuracy --report t.md --title Scan --digits 0").status == 0
    text = (tmp_path / "t.md").read_text("utf-8")
    assert "90 (78 to 96)" in text
    assert "Scan" in text
    assert text == optci.report("f.csv", accuracy=True, title="Scan", digits=0)


def test_the_table_says_what_is_positive_and_what_was_left_out():
    subjects = pd.DataFrame(
        {"ref": [1, 1, 0, 0, 0], "grade": [3, 2, 1, 0, 0], "site": list("AAAAB")}
    )
    columns = {"reference_column": "ref", "test_column": "grade", "success": [1, 2, 3]}
    text = optci.report(subjects, accuracy=True, where="site=A", alternative="greater", **columns)
    assert "Positive is ref = 1, and grade = 3 or 2 or 1." in text
    assert "These values of grade count as positive" in text
    assert "Left out because site is not A: 1 " in text
    assert "95% one-sided CI" in text
